// The Remez exchange, for one real function. It is not sure to work, as differential correction is, but its steps are
// longer and far cheaper, so it goes first.
#pragma once

#include <ratmax/detail/bounds/alternation.hpp>
#include <ratmax/detail/bounds/duality.hpp>
#include <ratmax/detail/descent/best.hpp>
#include <ratmax/detail/descent/remez_step.hpp>

#include <utility>

namespace ratmax::detail {

/// A start may be an extremum or two short. They are put where a change of the error could be largest unseen.
template <class Real>
Indices completed_reference(const Problem<Real>& problem, const Candidate<Real>& start, Index wanted) {
    constexpr Index tries_per_gap = 3;
    const Vector<Real> errors = turned_errors(problem, start);
    Indices reference = alternant(errors, std::max<Index>(wanted - 1, 1));
    if (reference.empty() && wanted > 2) reference = alternant(errors, wanted - 2);
    if (reference.empty() || problem.size() < wanted + problem.interpolation.size()) return {};
    const Indices among = subdivided(joined(reference, {0, problem.size() - 1}), tries_per_gap);
    const Vector<Real> z = rows_at(problem.z, among);
    Logs potential = times_power(logs_of(rows_at(problem.w, among)), inverse_denominator_logs(z, start.fit), 2);
    potential = times_polynomial(std::move(potential), z, problem.fixed_poles);
    for (const Real& point : problem.interpolation.z) add_multiple(potential, 1, log_gaps(z, point));
    for (const Index j : reference) add_multiple(potential, 1, log_gaps(z, problem.z[j]));
    for (Index missing = wanted - count(reference); missing > 0; --missing) {
        const Index best = index_of_largest(potential);
        add_multiple(potential, 1, log_gaps(z, z[best]));
        reference = joined(reference, {among[best]});
    }
    return count(reference) == wanted ? reference : Indices();
}

/// Levels the error on a reference and moves the reference to the new extrema, for as long as that helps.
template <class Real>
Solution<Real> remez(const Task<Real>& task, const Candidate<Real>& start, const Bounds<Real>& known) {
    constexpr int most_steps = 40;
    constexpr int patience = 2;
    constexpr double share_of_tolerance = 0.125; // within which an error counts as level
    const Problem<Real>& problem = task.problem;
    const Degree degree = start.fit.degree;
    const Index wanted = problem.reference_size(degree);
    Best<Real> found(task, known);
    Candidate<Real> now = start;
    Candidate<Real> one_signed;
    Candidate<Real> sign_changing;
    Indices used;
    Real level = 0;
    bool shifted = false;
    problem.meter->until_cancelled([&] {
        for (int step = 0, misses = 0; problem.settings.remez && is_finite(now.error); ++step) {
            Bound<Real> bound = alternation_bound(problem, now, task.type);
            found.know(bound);
            if (step > 0) found.report(problem.constraints.empty() ? one_signed.error : infinity<Real>());
            if (step == most_steps || misses == patience ||
                now.error <= level * (1 + problem.tolerance * share_of_tolerance) || task.progress.stopped() ||
                task.is_done(one_signed.error, found.bound(), Allowance::none))
                break;
            // Among functions whose denominators change sign where this one's does, the error itself must alternate.
            Indices reference = now.one_signed && degree == task.type && problem.interpolation.are_held_by(now.fit)
                                    ? bound.points
                                    : alternant(turned_errors(problem, now), wanted);
            const bool must_keep_sign = now.one_signed && !reference.empty();
            if (problem.settings.complete_reference && reference.empty() && step == 0)
                reference = completed_reference(problem, now, wanted);
            if (reference.empty() || reference == used || degree.denominator < count(problem.fixed_poles)) break;
            // The least level is the usual one. Where it costs a sign, that next to the present fit's own is taken.
            const RemezStep<Real> equations(problem, reference, degree);
            Candidate<Real> next = equations.fit_near(shifted && must_keep_sign ? equations.level_of(now) : Real(0));
            if (problem.settings.shift_remez && must_keep_sign && !next.one_signed && !std::exchange(shifted, true))
                next = equations.fit_near(equations.level_of(now));
            if (!is_finite(next.error) || (must_keep_sign && !next.one_signed)) break;
            now = std::move(next);
            const Real before =
                std::exchange(level, now.residual->size[reference[index_of_largest(now.multipliers.shares)]]);
            used = std::move(reference);
            Candidate<Real>& best = now.one_signed ? one_signed : sign_changing;
            if (now.error < best.error) best = now;
            else if (!now.one_signed || !(level > before)) ++misses;
        }
        if (used.empty() && now.one_signed) used = found.bounds().alternation.points;
        const bool settled = !sign_changing.usable() &&
                             task.is_done(one_signed.error, found.bound(), Allowance::for_rounding) &&
                             count(found.bounds().alternation.points) == wanted;
        if (count(used) == wanted && degree == task.type && !settled)
            found.know(duality_bound(problem, used, reference_weights(problem, used), degree));
    });
    // The constraints may turn it down, and it may still be the best start.
    Solution<Real> solution = found.solution();
    solution.best = check_feasibility(problem, one_signed);
    if (sign_changing.error < one_signed.error) solution.sign_changing = check_feasibility(problem, sign_changing);
    return solution;
}

/// A search that alternation has settled has no use for the bound from duality, so only the last one's is computed.
template <class Scalar>
Solution<Scalar> with_duality([[maybe_unused]] const Problem<Scalar>& problem, Solution<Scalar> solution) {
    if constexpr (!is_complex<Scalar>) {
        const Indices& reference = solution.bounds.alternation.points;
        if (count(reference) == problem.reference_size(solution.degree) &&
            !meets(problem, solution.best.error, solution.bounds.duality.value))
            problem.meter->until_cancelled([&] {
                const Bound<Scalar> bound =
                    duality_bound(problem, reference, reference_weights(problem, reference), solution.degree);
                if (bound.value <= solution.best.worst()) solution.bounds.raise(bound);
            });
    }
    return solution;
}

} // namespace ratmax::detail
