// The bound from duality: for any weights y, the least value of the linearised problem.
#pragma once

#include <ratmax/detail/lawson/linearised.hpp>
#include <ratmax/detail/problem/bound.hpp>
#include <ratmax/detail/problem/candidate.hpp>

namespace ratmax::detail {

/// A close upper bound on the largest eigenvalue, proved by Cholesky's test. `low` is an estimate from below.
template <class Field>
RealOf<Field> above_largest_eigenvalue(const Matrix<Field>& a, RealOf<Field> low, const RealOf<Field>& accuracy,
                                       Meter& meter) {
    using Real = RealOf<Field>;
    constexpr int gallop = 16;
    const auto exceeds = [&](const Real& value) {
        Matrix<Field> difference = identity_minus(Real(1 / value), a);
        return cholesky(difference, meter);
    };
    Real width = low * accuracy;
    for (; is_normal(width) && !exceeds(low + width); width *= gallop) low += width;
    if (!is_normal(width)) return infinity<Real>();
    while (width > 2 * accuracy * low) {
        width /= 2;
        if (!exceeds(low + width)) low += width;
    }
    return low + width;
}

/// The Frobenius norm of R^-1, once R's columns have length 1.
template <class Field> RealOf<Field> condition_of(Matrix<Field> r, Meter& meter) {
    normalize_columns(r);
    return norm(over_upper(identity<Field>(r.cols()), r, meter));
}

/// The last singular value from below, less an allowance for rounding that grows with the bases' condition.
template <class Scalar, class Field>
RealOf<Scalar> proven_minimum(const Problem<Scalar>& problem, const Linearised<Scalar, Field>& system) {
    using Real = RealOf<Scalar>;
    constexpr int estimating_steps = 12;
    constexpr double share_of_tolerance = 1.0 / 32; // that the search for the singular value may use up
    constexpr double coarsest = 1e-7;
    constexpr int finest_units = 64; // of rounding: Cholesky's test can tell no less
    constexpr int units_of_the_data = 4;
    Meter& meter = *problem.meter;
    const Matrix<Field>& bottom = system.denominator();
    const InterpolationRows<Scalar>& interpolation = system.equations().interpolation;
    // The values at the interpolation points may weigh more in the misfit than the samples' own.
    const Real prescribed =
        interpolation.empty()
            ? Real(0)
            : Real(norm(interpolation.rows) * norm(interpolation.link) * norm(interpolation.values) / problem.scale);
    const Real condition =
        condition_of(bottom, meter) * system.equations().bottom.row_error * std::max(prescribed, Real(1)) +
        condition_of(system.elimination().numerator, meter) * system.equations().top().row_error;
    if (!(condition * square_root(epsilon<Real>()) < 1)) return 0;
    const Real accuracy = std::max(std::min(Real(problem.tolerance * share_of_tolerance), Real(coarsest)),
                                   Real(finest_units * epsilon<Real>()));
    const Real sigma = system.solve(generic<Field>(bottom.cols(), 1), estimating_steps, square_root(accuracy)).sigma[0];
    const Matrix<Field> inverse_square = gram(over_upper(bottom, system.elimination().misfit, meter), meter);
    const Real least =
        1 / square_root(above_largest_eigenvalue(inverse_square, Real(1 / squared(sigma)), accuracy, meter));
    return std::max(Real(least - problem.noise() * (units_of_the_data + condition)), Real(0));
}

template <class Scalar>
Bound<Scalar> duality_bound(const Problem<Scalar>& problem, const Indices& points, const Logs& log_y, Degree degree,
                            Care care = Care::full) {
    if (!can_bound(problem, points, degree) || !all_finite(log_y)) return {};
    const auto minimum = [&](auto field) {
        return proven_minimum(problem, Linearised<Scalar, decltype(field)>(equations_on(problem, points, log_y, degree),
                                                                           care, *problem.meter, true));
    };
    return {over_field<Scalar>(problem.span, minimum), points, log_y, {}};
}

/// A fit's multipliers stand for the weights share / |q|^2.
template <class Scalar>
Logs weights_of(const Problem<Scalar>& problem, const Fit<Scalar>& fit, const Multipliers& multipliers) {
    return times_power(inverse_denominator_logs(rows_at(problem.z, multipliers.points), fit),
                       logs_of(multipliers.shares), one_half);
}

template <class Scalar>
Bound<Scalar> duality_bound(const Problem<Scalar>& problem, const Fit<Scalar>& fit, const Multipliers& multipliers,
                            Degree degree) {
    if (multipliers.points.empty()) return {};
    return duality_bound(problem, multipliers.points, weights_of(problem, fit, multipliers), degree);
}

/// On m + n + 2 real points, interpolation points included, the best weights are known: 1 / |w_j prod(x_j - x_i)|.
/// Each fixed pole is an x_i too.
template <class Scalar> Logs reference_weights(const Problem<Scalar>& problem, const Indices& reference) {
    const Vector<Scalar> x = rows_at(problem.z, reference);
    const Logs gaps = times_power(node_products(x, x).logs(), node_products(x, problem.interpolation.z).logs());
    return to_the(times_power(times_polynomial(gaps, x, problem.fixed_poles), logs_of(rows_at(problem.w, reference))),
                  -one_half);
}

} // namespace ratmax::detail
