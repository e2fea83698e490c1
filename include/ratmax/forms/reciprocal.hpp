// 1/r as an approximation of 1/F.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/forms/common.hpp>

namespace ratmax {

/// Measured anew, with relative weights if the fit had them and otherwise with the fit's weights. It has no bounds: the
/// reciprocal of the best is near the best, but is not the best.
template <class Scalar> Result<Scalar> reciprocal(const Result<Scalar>& fit) {
    using Real = detail::RealOf<Scalar>;
    const Barycentric<Scalar>& r = fit.function;
    if (detail::largest_part(r.numerator_weights()) == 0)
        detail::refuse("fit is the function 0, which has no reciprocal", "fit 1/F itself");
    Result<Scalar> result;
    result.function = Barycentric<Scalar>(r.support_points(), r.denominator_weights(), r.numerator_weights());
    result.degree = {fit.degree.denominator, fit.degree.numerator};
    Samples<Scalar>& samples = result.samples = fit.samples;
    bool is_relative = true;
    for (detail::Index j = 0; j < samples.values.size(); ++j) {
        is_relative =
            is_relative && detail::taxicab(Real(samples.weights[j] * detail::magnitude(samples.values[j]) - 1)) <=
                               8 * detail::epsilon<Real>();
        samples.values[j] = detail::inverse(samples.values[j]);
        if (!detail::is_finite(samples.values[j]) && samples.weights[j] > 0)
            detail::refuse(detail::entry("F", j) + " is zero (or too small to divide by), so it has no reciprocal",
                           "fit again without that sample");
    }
    for (detail::Index j = 0; j < samples.values.size() && is_relative; ++j)
        samples.weights[j] = detail::magnitude(fit.samples.values[j]);
    const auto errors = detail::sample_errors(samples.weights, samples.values, result(samples.points));
    result.error = detail::largest_part(errors);
    if (detail::is_rounding(errors, samples.weights, samples.values)) result.status = Status::at_rounding;
    return result;
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
