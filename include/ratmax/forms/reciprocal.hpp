// 1/r as an approximation of 1/F.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/forms/common.hpp>

namespace ratmax {

namespace detail {

template <class Scalar> bool has_relative_weights(const Samples<Scalar>& samples) {
    constexpr int rounding_units = 8;
    for (Index j = 0; j < samples.values.size(); ++j)
        if (!(taxicab(RealOf<Scalar>(samples.weights[j] * magnitude(samples.values[j]) - 1)) <=
              rounding_units * epsilon<Scalar>()))
            return false;
    return true;
}

/// A real f that changes sign has a zero, unless the gap is far wider than its neighbours, as between parts of a union.
template <class Scalar> void require_no_zero_between(const Samples<Scalar>& survey) {
    constexpr int far_wider = 16;
    const auto gap = [&survey](Index j) { return taxicab(Scalar(survey.points[j + 1] - survey.points[j])); };
    for (Index j = 1; j + 2 < survey.points.size() && !is_complex<Scalar>; ++j)
        if ((re(survey.values[j]) < 0) != (re(survey.values[j + 1]) < 0) &&
            gap(j) < far_wider * std::max(gap(j - 1), gap(j + 1)))
            refuse("f changes sign on the domain, so its reciprocal is not bounded",
                   "fit again on a domain without that zero");
}

template <class Scalar> Samples<Scalar> inverted(Samples<Scalar> samples, bool is_relative) {
    for (Index j = 0; j < samples.values.size(); ++j) {
        if (is_relative) samples.weights[j] = magnitude(samples.values[j]);
        samples.values[j] = inverse(samples.values[j]);
        if (is_finite(samples.values[j])) continue;
        if (samples.weights[j] > 0)
            refuse(entry("F", j) + " is zero (or too small to divide by), so it has no reciprocal",
                   "fit again without that sample");
        samples.values[j] = Scalar(0);
    }
    return samples;
}

} // namespace detail

/// Returns 1/r as a fit to 1/F, with relative weights if the fit had them and otherwise with the same. It has no
/// bounds: the reciprocal of the best is near the best, but is not the best.
template <class Scalar> Result<Scalar> reciprocal(const Result<Scalar>& fit) {
    const Barycentric<Scalar>& r = fit.function;
    if (detail::largest_part(r.numerator_weights()) == 0)
        detail::refuse("fit is the function 0, which has no reciprocal", "fit 1/F itself");
    Result<Scalar> result;
    result.function = Barycentric<Scalar>(r.support_points(), r.denominator_weights(), r.numerator_weights());
    result.degree = {fit.degree.denominator, fit.degree.numerator};
    result.options = fit.options;
    result.options.stable = result.options.resolved = false; // its poles are the fit's zeros
    result.options.max_gain.reset();
    result.options.stability_margin = 0;
    result.options.positive_real = false;
    result.options.fixed_poles.clear();
    detail::require_no_zero_between(fit.survey);
    const bool on_domain = fit.survey.points.size() > 0;
    const bool is_relative = detail::has_relative_weights(on_domain ? fit.survey : fit.samples);
    result.samples = detail::inverted(fit.samples, is_relative);
    result.survey = detail::inverted(fit.survey, is_relative);
    const Samples<Scalar>& samples = on_domain ? result.survey : result.samples;
    const auto errors = detail::sample_errors(samples.weights, samples.values, result(samples.points));
    result.error = on_domain ? detail::largest_between(samples.points, errors, detail::largest_part(errors))
                             : detail::largest_part(errors);
    detail::require_finite_error(result.error, "reciprocal");
    detail::note_samples(result);
    result.outliers = fit.outliers;
    if (detail::is_rounding(errors, samples.weights, samples.values)) result.status = Status::at_rounding;
    return result;
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
