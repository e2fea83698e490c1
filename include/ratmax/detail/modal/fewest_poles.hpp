// The search of `stieltjes`. Its starts are the best measure, with neighbouring poles merged until few enough are left,
// and the best rational function, which often has such poles and residues by itself.
#pragma once

#include <ratmax/detail/modal/descent.hpp>
#include <ratmax/detail/modal/measure_bound.hpp>
#include <ratmax/detail/search/automatic.hpp>

#include <map>

namespace ratmax::detail {

template <class Real> struct StieltjesFit {
    PointMasses<Real> measure;
    Real error = infinity<Real>();
    Real lower_bound = 0;
};

/// The real parts of the poles and residues of the best rational function with so many poles, and its lower bound.
template <class Real> using FreeFit = std::function<StieltjesFit<Real>(Index)>;

template <class Real> class PoleSearch {
public:
    using Complex = std::complex<Real>;

    Real lower_bound = 0;

    /// The problem must outlive it.
    PoleSearch(const ModalProblem<Real>& problem, const PoleRange<Real>& range, FreeFit<Real> free_fit)
        : problem_(problem), free_fit_(std::move(free_fit)) {
        const BestMeasure<Real> best(problem, range);
        thinned_.emplace(count(best.measure.poles), as_masses(as_modes(best.measure)));
        least_error_ = best.error;
        // A sample in the range can be met by a pole of no mass, and poles at both infinities make any constant.
        ModalProblem<Real> relaxed = problem;
        Indices outside;
        for (Index j = 0; j < problem.points.size(); ++j)
            if (!range.holds(problem.points[j])) outside.push_back(j);
        relaxed.points = rows_at(problem.points, outside);
        relaxed.values = rows_at(problem.values, outside);
        relaxed.weights = rows_at(problem.weights, outside);
        relaxed.has_constant = problem.has_constant || range.is_whole_line();
        const bool is_same = count(outside) == problem.points.size() && relaxed.has_constant == problem.has_constant;
        if (!outside.empty())
            lower_bound = proved_bound(relaxed, range,
                                       is_same ? best.multipliers : BestMeasure<Real>(relaxed, range).multipliers);
    }

    [[nodiscard]] StieltjesFit<Real> best_with(Index poles) {
        constexpr int near_power = 64; // for a start that is near the best already
        problem_.progress->begin_type(poles);
        StieltjesFit<Real> found;
        Real enough = near_enough * lower_bound + problem_.rounding(epsilon<Real>());
        const auto offer = [&](const PointMasses<Real>& start, int power) {
            StieltjesFit<Real> tried = descended(start, power, most_steps, enough);
            if (tried.error < found.error) found = std::move(tried);
        };
        const bool has_room = count(best_measure().poles) <= poles;
        if (has_room) offer(best_measure(), near_power);
        StieltjesFit<Real> free;
        if (found.error > enough && poles > 0 && !problem_.progress->stopped()) {
            free = free_fit_(poles);
            enough = std::max(enough, Real(near_enough * free.lower_bound));
            if (problem_.error_of(as_modes(free.measure)) <= enough) offer(free.measure, near_power);
        }
        if (found.error > enough && !has_room) offer(thinned_to(poles), 2);
        if (found.error > enough) offer(free.measure, near_power);
        return without_spare_poles(std::move(found));
    }

    /// The fewest that are good enough, by doubling and bisection; or else the best that was seen.
    [[nodiscard]] StieltjesFit<Real> fewest(const std::function<bool(const StieltjesFit<Real>&)>& is_enough,
                                            Index most) {
        constexpr double gaining = 0.99;
        StieltjesFit<Real> best;
        Index low = -1;
        for (Index poles = 0; !is_enough(best); poles = std::min(most, 2 * poles + 1)) {
            StieltjesFit<Real> tried = best_with(poles);
            const bool has_stalled = poles > count(best_measure().poles) && !(tried.error < gaining * best.error);
            if (is_enough(tried) || tried.error < best.error) best = std::move(tried);
            if (is_enough(best)) break;
            if (poles == most || has_stalled || problem_.progress->stopped()) return best;
            low = poles;
        }
        for (Index high = count(best.measure.poles); high - low > 1 && !problem_.progress->stopped();) {
            const Index poles = (low + high) / 2;
            StieltjesFit<Real> tried = best_with(poles);
            if (is_enough(tried)) high = count((best = std::move(tried)).measure.poles);
            else low = poles;
        }
        return best;
    }

    /// Of any measure that was found.
    [[nodiscard]] const Real& least_error() const { return least_error_; }

private:
    static constexpr double near_enough = 1.0005; // times an error or a bound
    static constexpr int most_steps = 200;

    [[nodiscard]] StieltjesFit<Real> descended(const PointMasses<Real>& start, int power, int steps,
                                               const Real& enough) const {
        ModalDescent<Real> descent(problem_, as_modes(start), most_steps, Real(power));
        for (int step = 0; step < steps && !descent.has_ended() && descent.error > enough; ++step) descent.step();
        return {as_masses(descent.best), descent.error};
    }

    /// The best measure holds many a pole as two close ones.
    [[nodiscard]] StieltjesFit<Real> without_spare_poles(StieltjesFit<Real> fit) const {
        // At a high power the largest error hardly rises, and at the lowest, one that can vanish does so in a few
        // steps.
        const int power = fit.error > problem_.rounding(epsilon<Real>()) ? 256 : 2;
        constexpr int steps = 20;
        const Real enough = fit.error * near_enough + problem_.rounding(epsilon<Real>());
        while (!fit.measure.poles.empty()) {
            StieltjesFit<Real> fewer = descended(merged(problem_, fit.measure), power, steps, enough);
            if (!(fewer.error <= enough)) break;
            fit = std::move(fewer);
        }
        return fit;
    }

    /// A few steps after some mergings keep the next from adding to their error.
    [[nodiscard]] PointMasses<Real> thinned_to(Index poles) {
        constexpr int steps = 4;
        constexpr Index parts = 8; // of the poles, of which one goes at a time
        PointMasses<Real> measure = thinned_.lower_bound(poles)->second;
        while (count(measure.poles) > poles) {
            const Index wanted = std::max(poles, count(measure.poles) - 1 - count(measure.poles) / parts);
            while (count(measure.poles) > wanted) measure = merged(problem_, std::move(measure));
            measure = descended(measure, 2, steps, Real(0)).measure;
            thinned_.emplace(count(measure.poles), measure);
        }
        return measure;
    }

    [[nodiscard]] const PointMasses<Real>& best_measure() const { return thinned_.rbegin()->second; }

    const ModalProblem<Real>& problem_;
    FreeFit<Real> free_fit_;
    std::map<Index, PointMasses<Real>> thinned_; ///< by their numbers of poles
    Real least_error_ = 0;
};

/// In the caller's units. The goal's type is (n, n) or (n - 1, n). `unit` is the epsilon of the caller's numbers.
template <class Real>
StieltjesFit<Real> stieltjes_fit(const Samples<std::complex<Real>, Matrix<std::complex<Real>>>& samples,
                                 PoleRange<Real> range, const Goal& goal, const ModalOptions& options,
                                 Progress& progress, const Real& unit, const FreeFit<Real>& free_fit) {
    using Complex = std::complex<Real>;
    Indices order = with_positive_weight(samples.weights);
    sort_by(order, [&](Index j) { return std::pair(taxicab(im(samples.points[j])), re(samples.points[j])); });
    ModalProblem<Real> problem;
    problem.points = rows_at(samples.points, order);
    problem.values = rows_at(samples.values, order);
    problem.weights = rows_at(samples.weights, order);
    problem.has_constant = goal.degree.numerator == goal.degree.denominator;
    problem.progress = &progress;
    const int point_exponent = normalize_by_power_of_two(problem.points);
    const int value_exponent = normalize_by_power_of_two(problem.values);
    problem.error_exponent = value_exponent + normalize_by_power_of_two(problem.weights);
    problem.effort = options.effort;
    range = {times_power_of_two(range.from, -point_exponent), times_power_of_two(range.to, -point_exponent)};
    problem.confine = [range](Mode<Real>& mode, const Mode<Real>& /*from*/) {
        mode.pole = range.clamped(re(mode.pole));
        mode.c[0] = std::max(re(mode.c[0]), Real(0));
    };
    const auto rescaled = [&](StieltjesFit<Real> fit, int sign) {
        auto& [poles, masses, constant] = fit.measure;
        for (Real& pole : poles) pole = times_power_of_two(pole, sign * point_exponent);
        for (Real& mass : masses) mass = times_power_of_two(mass, sign * (point_exponent + value_exponent));
        constant = times_power_of_two(constant, sign * value_exponent);
        for (Real* error : {&fit.error, &fit.lower_bound})
            *error = times_power_of_two(*error, sign * problem.error_exponent);
        return fit;
    };
    PoleSearch<Real> search(problem, range, [&](Index poles) { return rescaled(free_fit(poles), -1); });
    const Real target = goal.target ? static_cast<Real>(times_power_of_two(*goal.target, -problem.error_exponent))
                                    : Real(a_tenth_more * search.least_error() + problem.rounding(unit));
    const auto is_enough = [&](const StieltjesFit<Real>& fit) {
        if (fit.error <= target || !goal.is_automatic || !is_finite(fit.error)) return fit.error <= target;
        Matrix<Complex> residual = problem.residual(as_modes(fit.measure));
        scale_rows(residual, problem.weights);
        return norm(residual) <=
               accurate_enough * problem.largest_of(problem.values) * square_root(Real(residual.rows()));
    };
    StieltjesFit<Real> fit =
        chooses_degree(goal) ? search.fewest(is_enough, options.max_degree) : search.best_with(goal.degree.denominator);
    fit.lower_bound = search.lower_bound;
    return rescaled(std::move(fit), 1);
}

} // namespace ratmax::detail
