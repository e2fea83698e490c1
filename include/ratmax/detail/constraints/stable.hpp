// The constraint that every pole lie inside the region, and as deep inside as the samples' spacing asks.
#pragma once

#include <ratmax/detail/constraints/region.hpp>
#include <ratmax/detail/constraints/spacing.hpp>
#include <ratmax/detail/problem/constraint.hpp>

namespace ratmax::detail {

/// `unit` is the epsilon of the caller's type, to which the fit will be rounded.
class Stable {
public:
    explicit Stable(Region region = {}, Spacing spacing = {}) : region_(region), spacing_(std::move(spacing)) {}

    [[nodiscard]] bool has_floor() const { return spacing_.at(0) > 0; }

    /// With the floor that is preferred where it costs little.
    [[nodiscard]] Stable cautious() const {
        Stable firmer = *this;
        firmer.share_of_spacing_ = 1;
        return firmer;
    }

    template <class Real>
    [[nodiscard]] bool admits(const Fit<std::complex<Real>>& fit, const Poles<Real>& poles, const Real& unit) const {
        // A pole at infinity is outside the disk. Rounding to float would bring it back, on either side of the axis.
        if ((region_.is_disk || unit > epsilon<Real>()) && count(poles) < fit.degree.denominator) return false;
        return std::all_of(poles.begin(), poles.end(), [&](const auto& pole) { return admits(fit, pole, unit); });
    }

    /// Reflects poles into the region. Those at infinity could come back on either side, so they are brought into
    /// sight.
    template <class Real> void repair(Poles<Real>& poles, const Fit<std::complex<Real>>& fit, const Real& unit) const {
        constexpr double above_floor = 1.5;
        Poles<Real> kept;
        for (const auto& pole : poles) {
            if (!is_in_sight(pole, unit)) continue;
            Real depth = region_.depth(pole);
            if (depth < 0) depth *= region_.is_disk ? Real(-region_.radius<Real>() / magnitude(pole)) : Real(-1);
            const auto reflected = region_.at_depth(pole, depth);
            const Real least =
                std::max(Real(elbow_room * margin(fit, reflected, unit)), Real(above_floor * floor(pole)));
            kept.push_back(depth < least ? region_.at_depth(pole, least) : reflected);
        }
        for (int k = 2; count(kept) < fit.degree.denominator; ++k)
            kept.emplace_back(region_.is_disk ? Real(region_.radius<Real>() / (2 * k))
                                              : Real(-2 * k * (1 + floor(std::complex<Real>()))));
        poles = kept;
    }

    /// For a step from `base`, near a trial with these poles: for all of them, or for those that are not admissible.
    template <class Real>
    void add_cuts(Cuts<Real>& cuts, const Fit<std::complex<Real>>& base, const Fit<std::complex<Real>>& trial,
                  const Poles<Real>& poles, bool all, const Real& unit) const {
        using Complex = std::complex<Real>;
        constexpr int near_floor = 4;
        const bool mirrored = is_mirrored(trial);
        Real farthest = 1;
        for (const Complex& pole : poles) {
            farthest = std::max(farthest, taxicab(pole));
            if ((mirrored && im(pole) < 0) || (!all && admits(trial, pole, unit))) continue;
            const Real depth = region_.depth(pole);
            const Real nearness = all ? Real(margin(trial, pole, unit) / depth) : Real(0);
            guard(cuts, base, trial, region_.at_depth(pole, Real(0)), nearness);
            if (depth > 0 && depth < near_floor * floor(pole)) cuts.push_back(floor_cut(trial, pole));
        }
        if (all && !region_.is_disk)
            guard(cuts, base, trial, Complex(0, elbow_room * farthest), Real(farthest / horizon(unit)));
    }

private:
    /// Poles stay this many roots of the unit from the boundary and from infinity, which rounding then cannot reach.
    static constexpr double clearance = 1.0 / 16;
    /// A start keeps so many times that distance, which leaves its descent room to move.
    static constexpr int elbow_room = 64;

    template <class Real>
    [[nodiscard]] bool admits(const Fit<std::complex<Real>>& fit, const std::complex<Real>& pole,
                              const Real& unit) const {
        return region_.depth(pole) > std::max(margin(fit, pole, unit), floor(pole)) && is_in_sight(pole, unit);
    }

    template <class Real>
    static Real margin(const Fit<std::complex<Real>>& fit, const std::complex<Real>& pole, const Real& unit) {
        Real nearest = infinity<Real>();
        for (const auto& t : fit.t) nearest = std::min(nearest, taxicab(pole - t));
        return square_root(unit) * clearance * (taxicab(pole) + nearest);
    }

    template <class Real> static Real horizon(const Real& unit) { return 1 / (square_root(unit) * clearance); }

    template <class Real> [[nodiscard]] bool is_in_sight(const std::complex<Real>& pole, const Real& unit) const {
        return taxicab(pole) < horizon(unit) * (region_.is_disk ? region_.radius<Real>() : Real(1));
    }

    /// The least depth of a resolved pole.
    template <class Real> [[nodiscard]] Real floor(const std::complex<Real>& pole) const {
        const double depth = share_of_spacing_ * spacing_.at(region_.frequency(pole));
        return Real(region_.is_disk ? std::min(depth, region_.radius<double>() / 2) : depth);
    }

    /// While the new denominator over the old has a positive real part on the boundary, no pole has crossed it
    /// (Rouche). That ratio changes most beside each pole, and far beyond them all. Its imaginary part is held too, or
    /// a pole would slide along the boundary further than its cut can see.
    template <class Real>
    static void guard(Cuts<Real>& cuts, const Fit<std::complex<Real>>& base, const Fit<std::complex<Real>>& trial,
                      const std::complex<Real>& at, const Real& limit_over_distance) {
        using Complex = std::complex<Real>;
        constexpr double longest_stride = 0.6; // the share of its way to the boundary that a pole may go in one step
        const Complex unit = inverse(denominator_at(base, at));
        const Complex change = times(denominator_at(trial, at), unit) - Real(1);
        const Real stride = std::clamp(Real(1 - 2 * limit_over_distance), Real(0), Real(longest_stride));
        for (const Complex& turn : {Complex(-1), Complex(0, -1), Complex(0, 1)})
            cuts.push_back({at, re(times(turn, change)) - (im(turn) == 0 ? stride : Real(1)), times(turn, unit)});
    }

    /// A pole moves by -dd / d'. Unlike a guard, this lets it slide along its floor.
    template <class Real>
    [[nodiscard]] Cut<Real> floor_cut(const Fit<std::complex<Real>>& fit, const std::complex<Real>& pole) const {
        using Complex = std::complex<Real>;
        constexpr int probe_parts = 16;
        Complex slope(0);
        for (Index k = 0; k < fit.t.size(); ++k) slope -= divided(fit.beta(k), times(pole - fit.t[k], pole - fit.t[k]));
        const Real least = floor(pole);
        const Complex along = times(region_.outward(pole), Complex(0, least / probe_parts));
        const Real rise = (floor(pole + along) - floor(pole - along)) / (2 * magnitude(along));
        const Complex normal = times(region_.outward(pole), Complex(1, rise));
        return {pole, 1 - region_.depth(pole) / least, -divided(conjugate(normal), slope * least)};
    }

    Region region_;
    Spacing spacing_;
    double share_of_spacing_ = 1.0 / 3; ///< the nearest sample then sees more than half of a pole's peak
};

} // namespace ratmax::detail
