// Symmetric data are a problem of half the size. What is found there is measured and proved again on the whole, so a
// symmetry that is only apparent costs time and nothing else.
#pragma once

#include <ratmax/detail/search/restarts.hpp>
#include <ratmax/detail/transforms/parity.hpp>

namespace ratmax::detail {

/// Conjugate samples cancel in these sums.
template <class Real>
std::optional<ConjugateSymmetry<std::complex<Real>>> likely_symmetry(const Problem<std::complex<Real>>& problem,
                                                                     Degree /*type*/) {
    Real points = 0;
    Real values = 0;
    for (Index j = 0; j < problem.size(); ++j) {
        points += im(problem.z[j]);
        values += im(problem.f(j, 0)) * problem.w[j] / problem.scale;
    }
    if (!(taxicab(points) + taxicab(values) <= same_value * static_cast<double>(problem.size()))) return {};
    return ConjugateSymmetry<std::complex<Real>>(Origin::detected);
}

/// Even or odd about the middle of the samples, as far as a few of them tell.
template <class Real> std::optional<Parity<Real>> likely_symmetry(const Problem<Real>& problem, Degree type) {
    constexpr Index probes = 16;
    const Vector<Real>& x = problem.z;
    const Index last = problem.size() - 1;
    if (!problem.alternates() || !problem.constraints.empty()) return {};
    const Real blur = same_point_units * problem.unit;
    Real centre = (x[0] + x[last]) / 2;
    if (taxicab(centre) < blur) centre = 0;
    Real offset = (problem.f(0) + problem.f(last)) / 2;
    if (taxicab(offset) * problem.w[0] < same_value * problem.scale || type.numerator < type.denominator) offset = 0;
    Real from_even = 0;
    Real from_odd = 0;
    for (const Index a : spread(problem.size() / 2, probes)) {
        const Real image = 2 * centre - x[a];
        const Real reach = blur * (taxicab(image) + taxicab(centre));
        const Index b = std::lower_bound(x.data(), &x[last], Real(image - reach)) - x.data();
        if (taxicab(Real(x[b] - image)) > reach) continue;
        from_even = std::max(from_even, Real(taxicab(Real(problem.f(a) - problem.f(b))) * problem.w[a]));
        from_odd = std::max(from_odd, Real(taxicab(Real(problem.f(a) + problem.f(b) - 2 * offset)) * problem.w[a]));
    }
    const int power = from_even <= same_value * problem.scale ? 0 : 1;
    if (power == 1 && (type.numerator == 0 || from_odd > same_value * problem.scale)) return {};
    return Parity<Real>(Origin::detected, power, centre, power * offset);
}

/// The Problem that a symmetry has reduced these samples to. It is empty if too few of them had an image, or if their
/// squares have rounded to the same number or to one too small to divide by.
template <class Scalar> Problem<Scalar> half_of(const Problem<Scalar>& whole, SampleSet<Scalar>& samples, Degree type) {
    const Table<Scalar>& table = *samples.table;
    Indices& rows = samples.counted;
    if (whole.size() - count(rows) < terms_of(type)) return {};
    if constexpr (!is_complex<Scalar>) order_as_neighbours(table.points, table.values, rows, Listed::by_the_caller);
    Problem<Scalar> half{
        {whole},          rows_at(table.points, rows), rows_at(table.values, rows), rows_at(table.weights, rows), {},
        whole.constraints};
    for (Index j = 1; j < half.size() && !is_complex<Scalar>; ++j)
        if (!precedes(half.z[j - 1], half.z[j]) || !is_normal(squared(half.z[half.z[j - 1] == Scalar(0) ? j : j - 1])))
            return {};
    half.span = samples.span;
    half.intervals = samples.intervals;
    half.growth = samples.growth;
    half.weighted = whole.weighted || half.w.minCoeff() < 1;
    return half;
}

/// From points of the half to both that each stands for. One that is its own image gets twice its value.
template <class Scalar>
Multipliers on_both_sides(const SampleSet<Scalar>& samples, const Indices& points, const Vector<double>& values) {
    Indices both(2 * points.size());
    std::vector<double> twice(both.size());
    for (Index i = 0; i < count(points); ++i) {
        both[2 * i + 1] = samples.images[both[2 * i] = samples.counted[points[i]]];
        twice[2 * i] = twice[2 * i + 1] = values[i];
    }
    return multipliers_of(both, twice);
}

/// Hands a solution on the upper half-plane to a search on the whole, with the same weights on both sides.
template <class Scalar>
void take_over(Search<Scalar>& whole, const ConjugateSymmetry<Scalar>&, const SampleSet<Scalar>& samples,
               const Solution<Scalar>& half) {
    Multipliers multipliers = on_both_sides(samples, half.best.multipliers.points, half.best.multipliers.shares);
    scale(multipliers.shares, one_half);
    const Candidate<Scalar> start = evaluate_and_check(whole.problem, half.best.fit, multipliers);
    whole.take({whole.task.type, start, {}, {}});
    const Bound<Scalar>& bound = half.bounds.duality;
    Logs log_y = bound.log_weights;
    for (Index i = 0; i < log_y.size(); ++i)
        if (const Index row = samples.counted[bound.points[i]]; samples.images[row] == row)
            log_y[i] = (log_y[i] + std::log(2)) / 2;
    const Multipliers weights = on_both_sides(samples, bound.points, log_y);
    whole.best.know(duality_bound(whole.problem, weights.points, weights.shares, whole.task.type));
    if (!half.exhausted) whole.descend(start);
}

/// The same for a real function, which the Remez exchange proves.
template <class Real>
void take_over(Search<Real>& whole, const Parity<Real>& parity, const SampleSet<Real>& samples,
               const Solution<Real>& half) {
    const Indices peaks = joined(peaks_of(half.best), half.best.multipliers.points);
    const Indices points = joined(on_both_sides(samples, peaks, Logs::Zero(count(peaks))).points,
                                  even_subset(whole.problem, whole.task.type, 2));
    Candidate<Real> start = evaluate_and_check(
        whole.problem, parity.lift_among(whole.problem, points, half.best.fit, samples.units, whole.task.type));
    whole.best.offer(start);
    whole.remez_from(start);
    if (start.fit.degree == whole.task.type) whole.descend(start);
}

/// Nothing, unless the data are symmetric and their error stays above rounding, which that of the transform would blur.
template <class Scalar> std::optional<Solution<Scalar>> solve_by_symmetry(const Task<Scalar>& task) {
    const Problem<Scalar>& problem = task.problem;
    if (!problem.settings.detect_symmetry || !problem.interpolation.empty() || !problem.fixed_poles.empty() ||
        problem.span == Span::real)
        return {};
    const auto symmetry = likely_symmetry(problem, task.type);
    if (!symmetry) return {};
    SampleSet<Scalar> samples{nullptr,          first_indices(problem.size()), problem.unit, {}, problem.growth,
                              problem.intervals};
    samples.own({problem.z, problem.f, problem.w});
    if (!symmetry->reduce(samples)) return {};
    const Degree reduced = symmetry->reduce_type(task.type);
    samples.growth.is_exact = samples.growth.is_exact && samples.growth.admits(reduced);
    const Problem<Scalar> half = half_of(problem, samples, task.type);
    if (half.size() == 0) return {};
    const RealOf<Scalar> least = near_rounding(problem);
    const Solution<Scalar> found = search_type<Scalar>(
        {half, half.growth.held(reduced), {std::max(task.cutoff.enough, least), task.cutoff.hopeless}, task.progress});
    if (found.best.error <= least) return {};
    Search<Scalar> whole(task);
    return whole.run([&] {
        take_over(whole, *symmetry, samples, found);
        // The best real function is symmetric. The best complex one need not be, but is seldom much better.
        restart<Scalar>(whole, nullptr, is_complex<Scalar>);
    });
}

} // namespace ratmax::detail
