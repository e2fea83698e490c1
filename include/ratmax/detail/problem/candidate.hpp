// What the search knows: measured fits, multipliers and bounds.
#pragma once

#include <ratmax/detail/numerics/points.hpp>
#include <ratmax/detail/problem/support.hpp>

namespace ratmax::detail {

/// Multipliers: how much each of some samples holds the error up. Ascending points; the shares sum to 1.
template <class Real> struct Duals {
    Indices points;
    std::vector<Real> shares;
};

template <class Real> Duals<Real> duals_of(const Indices& points, const Vector<Real>& shares) {
    return {points, std::vector<Real>(shares.data(), shares.data() + shares.size())};
}

/// A fit with its measured error.
template <class Scalar> struct Candidate {
    using Real = RealOf<Scalar>;

    Fit<Scalar> fit;
    Real error = infinity<Real>();
    Real noise = 0; ///< by about this much, the error in exact arithmetic may differ
    bool one_signed = false;
    Duals<Real> duals;

    [[nodiscard]] Real worst() const { return error + noise; }
    [[nodiscard]] bool usable() const { return is_finite(worst()); }
};

template <class Real> struct Bounds {
    Real any = 0;        ///< against every function of the type
    Real one_signed = 0; ///< against real ones whose denominator keeps one sign on the samples

    [[nodiscard]] Real against(bool one_signed_only) const { return one_signed_only ? std::max(any, one_signed) : any; }
};

/// The best fit so far at one type, and the bounds for that type.
template <class Scalar> struct Solution {
    Degree degree;
    Candidate<Scalar> best;
    Bounds<RealOf<Scalar>> bounds;
    bool exhausted = false; ///< every start was tried, and the gap is still open

    [[nodiscard]] RealOf<Scalar> bound() const { return bounds.against(best.one_signed); }
};

/// Lets a search end early, when all that is asked is whether some error can be reached.
template <class Real> struct Cutoff {
    Real enough = 0;                  ///< an error this small ends it
    Real hopeless = infinity<Real>(); ///< and so does a bound above this
    Real lenience = 0;                ///< and a fit of lower type within this share of the bound
};

template <class Scalar>
bool meets(const Problem<Scalar>& problem, const RealOf<Scalar>& error, const RealOf<Scalar>& bound) {
    // The rest of the allowed gap is left for rounding to the caller's type and measuring again.
    const RealOf<Scalar> gap = problem.tolerance * error + gap_rounding_units * epsilon<Scalar>() * problem.scale;
    return is_finite(error) && error - bound <= gap * 7 / 8;
}

/// Enough points, evenly spread, to pin down a function of this type.
template <class Scalar> Indices skeleton(const Problem<Scalar>& problem, Degree degree) {
    return spread(problem.size(), 2 * terms_of(degree) + 2);
}

/// The points near which rounding matters most: the peaks of the error, and the dips of the denominator.
template <class Scalar>
Indices telling_points(const Problem<Scalar>& problem, const Fit<Scalar>& fit, const Residual<Scalar>& residual) {
    using Real = RealOf<Scalar>;
    // In float, noise is a thousand million times nearer, and worth looking for everywhere.
    if (problem.unit > epsilon<Real>() && problem.size() <= 64 * fit.t.size()) return first_indices(problem.size());
    Vector<Real> dips(problem.size());
    for (Index j = 0; j < dips.size(); ++j) dips[j] = -taxicab(residual.denominator[j]);
    const Index most = 4 * fit.t.size() + 4;
    return joined(peaks(residual.size, Real(0), most), peaks(dips, Real(-infinity<Real>()), most));
}

template <class Scalar>
Candidate<Scalar> measured(const Problem<Scalar>& problem, Fit<Scalar> fit, const Residual<Scalar>& residual) {
    Candidate<Scalar> candidate;
    if (is_finite(residual.level) && all_finite(fit.t)) {
        candidate.error = residual.level;
        candidate.noise =
            problem.unit * largest_part(sensitivity(problem, telling_points(problem, fit, residual), fit));
        candidate.one_signed = keeps_one_sign(problem, fit, residual);
    }
    candidate.fit = std::move(fit);
    return candidate;
}

template <class Scalar> Candidate<Scalar> measured(const Problem<Scalar>& problem, const Fit<Scalar>& fit) {
    return measured(problem, fit, scan(problem, fit));
}

} // namespace ratmax::detail
