// What a caller may pass as numbers, and the scalar that results.
#pragma once

#include <ratmax/detail/numerics/scalar.hpp>
#include <ratmax/detail/refuse.hpp>

#include <array>
#include <utility>

namespace ratmax::detail {

template <class Derived> std::true_type eigen_probe(const Eigen::DenseBase<Derived>*);
std::false_type eigen_probe(...);
template <class T> inline constexpr bool is_eigen = decltype(eigen_probe(std::declval<const T*>()))::value;

template <class T> inline constexpr bool is_sequence = false;
template <class T, class Allocator> inline constexpr bool is_sequence<std::vector<T, Allocator>> = true;
template <class T, std::size_t Size> inline constexpr bool is_sequence<std::array<T, Size>> = true;

/// An Eigen vector can be called too, so data are told from callables by this test and never by is_invocable.
template <class T> inline constexpr bool is_data = is_eigen<T> || is_sequence<T>;

template <class Data, bool = is_eigen<Data>> struct Element {
    using Type = std::remove_const_t<typename Data::value_type>;
};
template <class Data> struct Element<Data, true> { using Type = std::remove_const_t<typename Data::Scalar>; };
template <class Data> using ElementOf = typename Element<Data>::Type;

/// A Boost.Multiprecision expression stands for its result_type.
template <class T, class = void> struct Evaluated { using Type = T; };
template <class T> struct Evaluated<T, std::void_t<typename T::result_type>> { using Type = typename T::result_type; };
template <class Number, class Given> Number as_number(const Given& x) {
    return convert<Number>(static_cast<typename Evaluated<Given>::Type>(x));
}
template <class Callable, class Point>
using ReturnOf = typename Evaluated<std::decay_t<std::invoke_result_t<Callable&, const Point&>>>::Type;

/// Integers take the precision of the other side, and double if that is an integer too.
template <class A, class B> struct Common {
    static_assert(is_number<A> && is_number<B>, "ratmax works on real floating-point types and std::complex of them");
    static constexpr bool first =
        std::is_integral_v<B> ||
        (!std::is_integral_v<A> &&
         (digits<A> > digits<B> || (digits<A> == digits<B> && !std::is_same_v<RealOf<B>, long double>)));
    using Chosen = std::conditional_t<first, RealOf<A>, RealOf<B>>;
    using Real = std::conditional_t<std::is_integral_v<Chosen>, double, Chosen>;
    using Type = std::conditional_t<is_complex<A> || is_complex<B>, std::complex<Real>, Real>;
};
template <class A, class B> using CommonScalar = typename Common<A, B>::Type;

template <class Points> using PointOf = CommonScalar<ElementOf<Points>, ElementOf<Points>>;

template <class Data> Index vector_length(const Data& data, [[maybe_unused]] const char* name) {
    if constexpr (is_eigen<Data>) {
        if (data.rows() > 1 && data.cols() > 1)
            refuse(std::string(name) + " is a " + std::to_string(data.rows()) + " by " + std::to_string(data.cols()) +
                       " matrix",
                   "pass one row or column (minimax_columns fits several functions)");
    }
    return count(data);
}

template <class Scalar, class Data> Vector<Scalar> copy_vector(const Data& data, const char* name) {
    Vector<Scalar> copy(vector_length(data, name));
    if constexpr (is_eigen<Data>) {
        const auto& plain = data.derived().eval();
        for (Index j = 0; j < copy.size(); ++j) copy[j] = convert<Scalar>(plain.data()[j]);
    } else {
        for (Index j = 0; j < copy.size(); ++j) copy[j] = convert<Scalar>(data[j]);
    }
    return copy;
}

template <class Dense> void require_finite(const Dense& values, const char* name, const char* cure) {
    for (Index k = 0; k < values.cols(); ++k)
        for (Index j = 0; j < values.rows(); ++j) {
            if (is_finite(values(j, k))) continue;
            const std::string where = entry(name, j) + (values.cols() > 1 ? " in column " + std::to_string(k) : "");
            refuse(where + (is_nan(values(j, k)) ? " is NaN" : " is infinite"), cure);
        }
}

} // namespace ratmax::detail
