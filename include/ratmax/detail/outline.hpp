// minimax from top to bottom: prepare, transform, AAA, Lawson, descend, restart, lift, measure. See docs/method.md.
// fit_samples has the first two steps and the last two. Between them it calls solve_type, which thins very many
// samples, or solve_target or solve_automatic, which try several degrees. All come to search_type, which has the four
// in the middle. For least squares, solve_least_squares takes the place of solve_type.
#pragma once

#include <ratmax/detail/bounds/certify.hpp>
#include <ratmax/detail/outliers/screen.hpp>
#include <ratmax/detail/problem/measure_result.hpp>
#include <ratmax/detail/search/automatic.hpp>
#include <ratmax/detail/search/preferences.hpp>
#include <ratmax/detail/serialised_call.hpp>
#include <ratmax/detail/transforms/compressed_columns.hpp>
#include <ratmax/detail/transforms/declared_symmetry.hpp>
#include <ratmax/detail/transforms/detected_symmetry.hpp>

namespace ratmax::detail {

/// The first two steps. The table must outlive the result.
template <class Scalar>
Prepared<Scalar> problem_for(const Table<Scalar>& table, const Options& options, Objective objective, AtZero at_zero,
                             const Settings& settings) {
    // Prepare: each sample once, and the points at which the fit must be exact.
    check_constraints(options, table);
    SampleSet<Working<Scalar>> samples =
        prepare(table, exact_samples(table, options), AllConstraints::growth(options), objective);

    // Transform: reduce the samples by their symmetries, put them in order, scale them, and add the constraints.
    const Transforms<Working<Scalar>> transforms = declared_transforms<Scalar>(options, at_zero);
    transforms.reduce(samples);
    Prepared<Scalar> prepared = make_problem<Scalar>(std::move(samples), transforms);
    apply_options(prepared, options, settings);
    return prepared;
}

template <class Scalar>
ColumnsResult<Scalar> fit_samples(Table<Scalar> table, const Goal& goal, const Options& options, Objective objective,
                                  AtZero at_zero, Progress& progress, const Settings& settings) {
    using Work = Working<Scalar>;
    using Real = RealOf<Work>;
    const Prepared<Scalar> prepared = problem_for(table, options, objective, at_zero, settings);
    const Problem<Work>& problem = prepared.problem;
    const Transforms<Work>& transforms = prepared.transforms;
    progress.watch(prepared);

    // AAA, Lawson, descend and restart, at the type asked for or at the one that the goal chooses.
    const Degree type = allowed_type(chooses_degree(goal) ? options.max_degree : goal.degree, options);
    const Degree reduced = type_with_room(type, problem.interpolation.size(), options, transforms);
    const Real target = goal.target ? in_units_of<Real>(*goal.target, prepared.units.error) : infinity<Work>();
    const Expectation<Real> expected = goal.is_automatic ? expectation_of(problem) : Expectation<Real>();
    const auto solve = [&](const Problem<Work>& on) {
        check_columns(on.columns(), goal.is_automatic ? Degree() : type);
        const Degrees<Work> degrees(on, transforms, options.max_degree);
        Reached<Solution<Work>> reached =
            goal.is_automatic ? solve_automatic(on, degrees, expected, progress)
            : goal.target     ? solve_target(on, degrees, target, progress)
                              : Reached<Solution<Work>>{solve_objective<Work>({on, reduced, {}, progress})};
        require_admissible(reached.outcome.best.admissible);
        if (objective == Objective::minimax)
            reached.outcome = with_duality(on, with_preferences(on, std::move(reached.outcome), target, progress));
        return reached;
    };
    // Compressing the columns is one more transform. It would blur a degree that is short of the other.
    const auto [solution, is_lowest, limit] = options.symmetry == Symmetry::none && type.numerator == type.denominator
                                                  ? with_compressed_columns<Work>(problem, target, progress, solve)
                                                  : solve(problem);

    // Lift: undo the transforms and the scaling.
    std::vector<Barycentric<Scalar>> functions = lift(prepared, solution.best.fit);

    // Measure: the error of the very functions that the caller gets, and the status that the bounds then give.
    ColumnsResult<Scalar> result =
        measure(std::move(functions), std::move(table), prepared, solution.best.fit,
                {chooses_degree(goal) ? allowed_type(transforms.lift_degree(solution.degree), options) : type,
                 solution.bounds.duality.value, solution.bound(), progress.stopped(),
                 objective == Objective::least_squares && !solution.exhausted});
    check_left_out(prepared, solution.best.worst(), result.error);
    result.options = without_callback(options);
    result.certificate = certificate_for(result, prepared, solution.bounds);
    if (goal.target) judge_target(result, goal, is_lowest, limit, progress.stopped());
    if (goal.is_automatic) judge_automatic(result, limit, progress.stopped());
    return result;
}

template <class Scalar> Solution<Scalar> search_type(const Task<Scalar>& task, History<Scalar>* history) {
    // AAA: a first guess at the denominator. It may show that a lower type already reaches rounding.
    // For a large response, least squares makes that guess in less time.
    const std::optional<Weighting> weights = least_squares_start(task.problem, task.type);
    AaaStart<Scalar> aaa =
        weights ? AaaStart<Scalar>() : aaa_start(task.problem, task.type, near_rounding(task.problem));
    Solution<Scalar> low = lowest_type_at_rounding(task, aaa);
    if (!low.exhausted) return low;
    const bool low_is_exact = task.problem.at_rounding(low.best.error);

    Search<Scalar> search(task);
    Solution<Scalar> solution = search.run([&] {
        // Lawson: reweighted least squares, which finds a start near the best and a lower bound.
        const Candidate<Scalar> start = weights ? search.lawson_start(*weights) : search.lawson_start(aaa);
        // Descend: to a local best, whose multipliers usually prove it the best of all.
        search.descend(start);
        // Restart: other starts, while the gap between error and bound is open.
        if (!low_is_exact && !search.is_large) restart(search, history);
    });
    if (low.best.error < solution.best.error * (low_is_exact ? 2 : 1)) solution.best = std::move(low.best);
    return solution;
}

/// A symmetry that was not declared is a transform too, which halves the work of the search.
template <class Scalar> Solution<Scalar> solve_from_scratch(const Task<Scalar>& task) {
    std::optional<Solution<Scalar>> solution = solve_by_symmetry(task);
    return solution ? std::move(*solution) : search_type(task);
}

template <class Scalar>
Indices outlying_rows(const Table<Scalar>& table, const Goal& goal, const Options& options, Progress& progress,
                      const Settings& settings) {
    using Real = RealOf<Working<Scalar>>;
    const Prepared<Scalar> prepared = problem_for(table, options, Objective::minimax, AtZero::regular, settings);
    const Problem<Working<Scalar>>& problem = prepared.problem;
    progress.watch(prepared);
    const int max_degree = chooses_degree(goal) ? options.max_degree : static_cast<int>(terms_of(goal.degree)) - 1;
    const Real enough = goal.is_automatic ? expectation_of(problem).enough
                        : goal.target     ? in_units_of<Real>(*goal.target, prepared.units.error)
                                          : near_rounding(problem);
    return prepared.rows_behind(find_outliers<Working<Scalar>>(
        problem, {problem, prepared.transforms, max_degree},
        {problem, prepared.transforms, std::max(max_degree, options.max_degree)}, enough, progress));
}

/// Gives the outliers the weight 0, and returns their rows. One that dwarfs the data, such as an instrument's code for
/// an overflow, sets the scale of the search and hides the others. So the search is repeated without it.
template <class Scalar>
Indices leave_outliers_out(Table<Scalar>& table, const Goal& goal, const Options& options, Progress& progress,
                           const Settings& settings) {
    constexpr int dwarfs = 2; // times the largest of the rest
    const Matrix<Scalar> zero = zero_matrix<Scalar>(table.values.rows(), table.values.cols());
    Indices rows;
    for (RealOf<Scalar> size = largest_error(table.weights, table.values, zero);;) {
        rows = joined(rows, outlying_rows(table, goal, options, progress, settings));
        for (const Index j : rows) table.weights[j] = 0;
        const RealOf<Scalar> before = std::exchange(size, largest_error(table.weights, table.values, zero));
        if (!(dwarfs * size < before) || progress.stopped()) return rows;
    }
}

template <class Scalar>
ColumnsResult<Scalar> solve_table(Table<Scalar> table, const Goal& goal, const Options& asked, Progress& progress,
                                  const Settings& settings = {}, Objective objective = Objective::minimax) {
    const Options options = with_all_fixed_poles(asked, !is_complex<Scalar>);
    const bool reaches_zero =
        options.symmetry == Symmetry::odd && std::count(table.points.begin(), table.points.end(), Scalar(0)) > 0;
    const Indices outliers =
        options.reject_outliers ? leave_outliers_out(table, goal, options, progress, settings) : Indices();
    ColumnsResult<Scalar> result = fit_each_kind<Scalar>(goal, options, objective, reaches_zero, [&](AtZero at_zero) {
        return fit_samples(options.symmetry == Symmetry::odd ? Table<Scalar>(table) : std::move(table), goal, options,
                           objective, at_zero, progress, settings);
    });
    result.outliers = outliers;
    return result;
}

/// minimax, least_squares and their forms for columns, once the samples are in a table.
template <class Scalar, bool Precompiled = is_precompiled<Scalar>>
ColumnsResult<Scalar> fit_table(Table<Scalar> table, const Goal& goal, const Options& options, Objective objective) {
    if constexpr (Precompiled) {
        return delegate<ColumnsResult<Scalar>>(call_for<Scalar>(Job::table), options, std::move(table), goal,
                                               objective);
    } else {
        Progress progress(options.on_step, options.max_steps);
        return solve_table(std::move(table), goal, options, progress, {}, objective);
    }
}

} // namespace ratmax::detail
