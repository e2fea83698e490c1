// The highest gain of a fit over the whole imaginary axis, or over the unit circle if it was fitted in discrete time.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/constraints/highest_gain.hpp>
#include <ratmax/detail/problem/checks.hpp>
#include <ratmax/poles.hpp>

namespace ratmax {

template <class Real> struct PeakGain {
    /// The largest singular value; infinite at a pole, and where the fit grows without bound.
    Real gain = 0;
    /// i omega or exp(i omega), with omega >= 0 if the coefficients are real. On the axis, omega may be infinite.
    std::complex<Real> at;
};

namespace detail {

/// Drops support points while the degrees allow it. False if a numerator's stays above the denominator's.
template <class Complex> bool deflate_together(Fit<Complex>& fit, Index poles, const RealOf<Complex>& unit) {
    for (Index size = fit.t.size(); size > poles + 1; --size) {
        for (Index k = 0; k < fit.alpha.cols(); ++k) {
            NodeSum<Complex> sum{fit.t, copy_of_column(fit.alpha, k)};
            sum.deflate(fit.degree.numerator, unit);
            if (sum.nodes.size() == size) return false;
        }
        fit = without_heaviest_support_point(fit);
    }
    return true;
}

template <class Scalar>
PeakGain<RealOf<Scalar>> peak_gain_of(const std::vector<Barycentric<Scalar>>& functions,
                                      const Verdict<RealOf<Scalar>>& verdict) {
    using Real = RealOf<Working<Scalar>>;
    using Complex = std::complex<Real>;
    constexpr int rounding_units = 4; // a pole so near the boundary is on it
    const Barycentric<Scalar>& telling = telling_column(functions);
    check_inputs(verdict.options.inputs, count(functions), "fit.options.inputs");
    Fit<Complex> fit{convert_all<Complex>(telling.support_points()),
                     Matrix<Complex>(telling.degree() + 1, count(functions)),
                     convert_all<Complex>(telling.denominator_weights()), verdict.degree};
    for (Index k = 0; k < count(functions); ++k)
        std::copy_n(convert_all<Complex>(functions[k].numerator_weights()).data(), fit.t.size(), &fit.alpha(0, k));
    const Indices used = used_support(telling);
    fit = {rows_at(fit.t, used), rows_at(fit.alpha, used), rows_at(fit.beta, used), fit.degree};
    const bool mirrored = is_mirrored(fit);
    const int point_exponent = normalize_by_power_of_two(fit.t);
    const int value_exponent = normalize_by_power_of_two(fit.alpha) - normalize_by_power_of_two(fit.beta);
    const Region region{verdict.options.discrete_time, -point_exponent};
    const auto peak = [&](const Real& gain, const Complex& at) {
        return PeakGain<RealOf<Scalar>>{static_cast<RealOf<Scalar>>(times_power_of_two(gain, value_exponent)),
                                        convert<ComplexOf<Scalar>>(times_power_of_two(
                                            mirrored && im(at) < 0 ? conjugate(at) : at, point_exponent))};
    };
    if (largest_part(fit.alpha) == 0) return peak(0, region.from_line(Complex(0)));
    Poles<Real> poles;
    for (const auto& pole :
         fine_roots(telling, telling.denominator_weights(), verdict.degree.denominator, verdict.options.fixed_poles)) {
        poles.push_back(times_power_of_two(convert<Complex>(pole), -point_exponent));
        if (taxicab(region.depth(poles.back())) <= rounding_units * epsilon<Real>() * taxicab(poles.back()))
            return peak(infinity<Real>(), region.at_depth(poles.back(), Real(0)));
    }
    const Complex far_end = region.is_disk ? Complex(-region.radius<Real>()) : Complex(0, infinity<Real>());
    if (!region.is_disk && !deflate_together(fit, count(poles), Real(epsilon<Scalar>())))
        return peak(infinity<Real>(), far_end);
    const GainCurve<Real> curve(fit, poles, region, verdict.options.inputs);
    Meter unmetered;
    Peak<Real> top = highest_of(all_gain_peaks(fit, curve, Real(0), {}, unmetered));
    // A flat top is located only roughly, and one so near 0 is there.
    if (mirrored && squared(squared(Real(top.x / curve.step_at(0)))) < epsilon<Real>()) top.x = 0;
    return peak(top.height, taxicab(top.x) * square_root(epsilon<Real>()) < curve.end() * epsilon<Real>()
                                ? curve.point(top.x)
                                : far_end);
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
