// What one round on a domain leaves, and how it follows the samples as they grow.
#pragma once

#include <ratmax/detail/domain/validation_grid.hpp>
#include <ratmax/detail/problem/lift.hpp>
#include <ratmax/detail/search/growing_samples.hpp>

namespace ratmax::detail {

/// A solution, with what is needed to carry it over to a grid that has grown.
template <class Scalar> struct DomainAttempt {
    using Real = RealOf<Scalar>;
    using Work = Working<Scalar>;
    using Fine = RealOf<Work>;

    Solution<Work> solution;
    Units units;
    Vector<Work> points; ///< that the solution's indices refer to
    Real maximum = infinity<Real>();
    bool pole_free = false;
    bool searched = false; ///< whether the maximum on the domain is that on the fit's own samples
    bool hopeless = false; ///< whether the bound rules the target out
    bool deflated = false; ///< whether hidden poles were removed on the way, and the gap is open
    std::shared_ptr<const ValidationGrid<Scalar>> validation = nullptr;
    Index validated_at = 0; ///< the size of the grid then

    [[nodiscard]] Fine bound() const { return times_power_of_two(solution.bound(), units.error); }
    [[nodiscard]] bool is_better_than(const DomainAttempt& other) const {
        return pole_free == other.pole_free ? maximum < other.maximum : pole_free;
    }
};

template <class Scalar>
Solution<Working<Scalar>> carried_over(const DomainAttempt<Scalar>& attempt, const Prepared<Scalar>& prepared) {
    using Work = Working<Scalar>;
    using Fine = RealOf<Work>;
    Solution<Work> solution = attempt.solution;
    const Vector<Work>& z = prepared.problem.z;
    const int point_shift = attempt.units.point - prepared.units.point;
    for (Fit<Work>* fit : {&solution.best.fit, &solution.bounds.alternation.witness}) {
        scale_by_power_of_two(fit->t, point_shift);
        scale_by_power_of_two(fit->alpha, attempt.units.value - prepared.units.value);
    }
    scale_by_power_of_two(solution.bounds.duality.boundary_points, point_shift);
    for (double& log_weight : solution.bounds.duality.boundary_log_weights)
        log_weight += log_of_four * (attempt.units.error - prepared.units.error);
    for (Fine* error : {&solution.best.error, &solution.best.noise, &solution.bounds.duality.value,
                        &solution.bounds.alternation.value})
        *error = times_power_of_two(*error, attempt.units.error - prepared.units.error);
    // Samples are only ever added, and mostly keep their order, so each is looked for from the one before.
    Indices places;
    Index j = 0;
    for (const Work& old : attempt.points) {
        const Work point = times_power_of_two(old, point_shift);
        for (Index left = z.size(); left > 0 && z[j] != point; --left) j = (j + 1) % z.size();
        places.push_back(j);
    }
    renumber(solution, places);
    return solution;
}

/// Measures an attempt's fit on fresh points. Returns whether that found no higher error than the samples show.
template <class Scalar>
bool validate(DomainAttempt<Scalar>& attempt, const Grid<Scalar>& grid, const Prepared<Scalar>& prepared) {
    using Real = RealOf<Scalar>;
    const auto& problem = prepared.problem;
    const auto fit = carried_over(attempt, prepared).best;
    const RealOf<Working<Scalar>> noise = ValidationGrid<Scalar>::noise_units * problem.rounding() + fit.noise;
    const Real accuracy = prepared.unscaled(problem.tolerance * fit.error / 2 + noise);
    attempt.validation = std::make_shared<const ValidationGrid<Scalar>>(grid, lift(prepared, fit.fit)[0], accuracy,
                                                                        prepared.unscaled(noise));
    attempt.validated_at = grid.size();
    const Real seen = std::exchange(attempt.maximum, attempt.validation->maximum());
    return attempt.maximum <= std::max({Real(prepared.unscaled(fit.error) + accuracy), seen,
                                        prepared.unscaled(at_rounding_units * problem.rounding())});
}

} // namespace ratmax::detail
