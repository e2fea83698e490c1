// The caller's functions as a Fit again, with sizes near 1, for a look along the whole stability boundary.
#pragma once

#include <ratmax/detail/constraints/region.hpp>
#include <ratmax/detail/problem/checks.hpp>
#include <ratmax/detail/problem/fit.hpp>
#include <ratmax/poles.hpp>

namespace ratmax::detail {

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

template <class Scalar> struct ScaledResponse {
    using Real = RealOf<Working<Scalar>>;
    using Complex = std::complex<Real>;

    Fit<Complex> fit;
    Poles<Real> poles;
    Region region;
    bool mirrored = false;
    int point_exponent = 0;
    int value_exponent = 0;

    ScaledResponse(const std::vector<Barycentric<Scalar>>& functions, const Verdict<RealOf<Scalar>>& verdict) {
        const Barycentric<Scalar>& telling = telling_column(functions);
        check_inputs(verdict.options.inputs, count(functions), "fit.options.inputs");
        fit = {convert_all<Complex>(telling.support_points()), Matrix<Complex>(telling.degree() + 1, count(functions)),
               convert_all<Complex>(telling.denominator_weights()), verdict.degree};
        for (Index k = 0; k < count(functions); ++k)
            std::copy_n(convert_all<Complex>(functions[k].numerator_weights()).data(), fit.t.size(), &fit.alpha(0, k));
        const Indices used = used_support(telling);
        fit = {rows_at(fit.t, used), rows_at(fit.alpha, used), rows_at(fit.beta, used), fit.degree};
        mirrored = is_mirrored(fit);
        point_exponent = normalize_by_power_of_two(fit.t);
        value_exponent = normalize_by_power_of_two(fit.alpha) - normalize_by_power_of_two(fit.beta);
        region = {verdict.options.discrete_time, -point_exponent};
        for (const auto& pole : fine_roots(telling, telling.denominator_weights(), verdict.degree.denominator,
                                           verdict.options.fixed_poles))
            poles.push_back(times_power_of_two(convert<Complex>(pole), -point_exponent));
    }

    [[nodiscard]] Complex far_end() const {
        return region.is_disk ? Complex(-region.radius<Real>()) : Complex(0, infinity<Real>());
    }

    /// At the place x of Region::to_line, where the poles reach to `farthest`.
    [[nodiscard]] Complex point_at(const Real& x, const Real& farthest) const {
        return taxicab(x) * square_root(epsilon<Real>()) < farthest ? region.from_line(Complex(x)) : far_end();
    }

    /// With real coefficients, in the upper half-plane.
    [[nodiscard]] ComplexOf<Scalar> unscaled(const Complex& z) const {
        return convert<ComplexOf<Scalar>>(times_power_of_two(mirrored && im(z) < 0 ? conjugate(z) : z, point_exponent));
    }
};

} // namespace ratmax::detail
