// Back to the caller's units and precision: the function is measured once more, and the status is named.
#pragma once

#include <ratmax/detail/numerics/measure.hpp>
#include <ratmax/detail/problem/gather.hpp>
#include <ratmax/detail/problem/problem.hpp>

namespace ratmax::detail {

template <class Scalar>
std::vector<Barycentric<Scalar>> in_callers_units(Fit<Working<Scalar>> fit, const Units& units) {
    fit.normalize();
    // Values near the end of the range leave room for their weights by shifting both.
    const int room = std::numeric_limits<RealOf<Scalar>>::max_exponent / 2;
    const int shift = units.value - std::clamp(units.value, -room, room);
    scale_by_power_of_two(fit.t, units.point);
    scale_by_power_of_two(fit.alpha, units.value - shift);
    scale_by_power_of_two(fit.beta, -shift);
    std::vector<Barycentric<Scalar>> functions;
    for (Index k = 0; k < fit.alpha.cols(); ++k)
        functions.emplace_back(convert_all<Scalar>(fit.t), convert_all<Scalar>(copy_of_column(fit.alpha, k)),
                               convert_all<Scalar>(copy_of_column(fit.beta)));
    return functions;
}

template <class Scalar> Fit<Working<Scalar>> in_problem_units(const Barycentric<Scalar>& r, const Units& units) {
    using Work = Working<Scalar>;
    Fit<Work> fit{convert_all<Work>(r.support_points()), convert_all<Work>(r.numerator_weights()),
                  convert_all<Work>(r.denominator_weights()), r.degree()};
    scale_by_power_of_two(fit.t, -units.point);
    scale_by_power_of_two(fit.alpha, -units.value - normalize_by_power_of_two(fit.beta));
    return fit;
}

/// Weights that span many orders of magnitude magnify the evaluation's own rounding. So the error is also measured in
/// the next precision, at the samples where it is nearly largest.
template <class Scalar>
RealOf<Scalar> error_in_wider_precision(const Barycentric<Scalar>& r, const Table<Scalar>& samples,
                                        const Vector<Scalar>& fitted, const RealOf<Scalar>& error) {
    using Wide = Wider<Scalar>;
    Indices high;
    for (Index j = 0; j < fitted.size(); ++j)
        if (samples.weights[j] * magnitude(Scalar(samples.values(j, 0) - fitted[j])) > error - error / 1024)
            high.push_back(j);
    RealOf<Wide> largest = 0;
    const Quotient<Scalar> quotient{r.support_points().data(), r.numerator_weights().data(),
                                    r.denominator_weights().data(), r.degree() + 1};
    for (Index i = 0; i < count(high); i += 1 + count(high) / (8 * quotient.terms)) {
        const Sums<Wide> sums = sums_without_overflow(quotient, convert<Wide>(samples.points[high[i]]));
        const Wide miss = convert<Wide>(samples.values(high[i], 0)) - sums.numerator / sums.denominator;
        largest = std::max(largest, RealOf<Wide>(samples.weights[high[i]] * magnitude(miss)));
    }
    return static_cast<RealOf<Scalar>>(largest);
}

template <class Scalar>
RealOf<Scalar> measured_error(const ColumnsResult<Scalar>& result, bool weighted, const RealOf<Scalar>& rounding) {
    const Table<Scalar>& samples = result.samples;
    if (result.functions.size() > 1) return largest_error(samples.weights, samples.values, result(samples.points));
    const Vector<Scalar> fitted = result.functions[0](samples.points);
    RealOf<Scalar> error = largest_error(samples.weights, samples.values, fitted);
    if constexpr (std::is_same_v<RealOf<Scalar>, double>) {
        const double wider = weighted ? error_in_wider_precision(result.functions[0], samples, fitted, error) : 0;
        if (wider > error + 8 * rounding) return wider;
    }
    return error;
}

/// What a search has to say besides the function, in the Problem's units.
template <class Real> struct Findings {
    Degree degree;
    Real bound = 0;
    Real pole_free_bound = 0;
    bool stopped = false;
};

template <class Scalar>
ColumnsResult<Scalar> conclude(Table<Scalar> table, const Problem<Working<Scalar>>& problem, const Units& units,
                               const Fit<Working<Scalar>>& fit, const Findings<RealOf<Working<Scalar>>>& findings) {
    using Real = RealOf<Scalar>;
    using Fine = RealOf<Working<Scalar>>;
    ColumnsResult<Scalar> result;
    result.functions = in_callers_units<Scalar>(fit, units);
    result.samples = std::move(table);
    result.degree = findings.degree;
    result.error = measured_error(result, problem.weighted,
                                  static_cast<Real>(times_power_of_two(problem.rounding(), units.error)));
    const Fine error = times_power_of_two(Fine(result.error), -units.error);
    const auto reported = [&](const Fine& bound) {
        // Rounding the values of a float function may take a unit off its error, so the bound gives up as much.
        const Fine lowered = bound - (problem.rounding() - problem.noise());
        const auto rounded_down =
            static_cast<Real>(times_power_of_two(lowered, units.error) * (1 - Fine(epsilon<Real>())));
        // A bound above a measured error is the sign of a fault, and proves nothing.
        return problem.at_rounding(error) || !is_normal(rounded_down) || rounded_down > result.error ? Real(0)
                                                                                                     : rounded_down;
    };
    result.lower_bound = reported(findings.bound);
    result.pole_free_lower_bound = std::max(result.lower_bound, reported(findings.pole_free_bound));
    const auto certifies = [&](const Real& bound) {
        return bound > 0 && is_finite(error) &&
               error - times_power_of_two(Fine(bound), -units.error) <=
                   problem.tolerance * error + gap_rounding_units * problem.rounding();
    };
    if (problem.at_rounding(error)) result.status = Status::at_rounding;
    else if (certifies(result.lower_bound)) result.status = Status::best;
    else if (certifies(result.pole_free_lower_bound)) result.status = Status::best_pole_free;
    else result.status = findings.stopped ? Status::stopped : Status::uncertified;
    return result;
}

template <class Scalar> Result<Scalar> only_column(ColumnsResult<Scalar> columns) {
    Result<Scalar> result;
    static_cast<Verdict<RealOf<Scalar>>&>(result) = columns;
    result.function = std::move(columns.functions[0]);
    result.samples = {std::move(columns.samples.points), copy_of_column(columns.samples.values),
                      std::move(columns.samples.weights)};
    return result;
}

} // namespace ratmax::detail
