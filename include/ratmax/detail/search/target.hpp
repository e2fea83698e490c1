// The lowest degree that reaches an error.
#pragma once

#include <ratmax/detail/search/solve.hpp>

namespace ratmax::detail {

/// AAA's error is usually within a factor of ten of the best, so its first degree within that of the target is near.
template <class Scalar>
int likely_degree(const Problem<Scalar>& problem, const RealOf<Scalar>& target, int max_degree) {
    constexpr int patience = 12;
    const Problem<Scalar> subset = sketched(unfolded(problem.on(spread(problem.size(), 16 * max_degree + 400))));
    Greedy<Scalar> greedy(subset);
    RealOf<Scalar> least = infinity<Scalar>();
    int likely = 0;
    for (int degree = 0; degree <= std::min(max_degree, likely + patience) && least > 6 * target; ++degree) {
        if (!greedy.step(balanced_null_vector<Scalar>)) break;
        if (greedy.residual().level > std::max(RealOf<Scalar>(least * 3 / 4), RealOf<Scalar>(6 * target))) continue;
        least = greedy.residual().level;
        likely = degree;
    }
    return likely;
}

enum class Reach { reached, missed, missed_at_rounding };

/// Gallops away from the guess, then bisects. attempt(degree) need only find out on which side of the target it lies.
/// Returns the lowest degree that reached it, or else the degree at which more stopped helping.
template <class Attempt>
int lowest_degree(int guess, int max_degree, const Progress& progress, const Attempt& attempt) {
    int missed = -1;
    int reached = max_degree + 1;
    int stride = 1;
    for (int degree = guess, turn = 0; reached - missed > 1; ++turn) {
        const Reach reach = attempt(degree);
        if (reach == Reach::missed_at_rounding && reached > max_degree) return degree;
        (reach == Reach::reached ? reached : missed) = degree;
        if (progress.stopped()) break;
        if (turn >= 2) stride *= 2;
        if (reached > max_degree) degree = std::min(missed + stride, max_degree);
        else if (missed < 0) degree = std::max(reached - stride, 0);
        else degree = (missed + reached) / 2;
    }
    return reached > max_degree ? missed : reached;
}

template <class Scalar>
Solution<Scalar> solve_target(const Problem<Scalar>& problem, const RealOf<Scalar>& target, int max_degree,
                              Progress& progress) {
    using Real = RealOf<Scalar>;
    max_degree = clipped(problem, max_degree).numerator;
    // Short of the target by what rounding to the caller's type may add.
    const Real enough = std::max(Real(target - 4 * problem.rounding), Real(target / 2));
    std::map<int, Solution<Scalar>> tried;
    const int degree = lowest_degree(
        likely_degree(problem, std::max(target, problem.rounding), max_degree), max_degree, progress, [&](int n) {
            const Real error = (tried[n] = solve_type(problem, n, {enough, target}, progress)).best.error;
            if (error <= target) return Reach::reached;
            return problem.at_rounding(error) && tried[n].best.fit.degree != Degree(n) ? Reach::missed_at_rounding
                                                                                       : Reach::missed;
        });
    Solution<Scalar> solution = tried[degree];
    if (!progress.stopped() && !meets(problem, solution.best.error, solution.bound())) {
        Solution<Scalar> finished = solve_type(problem, degree, {}, progress);
        if (finished.best.error > solution.best.error) finished.best = solution.best;
        solution = std::move(finished);
    }
    for (const auto& [lower, attempt] : tried)
        if (solution.best.error > target && lower < degree && attempt.best.error < solution.best.error)
            solution.best = attempt.best;
    return solution;
}

/// The solver's entry points, which float data share with double. KIND is `template` or `extern template`.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define RATMAX_DETAIL_SOLVER(KIND, S)                                                                                  \
    KIND Solution<S> solve_type(const Problem<S>&, Degree, const Cutoff<double>&, Progress&);                          \
    KIND Solution<S> solve_again(const Problem<S>&, const Solution<S>&, const Cutoff<double>&, Progress&);             \
    KIND Solution<S> solve_target(const Problem<S>&, const double&, int, Progress&);                                   \
    KIND GreedyStart<S> greedy_start(const Problem<S>&, Degree, const double&);                                        \
    KIND int likely_degree(const Problem<S>&, const double&, int);
// NOLINTEND(bugprone-macro-parentheses)

#if defined(RATMAX_PRECOMPILED)
RATMAX_DETAIL_SOLVER(extern template, double)
RATMAX_DETAIL_SOLVER(extern template, std::complex<double>)
#endif

} // namespace ratmax::detail
