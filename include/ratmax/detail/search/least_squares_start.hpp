// The first guess for a large response, where AAA would take longer than the whole search: Sanathanan and Koerner's
// iteration. Each step solves the linearised problem, and takes 1 / |q|^2 for the next weights.
#pragma once

#include <ratmax/detail/lawson/dual_iteration.hpp>
#include <ratmax/detail/search/pole_starts.hpp>

namespace ratmax::detail {

/// log(1 / |q|^2) for pairs of poles that lie beside the samples by half of their own spacing. The share `by_arc` of
/// them is spread by the arc length of the data, and the rest evenly.
template <class Real>
Logs weights_of_spread_poles(const Problem<std::complex<Real>>& problem, int pairs, double by_arc) {
    using Complex = std::complex<Real>;
    const Index last = problem.size() - 1;
    std::vector<Real> way{0};
    for (Index j = 0; j < last; ++j)
        way.push_back(way.back() + problem.w[j] * (problem.f.row(j + 1) - problem.f.row(j)).norm());
    const Real length = way.back() + problem.rounding();
    for (Index j = 0; j <= last; ++j) way[j] = pairs * (by_arc * way[j] / length + (1 - by_arc) * Real(j) / Real(last));
    const auto point_at = [&](int place) {
        const Index j = std::lower_bound(way.begin() + 1, way.end() - 1, place) - way.begin();
        return Complex(problem.z[j] - (problem.z[j] - problem.z[j - 1]) * ((way[j] - place) / (way[j] - way[j - 1])));
    };
    Poles<Real> poles;
    for (int k = 0; k < pairs; ++k) {
        poles.push_back(point_at(k) + times(Complex(point_at(k + 1) - point_at(k)), Complex(one_half, one_half)));
        poles.push_back(conjugate(poles.back()));
    }
    return to_the(polynomial_at(problem.z, poles).logs(), -1);
}

/// Weights on all samples for Lawson's iteration. None if AAA is cheap, or the error is too near rounding.
template <class Scalar> std::optional<Weighting> least_squares_start(const Problem<Scalar>& problem, Degree type) {
    std::optional<Weighting> found;
    if constexpr (std::is_same_v<Scalar, std::complex<double>>) {
        constexpr Index least_terms = 64;
        constexpr int most_steps = 40;
        constexpr int most_breakdowns = 4;
        constexpr double unresolved = 1e-6; // of the data: the normal equations resolve no smaller error
        constexpr Index vectors = 4;
        constexpr int inverse_steps = 4;
        constexpr double accuracy = 1e-2;
        constexpr int most_sharpness = 10;
        constexpr double faintest = 1e-6; // of the mean of y |q|^2: a pole on a sample gets no infinite weight
        // The mean change of log y in a step: once the poles have settled, and while they still travel along the band.
        // A step moves only a few of them, so momentum then saves most of the steps.
        constexpr double settled = 0.5;
        constexpr double travelling = 3;
        constexpr double momentum = 0.7;
        if (terms_of(type) < least_terms || !is_structured(problem, type)) return {};
        const Index working_points = std::min(problem.size(), most_peaks(type));
        const double finest = can_afford_qr(problem, working_points, type) ? fine_error : unresolved;
        const Indices points = first_indices(problem.size());
        Logs log_y = weights_of_spread_poles(problem, type.denominator / 2, 0);
        Logs push = weights_of_spread_poles(problem, type.denominator / 2, one_half) - log_y;
        for (int step = 1, breakdowns = 0; step <= most_steps && breakdowns < most_breakdowns; ++step) {
            StructuredLinearised<double> system(problem, points, log_y + push, type);
            const auto last = system.solve(generic<double>(system.terms(), vectors), inverse_steps, accuracy);
            const Blend blend = Blend::of(system.squares_of(last), last.sigma, Logs::Zero(problem.size()),
                                          std::min(step, most_sharpness));
            breakdowns = blend.shares.empty() ? breakdowns + 1 : 0;
            if (breakdowns > 0) {
                push /= 2;
                continue;
            }
            if (last.sigma[0] * largest_part(blend.error) < finest * problem.scale) return {};
            log_y += push;
            Logs pull(problem.size());
            for (Index j = 0; j < pull.size(); ++j)
                pull[j] = -std::log(blend.weight[j] * static_cast<double>(pull.size()) + faintest);
            if (pull.mean() < settled) return Weighting{points, log_y + pull};
            push = pull + (found ? momentum * std::min(1.0, pull.mean() / travelling) : 0) * push;
            found = {points, log_y};
        }
    }
    return found;
}

} // namespace ratmax::detail
