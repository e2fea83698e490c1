// Steps that lower a weighted p-norm of the errors within the constraints. At the power 2 they are Gauss and Newton's.
#pragma once

#include <ratmax/detail/descent/step_within_cuts.hpp>
#include <ratmax/detail/problem/candidate.hpp>

namespace ratmax::detail {

/// weights (errors / level)^power
template <class Real>
Vector<Real> masses_of(Vector<Real> weights, const Vector<Real>& errors, const Real& level, double power) {
    for (Index j = 0; j < errors.size() && power > 0; ++j) {
        const Real share = errors[j] / level;
        weights[j] *= power == 2 ? squared(share) : Real(std::pow(static_cast<double>(share), power));
    }
    return weights;
}

template <class Real> Real norm_of(const Vector<Real>& weights, const Vector<Real>& errors, double power) {
    const Real level = largest_part(errors);
    if (!all_finite(errors) || level == 0) return level == 0 ? level : infinity<Real>();
    return level * std::pow(static_cast<double>(masses_of(weights, errors, level, power).sum()), 1 / power);
}

enum class Stride { breakdown, shortened, whole };

template <class Scalar> class NormSteps {
public:
    using Real = RealOf<Scalar>;

    Inspection<Real> now;
    /// As shares of the norm: what the last step promised to remove, had it not been damped, and what it did.
    Real predicted = 0;
    Real achieved = 0;

    /// The start's poles must be admissible. The weights have the sum 1.
    NormSteps(const Problem<Scalar>& problem, Iterate<Scalar>& iterate, const Feasibility<Real>& start,
              Vector<Real> weights)
        : now{start, as_complex(iterate.fit())}, problem_(problem), iterate_(iterate), weights_(std::move(weights)) {}

    [[nodiscard]] Real norm(double power) const { return norm_of(weights_, iterate_.errors(), power); }

    Stride advance(double power) {
        Vector<Real> masses = weights_;
        for (const bool has_broken_down : {false, true}) {
            if (iterate_.mend_support(masses, has_broken_down)) now.fit = as_complex(iterate_.fit());
            const Real level = norm(power);
            if (!is_normal(level)) break;
            masses = masses_of(weights_, iterate_.errors(), level, power - 2);
            if (const QuadraticModel<Real>* model = iterate_.model(level, masses, power, damping_))
                return follow(*model, level, power);
        }
        return Stride::breakdown;
    }

private:
    /// Adds cuts until the step helps, and then shortens it if it must.
    Stride follow(const QuadraticModel<Real>& model, const Real& level, double power) {
        constexpr int most_rounds = 8;
        constexpr int most_halvings = 6;
        constexpr double least_price = 0.01; // times the power, so that violations which cost nothing die out too
        constexpr int first_iterations = 10; // of conjugate gradients
        constexpr int later_iterations = 3;
        StepWithinCuts<Real> step(model, *problem_.meter);
        Inspection<Real> base = now;
        base.violation = 0; // so that the cuts are at the limit itself
        step.add_cuts(problem_.constraints.linearise(base, active_));
        Matrix<Real> change;
        Real price = 0;
        // A violation counts for twice what its cuts cost, which makes the penalty exact.
        const auto merit = [&](const Real& size, const Real& violation) {
            return Real(size / level + 2 * price * std::max(violation, Real(0)));
        };
        for (int round = 0, halvings = 0; halvings <= most_halvings;) {
            const Real length = times_power_of_two(Real(1), -halvings);
            if (halvings == 0) {
                step.solve(round == 0 ? first_iterations : later_iterations);
                iterate_.aim(change = model.change_by(step.x));
                predicted = dot(step.x, step.x) / 2 * std::max(damping_, 1.0);
                active_ = step.active_cuts();
                price = power * least_price;
                for (const Cut<Real>& cut : active_) price += cut.multiplier;
            }
            const Real size = norm_of(weights_, iterate_.try_length(length), power);
            const Real before = merit(level, now.violation);
            if (merit(size, Real(now.violation * (1 - length))) < before) {
                const Fit<Scalar> fit = iterate_.trial();
                Inspection<Real> trial = problem_.inspect(fit, now);
                trial.fit = as_complex(fit);
                achieved = before - merit(size, trial.violation);
                if (trial.admissible && achieved > 0) {
                    now = std::move(trial);
                    iterate_.move_to_trial();
                    adapt_damping(halvings);
                    return halvings == 0 ? Stride::whole : Stride::shortened;
                }
                if (halvings == 0 && ++round <= most_rounds) {
                    step.add_cuts(problem_.constraints.cut_off(base, trial), change);
                    continue;
                }
            }
            ++halvings;
        }
        achieved = 0;
        adapt_damping(most_halvings);
        return Stride::shortened;
    }

    void adapt_damping(int halvings) {
        constexpr double relaxing = 0.4;
        constexpr double softest = 1e-3;
        constexpr double stiffest = 100; // the poles then stay where they are
        damping_ = std::clamp(damping_ * (halvings == 0 ? relaxing : halvings), softest, stiffest);
    }

    const Problem<Scalar>& problem_;
    Iterate<Scalar>& iterate_;
    Vector<Real> weights_;
    Cuts<Real> active_;
    double damping_ = 1;
};

} // namespace ratmax::detail
