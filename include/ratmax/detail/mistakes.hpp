// Ordinary mistakes in a call, each of which gets a first error that names the cure.
#pragma once

#include <ratmax/detail/arguments.hpp>
#include <ratmax/options.hpp>

namespace ratmax {

template <class Point> struct Domain;

namespace detail {

template <class Point> std::true_type domain_probe(const Domain<Point>*);
std::false_type domain_probe(...);
template <class T> inline constexpr bool is_domain = decltype(domain_probe(std::declval<const T*>()))::value;

/// In place of weights: all 1.
struct Unweighted {};

template <class T>
inline constexpr bool is_weights =
    !std::is_same_v<std::decay_t<T>, Options> && !std::is_same_v<std::decay_t<T>, ModalOptions>;

// Each of these returns whether all is well, so that its caller can spare the user the errors that would follow.

template <class Points> constexpr bool are_points() {
    static_assert(is_data<Points>,
                  "Z, the second argument, is an Eigen vector, a std::vector, a std::array or a domain: "
                  "wrap a C array in Eigen::Map, and copy any other container");
    return is_data<Points>;
}

/// That it is data or a callable. A Point is what a callable will be given.
template <class Given, class Point> constexpr bool are_entries() {
    using Plain = std::remove_cv_t<std::remove_reference_t<Given>>;
    if constexpr (is_data<Plain>) {
        static_assert(is_number<ElementOf<Plain>>, "F and W hold one number for each point: for several functions, "
                                                   "give minimax_columns an Eigen matrix");
        return is_number<ElementOf<Plain>>;
    } else if constexpr (std::is_invocable_v<Plain&, const Point&>) {
        static_assert(is_number<ReturnOf<Plain, Point>>, "f and W return one number: return a real or a std::complex");
        return is_number<ReturnOf<Plain, Point>>;
    } else if constexpr (std::is_invocable_v<Plain&, const RealOf<Point>&>) {
        static_assert(is_never<Given>,
                      "the points are complex, and the callable takes a real number: let it take auto or std::complex");
        return false;
    } else {
        static_assert(is_never<Given>,
                      "F and W are each an Eigen vector, a std::vector, a std::array or a callable of one point: "
                      "wrap a C array in Eigen::Map, and copy any other container");
        return false;
    }
}

template <class Weights, class Point> constexpr bool are_weights() {
    if constexpr (std::is_same_v<std::decay_t<Weights>, Unweighted> || std::is_same_v<std::decay_t<Weights>, Relative>)
        return true;
    else return are_entries<Weights, Point>();
}

template <class Values, class Points, class Weights = Unweighted> constexpr bool are_samples() {
    if constexpr (are_points<Points>())
        if constexpr (are_entries<Values, PointOf<Points>>()) return are_weights<Weights, PointOf<Points>>();
    return false;
}

template <class Function, class Point, class Weight> constexpr bool are_functions() {
    constexpr bool has_data = is_data<std::decay_t<Function>> || is_data<std::decay_t<Weight>>;
    static_assert(!has_data,
                  "on a domain, f and W are callables: to fit data, give their points in place of the domain");
    if constexpr (has_data) return false;
    else return are_entries<Function, Point>() && are_weights<Weight, Point>();
}

namespace base {
/// A list in braces where points or a domain should stand.
struct Braces {
    template <class First, class Second, class... Rest> Braces(const First&, const Second&, const Rest&...) {}
};
} // namespace base

} // namespace detail

template <class Values, class... Rest> auto minimax(Values&&, detail::base::Braces, const Goal&, Rest&&...) {
    static_assert(detail::is_never<Values>,
                  "braces alone are no domain: write ratmax::Interval{0.0, 1.0}, or a std::vector of points");
}

template <class Values, class Points, class Weights>
auto minimax(Values&&, const Points&, const Goal&, const Options&, Weights&&) {
    static_assert(detail::is_never<Weights>, "options come last: write minimax(F, Z, degree, W, options)");
}

} // namespace ratmax
