// Bounds against the functions that obey a limit on the gain.
#pragma once

#include <ratmax/detail/bounds/duality.hpp>
#include <ratmax/detail/constraints/gain_curve.hpp>

namespace ratmax::detail {

/// No such function comes nearer to a sample than its singular values are to the limit. By the maximum principle, that
/// holds outside the region as on its boundary.
template <class Scalar>
Bound<Scalar> bound_by_distance_to_limit(const Problem<Scalar>& problem, Region region, Ports ports,
                                         const RealOf<Scalar>& limit) {
    using Real = RealOf<Scalar>;
    using Complex = ComplexOf<Scalar>;
    constexpr int rounding_units = 16;
    Bound<Scalar> bound;
    for (Index j = 0; j < problem.size(); ++j) {
        const Real size = row_norm(problem.f, j);
        const Real blur = region.is_disk ? Real(2 * problem.unit * region.radius<Real>()) : Real(0);
        if (!((size - limit) * problem.w[j] > bound.value) || region.depth(Complex(problem.z[j])) > blur) continue;
        Matrix<Complex> value = convert_all<Complex>(ports.matrix(problem.f, j));
        if (!((largest_singular_value(value) - limit) * square_root(Real(ports.rank())) * problem.w[j] > bound.value))
            continue;
        rotate_apart(value);
        Real square = 0;
        for (Index k = 0; k < value.cols(); ++k)
            square += squared(std::max(Real(norm(column(value, k)) - limit), Real(0)));
        const Real distance = problem.w[j] * (square_root(square) - rounding_units * epsilon<Real>() * size);
        if (distance > bound.value) bound = {distance, {j}, Logs::Zero(1), {}, rows_at(problem.z, {j})};
    }
    return bound;
}

/// For one row or column of functions, whose gain is its 2-norm. Give the boundary's points the value 0 and the weight
/// level / limit: a function within the limit then errs there by the level at most, so a duality bound above the level
/// holds for the true samples alone. The highest such level is sought from the fit's error down to `known`.
template <class Scalar>
Bound<Scalar> bound_within_limit(const Problem<Scalar>& problem, const RealOf<Scalar>& limit,
                                 const Candidate<Scalar>& at, const Cuts<RealOf<Scalar>>& active, Degree degree,
                                 const RealOf<Scalar>& known) {
    using Real = RealOf<Scalar>;
    constexpr int most_tries = 6;
    constexpr double stride = 1.5; // times the estimate, so that the second try is likely to hold
    const Multipliers& multipliers = at.multipliers;
    Bound<Scalar> best;
    if (active.empty() || multipliers.points.empty()) return best;
    const Index samples = count(multipliers.points);
    Problem<Scalar> wider = problem.on(multipliers.points);
    Vector<double> shares = multipliers.shares;
    wider.f = stacked(wider.f, zero_matrix<Scalar>(count(active), problem.columns()));
    enlarge(wider.z, wider.f.rows(), 1);
    enlarge(wider.w, wider.f.rows(), 1);
    enlarge(shares, wider.f.rows(), 1);
    Indices on_boundary;
    for (Index i = 0; i < count(active); ++i) {
        on_boundary.push_back(samples + i);
        wider.z[samples + i] = active[i].at;
        shares[samples + i] = static_cast<double>(active[i].multiplier);
    }
    const Logs log_y = times_power(inverse_denominator_logs(wider.z, at.fit), logs_of(shares), one_half);
    const double dilution = std::accumulate(shares.begin(), shares.end(), 0.0) /
                            std::accumulate(multipliers.shares.begin(), multipliers.shares.end(), 0.0);
    wider.weighted = true;
    wider.tolerance /= dilution;
    // The surplus of the bound's square over the level's is concave, so a secant between the two sides holds.
    std::pair<Real, Real> above{0, 0};
    std::pair<Real, Real> below{0, 0};
    Real square = squared(at.error);
    for (int attempt = 0; attempt < most_tries && square > squared(known); ++attempt) {
        const Real level = square_root(square);
        for (const Index j : on_boundary) wider.w[j] = level / limit;
        const Real value = duality_bound(wider, first_indices(wider.size()), log_y, degree).value;
        (value > level ? below : above) = std::pair<Real, Real>(square, squared(value) - square);
        if (value > std::max(level, best.value)) {
            best = {value,
                    multipliers.points,
                    rows_at(log_y, first_indices(samples)),
                    {},
                    rows_at(wider.z, on_boundary),
                    rows_at(log_y, on_boundary)};
            for (double& log_weight : best.boundary_log_weights) log_weight += log_squared(level);
        }
        if (at.error - best.value < problem.tolerance * at.error / 2 || !(above.first > 0)) break;
        square =
            below.first > 0
                ? Real(below.first + (above.first - below.first) * below.second / (below.second - above.second))
                : std::max(Real(square + above.second * dilution * stride), Real((square + 3 * squared(known)) / 4));
    }
    return best;
}

} // namespace ratmax::detail
