// minimax and minimax_columns, once the caller's containers are out of the way.
#pragma once

#include <ratmax/detail/problem/conclude.hpp>
#include <ratmax/detail/problem/prepare.hpp>
#include <ratmax/detail/search/target.hpp>

namespace ratmax::detail {

/// error / 2^exponent
template <class Real> Real in_units_of(long double error, int exponent) {
    if constexpr (std::is_floating_point_v<Real>)
        return static_cast<Real>(std::min<long double>(std::ldexp(error, -exponent), std::numeric_limits<Real>::max()));
    else return times_power_of_two(static_cast<Real>(error), -exponent);
}

template <class Scalar>
ColumnsResult<Scalar> conclude(Table<Scalar> table, const Prepared<Scalar>& prepared,
                               const Solution<Working<Scalar>>& solution, const Goal& goal, const Progress& progress) {
    const Findings<RealOf<Working<Scalar>>> findings{goal.target ? solution.degree : goal.degree, solution.bounds.any,
                                                     solution.bound(), progress.stopped()};
    ColumnsResult<Scalar> result =
        conclude(std::move(table), prepared.problem, prepared.units, solution.best.fit, findings);
    const bool missed = goal.target && !(static_cast<long double>(result.error) <= *goal.target);
    if (goal.target && progress.stopped()) result.status = Status::stopped;
    else if (missed) result.status = Status::target_missed;
    return result;
}

template <class Scalar> ColumnsResult<Scalar> fit_table(Table<Scalar> table, const Goal& goal, const Options& options) {
    using Real = RealOf<Working<Scalar>>;
    const Prepared<Scalar> prepared = prepare(table, options);
    Progress progress(options.on_step, options.max_steps);
    progress.set_units(prepared.units);
    const Solution<Working<Scalar>> solution =
        goal.target ? solve_target(prepared.problem, in_units_of<Real>(*goal.target, prepared.units.error),
                                   options.max_degree, progress)
                    : solve_type(prepared.problem, goal.degree, {}, progress);
    return conclude(std::move(table), prepared, solution, goal, progress);
}

#if defined(RATMAX_PRECOMPILED)
extern template ColumnsResult<double> fit_table(Table<double>, const Goal&, const Options&);
extern template ColumnsResult<std::complex<double>> fit_table(Table<std::complex<double>>, const Goal&, const Options&);
#endif

} // namespace ratmax::detail
