// The best fit of one type while its samples grow: on a domain, and where very many have been thinned.
#pragma once

#include <ratmax/detail/search/lower_types.hpp>

namespace ratmax::detail {

/// Defined in outline.hpp.
template <class Scalar> Solution<Scalar> solve_from_scratch(const Task<Scalar>& task);

/// Goes on from a solution on a subset of the samples, whose points have been renumbered for these.
template <class Scalar> Solution<Scalar> solve_again(const Task<Scalar>& task, const Solution<Scalar>& earlier) {
    constexpr double little_change = 1.01;
    const Problem<Scalar>& problem = task.problem;
    task.progress.begin_type(task.type);
    Candidate<Scalar> start = evaluate_and_check(problem, earlier.best.fit, earlier.best.multipliers);
    start.verified = start.verified || earlier.best.admissible; // the constraints do not depend on the samples
    start.admissible = start.admissible && earlier.best.admissible;
    start = repaired(problem, start);
    Solution<Scalar> solution{task.type, start, earlier.bounds, {}};
    if (start.admissible && (start.one_signed || !earlier.best.one_signed) &&
        (problem.at_rounding(start.error) || meets(problem, start.error, solution.bound())))
        return solution;
    solution = descend_from(task, start, earlier.bounds);
    // A search that ended uncertified would do so again if the new points changed little, or if it had poles to spare.
    const bool is_alike =
        solution.best.error <= earlier.best.error * little_change || earlier.best.fit.degree != task.type;
    if (!solution.exhausted || task.progress.stopped() || (earlier.exhausted && is_alike)) return solution;
    Solution<Scalar> fresh = solve_from_scratch(task);
    if (!(fresh.best.worst() < solution.best.worst())) fresh.best = std::move(solution.best);
    fresh.bounds.raise(solution.bounds);
    return fresh;
}

/// Gives a solution's points their numbers in a larger set of samples.
template <class Scalar> void renumber(Solution<Scalar>& solution, const Indices& places) {
    Multipliers& multipliers = solution.best.multipliers;
    for (Indices* points : {&solution.bounds.duality.points, &solution.bounds.alternation.points, &multipliers.points})
        for (Index& point : *points) point = places[point];
    multipliers = multipliers_of(multipliers.points,
                                 {multipliers.shares.data(), multipliers.shares.data() + multipliers.shares.size()});
}

/// Many samples are thinned. The whole set is only evaluated, and the peaks of the error on it join the subset.
template <class Scalar> Solution<Scalar> solve_type(Task<Scalar> task) {
    constexpr int most_rounds = 30;
    constexpr double nearly = 1 - 1e-3;
    const Problem<Scalar>& problem = task.problem;
    task.type = clipped(problem, task.type);
    task.progress.begin_type(task.type);
    Indices points = thinned(problem.size(), task.type);
    const Index enough_points = count(points);
    if (!problem.settings.thin_samples || enough_points == problem.size()) return solve_from_scratch(task);
    Indices fitted; // the points that the solution refers to
    Solution<Scalar> solution;
    Candidate<Scalar> whole;
    grow_working_set(problem, points, most_rounds, [&](int round) -> Missed<Scalar> {
        renumber(solution, places_in(points, fitted));
        const Problem<Scalar> subset = problem.on(fitted = points);
        const Task<Scalar> part{subset, task.type, task.cutoff, task.progress};
        solution = round == 1 ? solve_from_scratch(part) : solve_again(part, solution);
        whole = evaluate(problem, solution.best.fit);
        const RealOf<Scalar> seen = solution.best.error;
        const bool decided = whole.error <= seen * (1 + problem.tolerance * 2 * well_within) ||
                             problem.at_rounding(whole.error) ||
                             task.is_done(whole.error, solution.bound(), Allowance::for_rounding);
        if ((decided && (whole.one_signed || !solution.best.one_signed)) || task.progress.stopped() ||
            !solution.best.admissible)
            return {};
        const Index most = peaks_per_term * most_peaks(task.type);
        return {whole.residual, seen * nearly, most, most, problem.size() / enough_points};
    });
    if (solution.best.admissible) solution.best.error = whole.error;
    solution.best.one_signed = whole.one_signed;
    solution.best.residual = whole.residual;
    renumber(solution, fitted);
    return solution;
}

} // namespace ratmax::detail
