// Spare real poles hide in pairs between two samples or beyond the last, and move on whenever their place is sampled.
#pragma once

#include <ratmax/detail/search/solve.hpp>

namespace ratmax::detail {

/// Goes down to a type at which the fit has no pole on the domain, if that costs little, and returns whether it did.
/// Where it costs more, the poles are wanted, and the samples are too coarse to hold them off.
template <class Scalar> bool remove_hidden_poles(const Task<Scalar>& task, Solution<Scalar>& solution) {
    constexpr double little_more = 1.1;
    const Problem<Scalar>& problem = task.problem;
    const auto is_on_domain = [&problem](const ComplexOf<Scalar>& pole) {
        return im(pole) == 0 &&
               std::any_of(problem.intervals.begin(), problem.intervals.end(),
                           [&pole](const auto& span) { return span.first <= re(pole) && re(pole) <= span.second; });
    };
    for (Solution<Scalar> lower = solution; lower.best.one_signed && lower.best.admissible;) {
        const Degree degree = lower.best.fit.degree;
        Poles<Scalar> poles = poles_of<Scalar>(lower.best.fit);
        const auto kept_end = std::remove_if(poles.begin(), poles.end(), is_on_domain);
        const auto hidden = static_cast<int>(poles.end() - kept_end);
        poles.erase(kept_end, poles.end());
        if (hidden == 0) {
            const bool removed = degree != solution.best.fit.degree;
            solution = std::move(lower);
            return removed;
        }
        const Degree type{std::max(degree.numerator - hidden, problem.interpolation.least_degree()),
                          degree.denominator - hidden};
        const Candidate<Scalar> start = start_with_poles(problem, lower.best, poles, type);
        if (!start.usable()) break;
        lower = descend_from(task, start, lower.bounds);
        lower.exhausted = true;
        if (!(lower.best.error < solution.best.error * little_more)) break;
    }
    return false;
}

} // namespace ratmax::detail
