// The highest gain of a fit over the whole imaginary axis, or over the unit circle if it was fitted in discrete time.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/constraints/highest_gain.hpp>
#include <ratmax/detail/forms/scaled_response.hpp>

namespace ratmax {

template <class Real> struct PeakGain {
    /// The largest singular value; infinite at a pole, and where the fit grows without bound.
    Real gain = 0;
    /// i omega or exp(i omega), with omega >= 0 if the coefficients are real. On the axis, omega may be infinite.
    std::complex<Real> at;
};

namespace detail {

template <class Scalar>
PeakGain<RealOf<Scalar>> peak_gain_of(const std::vector<Barycentric<Scalar>>& functions,
                                      const Verdict<RealOf<Scalar>>& verdict) {
    using Real = RealOf<Working<Scalar>>;
    using Complex = std::complex<Real>;
    constexpr int rounding_units = 4; // a pole so near the boundary is on it
    ScaledResponse<Scalar> response(functions, verdict);
    Fit<Complex>& fit = response.fit;
    const Poles<Real>& poles = response.poles;
    const Region region = response.region;
    const auto peak = [&](const Real& gain, const Complex& at) {
        return PeakGain<RealOf<Scalar>>{static_cast<RealOf<Scalar>>(times_power_of_two(gain, response.value_exponent)),
                                        response.unscaled(at)};
    };
    if (largest_part(fit.alpha) == 0) return peak(0, region.from_line(Complex(0)));
    for (const Complex& pole : poles)
        if (taxicab(region.depth(pole)) <= rounding_units * epsilon<Real>() * taxicab(pole))
            return peak(infinity<Real>(), region.at_depth(pole, Real(0)));
    if (!region.is_disk && !deflate_together(fit, count(poles), Real(epsilon<Scalar>())))
        return peak(infinity<Real>(), response.far_end());
    const GainCurve<Real> curve(fit, poles, region, verdict.options.inputs);
    Meter unmetered;
    Peak<Real> top = highest_of(all_gain_peaks(fit, curve, Real(0), {}, unmetered));
    // A flat top is located only roughly, and one so near 0 is there.
    if (response.mirrored && squared(squared(Real(top.x / curve.step_at(0)))) < epsilon<Real>()) top.x = 0;
    return peak(top.height, response.point_at(top.x, curve.farthest()));
}

} // namespace detail

/// The highest gain on the imaginary axis, or the unit circle, and where it occurs. No peak is too narrow to be found.
/// It is the H-infinity norm only if the fit is stable.
template <class Scalar> auto peak_gain(const Result<Scalar>& fit) {
    return detail::peak_gain_of(std::vector<Barycentric<Scalar>>{fit.function}, fit);
}

/// Of the matrix that has fit.options.inputs inputs.
template <class Scalar> auto peak_gain(const ColumnsResult<Scalar>& fit) {
    return detail::peak_gain_of(fit.functions, fit);
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
