// The error that every result and form reports.
#pragma once

#include <ratmax/detail/numerics/scalar.hpp>

namespace ratmax::detail {

/// The largest weights_j |values_j - fitted_j| over the samples that count; infinite if one is not a number.
template <class Real, class Values, class Fitted>
Real largest_error(const Vector<Real>& weights, const Values& values, const Fitted& fitted) {
    Real largest = 0;
    for (Index j = 0; j < weights.size(); ++j) {
        if (weights[j] == 0) continue;
        using Number = typename Fitted::Scalar;
        auto size = magnitude(Number(convert<Number>(values(j, 0)) - fitted(j, 0)));
        for (Index k = 1; k < values.cols(); ++k)
            size = magnitude(ComplexOf<Number>(size, magnitude(Number(convert<Number>(values(j, k)) - fitted(j, k)))));
        const Real error = weights[j] * static_cast<Real>(size);
        if (!(error <= largest)) largest = is_nan(error) ? infinity<Real>() : error;
    }
    return largest;
}

} // namespace ratmax::detail
