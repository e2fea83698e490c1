// How far a step of differential correction may go: its metric, which stiffens when steps fall short of their model.
#pragma once

#include <ratmax/detail/problem/candidate.hpp>

namespace ratmax::detail {

/// The metric is stiffness sum h (|v / level|^2 + (1 - curvature) |u|^2). With the multipliers as h, stiffness 1 and
/// curvature 2, it is the Hessian of the Lagrangian.
struct Metric {
    Multipliers h;
    double stiffness = 1;
    double curvature = 0;
    Vector<double> normalisation; ///< on the points of h, the weights under which u has mean zero
};

class TrustRegion {
public:
    /// The share of the error that the last step was expected to remove; before the first, a guess.
    double predicted_reduction = 0.1;

    /// For one real function the metric fades as the steps converge. For all else it is Newton's.
    explicit TrustRegion(bool fades) : fades_(fades) {}

    /// A real step is normalised by the multipliers alone. Otherwise it would profit by shrinking the denominator where
    /// the error has room, which drives the poles there onto the samples, and they do not come back.
    [[nodiscard]] Metric metric(const Multipliers& multipliers, const Indices& points) const {
        constexpr double stiffness_per_reduction = 0.5;
        constexpr double softest = 1e-7;
        constexpr double stiffest = 0.25;
        const auto evened = [&](double even) {
            return with_more(
                multipliers, 1 - even,
                {points, Vector<double>::Constant(count(points), even / static_cast<double>(count(points)))});
        };
        const Multipliers h = evened(even_share(multipliers));
        if (!fades_) return {h, 1 + damping_, 2 / (1 + damping_), h.shares};
        return {h, damping_ + std::clamp(predicted_reduction * stiffness_per_reduction, softest, stiffest), 0,
                evened(faintest).shares};
    }

    void adapt(double achieved) {
        constexpr double fell_short = 0.1;
        constexpr double kept = 1.0 / 3;
        constexpr double stiffening = 6;
        constexpr double relaxing = 0.25;
        const double least = fades_ ? 1e-3 : 0.05; // of the damping, once there is any
        if (achieved < predicted_reduction * fell_short) damping_ = std::max(damping_ * stiffening, least);
        else if (achieved > predicted_reduction * kept) damping_ = damping_ < least ? 0 : damping_ * relaxing;
    }

private:
    static constexpr double faintest = 1e-5; // keeps the metric definite

    /// The multipliers are trusted as far as the last step was small. This share of the weight is spread evenly.
    [[nodiscard]] double even_share(const Multipliers& multipliers) const {
        constexpr double most = 0.5;
        constexpr double per_root_of_reduction = 0.25;
        if (multipliers.points.empty()) return 1;
        if (fades_) return most;
        return std::clamp(damping_ + std::sqrt(std::abs(predicted_reduction)) * per_root_of_reduction, faintest, most);
    }

    bool fades_;
    double damping_ = 0;
};

} // namespace ratmax::detail
