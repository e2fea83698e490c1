// The best rational approximation on samples, with bounds that say how close to the best it is.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/outline.hpp>

namespace ratmax {

/// Minimises max W[j] |F[j] - r(Z[j])| over rational functions r.
///
/// F        an Eigen vector or expression, a std::vector, or a callable
/// Z        an Eigen vector or expression, or a std::vector
/// goal     a degree n, a type {m, n}, or TargetError{error}
/// W        like F, or ratmax::relative
///
/// Bad input throws std::invalid_argument. Numerical trouble is told by the result's status.
template <class Values, class Points, class Weights,
          std::enable_if_t<!detail::is_domain<Points> && detail::is_weights<Weights>, int> = 0>
auto minimax(Values&& F, const Points& Z, const Goal& goal, Weights&& W, const Options& options = Options()) {
    detail::check(goal);
    detail::check(options);
    detail::check_constraints(options);
    if constexpr (detail::are_samples<Values, Points, Weights>())
        return detail::only_column(detail::fit_table(detail::gather(F, Z, W, options), goal, options));
}

template <class Values, class Points, std::enable_if_t<!detail::is_domain<Points>, int> = 0>
auto minimax(Values&& F, const Points& Z, const Goal& goal, const Options& options = Options()) {
    return minimax(F, Z, goal, detail::Unweighted(), options);
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
