// The best fit of one type on a Problem: from scratch, from an earlier solution, and on very many samples.
#pragma once

#include <ratmax/detail/problem/ordering.hpp>
#include <ratmax/detail/search/search.hpp>

namespace ratmax::detail {

/// More unknowns than samples can determine buy nothing.
template <class Scalar> Degree clipped(const Problem<Scalar>& problem, Degree degree) {
    Index points = problem.size();
    for (Index j = 0; j < problem.size() && problem.span == Span::real && points <= terms_of(degree); ++j)
        points += static_cast<Index>(im(problem.z[j]) != 0);
    return {std::min<Index>(degree.numerator, points - 1), std::min<Index>(degree.denominator, points - 1)};
}

template <class Scalar>
Solution<Scalar> search_from(const Problem<Scalar>& problem, Degree degree, const GreedyStart<Scalar>& greedy,
                             const Cutoff<RealOf<Scalar>>& cutoff, Progress& progress, bool persist) {
    typename Search<Scalar>::Known known;
    progress.begin_search(problem.columns());
    Search<Scalar> search(problem, degree, cutoff, progress, known);
    search.first_try(greedy);
    if (persist) search.fall_back(true);
    return search.record().finish();
}

template <class Scalar>
Solution<Scalar> solve_type(const Problem<Scalar>& problem, Degree asked, const Cutoff<RealOf<Scalar>>& cutoff,
                            Progress& progress);

/// Software arithmetic is a hundred times slower than double. Where double can see the error, it finds the start.
template <class Scalar>
std::optional<Solution<Scalar>> solve_from_double(const Problem<Scalar>& problem, Degree degree,
                                                  const Cutoff<RealOf<Scalar>>& cutoff, Progress& progress) {
    using Fast = WithPrecision<Scalar, double>;
    const auto scale = static_cast<double>(problem.scale);
    Problem<Fast> rounded{convert_all<Fast>(problem.z),
                          convert_all<Fast>(problem.f),
                          convert_all<double>(problem.w),
                          scale,
                          epsilon<double>(),
                          scale * epsilon<double>(),
                          1e-4,
                          problem.weighted,
                          problem.span,
                          problem.stable,
                          {}};
    if (!repeats(rounded.z, first_indices(rounded.size())).empty() || !is_normal(rounded.w.minCoeff())) return {};
    const Candidate<Fast> fast = solve_type(rounded, degree, {}, progress).best;
    if (!fast.one_signed || rounded.at_rounding(fast.error / 16) || fast.fit.degree != degree) return {};
    Fit<Scalar> fit{convert_all<Scalar>(fast.fit.t), convert_all<Scalar>(fast.fit.alpha),
                    convert_all<Scalar>(fast.fit.beta), degree};
    const Indices points = joined(fast.duals.points, spread(problem.size(), 4 * terms_of(degree)));
    Candidate<Scalar> start = measured(problem, resupported(problem, points, fit));
    start.duals = duals_of(fast.duals.points, convert_all<RealOf<Scalar>>(to_vector(fast.duals.shares)));
    progress.begin_search(problem.columns());
    Record<Scalar> record(problem, degree, cutoff, progress);
    record.descend_from(start);
    return record.settled() || progress.stopped() ? std::optional(record.finish()) : std::nullopt;
}

/// If AAA comes near rounding below the type asked for, the lowest degree that reaches rounding is the answer: more
/// degrees would only add spurious poles.
template <class Scalar>
Solution<Scalar> solve_from_scratch(const Problem<Scalar>& problem, Degree degree, const Cutoff<RealOf<Scalar>>& cutoff,
                                    Progress& progress) {
    using Real = RealOf<Scalar>;
    constexpr int most_rungs = 4;
    if constexpr (!std::is_floating_point_v<Real>)
        if (auto solution = solve_from_double(problem, degree, cutoff, progress)) return *solution;
    const Real near_rounding = 8 * problem.rounding + 1000 * epsilon<Real>() * problem.scale;
    GreedyStart<Scalar> greedy = greedy_start(problem, degree, near_rounding);
    Solution<Scalar> low{degree, {}, {}};
    const int first_rung =
        greedy.subset_error <= near_rounding ? greedy.last.degree.numerator : static_cast<int>(terms_of(degree));
    for (int rung = first_rung; rung + 1 < terms_of(degree); ++rung) {
        const Degree type{std::min(rung, degree.numerator), std::min(rung, degree.denominator)};
        Solution<Scalar> next = search_from(problem, type, greedy, cutoff, progress, false);
        const bool halved = next.best.error < low.best.error / 2;
        if (halved || (next.best.error < low.best.error && !problem.at_rounding(low.best.error)))
            low.best = std::move(next.best);
        const bool ends = problem.at_rounding(low.best.error) && (!halved || low.best.error <= 16 * problem.rounding);
        if (ends || low.best.error <= cutoff.enough || progress.stopped()) return low;
        if (rung + 1 - first_rung == most_rungs || type.numerator != type.denominator)
            rung = static_cast<int>(terms_of(degree)) - 2;
        greedy = greedy_start(problem, {std::min(rung + 1, degree.numerator), std::min(rung + 1, degree.denominator)},
                              Real(0));
    }
    Solution<Scalar> solution =
        search_from(problem, degree, greedy, cutoff, progress, !problem.at_rounding(low.best.error));
    // Out of effort, the search has not seen the lower types, and on noise one of them may well be better.
    const Degree half{degree.numerator / 2, degree.denominator / 2};
    if (solution.exhausted && progress.should_rest() && !progress.stopped() && half != degree && !low.best.usable()) {
        const Solution<Scalar> lower =
            solve_from_scratch(problem, half, {cutoff.enough, solution.best.error}, progress);
        if (lower.best.one_signed) low.best = lower.best;
    }
    if (low.best.error < solution.best.error * (problem.at_rounding(low.best.error) ? 2 : 1))
        solution.best = std::move(low.best);
    return solution;
}

/// Goes on from a solution on a subset of the samples, whose duals have been renumbered for these.
template <class Scalar>
Solution<Scalar> solve_again(const Problem<Scalar>& problem, const Solution<Scalar>& earlier,
                             const Cutoff<RealOf<Scalar>>& cutoff, Progress& progress) {
    progress.begin_type(earlier.degree);
    Candidate<Scalar> start = measured(problem, earlier.best.fit);
    start.duals = earlier.best.duals;
    Solution<Scalar> solution{earlier.degree, start, earlier.bounds};
    const bool admissible = start.one_signed || !earlier.best.one_signed;
    if (admissible && (problem.at_rounding(start.error) || meets(problem, start.error, solution.bound())))
        return solution;
    progress.begin_search(problem.columns());
    Record<Scalar> record(problem, earlier.degree, cutoff, progress);
    record.know(earlier.bounds);
    record.descend_from(start);
    if (admissible) record.offer(start);
    solution = record.finish();
    // New points that changed little do not call for a new search, even if the old one ended uncertified.
    const bool unchanged = solution.best.error <= earlier.best.error * RealOf<Scalar>(1.01) && earlier.exhausted;
    if (record.settled() || progress.stopped() || unchanged) return solution;
    Solution<Scalar> fresh = solve_from_scratch(problem, earlier.degree, cutoff, progress);
    if (fresh.best.worst() < solution.best.worst()) solution.best = std::move(fresh.best);
    solution.exhausted = fresh.exhausted;
    solution.bounds = {std::max(solution.bounds.any, fresh.bounds.any),
                       std::max(solution.bounds.one_signed, fresh.bounds.one_signed)};
    return solution;
}

/// Many samples are thinned. The whole set is only scanned, and the peaks of the error on it join the subset.
template <class Scalar>
Solution<Scalar> solve_type(const Problem<Scalar>& problem, Degree asked, const Cutoff<RealOf<Scalar>>& cutoff,
                            Progress& progress) {
    using Real = RealOf<Scalar>;
    constexpr int most_rounds = 30;
    const Degree degree = clipped(problem, asked);
    progress.begin_type(degree);
    const Index enough_points = 4000 + 64 * terms_of(degree);
    if (problem.size() <= 2 * enough_points) return solve_from_scratch(problem, degree, cutoff, progress);
    Indices points = spread(problem.size(), enough_points);
    Solution<Scalar> solution = solve_from_scratch(problem.on(points), degree, cutoff, progress);
    for (int round = 1;; ++round) {
        const Residual<Scalar> residual = scan(problem, solution.best.fit);
        const bool same_signs = !solution.best.one_signed || keeps_one_sign(problem, solution.best.fit, residual);
        const Real seen = solution.best.error;
        const bool close = residual.level <= seen * (1 + problem.tolerance / 8) || problem.at_rounding(residual.level);
        const bool decided = meets(problem, residual.level, solution.bound()) || residual.level <= cutoff.enough ||
                             solution.bound() > cutoff.hopeless;
        if ((same_signs && (close || decided)) || progress.stopped() || round == most_rounds) {
            solution.best.error = residual.level;
            solution.best.one_signed = solution.best.one_signed && same_signs;
            for (Index& point : solution.best.duals.points) point = points[point];
            return solution;
        }
        const Indices high = peaks(residual.size, Real(seen * (1 - Real(1e-3))), 16 * terms_of(degree));
        const Indices more = joined(points, with_neighbours(high, problem.size() / enough_points, problem.size()));
        const Indices places = places_in(more, points);
        for (Index& point : solution.best.duals.points) point = places[point];
        points = more;
        solution = solve_again(problem.on(points), solution, cutoff, progress);
    }
}

} // namespace ratmax::detail
