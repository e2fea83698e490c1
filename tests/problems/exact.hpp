// Arithmetic that is finer and wider than double's, for truths that owe nothing to the library.
#pragma once

#include <ratmax/result.hpp>

#include <cfloat>

#if LDBL_MANT_DIG <= DBL_MANT_DIG
#define BOOST_MATH_OVERFLOW_ERROR_POLICY ignore_error // infinity passes, as in long double
#include <boost/multiprecision/cpp_complex.hpp>
#endif

namespace problems {

#if LDBL_MANT_DIG > DBL_MANT_DIG
using Wide = long double;
using Exact = std::complex<Wide>;
#else
using Exact = boost::multiprecision::cpp_complex<20>;
using Wide = Exact::value_type;
#endif

template <class Number> Exact exact(const Number& z) { return {Wide(std::real(z)), Wide(std::imag(z))}; }

template <class Scalar> Scalar rounded(const Exact& z) {
    using Real = typename Eigen::NumTraits<Scalar>::Real;
    if constexpr (Eigen::NumTraits<Scalar>::IsComplex)
        return {static_cast<Real>(z.real()), static_cast<Real>(z.imag())};
    else return static_cast<Real>(z.real());
}

/// By the plain formula.
template <class Scalar> Exact exact_value(const ratmax::Barycentric<Scalar>& r, const Exact& z) {
    Exact top = 0;
    Exact bottom = 0;
    for (int k = 0; k <= r.degree(); ++k) {
        if (r.numerator_weights()[k] == Scalar(0) && r.denominator_weights()[k] == Scalar(0)) continue;
        const Exact gap = z - exact(r.support_points()[k]);
        if (gap == Exact(0)) return exact(r.numerator_weights()[k]) / exact(r.denominator_weights()[k]);
        top += exact(r.numerator_weights()[k]) / gap;
        bottom += exact(r.denominator_weights()[k]) / gap;
    }
    return top / bottom;
}

template <class Scalar>
double exact_error(const ratmax::Barycentric<Scalar>& r, const ratmax::Samples<Scalar>& samples) {
    Wide largest = 0;
    for (Eigen::Index j = 0; j < samples.points.size(); ++j) {
        const Wide error =
            samples.weights[j] * abs(exact(samples.values[j]) - exact_value(r, exact(samples.points[j])));
        if (samples.weights[j] > 0 && !(error <= largest)) largest = error;
    }
    return static_cast<double>(largest);
}

} // namespace problems
