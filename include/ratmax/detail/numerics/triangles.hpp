// Upper triangles with a real diagonal: how they are made, and solved with.
#pragma once

#include <ratmax/detail/numerics/dense.hpp>

namespace ratmax::detail {

/// x <- R^-1 x, for as many leading rows and columns as x has entries. Eigen's triangular solves are no faster than
/// these two, and would take a tenth of the time allowed for compiling.
template <class Field> void solve_upper(const Matrix<Field>& r, Column<Field> x) {
    for (Index k = x.size() - 1; k >= 0; --k) add_multiple(column(x, 0, k), -(x[k] /= re(r(k, k))), column(r, k, k));
}

/// x <- R^-H x, likewise.
template <class Field> void solve_upper_adjoint(const Matrix<Field>& r, Column<Field> x) {
    for (Index k = 0; k < x.size(); ++k) x[k] = (x[k] - dot(column(r, k, k), column(x, 0, k))) / re(r(k, k));
}

/// Solves R^H R x = b - c normal for the x with normal . x = 0, in place of b. Returns c.
template <class Real> Real solve_within(const Matrix<Real>& r, Vector<Real>& b, Vector<Real> normal) {
    solve_upper_adjoint(r, column(b, 0));
    solve_upper_adjoint(r, column(normal, 0));
    Real c = dot(normal, b) / dot(normal, normal);
    add_multiple(b, -c, normal);
    solve_upper(r, column(b, 0));
    return c;
}

/// R^-1 x
template <class Field> Matrix<Field> upper_solution(const Matrix<Field>& r, Matrix<Field> x) {
    for (Index k = 0; k < x.cols(); ++k) solve_upper(r, column(x, k));
    return x;
}

/// a R^-1
template <class Field> Matrix<Field> over_upper(Matrix<Field> a, const Matrix<Field>& r, Meter& meter) {
    for (Index k = 0; k < a.cols(); ++k) {
        meter.spend(operations<Field>(a.rows(), k));
        add_product(column(a, k), -1, a, column(r, k, k));
        scale(column(a, k), RealOf<Field>(1 / re(r(k, k))));
    }
    return a;
}

/// a R
template <class Field> Matrix<Field> times_upper(Matrix<Field> a, const Matrix<Field>& r, Meter& meter) {
    for (Index k = a.cols() - 1; k >= 0; --k) {
        meter.spend(operations<Field>(a.rows(), k));
        scale(column(a, k), re(r(k, k)));
        add_product(column(a, k), 1, a, column(r, k, k));
    }
    return a;
}

/// Scales a projected column to unit length, and returns the diagonal entry of R. A column that has vanished becomes
/// zero with a tiny diagonal, so that R stays invertible and inverse iteration finds the null vector.
template <class Field> RealOf<Field> normalize_remainder(Column<Field> x, const RealOf<Field>& removed) {
    using Real = RealOf<Field>;
    constexpr double below_rounding = 1.0 / 16;
    const Real length = norm(x);
    const Real least = epsilon<Real>() * below_rounding * (removed + length > 0 ? removed : epsilon<Real>());
    const bool vanished = !(length > least);
    scale(x, vanished ? Real(0) : Real(1 / length));
    return vanished ? least : length;
}

/// Overwrites a with Q and returns R. Modified Gram-Schmidt, whose R is as accurate as Householder's (Bjorck, Paige).
template <class Field> Matrix<Field> orthonormalize(Matrix<Field>& a, Meter& meter) {
    Matrix<Field> r = zero_matrix<Field>(a.cols(), a.cols());
    for (Index k = 0; k < a.cols(); ++k) {
        meter.spend(2 * operations<Field>(a.rows(), k, 2));
        for (Index i = 0; i < k; ++i)
            add_multiple(column(a, k), -(r(i, k) = dot(column(a, i), column(a, k))), column(a, i));
        r(k, k) = normalize_remainder(column(a, k), norm(column(r, k, k)));
    }
    return r;
}

/// Overwrites the upper triangle of a Hermitian matrix with the R of R^H R. False unless every pivot keeps more than
/// `least` of its diagonal entry.
template <class Field> bool cholesky(Matrix<Field>& a, Meter& meter, const RealOf<Field>& least = 0) {
    for (Index k = 0; k < a.cols(); ++k) {
        meter.spend(operations<Field>(k, k));
        solve_upper_adjoint(a, column(a, k, k));
        const RealOf<Field> pivot = re(a(k, k)) - re(dot(column(a, k, k), column(a, k, k)));
        if (!(pivot > least * re(a(k, k))) || !(pivot > 0) || !is_finite(pivot)) return false;
        a(k, k) = square_root(pivot);
        for (Index i = k + 1; i < a.rows(); ++i) a(i, k) = Field(0);
    }
    return true;
}

} // namespace ratmax::detail
