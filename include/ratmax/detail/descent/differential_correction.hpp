// The descent from a start to a local best, with the bounds that its multipliers and its alternation give.
#pragma once

#include <ratmax/detail/bounds/duality.hpp>
#include <ratmax/detail/descent/correction_steps.hpp>
#include <ratmax/detail/descent/remez.hpp>

namespace ratmax::detail {

/// The least share of the error that matters, or can be measured.
template <class Scalar> double resolution(const Problem<Scalar>& problem, const RealOf<Scalar>& error) {
    constexpr int measurable_units = 8;
    return static_cast<double>(problem.tolerance +
                               measurable_units * problem.noise() / std::max(error, problem.rounding()));
}

/// Well within a number.
inline constexpr double well_within = 1.0 / 16;

/// The program leaves out multipliers too small to move the step, though the bound may hang on them. So every point
/// gets as much as costs the bound nothing.
template <class Scalar>
Multipliers padded_multipliers(const Problem<Scalar>& problem, const Candidate<Scalar>& at, const Indices& points) {
    const double budget = resolution(problem, at.error) * well_within;
    Multipliers padding{points, Vector<double>(count(points))};
    for (Index i = 0; i < count(points); ++i) {
        const auto below = static_cast<double>(1 - at.residual->size[points[i]] / at.error);
        padding.shares[i] = budget / (below + std::sqrt(budget)) / static_cast<double>(count(points));
    }
    return with_more(at.multipliers, 1, padding);
}

template <class Scalar> class DifferentialCorrection {
public:
    using Real = RealOf<Scalar>;

    DifferentialCorrection(const Task<Scalar>& task, const Candidate<Scalar>& start, const Bounds<Scalar>& known)
        : task_(task), problem_(task.problem), steps_(problem_, start), found_(task, known),
          best_(repaired(problem_, start)), alternating_(problem_.alternates() && start.one_signed) {
        if (!best_.admissible) best_.error = infinity<Real>();
    }

    Solution<Scalar> run() {
        problem_.meter->until_cancelled([this] {
            if (!restore()) return;
            descend();
            finish();
        });
        if (now().error < best_.error && task_.progress.stopped()) keep(check_feasibility(problem_, now()));
        if (!now().multipliers.points.empty()) best_.multipliers = now().multipliers;
        found_.offer(best_);
        return found_.solution();
    }

private:
    [[nodiscard]] const Candidate<Scalar>& now() const { return steps_.now; }
    [[nodiscard]] Real bound() const { return found_.bounds().against(best_.one_signed); }
    [[nodiscard]] bool is_done(Allowance allowance) const {
        return task_.is_done(std::min(now().error, found_.fit().error), bound(), allowance);
    }

    [[nodiscard]] double predicted_reduction() const { return steps_.trust_region.predicted_reduction; }
    /// As a share of the error.
    [[nodiscard]] Real cost_of_repair() const { return now().error_of_repair() / now().error; }

    /// Steps give up error to lower a violation, until a repair does the rest for little. False if that fails.
    bool restore() {
        constexpr int most_steps = 40;
        constexpr int patience = 4;
        constexpr double little = 0.5;
        constexpr double progress = 1e-3;
        for (int step = 0, idle = 0;
             step < most_steps && idle < patience && cost_of_repair() > little && !task_.must_stop(); ++step) {
            idle = steps_.step() > progress ? 0 : idle + 1;
            found_.report(infinity<Real>());
        }
        steps_.now = repaired(problem_, now());
        return now().admissible;
    }

    void descend() {
        constexpr int most_steps = 60;
        constexpr int most_alternating_steps = 200; // these are sure to converge
        constexpr int noisy_units = 64;

        bound_by_alternation();
        for (int step = 0; step < (alternating_ ? most_alternating_steps : most_steps); ++step) {
            if (task_.must_stop() || is_done(Allowance::none)) return;
            const double achieved = steps_.step();
            bound_is_current_ = false;
            bound_by_alternation();
            // A pole that creeps onto the samples trades error for noise, so the best fit may come early.
            if (steps_.conditioning.settled_noise > noisy_units) keep(check_feasibility(problem_, now()));
            const bool near_end = squared(predicted_reduction()) < resolution(problem_, now().error);
            if (!alternating_ && (near_end || now().error * (1 - predicted_reduction()) > task_.cutoff.hopeless))
                bound_by_duality();
            found_.report(best_.one_signed ? now().error : infinity<Real>());
            if (has_stalled(achieved) || (has_false_minima() && is_creeping(achieved))) return;
        }
    }

    /// Whether steps achieve nothing that matters. One that did not even expect to counts twice.
    bool has_stalled(double achieved) {
        constexpr int most_idle_steps = 6;
        const double least = resolution(problem_, now().error);
        idle_ = achieved > least * well_within ? 0 : idle_ + (predicted_reduction() < least * well_within ? 2 : 1);
        const bool near_rounding = squared(achieved) < least - problem_.tolerance;
        return idle_ >= most_idle_steps || (near_rounding && is_done(Allowance::for_rounding));
    }

    /// With no free poles the problem is convex.
    [[nodiscard]] bool has_false_minima() const {
        return !problem_.alternates() && task_.type.denominator > problem_.least_type().denominator;
    }

    /// Whether another start is the better bet: steps close too little of the gap, or will not catch up with the best.
    bool is_creeping(double achieved) {
        constexpr int most_creeping_steps = 4;
        // A wider gap says more about the bound than about the fit; and under a costly constraint steps are dear.
        const double widest_gap = problem_.constraints.are_costly() ? 0.1 : 0.05;
        constexpr double slow = 4e-3; // as shares of the gap
        constexpr double at_rest = 1e-4;
        constexpr double same_minimum = 0.02;
        constexpr double catching_up = 0.15; // as a share of the distance to the best
        const double gap = std::min(widest_gap, static_cast<double>(1 - bound() / now().error));
        const auto behind = static_cast<double>(1 - task_.cutoff.to_beat / now().error);
        const bool loses = behind >= 0 && predicted_reduction() < catching_up * (behind + same_minimum * gap);
        creeping_ =
            achieved < slow * gap || loses ? creeping_ + (predicted_reduction() < at_rest * gap || loses ? 2 : 1) : 0;
        return problem_.settings.abandon_slow_descents && creeping_ >= most_creeping_steps;
    }

    void finish() {
        if (found_.fit().error < now().error && is_done(Allowance::none)) return;
        if constexpr (!is_complex<Scalar>) {
            if (alternating_ && !is_done(Allowance::for_rounding))
                found_.know(deflated_bounds(
                    problem_, resupported(problem_, steps_.working_points(), now().fit, now().fit.degree), task_.type));
        }
        if (alternating_ && count(reference_) == problem_.reference_size(task_.type))
            found_.know(duality_bound(problem_, reference_, reference_weights(problem_, reference_), task_.type));
        else if (!bound_is_current_) bound_by_duality();
        Candidate<Scalar> last = check_feasibility(problem_, now());
        if (!(last.noise < mild_noise * problem_.rounding() + problem_.tolerance * last.error * well_within)) {
            steps_.mend_support(joined(sensitive_points(problem_, now()), now().multipliers.points), true);
            last = check_feasibility(problem_, now());
        }
        keep(last);
        if (alternating_ && !is_done(Allowance::for_rounding)) try_remez(best_);
    }

    void keep(Candidate<Scalar> candidate) {
        candidate = repaired(problem_, std::move(candidate));
        if (!candidate.admissible) return;
        const bool quiet = candidate.noise < 2 * mild_noise * problem_.rounding();
        if (candidate.worst() < best_.worst() || (candidate.error < best_.error && quiet)) best_ = std::move(candidate);
    }

    void try_remez([[maybe_unused]] const Candidate<Scalar>& start) {
        if constexpr (!is_complex<Scalar>) found_.merge(remez(task_, start, found_.bounds()));
    }

    void bound_by_alternation() {
        if constexpr (!is_complex<Scalar>) {
            const Bound<Scalar> bound = alternation_bound(problem_, now(), task_.type);
            found_.know(bound);
            reference_ = bound.points;
        }
    }

    void bound_by_duality() {
        const auto bound_at = [this](const Candidate<Scalar>& at) {
            found_.know(duality_bound(problem_, at.fit, at.multipliers, task_.type));
            found_.know(steps_.constraints.bounds(at, task_.type, bound()));
        };
        bound_at(now());
        bound_is_current_ = true;
        if (!problem_.settings.pad_multipliers || predicted_reduction() > resolution(problem_, now().error) ||
            meets(problem_, now().error, found_.bounds().duality.value))
            return;
        Candidate<Scalar> padded = now();
        padded.multipliers = padded_multipliers(problem_, now(), steps_.working_points());
        bound_at(padded);
    }

    const Task<Scalar>& task_;
    const Problem<Scalar>& problem_;
    CorrectionSteps<Scalar> steps_;
    Best<Scalar> found_;
    Candidate<Scalar> best_;
    Indices reference_;
    bool alternating_;
    bool bound_is_current_ = false;
    int idle_ = 0;
    int creeping_ = 0;
};

/// The start must be usable and admissible. If its denominator changes sign, so may the result's.
template <class Scalar>
Solution<Scalar> differential_correction(const Task<Scalar>& task, const Candidate<Scalar>& start,
                                         const Bounds<Scalar>& known) {
    return DifferentialCorrection<Scalar>(task, start, known).run();
}

} // namespace ratmax::detail
