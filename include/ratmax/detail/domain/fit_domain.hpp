// minimax on a domain, once the caller's callables are out of the way: at one type, or for a target error.
#pragma once

#include <ratmax/detail/domain/refinement.hpp>
#include <ratmax/detail/outline.hpp>

namespace ratmax::detail {

/// Names the status from the error on a validation grid, and from the bounds of the attempt at the type `asked` for.
template <class Scalar>
Result<Scalar> domain_result(SampledDomain<Scalar>& domain, DomainAttempt<Scalar> attempt,
                             const DomainAttempt<Scalar>& asked, Degree type) {
    Grid<Scalar>& grid = domain.grid;
    require_admissible(attempt.solution.best.admissible);
    if (attempt.validated_at != grid.size()) validate(attempt, grid, domain.problem());
    const ValidationGrid<Scalar>& validation = *attempt.validation;
    grid.insert_first(validation.peaks_from(validation.maximum()));
    const Prepared<Scalar> prepared = domain.problem(1);
    const auto bounds = with_duality(prepared.problem, carried_over(asked, prepared)).bounds;
    const auto best = carried_over(attempt, prepared).best;
    Result<Scalar> result =
        only_column(measure(lift(prepared, best.fit), validation.table(), prepared, best.fit,
                            {type, bounds.duality.value, bounds.against(best.one_signed), domain.progress.stopped()}));
    result.survey = std::exchange(result.samples, only_column(grid.table()));
    note_samples(result);
    result.options = without_callback(domain.options);
    result.certificate = certificate_for(result, prepared, bounds);
    if (is_finite(validation.maximum())) result.error += validation.shortfall();
    const bool maximum_in_doubt =
        grid.is_full() || !validation.is_complete() || grid.unresolved_jump() > result.error / 2;
    if (domain.progress.stopped()) result.status = Status::stopped; // the samples may not tell the whole domain
    else if (maximum_in_doubt && result.status != Status::at_rounding) result.status = Status::uncertified;
    return result;
}

/// It may end early, by the `cutoff`. A fit within `floor`, the size of the noise, is not tried again.
template <class Scalar>
Result<Scalar> fit_type(SampledDomain<Scalar>& domain, Degree type, const Cutoff<RealOf<Scalar>>& cutoff = {},
                        const RealOf<Scalar>& floor = 0) {
    type = domain.allowed(type);
    const Degree reduced = type_with_room(type, domain.conditions, domain.options, domain.transforms);
    // The samples end somewhere, and a lower type that grows more slowly could follow f just that far.
    const Degree lifted = domain.transforms.lift_type(reduced);
    domain.growth.is_exact = domain.grid.growth().most &&
                             domain.growth.under(domain.options.symmetry).most == lifted.numerator - lifted.denominator;
    domain.work_spent = 0;
    DomainAttempt<Scalar> attempt = Refinement<Scalar>(domain, reduced, cutoff).run();
    DomainAttempt<Scalar> asked = attempt;
    // Once the bound rules the target out, a pole on the domain is not worth curing; but that fit is no answer.
    if (attempt.hopeless && !attempt.pole_free && !domain.progress.stopped()) {
        Result<Scalar> useless = domain_result(domain, attempt, asked, type);
        useless.error = infinity<Scalar>();
        return useless;
    }
    // More samples may yet turn hidden poles into useful ones.
    if (domain.settings.keep_hidden_poles && attempt.deflated && !attempt.hopeless &&
        attempt.maximum >= std::max(floor, cutoff.enough) && domain.effort_left() > 0 && !domain.progress.stopped()) {
        const DomainAttempt<Scalar> whole = Refinement<Scalar>(domain, reduced, cutoff, HiddenPoles::kept).run();
        if (whole.bound() > asked.bound()) asked = whole;
        if (whole.is_better_than(attempt)) attempt = whole;
    }
    if (!attempt.pole_free && !domain.progress.stopped() &&
        domain.holds_any(convert_all<ComplexOf<Scalar>>(to_vector(domain.options.fixed_poles))))
        refuse("a pole of options.fixed_poles lies on the domain, where the error would be infinite", "move the pole");
    // Fewer poles are the last resort against a pole on the domain.
    try_lower_types(domain.least_type, reduced, attempt.pole_free ? 0 : 1, [&](Degree lower_type) {
        const DomainAttempt<Scalar> lower = Refinement<Scalar>(domain, lower_type).run();
        if (lower.is_better_than(attempt)) attempt = lower;
        return attempt.pole_free ? 0 : reduced.denominator - lower_type.denominator;
    });
    return domain_result(domain, attempt, asked, type);
}

template <class Scalar> int least_degree_on(const SampledDomain<Scalar>& domain) {
    return least_degree_for(domain.least_type,
                            [&](int degree) { return domain.transforms.reduce_type(domain.allowed(degree)); });
}

/// Fits may bring a step or noise to light that the estimate knew nothing of. The search then begins again.
template <class Scalar> Reached<Result<Scalar>> reach_on(SampledDomain<Scalar>& domain, const RealOf<Scalar>& target) {
    using Real = RealOf<Scalar>;
    constexpr int cheap_degree = 24; // up to which a try is made in full, lest it have to be made again
    const Grid<Scalar>& grid = domain.grid;
    const Progress& progress = domain.progress;
    for (;;) {
        const DegreeEstimate<Real> guess = estimate_degree(domain, target);
        const bool was_full = grid.is_full();
        bool outdated = false;
        Real floor = 0;
        const auto attempt = [&](int degree, const Real& aim) -> Trial<Real, Result<Scalar>> {
            if (outdated) return {};
            if (aim > target && is_finite(aim)) floor = aim;
            const Real enough = degree > cheap_degree && is_finite(aim) ? aim : Real(0);
            const Result<Scalar> fit = fit_type(domain, degree, {enough, aim}, floor);
            outdated = aim == target && fit.error > target && !progress.stopped() &&
                       (grid.is_full() != was_full || grid.largest_step() > 2 * target);
            const bool at_rounding = fit.status == Status::at_rounding && fit.function.degree() < degree;
            return {fit, fit.error, fit.pole_free_lower_bound,
                    fit.pole_free_lower_bound <= aim && (fit.error > enough || fit.status != Status::uncertified),
                    at_rounding                                     ? Limit::rounding
                    : (grid.is_full() && aim == target) || outdated ? Limit::noise
                                                                    : Limit::none};
        };
        Reached<Result<Scalar>> reached =
            reach_target(target, guess, least_degree_on(domain), domain.options.max_degree, progress, attempt);
        if (!outdated) return reached;
    }
}

template <class Scalar> Result<Scalar> fit_to_target(SampledDomain<Scalar>& domain, const Goal& goal) {
    auto [result, is_lowest, limit] =
        reach_on(domain, static_cast<RealOf<Scalar>>(in_units_of<RealOf<Working<Scalar>>>(*goal.target, 0)));
    judge_target(result, goal, is_lowest, limit, domain.progress.stopped());
    return result;
}

/// The RMS error is below the largest, so the degree that brings the largest down far enough is one to come down from.
template <class Scalar> Result<Scalar> fit_automatic(SampledDomain<Scalar>& domain) {
    const auto enough_for = [](const auto& samples) {
        return RealOf<Scalar>(accurate_enough *
                              largest_error(samples.weights, samples.values,
                                            Vector<Scalar>(Vector<Scalar>::Zero(samples.weights.size()))));
    };
    const auto is_enough = [&](const Result<Scalar>& fit) { return fit.rms_error <= enough_for(fit.samples); };
    const RealOf<Scalar> enough = enough_for(domain.grid.table());
    if (!(enough > 0)) return fit_type(domain, least_degree_on(domain));
    Reached<Result<Scalar>> reached = reach_on(domain, enough);
    Result<Scalar>& result = reached.outcome;
    for (int degree = static_cast<int>(terms_of(result.degree)) - 2;
         degree >= least_degree_on(domain) && is_enough(result) && !domain.progress.stopped(); --degree) {
        Result<Scalar> lower = fit_type(domain, degree);
        if (!is_enough(lower) || domain.progress.stopped()) break;
        result = std::move(lower);
    }
    judge_automatic(result, is_enough(result) ? Limit::none : reached.limit, domain.progress.stopped());
    return std::move(result);
}

template <class Scalar>
Result<Scalar> solve_domain(const Pieces<Scalar>& pieces, const Subject<Scalar>& subject, const Goal& goal,
                            const Options& asked, Progress& progress, const Settings& settings = {}) {
    const Options options = with_all_fixed_poles(asked, !is_complex<Scalar>);
    constexpr Index usual_terms = 8; // for a first grid, when the degree is yet to be found
    progress.begin_type(goal.degree);
    Oracle<Scalar> oracle(subject, allowed_zeros(options));
    oracle.goes_on = [&progress] { return progress.poll(); };
    const auto sample = [&](AtZero at_zero) {
        return SampledDomain<Scalar>(pieces, oracle, chooses_degree(goal) ? usual_terms : terms_of(goal.degree),
                                     options, at_zero, progress, settings);
    };
    SampledDomain<Scalar> regular = sample(AtZero::regular);
    const bool reaches_zero = options.symmetry == Symmetry::odd && passes_through(regular.grid, Scalar(0));
    return fit_each_kind<Scalar>(goal, options, Objective::minimax, reaches_zero, [&](AtZero at_zero) {
        SampledDomain<Scalar> domain = at_zero == AtZero::regular ? std::move(regular) : sample(at_zero);
        return goal.is_automatic ? fit_automatic(domain)
               : goal.target     ? fit_to_target(domain, goal)
                                 : fit_type(domain, goal.degree);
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
