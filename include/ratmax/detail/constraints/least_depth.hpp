// Constraints that keep each pole some distance inside the region of stability. That distance is its depth.
#pragma once

#include <ratmax/detail/constraints/region.hpp>
#include <ratmax/detail/problem/problem.hpp>

namespace ratmax::detail {

template <class Scalar> class LeastDepth : public Constraint<Scalar> {
public:
    using Real = RealOf<Scalar>;
    using Complex = std::complex<Real>;

    static constexpr int most_growth = std::numeric_limits<int>::max();

    LeastDepth(const Options& options, const Units& units) : region_{options.discrete_time, -units.point} {
        this->is_costly = true;
    }

    [[nodiscard]] Violation<Real> violation(const Inspection<Real>& at, const Peaks<Real>&, Check,
                                            Meter&) const override {
        const auto is_deep = [this](const Complex& pole) { return region_.depth(pole) > least(pole); };
        return {std::all_of(at.poles.begin(), at.poles.end(), is_deep)};
    }

    [[nodiscard]] Cuts<Real> linearise(const Inspection<Real>& base, const Peaks<Real>&,
                                       const Cuts<Real>&) const override {
        constexpr int within_reach = 4;
        return cuts_within(base, within_reach);
    }

    [[nodiscard]] Cuts<Real> cut_off(const Inspection<Real>&, const Inspection<Real>& trial,
                                     const Peaks<Real>&) const override {
        return cuts_within(trial, 1);
    }

    /// Poles that were apart stay apart, since a multiple one has no cut.
    void repair_poles(Poles<Real>& poles, const Fit<Complex>&) const override {
        constexpr double room = 0.5;
        constexpr int shrinkage = 16;
        for (Complex& pole : poles) {
            const Real floor = least(pole);
            const Real above = room * (region_.is_disk ? std::min(floor, Real(region_.radius<Real>() - floor)) : floor);
            const Real depth = region_.depth(pole);
            if (depth < floor + above)
                pole = region_.at_depth(pole, Real(floor + above * (1 + depth / floor / shrinkage)));
        }
    }

protected:
    /// The least depth of a pole in this place.
    [[nodiscard]] virtual Real least(const Complex& pole) const = 0;

    Region region_;

private:
    /// For the stable poles within so many times their least depth. A pole moves by -dd / d', and may slide along.
    [[nodiscard]] Cuts<Real> cuts_within(const Inspection<Real>& at, int times_least) const {
        constexpr int parts = 16; // of the depth, over which its rise along the boundary is measured
        Cuts<Real> cuts;
        for (const Complex& pole : poles_to_watch(at)) {
            const Real floor = least(pole);
            if (!(region_.depth(pole) > 0 && region_.depth(pole) <= times_least * floor)) continue;
            Complex slope(0);
            for (Index k = 0; k < at.fit.t.size(); ++k)
                slope -= divided(at.fit.beta(k), times(pole - at.fit.t[k], pole - at.fit.t[k]));
            const Complex along = times(region_.outward(pole), Complex(0, floor / parts));
            const Real rise = (least(pole + along) - least(pole - along)) / (2 * magnitude(along));
            const Complex normal = times(region_.outward(pole), Complex(1, rise));
            cuts.push_back({pole, 1 - region_.depth(pole) / floor, -divided(conjugate(normal), slope * floor)});
        }
        return cuts;
    }
};

} // namespace ratmax::detail
