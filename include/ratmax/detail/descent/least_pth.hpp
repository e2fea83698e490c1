// The descent for a large response: Newton's steps on a weighted p-norm of the errors, as p rises (Polya's algorithm).
// It comes near a local best at a small part of the cost of differential correction.
#pragma once

#include <ratmax/detail/descent/best.hpp>
#include <ratmax/detail/descent/norm_steps.hpp>
#include <ratmax/detail/descent/structured_iterate.hpp>

namespace ratmax::detail {

template <class Real> class LeastPth {
public:
    using Complex = std::complex<Real>;

    /// The start's poles must be admissible. It ends within the share `close_enough` of a local best.
    LeastPth(const Task<Complex>& task, const Candidate<Complex>& start, double close_enough)
        : task_(task), problem_(task.problem), start_(start), close_enough_(close_enough),
          weights_(Vector<Real>::Ones(problem_.size())), errors_(start.residual->size) {
        // Half of the weight is the start's own, which keeps what it has found. The rest keeps all samples in view.
        weights_ /= Real(2 * problem_.size());
        for (Index i = 0; i < count(start.multipliers.points); ++i)
            weights_[start.multipliers.points[i]] += start.multipliers.shares[i] / 2;
        power_ = std::clamp(1 / (1 - norm_of(weights_, errors_, 2) / start.error), lowest_power, highest_power() / 4);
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
        StructuredIterate<Real> iterate(problem_, start_.fit, weights_);
        NormSteps<Complex> steps(problem_, iterate, start_, weights_);
        const Inspection<Real>& now = steps.now;
        for (int step = 0, idle = 0, outside = 0; step < most_steps && !task_.progress.stopped(); ++step) {
            if (!advance(steps)) break;
            const Real error = (errors_ = iterate.errors()).maxCoeff();
            if (error + now.error_of_repair() < least) {
                least = error + now.error_of_repair();
                best_ = now;
            }
            found.report(infinity<Real>());
            may_give_up = may_give_up && now.error_of_repair() > error;
            outside = now.violation < least_violation / 2 ? 0 : outside + 1;
            if (outside == 0) least_violation = now.violation;
            if (may_give_up && outside == most_steps_outside) return false;
            idle = power_ >= highest_power() && steps.achieved < idle_share * close_enough_ ? idle + 1 : 0;
            const bool is_hopeless =
                step > 1 && steps.norm(power_) * (1 - steps_to_come * steps.achieved) > task_.cutoff.hopeless;
            if (least * (1 - close_enough_) < estimate || least <= task_.cutoff.enough || is_hopeless) return true;
            if (idle > (least < error * (1 + close_enough_ / 4) ? 1 : most_idle_steps)) break;
        }
        return (least < errors_.maxCoeff() * much_more && power_ > lowest_power) || task_.progress.stopped();
    }

    [[nodiscard]] Multipliers multipliers() const {
        const Vector<Real> masses = masses_of(weights_, errors_, errors_.maxCoeff(), power_);
        Multipliers largest{highest(masses, 2 * most_peaks(start_.fit.degree)), {}};
        largest.shares = rows_at(masses, largest.points);
        largest.shares /= largest.shares.sum();
        return largest;
    }

    /// One step, and then a higher power if little was left to gain at this one. False after a breakdown.
    bool advance(NormSteps<Complex>& steps) {
        constexpr double settled = 0.05; // over the power: a reduction that changes the masses by a twentieth
        constexpr double most_growth = 0.5;
        const Stride stride = steps.advance(power_);
        if (stride == Stride::breakdown) return false;
        const double unsettled = steps.achieved * power_ / settled;
        if (stride == Stride::whole || unsettled < 1)
            power_ = std::min(power_ * (1 + most_growth / (1 + squared(unsettled))), highest_power());
        return true;
    }

    const Task<Complex>& task_;
    const Problem<Complex>& problem_;
    const Candidate<Complex>& start_;
    double close_enough_;
    Vector<Real> weights_; ///< of the p-norm, with sum 1
    Vector<Real> errors_;  ///< of the last step's fit
    Inspection<Real> best_;
    double power_ = lowest_power;
};

} // namespace ratmax::detail
