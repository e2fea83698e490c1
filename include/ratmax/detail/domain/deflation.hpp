// Spare real poles hide in pairs between two samples or beyond the last, and move on whenever their place is sampled.
#pragma once

#include <ratmax/detail/search/lower_types.hpp>

namespace ratmax::detail {

/// Goes down to a type at which the fit has no pole on the domain, if that costs little, and returns whether it did.
/// Where it costs more, the poles are wanted, and the samples are too coarse to hold them off.
template <class Scalar> bool remove_hidden_poles(const Task<Scalar>& task, Solution<Scalar>& solution) {
    constexpr double little_more = 1.1;
    if (!solution.best.one_signed || !solution.best.admissible) return false;
    const Problem<Scalar>& problem = task.problem;
    const auto is_on_domain = [&problem](const ComplexOf<Scalar>& pole) {
        return im(pole) == 0 &&
               std::any_of(problem.intervals.begin(), problem.intervals.end(),
                           [&pole](const auto& span) { return span.first <= re(pole) && re(pole) <= span.second; });
    };
    Solution<Scalar> lower = solution;
    Poles<Scalar> poles;
    const auto count_hidden = [&] {
        poles = free_poles_of(problem, lower.best.fit);
        const Index all = count(poles);
        poles.erase(std::remove_if(poles.begin(), poles.end(), is_on_domain), poles.end());
        return static_cast<int>(all - count(poles));
    };
    bool removed = false;

    try_lower_types(problem.least_type(), lower.best.fit.degree, count_hidden(), [&](Degree type) {
        const Candidate<Scalar> start = start_with_poles(problem, lower.best, poles, type);
        if (!start.usable()) return 0;
        lower = descend_from(task, start, lower.bounds);
        lower.exhausted = true;
        if (!(lower.best.error < std::max(solution.best.error, task.cutoff.enough) * little_more) ||
            !lower.best.one_signed || !lower.best.admissible)
            return 0;
        const int hidden = count_hidden();
        removed = hidden == 0;
        return hidden;
    });
    if (removed) solution = std::move(lower);
    return removed;
}

} // namespace ratmax::detail
