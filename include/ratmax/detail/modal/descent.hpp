// Lowers the largest error of a sum of modes, by Levenberg-Marquardt steps on a power sum whose power rises.
#pragma once

#include <ratmax/detail/modal/newton_equations.hpp>
#include <ratmax/detail/modal/step_rows.hpp>

namespace ratmax::detail {

template <class Real> class ModalDescent {
public:
    using Complex = std::complex<Real>;

    /// The best so far, and its error with the price of any excess over a limit.
    ModeSum<Real> best;
    Real error = infinity<Real>();

    /// The power rises so that it takes at most about so many steps. The problem must outlive it.
    ModalDescent(const ModalProblem<Real>& problem, ModeSum<Real> start, int steps, const Real& first_power = 2)
        : problem_(&problem), limits_(limits_of(problem)), at_(std::move(start)), power_(first_power),
          last_power_(least_last_power + last_power_per_square * squared(Real(steps))),
          growth_(std::pow(last_power_ / first_power, Real(1) / steps)),
          rounding_(problem.rounding(epsilon<Real>()) / 4) {
        for (Mode<Real>& mode : at_.modes) problem.confine(mode, Mode<Real>(mode));
        if (!problem.has_constant) at_.constant.setZero();
        best = at_;
        survey();
    }

    [[nodiscard]] bool has_ended() const {
        return power_ > last_power_ || !(rows_.top > rounding_) || !is_finite(rows_.top) ||
               problem_->progress->stopped();
    }
    [[nodiscard]] const Real& power() const { return power_; }

    /// About the multiply-adds of a step.
    static double work_of_step(const ModalProblem<Real>& problem, Index states) {
        constexpr double per_entry = 1e4; // mostly for singular values
        constexpr double products = 10;
        constexpr double factoring = 0.2;
        constexpr Index grid_per_state = 4;
        const auto entries = static_cast<double>(problem.values.cols());
        const auto size = static_cast<double>(states);
        const auto rows = static_cast<double>(std::min(problem.points.size(), 2 * StepRows<Real>::enough_samples) +
                                              grid_per_state * states * count(limits_of(problem)));
        const double unknowns = size * static_cast<double>(problem.outputs + problem.inputs()) + entries;
        return rows * (per_entry * entries + products * size * (entries + size)) +
               factoring * unknowns * squared(std::min<double>(unknowns, most_together));
    }

    void step() {
        constexpr double settled = 0.02;  // as a share of the power sum
        constexpr double undamped = 1e-2; // a step that is damped more may gain little for that reason
        constexpr double leap = 1.5;
        // A greater rise of the highest height shows that a step has slipped between the rows.
        constexpr double hidden_rise = 1.5;
        const ModeSum<Real> from = at_;
        const Real top = rows_.top;
        Real gained = lower_power_sum();
        if (gained > 0) survey();
        if (!(rows_.top < hidden_rise * top)) {
            at_ = from;
            survey();
            restraint_ = most_restraint;
            adjust_damping(gained = 0, 1, 1);
        }
        power_ *= gained > 0 && gained < settled && damping_ < undamped ? std::max(Real(leap), growth_) : growth_;
        problem_->progress->report(at_.states(), times_power_of_two(error, problem_->error_exponent), Real(0));
    }

private:
    /// A power leaves an error that is above the least by about its inverse, and takes about its root in steps to
    /// reach.
    static constexpr double last_power_per_square = 0.15;
    static constexpr int least_last_power = 16;
    static constexpr double first_damping = 1e-4;
    static constexpr double most_restraint = 0.25;
    static constexpr Index most_together = 1000; // unknowns, whose Cholesky factor takes as long as the rest of a step

    void survey() {
        rows_ = StepRows<Real>(*problem_, limits_, at_, power_, stiffness_);
        if (!(rows_.error < error)) return;
        error = rows_.error;
        best = at_;
    }

    [[nodiscard]] ModeSum<Real> confined(ModeSum<Real> sum) const {
        for (Index k = 0; k < count(sum.modes); ++k) problem_->confine(sum.modes[k], at_.modes[k]);
        return sum;
    }

    /// Those that the gradient does not press against a bound.
    [[nodiscard]] std::vector<Unknown> free_unknowns(const Matrix<Real>& coefficient_gradient) const {
        constexpr double nudge = 1e-6;
        const Jacobian<Real> all(at_, all_unknowns(at_, problem_->has_constant));
        const Matrix<Real> gradient = all.transposed_times(coefficient_gradient);
        std::vector<Unknown> unknowns;
        ModeSum<Real> nudged = at_;
        for (Index q = 0; q < gradient.size(); ++q) {
            const Unknown& unknown = all.unknowns[q];
            if (unknown.mode < count(at_.modes)) {
                const Real before = unknown.in(at_);
                const Real by = (gradient(q) > 0 ? -nudge : nudge) * (taxicab(before) + epsilon<Real>());
                unknown.in(nudged) += by;
                problem_->confine(nudged.modes[unknown.mode], at_.modes[unknown.mode]);
                const Real after = unknown.in(nudged);
                nudged.modes[unknown.mode] = at_.modes[unknown.mode];
                if ((after - before) / by < one_half) continue;
            }
            unknowns.push_back(unknown);
        }
        return unknowns;
    }

    /// Returns the share by which it fell.
    Real lower_power_sum() {
        constexpr int most_halvings = 4;
        constexpr int after_failure = 25; // times the damping
        constexpr double least_restraint = 1e-4;
        const PowerSum<Real> sum(rows_.heights, rows_.residual, at_.outputs(), power_, rows_.top, restraint_);
        // A limit that outweighs the samples is being kept too far off, or not at all.
        if (2 * sum.of_limits() > sum.value()) stiffness_ = std::min(Real(2 * stiffness_), Real(1 / epsilon<Real>()));
        const Matrix<Complex> basis = at_.basis(rows_.points, true);
        const Matrix<Complex> active_basis = rows_at(basis, sum.active);
        const Jacobian<Real> jacobian(at_, free_unknowns(real_inner(active_basis, sum.gradient)));
        const WeightedEquations<Real> equations(jacobian, basis, sum.weights, damping_, most_together);
        const Matrix<Real> step = newton_step(jacobian, equations, sum, active_basis);
        const Matrix<Complex> change = times_real(basis, jacobian.times_step(step));
        const Real damping_before = damping_;
        Real length = 1;
        for (int halving = 0; halving < most_halvings; ++halving, length /= 2) {
            Matrix<Complex> expected = rows_.residual;
            add_multiple(expected, Complex(length), change);
            Trial trial = corrected(jacobian.moved(at_, step, length), expected, jacobian, equations, sum.weights);
            const Real gain = 1 - sum.value_of(trial.residual) / sum.value();
            if (halving == 0) {
                const Real promised = 1 - sum.value_of(expected) / sum.value();
                adjust_damping(gain, promised, power_ * squared(trial.miss) / sum.value());
                restraint_ = std::clamp(Real(restraint_ * (promised > 0 ? one_half : 4)), Real(least_restraint),
                                        Real(most_restraint));
            }
            if (!(gain > 0)) continue;
            at_ = std::move(trial.sum);
            return gain;
        }
        damping_ = std::min(Real(damping_before * after_failure), Real(1));
        return 0;
    }

    /// Damping cures the curvature of the modes, and not that of the power sum. So it goes by how near a step came to
    /// the linear model: in the gain that this promised, or if that was none, in the residual.
    void adjust_damping(const Real& gain, const Real& promised, const Real& miss) {
        constexpr double good = 0.7, poor = 0.2, small_miss = 0.01;
        constexpr double factor = 5, least = 1e-15, most = 10;
        if (promised > 0 ? gain > good * promised : miss < small_miss) damping_ /= factor;
        else if (!(gain > poor * std::max(promised, Real(0)))) damping_ *= factor;
        damping_ = std::clamp(damping_, Real(least), Real(most));
    }

    struct Trial {
        ModeSum<Real> sum;
        Matrix<Complex> residual, shortfall;
        Real miss = 0; ///< the weighted size of the shortfall
    };

    /// Modes that overlap make narrow, curved valleys. Chord steps bring a trial back to what the linear model expects.
    [[nodiscard]] Trial corrected(ModeSum<Real> moved, const Matrix<Complex>& expected, const Jacobian<Real>& jacobian,
                                  const WeightedEquations<Real>& equations, const Vector<Real>& weights) const {
        constexpr int most_corrections = 4;
        const auto tried = [&](ModeSum<Real> sum) {
            Trial trial{confined(std::move(sum)), {}, expected};
            trial.residual = rows_.residual_of(trial.sum);
            add_multiple(trial.shortfall, Complex(-1), trial.residual);
            for (Index j = 0; j < weights.size(); ++j) trial.miss += weights[j] * squared(row_norm(trial.shortfall, j));
            trial.miss = square_root(trial.miss);
            return trial;
        };
        Trial trial = tried(std::move(moved));
        for (int correction = 0; correction < most_corrections; ++correction) {
            Trial next = tried(jacobian.moved(trial.sum, equations.step_for(trial.shortfall)));
            const Real ratio = next.miss / trial.miss;
            if (ratio < 1) trial = std::move(next);
            if (!(ratio < one_half)) break;
        }
        return trial;
    }

    const ModalProblem<Real>* problem_;
    std::vector<AxisLimit<Real>> limits_;
    ModeSum<Real> at_;
    Real power_, last_power_, growth_, rounding_;
    Real damping_ = first_damping;
    Real restraint_ = most_restraint;
    Real stiffness_ = 1;
    StepRows<Real> rows_;
};

} // namespace ratmax::detail
