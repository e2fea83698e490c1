// The best fit of one type on a Problem: from scratch, from an earlier solution, and on very many samples.
#pragma once

#include <ratmax/detail/problem/ordering.hpp>
#include <ratmax/detail/search/restarts.hpp>
#include <ratmax/detail/transforms/detected_symmetry.hpp>

namespace ratmax::detail {

/// More unknowns than samples can determine buy nothing.
template <class Scalar> Degree clipped(const Problem<Scalar>& problem, Degree degree) {
    Index points = problem.size();
    for (Index j = 0; j < problem.size() && problem.span == Span::real && points <= terms_of(degree); ++j)
        points += static_cast<Index>(im(problem.z[j]) != 0);
    return problem.growth.held(
        {std::min<Index>(degree.numerator, std::max<Index>(points - 1, problem.interpolation.least_degree())),
         std::min<Index>(degree.denominator, points - 1)});
}

/// What follows a search's beginning.
enum class Then { stop, restart, restart_in_debt };

/// Begins a search, restarts it for as long as the budget allows, and concludes it.
template <class Scalar>
Solution<Scalar> search(const Task<Scalar>& task, Then then, const std::function<void(Search<Scalar>&)>& begin,
                        History<Scalar>* history = nullptr) {
    Search<Scalar> search(task);
    task.problem.meter->until_cancelled([&] {
        const double before = task.problem.meter->spent();
        begin(search);
        if (then == Then::stop) return;
        // Under costly constraints the first descent is most of the work, so it counts.
        const double after = task.problem.meter->spent();
        History<Scalar> own{{task.problem.constraints.are_costly() ? before : after, after - before}, {}};
        Restarts<Scalar>(search, then == Then::restart_in_debt, history != nullptr ? *history : own).run();
    });
    return search.finish();
}

/// From AAA's start: Lawson, a descent, and what is to follow.
template <class Scalar>
Solution<Scalar> search_from(const Task<Scalar>& task, const AaaStart<Scalar>& aaa, Then then,
                             History<Scalar>* history = nullptr) {
    return search<Scalar>(
        task, then, [&](Search<Scalar>& begun) { begun.first_descent(aaa); }, history);
}

/// One descent, from a start that is already near the best.
template <class Scalar>
Solution<Scalar> descend_from(const Task<Scalar>& task, Candidate<Scalar> start, const Bounds<Scalar>& known) {
    return search<Scalar>(task, Then::stop, [&](Search<Scalar>& begun) {
        begun.best.know(known);
        begun.best.offer(start);
        begun.remez_from(start);
        begun.descend(start);
    });
}

/// From this error, a few more degrees reach rounding.
template <class Real> Real near_rounding(const Tolerances<Real>& problem) {
    constexpr int units_of_the_data = 8;
    constexpr int units_of_aaa = 1000;
    return units_of_the_data * problem.rounding() + units_of_aaa * problem.noise();
}

/// Nothing, unless the data are symmetric and stay above rounding, which the fold's own would blur.
template <class Scalar> std::optional<Solution<Scalar>> solve_folded(const Task<Scalar>& task) {
    const std::optional<HalfProblem<Scalar>> fold = HalfProblem<Scalar>::of(task.problem, task.type);
    if (!fold) return {};
    const AaaStart<Scalar> aaa = aaa_start(fold->problem, fold->type, near_rounding(task.problem));
    if (aaa.subset_error <= near_rounding(task.problem)) return {};
    const Solution<Scalar> half = search_from(
        {fold->problem, fold->type, {task.cutoff.enough, task.cutoff.hopeless}, task.progress}, aaa, Then::restart);
    // The best real function is symmetric; the best complex one need not be, but seldom gains much.
    return search<Scalar>(task, is_complex<Scalar> ? Then::restart_in_debt : Then::restart,
                          [&](Search<Scalar>& whole) { fold->lift(half, whole); });
}

/// If AAA comes near rounding below the type asked for, the lowest degree that reaches rounding is the answer: more
/// degrees would only add spurious poles.
template <class Scalar> Solution<Scalar> solve_up_to_rounding(const Task<Scalar>& task, History<Scalar>* history) {
    using Real = RealOf<Scalar>;
    constexpr int most_degrees = 4;
    const Problem<Scalar>& problem = task.problem;
    const int top = static_cast<int>(terms_of(task.type)) - 1;
    // Where the growth at infinity is all that is allowed, the lower types keep it.
    const bool keeps_growth = problem.growth.most == task.type.numerator - task.type.denominator;
    const auto type_at = [&](int degree) {
        if (keeps_growth) return lowered(task.type, top - degree);
        return problem.growth.held({std::min(degree, task.type.numerator), std::min(degree, task.type.denominator)});
    };
    AaaStart<Scalar> aaa = aaa_start(problem, task.type, near_rounding(problem));
    Solution<Scalar> low{task.type, {}, {}, {}};
    int first = aaa.subset_error <= near_rounding(problem) ? aaa.last.fit.degree.numerator : top;
    while (first < top &&
           (type_at(first).numerator < problem.interpolation.least_degree() || type_at(first).denominator < 0))
        ++first;
    for (int degree = first; degree < top;) {
        const Degree type = type_at(degree);
        Candidate<Scalar> next = search_from({problem, type, task.cutoff, task.progress}, aaa, Then::stop).best;
        const bool halved = next.error < low.best.error / 2;
        if (halved || (next.error < low.best.error && !problem.at_rounding(low.best.error))) low.best = std::move(next);
        const bool ends =
            problem.at_rounding(low.best.error) && (!halved || low.best.error <= mild_noise * problem.rounding());
        if (ends || low.best.error <= task.cutoff.enough || (task.progress.stopped() && low.best.usable())) return low;
        degree = degree + 1 - first == most_degrees || (type.numerator != type.denominator && !keeps_growth)
                     ? top
                     : degree + 1;
        aaa = aaa_start(problem, type_at(degree), Real(0));
    }
    Solution<Scalar> solution =
        search_from(task, aaa, problem.at_rounding(low.best.error) ? Then::stop : Then::restart, history);
    if (low.best.error < solution.best.error * (problem.at_rounding(low.best.error) ? 2 : 1))
        solution.best = std::move(low.best);
    return solution;
}

template <class Scalar> Solution<Scalar> solve_from_scratch(const Task<Scalar>& task) {

    std::optional<Solution<Scalar>> solution = solve_folded(task);
    if (!solution) solution = solve_up_to_rounding(task);
    return *solution;
}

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
    // New points that changed little do not call for a new search, even if the old one ended uncertified.
    if (!solution.exhausted || task.progress.stopped() ||
        (earlier.exhausted && solution.best.error <= earlier.best.error * little_change))
        return solution;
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
    constexpr Index least_points = 4000; // fewer would save less than a scan of the whole costs
    constexpr Index points_per_term = 64;
    constexpr double nearly = 1 - 1e-3;
    const Problem<Scalar>& problem = task.problem;
    task.type = clipped(problem, task.type);
    task.progress.begin_type(task.type);
    const Index enough_points = least_points + points_per_term * terms_of(task.type);
    if (problem.size() <= 2 * enough_points) return solve_from_scratch(task);
    Indices points = spread(problem.size(), enough_points);
    Indices fitted; // the points that the solution refers to
    Solution<Scalar> solution;
    Candidate<Scalar> whole;
    grow_working_set(problem, points, most_rounds, [&](int round) -> std::optional<Missed<Scalar>> {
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
        return Missed<Scalar>{whole.residual, seen * nearly, most, most, problem.size() / enough_points};
    });
    if (solution.best.admissible) solution.best.error = whole.error;
    solution.best.one_signed = whole.one_signed;
    solution.best.residual = whole.residual;
    renumber(solution, fitted);
    return solution;
}

} // namespace ratmax::detail
