// Small dense factorisations on vectorised column operations. Eigen's own QR and LLT would take most of the
// time allowed for compiling, and cannot orthogonalise complex columns over the reals.
#pragma once

#include <ratmax/detail/numerics/products.hpp>

namespace ratmax::detail {

/// Takes from x its parts along the first `columns` orthonormal columns of q, and adds their sizes to `parts`.
template <class Scalar> void project_out(const Matrix<Scalar>& q, Index columns, Scalar* x, Scalar* parts, Span span) {
    for (Index i = 0; i < columns; ++i) {
        if constexpr (has_plain_parts<Scalar>) {
            if (span == Span::real) {
                const auto part = dot(parts_of(column(q, i)), parts_of(x), 2 * q.rows());
                add_multiple(parts_of(x), -part, parts_of(column(q, i)), 2 * q.rows());
                parts[i] += part;
                continue;
            }
        }
        const Scalar part = within(span, dot(column(q, i), x, q.rows()));
        add_multiple(x, Scalar(-part), column(q, i), q.rows());
        parts[i] += part;
    }
}

/// Scales a projected column to unit length, and returns the diagonal entry of R. A column that has vanished becomes
/// zero with a tiny diagonal, so that R stays invertible and inverse iteration finds the null vector.
template <class Scalar>
RealOf<Scalar> normalize_remainder(Scalar* x, Index size, const RealOf<Scalar>& projected_length) {
    using Real = RealOf<Scalar>;
    const Real length = norm(x, size);
    const Real least = epsilon<Real>() / 16 * (projected_length + length > 0 ? projected_length : epsilon<Real>());
    const bool vanished = !(length > least);
    multiply(x, vanished ? Real(0) : Real(1 / length), size);
    return vanished ? least : length;
}

/// Overwrites a with Q and returns R. Modified Gram-Schmidt, whose R is as accurate as Householder's (Bjorck, Paige).
template <class Scalar> Matrix<Scalar> orthonormalize(Matrix<Scalar>& a, Span span) {
    Matrix<Scalar> r = zero_matrix<Scalar>(a.cols(), a.cols());
    for (Index k = 0; k < a.cols(); ++k) {
        project_out(a, k, column(a, k), column(r, k), span);
        r(k, k) = normalize_remainder(column(a, k), a.rows(), norm(column(r, k), k));
    }
    return r;
}

/// x <- R^-1 x, for the leading `size` rows and columns of an upper triangle with a real diagonal.
template <class Scalar> void solve_upper(const Matrix<Scalar>& r, Scalar* x, Index size) {
    for (Index k = size - 1; k >= 0; --k) {
        x[k] /= re(r(k, k));
        add_multiple(x, Scalar(-x[k]), column(r, k), k);
    }
}

/// x <- R^-H x
template <class Scalar> void solve_upper_adjoint(const Matrix<Scalar>& r, Scalar* x, Index size) {
    for (Index k = 0; k < size; ++k) x[k] = (x[k] - dot(column(r, k), x, k)) / re(r(k, k));
}

/// a <- a R^-1
template <class Scalar> void divide_by_upper(Matrix<Scalar>& a, const Matrix<Scalar>& r) {
    for (Index k = 0; k < a.cols(); ++k) {
        add_columns(column(a, k), -1, a.data(), a.rows(), a.rows(), column(r, k), k);
        multiply(column(a, k), RealOf<Scalar>(1 / re(r(k, k))), a.rows());
    }
}

template <class Scalar> Matrix<Scalar> inverse_of_upper(const Matrix<Scalar>& r) {
    Matrix<Scalar> result = zero_matrix<Scalar>(r.rows(), r.cols());
    for (Index k = 0; k < r.cols(); ++k) {
        result(k, k) = Scalar(1);
        solve_upper(r, column(result, k), k + 1);
    }
    return result;
}

/// Overwrites a Hermitian matrix with the R of R^H R. False unless it is positive definite.
template <class Scalar> bool cholesky(Matrix<Scalar>& a) {
    for (Index k = 0; k < a.cols(); ++k) {
        Scalar* entries = column(a, k);
        solve_upper_adjoint(a, entries, k);
        const RealOf<Scalar> pivot = re(entries[k]) - re(dot(entries, entries, k));
        if (!(pivot > 0) || !is_finite(pivot)) return false;
        entries[k] = square_root(pivot);
        std::fill(entries + k + 1, entries + a.rows(), Scalar(0));
    }
    return true;
}

/// I - factor a
template <class Scalar> Matrix<Scalar> identity_minus(const RealOf<Scalar>& factor, Matrix<Scalar> a) {
    multiply(a.data(), RealOf<Scalar>(-factor), a.size());
    for (Index k = 0; k < a.cols(); ++k) a(k, k) += RealOf<Scalar>(1);
    return a;
}

/// A fixed vector with no symmetry, so that iterations from it miss no direction.
template <class Scalar> Vector<Scalar> generic_vector(Index size, Index seed = 0) {
    Vector<Scalar> x(size);
    for (Index k = 0; k < size; ++k)
        x[k] = RealOf<Scalar>(static_cast<double>(scrambled(scrambled(seed + 1) + k) >> 11U) * 0x1p-52 - 1);
    return x;
}

/// An estimate from below of the largest eigenvalue of a positive semidefinite matrix.
template <class Scalar> RealOf<Scalar> power_estimate(const Matrix<Scalar>& a, int steps) {
    Vector<Scalar> x = generic_vector<Scalar>(a.cols());
    RealOf<Scalar> length = norm(x);
    for (int step = 0; step < steps && length > 0; ++step) {
        multiply(x.data(), RealOf<Scalar>(1 / length), x.size());
        x = product(a, x);
        length = norm(x);
    }
    return length;
}

/// A number proved by Cholesky's test to exceed the largest eigenvalue, by about `accuracy` of it at most.
template <class Scalar>
RealOf<Scalar> above_largest_eigenvalue(const Matrix<Scalar>& a, const RealOf<Scalar>& accuracy) {
    using Real = RealOf<Scalar>;
    const auto exceeds = [&a](const Real& value) {
        Matrix<Scalar> difference = identity_minus(Real(1 / value), a);
        return cholesky(difference);
    };
    Real low = power_estimate(a, 12);
    if (!(low > 0) || !is_finite(low)) return infinity<Real>();
    Real width = low * accuracy;
    while (!exceeds(low + width)) {
        low += width;
        width *= 16;
        if (!is_finite(width)) return infinity<Real>();
    }
    while (width > 2 * accuracy * low) {
        width /= 2;
        if (!exceeds(low + width)) low += width;
    }
    return low + width;
}

/// Inverse iteration towards the last right singular vector of R. True if x stopped moving.
template <class Scalar> bool approach_last_singular_vector(const Matrix<Scalar>& r, Vector<Scalar>& x, int steps) {
    using Real = RealOf<Scalar>;
    const Index size = x.size();
    for (int step = 0; step < steps; ++step) {
        Vector<Scalar> change = x;
        solve_upper_adjoint(r, x.data(), size);
        multiply(x.data(), Real(1 / norm(x)), size);
        solve_upper(r, x.data(), size);
        multiply(x.data(), Real(1 / norm(x)), size);
        add_multiple(change.data(), Scalar(-1), x.data(), size);
        if (norm(change) <= 64 * epsilon<Real>()) return true;
    }
    return false;
}

} // namespace ratmax::detail
