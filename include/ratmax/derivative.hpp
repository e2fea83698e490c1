// Derivatives of a rational function.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/taylor.hpp>
#include <ratmax/result.hpp>

namespace ratmax {

namespace detail {
inline constexpr int order_limit = 1000;

template <class Number, class Scalar> Number derivative_at(const Barycentric<Scalar>& r, const Number& z, int order) {
    using Fine = Wider<Number>;
    if (order == 0 || is_nan(z)) return r(z);
    if (!is_finite(z)) return Number(is_finite(r(z)) ? RealOf<Number>(0) : not_a_number<Number>());
    const Fine at = convert<Fine>(z);
    const Vector<Fine> t = convert_all<Fine>(r.support_points());
    const Vector<Fine> alpha = convert_all<Fine>(r.numerator_weights());
    const Vector<Fine> beta = convert_all<Fine>(r.denominator_weights());
    const DeflatedQuotient<Fine> form(t, alpha, beta, epsilon<Scalar>());
    const bool deflates = form.applies_at(at);
    DeflatedSum<Fine> top = deflates ? form.numerator : DeflatedSum<Fine>{alpha, {}};
    DeflatedSum<Fine> bottom = deflates ? form.denominator : DeflatedSum<Fine>{beta, {}};
    // The sums are expanded about their nearest node, so close by, that one must not be a factor besides.
    const Index nearest = nearest_node(t, at);
    const auto is_further = [&](const Fine& node) {
        return node == t[nearest] || taxicab(Fine(node - t[nearest])) > taxicab(Fine(at - t[nearest]));
    };
    if (std::all_of(t.data(), t.data() + t.size(), is_further))
        for (DeflatedSum<Fine>* side : {&top, &bottom}) side->take_back(t, nearest);
    const TaylorSums<Fine> sums =
        taylor_sums(Quotient<Fine>{t.data(), top.weights.data(), bottom.weights.data(), t.size()}, at, order);
    Vector<Fine> series = sums.numerator;
    for (int i = 0; i <= order; ++i) {
        for (int j = 0; j < i; ++j) series[i] -= times(series[j], sums.denominator[i - j]);
        series[i] = divided(series[i], sums.denominator[0]);
    }
    for (const Index k : bottom.dropped)
        for (int i = order; i >= 0; --i)
            series[i] = times(series[i], Fine(at - t[k])) + (i > 0 ? Fine(series[i - 1] * sums.unit) : Fine(0));
    for (const Index k : top.dropped)
        for (int i = 0; i <= order; ++i)
            series[i] = divided(Fine(series[i] - (i > 0 ? Fine(series[i - 1] * sums.unit) : Fine(0))), Fine(at - t[k]));
    Fine value = times_power_of_two(series[order], top.exponent - bottom.exponent);
    for (int i = 1; i <= order; ++i) value *= RealOf<Fine>(i / sums.unit);
    return convert<Number>(value);
}
} // namespace detail

/// The derivative of this order at a point, or at each of a vector of points.
template <class Scalar, class Points> auto derivative(const Barycentric<Scalar>& r, const Points& z, int order = 1) {
    if (order < 0 || order > detail::order_limit)
        detail::refuse("order is " + std::to_string(order),
                       "give an order from 0 to " + std::to_string(detail::order_limit));
    return detail::at_each<Scalar>(z, [&](const auto& point) { return detail::derivative_at(r, point, order); });
}

/// The same for a fit.
template <class Scalar, class Points> auto derivative(const Result<Scalar>& fit, const Points& z, int order = 1) {
    return derivative(fit.function, z, order);
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
