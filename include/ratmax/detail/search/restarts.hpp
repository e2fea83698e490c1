// What is tried while the gap stays open: one table, cheapest first, under one budget.
#pragma once

#include <ratmax/detail/bounds/relaxation.hpp>
#include <ratmax/detail/search/budget.hpp>
#include <ratmax/detail/search/lower_types.hpp>

#include <list>

namespace ratmax::detail {

/// What a search shares with those at lower types that it asks for.
template <class Scalar> struct History {
    WorkDone work;
    std::list<Solution<Scalar>> known;
};

/// Defined in outline.hpp. A lower type is solved as if the caller had asked for it, so a higher one is no worse.
template <class Scalar> Solution<Scalar> search_type(const Task<Scalar>& task, History<Scalar>* history = nullptr);

template <class Scalar> class Restarts {
public:
    Restarts(Search<Scalar>& search, bool in_debt, History<Scalar>& history)
        : search_(search), budget_(search.problem, search.task.type, in_debt, history.work), history_(history) {}

    /// While it runs, the budget ends every descent of the search too.
    void run() {
        const double outer_limit = std::exchange(search_.task.cutoff.work, budget_.end());
        try_rows();
        search_.task.cutoff.work = outer_limit;
    }

private:
    using Real = RealOf<Scalar>;
    using Starts = std::vector<Candidate<Scalar>>;

    /// Gaps, as shares of the error.
    static constexpr double last_digits = 1e-3;
    static constexpr double narrow = 5e-3;  ///< as Lawson leaves it at a best that it cannot quite prove
    static constexpr double usual = 1.5e-2; ///< as on a response where no weights prove the best
    static constexpr double wide = 0.05;

    [[nodiscard]] const Candidate<Scalar>& fit() const { return search_.best.fit(); }
    [[nodiscard]] double gap() const { return search_.best.gap(); }

    /// More samples at the level than multipliers leave those open to choice. A small problem is cheap enough to be
    /// given the benefit of the doubt.
    [[nodiscard]] bool may_be_degenerate() const {
        constexpr Index few_terms = 10;
        constexpr double at_level = 1 - 1e-4;
        constexpr double surplus = 1.2;
        Index active = 0;
        for (Index j = 0; j < problem_.size(); ++j)
            active += static_cast<Index>(fit().residual->size[j] > fit().error * at_level);
        if (std::min(terms_of(type_), problem_.size() / peaks_per_term) <= few_terms) return true;
        // A fit of far lower type is not degenerate, but the sign of data that the type cannot follow at all.
        return 2 * terms_of(fit().fit.degree) > terms_of(type_) &&
               (fit().fit.degree != type_ || (gap() < narrow && active > surplus * count(fit().multipliers.points)));
    }

    /// A search that began with the solution of a reduced problem has made no start of its own.
    [[nodiscard]] bool has_no_own_start() const { return !search_.lawson && budget_.is_worth(gap()); }
    Starts afresh() { return {search_.lawson_start(aaa_start(problem_, type_, problem_.rounding()))}; }

    /// A descent gives up when it creeps, which a gap that has since closed may show to have been too soon.
    [[nodiscard]] bool was_left_early() const {
        return !problem_.alternates() && gap() < std::min(last_digits, resumed_gap_ / 2) && may_be_degenerate();
    }
    Starts resumed() {
        resumed_gap_ = gap();
        return {fit()};
    }

    /// One real function has no false minima, and gets more from the lower types.
    [[nodiscard]] bool may_be_in_the_wrong_basin() const {
        return search_.lawson && budget_.is_worth(gap()) &&
               (problem_.alternates() ? turn_ > 0 : gap() > usual || may_be_degenerate());
    }
    /// Every other turn takes a mixture for variety, and not for its error.
    Starts more_lawson() {
        constexpr Index draws = 8;
        const Candidate<Scalar> start = search_.lawson_round(longest_round, draws, turn_ % 2 * (turn_ + 1));
        return {problem_.settings.poles_on_one_side && turn_ % 2 == 0 ? with_poles_on_one_side(problem_, start)
                                                                      : start};
    }

    [[nodiscard]] bool is_lopsided_and_wide() const { return is_wide() && type_.numerator != type_.denominator; }
    Starts from_a_shorter_side() {
        return from_lower(type_.numerator < type_.denominator ? Degree(0, 1) : Degree(1, 0));
    }

    [[nodiscard]] bool may_be_of_lower_type() const {
        return problem_.alternates() || is_wide() || may_be_degenerate();
    }
    Starts from_one_less() { return from_lower(1); }

    [[nodiscard]] bool needs_poles_in_pairs() const { return !is_complex<Scalar>; }
    Starts from_two_less() { return from_lower(2); }

    [[nodiscard]] bool lacks_only_weights() const {
        constexpr Index most_terms = 64; // the program's work grows with the fourth power
        constexpr double closing = 0.9;
        return is_complex<Scalar> && problem_.columns() == 1 && terms_of(type_) <= most_terms &&
               gap() < std::min(narrow, closing * relaxed_gap_) && may_be_degenerate();
    }
    Starts relaxed() {
        const bool again = relaxed_gap_ < 1;
        relaxed_gap_ = gap();
        if constexpr (is_complex<Scalar>)
            search_.best.know(relaxation_bound(
                problem_, active_points(problem_, fit(), search_.best.bounds().duality, type_, again), fit(), type_));
        return {};
    }

    [[nodiscard]] bool is_wide() const { return !problem_.alternates() && gap() > wide; }
    [[nodiscard]] bool is_wide_and_worth_it() const { return is_wide() && budget_.is_worth(gap()); }
    Starts with_one_moved() {
        return {start_with_poles(problem_, fit(), with_a_pole_moved(problem_, fit(), turn_), type_)};
    }

    enum Repeats { once, each_turn };

    /// A row proposes starts, and may raise the bounds on its way.
    struct Row {
        bool Settings::*is_on;
        Repeats repeats;
        bool (Restarts::*applies)() const;
        Starts (Restarts::*propose)();
    };

    static constexpr Row table[] = {
        {&Settings::resume_descent, each_turn, &Restarts::was_left_early, &Restarts::resumed},
        {&Settings::continue_lawson, each_turn, &Restarts::may_be_in_the_wrong_basin, &Restarts::more_lawson},
        {&Settings::start_afresh, once, &Restarts::has_no_own_start, &Restarts::afresh},
        {&Settings::shorten_longer_side, once, &Restarts::is_lopsided_and_wide, &Restarts::from_a_shorter_side},
        {&Settings::one_degree_less, once, &Restarts::may_be_of_lower_type, &Restarts::from_one_less},
        {&Settings::two_degrees_less, once, &Restarts::needs_poles_in_pairs, &Restarts::from_two_less},
        {&Settings::semidefinite_program, each_turn, &Restarts::lacks_only_weights, &Restarts::relaxed},
        {&Settings::move_a_pole, each_turn, &Restarts::is_wide_and_worth_it, &Restarts::with_one_moved},
    };

    /// Goes through the table again and again, until that has stopped lowering the error.
    void try_rows() {
        constexpr int most_idle_turns = 12;
        constexpr double progress = 0.995;
        Real error = infinity<Real>();
        for (int idle = 0; idle < most_idle_turns * problem_.effort; ++idle, ++turn_) {
            if (fit().error < error * progress) idle = 0;
            if (idle == 0) error = fit().error;
            bool tried = turn_ == 0;
            for (const Row& row : table) {
                if (!search_.is_over()) search_.bound_by_lawson();
                if (search_.is_over() || !budget_.lasts()) return;
                if (!(problem_.settings.*row.is_on) || (turn_ > 0 && row.repeats == once) || !(this->*row.applies)())
                    continue;
                for (const Candidate<Scalar>& start : (this->*row.propose)()) search_.descend(start);
                tried = true;
            }
            if (!tried) return;
        }
    }

    std::optional<Solution<Scalar>> solution_at(Degree type) {
        for (const Solution<Scalar>& solution : history_.known)
            if (solution.degree == type) return solution;
        if (!budget_.reaches_lower()) return {};
        Cutoff<Real> cutoff{search_.task.cutoff.enough, problem_.alternates() ? infinity<Real>() : fit().error};
        cutoff.work = budget_.end();
        const Solution<Scalar> solution =
            search_type<Scalar>({problem_, type, cutoff, search_.task.progress}, &history_);
        return history_.known.emplace_back(solution);
    }

    /// A degenerate best is of lower type, and any other is safely reached from there.
    Starts from_lower(Degree defect) {
        constexpr double close = 0.9; // a complex fit that is further behind seldom leads anywhere new
        const Degree type = lowered(type_, defect);
        const auto known = has_room(problem_.least_type(), type) ? solution_at(type) : std::nullopt;
        if (!known) return {};
        const Solution<Scalar>& low = *known;
        search_.best.offer(low.sign_changing);
        search_.adopt(low.best);
        if (search_.is_over() ||
            (!problem_.alternates() && std::max(low.bound(), Real(low.best.error * close)) > fit().error))
            return {};
        Starts starts;
        for (const Poles<Scalar>& roots :
             cancelling_roots(problem_, low.best, std::min(defect.numerator, defect.denominator)))
            starts.push_back(raised(problem_, low.best, roots, type_));
        return starts;
    }

    Search<Scalar>& search_;
    Budget budget_;
    History<Scalar>& history_;
    const Problem<Scalar>& problem_ = search_.problem;
    Degree type_ = search_.task.type;
    int turn_ = 0;
    double resumed_gap_ = 1;
    double relaxed_gap_ = 1;
};

/// For as long as the gap is open and the budget lasts. See Budget for `in_debt`.
template <class Scalar> void restart(Search<Scalar>& search, History<Scalar>* history = nullptr, bool in_debt = false) {
    const double now = search.problem.meter->spent();
    // Under costly constraints the first descent is most of the work, so it counts.
    History<Scalar> own{{search.problem.constraints.are_costly() ? search.work_before : now, now - search.work_before},
                        {}};
    Restarts<Scalar>(search, in_debt, history != nullptr ? *history : own).run();
}

} // namespace ratmax::detail
