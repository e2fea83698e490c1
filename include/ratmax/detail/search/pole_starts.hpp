// Starts made by placing poles: moved off the samples, reflected to the left, or added to a fit of lower degree.
#pragma once

#include <ratmax/detail/problem/candidate.hpp>
#include <ratmax/detail/problem/stability.hpp>

namespace ratmax::detail {

/// Values of the monic polynomial with these roots. They must be closed under conjugation if Scalar is real.
template <class Scalar>
Unbounded<Scalar> polynomial_at(const Vector<Scalar>& z, const std::vector<ComplexOf<Scalar>>& roots) {
    Unbounded<ComplexOf<Scalar>> values = node_products(convert_all<ComplexOf<Scalar>>(z), to_vector(roots));
    return {convert_all<Scalar>(values.mantissa), std::move(values.exponent)};
}

/// The least-squares numerator over the denominator with these poles, after a few of Lawson's steps.
template <class Scalar>
Candidate<Scalar> start_with_poles(const Problem<Scalar>& problem, const Indices& points,
                                   const std::vector<ComplexOf<Scalar>>& poles, Degree degree) {
    using Real = RealOf<Scalar>;
    constexpr int lawson_steps = 3;
    const Vector<Scalar> z = rows_at(problem.z, points);
    const Logs potential = logs_of(rows_at(problem.w, points)) / 2 - polynomial_at(z, poles).logs();
    Fit<Scalar> fit{choose_nodes(z, potential, terms_of(degree), problem.span, 2),
                    zero_matrix<Scalar>(terms_of(degree), problem.columns()),
                    {},
                    degree};
    Unbounded<Scalar> beta = polynomial_at(fit.t, poles);
    beta.divide_by(node_products(fit.t, fit.t));
    fit.beta = beta.in_units_of(beta.largest_exponent());
    const Spaces<Scalar> spaces = spaces_of(problem, points, fit);
    Matrix<Scalar> rows = product(cardinal_rows(z, fit), spaces.numerator.basis());
    scale_rows(rows, rows_at(problem.w, points));
    Matrix<Scalar> values = problem.weighted_values(points);
    Matrix<Scalar> bottom = Matrix<Scalar>::Ones(z.size(), 1);
    Matrix<Scalar> coefficients;
    for (int step = 0; step < lawson_steps; ++step) {
        coefficients = eliminate_numerators(rows, bottom, values, Matrix<Scalar>(0, 1), problem.span)
                           .numerators_for(Vector<Scalar>::Ones(1));
        const Matrix<Scalar> fitted = product(rows, coefficients);
        Vector<Real> errors = Vector<Real>::Zero(z.size());
        for (Index k = 0; k < values.cols(); ++k)
            for (Index j = 0; j < z.size(); ++j)
                errors[j] += squared(Scalar(values(j, k) - fitted(j, k) / re(bottom(j, 0))));
        const Real largest = largest_part(errors);
        if (!(largest > 0)) break;
        for (Index j = 0; j < z.size(); ++j)
            errors[j] = square_root(square_root(Real(errors[j] / largest + Real(1e-4))));
        scale_rows(rows, errors);
        scale_rows(bottom, errors);
    }
    fit.alpha = product(spaces.numerator.basis(), coefficients);
    spaces.conform(fit);
    return measured(problem, fit);
}

/// The poles, made admissible. Those among real samples go to infinity; unstable ones are reflected.
template <class Scalar>
std::vector<ComplexOf<Scalar>> admissible_poles(const Problem<Scalar>& problem, const Fit<Scalar>& fit,
                                                const Vector<ComplexOf<Scalar>>& poles) {
    using Real = RealOf<Scalar>;
    using Complex = ComplexOf<Scalar>;
    std::vector<Complex> kept;
    for (Complex pole : poles) {
        if (problem.stable)
            pole.real(
                -std::max(re(pole) < 0 ? Real(-re(pole)) : re(pole), Real(64 * stability_margin(problem, fit, pole))));
        const bool among_samples = !is_complex<Scalar> && im(pole) == 0 && re(pole) >= re(problem.z[0]) &&
                                   re(pole) <= re(problem.z[problem.size() - 1]);
        if (!among_samples && is_finite(pole) && !(problem.stable && is_far(problem, pole))) kept.push_back(pole);
    }
    // From infinity a pole could come back on either side, so a stable start keeps it in sight.
    for (int k = 2; problem.stable && count(kept) < fit.degree.denominator; ++k) kept.emplace_back(Real(-2 * k));
    return kept;
}

/// A fit's poles with one, or a conjugate pair, moved next to a sample that holds the error up. Descent cannot do that.
template <class Scalar>
Vector<ComplexOf<Scalar>> with_a_pole_moved(const Problem<Scalar>& problem, const Candidate<Scalar>& candidate,
                                            int turn) {
    using Complex = ComplexOf<Scalar>;
    Vector<Complex> poles = poles_of(candidate.fit);
    const Indices& points = candidate.duals.points;
    if (poles.size() == 0 || points.empty()) return poles;
    const std::uint64_t draw = scrambled(turn + 1);
    const auto moved = static_cast<Index>(turn % poles.size());
    const auto near = convert<Complex>(problem.z[points[draw % points.size()]]);
    RealOf<Scalar> spacing = 1;
    for (const Index j : points)
        if (convert<Complex>(problem.z[j]) != near)
            spacing = std::min(spacing, magnitude(Complex(convert<Complex>(problem.z[j]) - near)));
    const Complex place = near + convert<Complex>(std::polar(0.5, static_cast<double>(draw >> 48U))) * spacing;
    const auto partner = std::find(poles.begin(), poles.end(), conjugate(poles[moved])) - poles.begin();
    const bool paired = (!is_complex<Scalar> || problem.span == Span::real) && partner < poles.size();
    if (paired) poles[partner] = conjugate(place);
    poles[moved] = paired && partner == moved ? Complex(re(place) - taxicab(im(place))) : place;
    return poles;
}

/// The same function at a higher type: numerator and denominator gain these roots, and a side may be short of them.
template <class Scalar>
Candidate<Scalar> raised(const Problem<Scalar>& problem, const Candidate<Scalar>& low,
                         const std::vector<ComplexOf<Scalar>>& roots, Degree degree) {
    const Fit<Scalar>& fit = low.fit;
    const Indices points = joined(joined(spread(problem.size(), 8 * terms_of(degree)), low.duals.points),
                                  telling_points(problem, fit, scan(problem, fit)));
    const Vector<Scalar> z = rows_at(problem.z, points);
    const Logs potential =
        inverse_denominator_logs(z, fit) - polynomial_at(z, roots).logs() + logs_of(rows_at(problem.w, points)) / 2;
    Fit<Scalar> high{choose_nodes(z, potential, terms_of(degree), problem.span, 2), {}, {}, degree};
    Transfer<Scalar> carry = transfer(fit.t, high.t);
    const Unbounded<Scalar> factor = polynomial_at(high.t, roots);
    scale_rows(carry.matrix, factor.in_units_of(factor.largest_exponent()));
    high.alpha = product(carry.matrix, fit.alpha);
    high.beta = product(carry.matrix, fit.beta);
    high.normalize();
    spaces_of(problem, points, high).conform(high);
    Candidate<Scalar> candidate = measured(problem, high);
    candidate.duals = low.duals;
    return candidate;
}

/// Where a fit might want new poles: beyond either end of real samples, or beside the closest two that hold its error
/// up.
template <class Scalar>
std::vector<std::vector<ComplexOf<Scalar>>> cancelling_roots(const Problem<Scalar>& problem,
                                                             const Candidate<Scalar>& low, int added) {
    using Complex = ComplexOf<Scalar>;
    const Vector<Complex> z =
        convert_all<Complex>(rows_at(problem.z, joined(low.duals.points, {0, problem.size() - 1})));
    const Index last = z.size() - 1;
    if (last == 0) return {};
    const auto gap_after = [&z](Index j) { return magnitude(Complex(z[j + 1] - z[j])); };
    Index closest = 0;
    for (Index j = 1; j < last; ++j)
        if (gap_after(j) < gap_after(closest)) closest = j;
    const Complex beside = z[closest] + times(Complex(z[closest + 1] - z[closest]), Complex(RealOf<Scalar>(0.5), 1));
    if (added == 2) return {{beside, conjugate(beside)}};
    if (!is_complex<Scalar>) return {{z[0] - gap_after(0)}, {z[last] + gap_after(last - 1)}};
    if (problem.span == Span::real) return {{Complex(re(z[closest]) - im(z[closest]) - gap_after(closest))}};
    return {{beside}};
}

} // namespace ratmax::detail
