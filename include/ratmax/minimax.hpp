// The best rational approximation on samples, with bounds that say how close to the best it is.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/outline.hpp>

namespace ratmax {

namespace detail {

template <class Values, class Points, class Weights>
auto fit_function(Values& F, const Points& Z, const Goal& goal, Weights& W, const Options& options,
                  Objective objective) {
    check(goal);
    check(options);
    check_constraints(options);
    if constexpr (are_samples<Values, Points, Weights>())
        return only_column(fit_table(gather(F, Z, W, options), goal, options, objective));
}

} // namespace detail

/// Returns a Result with the rational function r that minimises max W[j] |F[j] - r(Z[j])|, its error, and a lower bound
/// on the error of all others. Bad input throws std::invalid_argument. Numerical trouble shows in the result's status.
/// F        the values: an Eigen vector or expression, a std::vector, or a callable
/// Z        the points: an Eigen vector or expression, or a std::vector
/// goal     a degree n, a type {m, n}, TargetError{error}, or ratmax::automatic
/// W        the weights, like F, or ratmax::relative
template <class Values, class Points, class Weights,
          std::enable_if_t<!detail::is_domain<Points> && detail::is_weights<Weights>, int> = 0>
auto minimax(Values&& F, const Points& Z, const Goal& goal, Weights&& W, const Options& options = Options()) {
    return detail::fit_function(F, Z, goal, W, options, detail::Objective::minimax);
}

/// The same with all weights 1.
template <class Values, class Points, std::enable_if_t<!detail::is_domain<Points>, int> = 0>
auto minimax(Values&& F, const Points& Z, const Goal& goal, const Options& options = Options()) {
    return minimax(F, Z, goal, detail::Unweighted(), options);
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
