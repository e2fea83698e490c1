// From the bounds' evidence on a Problem to the caller's own indices and units.
#pragma once

#include <ratmax/detail/problem/bound.hpp>
#include <ratmax/detail/problem/lift.hpp>

namespace ratmax::detail {

/// For the bounds that the verdict reports.
template <class Scalar>
Certificate<Scalar> certificate_for(const Verdict<RealOf<Scalar>>& verdict, const Prepared<Scalar>& prepared,
                                    const Bounds<Working<Scalar>>& bounds) {
    using Work = Working<Scalar>;
    const Units& units = prepared.units;
    const auto rows_of = [&prepared](Indices points) {
        for (Index& j : points) j = prepared.rows[j];
        return points;
    };
    const auto in_base_two = [](const Logs& logs, int shift) {
        std::vector<double> all(logs.size());
        for (Index j = 0; j < logs.size(); ++j) all[j] = 2 * (logs[j] / log_of_four) + shift;
        return all;
    };
    Interpolation<Work> exact = prepared.problem.interpolation;
    Units lifted = units;
    prepared.transforms.lift_exact(exact, lifted);
    Certificate<Scalar> evidence;
    scale_by_power_of_two(evidence.exact_points = exact.z, lifted.point);
    scale_by_power_of_two(evidence.exact_values = exact.f, lifted.value);
    const Bound<Work>& duality = bounds.duality;
    if (verdict.lower_bound > 0 && duality.boundary_points.size() > duality.boundary_log_weights.size()) {
        evidence.excess_at = prepared.rows[duality.points[0]];
    } else if (verdict.lower_bound > 0) {
        evidence.samples = rows_of(duality.points);
        evidence.log2_weights = in_base_two(duality.log_weights, 0);
        for (const Work& point : duality.boundary_points)
            evidence.edge_points.push_back(times_power_of_two(point, units.point));
        evidence.edge_log2_weights = in_base_two(duality.boundary_log_weights, 2 * units.error);
    }
    if (verdict.pole_free_lower_bound > verdict.lower_bound) {
        evidence.alternant = rows_of(bounds.alternation.points);
        evidence.witness = in_callers_units<Work>(bounds.alternation.witness, units)[0];
        evidence.witness_degree = bounds.alternation.witness.degree;
    }
    return evidence;
}

} // namespace ratmax::detail
