// A stored function as a fit again, so that every form takes it.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/numerics/roots.hpp>
#include <ratmax/detail/problem/fixed_poles.hpp>
#include <ratmax/detail/problem/measure_result.hpp>

namespace ratmax {

namespace detail {

template <class Scalar> bool are_same(const Vector<Scalar>& a, const Vector<Scalar>& b) {
    return std::equal(a.begin(), a.end(), b.begin(), b.end());
}

/// Of the polynomial that a side stands for, without the leading coefficients that are rounding only.
template <class Scalar> int degree_of(const Barycentric<Scalar>& r, const Vector<Scalar>& weights) {
    if (largest_part(weights) == 0) return 0;
    return static_cast<int>(deflated<Wider<Scalar>>(r.support_points(), weights, r.degree()).nodes.size()) - 1;
}

template <class Scalar, class Given, class Sampled>
ColumnsResult<Scalar> assessed(const std::vector<Barycentric<Given>>& functions, const Table<Sampled>& table,
                               const Options& options) {
    check(options);
    check_inputs(options.inputs, table.values.cols(), "options.inputs");
    if (count(functions) != table.values.cols())
        refuse("there are " + std::to_string(functions.size()) + " functions, and F has " +
                   std::to_string(table.values.cols()) + " columns",
               "give a function for each column");
    ColumnsResult<Scalar> result;
    for (const Barycentric<Given>& r : functions) {
        if (!are_same(r.support_points(), functions[0].support_points()) ||
            !are_same(r.denominator_weights(), functions[0].denominator_weights()))
            refuse(entry("functions", count(result.functions)) + " has another denominator than functions[0]",
                   "give the functions of one fit, or assess each by itself");
        result.functions.emplace_back(r.support_points(), r.numerator_weights(), r.denominator_weights());
        result.degree.numerator = std::max(result.degree.numerator, degree_of(r, r.numerator_weights()));
    }
    result.degree.denominator = degree_of(functions[0], functions[0].denominator_weights());
    if (terms_of(result.degree) <= functions[0].degree()) result.degree = functions[0].degree();
    result.samples = {convert_all<Scalar>(table.points), convert_all<Scalar>(table.values),
                      convert_all<RealOf<Scalar>>(table.weights)};
    const Table<Scalar>& samples = result.samples;
    const auto errors = sample_errors(samples.weights, samples.values, result(samples.points));
    note_errors(result, errors, samples.weights, samples.values.cols());
    if (is_rounding(errors, samples.weights, samples.values)) result.status = Status::at_rounding;
    result.options = with_all_fixed_poles(without_callback(options), !is_complex<Given>);
    return result;
}

} // namespace detail

/// Measures a function on samples, and returns it as a Result with no bounds. F, Z and W are as for minimax. The
/// options are taken on trust: give those that it was fitted with, since the forms keep what they promise.
template <class Scalar, class Values, class Points, class Weights,
          std::enable_if_t<detail::is_weights<Weights>, int> = 0>
auto assess(const Barycentric<Scalar>& function, Values&& F, const Points& Z, Weights&& W,
            const Options& options = Options()) {
    using Common = detail::CommonScalar<Scalar, detail::ScalarFor<Values, Points>>;
    if constexpr (detail::are_samples<Values, Points, Weights>())
        return detail::only_column(
            detail::assessed<Common>(std::vector{function}, detail::gather(F, Z, W, options), options));
}

/// The same for the functions of a ColumnsResult, and a matrix F.
template <class Scalar, class Values, class Points, class Weights,
          std::enable_if_t<detail::is_weights<Weights>, int> = 0>
auto assess(const std::vector<Barycentric<Scalar>>& functions, const Values& F, const Points& Z, Weights&& W,
            const Options& options = Options()) {
    static_assert(detail::is_eigen<Values>,
                  "F is an Eigen matrix: give it a row for each point and a column for each function");
    using Common = detail::CommonScalar<Scalar, detail::ScalarFor<Values, Points>>;
    return detail::assessed<Common>(functions, detail::gather_columns(F, Z, W, options), options);
}

/// Either of them, with all weights 1.
template <class Functions, class Values, class Points>
auto assess(const Functions& functions, Values&& F, const Points& Z, const Options& options = Options()) {
    return assess(functions, F, Z, detail::Unweighted(), options);
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
