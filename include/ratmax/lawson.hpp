// The barycentric Lawson iteration of Nakatsukasa and Trefethen: step (II) of AAA-Lawson.
#pragma once

#include <ratmax/detail/numerics/svd.hpp>
#include <ratmax/detail/problem/conclude.hpp>
#include <ratmax/detail/problem/prepare.hpp>
#include <ratmax/detail/problem/progress.hpp>

namespace ratmax {

namespace detail {

/// The paper's (3.6): the last singular vector of sqrt(W) [C, -F C].
template <class Scalar>
Fit<Scalar> reweighted_fit(const Problem<Scalar>& problem, const Vector<Scalar>& t, Matrix<Scalar> cauchy,
                           const Vector<RealOf<Scalar>>& weights) {
    const Index terms = t.size();
    scale_rows(cauchy, Vector<RealOf<Scalar>>(weights.cwiseSqrt()));
    Matrix<Scalar> system(problem.size(), 2 * terms);
    std::copy_n(cauchy.data(), cauchy.size(), system.data());
    scale_rows(cauchy, Vector<Scalar>(-problem.f.col(0)));
    std::copy_n(cauchy.data(), cauchy.size(), column(system, terms));
    const Vector<Scalar> gamma = last_singular_vector(orthonormalize(system, Span::any));
    return {t, gamma.head(terms), gamma.tail(terms), terms - 1};
}

template <class Scalar>
Result<Scalar> lawson_table(Table<Scalar> table, const Barycentric<Scalar>& start, const LawsonOptions& options) {
    using Work = Working<Scalar>;
    using Real = RealOf<Work>;
    using std::pow;
    check_degree(start.degree(), "start.degree()");
    check_matrix_size(table.points.size(), 4 * (Index(start.degree()) + 1));
    const Prepared<Scalar> prepared = prepare(table, Options());
    const Problem<Work>& problem = prepared.problem;
    Progress progress(options.on_step, std::numeric_limits<int>::max());
    progress.set_units(prepared.units);
    const Fit<Work> given = in_problem_units(start, prepared.units);
    Fit<Work> best = given;
    Real least = scan(problem, best).level;
    const Matrix<Work> cauchy = cauchy_rows(problem.z, given.t);
    Vector<Real> weights = Vector<Real>::Ones(problem.size());
    for (int step = 0; step < options.steps && least > 0 && !progress.stopped(); ++step) {
        const Fit<Work> fit = reweighted_fit(problem, given.t, cauchy, weights);
        const Residual<Work> residual = scan(problem, fit);
        if (!is_finite(residual.level)) break;
        if (residual.level < least) {
            least = residual.level;
            best = fit;
        }
        progress.report(fit.degree, least, Real(0));
        for (Index j = 0; j < weights.size(); ++j) { // the paper's (3.7)
            const Real share = residual.size[j] / residual.level;
            weights[j] *=
                Real(1 - options.damping) +
                Real(options.damping) * (options.exponent == 1 ? share : Real(pow(share, Real(options.exponent))));
        }
        weights /= weights.maxCoeff();
    }
    // Measured in the caller's arithmetic, an iterate near rounding may lose to the start after all.
    const auto result_of = [&](const Fit<Work>& fit) {
        return conclude(table, problem, prepared.units, fit, {fit.degree, 0, 0, progress.stopped()});
    };
    ColumnsResult<Scalar> improved = result_of(best);
    ColumnsResult<Scalar> unchanged = result_of(given);
    if (improved.error < unchanged.error) return only_column(std::move(improved));
    unchanged.functions[0] = start;
    return only_column(std::move(unchanged));
}

#if defined(RATMAX_PRECOMPILED)
extern template Result<double> lawson_table(Table<double>, const Barycentric<double>&, const LawsonOptions&);
extern template Result<std::complex<double>>
lawson_table(Table<std::complex<double>>, const Barycentric<std::complex<double>>&, const LawsonOptions&);
#endif

} // namespace detail

/// Improves `start` on its own support points. Returns the best iterate, or the start if none beats it.
template <class Values, class Points, class StartScalar>
auto lawson(Values&& F, const Points& Z, const Barycentric<StartScalar>& start,
            const LawsonOptions& options = LawsonOptions()) {
    using Scalar = detail::ScalarFor<Values, Points>;
    detail::check(options);
    return detail::lawson_table(
        detail::gather(F, Z, detail::Unweighted()),
        Barycentric<Scalar>(start.support_points(), start.numerator_weights(), start.denominator_weights()), options);
}

} // namespace ratmax
