// The descent for a large response: Newton's steps on a weighted p-norm of the errors, as p rises (Polya's algorithm).
// It comes near a local best at a small part of the cost of differential correction.
#pragma once

#include <ratmax/detail/descent/best.hpp>
#include <ratmax/detail/descent/step_within_cuts.hpp>

namespace ratmax::detail {

template <class Real> class LeastPth {
public:
    using Complex = std::complex<Real>;

    /// The start's poles must be admissible. It ends within the share `close_enough` of a local best.
    LeastPth(const Task<Complex>& task, const Candidate<Complex>& start, double close_enough)
        : task_(task), problem_(task.problem), close_enough_(close_enough),
          weights_(Vector<Real>::Ones(problem_.size())), now_{start, start.fit} {
        // Half of the weight is the start's own, which keeps what it has found. The rest keeps all samples in view.
        weights_ /= Real(2 * problem_.size());
        for (Index i = 0; i < count(start.multipliers.points); ++i)
            weights_[start.multipliers.points[i]] += start.multipliers.shares[i] / 2;
        errors_ = start.residual->size;
        power_ = std::clamp(1 / (1 - norm_of(errors_, 2) / start.error), lowest_power, highest_power() / 4);
    }

    /// `estimate` is about a lower bound. The solution is `exhausted` if the steps could not meet the constraints. If
    /// it `may_give_up`, it does so as soon as that is likely.
    Solution<Complex> run(const Real& estimate, bool may_give_up) {
        Best<Complex> found(task_, {});
        bool has_failed = false;
        problem_.meter->until_cancelled([&] { has_failed = !descend(estimate, may_give_up, found); });
        if (best_.admissible) {
            Candidate<Complex> best = evaluate(problem_, best_.fit, multipliers());
            best.learn(best_);
            found.offer(check_feasibility(problem_, best));
        }
        Solution<Complex> solution = found.solution();
        solution.exhausted = has_failed;
        return solution;
    }

private:
    static constexpr double lowest_power = 6;
    /// The least p-norm has a largest error that is above the best by about 1 / p.
    [[nodiscard]] double highest_power() const { return 3 / close_enough_; }

    bool descend(const Real& estimate, bool may_give_up, const Best<Complex>& found) {
        constexpr int most_steps = 100;
        constexpr int most_steps_outside = 8; // without halving a violation that a repair cannot afford
        constexpr double idle_share = 0.02;   // of close_enough
        constexpr int most_idle_steps = 6;
        constexpr double much_more = 1.05; // than the steps have reached, if that is what the repair leaves
        constexpr int steps_to_come = 10;  // that may each achieve as much as the last
        Real least = infinity<Real>();
        Real least_violation = infinity<Real>();
        move_support(weights_);
        for (int step = 0, idle = 0, outside = 0; step < most_steps && !task_.progress.stopped(); ++step) {
            if (!advance()) break;
            const Real error = errors_.maxCoeff();
            if (error + now_.error_of_repair() < least) {
                least = error + now_.error_of_repair();
                best_ = now_;
            }
            found.report(infinity<Real>());
            may_give_up = may_give_up && now_.error_of_repair() > error;
            outside = now_.violation < least_violation / 2 ? 0 : outside + 1;
            if (outside == 0) least_violation = now_.violation;
            if (may_give_up && outside == most_steps_outside) return false;
            idle = power_ >= highest_power() && achieved_ < idle_share * close_enough_ ? idle + 1 : 0;
            const bool is_hopeless =
                step > 1 && norm_of(errors_, power_) * (1 - steps_to_come * achieved_) > task_.cutoff.hopeless;
            if (least * (1 - close_enough_) < estimate || least <= task_.cutoff.enough || is_hopeless) return true;
            if (idle > (least < error * (1 + close_enough_ / 4) ? 1 : most_idle_steps)) break;
        }
        return (least < errors_.maxCoeff() * much_more && power_ > lowest_power) || task_.progress.stopped();
    }

    /// weights (errors / level)^power
    [[nodiscard]] Vector<Real> masses_of(const Vector<Real>& errors, const Real& level, double power) const {
        Vector<Real> masses(errors.size());
        for (Index j = 0; j < errors.size(); ++j) masses[j] = weights_[j] * std::pow(errors[j] / level, power);
        return masses;
    }

    [[nodiscard]] Real norm_of(const Vector<Real>& errors, double power) const {
        const Real level = errors.maxCoeff();
        return all_finite(errors) ? level * std::pow(masses_of(errors, level, power).sum(), 1 / power)
                                  : infinity<Real>();
    }

    [[nodiscard]] Multipliers multipliers() const {
        const Vector<Real> masses = masses_of(errors_, errors_.maxCoeff(), power_);
        Multipliers largest{highest(masses, 2 * most_peaks(now_.fit.degree)), {}};
        largest.shares = rows_at(masses, largest.points);
        largest.shares /= largest.shares.sum();
        return largest;
    }

    /// The same function, on a support that suits its poles and these masses.
    void move_support(Vector<Real> masses) {
        for (Real& mass : masses) mass += NewtonStep<Real>::padding / Real(masses.size());
        on_.emplace(problem_, times_power(inverse_denominator_logs(problem_.z, now_.fit), logs_of(masses), one_half),
                    now_.fit.degree);
        coefficients_ = on_->coefficients_of(now_.fit);
        now_.fit = on_->fit_of(coefficients_);
        sums_ = on_->basis.sums(coefficients_, *problem_.meter);
        errors_ = on_->errors(sums_);
    }

    /// One step, and then a higher power if little was left to gain at this one. False after a breakdown.
    bool advance() {
        constexpr double settled = 0.05; // over the power: a reduction that changes the masses by a twentieth
        constexpr double most_growth = 0.5;
        for (const bool may_move : {true, false}) {
            const Real level = norm_of(errors_, power_);
            if (!is_normal(level)) return false;
            const Vector<Real> masses = masses_of(errors_, level, power_ - 2);
            NewtonStep<Real> newton(*on_, sums_, errors_, level, masses, power_);
            if (newton.factor(damping_)) {
                const bool was_whole = follow(newton, level);
                const double unsettled = achieved_ * power_ / settled;
                if (was_whole || unsettled < 1)
                    power_ = std::min(power_ * (1 + most_growth / (1 + squared(unsettled))), highest_power());
                return true;
            }
            if (may_move) move_support(masses);
        }
        return false;
    }

    /// Adds cuts until the step helps, and then shortens it if it must. Returns whether it was taken whole.
    bool follow(const NewtonStep<Real>& newton, const Real& level) {
        constexpr int most_rounds = 8;
        constexpr int most_halvings = 6;
        constexpr double least_price = 0.01; // times the power, so that violations which cost nothing die out too
        constexpr int first_iterations = 10; // of conjugate gradients
        constexpr int later_iterations = 3;
        StepWithinCuts<Real> step(newton, on_->basis, *problem_.meter);
        Inspection<Real> base = now_;
        base.violation = 0; // so that the cuts are at the limit itself
        step.add_cuts(problem_.constraints.linearise(base, active_));
        Matrix<Real> change, moved;
        Real price = 0;
        // A violation counts for twice what its cuts cost, which makes the penalty exact.
        const auto merit = [&](const Real& norm, const Real& violation) {
            return norm / level + 2 * price * std::max(violation, Real(0));
        };
        for (int round = 0, halvings = 0; halvings <= most_halvings;) {
            const Real length = times_power_of_two(Real(1), -halvings);
            if (halvings == 0) {
                step.solve(round == 0 ? first_iterations : later_iterations);
                change = newton.change_by(step.x);
                moved = on_->basis.sums(change, *problem_.meter);
                active_ = step.active_cuts();
                price = power_ * least_price;
                for (const Cut<Real>& cut : active_) price += cut.multiplier;
            }
            Matrix<Real> sums = sums_;
            add_multiple(sums, length, moved);
            Vector<Real> errors = on_->errors(sums);
            const Real norm = norm_of(errors, power_);
            const Real before = merit(level, now_.violation);
            if (merit(norm, now_.violation * (1 - length)) < before) {
                Matrix<Real> coefficients = coefficients_;
                add_multiple(coefficients, length, change);
                Inspection<Real> trial = problem_.inspect(on_->fit_of(coefficients), now_);
                trial.fit = on_->fit_of(coefficients);
                achieved_ = before - merit(norm, trial.violation);
                if (trial.admissible && achieved_ > 0) {
                    now_ = std::move(trial);
                    coefficients_ = std::move(coefficients);
                    sums_ = std::move(sums);
                    errors_ = std::move(errors);
                    adapt_damping(halvings);
                    return halvings == 0;
                }
                if (halvings == 0 && ++round <= most_rounds) {
                    step.add_cuts(problem_.constraints.cut_off(base, trial), change);
                    continue;
                }
            }
            ++halvings;
        }
        achieved_ = 0;
        adapt_damping(most_halvings);
        return false;
    }

    void adapt_damping(int halvings) {
        constexpr double relaxing = 0.4;
        constexpr double softest = 1e-3;
        constexpr double stiffest = 100; // the poles then stay where they are
        damping_ = std::clamp(damping_ * (halvings == 0 ? relaxing : halvings), softest, stiffest);
    }

    const Task<Complex>& task_;
    const Problem<Complex>& problem_;
    double close_enough_;
    Vector<Real> weights_; ///< of the p-norm, with sum 1
    std::optional<StructuredProblem<Real>> on_;
    Inspection<Real> now_, best_;
    Matrix<Real> coefficients_, sums_; ///< of the present fit
    Vector<Real> errors_;
    Cuts<Real> active_;
    double power_ = lowest_power;
    double damping_ = 1;
    Real achieved_ = 0; ///< the share of the norm that the last step removed
};

} // namespace ratmax::detail
