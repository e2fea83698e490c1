// The AAA algorithm of Nakatsukasa, Sete and Trefethen: step (I) of AAA-Lawson.
#pragma once

#include <ratmax/detail/aaa/iteration.hpp>
#include <ratmax/detail/numerics/svd.hpp>
#include <ratmax/detail/problem/conclude.hpp>
#include <ratmax/detail/problem/prepare.hpp>
#include <ratmax/detail/problem/progress.hpp>
#include <ratmax/poles.hpp>

namespace ratmax {

namespace detail {

/// What is rounding for AAA: 1e-13 in double, and never so coarse in float that it hides a real error.
template <class Scalar> double aaa_rounding() {
    return static_cast<double>(epsilon<Scalar>()) * (digits<Scalar> < digits<double> ? 16 : 1e-13 / epsilon<double>());
}

/// The support less the point nearest to each pole that moves no sample by more than `negligible`.
template <class Scalar>
Indices without_doublets(const Problem<Scalar>& problem, const Fit<Scalar>& fit, Indices support,
                         const RealOf<Scalar>& negligible) {
    using Complex = ComplexOf<Scalar>;
    const Barycentric<Scalar> r(fit.t, fit.alpha, fit.beta);
    const Vector<Complex> poles = finite_roots<Scalar>(fit.t, fit.beta, r.degree());
    for (Index k = 0; k < poles.size() && support.size() > 1; ++k) {
        const auto distance = [&](Index j) { return squared(Complex(convert<Complex>(problem.z[j]) - poles[k])); };
        const TaylorSums<Complex> sums = taylor_sums(r, poles[k], 1);
        const RealOf<Scalar> reach = squared(
            RealOf<Scalar>(magnitude(sums.numerator[0]) / magnitude(sums.denominator[1]) * sums.unit / negligible));
        bool felt = false;
        for (Index j = 0; j < problem.size() && !felt; ++j) felt = distance(j) < reach;
        if (!felt)
            support.erase(std::min_element(support.begin(), support.end(),
                                           [&](Index a, Index b) { return distance(a) < distance(b); }));
    }
    return support;
}

/// Froissart doublets are removed for as long as that costs little accuracy.
template <class Scalar>
Fit<Scalar> cleaned(const Problem<Scalar>& problem, const Greedy<Scalar>& greedy, const RealOf<Scalar>& negligible) {
    Fit<Scalar> fit = greedy.fit();
    const RealOf<Scalar> acceptable = 10 * std::max(greedy.residual().level, negligible);
    for (Indices support = greedy.support();;) {
        const Indices fewer = without_doublets(problem, fit, support, negligible);
        if (fewer.size() == support.size()) return fit;
        Loewner<Scalar> loewner(problem);
        for (const Index point : fewer) loewner.add_support(point);
        const Fit<Scalar> lower = interpolant(problem, fewer, last_singular_vector(loewner.triangle()));
        if (!(scan(problem, lower).level <= acceptable)) return fit;
        fit = lower;
        support = fewer;
    }
}

template <class Scalar> Result<Scalar> aaa_table(Table<Scalar> table, const AaaOptions& options) {
    using Work = Working<Scalar>;
    using Real = RealOf<Work>;
    check_matrix_size(table.points.size(), std::min<Index>(table.points.size(), options.max_degree + 1));
    const Prepared<Scalar> prepared = prepare(table, Options());
    const Problem<Work>& problem = prepared.problem;
    const Real negligible = Real(aaa_rounding<Scalar>()) * problem.scale;
    const bool out_of_reach = digits<Scalar> < digits<double> && options.tolerance > 0;
    const Real enough = std::max(Real(Real(options.tolerance) * problem.scale), out_of_reach ? negligible : Real(0));
    Progress progress(options.on_step, std::numeric_limits<int>::max());
    progress.set_units(prepared.units);
    Greedy<Work> greedy(problem);
    bool finished = false;
    while (!finished && !progress.stopped() && greedy.step(last_singular_vector<Work>)) {
        progress.report(greedy.fit().degree, greedy.residual().level, Real(0));
        finished = greedy.residual().level <= enough || greedy.fit().degree.numerator == options.max_degree;
    }
    const Fit<Work> fit = options.cleanup && negligible > 0 ? cleaned(problem, greedy, negligible) : greedy.fit();
    return only_column(
        conclude(std::move(table), problem, prepared.units, fit, {fit.degree, 0, 0, progress.stopped()}));
}

#if defined(RATMAX_PRECOMPILED)
extern template Result<double> aaa_table(Table<double>, const AaaOptions&);
extern template Result<std::complex<double>> aaa_table(Table<std::complex<double>>, const AaaOptions&);
#endif

} // namespace detail

/// Interpolates at greedily chosen samples until the error is within options.tolerance of max |F|, or the degree is
/// options.max_degree. F and Z are as for minimax.
template <class Values, class Points> auto aaa(Values&& F, const Points& Z, const AaaOptions& options = AaaOptions()) {
    detail::check(options);
    return detail::aaa_table(detail::gather(F, Z, detail::Unweighted()), options);
}

} // namespace ratmax
