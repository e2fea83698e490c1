// The function that the caller gets is measured once more, in the caller's precision, and the status is named.
#pragma once

#include <ratmax/detail/numerics/compensated.hpp>
#include <ratmax/detail/numerics/points.hpp>
#include <ratmax/detail/problem/exact_values.hpp>
#include <ratmax/detail/problem/lift.hpp>
#include <ratmax/detail/taylor.hpp>

namespace ratmax::detail {

/// Two measurements of an error may differ by so many units of rounding.
inline constexpr int harmless_units = 8;

/// Weights that span many orders of magnitude magnify the evaluation's own rounding. So the errors are measured again
/// point by point, and those near the largest in twice the precision. Any that were flattered are raised.
template <class Scalar>
void measure_closely(Vector<double>& errors, const std::vector<Barycentric<Scalar>>& functions,
                     const Table<Scalar>& samples, double rounding, Degree type) {
    constexpr double nearly = 0.999;
    constexpr Index points_per_term = 8;
    constexpr Index most_points = 4096;
    constexpr int unseen = 4; // the noise may be so many times what two evaluations differ by
    const double level = largest_part(errors);
    double noise = 0;
    const auto remeasure = [&](Index j, const auto& miss_in) {
        double size = 0;
        for (Index k = 0; k < count(functions); ++k) size = magnitude(std::complex(size, magnitude(miss_in(k))));
        const double error = samples.weights[j] * size;
        if (!is_finite(error)) return;
        noise = std::max(noise, taxicab(error - errors[j]));
        if (error > std::max(errors[j], level + harmless_units * rounding)) errors[j] = error;
    };
    for (const Index j : spread(errors.size(), most_points / count(functions)))
        remeasure(j, [&](Index k) { return Scalar(samples.values(j, k) - functions[k](samples.points[j])); });
    std::vector<DeflatedQuotient<Scalar>> forms;
    forms.reserve(functions.size());
    for (const Barycentric<Scalar>& r : functions)
        forms.emplace_back(r.support_points(), r.numerator_weights(), r.denominator_weights(), epsilon<double>());
    // Under weights this far apart, both evaluations may lose the same digits.
    const double lightest = square_root(epsilon<double>()) * largest_part(samples.weights);
    for (Index j = 0; j < errors.size(); ++j)
        if (samples.weights[j] > 0 && samples.weights[j] < lightest) noise = infinity<double>();
    // An odd function is evaluated in pairs of terms, and this near 0 that keeps more digits than the plain sums would.
    const Vector<Scalar>& t = functions[0].support_points();
    const double paired =
        mirror_sign(t, functions[0].denominator_weights()) == 0 ? 0 : square_root(epsilon<double>()) * largest_part(t);
    Indices high;
    for (Index j = 0; j < errors.size(); ++j) {
        const bool is_far = std::any_of(forms.begin(), forms.end(),
                                        [&](const auto& form) { return form.applies_at(samples.points[j]); });
        // There a leading coefficient within rounding of 0 is taken for 0, which is right only for a short side.
        if (errors[j] > level * nearly - unseen * noise && taxicab(samples.points[j]) >= paired &&
            (!is_far || type.numerator == type.denominator))
            high.push_back(j);
    }
    const Index wanted =
        noise > harmless_units * rounding ? most_points : points_per_term * (functions[0].degree() + 1);
    for (const Index i : spread(count(high), wanted))
        remeasure(high[i], [&](Index k) {
            return compensated_miss(quotient_of(functions[k]), samples.points[high[i]], samples.values(high[i], k));
        });
}

/// Where a short side is evaluated deflated, that may stop short of its degree, or not reach all samples. The bounds
/// are about the function that is of its type throughout, so that one's errors count too, taken in the next precision.
template <class Scalar>
void measure_deflated(Vector<RealOf<Scalar>>& errors, const std::vector<Barycentric<Scalar>>& functions,
                      const Table<Scalar>& samples, const RealOf<Scalar>& rounding, Degree type) {
    using Fine = Wider<Scalar>;
    constexpr Index most_points = 4096;
    const Vector<Fine> t = convert_all<Fine>(functions[0].support_points());
    if (mirror_sign(functions[0].support_points(), functions[0].denominator_weights()) != 0) return; // deflated in z^2
    std::vector<DeflatedQuotient<Fine>> forms;
    bool is_needed = false;
    for (const Barycentric<Scalar>& r : functions) {
        const Vector<Fine> alpha = convert_all<Fine>(r.numerator_weights());
        const Vector<Fine> beta = convert_all<Fine>(r.denominator_weights());
        DeflatedQuotient<Fine>& form = forms.emplace_back(t, alpha, beta, epsilon<Scalar>());
        form.numerator = DeflatedSum<Fine>::of(t, alpha, epsilon<Scalar>(), type.numerator);
        form.denominator = DeflatedSum<Fine>::of(t, beta, epsilon<Scalar>(), type.denominator);
        for (Index j = 0; j < errors.size() && form.is_needed() && !is_needed; ++j)
            is_needed = samples.weights[j] > 0 && form.applies_at(convert<Fine>(samples.points[j]));
    }
    const RealOf<Scalar> level = largest_part(errors);
    Indices high;
    for (Index j = 0; j < errors.size() && is_needed; ++j)
        if (errors[j] > level / 2) high.push_back(j);
    for (const Index i : spread(count(high), most_points)) {
        const Index j = high[i];
        RealOf<Fine> size = 0;
        for (Index k = 0; k < count(forms); ++k) {
            const Fine miss = convert<Fine>(samples.values(j, k)) - forms[k].at(t, convert<Fine>(samples.points[j]));
            size = magnitude(std::complex(size, magnitude(miss)));
        }
        const auto error = static_cast<RealOf<Scalar>>(samples.weights[j] * size);
        if (is_finite(error) && error > std::max(errors[j], level + harmless_units * rounding)) errors[j] = error;
    }
}

/// The rounding that a gap may be put down to. A few samples could be met exactly, so one that is far heavier than
/// the next does not count in full.
template <class Scalar> RealOf<Scalar> rounding_in_gap(const Problem<Scalar>& problem, Degree degree) {
    using Real = RealOf<Scalar>;
    constexpr int far_heavier = 1024;
    if (!problem.weighted) return problem.rounding();
    Vector<Real> heaviest = rows_at(problem.w, highest(problem.w, degree.numerator + degree.denominator + 2));
    sort_few(heaviest);
    Real cap = heaviest[0];
    for (const Real& weight : heaviest) cap = std::min(weight, Real(far_heavier * cap));
    Real scale = 0;
    for (Index j = 0; j < problem.size(); ++j)
        scale = std::max(scale, Real(std::min(problem.w[j], cap) * row_norm(problem.f, j)));
    return problem.unit * scale;
}

/// What a search has to say besides the function, in the Problem's units.
template <class Real> struct Findings {
    Degree degree;
    Real bound = 0;
    Real pole_free_bound = 0;
    bool stopped = false;
    bool converged = false; ///< for least squares
};

/// `functions` are the fit, lifted.
template <class Scalar>
ColumnsResult<Scalar> measure(std::vector<Barycentric<Scalar>> functions, Table<Scalar> table,
                              const Prepared<Scalar>& prepared, const Fit<Working<Scalar>>& fit,
                              const Findings<RealOf<Working<Scalar>>>& findings) {
    using Real = RealOf<Scalar>;
    using Fine = RealOf<Working<Scalar>>;
    const Problem<Working<Scalar>>& problem = prepared.problem;
    const Units& units = prepared.units;
    ColumnsResult<Scalar> result;
    result.functions = std::move(functions);
    result.samples = std::move(table);
    result.degree = findings.degree;
    const Table<Scalar>& samples = result.samples;
    Vector<Real> errors = sample_errors(samples.weights, samples.values, result(samples.points));
    if constexpr (std::is_same_v<Real, double>)
        if (problem.weighted)
            measure_closely(errors, result.functions, samples, prepared.unscaled(problem.rounding()),
                            prepared.transforms.lift_type(fit.degree));
    if constexpr (!std::is_same_v<Wider<Scalar>, Scalar>)
        if (fit.degree.numerator != fit.degree.denominator)
            measure_deflated(errors, result.functions, samples, prepared.unscaled(problem.rounding()), findings.degree);
    note_errors(result, errors, samples.weights, samples.values.cols());
    if (!is_finite(result.error)) {
        if (std::max(units.value, units.error) > std::numeric_limits<Real>::max_exponent - digits<Real>)
            refuse("F is so large that its fit passes the largest number", "scale F or W down");
        // A pole has rounded onto a sample. The simplest function has none.
        const Fit<Working<Scalar>> simplest = problem.interpolation.simplest_fit(problem.columns());
        require_admissible(problem.interpolation.empty() ||
                           (problem.constraints.empty() && fit.degree != simplest.degree));
        return measure(lift(prepared, simplest), std::move(result.samples), prepared, simplest, findings);
    }
    const Fine error = prepared.scaled(result.error);
    Fine blur = 0;
    for (const auto& transform : prepared.transforms.list) blur += transform->rounding(problem, fit);
    const auto reported = [&](const Fine& bound) {
        // Rounding the values of a float function may take a unit off its error, so the bound gives up as much.
        const Fine lowered = bound - (problem.rounding() - problem.noise()) - blur;
        const auto rounded_down =
            static_cast<Real>(times_power_of_two(lowered, units.error) * (1 - Fine(epsilon<Real>())));
        // A bound above a measured error is the sign of a fault, and proves nothing.
        return problem.at_rounding(error) || !is_normal(rounded_down) || rounded_down > result.error ? Real(0)
                                                                                                     : rounded_down;
    };
    result.lower_bound = reported(findings.bound);
    result.pole_free_lower_bound = std::max(result.lower_bound, reported(findings.pole_free_bound));
    const auto certifies = [&](const Real& bound) {
        return bound > 0 &&
               error - prepared.scaled(bound) <=
                   problem.tolerance * error + gap_rounding_units * rounding_in_gap(problem, findings.degree);
    };
    if (is_rounding(errors, samples.weights, samples.values)) result.status = Status::at_rounding;
    else if (certifies(result.lower_bound)) result.status = Status::best;
    else if (certifies(result.pole_free_lower_bound)) result.status = Status::best_pole_free;
    else if (findings.converged && !findings.stopped) result.status = Status::converged;
    else result.status = findings.stopped ? Status::stopped : Status::uncertified;
    return result;
}

/// The search calls any constraint on the values by the name of the first. Where both are set, so does this.
inline Limit named_by_options(Limit limit, const Options& options) {
    return limit == Limit::max_gain && !options.max_gain ? Limit::positive_real : limit;
}

/// A target that was not reached, or not searched for to the end, overrules the status.
template <class AnyResult>
void judge_target(AnyResult& result, const Goal& goal, bool is_lowest, Limit limit, bool stopped) {
    const auto is_above = [&goal](const auto& error) { return static_cast<long double>(error) > *goal.target; };
    result.degree_is_lowest = !is_above(result.error) && is_lowest;
    if (stopped) {
        result.status = Status::stopped;
    } else if (is_above(result.error)) {
        result.limited_by = result.status == Status::at_rounding                           ? Limit::rounding
                            : result.certificate.excess_at && is_above(result.lower_bound) ? Limit::max_gain
                                                                                           : limit;
        result.limited_by = named_by_options(result.limited_by, result.options);
        result.status = Status::target_missed;
    }
}

/// The same for `automatic`, which has no target to miss.
template <class Real> void judge_automatic(Verdict<Real>& result, Limit limit, bool stopped) {
    if (stopped) result.status = Status::stopped;
    else result.limited_by = named_by_options(limit, result.options);
}

inline Options without_callback(Options options) {
    options.on_step = nullptr;
    return options;
}

/// A point that scaling had to leave out must not hold the error up. `fitted` is the error on the others.
template <class Scalar>
void check_left_out(const Prepared<Scalar>& prepared, const RealOf<Working<Scalar>>& fitted,
                    const RealOf<Working<Scalar>>& measured) {
    const auto& problem = prepared.problem;
    if (prepared.left_out >= 0 &&
        prepared.scaled(measured) > fitted * (1 + problem.tolerance) + at_rounding_units * problem.rounding())
        refuse(entry("Z", prepared.left_out) +
                   " and other points that matter are too small beside the largest for this type",
               "fit a shorter range, take the logarithm of Z, or use a wider type");
}

template <class Scalar> Samples<Scalar> only_column(Table<Scalar> table) {
    return {std::move(table.points), copy_of_column(table.values), std::move(table.weights)};
}

template <class Scalar> Result<Scalar> only_column(ColumnsResult<Scalar> columns) {
    return {{columns},
            std::move(columns.functions[0]),
            only_column(std::move(columns.samples)),
            {},
            std::move(columns.certificate)};
}

/// For the paper's algorithms, which prove nothing.
template <class Scalar>
Result<Scalar> result_without_bounds(Table<Scalar> table, const Prepared<Scalar>& prepared,
                                     const Fit<Working<Scalar>>& fit, bool stopped) {
    return only_column(measure(lift(prepared, fit), std::move(table), prepared, fit, {fit.degree, 0, 0, stopped}));
}

} // namespace ratmax::detail
