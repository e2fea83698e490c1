// The rational function with the least sum of squared errors: the better estimate from noisy samples.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/columns.hpp>
#include <ratmax/minimax.hpp>

namespace ratmax {

/// As minimax, but r is a local minimum of sum W[j]^2 |F[j] - r(Z[j])|^2. The result has no bounds, and its status says
/// whether the descent converged.
template <class Values, class Points, class Weights, std::enable_if_t<detail::is_weights<Weights>, int> = 0>
auto least_squares(Values&& F, const Points& Z, const Goal& goal, Weights&& W, const Options& options = Options()) {
    static_assert(!detail::is_domain<Points>,
                  "least_squares takes samples: give a vector of points in place of the domain");
    if constexpr (!detail::is_domain<Points>)
        return detail::fit_function(F, Z, goal, W, options, detail::Objective::least_squares);
}

/// The same with all weights 1.
template <class Values, class Points>
auto least_squares(Values&& F, const Points& Z, const Goal& goal, const Options& options = Options()) {
    return least_squares(F, Z, goal, detail::Unweighted(), options);
}

/// As minimax_columns, with the sum taken over all entries.
template <class Values, class Points, class Weights, std::enable_if_t<detail::is_weights<Weights>, int> = 0>
auto least_squares_columns(const Values& F, const Points& Z, const Goal& goal, Weights&& W,
                           const Options& options = Options()) {
    return detail::fit_columns(F, Z, goal, W, options, detail::Objective::least_squares);
}

/// The same with all weights 1.
template <class Values, class Points>
auto least_squares_columns(const Values& F, const Points& Z, const Goal& goal, const Options& options = Options()) {
    return least_squares_columns(F, Z, goal, detail::Unweighted(), options);
}

template <class Values, class Points, class Weights>
auto least_squares(Values&&, const Points&, const Goal&, const Options&, Weights&&) {
    static_assert(detail::is_never<Weights>, "options come last: write least_squares(F, Z, degree, W, options)");
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
