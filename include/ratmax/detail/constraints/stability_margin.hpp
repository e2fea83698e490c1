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

    StabilityMargin(const Problem<Scalar>& problem, const Options& options, const Units& units)
        : LeastDepth<Scalar>(options, units), margin_(options.stability_margin), clearance_(clearance_for(problem)) {
        // An even or odd function is fitted in z^2, where the moduli of the poles are squared.
        if (options.symmetry != Symmetry::none) margin_ *= 2 - margin_;
        margin_ = times_power_of_two(margin_, -units.point);
    }

private:
    /// Poles keep clear of the margin by what rounding to the caller's type may move them.
    [[nodiscard]] RealOf<Scalar> least(const ComplexOf<Scalar>& pole) const override {
        return margin_ + clearance_ * taxicab(this->region_.at_depth(pole, margin_));
    }

    RealOf<Scalar> margin_, clearance_;
};

} // namespace ratmax::detail
