// A real state-space model: its matrices, and its transfer function.
#pragma once

#include <ratmax/detail/numerics/dense.hpp>

namespace ratmax::detail {

namespace base {
template <class Real> struct Realization {
    /// Block diagonal: [p] for a real pole, [a b; -b a] for the pair a +- ib; the blocks come once for each input.
    /// Poles that nearly meet share one block, in which each is driven by the state before it.
    Matrix<Real> A;
    Matrix<Real> B, C, D;
    /// The weighted maximum error of this form: measured on the samples, or on a domain with its rounding allowed for.
    Real error = 0;
    /// Whether the fit was made in discrete time, so that x[k + 1] = A x[k] + B u[k].
    bool discrete_time = false;
    /// The matrix of a term in s, which adds s proportional to the transfer function. It is zero unless the fit grows.
    Matrix<Real> proportional = {};
};
} // namespace base

using base::Realization;

/// (sI - A)^-1 b, one real pole or pair after another. A pair's block is [a u; -l a].
template <class Complex, class Real> Vector<Complex> states_at(const Matrix<Real>& A, const Real* b, const Complex& s) {
    using Fine = RealOf<Complex>;
    Vector<Complex> x = Vector<Complex>::Zero(A.rows());
    for (Index k = 0; k < A.rows() && (is_finite(s) || is_nan(s)); ++k) {
        const Complex input =
            Fine(b[k]) + (k > 0 && A(k, k - 1) != 0 ? Complex(x[k - 1] * Fine(A(k, k - 1))) : Complex(0));
        const Complex shifted = s - Fine(A(k, k));
        if (k + 1 == A.rows() || A(k, k + 1) == 0) {
            if (input != Complex(0)) x[k] = times(input, inverse(shifted));
            continue;
        }
        if (input != Complex(0) || b[k + 1] != 0) {
            const Fine u = A(k, k + 1);
            const Fine l = -A(k + 1, k);
            const Complex turn(0, u == l ? taxicab(u) : Fine(square_root(taxicab(u)) * square_root(taxicab(l))));
            const Complex upper = inverse(Complex(shifted - turn));
            const Complex lower = inverse(Complex(shifted + turn));
            const Complex direct = (upper + lower) * Fine(0.5);
            x[k] = times(direct, input) + times(Complex(upper * u), lower) * Fine(b[k + 1]);
            x[k + 1] = direct * Fine(b[k + 1]) - times(times(Complex(upper * l), lower), input);
        }
        ++k;
    }
    return x;
}

/// Entry i * inputs + j is that of output i and input j.
template <class Number, class Real> Vector<Number> transfer_function(const Realization<Real>& system, const Number& s) {
    const auto& [A, B, C, D, error, discrete_time, proportional] = system;
    Vector<Number> entries(D.size());
    Vector<Number> outputs(D.rows());
    for (Index j = 0; j < D.cols(); ++j) {
        const auto x = states_at(A, B.data() + j * B.rows(), std::complex<Real>(s));
        for (Index i = 0; i < D.rows(); ++i) outputs[i] = Number(D(i, j));
        for (Index i = 0; i < proportional.rows(); ++i)
            if (proportional(i, j) != 0) outputs[i] += s * proportional(i, j);
        for (Index k = 0; k < A.rows(); ++k) {
            if (x[k] == Real(0)) continue;
            const auto state = convert<Number>(x[k]);
            for (Index i = 0; i < D.rows(); ++i) outputs[i] += state * C(i, k);
        }
        for (Index i = 0; i < D.rows(); ++i) entries[i * D.cols() + j] = outputs[i];
    }
    return entries;
}

template <class Number, class Real>
Matrix<Number> transfer_rows(const Realization<Real>& system, const Vector<Number>& points) {
    Matrix<Number> rows(points.size(), system.D.size());
    for (Index j = 0; j < points.size(); ++j) rows.row(j) = transfer_function(system, points[j]).transpose();
    return rows;
}

} // namespace ratmax::detail
