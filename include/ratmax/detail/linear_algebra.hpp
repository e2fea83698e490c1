// Small dense factorisations on Eigen's vectorised column operations. Eigen's own QR and LLT would take most of the
// time allowed for compiling, and cannot orthogonalise complex columns over the reals.
#pragma once

#include <ratmax/detail/scalar.hpp>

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
    const Scalar multiple = factor; // a copy, which y cannot alias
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
