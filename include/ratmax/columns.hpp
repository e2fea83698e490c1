// Several functions with the same poles.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/outline.hpp>

namespace ratmax {

namespace detail {

template <class Values, class Points, class Weights>
auto fit_columns(const Values& F, const Points& Z, const Goal& goal, Weights& W, const Options& options,
                 Objective objective) {
    static_assert(is_eigen<Values>,
                  "F is an Eigen matrix: give it a row for each point and a column for each function");
    static_assert(!is_domain<Points>,
                  "a fit of several columns takes samples: give a vector of points in place of the domain");
    if constexpr (is_eigen<Values> && !is_domain<Points> && are_samples<Values, Points, Weights>()) {
        check(goal);
        check(options);
        check_constraints(options);
        return fit_table(gather_columns(F, Z, W, options), goal, options, objective);
    }
}

} // namespace detail

/// As minimax, for an Eigen matrix F with a row for each point and a column for each function. The columns share one
/// denominator, and the error is the largest weighted 2-norm of a row's.
template <class Values, class Points, class Weights, std::enable_if_t<detail::is_weights<Weights>, int> = 0>
auto minimax_columns(const Values& F, const Points& Z, const Goal& goal, Weights&& W,
                     const Options& options = Options()) {
    return detail::fit_columns(F, Z, goal, W, options, detail::Objective::minimax);
}

/// The same with all weights 1.
template <class Values, class Points>
auto minimax_columns(const Values& F, const Points& Z, const Goal& goal, const Options& options = Options()) {
    return minimax_columns(F, Z, goal, detail::Unweighted(), options);
}

template <class Values, class Points, class Weights>
auto minimax_columns(const Values&, const Points&, const Goal&, const Options&, Weights&&) {
    static_assert(detail::is_never<Weights>, "options come last: write minimax_columns(F, Z, degree, W, options)");
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
