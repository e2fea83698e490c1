// Whether a fit is positive real, as the impedance or admittance of a passive network is.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/constraints/real_part_check.hpp>
#include <ratmax/detail/forms/scaled_response.hpp>

namespace ratmax {

template <class Real> struct PositiveRealness {
    /// Whether the fit is stable, and R + R^H is positive semidefinite on the whole axis or circle, to within rounding.
    bool holds = true;
    /// If not: a pole that is not stable, or a point of the axis or circle at which it fails. That may be infinite.
    std::complex<Real> at;
};

namespace detail {

template <class Scalar, class Values>
PositiveRealness<RealOf<Scalar>> positive_realness_of(const std::vector<Barycentric<Scalar>>& functions,
                                                      const Samples<Scalar, Values>& samples,
                                                      const Verdict<RealOf<Scalar>>& verdict) {
    using Real = RealOf<Working<Scalar>>;
    using Complex = std::complex<Real>;
    const Index ports = verdict.options.inputs;
    check_square(verdict.options.inputs, count(functions), "positive_realness", "fit.options.inputs");
    ScaledResponse<Scalar> response(functions, verdict);
    Fit<Complex>& fit = response.fit;
    const auto fails_at = [&response](const Complex& z) {
        return PositiveRealness<RealOf<Scalar>>{false, response.unscaled(z)};
    };
    if (largest_part(fit.alpha) == 0) return {};
    Real farthest = 1;
    for (const Complex& pole : response.poles) {
        if (!(response.region.depth(pole) > 0)) return fails_at(pole);
        farthest = std::max(farthest, taxicab(response.region.to_line(pole)));
    }
    const auto unit = Real(epsilon<Scalar>());
    const Index poles = count(response.poles);
    if (!deflate_together(fit, poles, unit) && (response.region.is_disk || !deflate_together(fit, poles + 1, unit)))
        return fails_at(Complex(0, infinity<Real>()));
    fit.degree = {fit.t.size() - 1, poles};
    // The size of the loss only decides where the worst place is.
    RealPartCheck<Real> check{response.region, ports, unit,
                              LossSize<Real>::of(samples.points, samples.weights, Real(1), ports),
                              -RealPartCheck<Real>::lenience};
    scale_by_power_of_two(check.size.points, -response.point_exponent);
    check.size.error = largest_error(check.size.weights, values_of(fit, check.size.points),
                                     zero_matrix<Complex>(check.size.points.size(), ports * ports));
    Inspection<Real> at;
    at.fit = fit;
    at.poles = response.poles;
    Meter unmetered;
    const Violation<Real> found = check.violation(at, {}, Check::exact, unmetered);
    // Level crossings that nearly meet are found to no more digits.
    const Real unseen = std::pow(static_cast<double>(epsilon<Real>()), 2.0 / 3);
    if (found.admissible && found.amount <= unseen) return {};
    const bool is_on_the_curve = !found.peaks.empty() && highest_of(found.peaks).height > 1;
    return fails_at(is_on_the_curve ? response.point_at(highest_of(found.peaks).x, farthest) : response.far_end());
}

} // namespace detail

/// Checks the whole imaginary axis, or the unit circle if the fit was made in discrete time. No dip is too narrow to be
/// found.
template <class Scalar> auto positive_realness(const Result<Scalar>& fit) {
    return detail::positive_realness_of(std::vector<Barycentric<Scalar>>{fit.function}, fit.samples, fit);
}

/// Of the square matrix that has fit.options.inputs inputs.
template <class Scalar> auto positive_realness(const ColumnsResult<Scalar>& fit) {
    return detail::positive_realness_of(fit.functions, fit.samples, fit);
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
