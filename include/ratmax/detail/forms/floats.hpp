// The numbers of a built-in type: their order, and their spacing.
#pragma once

#include <ratmax/detail/numerics/scalar.hpp>

namespace ratmax::detail {

/// A number's place among those of its type, counted from 0.
using Rank = std::int64_t;

template <class T> using BitsOf = std::conditional_t<std::is_same_v<T, float>, std::int32_t, std::int64_t>;

template <class T> Rank rank_of(T x) {
    const Rank size = same_bits<BitsOf<T>>(std::abs(x));
    return x < 0 ? -size : size;
}

template <class T> T number_of_rank(Rank rank) {
    const T size = same_bits<T>(static_cast<BitsOf<T>>(rank < 0 ? -rank : rank));
    return rank < 0 ? -size : size;
}

/// Without the overflow of a sum or a difference.
inline Rank middle_rank(Rank a, Rank b) { return a / 2 + b / 2 + (a % 2 + b % 2) / 2; }

/// The least T that is not below x.
template <class T, class Real> T rounded_up(const Real& x) {
    const T nearest = static_cast<T>(x);
    return Real(nearest) < x ? std::nextafter(nearest, infinity<T>()) : nearest;
}

template <class T, class Real> T rounded_down(const Real& x) { return T(0) - rounded_up<T>(Real(-x)); }

/// The spacing of T's numbers in the binade of y: its unit in the last place.
template <class T, class Real> Real ulp_of(const Real& y) {
    constexpr Rank fraction = (Rank(1) << (digits<T> - 1)) - 1;
    const Real size = taxicab(y);
    const T nearest = static_cast<T>(size);
    const Rank below = rank_of(nearest) - static_cast<Rank>(Real(nearest) > size);
    return Real(number_of_rank<T>(std::max(below & ~fraction, fraction + 1))) * Real(epsilon<T>());
}

} // namespace ratmax::detail
