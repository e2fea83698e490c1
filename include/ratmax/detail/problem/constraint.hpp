// How a constraint speaks to a step of the polish.
#pragma once

#include <ratmax/detail/problem/fit.hpp>

namespace ratmax::detail {

/// Something that must stay below 0, near one fit. If the sums of a fit at the point `at` change by dd and dn_k, it
/// changes by Re(bottom dd + top sum_k conj(direction_k) dn_k).
template <class Real> struct Cut {
    using Complex = std::complex<Real>;

    Complex at;
    Real value = 0;
    Complex bottom;
    Complex top = {};
    Vector<Complex> direction = {}; ///< of length 1; empty for a cut on the poles
    Real multiplier = 0;            ///< that it had in the last step
};

template <class Real> using Cuts = std::vector<Cut<Real>>;

template <class Scalar> Fit<ComplexOf<Scalar>> as_complex(const Fit<Scalar>& fit) {
    using Complex = ComplexOf<Scalar>;
    return {convert_all<Complex>(fit.t), convert_all<Complex>(fit.alpha), convert_all<Complex>(fit.beta), fit.degree};
}

/// The sum d at one point; at a support point, its beta.
template <class Complex> Complex denominator_at(const Fit<Complex>& fit, const Complex& z) {
    return product(cauchy_rows(to_vector<Complex>({z}), fit.t), fit.beta)(0);
}

/// Whether r(conj z) = conj r(z), exactly.
template <class Complex> bool is_mirrored(const Fit<Complex>& fit) {
    bool mirrored = is_self_conjugate(fit.t, copy_of_column(fit.beta));
    for (Index k = 0; k < fit.alpha.cols() && mirrored; ++k)
        mirrored = is_self_conjugate(fit.t, copy_of_column(fit.alpha, k));
    return mirrored;
}

} // namespace ratmax::detail
