// The best weights on the active points, by a semidefinite program. Where a best fit's multipliers are not unique,
// differential correction may hold the wrong ones, and Lawson's close the gap too slowly.
#pragma once

#include <ratmax/detail/bounds/duality.hpp>
#include <ratmax/detail/bounds/semidefinite_program.hpp>

namespace ratmax::detail {

/// If a bound is tight, its weights lie where the best fit's error is at its level. The heaviest points of the bound so
/// far are likely too, and so may be their neighbours.
template <class Scalar>
Indices active_points(const Problem<Scalar>& problem, const Candidate<Scalar>& best, const Bound<Scalar>& bound,
                      Degree degree, bool neighbours) {
    constexpr Index per_term = 3;
    const Index wanted = per_term * terms_of(degree);
    Indices heavy = highest(
        times_power(bound.log_weights, inverse_denominator_logs(rows_at(problem.z, bound.points), best.fit), -1),
        wanted);
    for (Index& point : heavy) point = bound.points[point];
    return joined(joined(joined(peaks_of(best), highest(best.residual->size, wanted)),
                         joined(best.multipliers.points, spread(problem.size(), terms_of(degree) + 2))),
                  with_neighbours(heavy, neighbours ? 1 : 0, problem.size()));
}

/// Seeks weights on the points that prove the error of `best`. For one complex function.
template <class Scalar>
Bound<Scalar> relaxation_bound(const Problem<Scalar>& problem, const Indices& points, const Candidate<Scalar>& best,
                               Degree degree) {
    using Real = RealOf<Scalar>;
    constexpr double share_of_tolerance = 0.125;
    constexpr int rounding_units = 4;
    if (!can_bound(problem, points, degree)) return {};
    const Logs log_y = inverse_denominator_logs(rows_at(problem.z, points), best.fit);
    const Equations<Scalar> equations = equations_on(problem, points, log_y, degree);
    // For each point, the row of w (f q - p) / error and that of q. A complex coefficient is two real ones.
    const Index size = count(points);
    const Index above = equations.top().rows.cols();
    const Index terms = above + equations.bottom.rows.cols();
    Matrix<Scalar> rows = zero_matrix<Scalar>(2 * size, problem.span == Span::real ? terms : 2 * terms);
    const Matrix<Scalar> misfit = misfit_rows(equations.bottom.rows, equations.values, equations.interpolation, 0);
    for (Index j = 0; j < size; ++j) {
        for (Index k = 0; k < above; ++k) rows(2 * j, k) = equations.top().rows(j, k);
        for (Index k = above; k < terms; ++k) {
            rows(2 * j + 1, k) = equations.bottom.rows(j, k - above);
            rows(2 * j, k) = misfit(j, k - above) / best.error;
        }
    }
    for (Index k = terms; k < rows.cols(); ++k) add_multiple(column(rows, k), Scalar(0, 1), column(rows, k - terms));
    Matrix<Real> whitened = in_field<Real>(rows);
    orthonormalize(whitened, *problem.meter);
    scale(whitened, square_root(Real(size)));
    const Vector<Real> weights =
        SemidefiniteProgram<Real>(std::move(whitened), *problem.meter)
            .solve(problem.tolerance * share_of_tolerance + rounding_units * problem.noise() / best.error);
    return duality_bound(problem, points, times_power(log_y, logs_of(weights), one_half), degree);
}

} // namespace ratmax::detail
