// Starts made by placing poles: made admissible, moved, or added to a fit of lower degree.
#pragma once

#include <ratmax/detail/bounds/alternation.hpp>
#include <ratmax/detail/lawson/iteration.hpp>
#include <ratmax/detail/problem/candidate.hpp>
#include <ratmax/detail/problem/fixed_poles.hpp>

namespace ratmax::detail {

/// The samples that hold a fit's error up, and an even spread.
template <class Scalar>
Indices points_near(const Problem<Scalar>& problem, const Candidate<Scalar>& like, Degree degree) {
    return joined(joined(peaks_of(like), like.multipliers.points), even_subset(problem, degree, 2));
}

/// The monic polynomial with these roots, on more nodes than roots.
template <class Scalar> Polynomials<Scalar> with_roots(const Vector<Scalar>& nodes, const Poles<Scalar>& roots) {
    Unbounded<Scalar> weights = polynomial_at(nodes, roots);
    weights.divide_by(node_products(nodes, nodes));
    return {nodes, weights.in_units_of(weights.largest_exponent()), weights.largest_exponent()};
}

/// For a fit on about this support. Poles among real samples go to infinity, and the constraints repair the rest.
template <class Scalar>
Poles<Scalar> admissible_poles(const Problem<Scalar>& problem, const Vector<Scalar>& support, Poles<Scalar> poles,
                               Degree degree) {
    for (const auto& constraint : problem.constraints.list)
        constraint->repair_poles(poles, {convert_all<ComplexOf<Scalar>>(support), {}, {}, degree});
    const auto is_unfit = [&](const ComplexOf<Scalar>& pole) {
        return !is_finite(pole) || (!is_complex<Scalar> && im(pole) == 0 && re(pole) >= re(problem.z[0]) &&
                                    re(pole) <= re(problem.z[problem.size() - 1]));
    };
    poles.erase(std::remove_if(poles.begin(), poles.end(), is_unfit), poles.end());
    return poles;
}

/// The same for the free poles of a fit of this type, which the fixed ones then join.
template <class Scalar>
Poles<Scalar> all_poles_from(const Problem<Scalar>& problem, const Vector<Scalar>& support, Poles<Scalar> free,
                             Degree degree) {
    return with_more(
        admissible_poles(problem, support, std::move(free), lowered(degree, {0, count(problem.fixed_poles)})),
        problem.fixed_poles);
}

/// Lawson fits the numerator, once the free poles are admissible.
template <class Scalar>
Candidate<Scalar> start_with_poles(const Problem<Scalar>& problem, const Candidate<Scalar>& like, Poles<Scalar> poles,
                                   Degree degree) {
    constexpr int steps = 3;
    if (!has_room(problem.least_type(), degree)) return {};
    poles = all_poles_from(problem, like.fit.t, std::move(poles), degree);
    const Indices points = points_near(problem, like, degree);
    const Vector<Scalar> z = rows_at(problem.z, points);
    const Logs log_y = to_the(polynomial_at(z, poles).logs(), -1);
    Equations<Scalar> equations = equations_on(problem, points, log_y, degree);
    equations.own_top = equations.top();
    // The one denominator left is q, on the nodes that were chosen for it.
    equations.bottom.polynomials = with_roots(equations.bottom.polynomials.nodes, poles);
    const Unbounded<Scalar> values = polynomial_at(z, poles);
    equations.bottom.rows.resize(z.size(), 1);
    for (Index j = 0; j < z.size(); ++j) equations.bottom.rows(j) = values.mantissa[j] / magnitude(values.mantissa[j]);
    equations.interpolate(problem.interpolation);
    LawsonPlan plan{steps};
    plan.damps_oscillation = problem.settings.damp_oscillation;
    const Ratio<Scalar> ratio = over_field<Scalar>(problem.span, [&](auto field) {
        Linearised<Scalar, decltype(field)> system(std::move(equations), Care::rough, *problem.meter);
        LawsonWeights weights(z.size());
        const auto last = iterate_lawson<Normalised::denominator, decltype(field)>(system, weights, plan);
        return last.blend.shares.empty() ? Ratio<Scalar>() : system.ratio(last.minimisers, 0);
    });
    return ratio.q.nodes.size() == 0 ? Candidate<Scalar>()
                                     : evaluate_and_check(problem, on_best_support(problem, points, ratio, degree));
}

/// On the imaginary axis |q| cannot tell a pole from its mirror image, so neither can Lawson's weights, and no descent
/// takes a pole across. A response has all its poles on one side; this puts a start's on the side that most are on.
template <class Scalar>
Candidate<Scalar> with_poles_on_one_side(const Problem<Scalar>& problem, const Candidate<Scalar>& start) {
    const auto is_off_axis = [](const Scalar& z) { return taxicab(re(z)) > epsilon<Scalar>() * taxicab(im(z)); };
    if (!start.usable() || std::any_of(problem.z.data(), problem.z.data() + problem.size(), is_off_axis)) return start;
    Poles<Scalar> poles = free_poles_of(problem, start.fit);
    const Index left = std::count_if(poles.begin(), poles.end(), [](const auto& pole) { return re(pole) < 0; });
    if (left == 0 || left == count(poles)) return start;
    for (auto& pole : poles) pole.real(taxicab(re(pole)) * (2 * left < count(poles) ? 1 : -1));
    return start_with_poles(problem, start, poles, start.fit.degree);
}

/// A fit's poles with one, or a conjugate pair, moved next to a sample that holds the error up. Descent cannot do that.
template <class Scalar>
Poles<Scalar> with_a_pole_moved(const Problem<Scalar>& problem, const Candidate<Scalar>& candidate, int turn) {
    using Complex = ComplexOf<Scalar>;
    Poles<Scalar> poles = free_poles_of(problem, candidate.fit);
    const Vector<Complex> z = convert_all<Complex>(rows_at(problem.z, candidate.multipliers.points));
    if (poles.empty() || z.size() == 0) return poles;
    const Index moved = turn % count(poles);
    const Complex& beside = z[static_cast<Index>(scrambled(turn + 1) % z.size())];
    RealOf<Scalar> spacing = 1;
    for (const Complex& other : z)
        if (other != beside) spacing = std::min(spacing, magnitude(Complex(other - beside)));
    const Complex direction = generic<Complex>(1, 1, turn + 1)(0);
    const Complex place = beside + direction * RealOf<Scalar>(spacing / 2 / magnitude(direction));
    const Index partner = std::find(poles.begin(), poles.end(), conjugate(poles[moved])) - poles.begin();
    const bool in_pairs = problem.has_real_coefficients() && partner < count(poles);
    if (in_pairs) poles[partner] = conjugate(place);
    poles[moved] = in_pairs && partner == moved ? Complex(re(place) - taxicab(im(place))) : place;
    return poles;
}

/// The same function at a higher type: numerator and denominator gain these roots, and a side may be short of them.
template <class Scalar>
Candidate<Scalar> raised(const Problem<Scalar>& problem, const Candidate<Scalar>& low, const Poles<Scalar>& roots,
                         Degree degree) {
    const Indices points = joined(points_near(problem, low, degree), sensitive_points(problem, low));
    const Vector<Scalar> z = rows_at(problem.z, points);
    const Logs potential =
        times_power(times_power(inverse_denominator_logs(z, low.fit), polynomial_at(z, roots).logs(), -1),
                    logs_of(rows_at(problem.w, points)), one_half);
    const Vector<Scalar> t = choose_nodes(z, potential, terms_of(degree), problem.span, 2, problem.interpolation.z);
    Transfer<Scalar> carry = transfer(low.fit.t, t);
    const Unbounded<Scalar> factor = polynomial_at(t, roots);
    scale_rows(carry.matrix, factor.in_units_of(factor.largest_exponent()));
    Fit<Scalar> high{t, product(carry.matrix, low.fit.alpha), product(carry.matrix, low.fit.beta), degree};
    high.normalize();
    return evaluate_and_check(problem, spaces_of(problem, points, high).conformed(high), low.multipliers);
}

/// The same function on all samples but one, if a pole serves that one alone. That pole is now far from the samples.
template <class Real> Candidate<Real> with_lone_pole_freed(const Problem<Real>& problem, const Candidate<Real>& stuck) {
    const Degree degree = stuck.fit.degree;
    if (!problem.alternates() || degree.denominator == 0) return {};
    const Indices points = joined(points_near(problem, stuck, degree), sensitive_points(problem, stuck));
    const std::optional<Fit<Real>> lower = without_lone_pole(problem, resupported(problem, points, stuck.fit, degree));
    const Candidate<Real> low = lower ? evaluate(problem, *lower, stuck.multipliers) : Candidate<Real>();
    if (!low.usable() || !low.one_signed) return {};
    return raised(problem, low, {ComplexOf<Real>(2 * problem.z[0] - problem.z[problem.size() - 1])}, degree);
}

/// A start in which the poles that hide between two samples lie in pairs above the highest peaks of the error, each
/// pair over an equal share of them. Empty if there is no such pair.
template <class Real>
Candidate<Real> with_hidden_poles_spread(const Problem<Real>& problem, const Candidate<Real>& stuck) {
    constexpr double high = 0.9; // of the error
    const Degree degree = stuck.fit.degree;
    if (!problem.alternates() || !stuck.usable() || degree.denominator < 2) return {};
    const Real* first = problem.z.data();
    const Real* last = first + problem.size() - 1;
    const auto is_hidden = [&](const std::complex<Real>& pole) {
        const Real* after = std::lower_bound(first + 1, last, re(pole));
        return !is_finite(pole) ||
               (re(pole) > *first && re(pole) < *last && 2 * taxicab(im(pole)) <= *after - after[-1]);
    };
    Poles<Real> poles = free_poles_of(problem, stuck.fit);
    poles.erase(std::remove_if(poles.begin(), poles.end(), is_hidden), poles.end());
    const Index pairs = (degree.denominator - count(problem.fixed_poles) - count(poles)) / 2;
    if (pairs <= 0) return {};
    const Vector<Real> x =
        rows_at(problem.z, peaks(stuck.residual->size, Real(stuck.error * high), peaks_per_term * most_peaks(degree)));
    if (x.size() < 2) return {};
    const auto quantile = [&](Index k) {
        const Index j = std::min(k * (x.size() - 1) / pairs, x.size() - 2);
        return Real(x[j] + (x[j + 1] - x[j]) * Real(k * (x.size() - 1) - j * pairs) / Real(pairs));
    };
    for (Index k = 0; k < pairs; ++k) {
        poles.emplace_back((quantile(k + 1) + quantile(k)) / 2, (quantile(k + 1) - quantile(k)) / 2);
        poles.push_back(conjugate(poles.back()));
    }
    return start_with_poles(problem, stuck, poles, degree);
}

/// Places for new poles: beyond either end of real samples, or beside the closest two that hold the error up.
template <class Scalar>
std::vector<Poles<Scalar>> cancelling_roots(const Problem<Scalar>& problem, const Candidate<Scalar>& low, int added) {
    using Complex = ComplexOf<Scalar>;
    const Vector<Complex> z =
        convert_all<Complex>(rows_at(problem.z, joined(low.multipliers.points, {0, problem.size() - 1})));
    const Index last = z.size() - 1;
    if (added == 0 || last == 0) return {{}};
    const auto gap_after = [&z](Index j) { return magnitude(Complex(z[j + 1] - z[j])); };
    Index closest = 0;
    for (Index j = 1; j < last; ++j)
        if (gap_after(j) < gap_after(closest)) closest = j;
    const Complex beside = z[closest] + times(Complex(z[closest + 1] - z[closest]), Complex(one_half, 1));
    if (added == 2) return {{beside, conjugate(beside)}};
    if (!is_complex<Scalar>) return {{z[0] - gap_after(0)}, {z[last] + gap_after(last - 1)}};
    if (problem.span == Span::real) return {{Complex(re(z[closest]) - im(z[closest]) - gap_after(closest))}};
    return {{beside}};
}

} // namespace ratmax::detail
