// The best rational approximation of a function on a whole domain.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/domain/fit_domain.hpp>
#include <ratmax/shapes.hpp>

namespace ratmax {

/// As minimax on samples, with a callable f, a domain, and for W a callable or ratmax::relative. The library chooses
/// the samples and calls f once for each. The result has no pole on the domain, and its bounds hold for the domain.
/// Its error is the largest that a search found, which is not a proof.
template <class Function, class Shape, class Weight,
          std::enable_if_t<detail::is_domain<Shape> && detail::is_weights<Weight>, bool> = true>
auto minimax(Function&& f, const Shape& domain, const Goal& goal, [[maybe_unused]] Weight&& W,
             const Options& options = Options()) {
    using Point = typename Shape::PointType;
    using Value = detail::ReturnOf<Function, Point>;
    using Scalar = detail::CommonScalar<Point, Value>;
    static_assert(std::is_integral_v<Value> || detail::digits<Value> <= detail::digits<Point>,
                  "f is more precise than its domain: give the domain in f's precision, as in Interval<long double>");
    detail::check(goal);
    detail::check(options);
    if (domain.pieces.empty()) detail::refuse("the Domain is empty", "assign an Interval or another shape to it");
    constexpr bool is_relative = std::is_same_v<std::decay_t<Weight>, Relative>;
    detail::Subject<Scalar> subject{
        [&f](const Scalar& z) { return detail::as_number<Scalar>(f(detail::convert<Point>(z))); }, {}, is_relative};
    if constexpr (!is_relative && !std::is_same_v<std::decay_t<Weight>, detail::Unweighted>) {
        static_assert(!detail::is_complex<detail::ReturnOf<Weight, Point>>, "weights are real");
        subject.weight = [&W](const Scalar& z) {
            return detail::as_number<detail::RealOf<Scalar>>(W(detail::convert<Point>(z)));
        };
    }
    return detail::fit_domain(detail::converted<Scalar>(domain.pieces), subject, goal, options);
}

template <class Function, class Shape, std::enable_if_t<detail::is_domain<Shape>, bool> = true>
auto minimax(Function&& f, const Shape& domain, const Goal& goal, const Options& options = Options()) {
    return minimax(f, domain, goal, detail::Unweighted(), options);
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
