// The search at one type: its best fit and bounds so far, and the moves that improve them.
#pragma once

#include <ratmax/detail/descent/differential_correction.hpp>
#include <ratmax/detail/descent/least_pth.hpp>
#include <ratmax/detail/lawson/dual_iteration.hpp>
#include <ratmax/detail/search/aaa_start.hpp>
#include <ratmax/detail/search/budget.hpp>
#include <ratmax/detail/search/pole_starts.hpp>
#include <ratmax/detail/search/sign_changes.hpp>

namespace ratmax::detail {

/// The most of Lawson's steps between two looks at all samples.
inline constexpr int longest_round = 15;

template <class Scalar> class Search {
public:
    using Real = RealOf<Scalar>;

    Task<Scalar> task;
    const Problem<Scalar>& problem = task.problem;
    const bool is_large = detail::is_large(problem, task.type);
    Best<Scalar> best;
    std::optional<DualLawson<Scalar>> lawson; ///< from lawson_start on
    double work_before = 0;                   ///< on the meter, when the search began

    explicit Search(const Task<Scalar>& asked) : task(asked), best(task, {}) {
        const Candidate<Scalar> simplest =
            evaluate_and_check(problem, problem.interpolation.simplest_fit(problem.columns()));
        best.fall_back_on(simplest);
        for (const auto& constraint : problem.constraints.list) best.know(constraint->bound_by_samples(problem));
        adopt(simplest);
    }

    [[nodiscard]] bool is_settled() const {
        const Candidate<Scalar>& fit = best.fit();
        const bool granted = descended_ || problem.at_rounding(fit.worst()) || fit.fit.degree != task.type;
        return task.is_done(fit.error, best.bound(), granted ? Allowance::for_rounding : Allowance::none) ||
               (fit.fit.degree != task.type && fit.error * (1 - task.cutoff.lenience) < best.bound()) ||
               sign_change_wins(problem, best.solution());
    }
    [[nodiscard]] bool is_over() const { return task.must_stop() || is_settled(); }

    /// Makes the moves, which the caller may cancel at any time, and returns the best that they have found.
    template <class Moves> Solution<Scalar> run(const Moves& moves) {
        work_before = problem.meter->spent();
        problem.meter->until_cancelled(moves);
        return finish();
    }

    /// Lawson's iteration from AAA's denominator. Returns a start for a descent; an empty one if none is needed.
    Candidate<Scalar> lawson_start(const AaaStart<Scalar>& aaa) {
        const Degree aaa_type = aaa.last.fit.degree;
        if (problem.span == Span::any && aaa_type.numerator <= std::min(task.type.numerator, task.type.denominator) &&
            (problem.at_rounding(aaa.last.error) || task.progress.stopped()))
            best.offer(check_feasibility(problem, aaa.last));
        // The Remez exchange is far cheaper than Lawson's steps, and seldom needs them if the error alternates.
        const bool is_of_the_type = aaa_type == task.type && problem.span == Span::any && problem.interpolation.empty();
        Candidate<Scalar> interpolant = aaa.last;
        if (is_of_the_type && interpolant.one_signed && !is_settled()) remez_from(interpolant);
        if (is_settled()) return {};
        Candidate<Scalar> start =
            lawson_start(Weighting{aaa.points, weights_from(problem, aaa, rows_at(problem.z, aaa.points))});
        if (is_of_the_type && !is_settled() && is_better_start(interpolant, start)) {
            start = check_feasibility(problem, interpolant);
            if (!aaa.last.one_signed) remez_from(start);
        }
        return start;
    }

    /// The same from these weights.
    Candidate<Scalar> lawson_start(Weighting first) {
        constexpr int many_steps = 12; // after so many, a descent needs the bound to tell it when to give up
        lawson.emplace(problem, std::move(first), task.type);
        Candidate<Scalar> start = lawson_rounds();
        if (lawson->steps() > many_steps && !is_large) bound_by_lawson();
        return start;
    }

    /// A round of Lawson's iteration. Returns its start, or what the Remez exchange has made of that.
    Candidate<Scalar> lawson_round(int steps, Index draws, Index seed = 0) {
        constexpr double nearly = 0.99;
        Candidate<Scalar> start = lawson->round(steps, draws, seed);
        best.offer(start);
        if (lawson->dual_bound() >
            std::min(task.cutoff.hopeless, is_large ? infinity<Real>() : Real(best.fit().error * nearly)))
            bound_by_lawson();
        best.report(best.fit().error);
        remez_from(start);
        return start;
    }

    void bound_by_lawson() {
        if (!lawson || !(lawson->dual_bound() > std::max(proven_dual_bound_, best.bounds().duality.value))) return;
        proven_dual_bound_ = lawson->dual_bound();
        const bool is_near_rounding = proven_dual_bound_ < square_root(epsilon<Real>()) * problem.scale;
        best.know(duality_bound(problem, lawson->highest().points, lawson->highest().log_y, task.type,
                                is_near_rounding ? Care::full : Care::rough));
    }

    /// Descends from a start, after moving its poles if they are not admissible.
    void descend(Candidate<Scalar> start) {
        if (start.fit.t.size() == 0 || !all_finite(start.fit.beta)) return;
        best.offer(start);
        if (is_in_the_data(problem, best.solution().sign_changing)) correct_sign_changing();
        if (is_over()) return;
        if (!is_admissible(start))
            start = start_with_poles(problem, start, free_poles_of(problem, start.fit), start.fit.degree);
        if (!is_admissible(start)) return;
        if (is_large && descend_by_least_pth(start)) return;
        take(differential_correction(one_signed_task(), start, best.bounds()));
        free_stuck_poles();
    }

    /// For one real function, the Remez exchange. Its result replaces the start if that is the better one.
    void remez_from([[maybe_unused]] Candidate<Scalar>& start) {
        if constexpr (!is_complex<Scalar>) {
            if (!problem.alternates() || !start.usable() || task.progress.stopped()) return;
            const Solution<Scalar> found = remez(one_signed_task(), start, best.bounds());
            take(found);
            if (is_better_start(found.best, start)) start = found.best;
        }
    }

    /// A fit of a lower type, which may certify itself at this one.
    void adopt(const Candidate<Scalar>& low) {
        best.offer(low);
        if constexpr (!is_complex<Scalar>) {
            best.know(alternation_bound(problem, low, task.type));
            if (!meets(problem, low.error, best.bound())) best.know(deflated_bounds(problem, low.fit, task.type));
        }
        best.know(duality_bound(problem, low.fit, low.multipliers, task.type));
    }

    void take(const Solution<Scalar>& descent) {
        best.merge(descent);
        descended_ = descended_ || descent.best.one_signed;
    }

private:
    /// The gap at which a large fit stops.
    [[nodiscard]] double close_enough() const { return large_gap / std::max(problem.effort, 1.0); }

    /// False if it could not meet the constraints, or if rounding may have held it up. Differential correction is surer
    /// of both, at a far higher cost, and goes on from `start`.
    bool descend_by_least_pth([[maybe_unused]] Candidate<Scalar>& start) {
        if constexpr (std::is_same_v<Scalar, std::complex<double>>) {
            constexpr int steps_for_the_bound = 6;
            constexpr int usual_gaps = 3; // one for the fit, one for the bound, and one to spare
            if (!has_even_odd_basis(problem, start.fit.degree)) return false;
            constexpr double affordable = 20 * most_restart_work; // a minute or two
            const bool has_choice =
                work_of_descent(problem, task.type, problem.columns()) < std::max(problem.effort, 1.0) * affordable;
            const Real estimate = std::max(best.bound(), lawson ? lawson->dual_bound() : Real(0));
            const Solution<Scalar> found = LeastPth<Real>(task, start, close_enough()).run(estimate, has_choice);
            take(found);
            if (found.exhausted || !found.best.admissible) return !has_choice;
            // Its multipliers are often better weights than Lawson's own.
            if (lawson && !is_over() && found.best.error * (1 - close_enough()) > estimate) {
                lawson->restart_from(
                    {found.best.multipliers.points, weights_of(problem, found.best.fit, found.best.multipliers)});
                lawson_round(steps_for_the_bound, 0);
            }
            if (!has_choice || !lawson || found.best.error > fine_error * problem.scale) return true;
            if (!is_over()) bound_by_lawson();
            start = best.fit();
            return is_over() || best.gap() < usual_gaps * close_enough();
        }
        return false;
    }

    /// A pole that has crept onto a real sample, or between two, cannot leave by steps. So it is put elsewhere, for as
    /// long as that helps.
    void free_stuck_poles() {
        if constexpr (!is_complex<Scalar>) {
            constexpr double progress = 0.999;
            constexpr double wide = 0.1; // in a narrower gap the hidden poles are to spare, as on noise
            const auto try_while_it_helps = [&](Real& tried_at, const auto& freed) {
                while (best.fit().error < tried_at * progress && !is_over()) {
                    tried_at = best.fit().error;
                    const Candidate<Scalar> start = freed(problem, best.fit());
                    if (is_admissible(start)) take(differential_correction(one_signed_task(), start, best.bounds()));
                }
            };
            if (problem.settings.spread_hidden_poles && best.gap() > wide)
                try_while_it_helps(spread_at_, with_hidden_poles_spread<Real>);
            if (problem.settings.free_lone_poles) try_while_it_helps(freed_at_, with_lone_pole_freed<Real>);
        }
    }

    void correct_sign_changing() {
        constexpr int promising = 3;
        const Candidate<Scalar> sign_changing = best.solution().sign_changing;
        if (!problem.settings.correct_sign_changing ||
            !(sign_changing.worst() * promising < best.fit().error &&
              sign_changing.worst() < corrected_sign_changing_) ||
            problem.at_rounding(best.fit().error) || task.progress.stopped())
            return;
        best.merge(differential_correction(Task<Scalar>{problem, task.type, {task.cutoff.enough}, task.progress},
                                           sign_changing, best.bounds()));
        corrected_sign_changing_ = best.solution().sign_changing.worst();
    }

    Solution<Scalar> finish() {
        correct_sign_changing();
        if (!is_over()) problem.meter->until_cancelled([this] { bound_by_lawson(); });
        Solution<Scalar> solution = best.solution();
        if constexpr (!is_complex<Scalar>) hold_to_exact_degrees(problem, solution.bounds.alternation);
        if (prefers_sign_change(problem, solution)) solution.best = solution.sign_changing;
        solution.exhausted = !is_settled();
        return solution;
    }

    static bool is_admissible(const Candidate<Scalar>& start) {
        return start.usable() && start.one_signed && start.admissible;
    }

    static bool is_better_start(const Candidate<Scalar>& a, const Candidate<Scalar>& b) {
        constexpr int cost_of_moving_poles = 10;
        const auto cost = [](const Candidate<Scalar>& c) {
            return Real(c.worst() * (c.one_signed ? 1 : cost_of_moving_poles));
        };
        return b.fit.t.size() == 0 || cost(a) < cost(b);
    }

    /// A bound that shows a sign-changing fit to win ends a descent too.
    [[nodiscard]] Task<Scalar> one_signed_task() const {
        Task<Scalar> limited = task;
        limited.cutoff.hopeless =
            std::min(task.cutoff.hopeless, Real(best.solution().sign_changing.worst() * sign_change_margin));
        if (descended_) limited.cutoff.to_beat = best.fit().error;
        return limited;
    }

    /// Rounds until a start is near enough for a descent, and no other singular vector is nearly as good.
    Candidate<Scalar> lawson_rounds() {
        constexpr int shortest_round = 3;
        constexpr int most_steps = 50;
        constexpr int most_alternating_steps = 8; // the Remez exchange does the rest
        constexpr double near_enough = 1.5;
        constexpr double undisputed = 0.1;
        constexpr double settled = 0.05; // of the gap that may stay: the rise of the bound in one step
        constexpr Index draws = 16;
        Candidate<Scalar> start;
        for (int steps = problem.alternates() ? 2 : shortest_round;
             lawson->steps() < (problem.alternates() ? most_alternating_steps : most_steps);
             steps = std::clamp(lawson->steps() / 2, shortest_round, longest_round)) {
            const Real before = lawson->dual_bound();
            const Candidate<Scalar> next = lawson_round(steps, draws);
            if (is_better_start(next, start)) start = next;
            const Real bound = std::max(lawson->dual_bound(), best.bounds().against(start.one_signed));
            // A large fit has no other source for its bound, so there that must have settled.
            const bool ready = start.error < near_enough * bound &&
                               (is_large ? lawson->dual_bound() < before * (1 + settled * steps * close_enough())
                                         : problem.alternates() || lawson->share_of_rivals() < undisputed);
            if (ready || next.fit.t.size() == 0 || is_over() || problem.at_rounding(start.error)) break;
        }
        return start;
    }

    Real proven_dual_bound_ = 0;
    Real corrected_sign_changing_ = infinity<Real>();
    Real spread_at_ = infinity<Real>(), freed_at_ = infinity<Real>(); ///< errors of fits whose poles have been moved
    bool descended_ = false;
};

/// One descent, from a start that is already near the best.
template <class Scalar>
Solution<Scalar> descend_from(const Task<Scalar>& task, Candidate<Scalar> start, const Bounds<Scalar>& known) {
    Search<Scalar> search(task);
    return search.run([&] {
        search.best.know(known);
        search.best.offer(start);
        search.remez_from(start);
        search.descend(start);
    });
}

} // namespace ratmax::detail
