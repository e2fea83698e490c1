// The search for the least-squares fit of one type. Its solution is `exhausted` unless the descent has converged.
#pragma once

#include <ratmax/detail/search/growing_samples.hpp>
#include <ratmax/detail/search/local_minima.hpp>

namespace ratmax::detail {

/// Descends from a rough fit, on all samples and under all constraints.
template <class Scalar> Solution<Scalar> least_squares_from(const Task<Scalar>& task, const Candidate<Scalar>& rough) {
    constexpr int most_steps = 200;
    constexpr double costly = 1.05;
    constexpr int far_outside = 10; // a violation, which steps take longer to undo than its repair
    const Problem<Scalar>& problem = task.problem;
    const Patience patience{static_cast<double>(problem.tolerance), most_steps, Check::exact};
    Solution<Scalar> best{task.type, {}, {}, {}, true};
    // Returns whether the steps met the constraints, or came so near that a repair cost little.
    const auto descend = [&](Candidate<Scalar> start) {
        if (start.violation > far_outside && is_finite(start.repair_cost))
            start = evaluate_and_check(problem, repaired(problem, start).fit, {}, start.poles);
        if (!start.usable() || !start.admissible) return false;
        GaussNewton<Scalar> descent(task, start, patience);
        Solution<Scalar> found = descent.run();
        if (rms_of(found.best) < rms_of(best.best)) best = std::move(found);
        return best.best.usable() && (rms_of(best.best) <= costly * descent.last_error() || task.must_stop());
    };
    if (rough.usable() && descend(evaluate_and_check(problem, rough.fit, {}, rough.poles))) return best;
    // Minimax is surer of meeting them, at a far higher cost.
    Problem<Scalar> once = problem;
    once.effort = 0;
    const Candidate<Scalar> start = solve_type<Scalar>({once, task.type, {}, task.progress}).best;
    if (!best.best.usable()) best.best = start;
    descend(start);
    return best;
}

template <class Scalar> Solution<Scalar> solve_least_squares(Task<Scalar> task) {
    constexpr Index most_terms_for_aaa = 64; // beyond, it takes longer than all the rest
    const Problem<Scalar>& problem = task.problem;
    task.type = clipped(problem, task.type);
    task.progress.begin_type(task.type);
    LocalMinima<Scalar> minima(problem, task.type, task.progress);
    const bool is_long = terms_of(task.type) >= most_terms_for_aaa && is_structured(problem, task.type);
    if (is_long) minima.from_spread_poles();
    if (is_long && minima.unconstrained > unresolved_error * problem.scale)
        return least_squares_from(task, minima.best);
    const AaaStart<Scalar> aaa = aaa_start(minima.problem, task.type, near_rounding(problem));
    const bool may_be_exact = aaa.subset_error <= near_rounding(problem);
    if (!may_be_exact) minima.from_aaa(aaa);
    if (!may_be_exact && !is_long && problem.effort > 0 && !task.must_stop()) minima.from_spread_poles();
    // Minimax leaves out the poles that exact data have no use for. It also copes with a step function, on which the
    // weights of least squares swing from side to side.
    if (may_be_exact || (rms_of(aaa.last) < minima.unconstrained && !task.must_stop())) {
        Solution<Scalar> other = solve_type(task);
        other.bounds = {};
        if (problem.at_rounding(other.best.error)) return other;
        if (rms_of(other.best) < 2 * rms_of(minima.best))
            minima.descend(evaluate_and_check(minima.problem, other.best.fit));
    }
    return least_squares_from(task, minima.best);
}

/// By the problem's own objective.
template <class Scalar> Solution<Scalar> solve_objective(const Task<Scalar>& task) {
    return task.problem.objective == Objective::least_squares ? solve_least_squares(task) : solve_type(task);
}

} // namespace ratmax::detail
