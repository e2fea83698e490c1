// What the caller asks of a fit's poles and gain. The search sees a verdict, a repair, and cuts.
#pragma once

#include <ratmax/detail/constraints/gain_limit.hpp>
#include <ratmax/detail/constraints/stable.hpp>

#include <optional>

namespace ratmax::detail {

/// What the constraints have found out about one fit.
template <class Real> struct Inspection {
    Fit<std::complex<Real>> fit;
    Poles<Real> poles;
    std::vector<GainPeak<Real>> peaks;
    bool admissible = true; ///< in all but the gain, which a smaller numerator can mend
    Real excess = 0;        ///< the gain over its limit
};

/// They serve every precision. `unit` is the epsilon of the caller's type, to which the fit will be rounded.
struct Constraints {
    std::optional<Stable> stable;
    std::optional<GainLimit> gain; ///< never without `stable`

    [[nodiscard]] bool empty() const { return !stable; }
    /// Whether they usually cost error. Stability alone seldom does, on a stable system.
    [[nodiscard]] bool are_costly() const { return gain || (stable && stable->has_floor()); }

    template <class Scalar>
    [[nodiscard]] Inspection<RealOf<Scalar>> inspect(const Fit<Scalar>& fit, const RealOf<Scalar>& unit,
                                                     const Scrutiny<RealOf<Scalar>>& scrutiny, Meter& meter) const {
        using Real = RealOf<Scalar>;
        constexpr int work_of_roots = 400; // some thirty sweeps, none of them vectorised
        if (empty()) return {};
        Inspection<Real> found{as_complex(fit), poles_of<Wider<Scalar>>(fit), {}};
        meter.note(work_of_roots * operations<double>(fit.t.size(), fit.t.size()));
        found.admissible = stable->admits(found.fit, found.poles, unit);
        if (!gain || !found.admissible) return found;
        // A pole at infinity would be on the axis.
        found.admissible = gain->region.is_disk || count(found.poles) + 1 == fit.t.size();
        if (!found.admissible) return found;
        found.peaks = gain->peaks(found.fit, found.poles, unit, scrutiny, meter);
        found.excess = highest_of(found.peaks).gain / static_cast<Real>(gain->limit);
        found.admissible = is_finite(found.excess);
        return found;
    }

    template <class Scalar>
    void repair(Poles<Scalar>& poles, const Fit<Scalar>& fit, const RealOf<Scalar>& unit) const {
        if (stable) stable->repair(poles, as_complex(fit), unit);
    }

    /// All that may bear on a step from this fit, and again those that held the last step back. For a fit with an
    /// excess of gain, its own gain stands for the limit.
    template <class Real>
    [[nodiscard]] Cuts<Real> cuts_at(const Inspection<Real>& base, const Cuts<Real>& held, const Real& unit) const {
        constexpr double within_reach = 0.7; // of the limit
        Cuts<Real> cuts;
        stable->add_cuts(cuts, base.fit, base.fit, base.poles, true, unit);
        if (!gain) return cuts;
        const GainLimit limit = limit_for(base);
        for (const Cut<Real>& old : held) {
            cuts.push_back(limit.cut(base.fit, base.fit, old.at, old.direction, Real(0)));
            cuts.back().multiplier = old.multiplier;
        }
        limit.add_cuts(cuts, base.fit, base.fit, base.peaks, Real(within_reach));
        return cuts;
    }

    /// Those that a trial step from `base` has broken.
    template <class Real>
    [[nodiscard]] Cuts<Real> cuts_against(const Inspection<Real>& trial, const Inspection<Real>& base,
                                          const Real& unit) const {
        Cuts<Real> cuts;
        if (gain)
            limit_for(base).add_cuts(cuts, base.fit, trial.fit, trial.peaks, Real(1 / std::max(base.excess, Real(1))));
        stable->add_cuts(cuts, base.fit, trial.fit, trial.poles, false, unit);
        return cuts;
    }

    template <class Real> [[nodiscard]] GainLimit limit_for(const Inspection<Real>& base) const {
        return gain->times_as_high(static_cast<long double>(std::max(base.excess, Real(1))));
    }
};

} // namespace ratmax::detail
