// From the options to the constraints of a Problem.
#pragma once

#include <ratmax/detail/constraints/gain_limit.hpp>
#include <ratmax/detail/constraints/positive_real.hpp>
#include <ratmax/detail/constraints/resolved.hpp>
#include <ratmax/detail/constraints/stability_margin.hpp>
#include <ratmax/detail/problem/fixed_poles.hpp>
#include <ratmax/detail/problem/prepare.hpp>

namespace ratmax::detail {

/// Each kind is a Constraint that is made from the problem, the options and the units. It also says whether it
/// `is_requested`, which checks its option, and the `most_growth` that it allows on the axis. All of them imply
/// stability.
template <template <class> class... Kinds> struct ConstraintKinds {
    static bool any_requested(const Options& options) {
        return (int(options.stable) + ... + int(Kinds<double>::is_requested(options))) > 0;
    }

    /// Infinity lies on the imaginary axis, and outside the unit disk.
    static Growth growth(const Options& options) {
        constexpr int any = std::numeric_limits<int>::max();
        if (options.discrete_time) return any_requested(options) ? Growth{0} : Growth{};
        const int most = std::min({(Kinds<double>::is_requested(options) ? Kinds<double>::most_growth : any)...});
        return most == any ? Growth{} : Growth{most};
    }

    template <class Scalar>
    static Constraints<Scalar> make(const Problem<Scalar>& problem, const Options& options, const Units& units) {
        Constraints<Scalar> made;
        if (!any_requested(options)) return made;
        made.list.push_back(std::make_shared<Stable<Scalar>>(problem, options, units));
        ((Kinds<Scalar>::is_requested(options)
              ? made.list.push_back(std::make_shared<Kinds<Scalar>>(problem, options, units))
              : void()),
         ...);
        return made;
    }
};

using AllConstraints = ConstraintKinds<Resolved, StabilityMargin, GainLimit, PositiveReal>;

inline void check_constraints(const Options& options) {
    if (AllConstraints::any_requested(options) && options.symmetry != Symmetry::none && !options.discrete_time)
        refuse("under options.symmetry the poles stand in pairs p and -p, which cannot both be in the left half-plane",
               "leave it out, or leave out options.stable and all that implies it");
    // The constraints on the poles see the free ones only.
    for (Index k = 0; k < count(options.fixed_poles) && AllConstraints::any_requested(options); ++k) {
        const double depth = Region{options.discrete_time}.depth(options.fixed_poles[k]);
        if (!(depth > 0))
            refuse(entry("options.fixed_poles", k) + " is not stable",
                   std::string("move it inside the ") + (options.discrete_time ? "unit disk" : "left half-plane") +
                       ", or leave out options.stable and all that implies it");
        if (depth < options.stability_margin - (options.discrete_time ? epsilon<double>() : 0))
            refuse(entry("options.fixed_poles", k) + " is within options.stability_margin of the boundary",
                   "move the pole, or lower the margin");
    }
}

/// The same, once the samples are known.
template <class Scalar> void check_constraints(const Options& options, const Table<Scalar>& table) {
    check_inputs(options.inputs, table.values.cols(), "options.inputs");
    check_positive_real(options, table.values.cols());
    if (options.resolved) check_on_the_boundary(table, options);
}

template <class Scalar>
void apply_options(Prepared<Scalar>& prepared, const Options& options, const Settings& settings = {}) {
    prepared.problem.settings = settings;
    if (options.tolerance) prepared.problem.tolerance = *options.tolerance;
    prepared.problem.effort = options.effort;
    prepared.problem.fixed_poles = fixed_poles_for(prepared.problem, options, prepared.units);
    prepared.problem.constraints = AllConstraints::make(prepared.problem, options, prepared.units);
}

/// The type that the options leave of the one that was asked for.
inline Degree allowed_type(Degree type, const Options& options) {
    check_positive_real(options, type);
    return AllConstraints::growth(options).under(options.symmetry).held(type);
}

} // namespace ratmax::detail
