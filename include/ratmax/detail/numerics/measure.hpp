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
        const auto size = norm_of_entries(
            values.cols(), [&](Index k) { return Number(convert<Number>(values(j, k)) - fitted(j, k)); });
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
    const auto size_at = [&](Index j) { return weights[j] > 0 ? row_norm(values, j) : Real(0); };
    Real scale = 0;
    for (Index j = 0; j < weights.size(); ++j) scale = std::max(scale, Real(weights[j] * size_at(j)));
    if (!(largest_part(errors) <= unit * scale)) return false;
    std::vector<std::pair<Real, Index>> by_weight;
    for (Index j = 0; j < weights.size(); ++j) by_weight.emplace_back(weights[j], j);
    if (!std::is_sorted(by_weight.begin(), by_weight.end())) std::sort(by_weight.begin(), by_weight.end());
    Vector<Real> largest_from = Vector<Real>::Zero(weights.size() + 1);
    for (Index i = weights.size() - 1; i >= 0; --i)
        largest_from[i] = std::max(largest_from[i + 1], size_at(by_weight[i].second));
    scale = 0;
    for (Index i = 0; i < weights.size(); ++i) {
        scale = std::max(scale, Real(by_weight[i].first * largest_from[i]));
        if (errors[by_weight[i].second] > unit * scale) return false;
    }
    return true;
}

} // namespace ratmax::detail
