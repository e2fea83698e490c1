// The AAA algorithm of Nakatsukasa, Sete and Trefethen: step (I) of AAA-Lawson.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/aaa/iteration.hpp>
#include <ratmax/detail/problem/measure_result.hpp>
#include <ratmax/detail/problem/progress.hpp>
#include <ratmax/detail/serialised_call.hpp>
#include <ratmax/poles.hpp>

namespace ratmax {

namespace detail {

/// What is rounding for AAA: 1e-13 in double, and never so coarse in float that it hides a real error.
template <class Scalar> double aaa_rounding() {
    constexpr double units_in_float = 16;
    return static_cast<double>(epsilon<Scalar>()) *
           (digits<Scalar> < digits<double> ? units_in_float : AaaOptions().tolerance / epsilon<double>());
}

/// The support less the point nearest to each pole that moves no sample by more than `negligible`.
template <class Scalar>
Indices without_doublets(const Problem<Scalar>& problem, const Fit<Scalar>& fit, Indices support,
                         const RealOf<Scalar>& negligible) {
    using Complex = ComplexOf<Scalar>;
    const Barycentric<Scalar> r(fit.t, fit.alpha, fit.beta);
    const Poles<Scalar> poles = poles_of<Scalar>(fit);
    for (Index k = 0; k < count(poles) && support.size() > 1; ++k) {
        const auto distance = [&](Index j) { return squared(Complex(convert<Complex>(problem.z[j]) - poles[k])); };
        const TaylorSums<Complex> sums = taylor_sums(quotient_of(r), poles[k], 1);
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
void clean_up(const Problem<Scalar>& problem, Interpolant<Scalar>& last, const RealOf<Scalar>& negligible) {
    constexpr int little = 10;
    const RealOf<Scalar> acceptable = little * std::max(last.error, negligible);
    for (;;) {
        const Indices fewer = without_doublets(problem, last.fit, last.support, negligible);
        if (fewer.size() == last.support.size()) return;
        Loewner<Scalar> loewner(problem);
        for (const Index point : fewer) loewner.add_support(point);
        const Fit<Scalar> lower = interpolating(problem, fewer, null_vector(loewner.triangle(), false, *problem.meter));
        if (!(scan(problem, lower).largest <= acceptable)) return;
        last = {fewer, lower};
    }
}

template <class Scalar, bool Precompiled = is_precompiled<Scalar>>
Result<Scalar> aaa_table(Table<Scalar> table, const AaaOptions& options) {
    if constexpr (Precompiled) {
        return delegate<Result<Scalar>>(call_for<Scalar>(Job::aaa), options, std::move(table));
    } else {
        using Work = Working<Scalar>;
        using Real = RealOf<Work>;
        check_matrix_size(table.points.size(), std::min<Index>(table.points.size(), options.max_degree + 1));
        const Prepared<Scalar> prepared = make_problem<Scalar>(prepare(table));
        const Problem<Work>& problem = prepared.problem;
        const Real negligible = Real(aaa_rounding<Scalar>()) * problem.scale;
        const bool out_of_reach = digits<Scalar> < digits<double> && options.tolerance > 0;
        const Real enough =
            std::max(Real(Real(options.tolerance) * problem.scale), out_of_reach ? negligible : Real(0));
        Progress progress(options.on_step);
        progress.watch(prepared);
        Interpolant<Work> last =
            iterate_aaa<Work>(problem, {options.max_degree, enough}, [&](const Interpolant<Work>& step) {
                progress.begin_type(step.fit.degree);
                progress.report(step.fit.degree, step.error, Real(0));
                return !progress.stopped();
            });
        if (options.cleanup && negligible > 0)
            problem.meter->until_cancelled([&] { clean_up(problem, last, negligible); });
        return result_without_bounds(std::move(table), prepared, last.fit, progress.stopped());
    }
}

} // namespace detail

/// Returns a Result that interpolates at greedily chosen samples, until the error is within options.tolerance of max
/// |F|, or the degree is options.max_degree. F and Z are as for minimax.
template <class Values, class Points> auto aaa(Values&& F, const Points& Z, const AaaOptions& options = AaaOptions()) {
    detail::check(options);
    if constexpr (detail::are_samples<Values, Points>())
        return detail::aaa_table(detail::gather(F, Z, detail::Unweighted()), options);
}

template <class Values, class Points, class Number, std::enable_if_t<std::is_arithmetic_v<Number>, int> = 0>
auto aaa(Values&&, const Points&, Number) {
    static_assert(detail::is_never<Number>, "aaa takes AaaOptions: set their max_degree or tolerance");
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
