// Symmetric data are a problem of half the size. What is found there is measured and proved again on the whole, so a
// symmetry that is only apparent costs time and nothing else.
#pragma once

#include <ratmax/detail/search/restarts.hpp>
#include <ratmax/detail/transforms/parity.hpp>

namespace ratmax::detail {

/// Moves the origin of z and of f, so that a function that is even or odd about another point becomes so about 0.
template <class Real> class Shift : public Transform<Real> {
public:
    Shift(const Real& centre, const Real& offset) : centre_(centre), offset_(offset) {}

    bool reduce(SampleSet<Real>& samples) const override {
        samples.writable().points.array() -= centre_;
        samples.writable().values.array() -= offset_;
        for (auto& ends : samples.intervals) ends = {ends.first - centre_, ends.second - centre_};
        return true;
    }

    void lift(Fit<Real>& fit, Units& units, Index /*exact_points*/) const override {
        fit.t.array() += times_power_of_two(centre_, -units.point);
        add_multiple(fit.alpha, times_power_of_two(offset_, -units.value), fit.beta);
        if (offset_ != 0) fit.degree.numerator = std::max(fit.degree.numerator, fit.degree.denominator);
    }

private:
    Real centre_, offset_;
};

/// Conjugate samples cancel in these sums.
template <class Real>
Transforms<std::complex<Real>> likely_symmetry(const Problem<std::complex<Real>>& problem, Degree /*type*/) {
    Real points = 0;
    Real values = 0;
    for (Index j = 0; j < problem.size(); ++j) {
        points += im(problem.z[j]);
        values += im(problem.f(j, 0)) * problem.w[j] / problem.scale;
    }
    if (problem.span == Span::real ||
        !(taxicab(points) + taxicab(values) <= same_value * static_cast<double>(problem.size())))
        return {};
    return {{std::make_shared<ConjugateSymmetry<std::complex<Real>>>(Origin::detected)}};
}

/// Even or odd about the middle of the samples, as far as a few of them tell.
template <class Real> Transforms<Real> likely_symmetry(const Problem<Real>& problem, Degree type) {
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
    return {{std::make_shared<Shift<Real>>(centre, power * offset),
             std::make_shared<Parity<Real>>(Origin::detected, power, taxicab(centre))}};
}

/// One half of a problem that has a symmetry.
template <class Scalar> class HalfProblem {
public:
    using Real = RealOf<Scalar>;

    Problem<Scalar> problem;
    Degree type;

    /// Nothing, unless enough samples have an image, and all of those agree with it.
    static std::optional<HalfProblem> of(const Problem<Scalar>& whole, Degree type) {
        const Transforms<Scalar> transforms = whole.settings.detect_symmetry && whole.interpolation.empty()
                                                  ? likely_symmetry(whole, type)
                                                  : Transforms<Scalar>();
        if (transforms.list.empty()) return {};
        SampleSet<Scalar> samples{nullptr, first_indices(whole.size()), whole.unit, {}, whole.growth, whole.intervals};
        samples.table =
            (samples.copy = std::make_shared<Table<Scalar>>(Table<Scalar>{whole.z, whole.f, whole.w})).get();
        if (!transforms.reduce(samples) || whole.size() - count(samples.counted) < terms_of(type)) return {};
        HalfProblem half(whole, transforms.reduce_type(type), transforms, std::move(samples));
        // Squares may round to the same number, or to one too small to divide by.
        const Vector<Scalar>& z = half.problem.z;
        for (Index j = 1; j < z.size() && !is_complex<Scalar>; ++j)
            if (!precedes(z[j - 1], z[j]) || !is_normal(squared(z[z[j - 1] == Scalar(0) ? j : j - 1]))) return {};
        return half;
    }

    /// Hands the solution to a search on the whole problem, which proves it there.
    void lift(const Solution<Scalar>& half, Search<Scalar>& whole) const {
        Fit<Scalar> fit = half.best.fit;
        Units units = samples_.units;
        transforms_.lift(fit, units, 0);
        scale_by_power_of_two(fit.t, units.point);
        scale_by_power_of_two(fit.alpha, units.value);
        Multipliers multipliers = on_both_sides(half.best.multipliers.points, half.best.multipliers.shares);
        scale(multipliers.shares, one_half);
        if constexpr (is_complex<Scalar>) {
            const Candidate<Scalar> start = evaluate_and_check(whole.problem, fit, multipliers);
            whole.take({type, start, {}, {}});
            whole.best.know(lifted_bound(half.bounds.duality, whole.problem));
            if (!half.exhausted) whole.descend(start);
        } else {
            // The lifted type may be short on one side, and the exchange needs it on the diagonal of the type asked
            // for.
            const Degree asked = whole.task.type;
            const Degree spare = lowered(asked, fit.degree);
            const Degree degree = lowered(asked, std::min(spare.numerator, spare.denominator));
            const Indices peaks = peaks_of(half.best);
            const Indices points =
                joined(joined(on_both_sides(peaks, Logs::Zero(count(peaks))).points, multipliers.points),
                       even_subset(whole.problem, degree, 2));
            Candidate<Scalar> start =
                evaluate_and_check(whole.problem, resupported(whole.problem, points, fit, degree));
            whole.best.offer(start);
            whole.remez_from(start);
            if (degree == asked) whole.descend(start);
        }
    }

private:
    HalfProblem(const Problem<Scalar>& whole, Degree reduced, Transforms<Scalar> transforms, SampleSet<Scalar> samples)
        : transforms_(std::move(transforms)), samples_(std::move(samples)) {
        const Table<Scalar>& table = *samples_.table;
        Indices& rows = samples_.counted;
        if constexpr (!is_complex<Scalar>) order_as_neighbours(table.points, table.values, rows, Listed::by_the_caller);
        problem = {{whole},
                   rows_at(table.points, rows),
                   rows_at(table.values, rows),
                   rows_at(table.weights, rows),
                   {},
                   whole.constraints};
        problem.span = samples_.span;
        problem.intervals = samples_.intervals;
        problem.weighted = whole.weighted || problem.w.minCoeff() < 1;
        problem.growth = {samples_.growth.most, samples_.growth.is_exact && samples_.growth.admits(reduced)};
        type = problem.growth.held(reduced);
    }

    /// A point that is its own image gets twice its value.
    [[nodiscard]] Multipliers on_both_sides(const Indices& points, const Vector<double>& values) const {
        Indices both;
        std::vector<double> twice;
        for (Index i = 0; i < count(points); ++i) {
            const Index row = samples_.counted[points[i]];
            both.insert(both.end(), {row, samples_.images[row]});
            twice.insert(twice.end(), 2, values[i]);
        }
        return multipliers_of(both, twice);
    }

    /// With the same weights on both sides. A point that is its own image has twice the weight.
    [[nodiscard]] Bound<Scalar> lifted_bound(const Bound<Scalar>& bound, const Problem<Scalar>& whole) const {
        Logs log_y = bound.log_weights;
        for (Index i = 0; i < log_y.size(); ++i)
            if (const Index row = samples_.counted[bound.points[i]]; samples_.images[row] == row)
                log_y[i] = (log_y[i] + std::log(2)) / 2;
        const Multipliers weights = on_both_sides(bound.points, log_y);
        return duality_bound(whole, weights.points, weights.shares, type);
    }

    Transforms<Scalar> transforms_;
    SampleSet<Scalar> samples_;
};

/// Nothing, unless the data are symmetric and their error stays above rounding, which that of the transform would blur.
template <class Scalar> std::optional<Solution<Scalar>> solve_by_symmetry(const Task<Scalar>& task) {
    const std::optional<HalfProblem<Scalar>> half = HalfProblem<Scalar>::of(task.problem, task.type);
    if (!half) return {};
    const RealOf<Scalar> least = near_rounding(task.problem);
    const Solution<Scalar> found = search_type<Scalar>(
        {half->problem, half->type, {std::max(task.cutoff.enough, least), task.cutoff.hopeless}, task.progress});
    if (found.best.error <= least) return {};
    Search<Scalar> whole(task);
    return whole.run([&] {
        half->lift(found, whole);
        // The best real function is symmetric. The best complex one need not be, but is seldom much better.
        restart<Scalar>(whole, nullptr, is_complex<Scalar>);
    });
}

} // namespace ratmax::detail
