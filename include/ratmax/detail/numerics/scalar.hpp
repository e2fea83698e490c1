// The vocabulary of numbers: aliases, traits, and arithmetic that is the same for every precision.
#pragma once

#include <ratmax/version.hpp>

#include <Eigen/Core>

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>
#include <cstring>
#include <limits>
#include <numeric>
#include <type_traits>
#include <vector>

#if !EIGEN_VERSION_AT_LEAST(3, 4, 0)
#error "ratmax needs Eigen 3.4 or later"
#endif
#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "ratmax finds trouble by NaN and infinity: add -fno-finite-math-only after -ffast-math or -Ofast"
#endif

// A loop that is compiled once, with all that it calls inlined: at -O2 GCC would leave Eigen's packets as calls.
#if defined(__GNUC__)
#define RATMAX_KERNEL __attribute__((flatten, noinline))
#else
#define RATMAX_KERNEL
#endif

namespace ratmax::detail {

using Index = Eigen::Index;
using Indices = std::vector<Index>;
template <class T> using Vector = Eigen::Matrix<T, Eigen::Dynamic, 1>;
/// Column by column, whatever Eigen's default is.
template <class T, int Columns = Eigen::Dynamic>
using Matrix = Eigen::Matrix<T, Eigen::Dynamic, Columns, Eigen::ColMajor>;

template <class T> struct ScalarTraits { using Real = T; };
template <class T> struct ScalarTraits<std::complex<T>> { using Real = T; };
template <class T> using RealOf = typename ScalarTraits<T>::Real;
template <class T> using ComplexOf = std::complex<RealOf<T>>;
template <class T> inline constexpr bool is_complex = !std::is_same_v<T, RealOf<T>>;
template <class T> inline constexpr bool is_number = std::numeric_limits<RealOf<T>>::is_specialized;
template <class T> inline constexpr int digits = std::numeric_limits<RealOf<T>>::digits;

/// As a power of two: the least size at which a number, and the gap to its neighbour, keep all their digits.
template <class Real> inline constexpr int least_exponent = std::numeric_limits<Real>::min_exponent + digits<Real> + 2;

/// Real or complex as T is, in another precision.
template <class T, class Real> using WithPrecision = std::conditional_t<is_complex<T>, std::complex<Real>, Real>;

/// The solver never works below double: float data get double's bounds, and are rounded once at the end.
template <class T> using Working = std::conditional_t<(digits<T> < digits<double>), WithPrecision<T, double>, T>;

/// The next built-in precision, where there is one.
template <class T>
using Wider = std::conditional_t<std::is_same_v<RealOf<T>, double>, WithPrecision<T, long double>, Working<T>>;

template <class T> RealOf<T> epsilon() { return std::numeric_limits<RealOf<T>>::epsilon(); }
template <class T> RealOf<T> infinity() { return std::numeric_limits<RealOf<T>>::infinity(); }
template <class T> RealOf<T> not_a_number() { return std::numeric_limits<RealOf<T>>::quiet_NaN(); }

template <class Container> Index count(const Container& items) { return static_cast<Index>(items.size()); }

template <class T> RealOf<T> re(const T& x) {
    if constexpr (is_complex<T>) return x.real();
    else return x;
}

template <class T> RealOf<T> im([[maybe_unused]] const T& x) {
    if constexpr (is_complex<T>) return x.imag();
    else return T(0);
}

/// x + iy as a T; a real T drops y.
template <class T> T from_parts(const RealOf<T>& x, [[maybe_unused]] const RealOf<T>& y) {
    if constexpr (is_complex<T>) return T(x, y);
    else return x;
}

template <class To, class From> To convert(const From& x) {
    return from_parts<To>(static_cast<RealOf<To>>(re(x)), static_cast<RealOf<To>>(im(x)));
}

template <class To, class From, int Columns> Matrix<To, Columns> convert_all(const Matrix<From, Columns>& from) {
    Matrix<To, Columns> to(from.rows(), from.cols());
    for (Index i = 0; i < from.size(); ++i) to.data()[i] = convert<To>(from.data()[i]);
    return to;
}

template <class T> T conjugate(const T& x) {
    if constexpr (is_complex<T>) return T(x.real(), -x.imag());
    else return x;
}

template <class T> RealOf<T> squared(const T& x) {
    if constexpr (is_complex<T>) return x.real() * x.real() + x.imag() * x.imag();
    else return x * x;
}

template <class Real> Real square_root(const Real& x) {
    using std::sqrt;
    return sqrt(x);
}

/// |Re x| + |Im x|: a size that needs no root.
template <class T> RealOf<T> taxicab(const T& x) {
    using std::abs;
    if constexpr (is_complex<T>) return abs(x.real()) + abs(x.imag());
    else return abs(x);
}

template <class T> bool is_finite(const T& x) {
    using std::abs;
    return abs(re(x)) < infinity<T>() && abs(im(x)) < infinity<T>();
}

template <class T> bool is_nan(const T& x) {
    using std::isnan;
    return isnan(re(x)) || isnan(im(x));
}

template <class Real> bool is_normal(const Real& positive) {
    return positive >= std::numeric_limits<Real>::min() && positive < infinity<Real>();
}

template <class To, class From> To same_bits(const From& from) {
    static_assert(sizeof(To) == sizeof(From));
    To to = 0;
    std::memcpy(&to, &from, sizeof to);
    return to;
}

/// The layout of a double. Its exponent is read and written directly, since frexp and ldexp are slow.
inline constexpr unsigned fraction_bits = digits<double> - 1;
inline constexpr int exponent_bias = std::numeric_limits<double>::max_exponent - 1;

/// The e for which x / 2^e lies in [1/2, 1); 0 for 0 and for what is not finite.
template <class Real> int exponent_of(const Real& x) {
    using std::frexp;
    if constexpr (std::is_same_v<Real, double>)
        if (is_normal(x)) return static_cast<int>(same_bits<std::uint64_t>(x) >> fraction_bits) - exponent_bias + 1;
    int exponent = 0;
    if (is_finite(x)) static_cast<void>(frexp(x, &exponent));
    return exponent;
}

template <class T> T times_power_of_two(const T& x, int exponent) {
    using std::ldexp;
    if constexpr (std::is_same_v<RealOf<T>, double>)
        if (exponent > -exponent_bias && exponent < exponent_bias)
            return x * same_bits<double>(static_cast<std::uint64_t>(exponent + exponent_bias) << fraction_bits);
    if constexpr (is_complex<T>) return T(ldexp(x.real(), exponent), ldexp(x.imag(), exponent));
    else return ldexp(x, exponent);
}

/// For the rare number whose square is out of range.
template <class T> EIGEN_DONT_INLINE RealOf<T> scaled_magnitude(const T& x) {
    if (!is_finite(x)) return taxicab(x);
    const int exponent = exponent_of(std::max(taxicab(x.real()), taxicab(x.imag())));
    return times_power_of_two(square_root(squared(times_power_of_two(x, -exponent))), exponent);
}

/// |x|, without the cost of hypot.
template <class T> RealOf<T> magnitude(const T& x) {
    if constexpr (is_complex<T>) {
        const RealOf<T> square = squared(x);
        return is_normal(square) ? square_root(square) : scaled_magnitude(x);
    } else {
        return taxicab(x);
    }
}

/// a b, without the recovery from NaN that makes std::complex's product slow.
template <class T> T times(const T& a, const T& b) {
    if constexpr (is_complex<T>) return T(re(a) * re(b) - im(a) * im(b), re(a) * im(b) + im(a) * re(b));
    else return a * b;
}

/// a / b over the whole range, which std::complex's division gives up under -ffast-math.
template <class T> T divided(const T& a, const T& b) {
    if constexpr (is_complex<T>) {
        const int exponent = exponent_of(std::max(taxicab(b.real()), taxicab(b.imag())));
        const T scaled = times_power_of_two(b, -exponent);
        return times(times_power_of_two(a, -exponent), conjugate(scaled)) / squared(scaled);
    } else {
        return a / b;
    }
}

template <class T> EIGEN_DONT_INLINE T scaled_inverse(const T& x) {
    const int exponent = exponent_of(std::max(taxicab(x.real()), taxicab(x.imag())));
    const T scaled = times_power_of_two(x, -exponent);
    return times_power_of_two(T(conjugate(scaled) / squared(scaled)), -exponent);
}

/// 1/x with one real division, unless the square is out of range.
template <class T> T inverse(const T& x) {
    if constexpr (is_complex<T>) {
        const RealOf<T> square = squared(x);
        const RealOf<T> factor = 1 / square;
        return is_normal(square) && is_normal(factor) ? T(conjugate(x) * factor) : scaled_inverse(x);
    } else {
        return 1 / x;
    }
}

/// NaN does not count.
template <class Real> Real largest_size(const Real* x, Index size) {
    Real largest = 0;
    if constexpr (std::is_same_v<Real, double>) {
        const Eigen::Map<const Eigen::ArrayXd> all(x, size);
        if (size > 0) largest = std::max(largest, all.abs().maxCoeff<Eigen::PropagateNumbers>());
    } else {
        for (Index i = 0; i < size; ++i) largest = std::max(largest, taxicab(x[i]));
    }
    return largest;
}

template <class Dense> RealOf<typename Dense::Scalar> largest_part(const Dense& values) {
    using Scalar = typename Dense::Scalar;
    return largest_size(reinterpret_cast<const RealOf<Scalar>*>(values.data()),
                        values.size() * (is_complex<Scalar> ? 2 : 1));
}

/// The 2-norm of entry(0) to entry(size - 1). Only where their squares leave the range does it take a root for each.
template <class Entry> auto norm_of_entries(Index size, const Entry& entry) {
    using Real = decltype(magnitude(entry(0)));
    Real square = 0;
    for (Index k = 0; k < size && size > 1; ++k) square += squared(entry(k));
    if (is_normal(Real(square * epsilon<Real>()))) return Real(square_root(square));
    Real length = magnitude(entry(0));
    for (Index k = 1; k < size; ++k) length = magnitude(std::complex<Real>(length, magnitude(entry(k))));
    return length;
}

template <class Scalar, int Columns> RealOf<Scalar> row_norm(const Matrix<Scalar, Columns>& values, Index row) {
    return norm_of_entries(values.cols(), [&](Index k) { return values(row, k); });
}

/// Exact, unless an entry leaves the range.
template <class Dense> void scale_by_power_of_two(Dense& values, int exponent) {
    using Real = RealOf<typename Dense::Scalar>;
    if (exponent == 0) return;
    const Real factor = times_power_of_two(Real(1), exponent);
    if (is_normal(factor))
        for (Index i = 0; i < values.size(); ++i) values.data()[i] *= factor;
    else
        for (Index i = 0; i < values.size(); ++i) values.data()[i] = times_power_of_two(values.data()[i], exponent);
}

/// Brings the largest entry near 1, and returns the exponent that restores it.
template <class Dense> int normalize_by_power_of_two(Dense& values) {
    const int exponent = exponent_of(largest_part(values));
    scale_by_power_of_two(values, -exponent);
    return exponent;
}

template <class Dense> bool all_finite(const Dense& values) {
    for (Index i = 0; i < values.size(); ++i)
        if (!is_finite(values.data()[i])) return false;
    return true;
}

template <class T, int Columns> Matrix<T, Columns> rows_at(const Matrix<T, Columns>& all, const Indices& rows) {
    Matrix<T, Columns> picked(count(rows), all.cols());
    for (Index k = 0; k < all.cols(); ++k)
        for (Index j = 0; j < count(rows); ++j) picked(j, k) = all(rows[j], k);
    return picked;
}

inline Indices first_indices(Index size) {
    Indices indices(size);
    std::iota(indices.begin(), indices.end(), Index(0));
    return indices;
}

template <class T> Vector<T> to_vector(const std::vector<T>& items) {
    Vector<T> vector(count(items));
    std::copy(items.begin(), items.end(), vector.data());
    return vector;
}

template <class T> Vector<T> copy_of_column(const Matrix<T>& a, Index k = 0) {
    Vector<T> copy(a.rows());
    std::copy_n(a.data() + k * a.rows(), a.rows(), copy.data());
    return copy;
}

/// The first of equals; any valid index if there is a NaN.
template <class T> Index index_of_largest(const Vector<T>& values) {
    return std::find(values.data(), values.data() + values.size() - 1, values.maxCoeff()) - values.data();
}

/// Spreads every bit of x over the result.
inline std::uint64_t scrambled(std::uint64_t x) {
    constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15ULL;
    constexpr unsigned half = 32;
    constexpr unsigned off_half = 29;
    x = (x ^ (x >> half)) * golden_ratio;
    x = (x ^ (x >> off_half)) * golden_ratio;
    return x ^ (x >> half);
}

/// A number in [0, 1) that looks random, and is the same everywhere.
inline double fraction_from(std::uint64_t seed) {
    constexpr int kept = std::numeric_limits<double>::digits;
    return static_cast<double>(scrambled(seed) >> (std::numeric_limits<std::uint64_t>::digits - kept)) / (1ULL << kept);
}

/// By real part, then imaginary part.
template <class T> bool precedes(const T& a, const T& b) { return re(a) != re(b) ? re(a) < re(b) : im(a) < im(b); }

/// In that order, for no more than a degree's worth of numbers. Each use of std::sort is slow to compile.
template <class T> void sort_few(Vector<T>& items) {
    for (Index next = 1; next < items.size(); ++next)
        for (T* item = items.data() + next; item != items.data() && precedes(item[0], item[-1]); --item)
            std::swap(item[0], item[-1]);
}

} // namespace ratmax::detail
