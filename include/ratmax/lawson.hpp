// The barycentric Lawson iteration of Nakatsukasa and Trefethen: step (II) of AAA-Lawson.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/lawson/iteration.hpp>
#include <ratmax/detail/problem/measure_result.hpp>
#include <ratmax/detail/problem/progress.hpp>
#include <ratmax/detail/problem/residual.hpp>
#include <ratmax/detail/serialised_call.hpp>

namespace ratmax {

namespace detail {

/// The matrices that Lawson's iteration holds, each with a row a sample and a column a support point.
inline constexpr Index lawson_matrices = 4;

/// The paper's iteration: on all samples, in the Cauchy basis of the start's support. Returns the best iterate.
template <class Scalar>
Fit<Scalar> best_lawson_iterate(const Problem<Scalar>& problem, Fit<Scalar> best, const LawsonOptions& options,
                                Progress& progress) {
    using Real = RealOf<Scalar>;
    Real least = scan(problem, best).largest;
    progress.begin_type(best.degree);
    progress.note(best.degree, least, Real(0));
    if (options.steps == 0 || least == 0) return best;
    problem.meter->until_cancelled([&] {
        Linearised<Scalar, Scalar> system({{}, {{}, cauchy_rows(problem.z, best.t)}, problem.f}, Care::full,
                                          *problem.meter);
        LawsonWeights weights(problem.size());
        iterate_lawson<Normalised::coefficients, Scalar>(
            system, weights, {options.steps, options.damping, options.exponent}, [&](const auto& iterate) {
                const Fit<Scalar> fit{best.t, iterate.minimisers.p[0], iterate.minimisers.q, best.degree};
                const Real error = scan(problem, fit).largest;
                if (error < least) best = fit;
                least = std::min(least, error);
                progress.report(fit.degree, least, Real(0));
                return least > 0 && is_finite(error) && !progress.stopped();
            });
    });
    return best;
}

template <class Scalar, bool Precompiled = is_precompiled<Scalar>>
Result<Scalar> lawson_table(Table<Scalar> table, const Barycentric<Scalar>& start, const LawsonOptions& options) {
    if constexpr (Precompiled) {
        return delegate<Result<Scalar>>(call_for<Scalar>(Job::lawson), options, std::move(table), start);
    } else {
        using Work = Working<Scalar>;
        check_degree(start.degree(), "start.degree()");
        check_matrix_size(table.points.size(), lawson_matrices * (Index(start.degree()) + 1));
        const Prepared<Scalar> prepared = make_problem<Scalar>(prepare(table));
        const Problem<Work>& problem = prepared.problem;
        Progress progress(options.on_step);
        progress.watch(prepared);
        const Fit<Work> given = in_problem_units(start, prepared.units);
        const Fit<Work> best = best_lawson_iterate(problem, given, options, progress);
        // Measured in the caller's arithmetic, an iterate near rounding may lose to the start after all.
        Result<Scalar> improved = result_without_bounds(table, prepared, best, progress.stopped());
        Result<Scalar> unchanged = result_without_bounds(table, prepared, given, progress.stopped());
        unchanged.function = start;
        return std::move(improved.error < unchanged.error ? improved : unchanged);
    }
}

} // namespace detail

/// Improves `start`, such as aaa(F, Z).function, on its own support points. F and Z are as for minimax. Returns a
/// Result with the best iterate, or with the start if none beats it.
template <class Values, class Points, class StartScalar>
auto lawson(Values&& F, const Points& Z, const Barycentric<StartScalar>& start,
            const LawsonOptions& options = LawsonOptions()) {
    static_assert(detail::are_samples<Values, Points>());
    using Scalar = detail::ScalarFor<Values, Points>;
    detail::check(options);
    return detail::lawson_table(
        detail::gather(F, Z, detail::Unweighted()),
        Barycentric<Scalar>(start.support_points(), start.numerator_weights(), start.denominator_weights()), options);
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
