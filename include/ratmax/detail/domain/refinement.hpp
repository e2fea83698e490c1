// One type on a domain: fit the samples, find the error's maxima between them, add those, and go on from the last fit.
#pragma once

#include <ratmax/detail/domain/attempt.hpp>
#include <ratmax/detail/domain/deflation.hpp>
#include <ratmax/detail/domain/first_grid.hpp>

namespace ratmax::detail {

/// What becomes of real poles that hide between the samples.
enum class HiddenPoles { removed, kept };

template <class Scalar> class Refinement {
public:
    using Real = RealOf<Scalar>;
    using Work = Working<Scalar>;
    using Fine = RealOf<Work>;

    /// It ends early once a bound is hopeless, or the maximum is small enough.
    Refinement(SampledDomain<Scalar>& domain, Degree type, const Cutoff<Real>& cutoff = {},
               HiddenPoles hidden = HiddenPoles::removed)
        : domain_(domain), type_(type), cutoff_(cutoff), hidden_(hidden) {}

    /// The attempt with the least maximum on the domain, among those with no pole on it if there is one.
    DomainAttempt<Scalar> run() {
        constexpr int most_rounds = 30;
        constexpr int patience = 6;
        if (domain_.settings.refine_by_aaa) refine_by_aaa(domain_, type_);
        DomainAttempt<Scalar> best;
        for (int round = 0, best_round = 0; round < most_rounds && round - best_round <= patience; ++round) {
            Prepared<Scalar> prepared = domain_.problem();
            const bool is_loose = fit_grid(prepared, round == 0);
            const Solution<Work>& solution = last_.solution;
            if (round == 0 && !solution.best.admissible) return last_;
            if (!solution.best.admissible) break;
            const bool is_certified = meets(prepared.problem, solution.best.error, solution.bound());
            add_maxima(prepared, is_loose && !is_certified);
            const bool refuted = is_refuted(prepared);
            // Once a validation grid has refuted the grid, a maximum that none has checked counts for nothing.
            if (last_.is_better_than(best) || round == 0 || (refuted && !best.validation) ||
                (last_.searched && last_.pole_free && is_certified)) {
                best = last_;
                best_round = round;
            }
            if (is_over(is_certified || prepared.problem.at_rounding(solution.best.error), refuted)) break;
        }
        return with_last_bounds(std::move(best));
    }

private:
    /// A rise by this share is worth no further fit, where the maximum cannot be found in full anyway.
    static constexpr double hardly_more = 0.02;

    /// Each round squares the rise of the maximum, so a fit need be no closer to the best than that. Returns whether
    /// that is looser than the problem's own tolerance.
    bool fit_grid(Prepared<Scalar>& prepared, bool is_first) {
        constexpr double room = 0.75; // for the maximum to be above the error on the samples
        Problem<Work>& problem = prepared.problem;
        const Fine tolerance = problem.tolerance;
        if (problem.settings.loosen_tolerance)
            problem.tolerance = std::max(tolerance, std::min(squared(rise_), Fine(default_tolerance<double>() / 2)));
        Task<Work> task{problem,
                        is_first ? type_ : last_.solution.degree,
                        {prepared.scaled(cutoff_.enough * room), prepared.scaled(cutoff_.hopeless), lenience_},
                        domain_.progress};
        Solution<Work> solution = is_first ? solve_type(task) : solve_again(task, carried_over(last_, prepared));
        task.type = solution.degree;
        if constexpr (!is_complex<Scalar>)
            if (problem.settings.remove_hidden_poles && hidden_ == HiddenPoles::removed &&
                remove_hidden_poles(task, solution))
                deflated_ = true;
        domain_.work_spent += problem.meter->spent();
        last_ = {solution, prepared.units, problem.z};
        last_.hopeless = solution.bound() > task.cutoff.hopeless;
        error_ = prepared.unscaled(solution.best.error);
        return std::exchange(problem.tolerance, tolerance) > tolerance;
    }

    /// Samples f where it is rough, near the fit's poles, and at the maxima of its error.
    void add_maxima(const Prepared<Scalar>& prepared, bool is_unfinished) {
        constexpr int rounding_units = 4;
        constexpr double hardly_better = 0.9;
        const Problem<Work>& problem = prepared.problem;
        const Candidate<Work>& fit = last_.solution.best;
        const Barycentric<Scalar> r = lift(prepared, fit.fit)[0];
        const Vector<ComplexOf<Scalar>> poles =
            poles_up_to(r, domain_.transforms.lift_type(fit.fit.degree).denominator, domain_.options.fixed_poles);
        const Real accuracy =
            prepared.unscaled(problem.tolerance * fit.error / 2 * (fit.fit.degree == type_ ? 1 : well_within) +
                              rounding_units * problem.rounding());
        grid_.resolve_function(error_ * well_within);
        grid_.resolve_poles(poles);
        // A fit that is hardly better than 0 may be better only by f's own maxima being missed.
        if (error_ > grid_.scale() * hardly_better)
            grid_.find_maximum(Barycentric<Scalar>(), 2 * grid_.scale(), accuracy);
        last_.maximum = grid_.find_maximum(r, error_, accuracy);
        last_.pole_free = !domain_.holds_any(poles) && is_finite(last_.maximum);
        last_.searched = (last_.maximum <= error_ + accuracy && !is_unfinished) || last_.maximum <= cutoff_.enough ||
                         last_.maximum <= prepared.unscaled(at_rounding_units * problem.rounding() / 2);
        rise_ = last_.maximum > error_ ? Fine(last_.maximum / error_ - 1) : Fine(0);
    }

    /// Whether fresh points show a higher error than the grid does. Their peaks then join it.
    bool is_refuted(const Prepared<Scalar>& prepared) {
        if (!(grid_.is_full() || (last_.searched && !last_.hopeless))) return false;
        if (validate(last_, grid_, prepared) ||
            !(last_.validation->is_complete() || last_.maximum > error_ * Real(1 + hardly_more)))
            return false;
        // Peaks a little below the error on the samples may be the next to rise.
        grid_.adopt(last_.validation->peaks_from(std::max(Real(2 * error_ - last_.maximum), Real(error_ / 2))));
        last_.searched = false;
        return true;
    }

    bool is_over(bool is_settled, bool refuted) {
        constexpr int lenience_per_rise = 8;
        constexpr int most_rounds_when_full = 3;
        const bool was_lenient = lenience_ > 0 && last_.solution.best.fit.degree != type_ && !is_settled;
        lenience_ = last_.searched || !(error_ > 0)
                        ? Fine(0)
                        : std::min(lenience_, Fine(lenience_per_rise * (last_.maximum / error_ - 1)));
        return (last_.searched && !was_lenient && last_.pole_free) || (last_.hopeless && !refuted) ||
               domain_.progress.stopped() || (hidden_ == HiddenPoles::kept && !(domain_.effort_left() > 0)) ||
               (grid_.is_full() &&
                (++rounds_when_full_ == most_rounds_when_full || last_.maximum < error_ * Real(1 + hardly_more)));
    }

    /// The last round had the most samples, and so has the highest bounds.
    DomainAttempt<Scalar> with_last_bounds(DomainAttempt<Scalar> best) const {
        const Prepared<Scalar> prepared = domain_.problem();
        best.solution = carried_over(best, prepared);
        best.solution.bounds = carried_over(last_, prepared).bounds;
        best.units = prepared.units;
        best.points = prepared.problem.z;
        best.hopeless = last_.hopeless;
        best.deflated = deflated_ && !meets(prepared.problem, best.solution.best.error, best.solution.bound());
        return best;
    }

    SampledDomain<Scalar>& domain_;
    Grid<Scalar>& grid_ = domain_.grid;
    Degree type_;
    Cutoff<Real> cutoff_;
    HiddenPoles hidden_;
    DomainAttempt<Scalar> last_;
    Real error_ = 0; ///< of the last fit, on its own samples
    Fine rise_ = 1;  ///< of the last maximum over that error, as a share of it
    /// A coarse grid lets a higher type beat a degenerate best by a little, which is not worth the search. So at first
    /// a fit of lower type is accepted within this share of the bound.
    Fine lenience_ = is_complex<Scalar> || !domain_.settings.accept_lower_type ? 0 : 0.1;
    int rounds_when_full_ = 0;
    bool deflated_ = false;
};

} // namespace ratmax::detail
