// The error that every result and form reports, and whether it is rounding.
#pragma once

#include <ratmax/detail/numerics/scalar.hpp>

namespace ratmax::detail {

/// An error below this many units of the data's rounding cannot be told from zero.
inline constexpr int at_rounding_units = 64;

/// weights_j |values_j - fitted_j|; infinite where that is not a number, and 0 at a sample that does not count.
template <class Real, class Values, class Fitted>
Vector<Real> sample_errors(const Vector<Real>& weights, const Values& values, const Fitted& fitted) {
    using Number = typename Fitted::Scalar;
    Vector<Real> errors(weights.size());
    for (Index j = 0; j < weights.size(); ++j) {
        auto size = magnitude(Number(convert<Number>(values(j, 0)) - fitted(j, 0)));
        for (Index k = 1; k < values.cols(); ++k)
            size = magnitude(ComplexOf<Number>(size, magnitude(Number(convert<Number>(values(j, k)) - fitted(j, k)))));
        errors[j] = weights[j] == 0 ? Real(0)
                    : is_nan(size)  ? infinity<Real>()
                                    : Real(weights[j] * static_cast<Real>(size));
    }
    return errors;
}

template <class Real, class Values, class Fitted>
Real largest_error(const Vector<Real>& weights, const Values& values, const Fitted& fitted) {
    return largest_part(sample_errors(weights, values, fitted));
}

/// Whether each sample's error is rounding. Its scale is the largest weighted value with no weight above the sample's
/// own, so a heavy sample does not excuse the light ones.
template <class Real, class Values>
bool is_rounding(const Vector<Real>& errors, const Vector<Real>& weights, const Values& values) {
    const Real unit = at_rounding_units * epsilon<Real>();
    std::vector<Real> sizes(weights.size());
    Real scale = 0;
    for (Index j = 0; j < weights.size(); ++j) {
        if (weights[j] > 0) sizes[j] = row_norm(values, j);
        scale = std::max(scale, Real(weights[j] * sizes[j]));
    }
    if (!(largest_part(errors) <= unit * scale)) return false;
    Indices order = first_indices(weights.size());
    const auto is_lighter = [&weights](Index a, Index b) { return weights[a] < weights[b]; };
    if (!std::is_sorted(order.begin(), order.end(), is_lighter)) std::sort(order.begin(), order.end(), is_lighter);
    std::vector<Real> largest_from(order.size() + 1);
    for (Index i = count(order) - 1; i >= 0; --i) largest_from[i] = std::max(largest_from[i + 1], sizes[order[i]]);
    scale = 0;
    for (Index i = 0; i < count(order); ++i) {
        scale = std::max(scale, Real(weights[order[i]] * largest_from[i]));
        if (errors[order[i]] > unit * scale) return false;
    }
    return true;
}

} // namespace ratmax::detail
