// The goal `automatic` on samples: a degree is chosen and fitted, and chosen again if that fit belies the forecast.
#pragma once

#include <ratmax/detail/search/degree_choice.hpp>
#include <ratmax/detail/search/target.hpp>

namespace ratmax::detail {

/// An RMS error of this share of the largest value needs no more poles.
inline constexpr double accurate_enough = 1e-3;

/// What the choice needs to know of the problem before its columns are compressed. Both are for the 2-norm of a row.
template <class Real> struct Expectation {
    Real enough = 0; ///< the RMS error
    Real floor = 0;  ///< as in a Forecast
};

template <class Scalar> Expectation<RealOf<Scalar>> expectation_of(const Problem<Scalar>& problem) {
    using Real = RealOf<Scalar>;
    constexpr Index some_samples = 256;
    Real largest = 0;
    for (Index k = 0; k < problem.columns(); ++k)
        for (Index j = 0; j < problem.size(); ++j)
            largest = std::max(largest, squared(Scalar(problem.f(j, k) * problem.w[j])));
    Expectation<Real> expected{accurate_enough * square_root(Real(largest * Real(problem.columns())))};
    const Indices points = spread(problem.size(), some_samples);
    Vector<Real> distances = Vector<Real>::Zero(count(points));
    for (const auto& constraint : problem.constraints.list)
        for (Index i = 0; i < distances.size() && constraint->limits_values; ++i)
            distances[i] = std::max(distances[i], constraint->bound_by_samples(problem.on({points[i]})).value);
    // A minimax fit errs about as much everywhere as it must somewhere.
    expected.floor = problem.objective == Objective::minimax
                         ? largest_part(distances)
                         : Real(norm(distances) / std::sqrt(static_cast<double>(distances.size())));
    return expected;
}

/// By the problem's objective. A minimax search that is stopped may have found nothing as good as the rough fit.
template <class Scalar> Solution<Scalar> finished(const Task<Scalar>& task, const Candidate<Scalar>& rough) {
    task.progress.begin_type(task.type);
    if (task.problem.objective == Objective::least_squares) return least_squares_from(task, rough);
    Solution<Scalar> found{task.type, {}, {}, {}, true};
    if (!task.must_stop()) found = solve_type(task);
    if (task.must_stop() && rough.usable()) {
        const Candidate<Scalar> within = verify(task.problem, evaluate_and_check(task.problem, rough.fit));
        if (within.admissible && within.error < found.best.error) found.best = within;
    }
    return found.best.usable() ? found : solve_type(task);
}

/// Where AAA briskly reaches the error, the data have no noise to speak of, and a few fits near its degree settle the
/// matter. It knows nothing of constraints, and so cannot tell their cost.
template <class Scalar>
std::optional<Solution<Scalar>> solve_precise(const Problem<Scalar>& problem, const Degrees<Scalar>& degrees,
                                              const RealOf<Scalar>& enough, Progress& progress) {
    using Real = RealOf<Scalar>;
    constexpr Index some_samples = 400;
    constexpr Index samples_per_term = 4;
    constexpr Index patience = 8;   // degrees, in which the error must halve once it is below the data's size
    constexpr int usual_excess = 6; // of its error over the best
    if (!problem.settings.choose_by_aaa || !problem.constraints.empty()) return {};
    const Problem<Scalar> some = sketched(with_conjugates(problem, spread(problem.size(), some_samples)));
    std::vector<Real> least;
    iterate_aaa<Scalar>(
        some, {std::min(degrees.most_reduced, static_cast<int>(some.size() / samples_per_term)), enough, true},
        [&](const Interpolant<Scalar>& step) {
            least.push_back(least.empty() ? step.error : std::min(least.back(), step.error));
            return count(least) <= patience || least.back() < least[count(least) - 1 - patience] / 2 ||
                   least[count(least) - 1 - patience] > problem.scale / 4;
        });
    if (least.empty() || !(least.back() <= enough)) return {};
    int guess = 0;
    while (least[guess] > usual_excess * enough) ++guess;
    const int most = std::clamp(degrees.lifted(count(least) + 1), degrees.least, std::max(degrees.least, degrees.most));
    const auto attempt = [&](int degree, const Real& /*aim*/) {
        const Solution<Scalar> found = solve_objective<Scalar>({problem, degrees.type_at(degree), {}, progress});
        return Trial<Real, Solution<Scalar>>{found, rms_of(found.best), 0, true};
    };
    Solution<Scalar> found =
        reach_target(enough, {degrees.lifted(guess)}, degrees.least, most, progress, attempt).outcome;
    if (rms_of(found.best) > enough && !progress.stopped()) return {};
    return found;
}

template <class Scalar>
Reached<Solution<Scalar>> solve_automatic(const Problem<Scalar>& problem, const Degrees<Scalar>& degrees,
                                          const Expectation<RealOf<Scalar>>& expected, Progress& progress) {
    if (std::optional<Solution<Scalar>> precise = solve_precise(problem, degrees, expected.enough, progress))
        return {std::move(*precise), false, Limit::none};
    using Real = RealOf<Scalar>;
    constexpr int most_fits = 3;
    constexpr double usual_excess = 1.5; // of a large minimax fit's RMS error over the least, lest it be made twice
    constexpr double more = 1.2;         // than a rough fit's error, which is not due to its roughness
    constexpr double at_limit = 1e-3;
    DegreeChoice<Scalar> choices(problem, degrees, expected.enough, progress);
    Forecast<Real> forecast{expected.floor};
    Reached<Solution<Scalar>> best;
    Choice choice = choices.choose(forecast);
    if (choice.limit == Limit::none && problem.objective == Objective::minimax &&
        is_large(problem, degrees.type_at(choice.degree)))
        choice = choices.choose(forecast = {expected.floor, Real(usual_excess)});
    Real least = infinity<Real>();
    for (int fits = 1;; ++fits) {
        const Candidate<Scalar>& rough = choices.fit_at(choice.degree);
        Solution<Scalar> found = finished<Scalar>({problem, degrees.type_at(choice.degree), {}, progress}, rough);
        const Real rms = rms_of(found.best);
        if (rms <= expected.enough) return {std::move(found), false, Limit::none};
        if (fits > 1 && !(choices.score(choice.degree, rms) < least)) return best;
        least = choices.score(choice.degree, rms);
        // The samples do not show what a limit costs beyond them. More poles may pay for that.
        const bool is_held =
            found.best.violation > -at_limit &&
            rms > forecast.of(rms_of(rough)) * (problem.objective == Objective::minimax ? 2 * usual_excess : more);
        best = {std::move(found), false,
                is_held                       ? Limit::max_gain
                : choice.limit == Limit::none ? Limit::noise
                                              : choice.limit};
        if (fits == most_fits || progress.stopped() || (choice.limit != Limit::none && !is_held)) return best;
        const int last = choice.degree;
        if (is_held) {
            choice.degree = choices.next_after(last);
        } else {
            forecast.factor =
                square_root(std::max(Real(squared(rms) - squared(forecast.floor)), Real(0))) / rms_of(rough);
            choice = choices.choose(forecast);
            if (choice.limit != Limit::none) best.limit = choice.limit;
        }
        if (choice.degree <= last) return best;
    }
}

} // namespace ratmax::detail
