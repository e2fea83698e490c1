// A constraint may prefer a stricter form of itself, where that costs little.
#pragma once

#include <ratmax/detail/search/growing_samples.hpp>

namespace ratmax::detail {

/// The fit under the preferred constraints, if that costs little error and keeps it within `most`. A proven best stays.
template <class Scalar>
Solution<Scalar> with_preferences(const Problem<Scalar>& problem, Solution<Scalar> found, const RealOf<Scalar>& most,
                                  Progress& progress) {
    using Real = RealOf<Scalar>;
    constexpr double little_cost = 1.1;
    const Candidate<Scalar>& fit = found.best;
    if (progress.stopped() || meets(problem, fit.error, found.bound()) || problem.at_rounding(fit.error)) return found;
    Constraints<Scalar> preferred = problem.constraints;
    for (auto& constraint : preferred.list)
        if (constraint->preferred) constraint = constraint->preferred;
    if (preferred.list == problem.constraints.list) return found;
    Problem<Scalar> stricter = problem;
    stricter.constraints = preferred;
    if (stricter.inspect(fit.fit).admissible) return found;
    const Real acceptable = std::min(most, Real(little_cost * fit.error));
    const Solution<Scalar> again =
        descend_from<Scalar>({stricter, found.degree, {0, acceptable}, progress},
                             evaluate_and_check(stricter, fit.fit, fit.multipliers), found.bounds);
    if (again.best.admissible && again.best.worst() <= acceptable) found.best = again.best;
    found.bounds.raise(again.bounds);
    return found;
}

} // namespace ratmax::detail
