// From the options to the Problem's constraints.
#pragma once

#include <ratmax/detail/problem/exact_values.hpp>

namespace ratmax::detail {

template <class Scalar> void check_on_the_boundary(const Table<Scalar>& table, const Options& options) {
    using Real = RealOf<Working<Scalar>>;
    constexpr double beside = 1e-4; // of a point's size, which even a table of few digits keeps to
    for (Index j = 0; j < table.points.size(); ++j) {
        const auto z = convert<std::complex<Real>>(table.points[j]);
        if (table.weights[j] > 0 && taxicab(Region{options.discrete_time}.depth(z)) > beside * taxicab(z))
            refuse("options.resolved needs a frequency response, and " + entry("Z", j) + " is not on the " +
                       (options.discrete_time ? "unit circle" : "imaginary axis"),
                   options.discrete_time ? "give points exp(i omega), or turn options.discrete_time off"
                                         : "give points i omega, or set options.discrete_time for the unit circle");
    }
}

/// The limit as the solver uses it. By the maximum principle it holds at interpolation points on the boundary and
/// outside the region. One that is at the limit leaves no room for rounding, so then the limit holds only up to that.
template <class Scalar> GainLimit gain_limit(const Problem<Scalar>& problem, GainLimit gain) {
    using Real = RealOf<Scalar>;
    constexpr int rounding_units = 64;
    const Interpolation<Scalar>& interpolation = problem.interpolation;
    const Ports ports{problem.columns() / gain.inputs, gain.inputs};
    const auto slack = static_cast<long double>(rounding_units * problem.unit);
    for (Index e = 0; e < interpolation.size(); ++e) {
        const auto z = convert<std::complex<Real>>(interpolation.z[e]);
        if (gain.region.depth(z) > same_point_units * problem.unit * taxicab(z)) continue;
        const long double share =
            static_cast<long double>(ports.gain(convert_all<std::complex<Real>>(interpolation.f), e)) / gain.limit;
        if (share > 1 + slack / 2)
            refuse("F at a point of options.exact_at has more gain than options.max_gain allows",
                   "leave the point out, mend F there, or raise the limit");
        if (share > 1 - slack) gain.touching = interpolation.size();
    }
    if (gain.touching > 0) gain.limit *= 1 + slack;
    return gain;
}

template <class Scalar>
Constraints make_constraints(const Problem<Scalar>& problem, const Options& options, const Units& units) {
    if (!options.stable && !options.resolved && !options.max_gain) return {};
    const Region region{options.discrete_time, -units.point};
    std::vector<double> frequencies;
    for (Index j = 0; j < problem.size() && options.resolved; ++j)
        frequencies.push_back(region.frequency(convert<ComplexOf<Scalar>>(problem.z[j])));
    Constraints constraints{Stable(region, {std::move(frequencies), problem.span == Span::real, region.period()}), {}};
    if (!options.max_gain) return constraints;
    // A limit beyond this range of the data's size would leave that of the numbers when squared.
    const long double most = std::sqrt(std::sqrt(std::numeric_limits<double>::max()));
    const long double limit = std::ldexp(static_cast<long double>(*options.max_gain), -units.value);
    if (!(limit * most > 1)) refuse("options.max_gain is too small beside F", "give it in the units of F");
    constraints.gain = gain_limit(problem, {region, options.inputs, std::min(limit, most)});
    return constraints;
}

} // namespace ratmax::detail
