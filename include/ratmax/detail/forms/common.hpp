// What the forms share: calling on one point or many, and Horner's rule.
#pragma once

#include <ratmax/detail/numerics/measure.hpp>
#include <ratmax/poles.hpp>

namespace ratmax::detail {

/// value(z) for a point, or for each of a vector of points, with the types that a Barycentric<Scalar> would use.
template <class Scalar, class Points, class Value> auto at_each(const Points& z, const Value& value) {
    if constexpr (is_data<Points>) {
        auto values = copy_vector<typename Barycentric<Scalar>::template Value<ElementOf<Points>>>(z, "Z");
        for (Index j = 0; j < values.size(); ++j) values[j] = value(values[j]);
        return values;
    } else {
        return value(as_number<typename Barycentric<Scalar>::template Value<Points>>(z));
    }
}

template <class Number, class Scalar> Number horner(const Scalar* ascending, Index size, const Number& z) {
    Number sum = size > 0 ? Number(ascending[size - 1]) : Number(0);
    for (Index i = size - 2; i >= 0; --i) sum = times(sum, z) + ascending[i];
    return sum;
}

template <class Form, class Scalar> RealOf<Scalar> error_of(const Form& form, const Samples<Scalar>& samples) {
    return largest_error(samples.weights, samples.values, form(samples.points));
}

} // namespace ratmax::detail
