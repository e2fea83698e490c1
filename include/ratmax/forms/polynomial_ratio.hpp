// The coefficients of numerator and denominator: the form for a math library.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/forms/common.hpp>

namespace ratmax {

namespace detail {

/// The quotient of two polynomials by Horner's rule in 1/z, for a z whose powers are out of range.
template <class Number, class Scalar>
Number ratio_far_out(const Vector<Scalar>& top, const Vector<Scalar>& bottom, const Number& z) {
    const Number step = is_finite(z) ? inverse(z) : Number(0);
    const auto sum = [&step](const Vector<Scalar>& ascending, Index& degree) {
        for (degree = ascending.size() - 1; degree > 0 && ascending[degree] == Scalar(0);) --degree;
        Number total(0);
        for (Index i = 0; i <= degree; ++i) total = times(total, step) + Number(ascending[i]);
        return total;
    };
    Index m = 0;
    Index n = 0;
    const Number above = sum(top, m);
    const Number below = sum(bottom, n);
    if (!is_finite(z)) return m < n ? Number(0) : m == n ? divided(above, below) : Number(infinity<Number>());
    const auto mantissa = [](const Number& x) { return times_power_of_two(x, -exponent_of(taxicab(x))); };
    Number value = divided(mantissa(above), mantissa(below));
    const int exponent =
        exponent_of(taxicab(above)) - exponent_of(taxicab(below)) + static_cast<int>(m - n) * exponent_of(taxicab(z));
    for (; m != n; m += m < n ? 1 : -1) value = m < n ? divided(value, mantissa(z)) : times(value, mantissa(z));
    return times_power_of_two(value, exponent);
}

} // namespace detail

/// sum(numerator[i] z^i) / sum(denominator[i] z^i), each by Horner's rule.
template <class Scalar> struct PolynomialRatio {
    detail::Vector<Scalar> numerator;
    /// Its first coefficient is 1, unless 0 is a pole or too near one; then its largest is.
    detail::Vector<Scalar> denominator;
    /// The weighted maximum error of this form: measured on the samples, or on a domain with its rounding allowed for.
    detail::RealOf<Scalar> error = 0;
    Samples<Scalar> samples;
    Samples<Scalar> survey;

    template <class Points> auto operator()(const Points& z) const {
        return detail::at_each<Scalar>(z, [this](const auto& point) {
            using Number = std::decay_t<decltype(point)>;
            const Number top = detail::horner(numerator.data(), numerator.size(), point);
            const Number bottom = detail::horner(denominator.data(), denominator.size(), point);
            if (detail::is_finite(top) && detail::is_finite(bottom)) return detail::divided(top, bottom);
            return detail::is_nan(point) ? point : detail::ratio_far_out(numerator, denominator, point);
        });
    }
};

namespace detail {

template <class Number> Vector<RealOf<Number>> magnitudes(const Vector<Number>& values) {
    Vector<RealOf<Number>> sizes(values.size());
    for (Index i = 0; i < sizes.size(); ++i) sizes[i] = magnitude(values[i]);
    return sizes;
}

/// Multiplied out from the roots, and scaled to the value at the node of largest weight.
template <class Fast, class Number> Vector<Number> coefficients_from_roots(const NodeSum<Number>& sum, Index size) {
    const Vector<Number> roots = roots_of<Fast>(sum, false);
    const Index anchor = index_of_largest(magnitudes(sum.weights));
    Vector<Number> total = Vector<Number>::Zero(size);
    total[0] = times_power_of_two(sum.weights[anchor], sum.exponent);
    for (Index k = 0; k < roots.size(); ++k) {
        times_linear(total, roots[k]);
        const Number factor = divided(Number(sum.nodes[anchor] - sum.nodes[k < anchor ? k : k + 1]),
                                      Number(sum.nodes[anchor] - roots[k]));
        for (Number& coefficient : total) coefficient = times(coefficient, factor);
    }
    return total;
}

template <class Scalar>
RealOf<Scalar> error_on_domain(const PolynomialRatio<Scalar>& form, const RealOf<Scalar>& fit_error) {
    using Fine = Wider<Scalar>;
    constexpr double units_of_division = is_complex<Scalar> ? 2 : 0.5;
    const RealOf<Fine> least = std::numeric_limits<RealOf<Scalar>>::min();
    const Vector<Fine> top = convert_all<Fine>(form.numerator);
    const Vector<Fine> bottom = convert_all<Fine>(form.denominator);
    // A denominator that has lost a term to underflow may have gained a root on the domain.
    if (!is_normal(taxicab(form.denominator[bottom.size() - 1])) && form.error > 2 * fit_error &&
        form.survey.points.size() > 0)
        return infinity<Scalar>();
    return error_on_domain(form.survey, fit_error, [&](const Fine& z) {
        const Fine q = horner(bottom.data(), bottom.size(), z);
        Fine value = divided(horner(top.data(), top.size(), z), q);
        RealOf<Fine> slack = (horner_slack(top.data(), top.size(), z, least) +
                              magnitude(value) * horner_slack(bottom.data(), bottom.size(), z, least)) /
                             magnitude(q);
        if (!is_finite(slack) || !is_finite(q)) {
            value = ratio_far_out(top, bottom, z);
            slack = magnitude(value) * static_cast<int>(top.size() + bottom.size());
        }
        return std::pair(value, RealOf<Fine>(slack + magnitude(value) * RealOf<Fine>(units_of_division)));
    });
}

template <class Scalar, class Number>
PolynomialRatio<Scalar> normalized_ratio(const Result<Scalar>& fit, Vector<Number> top, Vector<Number> bottom) {
    using Real = RealOf<Number>;
    drop_absent_powers(top, fit.function, fit.function.numerator_weights());
    drop_absent_powers(bottom, fit.function, fit.function.denominator_weights());
    Real nearest = infinity<Real>();
    for (const Scalar& z : fit.samples.points) nearest = std::min(nearest, Real(taxicab(z)));
    const Vector<Real> sizes = magnitudes(bottom);
    const bool pole_at_zero =
        !is_finite(nearest) ? sizes[0] == 0
                            : sizes[0] <= 16 * Real(epsilon<Scalar>()) * horner(sizes.data(), sizes.size(), nearest);
    const auto divided_by = [&](Index unit) {
        const auto scaled = [&](Vector<Number> side) {
            for (Number& coefficient : side) coefficient = divided(coefficient, bottom[unit]);
            return convert_all<Scalar>(side);
        };
        PolynomialRatio<Scalar> ratio{scaled(top), scaled(bottom), 0, fit.samples, {}};
        ratio.denominator[unit] = Scalar(1);
        if (is_complex<Scalar> && has_real_coefficients(fit.function))
            for (Vector<Scalar>* side : {&ratio.numerator, &ratio.denominator})
                for (Scalar& coefficient : *side) coefficient = Scalar(re(coefficient));
        ratio.error = all_finite(ratio.numerator) && all_finite(ratio.denominator) ? error_of(ratio, fit.samples)
                                                                                   : infinity<Scalar>();
        return ratio;
    };
    PolynomialRatio<Scalar> ratio = divided_by(pole_at_zero ? index_of_largest(sizes) : 0);
    if (!is_finite(ratio.error)) ratio = divided_by(index_of_largest(sizes));
    // A denominator with no digits left may round to 0 at a sample. Another rounding gives an error that can be told.
    constexpr int most_nudges = 8;
    for (int nudge = 1; nudge <= most_nudges && !is_finite(ratio.error) && all_finite(ratio.numerator); ++nudge) {
        for (Index i = 0; i < sizes.size(); ++i)
            if (ratio.denominator[i] != Scalar(1))
                ratio.denominator[i] *= RealOf<Scalar>(1 + nudge * epsilon<Scalar>());
        ratio.error = error_of(ratio, fit.samples);
    }
    return ratio;
}

} // namespace detail

/// Returns the fit's coefficients. They lose digits at high degree and far from 0, which shows in the form's error.
template <class Scalar> PolynomialRatio<Scalar> polynomial_ratio(const Result<Scalar>& fit) {
    using Number = detail::ComplexOf<detail::Wider<Scalar>>;
    using Fast = detail::ComplexOf<detail::Working<Scalar>>;
    const Barycentric<Scalar>& r = fit.function;
    const int m = detail::degree_of_side(r, r.numerator_weights(), fit.degree.numerator);
    const int n = detail::degree_of_side(r, r.denominator_weights(), fit.degree.denominator);
    const auto top = detail::deflated<Number>(r.support_points(), r.numerator_weights(), m);
    const auto bottom = detail::deflated<Number>(r.support_points(), r.denominator_weights(), n);
    constexpr int negligible_parts = 100'000;
    PolynomialRatio<Scalar> ratio = detail::normalized_ratio(fit, detail::coefficients_from_terms(top, m + 1),
                                                             detail::coefficients_from_terms(bottom, n + 1));
    if (!(ratio.error <= fit.error + fit.error / negligible_parts)) {
        PolynomialRatio<Scalar> factored =
            detail::normalized_ratio(fit, detail::coefficients_from_roots<Fast>(top, m + 1),
                                     detail::coefficients_from_roots<Fast>(bottom, n + 1));
        if (factored.error < ratio.error) ratio = std::move(factored);
    }
    ratio.survey = fit.survey;
    ratio.error =
        std::max({ratio.error, detail::error_of(ratio, ratio.survey), detail::error_on_domain(ratio, fit.error)});
    detail::require_finite_error(ratio.error, "polynomial_ratio");
    return ratio;
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
