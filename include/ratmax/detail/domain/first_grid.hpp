// What AAA can tell of a domain before any fit is made: where samples will be needed, and roughly the degree.
#pragma once

#include <ratmax/detail/domain/sampled_domain.hpp>
#include <ratmax/detail/search/target.hpp>

namespace ratmax::detail {

/// Refines the grid until it is fine enough for a first fit. AAA is far cheaper than a fit that must be thrown away.
template <class Scalar> void refine_by_aaa(SampledDomain<Scalar>& domain, Degree type) {
    using Real = RealOf<Scalar>;
    using Work = Working<Scalar>;
    using Fine = RealOf<Work>;
    constexpr int most_rounds = 12;
    constexpr double little_growth = 0.25;
    constexpr int above_the_best = 64; // AAA's error may be so many times the best, and f must be resolved to that
    Grid<Scalar>& grid = domain.grid;
    // An AAA error that is small only for want of samples is not believed at once. Each round costs more than all
    // before it, so their number is the same in any precision.
    const Real shrinkage = times_power_of_two(Real(1), -digits<Work> / 5);
    Real floor = grid.scale() * shrinkage;
    grid.resolve_function(floor);
    for (int round = 0; round < most_rounds && !grid.is_full(); ++round) {
        const Prepared<Scalar> prepared = domain.problem();
        const Fine rounding = mild_noise * prepared.problem.rounding();
        const Fine enough = std::max(rounding, prepared.scaled(floor * shrinkage));
        const Degree diagonal = (type.numerator + type.denominator + 1) / 2;
        AaaStart<Work> aaa = aaa_start(prepared.problem, clipped(prepared.problem, diagonal), enough);
        const Real wanted = prepared.unscaled(aaa.subset_error) / above_the_best;
        const Index before = grid.size();
        Units units = prepared.units;
        domain.transforms.lift(aaa.last.fit, units, 0);
        scale_by_power_of_two(aaa.last.fit.t, units.point);
        grid.resolve_support(convert_all<Scalar>(aaa.last.fit.t));
        for (bool grew = false; !grew && floor > 2 * wanted && floor > epsilon<Real>() * grid.scale();) {
            floor = std::max(wanted, Real(floor * shrinkage));
            grew = grid.resolve_function(floor);
        }
        const bool cut_short = aaa.subset_error <= enough && enough > rounding;
        if (!cut_short && grid.size() <= before * (1 + little_growth) &&
            !(floor > wanted / well_within + epsilon<Real>() * grid.scale()))
            return;
    }
}

/// No continuous function errs by less than half of a step, so where f has one, the aim is to come near that.
template <class Scalar>
DegreeEstimate<RealOf<Scalar>> estimate_degree(SampledDomain<Scalar>& domain, const RealOf<Scalar>& target) {
    using Real = RealOf<Scalar>;
    constexpr Index points_per_degree = 5; // on fewer, AAA meets any target by interpolating
    const int highest =
        type_with_room(domain.options.max_degree, domain.conditions, domain.options, domain.transforms).numerator;
    domain.grid.resolve_function(target * well_within);
    const Real step = domain.grid.largest_step();
    const bool is_blocked = step > 2 * target;
    DegreeEstimate<Real> guess;
    do {
        const Prepared<Scalar> prepared = domain.problem();
        const auto found = estimate_degree(prepared.problem, prepared.scaled(is_blocked ? step : target), highest);
        guess = {domain.transforms.lift_degree(found.degree), prepared.unscaled(found.floor)};
    } while (domain.grid.size() < points_per_degree * guess.degree && domain.grid.halve_gaps());
    return is_blocked ? DegreeEstimate<Real>{guess.degree, std::max(guess.floor, Real(2 * step)), true} : guess;
}

} // namespace ratmax::detail
