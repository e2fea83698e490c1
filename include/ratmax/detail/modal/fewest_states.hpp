// The search of `reduce`: among the starts at one number of states, and among those numbers.
#pragma once

#include <ratmax/detail/modal/descent.hpp>
#include <ratmax/detail/modal/enforcement.hpp>
#include <ratmax/detail/modal/loewner_bound.hpp>
#include <ratmax/detail/modal/meeting_poles.hpp>
#include <ratmax/detail/modal/reduction.hpp>

namespace ratmax::detail {

/// The SVD and the eigenvalues of a larger model would take minutes.
inline constexpr Index state_limit = 4000;

template <class Real> class StateSearch {
public:
    /// A sum that keeps every promise, if one was found.
    struct Found {
        std::optional<ModeSum<Real>> sum;
        Real error = infinity<Real>();
    };

    /// The reduction must outlive it.
    explicit StateSearch(const Reduction<Real>& reduction)
        : reduction_(reduction), problem_(reduction.problem), response_(reduction.response()),
          plain_(response_, identity<Real>(response_.points.size())),
          weighted_(response_, weighting_of_samples(response_.basis, problem_)) {}

    [[nodiscard]] Real lower_bound(Index states) const {
        return loewner_bound(problem_, reduction_.callers_points, telling_samples(problem_, response_.basis), states);
    }

    /// The best with at most so many states. With a target, it ends once that is reached, or seems out of reach.
    [[nodiscard]] Found best_with(Index states, const std::optional<Real>& target = {}) const {
        constexpr int hurried_power = 6; // the lowest powers find a better basin, and hardly lower the largest error
        constexpr int power_after_a_meeting = 8; // the rest of that start is near the best already
        constexpr int most_steps = 200;
        constexpr double most_longer = 8; // times as many, at a high effort
        problem_.progress->begin_type(states);
        double steps_left = steps_for(states);
        const bool is_hurried = steps_left < least_steps;
        const int first_steps = is_hurried ? 1 : 2; // which tell a hopeless start
        const int steps = static_cast<int>(std::clamp<double>(
            steps_left / 2, least_steps, most_steps * std::clamp(problem_.effort, 1.0, most_longer)));
        Found found;
        const auto is_done = [&] { return target && found.error <= *target; };
        const auto descend = [&](ModalDescent<Real>& descent, int most) {
            // The proof of the limits is dear, and may cost the target again and again. So it is tried ever more
            // rarely.
            for (int step = 0, next_offer = 0, wait = 1; step < most && !is_done(); ++step, --steps_left) {
                if (target && descent.error <= *target && step >= next_offer) {
                    offer(descent, found);
                    next_offer = step + std::exchange(wait, 2 * wait);
                }
                if (is_done() || descent.has_ended() || (target && is_hopeless(descent, *target))) break;
                descent.step();
            }
        };
        std::vector<ModalDescent<Real>> descents;
        for (ModeSum<Real>& start : starts(states))
            if (!is_done())
                descend(descents.emplace_back(problem_, std::move(start), steps, is_hurried ? hurried_power : 2),
                        first_steps);
        Indices order = first_indices(count(descents));
        sort_by(order, [&descents](Index k) { return descents[k].error; });
        for (const Index k : order) {
            if (k == order[0] || steps_left > steps) descend(descents[k], steps);
            offer(descents[k], found);
        }
        for (ModeSum<Real>& start : found.sum ? starts_past_meetings(*found.sum) : std::vector<ModeSum<Real>>()) {
            if (steps_left < steps || is_done()) break;
            ModalDescent<Real> descent(problem_, std::move(start), steps, power_after_a_meeting);
            descend(descent, steps);
            offer(descent, found);
        }
        return found;
    }

    /// By bisection. If no number of states reaches the target, the best with the most.
    [[nodiscard]] Found fewest_for(const Real& target, Index most) const {
        constexpr Index near_enough = 32; // where steps are dear: so many states, to one that might still be spared
        Index low = -1;
        Index high = most;
        Found found;
        while (high - low > 1 + (steps_for(high) < least_steps ? high / near_enough : 0) &&
               !problem_.progress->stopped()) {
            const Index states = (low + high) / 2;
            Found tried = best_with(states, target);
            if (tried.error <= target) high = (found = std::move(tried)).sum->states();
            else low = states;
        }
        if (found.sum && (problem_.progress->stopped() || steps_for(high) < least_steps)) return found;
        Found best = best_with(high);
        return best.error < found.error ? best : found;
    }

private:
    /// One descent takes so many in any case.
    static constexpr int least_steps = 16;

    /// What the budget pays for, which at effort 1 is a second or two.
    [[nodiscard]] double steps_for(Index states) const {
        constexpr double budget = 2e10;
        return problem_.effort * budget / ModalDescent<Real>::work_of_step(problem_, states);
    }

    [[nodiscard]] std::vector<ModeSum<Real>> starts(Index states) const {
        std::vector<ModeSum<Real>> all{plain_.hankel_norm_approximation(states)};
        if (all[0].states() > states) all.clear();
        if (states > 0 && states < plain_.values.size()) all.push_back(plain_.truncated(states));
        all.push_back(weighted_.truncated(states));
        return all;
    }

    /// A descent gains less the higher its power already is.
    static bool is_hopeless(const ModalDescent<Real>& descent, const Real& target) {
        constexpr double times_power = 8; // the most that is still gained, as a share of the error
        constexpr int telling_power = 4;
        return descent.power() > telling_power && descent.error > target * (1 + times_power / descent.power());
    }

    void offer(const ModalDescent<Real>& descent, Found& found) const {
        if (!(descent.error < found.error)) return;
        const HalfPlane<Real>& plane = reduction_.plane;
        const auto rounded = [&plane](const ModeSum<Real>& sum) { return plane.rounded(sum); };
        std::optional<ModeSum<Real>> sum = enforced<Real>(problem_, descent.best, rounded, plane.unit());
        if (const Real error = sum ? problem_.error_of(rounded(*sum)) : infinity<Real>(); error < found.error)
            found = {std::move(sum), error};
    }

    const Reduction<Real>& reduction_;
    const ModalProblem<Real>& problem_;
    SampledResponse<Real> response_;
    Balanced<Real> plain_, weighted_;
};

template <class Real> struct ReducedModel {
    /// Empty if none with fewer states than the fit's is as good as asked, and none with as many is better.
    std::optional<Realization<Real>> model;
    Real lower_bound = 0;
    bool was_stopped = false;
};

/// The goal's degree is a number of states. The model is stable, and the errors are in the caller's units.
template <class Real>
ReducedModel<Real>
reduced_model(const Realization<Real>& full, const Samples<std::complex<Real>, Matrix<std::complex<Real>>>& samples,
              const Options& fitted_with, bool is_float, const Goal& goal, const ModalOptions& options) {
    Progress progress(options.on_step);
    Reduction<Real> reduction(full, samples, fitted_with, is_float);
    ModalProblem<Real>& problem = reduction.problem;
    problem.progress = &progress;
    problem.effort = options.effort;
    constexpr double exact = 1e-11; // of the data; the proof of a limit may cost a fit without error so much
    const Real rounding =
        std::max(problem.rounding(reduction.plane.unit()), Real(exact * problem.largest_of(problem.values)));
    const Real target = goal.is_automatic
                            ? Real(a_tenth_more * reduction.fit_error + rounding)
                            : static_cast<Real>(times_power_of_two(goal.target.value_or(0), -problem.error_exponent));
    const StateSearch<Real> search(reduction);
    const Index most = full.A.rows();
    const Index asked = goal.degree.denominator;
    const auto found = chooses_degree(goal) ? search.fewest_for(target, most) : search.best_with(asked);
    const bool may_keep_all = chooses_degree(goal) ? found.error > target : asked == most;
    ReducedModel<Real> reduced;
    if (found.sum && !(may_keep_all && reduction.fit_error < found.error)) {
        reduced.model = reduction.plane.realization(*found.sum);
        reduced.model->proportional = full.proportional;
    } else if (!may_keep_all) {
        refuse("no model with " + std::to_string(asked) +
                   " states was found that has the fit's exact values and keeps its limits",
               "give more states, or fit with fewer points in options.exact_at");
    }
    const Index states = !chooses_degree(goal) ? asked : reduced.model ? reduced.model->A.rows() : most;
    // A rival's term in s, less ours, raises the rank of its Loewner matrix.
    const Index for_growth = largest_part(full.proportional) > 0 ? problem.inputs() : 0;
    reduced.lower_bound = times_power_of_two(search.lower_bound(states + for_growth), problem.error_exponent);
    reduced.was_stopped = progress.stopped();
    return reduced;
}

} // namespace ratmax::detail
