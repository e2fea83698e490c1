// Sums and products of columns, vectorised with Eigen's fixed-size arrays.
#pragma once

#include <ratmax/detail/numerics/scalar.hpp>

namespace ratmax::detail {

/// Entries in one vector register. Fixed-size blocks spare short columns Eigen's peeling for alignment.
template <class Scalar>
inline constexpr int block_size = digits<Scalar> > digits<double>
                                      ? 1
                                      : std::max(32, EIGEN_MAX_STATIC_ALIGN_BYTES) / static_cast<int>(sizeof(Scalar));

/// The standard lets an array of these be read as an array of their parts, on which real factors cost half.
template <class Scalar>
inline constexpr bool has_plain_parts = is_complex<Scalar>&& std::is_floating_point_v<RealOf<Scalar>>;
template <class Scalar> const RealOf<Scalar>* parts_of(const Scalar* x) {
    return reinterpret_cast<const RealOf<Scalar>*>(x);
}
template <class Scalar> RealOf<Scalar>* parts_of(Scalar* x) { return reinterpret_cast<RealOf<Scalar>*>(x); }

/// Which combinations of columns are allowed: any, or those with real coefficients only.
enum class Span { any, real };

template <class Scalar> Scalar within(Span span, const Scalar& x) { return span == Span::real ? Scalar(re(x)) : x; }

/// sum conj(a_j) b_j
template <class Scalar> Scalar dot(const Scalar* a, const Scalar* b, Index size) {
    using Block = Eigen::Array<Scalar, block_size<Scalar>, 1>;
    Index j = 0;
    Scalar sum(0);
    if constexpr (block_size < Scalar >> 1) {
        if (size >= block_size<Scalar>) {
            Block even = Block::Zero();
            Block odd = Block::Zero();
            const auto term = [a, b](Index i) {
                return Eigen::Map<const Block>(a + i).conjugate() * Eigen::Map<const Block>(b + i);
            };
            for (; j + 2 * block_size<Scalar> <= size; j += 2 * block_size<Scalar>) {
                even += term(j);
                odd += term(j + block_size<Scalar>);
            }
            if (j + block_size<Scalar> <= size) {
                even += term(j);
                j += block_size<Scalar>;
            }
            sum = (even + odd).sum();
        }
    }
    for (; j < size; ++j) sum += times(conjugate(a[j]), b[j]);
    return sum;
}

/// y += factor x
template <class Scalar> void add_multiple(Scalar* y, const Scalar& factor, const Scalar* x, Index size) {
    using Block = Eigen::Array<Scalar, block_size<Scalar>, 1>;
    const Scalar multiple = from_parts<Scalar>(re(factor), im(factor)); // a copy, which y cannot alias
    Index j = 0;
    if constexpr (block_size < Scalar >> 1) {
        const Block multiples = Block::Constant(multiple);
        for (; j + block_size<Scalar> <= size; j += block_size<Scalar>)
            Eigen::Map<Block>(y + j) += multiples * Eigen::Map<const Block>(x + j);
    }
    for (; j < size; ++j) y[j] += times(multiple, x[j]);
}

/// y += sign sum_k factors_k (column k of a). Each block of y stays in registers, and a complex column is multiplied
/// by the factor's two parts as reals, which needs no shuffles.
template <class Scalar>
void add_columns(Scalar* y, int sign, const Scalar* a, Index stride, Index rows, const Scalar* factors, Index columns) {
    using Real = RealOf<Scalar>;
    constexpr int width = 2 * block_size<Scalar>;
    if constexpr (block_size < Scalar >> 1) {
        using Parts = Eigen::Array<Real, width * sizeof(Scalar) / sizeof(Real), 1>;
        for (Index done = 0; done < rows && rows >= width; done += width) {
            const Index first = std::min(done, rows - width);
            Parts by_real = Parts::Zero();
            Parts by_imaginary = Parts::Zero();
            for (Index k = 0; k < columns; ++k) {
                const Parts entries = Eigen::Map<const Parts>(parts_of(a + k * stride + first));
                by_real += entries * re(factors[k]);
                if constexpr (is_complex<Scalar>) by_imaginary += entries * im(factors[k]);
            }
            const auto total = [&](Index j) {
                if constexpr (is_complex<Scalar>)
                    return Scalar(by_real[2 * j] - by_imaginary[2 * j + 1], by_real[2 * j + 1] + by_imaginary[2 * j]) *
                           Real(sign);
                else return by_real[j] * Real(sign);
            };
            if (first == done)
                for (Index j = 0; j < width; ++j) y[first + j] += total(j);
            else
                for (Index j = done - first; j < width; ++j) y[first + j] += total(j);
        }
        if (rows >= width) return;
    }
    for (Index k = 0; k < columns; ++k) add_multiple(y, Scalar(factors[k] * Real(sign)), a + k * stride, rows);
}

template <class Scalar> void multiply(Scalar* x, const RealOf<Scalar>& factor, Index size) {
    for (Index j = 0; j < size; ++j) x[j] *= factor;
}

template <class Scalar> RealOf<Scalar> norm(const Scalar* x, Index size) {
    if constexpr (has_plain_parts<Scalar>) return norm(parts_of(x), 2 * size);
    const RealOf<Scalar> square = re(dot(x, x, size));
    if (is_normal(square)) return square_root(square);
    RealOf<Scalar> length = 0;
    for (Index j = 0; j < size; ++j) length = magnitude(ComplexOf<Scalar>(length, magnitude(x[j])));
    return length;
}

template <class Dense> RealOf<typename Dense::Scalar> norm(const Dense& x) { return norm(x.data(), x.size()); }

template <class Scalar> const Scalar* column(const Matrix<Scalar>& a, Index k) { return a.data() + k * a.rows(); }
template <class Scalar> Scalar* column(Matrix<Scalar>& a, Index k) { return a.data() + k * a.rows(); }

template <class Scalar> Matrix<Scalar> zero_matrix(Index rows, Index columns) {
    return Matrix<Scalar>::Zero(rows, columns);
}

/// a b, for a matrix or a vector b. Zeros at the ends of b's columns cost nothing.
template <class Scalar, int Columns>
Eigen::Matrix<Scalar, Eigen::Dynamic, Columns> product(const Matrix<Scalar>& a,
                                                       const Eigen::Matrix<Scalar, Eigen::Dynamic, Columns>& b) {
    Eigen::Matrix<Scalar, Eigen::Dynamic, Columns> result(a.rows(), b.cols());
    std::fill_n(result.data(), result.size(), Scalar(0));
    for (Index k = 0; k < b.cols(); ++k) {
        const Scalar* first = b.data() + k * b.rows();
        const Scalar* last = first + b.rows();
        while (first != last && *first == Scalar(0)) ++first;
        while (first != last && *(last - 1) == Scalar(0)) --last;
        add_columns(result.data() + k * a.rows(), 1, column(a, first - b.data() - k * b.rows()), a.rows(), a.rows(),
                    first, last - first);
    }
    return result;
}

/// a^H x
template <class Scalar> Vector<Scalar> adjoint_product(const Matrix<Scalar>& a, const Vector<Scalar>& x, Span span) {
    Vector<Scalar> result(a.cols());
    for (Index k = 0; k < a.cols(); ++k) result[k] = within(span, dot(column(a, k), x.data(), a.rows()));
    return result;
}

/// a^H a
template <class Scalar> Matrix<Scalar> gram_matrix(const Matrix<Scalar>& a, Span span) {
    Matrix<Scalar> gram(a.cols(), a.cols());
    for (Index k = 0; k < a.cols(); ++k)
        for (Index i = 0; i <= k; ++i) {
            gram(i, k) = within(span, dot(column(a, i), column(a, k), a.rows()));
            gram(k, i) = conjugate(gram(i, k));
        }
    return gram;
}

template <class Scalar, class Factor> void scale_rows(Matrix<Scalar>& a, const Vector<Factor>& factors) {
    for (Index k = 0; k < a.cols(); ++k) {
        Scalar* entries = column(a, k);
        for (Index j = 0; j < a.rows(); ++j) {
            if constexpr (is_complex<Factor>) entries[j] = times(entries[j], factors[j]);
            else entries[j] *= factors[j];
        }
    }
}

template <class Scalar> Matrix<Scalar> stacked(const Matrix<Scalar>& top, const Matrix<Scalar>& bottom) {
    Matrix<Scalar> both(top.rows() + bottom.rows(), bottom.cols());
    for (Index k = 0; k < both.cols(); ++k)
        std::copy_n(column(bottom, k), bottom.rows(), std::copy_n(column(top, k), top.rows(), column(both, k)));
    return both;
}

} // namespace ratmax::detail
