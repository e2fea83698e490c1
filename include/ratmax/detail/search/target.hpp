// The lowest degree that reaches an error, on samples and on domains.
#pragma once

#include <ratmax/detail/search/degrees.hpp>
#include <ratmax/detail/search/least_squares.hpp>
#include <ratmax/result.hpp>

#include <map>

namespace ratmax::detail {

/// error / 2^exponent
template <class Real> Real in_units_of(long double error, int exponent) {
    if constexpr (std::is_floating_point_v<Real>)
        return static_cast<Real>(std::min<long double>(std::ldexp(error, -exponent), std::numeric_limits<Real>::max()));
    else return times_power_of_two(static_cast<Real>(error), -exponent);
}

/// What AAA has to say of the degree.
template <class Real> struct DegreeEstimate {
    int degree = 0; ///< near the lowest that reaches the target; or else the one from which AAA gains little
    Real floor = 0; ///< its least error, if that is above the target and is noise
    bool is_out_of_reach = false; ///< whether the target is known to lie below the floor
};

/// Whether the samples scatter by about this much somewhere. Noise is as hard to fit on a few neighbours as on all the
/// samples, and a function that only needs many degrees is not.
template <class Scalar> bool has_noise_of(const Problem<Scalar>& problem, const RealOf<Scalar>& size) {
    constexpr Index neighbours = 48;
    constexpr int degree = 12; // which leaves half of them to spare
    constexpr Index most_places = 64;
    constexpr int about = 10;
    const RealOf<Scalar> smooth = size / about;
    const Index length = std::min(neighbours, problem.size());
    for (const Index first : spread(problem.size() - length + 1, std::min(most_places, 2 + problem.size() / length))) {
        Indices points = first_indices(length);
        for (Index& j : points) j += first;
        const auto always = [](const Interpolant<Scalar>&) { return true; };
        if (iterate_aaa<Scalar>(sketched(problem.on(points)), {degree, smooth, true}, always).error > smooth)
            return true;
    }
    return false;
}

/// AAA's error is usually within a small factor of the best, so its first degree within that of the target is near.
template <class Scalar>
DegreeEstimate<RealOf<Scalar>> estimate_degree(const Problem<Scalar>& problem, const RealOf<Scalar>& target,
                                               int max_degree) {
    using Real = RealOf<Scalar>;
    constexpr int usual_excess = 6;
    constexpr int little = 4;
    constexpr int patience = 12; // degrees
    constexpr Index points_per_degree = 16;
    constexpr Index points_besides = 400;
    const Real enough = usual_excess * std::max(target, problem.rounding());
    const Indices points = spread(problem.size(), points_per_degree * max_degree + points_besides);
    std::vector<Real> errors;
    Real least = infinity<Real>();
    iterate_aaa<Scalar>(sketched(with_conjugates(problem, points)), {max_degree, enough, problem.settings.blend_aaa},
                        [&](const Interpolant<Scalar>& step) {
                            least = std::min(least, errors.emplace_back(step.error));
                            return true;
                        });
    const bool missed = least > enough;
    const auto first_within = [&errors](const Real& most) {
        int degree = 0;
        while (degree + 1 < count(errors) && errors[degree] > most) ++degree;
        return degree;
    };
    // AAA may creep for dozens of degrees where a fit does not. A guess that is too high costs far more than a low one.
    const int plateau = first_within(little * least);
    const int degree = missed || first_within(enough) > plateau + patience ? plateau : first_within(enough);
    const bool has_stalled = missed && 2 * degree + patience < count(errors);
    return {degree, has_stalled && has_noise_of(problem, least) ? least : Real(0)};
}

/// What a try at one degree has shown.
template <class Real, class Outcome> struct Trial {
    Outcome outcome;
    Real error = infinity<Real>();
    Real bound = 0;
    bool is_final = false;     ///< whether a search with no target would have found no more
    Limit limit = Limit::none; ///< why a higher degree cannot help, if it cannot
};

template <class Outcome> struct Reached {
    Outcome outcome;
    bool is_lowest = false;          ///< whether a bound shows that one degree less cannot reach the target
    Limit limit = Limit::max_degree; ///< what is in the way, should the outcome miss it
};

/// Gallops away from the guess, then bisects. attempt(degree, aim) need only show on which side of the aim it lies, and
/// is made in full if that is infinite. Returns the lowest degree's that reached the target, or else the best. Where
/// AAA has met a floor, high degrees would only follow the noise, and slowly, so the floor then becomes the target,
/// with a degree to `spare` beyond it.
template <class Real, class Attempt>
auto reach_target(const Real& target, const DegreeEstimate<Real>& guess, int min_degree, int max_degree,
                  const Progress& progress, const Attempt& attempt, int spare = 0)
    -> Reached<decltype(attempt(0, target).outcome)> {
    std::map<int, decltype(attempt(0, target))> tried;
    int missed = min_degree - 1;
    int reached = max_degree + 1;
    Limit limit = Limit::none;
    for (int degree = std::clamp(guess.degree, min_degree, std::max(min_degree, max_degree)), turn = 0, stride = 1;
         reached - missed > 1 && !guess.is_out_of_reach; ++turn) {
        const auto& trial = tried[degree] = attempt(degree, target);
        (trial.error <= target ? reached : missed) = degree;
        limit = trial.limit;
        if (progress.stopped() || (limit != Limit::none && reached > max_degree)) break;
        if (turn >= 2) stride *= 2;
        if (reached > max_degree) degree = std::min(missed + stride, max_degree);
        else if (missed < min_degree) degree = std::max(reached - stride, min_degree);
        else degree = (missed + reached) / 2;
    }
    if (reached > max_degree && guess.floor > 0 && (tried.empty() || !progress.stopped()))
        return {reach_target(guess.floor, {}, min_degree, std::clamp(guess.degree + 2, min_degree, max_degree),
                             progress, attempt, 1)
                    .outcome,
                false, guess.is_out_of_reach ? Limit::jump : Limit::noise};
    const int degree = reached > max_degree ? missed : reached;
    auto* chosen = &tried[degree];
    if ((!chosen->is_final || spare > 0) && !progress.stopped())
        if (auto final = attempt(std::min(degree + spare, max_degree), infinity<Real>()); final.error <= chosen->error)
            *chosen = std::move(final);
    for (auto& other : tried)
        if (reached > max_degree && other.second.error < chosen->error) chosen = &other.second;
    const bool is_lowest = reached == 0 || (reached == missed + 1 && missed >= min_degree && reached <= max_degree &&
                                            tried[missed].bound > target);
    return {std::move(chosen->outcome), is_lowest, limit == Limit::none ? Limit::max_degree : limit};
}

template <class Scalar>
Reached<Solution<Scalar>> solve_target(const Problem<Scalar>& problem, const Degrees<Scalar>& degrees,
                                       const RealOf<Scalar>& target, Progress& progress) {
    using Real = RealOf<Scalar>;
    constexpr int rounding_units = 4; // that rounding to the caller's type may add
    DegreeEstimate<Real> guess = estimate_degree(problem, target, degrees.most_reduced);
    guess.degree = degrees.lifted(guess.degree);
    return reach_target(target, guess, degrees.least, degrees.most, progress, [&](int degree, const Real& aim) {
        const Cutoff<Real> either_side{std::max(Real(aim - rounding_units * problem.rounding()), Real(aim / 2)), aim};
        const Degree type = degrees.type_at(degree);
        const Solution<Scalar> found =
            solve_objective<Scalar>({problem, type, is_finite(aim) ? either_side : Cutoff<Real>(), progress});
        const Real& error = found.best.error;
        return Trial<Real, Solution<Scalar>>{
            found, error, found.bound(),
            problem.objective == Objective::least_squares || meets(problem, error, found.bound()),
            problem.at_rounding(error) && found.best.fit.degree != type ? Limit::rounding : Limit::none};
    });
}

} // namespace ratmax::detail
