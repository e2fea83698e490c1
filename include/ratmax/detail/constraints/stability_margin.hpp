// The constraint that every pole keep a given distance from the stability boundary.
#pragma once

#include <ratmax/detail/constraints/least_depth.hpp>
#include <ratmax/detail/constraints/stable.hpp>
#include <ratmax/detail/refuse.hpp>

namespace ratmax::detail {

template <class Scalar> class StabilityMargin : public LeastDepth<Scalar> {
public:
    static bool is_requested(const Options& options) {
        const double margin = options.stability_margin;
        if (!(margin >= 0 && margin < (options.discrete_time ? 1 : infinity<double>())))
            refuse("options.stability_margin is " + std::to_string(margin),
                   "give a finite margin of 0 or more, and in discrete time one below 1");
        return margin > 0;
    }

    /// The poles keep clear of the margin by what rounding to the caller's type may move them.
    StabilityMargin(const Problem<Scalar>& problem, const Options& options, const Units& units)
        : LeastDepth<Scalar>(
              {options.discrete_time, -units.point}, [=, clearance = clearance_for(problem)](double frequency) {
                  using Real = RealOf<Scalar>;
                  const Real given = options.stability_margin;
                  // An even or odd function is fitted in z^2, where the poles' moduli are squared.
                  const Real margin = times_power_of_two(
                      options.symmetry == Symmetry::none ? given : Real(given * (2 - given)), -units.point);
                  return Real(margin + clearance * (options.discrete_time
                                                        ? Real(times_power_of_two(Real(1), -units.point) - margin)
                                                        : Real(margin + std::abs(frequency))));
              }) {}
};

} // namespace ratmax::detail
