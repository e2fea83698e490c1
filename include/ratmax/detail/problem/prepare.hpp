// From checked samples to the Problem that the algorithms work on.
#pragma once

#include <ratmax/detail/numerics/points.hpp>
#include <ratmax/detail/problem/exact_values.hpp>
#include <ratmax/detail/problem/ordering.hpp>
#include <ratmax/detail/problem/scaling.hpp>

namespace ratmax::detail {

template <class Real> double default_tolerance() {
    if (digits<Real> < digits<double>) return 1e-3;
    if (digits<Real> == digits<double>) return 1e-6;
    return digits<Real> <= 64 ? 1e-8 : 1e-13;
}

/// Counts the samples that have a weight, each point once. Of equal samples the heaviest stays.
template <class Scalar> void count_distinct(SampleSet<Scalar>& samples) {
    const Table<Scalar>& table = *samples.table;
    Indices& counted = samples.counted;
    counted = with_positive_weight(table.weights);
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
        const Index lighter = table.weights[later] > table.weights[heaviest] ? std::exchange(heaviest, later) : later;
        dropped[lighter] = true;
        samples.merge(heaviest, lighter);
    }
    counted.erase(std::remove_if(counted.begin(), counted.end(), [&](Index j) { return dropped[j]; }), counted.end());
}

/// In the precision that the solver works in. The table must outlive the result.
template <class Scalar>
SampleSet<Working<Scalar>> prepare(const Table<Scalar>& table, const Interpolation<Scalar>& exact = {},
                                   Growth growth = {}, Objective objective = Objective::minimax) {
    using Work = Working<Scalar>;
    SampleSet<Work> samples{
        nullptr, {}, epsilon<Scalar>(), {convert_all<Work>(exact.z), convert_all<Work>(exact.f)}, growth};
    samples.objective = objective;
    if constexpr (std::is_same_v<Work, Scalar>) samples.table = &table;
    else
        samples.own(
            {convert_all<Work>(table.points), convert_all<Work>(table.values), convert_all<double>(table.weights)});
    count_distinct(samples);
    return samples;
}

/// Orders the samples, which these transforms have reduced, and brings all sizes near 1.
template <class Scalar>
Prepared<Scalar> make_problem(SampleSet<Working<Scalar>> samples, const Transforms<Working<Scalar>>& transforms = {},
                              Listed listed = Listed::by_the_caller) {
    order_as_neighbours(samples.table->points, samples.table->values, samples.counted, listed);
    Prepared<Scalar> prepared = scaled_problem<Scalar>(*samples.table, std::move(samples.counted));
    Problem<Working<Scalar>>& problem = prepared.problem;
    Units& units = prepared.units;
    problem.span = samples.span;
    problem.objective = samples.objective;
    problem.growth = samples.growth;
    problem.tolerance = default_tolerance<Scalar>();
    problem.interpolation = interpolation_from<Scalar>(samples.exact, samples.span, units);
    for (const auto& [from, to] : samples.intervals)
        problem.intervals.emplace_back(times_power_of_two(from, -units.point), times_power_of_two(to, -units.point));
    units = {units.point + samples.units.point, units.value + samples.units.value, units.error};
    prepared.transforms = transforms;
    prepared.merged = std::move(samples.merged);
    return prepared;
}

} // namespace ratmax::detail
