// The best rational approximation of a function on a whole domain.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/domain/fit_domain.hpp>
#include <ratmax/shapes.hpp>

namespace ratmax {

namespace detail {

template <class Point, class Function, class Weight>
auto minimax_on(Function& f, const Domain<Point>& domain, const Goal& goal, [[maybe_unused]] Weight& W,
                const Options& options) {
    using Value = ReturnOf<Function, Point>;
    using Scalar = CommonScalar<Point, Value>;
    static_assert(std::is_integral_v<Value> || digits<Value> <= digits<Point>,
                  "f is more precise than its domain: give the domain in f's precision, as in Interval<long double>");
    check(goal);
    check(options);
    check_constraints(options);
    if (options.reject_outliers)
        refuse("options.reject_outliers is for samples, and a domain has none of its own",
               "give values and points, or leave it out");
    if (domain.pieces.empty()) refuse("the Domain is empty", "assign an Interval or another shape to it");
    constexpr bool is_relative = std::is_same_v<std::decay_t<Weight>, Relative>;
    Subject<Scalar> subject{[&f](const Scalar& z) { return as_number<Scalar>(f(convert<Point>(z))); }, {}, is_relative};
    if constexpr (!is_relative && !std::is_same_v<std::decay_t<Weight>, Unweighted>) {
        static_assert(!is_complex<ReturnOf<Weight, Point>>, "weights are real");
        subject.weight = [&W](const Scalar& z) { return as_number<RealOf<Scalar>>(W(convert<Point>(z))); };
    }
    return fit_domain(converted<Scalar>(domain.pieces), subject, goal, options);
}

} // namespace detail

/// As minimax on samples, with a callable f, a domain, and for W a callable or ratmax::relative. The library chooses
/// the samples and calls f once for each. The result has no pole on the domain, and its bounds hold for the domain.
/// Its error is the largest that a search found, which is not a proof.
template <class Function, class Shape, class Weight,
          std::enable_if_t<detail::is_domain<Shape> && detail::is_weights<Weight>, bool> = true>
auto minimax(Function&& f, const Shape& domain, const Goal& goal, Weight&& W, const Options& options = Options()) {
    using Point = typename Shape::PointType;
    if constexpr (detail::are_functions<Function, Point, Weight>())
        return detail::minimax_on<Point>(f, domain, goal, W, options);
}

/// The same with the weight 1.
template <class Function, class Shape, std::enable_if_t<detail::is_domain<Shape>, bool> = true>
auto minimax(Function&& f, const Shape& domain, const Goal& goal, const Options& options = Options()) {
    return minimax(f, domain, goal, detail::Unweighted(), options);
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
