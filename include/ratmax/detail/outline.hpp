// minimax and minimax_columns, once the caller's containers are out of the way.
#pragma once

#include <ratmax/detail/bounds/certify.hpp>
#include <ratmax/detail/precompiled/serialised_call.hpp>
#include <ratmax/detail/problem/measure_result.hpp>
#include <ratmax/detail/search/preferences.hpp>
#include <ratmax/detail/search/target.hpp>
#include <ratmax/detail/transforms/declared_symmetry.hpp>

namespace ratmax::detail {

/// error / 2^exponent
template <class Real> Real in_units_of(long double error, int exponent) {
    if constexpr (std::is_floating_point_v<Real>)
        return static_cast<Real>(std::min<long double>(std::ldexp(error, -exponent), std::numeric_limits<Real>::max()));
    else return times_power_of_two(static_cast<Real>(error), -exponent);
}

inline Options without_callback(Options options) {
    options.on_step = nullptr;
    return options;
}

/// A target that was not reached, or not searched for to the end, overrules the status.
template <class AnyResult>
void judge_target(AnyResult& result, const Goal& goal, bool is_lowest, Limit limit, const Progress& progress) {
    const auto is_above = [&goal](const auto& error) { return static_cast<long double>(error) > *goal.target; };
    result.degree_is_lowest = !is_above(result.error) && is_lowest;
    if (progress.stopped()) {
        result.status = Status::stopped;
    } else if (is_above(result.error)) {
        result.limited_by = result.status == Status::at_rounding                           ? Limit::rounding
                            : result.certificate.excess_at && is_above(result.lower_bound) ? Limit::max_gain
                                                                                           : limit;
        result.status = Status::target_missed;
    }
}

template <class Scalar>
ColumnsResult<Scalar> fit_samples(Table<Scalar> table, const Goal& goal, const Options& options, AtZero at_zero,
                                  Progress& progress) {
    using Work = Working<Scalar>;
    check_constraints(options, table);
    SampleSet<Work> samples = prepare(table, exact_samples(table, options), AllConstraints::growth(options));
    const Transforms<Work> transforms = declared_transforms<Scalar>(options, at_zero);
    transforms.reduce(samples);
    Prepared<Scalar> prepared = make_problem<Scalar>(std::move(samples), transforms);
    apply_options(prepared, options);
    const Problem<Work>& problem = prepared.problem;
    const Units& units = prepared.units;
    const Index left_out = prepared.left_out;
    const Degree type = allowed_type(goal.target ? options.max_degree : goal.degree, options);
    const Degree inner = type_with_room(type, problem.interpolation.size(), transforms);
    progress.watch(prepared);
    const RealOf<Work> target = goal.target ? in_units_of<RealOf<Work>>(*goal.target, units.error) : infinity<Work>();
    auto [found, is_lowest, limit] = goal.target
                                         ? solve_target(problem, target, options.max_degree, transforms, progress)
                                         : Reached<Solution<Work>>{solve_type<Work>({problem, inner, {}, progress})};
    require_admissible(found.best.admissible);
    const Solution<Work> solution =
        with_duality(problem, with_preferences(problem, std::move(found), target, progress));
    ColumnsResult<Scalar> result =
        measure(lift(prepared, solution.best.fit), std::move(table), prepared, solution.best.fit,
                {goal.target ? allowed_type(transforms.lift_degree(solution.degree), options) : type,
                 solution.bounds.duality.value, solution.bound(), progress.stopped()});
    if (left_out >= 0 && times_power_of_two(RealOf<Work>(result.error), -units.error) >
                             solution.best.worst() * (1 + problem.tolerance) + at_rounding_units * problem.rounding())
        refuse(entry("Z", left_out) + " and other points that matter are too small beside the largest for this type",
               "fit a shorter range, take the logarithm of Z, or use a wider type");
    result.options = without_callback(options);
    result.certificate = certificate_for(result, prepared, solution.bounds);
    if (goal.target) judge_target(result, goal, is_lowest, limit, progress);
    return result;
}

template <class Scalar>
ColumnsResult<Scalar> solve_table(Table<Scalar> table, const Goal& goal, const Options& options, Progress& progress) {
    const bool reaches_zero =
        options.symmetry == Symmetry::odd && std::count(table.points.begin(), table.points.end(), Scalar(0)) > 0;
    return fit_each_kind<Scalar>(goal, options, reaches_zero, [&](AtZero at_zero) {
        return fit_samples(options.symmetry == Symmetry::odd ? Table<Scalar>(table) : std::move(table), goal, options,
                           at_zero, progress);
    });
}

template <class Scalar, bool Precompiled = is_precompiled<Scalar>>
ColumnsResult<Scalar> fit_table(Table<Scalar> table, const Goal& goal, const Options& options) {
    if constexpr (Precompiled) {
        return delegate<ColumnsResult<Scalar>>(call_for<Scalar>(Job::table), options, std::move(table), goal);
    } else {
        Progress progress(options.on_step, options.max_steps);
        return solve_table(std::move(table), goal, options, progress);
    }
}

} // namespace ratmax::detail
