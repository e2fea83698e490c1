// Lawson's iteration: the one loop behind lawson, minimax's start, and the starts with given poles.
#pragma once

#include <ratmax/detail/lawson/linearised.hpp>

namespace ratmax::detail {

/// The paper's solutions have coefficients of length 1. With sum y |q|^2 = 1, their singular value is a bound.
enum class Normalised { coefficients, denominator };

/// The defaults are the paper's.
struct LawsonPlan {
    int steps = 0;
    double damping = 1;
    double exponent = 1;
    /// The singular vectors that are blended, with the shares (sigma_1 / sigma_k)^sharpness.
    Index vectors = 1;
    /// In the first step. It rises by one in each, so that in the end the last vector is all.
    double sharpness = 0;
    /// The share of the last change of log y that is made again.
    double momentum = 0;
    bool damps_oscillation = false; ///< whether a step that would undo the last is shortened
    bool updates_by_gram = true;    ///< whether a step may use Linearised::update
};

struct LawsonWeights {
    Logs log_y; ///< over the weights that the equations were made for
    Logs push;  ///< the last change of that

    double reach = 1; ///< the share of its full length that a step takes

    explicit LawsonWeights(Index points) : log_y(Logs::Zero(points)), push(log_y) {}
};

/// When a response has more resonances than the fit has poles, the last singular values are nearly equal, and each
/// vector gives up another resonance. The last alone hops between them; a blend climbs a smoothed dual.
struct Blend {
    std::vector<double> shares; ///< of the vectors; empty after a breakdown
    Logs error;                 ///< at each point, in units of the last singular value
    Logs weight;                ///< y |q|^2 at each point, with sum 1
    double mean = 0;            ///< the root mean square of the error under that weight

    template <class Real>
    static Blend of(const Squares<Real>& squares, const Vector<Real>& sigma, const Logs& log_y, double sharpness) {
        if (squares.misfit.size() == 0) return {};
        Blend blend{{}, Logs::Zero(log_y.size()), Logs::Zero(log_y.size())};
        const Real unit = 1 / squared(sigma[0]);
        for (Index k = 0; k < squares.misfit.cols(); ++k) {
            const auto ratio = static_cast<double>(sigma[0] / sigma[k]);
            const double share = blend.shares.emplace_back(k == 0 ? 1 : ratio <= 1 ? std::pow(ratio, sharpness) : 0);
            for (Index j = 0; j < log_y.size() && share > 0; ++j) {
                blend.error[j] += share * static_cast<double>(squares.misfit(j, k) * unit);
                blend.weight[j] += share * static_cast<double>(squares.denominator(j, k));
            }
        }
        double total = 0;
        for (Index j = 0; j < log_y.size(); ++j) {
            const double y = std::exp(log_y[j]);
            blend.mean += y * blend.error[j];
            blend.error[j] = std::sqrt(blend.error[j] / blend.weight[j]);
            if (!is_finite(blend.error[j])) blend.error[j] = 1 / epsilon<double>();
            total += blend.weight[j] *= y;
        }
        scale(blend.weight, 1 / total);
        blend.mean = std::sqrt(blend.mean / total);
        return is_finite(blend.mean) ? blend : Blend();
    }
};

/// The paper's (3.7), with damping and momentum. On a step function, the weight swings from one side to the other and
/// back for ever; so a step that would undo the last is shortened.
inline void update_weights(LawsonWeights& weights, const Blend& blend, const LawsonPlan& plan, double sharpness,
                           bool bounding) {
    constexpr double widest_spread = 20;    // of errors about their mean, so that no bounding step wipes out a weight
    constexpr double stable_sharpness = 25; // a sharper blend reacts more, so its steps are shorter in proportion
    constexpr double opposite = -0.7;       // a cosine
    constexpr double shortening = 0.4;
    constexpr double recovery = 1.3;
    const double clip = bounding ? widest_spread : infinity<double>();
    const double level = bounding ? blend.mean : largest_part(blend.error);
    const double length = bounding ? std::min(1.0, stable_sharpness / (sharpness + 1)) : 1;
    Logs pull(blend.error.size());
    for (Index j = 0; j < pull.size(); ++j) {
        const double share = std::clamp(blend.error[j] / level, 1 / clip, clip);
        const double factor =
            1 - plan.damping + plan.damping * (plan.exponent == 1 ? share : std::pow(share, plan.exponent));
        pull[j] = std::max(std::log(factor), log_of_zero);
    }
    const bool swings = plan.damps_oscillation && dot(pull, weights.push) < opposite * norm(pull) * norm(weights.push);
    weights.reach = swings ? weights.reach * shortening : std::min(1.0, weights.reach * recovery);
    weights.push = weights.reach * length * pull + (swings ? 0 : plan.momentum) * weights.push;
    weights.log_y += weights.push; // (3.7), in logarithms
    if (!bounding) weights.log_y.array() -= weights.log_y.maxCoeff();
}

template <class Field> struct LawsonIterate {
    Minimisers<Field> minimisers;
    Blend blend;
};

/// Shows each iterate to `goes_on`, while the weights are still its own, and returns the last.
template <Normalised By, class Field, class System>
LawsonIterate<Field> iterate_lawson(System& system, LawsonWeights& weights, const LawsonPlan& plan,
                                    const std::function<bool(const LawsonIterate<Field>&)>& goes_on = {}) {
    [[maybe_unused]] constexpr int inverse_steps = 4;
    [[maybe_unused]] constexpr double accuracy = 1e-2; // of the singular vectors: the next step moves them further
    constexpr bool bounding = By == Normalised::denominator;
    LawsonIterate<Field> last;
    for (int step = 0; step < plan.steps; ++step) {
        Matrix<Field> guess = generic<Field>(system.terms(), std::min(plan.vectors, system.terms()), step);
        if (step > 0) {
            Vector<RealOf<Field>> roots(system.size());
            for (Index j = 0; j < roots.size(); ++j) roots[j] = std::exp(weights.log_y[j] / 2);
            if (!plan.updates_by_gram || !system.update(roots)) {
                if (bounding && plan.updates_by_gram) break; // its bases were chosen for other weights
                system.factor(roots);
            }
            // A vector that has just come down may be all but orthogonal to the last ones, so one guess stays fresh.
            std::copy_n(last.minimisers.q.data(), guess.rows() * std::max<Index>(guess.cols() - 1, 1), guess.data());
        }
        Minimisers<Field> minimisers;
        if constexpr (bounding)
            minimisers = system.solve(guess, inverse_steps * (step == 0 && plan.vectors > 2 ? 2 : 1), accuracy);
        else minimisers = system.solve_in_coefficients();
        Blend blend = Blend::of(system.squares_of(minimisers), minimisers.sigma, weights.log_y, plan.sharpness + step);
        if (blend.shares.empty()) break;
        last = {std::move(minimisers), std::move(blend)};
        if ((goes_on && !goes_on(last)) || last.blend.mean == 0) break;
        update_weights(weights, last.blend, plan, plan.sharpness + step, bounding);
    }
    return last;
}

} // namespace ratmax::detail
