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
    const TaylorSums<Fine> sums = taylor_sums(r, convert<Fine>(z), order);
    Vector<Fine> series = sums.numerator;
    for (int i = 0; i <= order; ++i) {
        for (int j = 0; j < i; ++j) series[i] -= times(series[j], sums.denominator[i - j]);
        series[i] /= sums.denominator[0];
    }
    Fine value = series[order];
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

template <class Scalar, class Points> auto derivative(const Result<Scalar>& fit, const Points& z, int order = 1) {
    return derivative(fit.function, z, order);
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
