// Lower bounds on the best error: from duality, and for real data from alternation.
#pragma once

#include <ratmax/detail/lawson/linearised.hpp>
#include <ratmax/detail/problem/candidate.hpp>

namespace ratmax::detail {

template <class Scalar> bool can_bound(const Problem<Scalar>& problem, const Indices& points, Degree degree) {
    return count(points) * (problem.span == Span::real ? 2 : 1) >= terms_of(degree) + 1;
}

/// The weights on polynomials that a fit's multipliers stand for: share / |q|^2.
template <class Scalar>
Logs dual_weights(const Problem<Scalar>& problem, const Fit<Scalar>& fit, const Duals<RealOf<Scalar>>& duals) {
    return inverse_denominator_logs(rows_at(problem.z, duals.points), fit) + logs_of(to_vector(duals.shares)) / 2;
}

template <class Scalar>
RealOf<Scalar> duality_bound(const Problem<Scalar>& problem, const Fit<Scalar>& fit, const Duals<RealOf<Scalar>>& duals,
                             Degree degree) {
    if (!can_bound(problem, duals.points, degree)) return 0;
    return WeightedFit<Scalar>(problem, duals.points, dual_weights(problem, fit, duals), degree).lower_bound();
}

/// On m + n + 2 real points the best weights are known: 1 / |w_j prod(x_j - x_i)|.
template <class Scalar> Logs reference_weights(const Problem<Scalar>& problem, const Indices& reference) {
    const Vector<Scalar> x = rows_at(problem.z, reference);
    return -(node_products(x, x).logs() + logs_of(rows_at(problem.w, reference))) / 2;
}

template <class Scalar>
RealOf<Scalar> reference_bound(const Problem<Scalar>& problem, const Indices& reference, Degree degree) {
    return WeightedFit<Scalar>(problem, reference, reference_weights(problem, reference), degree).lower_bound();
}

/// `wanted` points at which the signed errors alternate, with the least of them as large as can be; or none.
template <class Real> Indices alternant(const Vector<Real>& errors, Index wanted) {
    const auto extrema_above = [&errors](const Indices& among, const Real& floor) {
        Indices extrema;
        for (const Index j : among) {
            if (errors[j] == 0 || taxicab(errors[j]) < floor) continue;
            if (extrema.empty() || (errors[j] > 0) != (errors[extrema.back()] > 0)) extrema.push_back(j);
            else if (taxicab(errors[j]) > taxicab(errors[extrema.back()])) extrema.back() = j;
        }
        return extrema;
    };
    const Indices all = extrema_above(first_indices(errors.size()), Real(0));
    if (count(all) < wanted) return {};
    std::vector<Real> levels;
    for (const Index j : all) levels.push_back(taxicab(errors[j]));
    std::sort(levels.begin(), levels.end());
    const auto too_high = std::partition_point(
        levels.begin(), levels.end(), [&](const Real& floor) { return count(extrema_above(all, floor)) >= wanted; });
    Indices chosen = extrema_above(all, *(too_high - 1));
    while (count(chosen) > wanted)
        chosen.erase(taxicab(errors[chosen.front()]) < taxicab(errors[chosen.back()]) ? chosen.begin()
                                                                                      : chosen.end() - 1);
    return chosen;
}

template <class Real> struct Alternation {
    Real bound = 0;
    Indices points;
};

/// De la Vallee Poussin's bound, against one-signed functions of type `against`. The fit may be of any type and need
/// not be one-signed: p/q - p'/q' times q q' is a polynomial, and cannot change sign as often as asked here.
template <class Scalar>
Alternation<RealOf<Scalar>> alternation_bound(const Problem<Scalar>& problem, const Fit<Scalar>& fit,
                                              const Residual<Scalar>& residual, Degree against) {
    using Real = RealOf<Scalar>;
    Alternation<Real> result;
    if constexpr (!is_complex<Scalar>) {
        if (!problem.alternates() || !is_finite(residual.level)) return result;
        const bool zero = largest_part(fit.alpha) == 0;
        const Index degree =
            std::max(against.numerator + fit.degree.denominator, zero ? 0 : fit.degree.numerator + against.denominator);
        const std::vector<signed char> signs = denominator_signs(problem, fit, residual);
        Vector<Real> errors(problem.size());
        for (Index j = 0; j < errors.size(); ++j) errors[j] = residual.error(j, 0) * static_cast<int>(signs[j]);
        result.points = alternant(errors, degree + 2);
        if (result.points.empty()) return result;
        // A side of short degree is of that degree only up to the rounding of one more change of basis.
        const int units = fit.degree.numerator == fit.degree.denominator ? 3 : 6;
        const Vector<Real> noise = sensitivity(problem, result.points, fit);
        result.bound = residual.level;
        for (Index j = 0; j < noise.size(); ++j) {
            const Real size = residual.size[result.points[j]];
            result.bound = std::min(result.bound, Real(size - units * epsilon<Real>() * (noise[j] + size)));
        }
        result.bound = std::max(result.bound, Real(0));
    }
    return result;
}

/// Where no best exists, poles creep onto samples. Without those support points the error alternates often enough.
template <class Scalar> RealOf<Scalar> deflated_bound(const Problem<Scalar>& problem, Fit<Scalar> fit, Degree against) {
    using Real = RealOf<Scalar>;
    Real bound = 0;
    const Indices probes = spread(problem.size(), 16 * fit.t.size());
    while (problem.alternates() && std::min(fit.degree.numerator, fit.degree.denominator) > 0) {
        Indices points = probes;
        for (Index k = 0; k < fit.t.size(); ++k) {
            const auto at =
                std::lower_bound(problem.z.data(), problem.z.data() + problem.size() - 1, fit.t[k], precedes<Scalar>);
            points = joined(points, with_neighbours({at - problem.z.data()}, 1, problem.size()));
        }
        const Vector<Scalar> z = rows_at(problem.z, points);
        const Matrix<Scalar> rows = cardinal_rows(z, fit);
        Vector<Real> faintness(fit.t.size());
        for (Index k = 0; k < fit.t.size(); ++k) {
            Real reach = 0;
            for (Index j = 0; j < z.size(); ++j)
                if (z[j] != fit.t[k]) reach = std::max(reach, taxicab(times(rows(j, k), fit.beta[k])));
            faintness[k] = -reach;
        }
        const Index faintest = index_of_largest(faintness);
        if (!(faintness[faintest] > Real(-0.05))) break;
        Indices kept = first_indices(fit.t.size());
        kept.erase(kept.begin() + faintest);
        fit = {rows_at(fit.t, kept),
               rows_at(fit.alpha, kept),
               rows_at(fit.beta, kept),
               {fit.degree.numerator - 1, fit.degree.denominator - 1}};
        spaces_of(problem, points, fit).conform(fit);
        bound = std::max(bound, alternation_bound(problem, fit, scan(problem, fit), against).bound);
    }
    return bound;
}

} // namespace ratmax::detail
