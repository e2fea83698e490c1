// One type on a domain: fit the samples, find the error's maxima between them, add those, and go on from the last fit.
#pragma once

#include <ratmax/detail/domain/attempt.hpp>
#include <ratmax/detail/domain/deflation.hpp>
#include <ratmax/detail/domain/exact_points.hpp>
#include <ratmax/detail/outline.hpp>
#include <ratmax/poles.hpp>

namespace ratmax::detail {

template <class Scalar> class DomainFitter {
public:
    using Real = RealOf<Scalar>;
    using Work = Working<Scalar>;
    using Fine = RealOf<Work>;

    DomainFitter(const Pieces<Scalar>& pieces, Oracle<Scalar>& oracle, Index terms, const Options& options,
                 AtZero at_zero, Progress& progress)
        : options_(options), on_grid_(for_a_grid(options)), transforms_(declared_transforms<Scalar>(options, at_zero)),
          grid_(pieces, oracle, terms), exact_(exact_points(grid_, oracle, options)), progress_(progress) {
        growth_ = AllConstraints::growth(options);
        if (const std::optional<int> bounded = grid_.growth().most)
            growth_.most = std::min(*bounded, growth_.most.value_or(*bounded));
        check_symmetry(grid_, oracle, options.symmetry);
        if (!exact_.empty()) interpolation_ = current_problem().problem.interpolation;
    }

    [[nodiscard]] bool reaches_zero() const { return passes_through(grid_, Scalar(0)); }

    [[nodiscard]] const Grid<Scalar>& grid() const { return grid_; }
    [[nodiscard]] int least_degree() const {
        return least_degree_for(interpolation_,
                                [this](int degree) { return transforms_.reduce_type(allowed(degree)); });
    }

    /// A fit within `floor`, the size of the noise, is not worth the search through lower types.
    Result<Scalar> fit_type(Degree type, const Real& hopeless = infinity<Real>(), const Real& floor = 0) {

        type = allowed(type);
        const Degree degree = type_with_room(type, interpolation_.size(), transforms_);
        const Degree lifted = transforms_.lift_type(degree);
        // The samples end somewhere, and a lower type that grows more slowly could follow f just that far.
        growth_.is_exact =
            grid_.growth().most && growth_.under(options_.symmetry).most == lifted.numerator - lifted.denominator;
        spent_ = 0;
        Attempt attempt = refine(degree, hopeless);
        // Once the bound rules the target out, a pole on the domain is not worth curing; but that fit is no answer.
        if (attempt.hopeless && !attempt.pole_free && !progress_.stopped()) {
            Result<Scalar> useless = result_of(attempt, attempt, type);
            useless.error = infinity<Real>();
            return useless;
        }
        Attempt asked = attempt;
        // More samples may yet turn hidden poles into useful ones.
        if (attempt.deflated && !attempt.hopeless && attempt.maximum >= floor && effort_left() > 0 &&
            !progress_.stopped()) {
            const Attempt whole = refine(degree, hopeless, Hidden::kept);
            if (whole.bound() > asked.bound()) asked = whole;
            if (whole.is_better_than(attempt)) attempt = whole;
        }
        // Fewer poles are the last resort against a pole on the domain.
        try_lower_types(interpolation_, degree, attempt.pole_free ? 0 : 1, [&](Degree lower_type) {
            const Attempt lower = refine(lower_type, infinity<Real>());
            if (lower.is_better_than(attempt)) attempt = lower;
            return attempt.pole_free ? 0 : degree.denominator - lower_type.denominator;
        });
        return result_of(attempt, asked, type);
    }

    /// No continuous function errs by less than half of a step, so where f has one, the aim is to come near that.
    DegreeEstimate<Real> degree_estimate_for(const Real& target) {
        constexpr Index points_per_degree = 5; // on fewer, AAA meets any target by interpolating
        const int highest = type_with_room(options_.max_degree, interpolation_.size(), transforms_).numerator;
        grid_.resolve_function(target * well_within);
        const Real step = grid_.largest_step();
        const bool is_blocked = step > 2 * target;
        DegreeEstimate<Real> guess;
        do {
            const Prepared<Scalar> prepared = current_problem();
            const int unit = prepared.units.error;
            const DegreeEstimate<Fine> found =
                estimate_degree(prepared.problem, times_power_of_two(Fine(is_blocked ? step : target), -unit), highest);
            guess = {transforms_.lift_degree(found.degree), static_cast<Real>(times_power_of_two(found.floor, unit))};
        } while (grid_.size() < points_per_degree * guess.degree && grid_.halve_gaps());
        return is_blocked ? DegreeEstimate<Real>{guess.degree, std::max(guess.floor, Real(2 * step)), true} : guess;
    }

private:
    using Attempt = DomainAttempt<Scalar>;

    /// What becomes of real poles that hide between the samples.
    enum class Hidden { removed, kept };

    /// A grid follows the poles, and so resolves them all.
    static Options for_a_grid(Options options) {
        options.stable = options.stable || options.resolved;
        options.resolved = false;
        return without_callback(options);
    }

    [[nodiscard]] Degree allowed(Degree type) const {
        return growth_.under(options_.symmetry).held(grid_.without_forced_pole(type));
    }

    /// Names the status from the error on a validation grid, and the bounds of the type that was asked for.
    Result<Scalar> result_of(Attempt attempt, const Attempt& asked, Degree degree) {
        require_admissible(attempt.solution.best.admissible);
        if (attempt.validated_at != grid_.size()) check(attempt, current_problem());
        grid_.insert_first(attempt.validation->peaks_from(attempt.validation->maximum()));
        Table<Scalar> table = grid_.table();
        const Prepared<Scalar> prepared = current_problem(1);
        const Solution<Work> bounded = with_duality(prepared.problem, carried_over(asked, prepared));
        const Solution<Work> fitted = carried_over(attempt, prepared);
        const Findings<Fine> findings{degree, bounded.bounds.duality.value,
                                      bounded.bounds.against(fitted.best.one_signed), progress_.stopped()};
        Result<Scalar> result = only_column(
            measure(lift(prepared, fitted.best.fit), attempt.validation->table(), prepared, fitted.best.fit, findings));
        result.survey = std::exchange(
            result.samples, {std::move(table.points), copy_of_column(table.values), std::move(table.weights)});
        result.options = without_callback(options_);
        result.certificate = certificate_for(result, prepared, bounded.bounds);
        if (is_finite(attempt.validation->maximum())) result.error += attempt.validation->shortfall();
        const bool maximum_in_doubt =
            grid_.is_full() || !attempt.validation->is_complete() || grid_.unresolved_jump() > result.error / 2;
        if (progress_.stopped()) result.status = Status::stopped; // the samples may not tell the whole domain
        else if (maximum_in_doubt && result.status != Status::at_rounding) result.status = Status::uncertified;
        return result;
    }

    /// Validates an attempt's fit. Returns whether that found no higher error than the samples show.
    bool check(Attempt& attempt, const Prepared<Scalar>& prepared) {
        const Problem<Work>& problem = prepared.problem;
        const Candidate<Work> fit = carried_over(attempt, prepared).best;
        const auto in_callers = [&](const Fine& error) {
            return static_cast<Real>(times_power_of_two(error, prepared.units.error));
        };
        const Fine noise = ValidationGrid<Scalar>::noise_units * problem.rounding() + fit.noise;
        const Real accuracy = in_callers(problem.tolerance * fit.error / 2 + noise);
        attempt.validation = std::make_shared<const ValidationGrid<Scalar>>(grid_, lift(prepared, fit.fit)[0], accuracy,
                                                                            in_callers(noise));
        attempt.validated_at = grid_.size();
        const Real seen = std::exchange(attempt.maximum, attempt.validation->maximum());
        return attempt.maximum <= std::max(Real(std::max(in_callers(fit.error) + accuracy, seen)),
                                           in_callers(at_rounding_units * problem.rounding()));
    }

    /// Each round may restart its search, so the rounds at one type share the budget of two. This is what is left.
    [[nodiscard]] double effort_left() const {
        constexpr int searches = 2;
        return std::max(searches * options_.effort - spent_ / most_restart_work, 0.0);
    }

    /// Half of the tolerance goes to the fit, and a quarter each to the maxima's rise and to the search for them.
    [[nodiscard]] Prepared<Scalar> current_problem(double share_of_tolerance = one_half) {
        const Table<Scalar> table = grid_.table();
        check_constraints(on_grid_, table);
        SampleSet<Work> samples = prepare(table, exact_, growth_);
        for (const Track<Scalar>& track : grid_.tracks())
            if (!is_complex<Scalar>)
                samples.intervals.emplace_back(is_finite(track.piece().from) ? track.nodes().front().t
                                                                             : track.piece().from,
                                               is_finite(track.piece().to) ? track.nodes().back().t : track.piece().to);
        transforms_.reduce(samples);
        Prepared<Scalar> prepared = make_problem<Scalar>(std::move(samples), transforms_, Listed::along_a_domain);
        apply_options(prepared, on_grid_);
        prepared.problem.tolerance *= share_of_tolerance;
        prepared.problem.effort = std::min(prepared.problem.effort, effort_left());
        progress_.watch(prepared);
        return prepared;
    }

    /// A grid fine enough for the first fit, found by AAA, which is far cheaper than a fit that must be thrown away.
    void anticipate(Degree degree) {
        constexpr int most_rounds = 12;
        constexpr double little_growth = 0.25;
        constexpr int aaa_excess = 64; // the best error may be so far below AAA's, and f must be resolved to that
        // An AAA error that is small only for want of samples is not believed at once. Each round costs more than all
        // before it, so their number is the same in any precision.
        const Real descent = times_power_of_two(Real(1), -digits<Work> / 5);
        Real floor = grid_.scale() * descent;
        grid_.resolve_function(floor);
        for (int round = 0; round < most_rounds && !grid_.is_full(); ++round) {
            const Prepared<Scalar> prepared = current_problem();
            const Fine enough = std::max(Fine(mild_noise * prepared.problem.rounding()),
                                         times_power_of_two(Fine(floor * descent), -prepared.units.error));
            const Degree like = (degree.numerator + degree.denominator + 1) / 2;
            const AaaStart<Work> aaa = aaa_start(prepared.problem, clipped(prepared.problem, like), enough);
            const Real wanted =
                static_cast<Real>(times_power_of_two(aaa.subset_error, prepared.units.error)) / aaa_excess;
            const Index before = grid_.size();
            Fit<Work> lifted = aaa.last.fit;
            Units units = prepared.units;
            transforms_.lift(lifted, units, 0);
            scale_by_power_of_two(lifted.t, units.point);
            grid_.resolve_support(convert_all<Scalar>(lifted.t));
            for (bool grew = false; !grew && floor > 2 * wanted && floor > epsilon<Real>() * grid_.scale();) {
                floor = std::max(wanted, Real(floor * descent));
                grew = grid_.resolve_function(floor);
            }
            const bool cut_short = aaa.subset_error <= enough && enough > mild_noise * prepared.problem.rounding();
            if (!cut_short && grid_.size() <= before * (1 + little_growth) &&
                !(floor > wanted / well_within + epsilon<Real>() * grid_.scale()))
                return;
        }
    }

    [[nodiscard]] bool has_pole_on_domain(const Vector<ComplexOf<Scalar>>& poles) const {
        Parameters<Scalar> unresolved;
        for (const Track<Scalar>& track : grid_.tracks()) {
            if constexpr (is_complex<Scalar>) propose_near_poles(track, poles, unresolved);
            else
                for (const auto& pole : poles)
                    if (im(pole) == 0 && track.piece().from <= re(pole) && re(pole) <= track.piece().to) return true;
        }
        return !unresolved.empty();
    }

    /// Each round squares the rise of the maximum over the samples' error, so a fit need be no closer to the best than
    /// that.
    static Fine tolerance_after(const Fine& rise, const Problem<Work>& problem) {
        return std::max(problem.tolerance, std::min(squared(rise), Fine(default_tolerance<double>() / 2)));
    }

    /// The attempt with the least maximum on the domain, among those with no pole on it if there is one.
    Attempt refine(Degree degree, const Real& hopeless, Hidden hidden = Hidden::removed) {
        constexpr int most_rounds = 30;
        constexpr int patience = 6;
        constexpr double first_lenience = 0.1;
        constexpr int lenience_per_rise = 8;
        constexpr int rounding_units = 4;
        constexpr double hardly_better = 0.9;
        constexpr double hardly_more = 0.02; // worth no further fit, where the maximum cannot be found in full anyway
        constexpr int most_rounds_when_full = 3;
        int rounds_when_full = 0;
        bool deflated = false;
        anticipate(degree);
        Attempt last;
        Attempt best;
        // A grid's own errors let a higher type beat a degenerate best by a little, which is not worth the search.
        Fine lenience = is_complex<Scalar> ? 0 : first_lenience;
        Fine rise = 1; // of the last maximum over the error on the samples, as a share of that
        for (int round = 0, best_round = 0; round < most_rounds && round - best_round <= patience; ++round) {
            Prepared<Scalar> prepared = current_problem();
            const Problem<Work>& problem = prepared.problem;
            const Fine tolerance = std::exchange(prepared.problem.tolerance, tolerance_after(rise, problem));
            const auto in_callers = [&](const Fine& error) {
                return static_cast<Real>(times_power_of_two(error, prepared.units.error));
            };
            const Cutoff<Fine> cutoff{0, times_power_of_two(Fine(hopeless), -prepared.units.error), lenience};
            const Task<Work> task{problem, round == 0 ? degree : last.solution.degree, cutoff, progress_};
            Solution<Work> solution = round == 0 ? solve_type(task) : solve_again(task, carried_over(last, prepared));
            if constexpr (!is_complex<Scalar>)
                if (hidden == Hidden::removed &&
                    remove_hidden_poles({problem, solution.degree, cutoff, progress_}, solution))
                    deflated = true;
            spent_ += problem.meter->spent();
            const bool is_rough = std::exchange(prepared.problem.tolerance, tolerance) > tolerance &&
                                  !meets(problem, solution.best.error, solution.bound());
            last = {solution, prepared.units, problem.z};
            if (round == 0 && !solution.best.admissible) return last;
            if (!solution.best.admissible) break;

            const Barycentric<Scalar> r = lift(prepared, solution.best.fit)[0];
            const Vector<ComplexOf<Scalar>> poles =
                poles_up_to(r, transforms_.lift_type(solution.best.fit.degree).denominator);
            const Real level = in_callers(solution.best.error);
            const Real accuracy = in_callers(problem.tolerance * solution.best.error / 2 *
                                                 (solution.best.fit.degree == degree ? 1 : well_within) +
                                             rounding_units * problem.rounding());
            grid_.resolve_function(level * well_within);
            grid_.resolve_poles(poles);
            // A fit that is hardly better than 0 may be better only by f's own maxima being missed.
            if (level > grid_.scale() * hardly_better)
                grid_.find_maximum(Barycentric<Scalar>(), 2 * grid_.scale(), accuracy);
            last.maximum = grid_.find_maximum(r, level, accuracy);
            last.pole_free = !has_pole_on_domain(poles) && is_finite(last.maximum);
            rise = last.maximum > level ? Fine(last.maximum / level - 1) : Fine(0);
            last.searched = (last.maximum <= level + accuracy && !is_rough) ||
                            last.maximum <= in_callers(at_rounding_units * problem.rounding() / 2);
            last.hopeless = solution.bound() > cutoff.hopeless;
            const bool refuted = (grid_.is_full() || (last.searched && !last.hopeless)) && !check(last, prepared) &&
                                 (last.validation->is_complete() || last.maximum > level * Real(1 + hardly_more));
            if (grid_.is_full()) ++rounds_when_full;
            // Peaks a little below the level may be the next to rise.
            if (refuted)
                grid_.adopt(last.validation->peaks_from(std::max(Real(2 * level - last.maximum), Real(level / 2))));
            last.searched = last.searched && !refuted;
            // Once a validation grid has refuted the grid, a maximum that none has checked counts for nothing.
            if (last.is_better_than(best) || round == 0 || (refuted && !best.validation) ||
                (last.searched && last.pole_free && meets(problem, solution.best.error, solution.bound()))) {
                best = last;
                best_round = round;
            }
            const bool lenient = lenience > 0 && solution.best.fit.degree != degree &&
                                 !problem.at_rounding(solution.best.error) &&
                                 !meets(problem, solution.best.error, solution.bound());
            lenience = last.searched || !(level > 0)
                           ? Fine(0)
                           : std::min(lenience, Fine(lenience_per_rise * (last.maximum / level - 1)));
            if ((last.searched && !lenient && last.pole_free) || (last.hopeless && !refuted) || progress_.stopped() ||
                (hidden == Hidden::kept && !(effort_left() > 0)) ||
                (grid_.is_full() &&
                 (rounds_when_full == most_rounds_when_full || last.maximum < level * Real(1 + hardly_more))))
                break;
        }
        const Prepared<Scalar> prepared = current_problem();
        const Bounds<Work> bounds = carried_over(last, prepared).bounds;
        best.solution = carried_over(best, prepared);
        best.solution.bounds = bounds;
        best.units = prepared.units;
        best.hopeless = last.hopeless;
        best.deflated = deflated && !meets(prepared.problem, best.solution.best.error, best.solution.bound());
        best.points = prepared.problem.z;
        return best;
    }

    const Options& options_;
    Options on_grid_;
    Transforms<Work> transforms_;
    Grid<Scalar> grid_;
    Interpolation<Scalar> exact_;       ///< as the caller gave them
    Interpolation<Work> interpolation_; ///< as they count against the degree
    Growth growth_;
    Progress& progress_;
    double spent_ = 0; ///< on the type at hand
};

} // namespace ratmax::detail
