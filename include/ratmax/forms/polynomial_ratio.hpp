// The coefficients of numerator and denominator: the form for a math library.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/forms/common.hpp>

namespace ratmax {

/// sum(numerator[i] z^i) / sum(denominator[i] z^i), each by Horner's rule.
template <class Scalar> struct PolynomialRatio {
    detail::Vector<Scalar> numerator;
    /// Its first coefficient is 1, unless 0 is a pole or too near one; then its largest is.
    detail::Vector<Scalar> denominator;
    /// The weighted maximum error of this form, measured on the samples.
    detail::RealOf<Scalar> error = 0;
    Samples<Scalar> samples;

    template <class Points> auto operator()(const Points& z) const {
        return detail::at_each<Scalar>(z, [this](const auto& point) {
            using Number = std::decay_t<decltype(point)>;
            return Number(detail::horner(numerator.data(), numerator.size(), point) /
                          detail::horner(denominator.data(), denominator.size(), point));
        });
    }
};

namespace detail {

template <class Number> void times_linear(Vector<Number>& ascending, const Number& root) {
    for (Index i = ascending.size() - 1; i >= 0; --i)
        ascending[i] = (i > 0 ? ascending[i - 1] : Number(0)) - times(root, ascending[i]);
}

/// Multiplied out term by term. Exact for multiple roots, but terms cancel at high degree.
template <class Number> Vector<Number> coefficients_from_terms(const NodeSum<Number>& sum, Index size) {
    Vector<Number> total = Vector<Number>::Zero(size + 1);
    Vector<Number> node_polynomial = total;
    node_polynomial[0] = Number(1);
    for (Index k = 0; k < sum.nodes.size(); ++k) {
        times_linear(total, sum.nodes[k]);
        total += sum.weights[k] * node_polynomial;
        times_linear(node_polynomial, sum.nodes[k]);
    }
    scale_by_power_of_two(total, sum.exponent);
    return total.head(size);
}

/// Multiplied out from the roots, and scaled to the value at the node of largest weight.
template <class Fast, class Number> Vector<Number> coefficients_from_roots(const NodeSum<Number>& sum, Index size) {
    const Vector<Number> roots = roots_of<Fast>(sum, false);
    const Index anchor = index_of_largest(Vector<RealOf<Number>>(sum.weights.cwiseAbs()));
    Vector<Number> total = Vector<Number>::Zero(size);
    total[0] = times_power_of_two(sum.weights[anchor], sum.exponent);
    for (Index k = 0; k < roots.size(); ++k) {
        times_linear(total, roots[k]);
        total *= Number((sum.nodes[anchor] - sum.nodes[k < anchor ? k : k + 1]) / (sum.nodes[anchor] - roots[k]));
    }
    return total;
}

template <class Scalar, class Number>
PolynomialRatio<Scalar> normalized_ratio(const Result<Scalar>& fit, Vector<Number> top, Vector<Number> bottom) {
    using Real = RealOf<Number>;
    Real nearest = infinity<Real>();
    for (const Scalar& z : fit.samples.points) nearest = std::min(nearest, Real(taxicab(z)));
    const Vector<Real> sizes = bottom.cwiseAbs();
    const bool pole_at_zero =
        !is_finite(nearest) ? sizes[0] == 0
                            : sizes[0] <= 16 * Real(epsilon<Scalar>()) * horner(sizes.data(), sizes.size(), nearest);
    const auto divided_by = [&](Index unit) {
        PolynomialRatio<Scalar> ratio{convert_all<Scalar>(Vector<Number>(top / bottom[unit])),
                                      convert_all<Scalar>(Vector<Number>(bottom / bottom[unit])), 0, fit.samples};
        ratio.denominator[unit] = Scalar(1);
        if (is_complex<Scalar> && has_real_coefficients(fit.function))
            for (Vector<Scalar>* side : {&ratio.numerator, &ratio.denominator})
                for (Scalar& coefficient : *side) coefficient = Scalar(re(coefficient));
        ratio.error = error_of(ratio, fit.samples);
        return ratio;
    };
    PolynomialRatio<Scalar> ratio = divided_by(pole_at_zero ? index_of_largest(sizes) : 0);
    return is_finite(ratio.error) ? ratio : divided_by(index_of_largest(sizes));
}

} // namespace detail

/// Powers of z are a poor basis at high degree and far from 0; what they lose shows in the error.
template <class Scalar> PolynomialRatio<Scalar> polynomial_ratio(const Result<Scalar>& fit) {
    using Number = detail::ComplexOf<detail::Wider<Scalar>>;
    using Fast = detail::ComplexOf<detail::Working<Scalar>>;
    const Barycentric<Scalar>& r = fit.function;
    const int m = std::min(fit.degree.numerator, r.degree());
    const int n = std::min(fit.degree.denominator, r.degree());
    const auto top = detail::deflated<Number>(r.support_points(), r.numerator_weights(), m);
    const auto bottom = detail::deflated<Number>(r.support_points(), r.denominator_weights(), n);
    PolynomialRatio<Scalar> direct = detail::normalized_ratio(fit, detail::coefficients_from_terms(top, m + 1),
                                                              detail::coefficients_from_terms(bottom, n + 1));
    if (direct.error <= fit.error + fit.error / 100000) return direct;
    PolynomialRatio<Scalar> factored = detail::normalized_ratio(fit, detail::coefficients_from_roots<Fast>(top, m + 1),
                                                                detail::coefficients_from_roots<Fast>(bottom, n + 1));
    return factored.error < direct.error ? factored : direct;
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
