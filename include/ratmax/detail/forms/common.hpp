// What the forms share: calling on one point or many, and Horner's rule.
#pragma once

#include <ratmax/detail/numerics/measure.hpp>
#include <ratmax/poles.hpp>

namespace ratmax::detail {

template <class Number, class Scalar> Number horner(const Scalar* ascending, Index size, const Number& z) {
    Number sum = size > 0 ? Number(ascending[size - 1]) : Number(0);
    for (Index i = size - 2; i >= 0; --i) sum = times(sum, z) + ascending[i];
    return sum;
}

template <class Form, class Scalar> RealOf<Scalar> error_of(const Form& form, const Samples<Scalar>& samples) {
    return largest_error(samples.weights, samples.values, form(samples.points));
}

} // namespace ratmax::detail
