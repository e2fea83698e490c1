// A fit with all that one scan tells of it.
#pragma once

#include <ratmax/detail/numerics/points.hpp>
#include <ratmax/detail/problem/residual.hpp>
#include <ratmax/detail/problem/support.hpp>

#include <utility>

namespace ratmax::detail {

/// Multipliers: how much each of some samples holds the error up. Ascending points; the shares sum to 1.
struct Multipliers {
    Indices points;
    Vector<double> shares;
};

/// From points in any order. The shares of a repeated one add up.
inline Multipliers multipliers_of(const Indices& points, const std::vector<double>& shares) {
    Multipliers multipliers{joined(points, {}), {}};
    multipliers.shares.setZero(count(multipliers.points));
    const Indices places = places_in(multipliers.points, points);
    for (Index i = 0; i < count(places); ++i) multipliers.shares[places[i]] += shares[i];
    return multipliers;
}

/// factor multipliers + more, where the points of `more` include all others.
inline Multipliers with_more(const Multipliers& multipliers, double factor, Multipliers more) {
    const Indices places = places_in(more.points, multipliers.points);
    for (Index i = 0; i < count(places); ++i) more.shares[places[i]] += factor * multipliers.shares[i];
    return more;
}

template <class Scalar> struct Candidate : Feasibility<RealOf<Scalar>> {
    using Real = RealOf<Scalar>;

    Fit<Scalar> fit;
    std::shared_ptr<const Residual<Scalar>> residual; ///< on the problem that it was measured on
    Real error = infinity<Real>();
    Real noise = 0; ///< by about this much, the error in exact arithmetic may differ
    bool one_signed = false;
    Multipliers multipliers;

    [[nodiscard]] Real worst() const { return error + noise; }
    [[nodiscard]] bool usable() const { return is_finite(worst()); }

    void learn(const Feasibility<Real>& found) { static_cast<Feasibility<Real>&>(*this) = found; }
};

/// The root mean square of the 2-norms of its rows of errors.
template <class Scalar> RealOf<Scalar> rms_of(const Candidate<Scalar>& candidate) {
    if (!candidate.usable()) return infinity<Scalar>();
    return norm(candidate.residual->size) / std::sqrt(static_cast<double>(candidate.residual->size.size()));
}

/// The error of a fit has about two peaks for each term, so this many leaves room for any that matter.
inline constexpr Index peaks_per_term = 4;

inline Index most_peaks(Degree degree) { return peaks_per_term * (terms_of(degree) + 2); }

template <class Scalar> Indices peaks_of(const Candidate<Scalar>& candidate) {
    return peaks(candidate.residual->size, RealOf<Scalar>(0), most_peaks(candidate.fit.degree));
}

/// Enough points, evenly spread, to determine a function of this type; or so many times as many.
template <class Scalar> Indices even_subset(const Problem<Scalar>& problem, Degree degree, Index times = 1) {
    return spread(problem.size(), times * (terms_of(degree) + 1) * 2);
}

/// As many of the samples as a fit of this type has any use for: all, unless they are very many.
inline Indices thinned(Index samples, Degree degree) {
    constexpr Index least_points = 4000; // fewer would save less than a scan of the whole costs
    constexpr Index points_per_term = 64;
    const Index enough = least_points + points_per_term * terms_of(degree);
    return samples <= 2 * enough ? first_indices(samples) : spread(samples, enough);
}

/// Fewer equations than this leave room for an exact fit, and so prove nothing.
template <class Scalar> bool can_bound(const Problem<Scalar>& problem, const Indices& points, Degree degree) {
    return count(points) * (problem.span == Span::real ? 2 : 1) + problem.interpolation.size() > terms_of(degree);
}

/// The points near which rounding matters most: the peaks of the error, and the dips of the denominator.
template <class Scalar> Indices sensitive_points(const Problem<Scalar>& problem, const Candidate<Scalar>& candidate) {
    using Real = RealOf<Scalar>;
    // In float, noise is a thousand million times nearer, and worth looking for on up to so many points a term.
    constexpr Index everywhere = 64;
    if (problem.unit > epsilon<Real>() && problem.size() <= everywhere * candidate.fit.t.size())
        return first_indices(problem.size());
    Vector<Real> dips(problem.size());
    for (Index j = 0; j < dips.size(); ++j) dips[j] = -taxicab(candidate.residual->denominator[j]);
    return joined(peaks_of(candidate), peaks(dips, Real(-infinity<Real>()), most_peaks(candidate.fit.degree)));
}

/// The error and the signs alone, which is all that a step within a descent needs.
template <class Scalar>
Candidate<Scalar> evaluate(const Problem<Scalar>& problem, Fit<Scalar> fit, const Multipliers& multipliers = {}) {
    Candidate<Scalar> candidate;
    candidate.residual = std::make_shared<Residual<Scalar>>(scan(problem, fit));
    if (is_finite(candidate.residual->largest) && all_finite(fit.t)) {
        candidate.error = candidate.residual->largest;
        candidate.one_signed = keeps_one_sign(problem, fit, *candidate.residual);
    }
    candidate.fit = std::move(fit);
    candidate.multipliers = multipliers;
    return candidate;
}

/// With its noise, and what a rough check of the constraints finds.
template <class Scalar>
Candidate<Scalar> check_feasibility(const Problem<Scalar>& problem, Candidate<Scalar> candidate) {
    if (!candidate.usable()) return candidate;
    const bool is_zero = candidate.fit.t.size() == 1 && largest_part(candidate.fit.alpha) == 0;
    if (!is_zero)
        candidate.noise =
            problem.unit * largest_part(sensitivity(problem, sensitive_points(problem, candidate), candidate.fit));
    if (!candidate.admissible) candidate.learn(problem.inspect(candidate.fit, candidate));
    return candidate;
}

/// With its violation taken away; or not admissible, where there is no repair for that.
template <class Scalar> Candidate<Scalar> repaired(const Problem<Scalar>& problem, Candidate<Scalar> candidate) {
    if (!(candidate.violation > 0)) return candidate;
    candidate.admissible = candidate.admissible && is_finite(candidate.repair_cost);
    if (!candidate.admissible) return candidate;
    problem.constraints.repair_values(candidate.fit, candidate);
    const Candidate<Scalar> within = evaluate(problem, candidate.fit);
    candidate.residual = within.residual;
    candidate.error = within.error;
    candidate.violation = 0;
    return candidate;
}

/// The same after an exact check, for a fit that may be returned. A margin that costs nothing lets any other evaluation
/// of the fit, or of a form, find it within the limit too.
template <class Scalar> Candidate<Scalar> verify(const Problem<Scalar>& problem, Candidate<Scalar> candidate) {
    using Real = RealOf<Scalar>;
    constexpr double share_of_tolerance = 1.0 / 64;
    if (!candidate.verified) candidate.learn(problem.inspect(candidate.fit, candidate, Check::exact));
    if (is_finite(candidate.repair_cost) && candidate.repair_cost > 0)
        candidate.violation += (1 + candidate.violation) * share_of_tolerance * problem.tolerance *
                               std::min(Real(candidate.error / candidate.repair_cost), Real(1));
    return repaired(problem, std::move(candidate));
}

template <class Scalar>
Candidate<Scalar> evaluate_and_check(const Problem<Scalar>& problem, Fit<Scalar> fit,
                                     const Multipliers& multipliers = {}, const Poles<Scalar>& nearby = {}) {
    Candidate<Scalar> candidate = evaluate(problem, std::move(fit), multipliers);
    candidate.poles = nearby;
    return check_feasibility(problem, std::move(candidate));
}

} // namespace ratmax::detail
