// The O(M n) loops over samples, vectorised with Eigen's arrays. Nothing else in the library is that large.
#pragma once

#include <ratmax/detail/scalar.hpp>

namespace ratmax::detail {

/// A view of sum(alpha_k / (z - t_k)) / sum(beta_k / (z - t_k)), with t, alpha and beta scaled to at most about 1.
template <class Scalar> struct Quotient {
    const Scalar* t;
    const Scalar* alpha;
    const Scalar* beta;
    Index terms;
};

template <class Scalar> struct Sums {
    Scalar numerator;
    Scalar denominator;
};

/// Both sums times the gap to the nearest support point: they cannot overflow, and at that point they are its weights.
template <class Point, class Scalar> Sums<Point> sums_without_overflow(const Quotient<Scalar>& r, const Point& z) {
    const auto counts = [&r](Index k) { return r.alpha[k] != Scalar(0) || r.beta[k] != Scalar(0); };
    Index nearest = -1;
    RealOf<Point> least = 0;
    for (Index k = 0; k < r.terms; ++k) {
        const RealOf<Point> distance = taxicab(Point(z - convert<Point>(r.t[k])));
        if ((nearest < 0 || distance < least) && counts(k)) {
            nearest = k;
            least = distance;
        }
    }
    if (nearest < 0) return {Point(0), Point(0)};
    Sums<Point> sums{convert<Point>(r.alpha[nearest]), convert<Point>(r.beta[nearest])};
    if (least == 0) return sums;
    const Point gap = z - convert<Point>(r.t[nearest]);
    for (Index k = 0; k < r.terms; ++k) {
        if (k == nearest || !counts(k)) continue;
        const Point ratio = gap / (z - convert<Point>(r.t[k]));
        sums.numerator += times(ratio, convert<Point>(r.alpha[k]));
        sums.denominator += times(ratio, convert<Point>(r.beta[k]));
    }
    return sums;
}

/// Points in flight at once: one register of complex parts, or two of real numbers.
template <class Scalar>
inline constexpr int lanes = digits<Scalar> > digits<double>
                                 ? 1
                                 : std::max(16, EIGEN_MAX_STATIC_ALIGN_BYTES) * 2 / static_cast<int>(sizeof(Scalar));

// Division is the slowest step, so both block kernels share one between two terms: 1/a = b/(ab) and 1/b = a/(ab).
// A product that underflows leaves infinity or NaN by itself. One that overflows would drop its terms in silence, so
// the sums start from "a larger power of z, times zero", which is then NaN.

template <class Real>
void evaluate_block(const Quotient<Real>& r, const Real* points, const Real& point_scale, Real* values,
                    Real* denominators) {
    using Lane = Eigen::Array<Real, lanes<Real>, 1>;
    const Lane x = Eigen::Map<const Lane>(points) * point_scale;
    Lane top = (x * x * Real(16)) * Real(0);
    Lane bottom = top;
    Index k = 0;
    for (; k + 1 < r.terms; k += 2) {
        const Lane a = x - r.t[k];
        const Lane b = x - r.t[k + 1];
        const Lane shared = (a * b).inverse();
        const Lane first = b * shared;
        const Lane second = a * shared;
        top += first * r.alpha[k] + second * r.alpha[k + 1];
        bottom += first * r.beta[k] + second * r.beta[k + 1];
    }
    if (k < r.terms) {
        const Lane last = (x - r.t[k]).inverse();
        top += last * r.alpha[k];
        bottom += last * r.beta[k];
    }
    Eigen::Map<Lane>{values} = top / bottom + bottom * Real(0);
    Eigen::Map<Lane>{denominators} = bottom;
}

template <class Real>
void evaluate_block(const Quotient<std::complex<Real>>& r, const std::complex<Real>* points, const Real& point_scale,
                    std::complex<Real>* values, std::complex<Real>* denominators) {
    constexpr int width = lanes<std::complex<Real>>;
    using Lane = Eigen::Array<Real, width, 1>;
    Lane x;
    Lane y;
    for (int j = 0; j < width; ++j) {
        x[j] = points[j].real() * point_scale;
        y[j] = points[j].imag() * point_scale;
    }
    Lane top_re = ((x * x + y * y).square() * Real(16)) * Real(0);
    Lane top_im = top_re;
    Lane bottom_re = top_re;
    Lane bottom_im = top_re;
    for (Index k = 0; k < r.terms; k += 2) {
        const Index next = std::min(k + 1, r.terms - 1);
        Lane dx = x - r.t[k].real();
        Lane dy = y - r.t[k].imag();
        const Lane next_dx = x - r.t[next].real();
        const Lane next_dy = y - r.t[next].imag();
        const Lane a = dx * dx + dy * dy;
        const Lane b = next_dx * next_dx + next_dy * next_dy;
        const Lane shared = (a * b).inverse();
        const auto add_term = [&](Index term) {
            top_re = top_re + dx * r.alpha[term].real() + dy * r.alpha[term].imag();
            top_im = top_im + dx * r.alpha[term].imag() - dy * r.alpha[term].real();
            bottom_re = bottom_re + dx * r.beta[term].real() + dy * r.beta[term].imag();
            bottom_im = bottom_im + dx * r.beta[term].imag() - dy * r.beta[term].real();
        };
        dx *= b * shared;
        dy *= b * shared;
        add_term(k);
        if (next == k) break;
        dx = next_dx * (a * shared);
        dy = next_dy * (a * shared);
        add_term(next);
    }
    const Lane square = bottom_re * bottom_re + bottom_im * bottom_im;
    const Lane scale = square.inverse() + square * Real(0);
    x = (top_re * bottom_re + top_im * bottom_im) * scale;
    y = (top_im * bottom_re - top_re * bottom_im) * scale;
    for (int j = 0; j < width; ++j) {
        values[j] = std::complex<Real>(x[j], y[j]);
        denominators[j] = std::complex<Real>(bottom_re[j], bottom_im[j]);
    }
}

// Flattened, because at -O2 GCC otherwise leaves Eigen's fixed-size assignments as calls.
template <class Scalar>
#if defined(__GNUC__)
__attribute__((flatten))
#endif
void evaluate_whole_blocks(const Quotient<Scalar>& r, const Scalar* points, Index size,
                           const RealOf<Scalar>& point_scale, Scalar* values, Scalar* denominators) {
    for (Index j = 0; j < size; j += lanes<Scalar>)
        evaluate_block(r, points + j, point_scale, values + j, denominators + j);
}

/// The quotient and its denominator at point_scale times each point. Where a point is on or too near a support point,
/// or too large, the value is not finite, and the caller turns to sums_without_overflow.
template <class Scalar>
void evaluate_chunk(const Quotient<Scalar>& r, const Scalar* points, Index size, const RealOf<Scalar>& point_scale,
                    Scalar* values, Scalar* denominators) {
    constexpr int width = lanes<Scalar>;
    const Index whole = size - size % width;
    const auto blocks = [&](const Scalar* from, Index length, Scalar* to, Scalar* below) {
        if constexpr (width > 1) evaluate_whole_blocks(r, from, length, point_scale, to, below);
        else
            for (Index j = 0; j < length; ++j) evaluate_block(r, from + j, point_scale, to + j, below + j);
    };
    blocks(points, whole, values, denominators);
    if (whole == size) return;
    Eigen::Array<Scalar, width, 3> tail;
    for (Index j = 0; j < width; ++j) tail(j, 0) = points[std::min(whole + j, size - 1)];
    blocks(&tail(0, 0), width, &tail(0, 1), &tail(0, 2));
    std::copy_n(&tail(0, 1), size - whole, values + whole);
    std::copy_n(&tail(0, 2), size - whole, denominators + whole);
}

/// Short enough for a chunk's points, values and denominators to stay in the first-level cache.
inline constexpr Index chunk_size = 256;

/// Calls work(first, size) on each chunk. Chunks are independent, so any number of threads gives the same bits.
template <class Work> void for_each_chunk(Index size, const Work& work) {
#if defined(_OPENMP)
    constexpr Index worth_threads = 32768;
    if (size >= worth_threads) {
#pragma omp parallel for schedule(static)
        for (Index first = 0; first < size; first += chunk_size) work(first, std::min(chunk_size, size - first));
        return;
    }
#endif
    for (Index first = 0; first < size; first += chunk_size) work(first, std::min(chunk_size, size - first));
}

/// The Cauchy matrix 1/(z_j - t_k), with a unit row where z_j is a support point: the paper's special rows (3.5).
template <class Scalar> Matrix<Scalar> cauchy_rows(const Vector<Scalar>& z, const Vector<Scalar>& t) {
    using Real = RealOf<Scalar>;
    using Parts = Eigen::Array<Real, Eigen::Dynamic, 1>;
    Matrix<Scalar> rows(z.size(), t.size());
    if (z.size() == 0) return rows;
    std::vector<std::pair<Index, Index>> coincidences;
    Parts x(z.size());
    Parts y(z.size());
    Parts scale(z.size());
    for (Index j = 0; j < z.size(); ++j) {
        x[j] = re(z[j]);
        y[j] = im(z[j]);
    }
    for (Index k = 0; k < t.size(); ++k) {
        const Real tx = re(t[k]);
        const Real ty = im(t[k]);
        Scalar* column = &rows(0, k);
        if constexpr (is_complex<Scalar>) {
            scale = ((x - tx).square() + (y - ty).square()).inverse();
            for (Index j = 0; j < z.size(); ++j) column[j] = Scalar((x[j] - tx) * scale[j], (ty - y[j]) * scale[j]);
        } else {
            scale = (x - tx).inverse();
            std::copy_n(scale.data(), z.size(), column);
        }
        if (is_finite(scale.sum())) continue;
        for (Index j = 0; j < z.size(); ++j) {
            if (is_finite(scale[j])) continue;
            column[j] = inverse(Scalar(z[j] - t[k]));
            if (!is_finite(column[j])) coincidences.emplace_back(j, k);
        }
    }
    for (const auto& [j, support] : coincidences)
        for (Index k = 0; k < t.size(); ++k) rows(j, k) = Scalar(k == support ? 1 : 0);
    return rows;
}

} // namespace ratmax::detail
