// The gain of a response at one frequency. It is needed at thousands of them, where these take a tenth of the time of
// Eigen's SVD.
#pragma once

#include <ratmax/detail/numerics/dense.hpp>

namespace ratmax::detail {

/// Rotates the columns until they are orthogonal (Hestenes); they are then the left singular vectors times their
/// values.
template <class Complex> void rotate_apart(Matrix<Complex>& a) {
    using Real = RealOf<Complex>;
    constexpr int most_sweeps = 40;
    bool moving = true;
    for (int sweep = 0; sweep < most_sweeps && std::exchange(moving, false); ++sweep)
        for (Index j = 1; j < a.cols(); ++j)
            for (Index k = 0; k < j; ++k) {
                Complex* x = &a(0, k);
                Complex* y = &a(0, j);
                Complex cross(0);
                Real first = 0;
                Real second = 0;
                for (Index i = 0; i < a.rows(); ++i) {
                    cross += times(conjugate(x[i]), y[i]);
                    first += squared(x[i]);
                    second += squared(y[i]);
                }
                if (!(squared(cross) > squared(Real(epsilon<Real>() * (first + second))))) continue;
                const Real half = (second - first) / 2;
                const Real root = square_root(Real(half * half + squared(cross)));
                const Complex tangent = cross / Real(half < 0 ? Real(half - root) : Real(half + root));
                const Real cosine = 1 / square_root(Real(1 + squared(tangent)));
                for (Index i = 0; i < a.rows(); ++i) {
                    const Complex old = x[i];
                    x[i] = (old - times(conjugate(tangent), y[i])) * cosine;
                    y[i] = (y[i] + times(tangent, old)) * cosine;
                }
                moving = moving || squared(tangent) > epsilon<Real>();
            }
}

/// Householder's reduction of a Hermitian matrix. Returns the diagonal of a tridiagonal one with the same eigenvalues,
/// and beside it the squares of the entries above that.
template <class Complex> Matrix<RealOf<Complex>> tridiagonal_form(Matrix<Complex> a) {
    using Real = RealOf<Complex>;
    Matrix<Real> form = zero_matrix<Real>(a.cols(), 2);
    Matrix<Complex> both(a.cols(), 2);
    Matrix<Complex> adjoints(2, a.cols());
    for (Index k = a.cols() - 1; k >= 0; --k) {
        Column<Complex> v = column(both, 0, k);
        Column<Complex> w = column(both, 1, k);
        std::copy_n(&a(0, k), k, v.data());
        form(k, 0) = re(a(k, k));
        form(k, 1) = re(dot(v, v));
        if (k < 2 || !is_normal(squared(form(k, 1)))) continue;
        // With v of length sqrt 2, the reflection takes a to a - v w^H - w v^H.
        const Real length = square_root(form(k, 1));
        const Real last = magnitude(v[k - 1]);
        v[k - 1] = is_normal(squared(last)) ? Complex(v[k - 1] * Real(1 + length / last)) : Complex(length);
        scale(v, Real(1 / square_root(Real(length * (length + last)))));
        set_inner(block_at(both, 0, 1), entries_of(a), entries_of(both), k, k, 1);
        add_multiple(w, Complex(-re(dot(v, w)) / 2), v);
        for (Index j = 0; j < k; ++j) {
            adjoints(0, j) = conjugate(w[j]);
            adjoints(1, j) = conjugate(v[j]);
        }
        add_block(block_at(a), -1, entries_of(both), entries_of(adjoints), k, 2, k);
    }
    return form;
}

/// Of such a form, by Laguerre's iteration, which comes down to it from above.
template <class Real> Real largest_eigenvalue(const Matrix<Real>& form) {
    const auto size = static_cast<int>(form.rows());
    Real x = 0;
    for (Index k = 0; k < size; ++k) // Gershgorin
        x = std::max(
            x, Real(form(k, 0) + square_root(form(k, 1)) + (k + 1 < size ? square_root(form(k + 1, 1)) : Real(0))));
    for (Real step = x; step > epsilon<Real>() * x; x -= step) {
        // The sums of 1 / (x - eigenvalue) and of its square, from the pivots of x - T and their derivatives.
        Real inverse = 0, slope = 0, bend = 0, first = 0, second = 0;
        for (Index k = 0; k < size; ++k) {
            const Real coupling = form(k, 1) * inverse;
            const Real pivot = x - form(k, 0) - coupling;
            if (!(pivot > 0)) return x;
            inverse = 1 / pivot;
            bend = coupling * (bend - 2 * slope * slope) * inverse;
            slope = (1 + coupling * slope) * inverse;
            first += slope;
            second += slope * slope - bend;
        }
        step = size / (first + square_root(std::max(Real((size - 1) * (size * second - first * first)), Real(0))));
        if (!is_finite(step)) return x;
    }
    return x;
}

template <class Complex> RealOf<Complex> largest_singular_value(Matrix<Complex> a) {
    if (!all_finite(a)) return infinity<Complex>();
    if (a.cols() == 1) return norm(a);
    const int exponent = normalize_by_power_of_two(a);
    Meter unmetered;
    Matrix<Complex> square = gram(a, unmetered);
    mirror_upper(square);
    return times_power_of_two(square_root(largest_eigenvalue(tridiagonal_form(std::move(square)))), exponent);
}

/// A fit's columns are the entries of a matrix, row by row. This lays them out as that matrix or its transpose,
/// whichever is tall; both have the same singular values.
struct Ports {
    Index outputs = 1;
    Index inputs = 1;

    [[nodiscard]] Index rows() const { return std::max(outputs, inputs); }
    [[nodiscard]] Index rank() const { return std::min(outputs, inputs); }
    [[nodiscard]] Index place(Index i, Index j) const { return outputs >= inputs ? i * inputs + j : j * inputs + i; }

    /// The share of a limit from which a peak gets cuts before a step. It has one for each singular value, so with many
    /// ports it is cheaper to wait until a trial breaks it.
    [[nodiscard]] double within_reach() const {
        constexpr double few_ports = 4;
        constexpr double reach = 0.3;
        return 1 - reach * squared(std::min(1.0, few_ports / static_cast<double>(rank())));
    }

    template <class Field> [[nodiscard]] Matrix<Field> matrix(const Matrix<Field>& values, Index row) const {
        Matrix<Field> tall(rows(), rank());
        for (Index j = 0; j < rank(); ++j)
            for (Index i = 0; i < rows(); ++i) tall(i, j) = values(row, place(i, j));
        return tall;
    }

    template <class Complex> [[nodiscard]] RealOf<Complex> gain(const Matrix<Complex>& values, Index row) const {
        return largest_singular_value(matrix(values, row));
    }
};

} // namespace ratmax::detail
