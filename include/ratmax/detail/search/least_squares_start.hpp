// The first guess for a large response, where AAA would take longer than the whole search: a few steps of Sanathanan
// and Koerner's iteration. Each solves the linearised problem, and takes 1 / |q|^2 for the next weights.
#pragma once

#include <ratmax/detail/lawson/dual_iteration.hpp>
#include <ratmax/detail/search/pole_starts.hpp>

namespace ratmax::detail {

/// Weights on all samples for Lawson's iteration. None if AAA is cheap, or the error is too near rounding.
template <class Scalar> std::optional<Weighting> least_squares_start(const Problem<Scalar>& problem, Degree type) {
    if constexpr (std::is_same_v<Scalar, std::complex<double>>) {
        constexpr Index least_terms = 64;
        constexpr int steps = 10;
        constexpr double finest = 1e-6; // of the data: the normal equations resolve no smaller error
        constexpr Index vectors = 4;
        constexpr int inverse_steps = 4;
        constexpr double accuracy = 1e-2;
        constexpr double faintest = 1e-6; // of the mean of y |q|^2: a pole on a sample gets no infinite weight
        if (terms_of(type) < least_terms || !is_structured(problem, type)) return {};
        // The first poles lie evenly along the samples, and beside them by half of their own spacing.
        const Indices ends = spread(problem.size(), type.denominator / 2 + 1);
        Poles<Scalar> poles;
        for (Index k = 1; k < count(ends); ++k) {
            const Scalar& from = problem.z[ends[k - 1]];
            poles.push_back(from + times(Scalar(problem.z[ends[k]] - from), Scalar(one_half, one_half)));
            poles.push_back(conjugate(poles.back()));
        }
        Weighting weighting{first_indices(problem.size()), to_the(polynomial_at(problem.z, poles).logs(), -1)};
        for (int step = 1; step <= steps; ++step) {
            StructuredLinearised<double> system(problem, weighting.points, weighting.log_y, type);
            const auto last = system.solve(generic<double>(system.terms(), vectors), inverse_steps, accuracy);
            const Blend blend = Blend::of(system.squares_of(last), last.sigma, Logs::Zero(problem.size()), step);
            if (blend.shares.empty() || last.sigma[0] * largest_part(blend.error) < finest * problem.scale) return {};
            for (Index j = 0; j < problem.size(); ++j)
                weighting.log_y[j] -= std::log(blend.weight[j] + faintest / static_cast<double>(problem.size()));
        }
        return weighting;
    }
    return {};
}

} // namespace ratmax::detail
