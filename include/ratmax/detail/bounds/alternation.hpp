// The bound from alternation, for one real function.
#pragma once

#include <ratmax/detail/problem/bound.hpp>
#include <ratmax/detail/problem/candidate.hpp>

#include <optional>

namespace ratmax::detail {

/// The error, with its sign turned at each fixed pole, and each interpolation point that it meets: what alternates.
template <class Real>
Vector<Real> turned_errors(const Problem<Real>& problem, const Candidate<Real>& candidate, bool interpolates = true) {
    Vector<Real> errors = copy_of_column(candidate.residual->error);
    for (Index j = 0; j < errors.size() && interpolates && !problem.interpolation.empty(); ++j)
        errors[j] *= problem.interpolation.sign_at(problem.z[j]);
    turn_at_poles(problem.z, problem.fixed_poles, errors.data());
    return errors;
}

/// `wanted` points at which the signed errors alternate, with the least of them as large as can be; or none.
template <class Real> Indices alternant(const Vector<Real>& errors, Index wanted) {
    const auto extrema_of = [&errors, wanted](Index size, const auto& point_at, const Real& floor) {
        Indices extrema;
        extrema.reserve(2 * wanted);
        Real sign = 0;
        Real height = 0;
        for (Index i = 0; i < size; ++i) {
            const Real& error = errors[point_at(i)];
            const Real along = error * sign;
            if (along > 0) {
                if (along > height) extrema.back() = point_at(i);
                height = std::max(height, along);
            } else if (error != 0 && taxicab(error) >= floor) {
                extrema.push_back(point_at(i));
                sign = error > 0 ? 1 : -1;
                height = taxicab(error);
            }
        }
        return extrema;
    };
    Indices all = extrema_of(
        errors.size(), [](Index j) { return j; }, Real(0));
    if (count(all) <= wanted) return count(all) == wanted ? all : Indices();
    const auto extrema_above = [&](const Real& floor) {
        return extrema_of(
            count(all), [&all](Index i) { return all[i]; }, floor);
    };
    std::vector<Real> levels;
    for (const Index j : all) levels.push_back(taxicab(errors[j]));
    std::sort(levels.begin(), levels.end());
    const auto too_high = std::partition_point(
        levels.begin(), levels.end(), [&](const Real& floor) { return count(extrema_above(floor)) >= wanted; });
    Indices chosen = extrema_above(*(too_high - 1));
    while (count(chosen) > wanted)
        chosen.erase(taxicab(errors[chosen.front()]) < taxicab(errors[chosen.back()]) ? chosen.begin()
                                                                                      : chosen.end() - 1);
    return chosen;
}

/// De la Vallee Poussin's bound, against one-signed functions of type `against`. The fit may be of any type and need
/// not be one-signed: p/q - p'/q' times q q' is a polynomial, and cannot change sign as often as asked here.
/// If the fit meets the interpolation conditions, each is a root of that polynomial, and saves one change. So does each
/// fixed pole, which q and q' share.
template <class Real>
Bound<Real> alternation_bound(const Problem<Real>& problem, const Candidate<Real>& candidate, Degree against) {
    constexpr int units_of_evaluation = 3;
    const Fit<Real>& fit = candidate.fit;
    if (!problem.alternates() || !is_finite(candidate.error)) return {};
    const bool zero = largest_part(fit.alpha) == 0;
    const bool prescribed = problem.interpolation.are_held_by(fit);
    const Index shared = count(problem.fixed_poles_of(fit.degree));
    if (shared < count(problem.fixed_poles) && !zero) return {};
    const Index degree =
        std::max(against.numerator + fit.degree.denominator, zero ? 0 : fit.degree.numerator + against.denominator) -
        shared;
    Vector<Real> errors = turned_errors(problem, candidate, prescribed);
    if (!candidate.one_signed) {
        const std::vector<signed char> signs = denominator_signs(problem, fit, *candidate.residual);
        for (Index j = 0; j < errors.size(); ++j) errors[j] *= signs[j];
    }
    Bound<Real> bound{
        candidate.error, alternant(errors, degree + 2 - (prescribed ? problem.interpolation.size() : 0)), {}, fit};
    if (bound.points.empty()) return {};
    // A side has a short degree, or fixed roots, only up to the rounding of one more change of basis.
    const int units = units_of_evaluation * (fit.degree.numerator == fit.degree.denominator && shared == 0 ? 1 : 2);
    const Vector<Real> noise = sensitivity(problem, bound.points, fit);
    for (Index j = 0; j < noise.size(); ++j) {
        const Real size = candidate.residual->size[bound.points[j]];
        bound.value = std::min(bound.value, Real(size - units * epsilon<Real>() * (noise[j] + size)));
    }
    bound.value = std::max(bound.value, Real(0));
    return bound;
}

/// The short side of a witness has its degree only up to rounding, and the theorem needs it exactly. So the bound is
/// held to the errors with the higher terms taken off, less what that has changed.
template <class Real> void hold_to_exact_degrees(const Problem<Real>& problem, Bound<Real>& bound) {
    using Fine = Wider<Real>;
    const Fit<Real>& fit = bound.witness;
    if (!(bound.value > 0) || fit.degree.numerator == fit.degree.denominator) return;
    const auto side = [&fit](const Matrix<Real>& weights, int degree) {
        NodeSum<Fine> sum{convert_all<Fine>(fit.t), convert_all<Fine>(copy_of_column(weights))};
        while (sum.nodes.size() > degree + 1) sum.drop_leading_coefficient();
        return sum;
    };
    const int top = static_cast<int>(fit.t.size()) - 1;
    const std::array sides{side(fit.alpha, fit.degree.numerator), side(fit.beta, fit.degree.denominator),
                           side(fit.alpha, top), side(fit.beta, top)};
    // Where the plain sums cancel, the change is no guide. There the fit was evaluated without those terms anyway.
    const std::vector<DeflatedQuotient<Real>> deflated = deflated_columns(problem, fit);
    const Vector<Real> noise = deflated.empty() ? Vector<Real>() : sensitivity(problem, bound.points, fit);
    for (Index i = 0; i < count(bound.points); ++i) {
        const Index j = bound.points[i];
        const Fine x = problem.z[j];
        const Fine lowered = sides[0].polynomial_at(x) / sides[1].polynomial_at(x);
        const Fine change = any_applies_at(deflated, problem.z[j])
                                ? Fine(2 * epsilon<Real>() * noise[i] / Fine(problem.w[j]))
                                : Fine(lowered - sides[2].polynomial_at(x) / sides[3].polynomial_at(x));
        const auto size = static_cast<Real>((taxicab(Fine(problem.f(j) - lowered)) - taxicab(change)) * problem.w[j]);
        if (size < bound.value) bound.value = std::max(size, Real(0));
    }
}

/// A real fit of one degree less, if it has a pole so near a sample that it serves that sample alone.
template <class Real> std::optional<Fit<Real>> without_lone_pole(const Problem<Real>& problem, const Fit<Real>& fit) {
    constexpr Index probes_per_term = 16;
    constexpr double faint = 0.05; // a term with a smaller share of d at every other sample serves its own alone
    if (!problem.alternates() || !has_room(problem.least_type(), lowered(fit.degree, 1))) return {};
    Indices support;
    for (const Real& t : fit.t)
        support.push_back(std::lower_bound(problem.z.data(), &problem.z[problem.size() - 1], t) - problem.z.data());
    const Indices points =
        joined(spread(problem.size(), probes_per_term * fit.t.size()), with_neighbours(support, 1, problem.size()));
    const Vector<Real> z = rows_at(problem.z, points);
    const Matrix<Real> rows = cardinal_rows(z, fit);
    std::vector<Real> reach(fit.t.size(), Real(0));
    for (Index k = 0; k < fit.t.size(); ++k)
        for (Index j = 0; j < z.size(); ++j)
            if (z[j] != fit.t[k]) reach[k] = std::max(reach[k], taxicab(Real(rows(j, k) * fit.beta(k))));
    const Index faintest = std::min_element(reach.begin() + problem.interpolation.size(), reach.end()) - reach.begin();
    if (!(reach[faintest] < faint)) return {};
    Indices kept = first_indices(fit.t.size());
    kept.erase(kept.begin() + faintest);
    const Fit<Real> lower{rows_at(fit.t, kept), rows_at(fit.alpha, kept), rows_at(fit.beta, kept),
                          lowered(fit.degree, 1)};
    return spaces_of(problem, points, lower).conformed(lower);
}

/// Where no best exists, poles creep onto samples. Without those support points the error alternates often enough.
template <class Real> Bounds<Real> deflated_bounds(const Problem<Real>& problem, const Fit<Real>& fit, Degree against) {
    Bounds<Real> bounds;
    if (!problem.settings.deflate_bounds) return bounds;
    for (auto lower = without_lone_pole(problem, fit); lower; lower = without_lone_pole(problem, *lower))
        bounds.raise(alternation_bound(problem, evaluate(problem, *lower), against));
    return bounds;
}

} // namespace ratmax::detail
