// Brings the samples to sizes near 1 by powers of two. A sample that would not survive that exactly is left out: a
// bound on the rest still holds, and the error is measured on all.
#pragma once

#include <ratmax/detail/problem/transform.hpp>

#include <set>

namespace ratmax::detail {

/// A Problem, and the way back from it to the caller's table.
template <class Scalar> struct Prepared {
    Problem<Working<Scalar>> problem;
    Units units;
    Transforms<Working<Scalar>> transforms;
    Indices rows;        ///< of the table, for each of the problem's samples
    IndexPairs merged;   ///< rows, the first of which stands for the second too
    Index left_out = -1; ///< a sample whose point is too small beside the largest, if there is one

    /// All rows that these samples stand for, ascending.
    [[nodiscard]] Indices rows_behind(const Indices& samples) const {
        std::set<Index> all;
        for (const Index j : samples) all.insert(rows[j]);
        for (auto pair = merged.rbegin(); pair != merged.rend(); ++pair)
            if (all.count(pair->first) > 0) all.insert(pair->second);
        return {all.begin(), all.end()};
    }

    /// An error in the caller's units, and back.
    [[nodiscard]] RealOf<Scalar> unscaled(const RealOf<Working<Scalar>>& error) const {
        return static_cast<RealOf<Scalar>>(times_power_of_two(error, units.error));
    }
    [[nodiscard]] RealOf<Working<Scalar>> scaled(const RealOf<Working<Scalar>>& error) const {
        return times_power_of_two(error, -units.error);
    }
};

/// The error of r = 0, in the caller's units.
template <class Scalar, class Work> RealOf<Work> checked_scale(const Problem<Work>& problem, const Indices& order) {
    using Real = RealOf<Work>;
    Real scale = 0;
    for (Index j = 0; j < problem.size(); ++j) {
        scale = std::max(scale, Real(problem.w[j] * row_norm(problem.f, j)));
        if (!is_finite(static_cast<RealOf<Scalar>>(scale)))
            refuse(entry("F", order[j]) + ", times its weight, passes the largest number", "scale F or W down");
    }
    if (static_cast<RealOf<Scalar>>(scale) == 0 && largest_part(problem.f) > 0)
        refuse("every value of F, times its weight, is below the least number", "scale F or W up");
    return scale;
}

/// Scalar is the caller's type.
template <class Scalar> Prepared<Scalar> scaled_problem(const Table<Working<Scalar>>& table, Indices counted) {
    using Work = Working<Scalar>;
    using Real = RealOf<Work>;
    Prepared<Scalar> prepared;
    Problem<Work>& problem = prepared.problem;
    prepared.rows.swap(counted);
    const Indices& order = prepared.rows;
    problem.z = rows_at(table.points, order);
    problem.f = rows_at(table.values, order);
    problem.w = rows_at(table.weights, order);
    const Real scale = checked_scale<Scalar>(problem, order);
    const Index heaviest = index_of_largest(problem.w);
    const int weight_exponent = exponent_of(problem.w[heaviest]) - 1;
    problem.weighted = (problem.w.array() != times_power_of_two(Real(1), weight_exponent)).any();
    Units& units = prepared.units;
    units.point = normalize_by_power_of_two(problem.z);
    units.value = normalize_by_power_of_two(problem.f);
    // Weights of 1 stay 1. Others are scaled so that the errors, which the solver squares, are near 1 at most.
    units.error = problem.weighted && scale > 0 ? exponent_of(scale) : units.value + weight_exponent;
    scale_by_power_of_two(problem.w, units.value - units.error);
    if (!(problem.w[heaviest] < times_power_of_two(Real(1), -least_exponent<Real>)))
        refuse(entry("F", order[heaviest]) +
                   " has a weight that makes it count beside values too far above it for this type",
               "fit a shorter range, divide the growth out of F, or use a wider type");
    problem.scale = times_power_of_two(scale, -units.error);
    problem.unit = Real(epsilon<Scalar>());
    problem.smallest = Real(std::numeric_limits<RealOf<Scalar>>::min()) / problem.unit;

    // One tiny point may stay: scaling moves it by less than the rounding of its gap to any other.
    const Real tiny = times_power_of_two(Real(1), least_exponent<Real>);
    Index tiniest = -1;
    for (Index j = 0; j < problem.size(); ++j)
        if (taxicab(problem.z[j]) < tiny && problem.w[j] >= tiny &&
            (tiniest < 0 || taxicab(table.points[order[j]]) < taxicab(table.points[order[tiniest]])))
            tiniest = j;
    if (tiniest < 0 && problem.w.minCoeff() >= tiny) return prepared;
    Indices kept;
    for (Index j = 0; j < problem.size(); ++j) {
        if (problem.w[j] < tiny) continue;
        if (j == tiniest || taxicab(problem.z[j]) >= tiny) kept.push_back(j);
        else prepared.left_out = order[j];
    }
    problem = problem.on(kept);
    for (Index& j : kept) j = order[j];
    prepared.rows.swap(kept);
    return prepared;
}

} // namespace ratmax::detail
