// The constraint that every pole lie inside the region of stability, clear of what rounding can do.
#pragma once

#include <ratmax/detail/constraints/region.hpp>
#include <ratmax/detail/problem/problem.hpp>

namespace ratmax::detail {

/// The share of its size that a pole keeps from the boundary. Rounding moves a double pole by the root of epsilon.
template <class Real> Real clearance_for(const Tolerances<Real>& problem) {
    constexpr int parts = 16;
    return square_root(problem.unit) / parts;
}

template <class Scalar> class Stable : public Constraint<Scalar> {
public:
    using Real = RealOf<Scalar>;
    using Complex = std::complex<Real>;

    Stable(const Problem<Scalar>& problem, const Options& options, const Units& units)
        : region_{options.discrete_time, -units.point}, is_rounded_later_(problem.unit > epsilon<Real>()),
          clearance_(clearance_for(problem)) {}

    [[nodiscard]] Violation<Real> violation(const Inspection<Real>& at, const Peaks<Real>&, Check,
                                            Meter&) const override {
        // A pole at infinity is outside the disk. Rounding to float would bring it back, on either side of the axis.
        if ((region_.is_disk || is_rounded_later_) && count(at.poles) + count(at.fixed) < at.fit.degree.denominator)
            return {false};
        return {
            std::all_of(at.poles.begin(), at.poles.end(), [&](const Complex& pole) { return admits(at.fit, pole); })};
    }

    [[nodiscard]] Cuts<Real> linearise(const Inspection<Real>& base, const Peaks<Real>&,
                                       const Cuts<Real>&) const override {
        Cuts<Real> cuts;
        Real farthest = 1;
        for (const Complex& pole : poles_to_watch(base)) {
            farthest = std::max(farthest, taxicab(pole));
            add_cuts(cuts, base.fit, base.fit, region_.at_depth(pole, Real(0)),
                     least_depth(base.fit, pole) / region_.depth(pole));
        }
        for (const Complex& pole : base.fixed) farthest = std::max(farthest, taxicab(pole));
        if (!region_.is_disk) add_cuts(cuts, base.fit, base.fit, Complex(0, room * farthest), farthest * clearance_);
        return cuts;
    }

    [[nodiscard]] Cuts<Real> cut_off(const Inspection<Real>& base, const Inspection<Real>& trial,
                                     const Peaks<Real>&) const override {
        Cuts<Real> cuts;
        for (const Complex& pole : poles_to_watch(trial))
            if (!admits(trial.fit, pole)) add_cuts(cuts, base.fit, trial.fit, region_.at_depth(pole, Real(0)), 0);
        return cuts;
    }

    /// Reflects poles into the region. Those at infinity could come back on either side, so they are made finite.
    void repair_poles(Poles<Real>& poles, const Fit<Complex>& like) const override {
        Poles<Real> kept;
        for (const Complex& pole : poles) {
            if (!is_clear_of_infinity(pole)) continue;
            Real depth = region_.depth(pole);
            if (depth < 0) depth *= region_.is_disk ? Real(-region_.radius<Real>() / magnitude(pole)) : Real(-1);
            const Real least = room * least_depth(like, region_.at_depth(pole, depth));
            kept.push_back(region_.at_depth(pole, std::max(depth, least)));
        }
        for (int k = 2; count(kept) < like.degree.denominator; ++k)
            kept.emplace_back(region_.is_disk ? Real(region_.radius<Real>() / (2 * k)) : Real(-2 * k));
        poles = kept;
    }

private:
    /// A start keeps so many times the clearance, which leaves its descent room to move.
    static constexpr int room = 64;

    [[nodiscard]] bool admits(const Fit<Complex>& fit, const Complex& pole) const {
        return region_.depth(pole) > least_depth(fit, pole) && is_clear_of_infinity(pole);
    }

    [[nodiscard]] Real least_depth(const Fit<Complex>& fit, const Complex& pole) const {
        Real nearest = infinity<Real>();
        for (const Complex& t : fit.t) nearest = std::min(nearest, taxicab(pole - t));
        return clearance_ * (taxicab(pole) + nearest);
    }

    [[nodiscard]] bool is_clear_of_infinity(const Complex& pole) const {
        return taxicab(pole) * clearance_ < (region_.is_disk ? region_.radius<Real>() : Real(1));
    }

    /// While the new denominator over the old has a positive real part on the boundary, no pole has crossed it
    /// (Rouche). That ratio changes most beside each pole, and far beyond them all. Its imaginary part is held too, or
    /// a pole would slide along the boundary further than its cut can see.
    static void add_cuts(Cuts<Real>& cuts, const Fit<Complex>& base, const Fit<Complex>& trial, const Complex& at,
                         const Real& limit_over_distance) {
        constexpr double longest_stride = 0.6; // the share of its way to the boundary that a pole may go in one step
        const Complex unit = inverse(denominator_at(base, at));
        const Complex change = times(denominator_at(trial, at), unit) - Real(1);
        const Real stride = std::clamp(Real(1 - 2 * limit_over_distance), Real(0), Real(longest_stride));
        for (const Complex& turn : {Complex(-1), Complex(0, -1), Complex(0, 1)})
            cuts.push_back({at, re(times(turn, change)) - (im(turn) == 0 ? stride : Real(1)), times(turn, unit)});
    }

    Region region_;
    bool is_rounded_later_;
    Real clearance_;
};

} // namespace ratmax::detail
