// Products of whole matrices and columns. Each distinct Eigen expression is compiled anew, so the solver goes through
// these few. They count their work a few columns at a time, which lets a large one be cancelled.
#pragma once

#include <ratmax/detail/numerics/meter.hpp>
#include <ratmax/detail/numerics/products.hpp>

namespace ratmax::detail {

/// The real multiply-adds of a product of these sizes, and what setting it up costs besides.
template <class Field> double operations(Index rows, Index depth, Index columns = 1) {
    constexpr double overhead = 500;
    constexpr double each = is_complex<Field> ? 4 : 1;
    return overhead + each * static_cast<double>(rows) * static_cast<double>(depth) * static_cast<double>(columns);
}

/// The columns that are worked on together while the other factor streams past.
inline constexpr Index streamed_columns = 16 * tile_columns;

template <class Field> using Column = Eigen::Map<Vector<Field>>;
template <class Field> using ConstColumn = Eigen::Map<const Vector<Field>>;

/// The first `size` entries of column k, or all of them.
template <class Dense> auto column(Dense& a, Index k, Index size = -1) {
    using Field = typename Dense::Scalar;
    using View = std::conditional_t<std::is_const_v<Dense>, ConstColumn<Field>, Column<Field>>;
    return View(a.data() + k * a.rows(), size < 0 ? a.rows() : size);
}

template <class A, class B> typename A::Scalar dot(const A& a, const B& b) {
    typename A::Scalar sum;
    set_inner<typename A::Scalar>({&sum}, {a.data()}, {b.data()}, a.size(), 1, 1);
    return sum;
}

/// y += factor x, for matrices or columns.
template <class Y, class X> void add_multiple(Y&& y, const typename X::Scalar& factor, const X& x) {
    add_scaled(y.data(), factor, x.data(), x.size());
}

template <class Dense, class Real> void scale(Dense&& a, const Real& factor) {
    for (Index i = 0; i < a.size(); ++i) a.data()[i] *= factor;
}

template <class Real> void take_roots(Column<Real> x) { x = x.cwiseSqrt(); }

/// The 2-norm, also where its square is out of range.
template <class Dense> RealOf<typename Dense::Scalar> norm(const Dense& x) {
    using Real = RealOf<typename Dense::Scalar>;
    const ConstColumn<Real> parts(reinterpret_cast<const Real*>(x.data()),
                                  x.size() * (is_complex<typename Dense::Scalar> ? 2 : 1));
    const Real square = dot(parts, parts);
    if (is_normal(square)) return square_root(square);
    Real length = 0;
    for (Index j = 0; j < parts.size(); ++j) length = magnitude(std::complex<Real>(length, parts[j]));
    return length;
}

template <class Scalar, class Factors> void scale_rows(Matrix<Scalar>& a, const Factors& factors) {
    for (Index k = 0; k < a.cols(); ++k)
        for (Index j = 0; j < a.rows(); ++j) {
            if constexpr (is_complex<typename Factors::Scalar>) a(j, k) = times(a(j, k), factors(j));
            else a(j, k) *= factors(j);
        }
}

/// Scales each column to length 1, and returns the factors.
template <class Scalar> Vector<RealOf<Scalar>> normalize_columns(Matrix<Scalar>& a) {
    Vector<RealOf<Scalar>> units(a.cols());
    for (Index k = 0; k < a.cols(); ++k) scale(column(a, k), units[k] = 1 / norm(column(a, k)));
    return units;
}

template <class Field> Matrix<Field> zero_matrix(Index rows, Index columns) {
    return Matrix<Field>::Zero(rows, columns);
}

/// I - factor a
template <class Field> Matrix<Field> identity_minus(const RealOf<Field>& factor, Matrix<Field> a) {
    scale(a, RealOf<Field>(-factor));
    for (Index k = 0; k < a.cols(); ++k) a(k, k) += RealOf<Field>(1);
    return a;
}

template <class Field> Matrix<Field> identity(Index size) { return identity_minus(0, zero_matrix<Field>(size, size)); }

template <class Field>
Matrix<Field> block_of(const Matrix<Field>& a, Index row, Index first, Index rows, Index columns) {
    Matrix<Field> block(rows, columns);
    for (Index k = 0; k < columns; ++k) std::copy_n(column(a, first + k).data() + row, rows, column(block, k).data());
    return block;
}

template <class Field> Matrix<Field> columns_from(Matrix<Field> a, Index first) {
    if (first > 0) a = block_of(a, 0, first, a.rows(), a.cols() - first);
    return a;
}

/// Keeps the entries that are there, and leaves the new ones unset.
template <class Dense> void enlarge(Dense& a, Index rows, Index columns) {
    Dense larger(rows, columns);
    for (Index k = 0; k < a.cols(); ++k) std::copy_n(column(a, k).data(), a.rows(), column(larger, k).data());
    a = std::move(larger);
}

template <class Field> Matrix<Field> stacked(const Matrix<Field>& top, const Matrix<Field>& bottom) {
    Matrix<Field> both(top.rows() + bottom.rows(), bottom.cols());
    for (Index k = 0; k < both.cols(); ++k)
        std::copy_n(column(bottom, k).data(), bottom.rows(),
                    std::copy_n(column(top, k).data(), top.rows(), column(both, k).data()));
    return both;
}

template <class Field> Matrix<Field> side_by_side(const Matrix<Field>& left, const Matrix<Field>& right) {
    Matrix<Field> both(right.rows(), left.cols() + right.cols());
    std::copy_n(right.data(), right.size(), std::copy_n(left.data(), left.size(), both.data()));
    return both;
}

template <class Field> Matrix<Field> adjoint_of(const Matrix<Field>& a) {
    Matrix<Field> adjoint(a.cols(), a.rows());
    for (Index k = 0; k < a.cols(); ++k)
        for (Index j = 0; j < a.rows(); ++j) adjoint(k, j) = conjugate(a(j, k));
    return adjoint;
}

/// c += sign a b
template <class Field>
void add_products(Matrix<Field>& c, int sign, const Matrix<Field>& a, const Matrix<Field>& b, Meter* meter = nullptr) {
    for (Index k = 0; k < b.cols(); k += streamed_columns) {
        const Index width = std::min(streamed_columns, b.cols() - k);
        if (meter != nullptr) meter->spend(width * operations<Field>(a.rows(), a.cols()));
        add_block(block_at(c, 0, k), sign, entries_of(a), entries_of(b, 0, k), a.rows(), b.rows(), width);
    }
}

template <class Field> Matrix<Field> product(const Matrix<Field>& a, const Matrix<Field>& b) {
    Matrix<Field> c = zero_matrix<Field>(a.rows(), b.cols());
    add_products(c, 1, a, b);
    return c;
}

/// a^H b. If it is only wanted on and above the diagonal, what lies below means nothing.
template <class Field>
Matrix<Field> inner(const Matrix<Field>& a, const Matrix<Field>& b, Meter& meter, bool upper = false) {
    Matrix<Field> c = zero_matrix<Field>(a.cols(), b.cols());
    const Index panel = upper ? tile_columns : streamed_columns;
    for (Index k = 0; k < b.cols(); k += panel) {
        const Index width = std::min(panel, b.cols() - k);
        const Index wanted = upper ? k + width : a.cols();
        meter.spend(width * operations<Field>(a.rows(), wanted));
        set_inner(block_at(c, 0, k), entries_of(a), entries_of(b, 0, k), a.rows(), wanted, width);
    }
    return c;
}

/// Of a complex matrix, as a real one with a row for each real part and each imaginary part.
template <class Field> Strided<const RealOf<Field>> parts_of(const Matrix<Field>& a) {
    return {reinterpret_cast<const RealOf<Field>*>(a.data()), (is_complex<Field> ? 2 : 1) * a.rows()};
}

/// A matrix, or as many of its columns as are needed, times a real one.
template <class Field> Matrix<Field> times_real(const Matrix<Field>& a, const Matrix<RealOf<Field>>& b) {
    using Real = RealOf<Field>;
    Matrix<Field> c = zero_matrix<Field>(a.rows(), b.cols());
    const Index rows = parts_of(a).stride;
    if (c.size() > 0)
        add_block<Real>({reinterpret_cast<Real*>(c.data()), rows}, 1, parts_of(a), entries_of(b), rows, b.rows(),
                        b.cols());
    return c;
}

/// Re(a^H b)
template <class Field> Matrix<RealOf<Field>> real_inner(const Matrix<Field>& a, const Matrix<Field>& b) {
    Matrix<RealOf<Field>> c(a.cols(), b.cols());
    set_inner(block_at(c), parts_of(a), parts_of(b), parts_of(a).stride, a.cols(), b.cols());
    return c;
}

/// Makes a matrix Hermitian.
template <class Field> void mirror_upper(Matrix<Field>& a) {
    for (Index k = 0; k < a.cols(); ++k)
        for (Index j = 0; j < k; ++j) a(k, j) = conjugate(a(j, k));
}

template <class Field> Matrix<Field> gram(const Matrix<Field>& a, Meter& meter) { return inner(a, a, meter, true); }

/// Fixed columns with no symmetry, so that iterations from them miss no direction. Parts lie in [-1, 1]; with the seed
/// 0 they are real.
template <class Field> Matrix<Field> generic(Index rows, Index columns, Index seed = 0) {
    const auto draw = [seed](Index i) { return RealOf<Field>(2 * fraction_from(scrambled(seed + 1) + i) - 1); };
    Matrix<Field> x(rows, columns);
    for (Index i = 0; i < x.size(); ++i) x(i) = from_parts<Field>(draw(i), seed > 0 ? draw(x.size() + i) : 0);
    return x;
}

} // namespace ratmax::detail
