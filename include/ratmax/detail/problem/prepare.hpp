// From checked samples to the Problem that the algorithms work on.
#pragma once

#include <ratmax/detail/constraints/list.hpp>
#include <ratmax/detail/transforms/reflection.hpp>

namespace ratmax::detail {

template <class Real> double default_tolerance() {
    if (digits<Real> < digits<double>) return 1e-3;
    if (digits<Real> == digits<double>) return 1e-6;
    return digits<Real> <= 64 ? 1e-8 : 1e-13;
}

/// The samples that count, each point once. Of equal samples the heaviest stays.
template <class Scalar> Indices distinct_samples(const Table<Scalar>& table) {
    Indices counted;
    counted.reserve(table.points.size());
    for (Index j = 0; j < table.points.size(); ++j)
        if (table.weights[j] > 0) counted.push_back(j);
    std::vector<bool> dropped(table.points.size());
    Index group = -1;
    Index heaviest = -1;
    for (const auto& [first, later] : repeats(table.points, counted)) {
        for (Index k = 0; k < table.values.cols(); ++k)
            if (table.values(first, k) != table.values(later, k))
                refuse(entry("Z", later) + " repeats " + entry("Z", first) + ", but " + entry("F", later) +
                           " differs from " + entry("F", first),
                       "keep one of the two, or their mean");
        if (group != first) group = heaviest = first;
        const bool heavier = table.weights[later] > table.weights[heaviest];
        dropped[heavier ? heaviest : later] = true;
        if (heavier) heaviest = later;
    }
    counted.erase(std::remove_if(counted.begin(), counted.end(), [&](Index j) { return dropped[j]; }), counted.end());
    return counted;
}

/// With its interpolation points, and all sizes near 1.
template <class Scalar, class Given>
Prepared<Scalar> problem_of(const Table<Given>& table, Indices counted, const Interpolation<Given>& exact,
                            bool real_coefficients, Listed listed) {
    const auto ordered = [&](const Table<Given>& samples) {
        order_as_neighbours(samples.points, samples.values, counted, listed);
        return scaled_problem<Scalar>(samples, std::move(counted));
    };
    Prepared<Scalar> prepared;
    if (is_complex<Scalar> && real_coefficients) {
        Table<Given> folded = table;
        fold_conjugates(folded, counted);
        prepared = ordered(folded);
        prepared.problem.span = Span::real;
    } else {
        prepared = ordered(table);
    }
    prepared.problem.interpolation = interpolation_from<Scalar>(exact, prepared.problem.span, prepared.units);
    return prepared;
}

/// The same for R. z is scaled before it is squared, which could overflow.
template <class Scalar>
Prepared<Scalar> problem_in_squares(const Table<Scalar>& table, Indices counted, const Interpolation<Scalar>& exact,
                                    bool real_coefficients, Parity parity, Listed listed) {
    using Work = Working<Scalar>;
    const RealOf<Work> unit = epsilon<Scalar>();
    const int exponent = exponent_of(largest_part(rows_at(table.points, counted)));
    Table<Work> folded{convert_all<Work>(table.points), convert_all<Work>(table.values),
                       convert_all<RealOf<Work>>(table.weights)};
    const Interpolation<Work> interpolation =
        folded_interpolation<Work>({convert_all<Work>(exact.z), convert_all<Work>(exact.f)}, parity.power, exponent,
                                   same_point_units * unit * largest_part(folded.values));
    fold_parity(folded, counted, parity.power, exponent, unit);
    Prepared<Scalar> prepared =
        problem_of<Scalar>(folded, std::move(counted), interpolation, real_coefficients, listed);
    prepared.units.point += 2 * exponent;
    prepared.units.value -= parity.power * exponent;
    prepared.units.parity = parity;
    return prepared;
}

template <class Scalar>
Prepared<Scalar> prepare(const Table<Scalar>& table, const Options& options, const Interpolation<Scalar>& exact = {},
                         Parity parity = {}, Listed listed = Listed::by_the_caller) {
    check_inputs(options.inputs, table.values.cols(), "options.inputs");
    if (options.resolved) check_on_the_boundary(table, options);
    Prepared<Scalar> prepared =
        parity.folded
            ? problem_in_squares(table, distinct_samples(table), exact, options.real_coefficients, parity, listed)
            : problem_of<Scalar>(table, distinct_samples(table), exact, options.real_coefficients, listed);
    prepared.problem.tolerance = options.tolerance.value_or(default_tolerance<Scalar>());
    prepared.problem.constraints = AllConstraints::make(prepared.problem, options, prepared.units);
    prepared.problem.growth = AllConstraints::growth(options).inner(parity);
    prepared.problem.effort = options.effort;
    return prepared;
}

} // namespace ratmax::detail
