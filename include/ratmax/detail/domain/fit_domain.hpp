// minimax on a domain, once the caller's callables are out of the way: at one type, or for a target error.
#pragma once

#include <ratmax/detail/domain/fitter.hpp>

namespace ratmax::detail {

/// Fits may bring a step or noise to light that the estimate knew nothing of. The search then begins again.
template <class Scalar>
Result<Scalar> fit_to_target(DomainFitter<Scalar>& fitter, const Goal& goal, int max_degree, const Progress& progress) {
    using Real = RealOf<Scalar>;
    const Grid<Scalar>& grid = fitter.grid();
    const auto target = static_cast<Real>(in_units_of<RealOf<Working<Scalar>>>(*goal.target, 0));
    for (;;) {
        const DegreeEstimate<Real> guess = fitter.degree_estimate_for(target);
        const bool was_full = grid.is_full();
        bool outdated = false;
        Real floor = 0;
        const auto attempt = [&](int degree, const Real& aim) -> Trial<Real, Result<Scalar>> {
            if (outdated) return {};
            if (aim > target && is_finite(aim)) floor = aim;
            const Result<Scalar> fit = fitter.fit_type(degree, aim, floor);
            outdated = aim == target && fit.error > target && !progress.stopped() &&
                       (grid.is_full() != was_full || grid.largest_step() > 2 * target);
            const bool at_rounding = fit.status == Status::at_rounding && fit.function.degree() < degree;
            return {fit, fit.error, fit.pole_free_lower_bound, fit.pole_free_lower_bound <= aim,
                    at_rounding                                     ? Limit::rounding
                    : (grid.is_full() && aim == target) || outdated ? Limit::noise
                                                                    : Limit::none};
        };
        auto [result, is_lowest, limit] =
            reach_target(target, guess, fitter.least_degree(), max_degree, progress, attempt);
        if (outdated) continue;
        judge_target(result, goal, is_lowest, limit, progress);
        return result;
    }
}

template <class Scalar>
Result<Scalar> solve_domain(const Pieces<Scalar>& pieces, const Subject<Scalar>& subject, const Goal& goal,
                            const Options& options, Progress& progress) {
    constexpr Index usual_terms = 8; // for a first grid, when the degree is yet to be found
    progress.begin_type(goal.degree);
    Oracle<Scalar> oracle(subject, allowed_zeros(options));
    oracle.goes_on = [&progress] { return progress.poll(); };
    const auto fitter = [&](AtZero at_zero) {
        return DomainFitter<Scalar>(pieces, oracle, goal.target ? usual_terms : terms_of(goal.degree), options, at_zero,
                                    progress);
    };
    const auto fit = [&](DomainFitter<Scalar>& with) {
        return goal.target ? fit_to_target(with, goal, options.max_degree, progress) : with.fit_type(goal.degree);
    };
    DomainFitter<Scalar> first = fitter(AtZero::regular);
    return fit_each_kind<Scalar>(goal, options, options.symmetry == Symmetry::odd && first.reaches_zero(),
                                 [&](AtZero at_zero) {
                                     if (at_zero == AtZero::regular) return fit(first);
                                     DomainFitter<Scalar> other = fitter(at_zero);
                                     return fit(other);
                                 });
}

template <class Scalar, bool Precompiled = is_precompiled<Scalar>>
Result<Scalar> fit_domain(const Pieces<Scalar>& pieces, const Subject<Scalar>& subject, const Goal& goal,
                          const Options& options) {
    if constexpr (Precompiled) {
        const auto path_of = [&pieces](std::size_t k) { return pieces[k].path; };
        return delegate<Result<Scalar>>(Call<Scalar>{Job::domain, {}, {}, subject.f, subject.weight, path_of}, options,
                                        std::vector<Range<double>>(pieces.begin(), pieces.end()), subject.relative,
                                        goal);
    } else {
        Progress progress(options.on_step, options.max_steps);
        return solve_domain(pieces, subject, goal, options, progress);
    }
}

} // namespace ratmax::detail
