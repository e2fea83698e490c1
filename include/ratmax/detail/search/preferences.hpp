// A pole that is narrower than the spacing of the samples may be the device's, or may follow the noise. One that
// follows the noise gains little on the samples and errs between them, so such poles stay only if they gain much.
#pragma once

#include <ratmax/detail/search/solve.hpp>

namespace ratmax::detail {

/// The fit with its narrow poles widened, if that costs little error and keeps it within `most`. A proven best stays.
template <class Scalar>
Solution<Scalar> damped(const Problem<Scalar>& problem, Solution<Scalar> found, const RealOf<Scalar>& most,
                        Progress& progress) {
    using Real = RealOf<Scalar>;
    constexpr double little_cost = 1.1;
    const Candidate<Scalar>& fit = found.best;
    if (!problem.constraints.stable || !problem.constraints.stable->has_floor() || progress.stopped() ||
        meets(problem, fit.error, found.bound()) || problem.at_rounding(fit.error))
        return found;
    Problem<Scalar> cautious = problem;
    cautious.constraints.stable = problem.constraints.stable->cautious();
    if (cautious.inspect(fit.fit).admissible) return found;
    const Real acceptable = std::min(most, Real(little_cost * fit.error));
    const Solution<Scalar> wider = descend_from<Scalar>(
        {cautious, found.degree, {}, progress}, evaluate_and_check(cautious, fit.fit, fit.multipliers), found.bounds);
    if (wider.best.admissible && wider.best.worst() <= acceptable) found.best = wider.best;
    found.bounds.raise(wider.bounds);
    return found;
}

} // namespace ratmax::detail
