// AAA's support suits AAA's function, and each step moves on. So the support follows when rounding noise has grown.
#pragma once

#include <ratmax/detail/problem/candidate.hpp>

#include <optional>

namespace ratmax::detail {

template <class Scalar> class Conditioning {
public:
    using Real = RealOf<Scalar>;

    /// In units of rounding: what the last change of support left.
    Real settled_noise = 0;

    /// The same function on a better support, evaluated; nothing if it needs none, or has none. With `insist`, one is
    /// sought even if the noise has not grown since the last.
    std::optional<Candidate<Scalar>> improved(const Problem<Scalar>& problem, const Candidate<Scalar>& now,
                                              const Indices& points, bool insist) {
        constexpr int always_harmful = 1000;
        constexpr int evaluation_units = 4;
        constexpr double slack = 1e-3; // of the error, that the move may cost
        const auto noise_of = [&](const Fit<Scalar>& fit) {
            return Real(largest_part(sensitivity(problem, points, fit)) / problem.scale);
        };
        const Real noise = noise_of(now.fit);
        const bool harmless =
            noise < always_harmful && noise * problem.rounding() * mild_noise < problem.tolerance * now.error;
        if (!problem.settings.move_support || harmless || 2 * noise < mild_noise ||
            (noise < 2 * settled_noise && !insist))
            return {};
        const Degree degree = now.fit.degree;
        const Indices among = joined(points, joined(sensitive_points(problem, now), even_subset(problem, degree, 2)));
        const Fit<Scalar> fit = resupported(problem, among, now.fit, degree);
        settled_noise = std::min(noise, noise_of(fit));
        if (!(settled_noise < noise)) return {};
        Candidate<Scalar> moved = evaluate(problem, fit);
        if (!(moved.error < now.error * (1 + slack) + evaluation_units * noise * problem.noise())) return {};
        return moved;
    }
};

} // namespace ratmax::detail
