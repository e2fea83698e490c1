// The first guess for a large response, where AAA would take longer than the whole search.
#pragma once

#include <ratmax/detail/lawson/dual_iteration.hpp>
#include <ratmax/detail/lawson/sanathanan_koerner.hpp>
#include <ratmax/detail/search/pole_starts.hpp>
#include <ratmax/detail/search/spread_poles.hpp>

namespace ratmax::detail {

/// log(1 / |q|^2) at the samples.
template <class Scalar> Logs weights_of_poles(const Problem<Scalar>& problem, const Poles<Scalar>& poles) {
    return to_the(polynomial_at(problem.z, poles).logs(), -1);
}

/// Weights on all samples for Lawson's iteration. None if AAA is cheap, or the error is too near rounding.
template <class Scalar> std::optional<Weighting> least_squares_start(const Problem<Scalar>& problem, Degree type) {
    if constexpr (std::is_same_v<Scalar, std::complex<double>>) {
        constexpr Index least_terms = 64;
        constexpr double settled = 0.5; // Lawson's own steps do the rest
        if (terms_of(type) < least_terms || !is_structured(problem, type)) return {};
        const Index working_points = std::min(problem.size(), most_peaks(type));
        const double finest = can_afford_qr(problem, working_points, type) ? fine_error : unresolved_error;
        const Indices points = first_indices(problem.size());
        const Logs even = weights_of_poles(problem, spread_poles(problem, type.denominator / 2, 0));
        const std::optional<Logs> log_y = iterate_sanathanan_koerner<double>(
            even, weights_of_poles(problem, spread_poles(problem, type.denominator / 2, one_half)) - even, settled,
            [&](const Logs& weights) { return StructuredLinearised<double>(problem, points, weights, type); },
            [&](const auto& /*system*/, const LawsonIterate<double>& last) {
                return !(last.minimisers.sigma[0] * largest_part(last.blend.error) < finest * problem.scale);
            });
        if (log_y) return Weighting{points, *log_y};
    }
    return {};
}

} // namespace ratmax::detail
