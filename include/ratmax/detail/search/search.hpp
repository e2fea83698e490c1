// The search at one type: start after start, each polished, until the error meets a bound.
#pragma once

#include <ratmax/detail/bounds/relaxation.hpp>
#include <ratmax/detail/search/best.hpp>
#include <ratmax/detail/search/starts.hpp>

#include <map>

namespace ratmax::detail {

template <class Scalar> class Search {
public:
    using Real = RealOf<Scalar>;
    /// Solutions by denominator degree, shared by a search and the searches at lower types that it asks for.
    using Known = std::map<int, Solution<Scalar>>;

    Search(const Problem<Scalar>& problem, Degree degree, const Cutoff<Real>& cutoff, Progress& progress, Known& known)
        : problem_(problem), degree_(degree), cutoff_(cutoff), progress_(progress), known_(known),
          record_(problem, degree, cutoff, progress) {}

    [[nodiscard]] Record<Scalar>& record() { return record_; }

    /// AAA, then Lawson, then the exchange or the polish. Most problems end here. A hasty try leaves out the polish.
    void first_try(const GreedyStart<Scalar>& greedy, bool hasty = false) {
        const bool within_type = greedy.last.degree.numerator <= std::min(degree_.numerator, degree_.denominator);
        if (within_type && problem_.span == Span::any && problem_.at_rounding(greedy.error))
            record_.offer(measured(problem_, greedy.last));
        if (record_.settled()) return;
        const Logs weights = inverse_denominator_logs(rows_at(problem_.z, greedy.points), greedy.shaped);
        Candidate<Scalar> start =
            lawson_start(greedy.points, weights, {problem_.alternates() ? 3 : 8, Real(1.5), Real(1e-3)});
        const bool is_of_type = greedy.last.degree == degree_ && problem_.span == Span::any;
        if (is_of_type && !record_.settled() && greedy.error < start.error * (start.one_signed ? 1 : 10)) {
            const Candidate<Scalar> interpolant = measured(problem_, greedy.last);
            if (is_better_start(interpolant, start)) start = interpolant;
            if (problem_.alternates() && interpolant.one_signed) record_.exchange(interpolant);
        }
        if (record_.crossing_is_in_the_data()) record_.polish_crossing();
        if (problem_.alternates() && !start.one_signed && !hasty) peek_lower();
        if (!record_.settled() && !hasty) record_.try_start(start, joined(greedy.points, start.duals.points));
    }

    /// Every other way to start, the most promising first. A search on behalf of a higher type makes fewer tries.
    void fall_back(bool thorough) {
        const auto unless_done = [this](const auto& attempt) {
            if (!record_.done()) attempt();
        };
        unless_done([&] { record_.polish_crossing(); });
        if (problem_.stable && thorough) unless_done([&] { try_unconstrained(); });
        // With several columns there is no relaxation to close a small gap, and more starts seldom lower the error.
        if (problem_.columns() > 1 && thorough && gap() < Real(0.1)) return unless_done([&] { try_long_lawson(); });
        unless_done([&] { try_relaxation(1); });
        unless_done([&] { try_lower(1); });
        if (!is_complex<Scalar>) unless_done([&] { try_lower(2); });
        if (!thorough && !problem_.alternates()) return;
        unless_done([&] { try_long_lawson(); });
        if (!is_complex<Scalar>) unless_done([&] { try_polynomial(); });
        unless_done([&] { try_relaxation(tries_worth_making()); });
        if (!problem_.alternates()) unless_done([&] { try_moving_poles(); });
        if (!problem_.alternates()) unless_done([&] { record_.polish(record_.best(), Patience::full); });
        unless_done([&] { try_relaxation(0); });
    }

private:
    struct LawsonPlan {
        int most_rounds;
        Real closeness; ///< an error within this factor of the bound is left to the polish
        Real damping;
    };

    [[nodiscard]] Real gap() const { return 1 - record_.bounds().any / record_.best().error; }

    static bool is_better_start(const Candidate<Scalar>& a, const Candidate<Scalar>& b) {
        constexpr int cost_of_moving_poles = 10;
        return b.fit.t.size() == 0 || a.worst() * (a.one_signed ? 1 : cost_of_moving_poles) <
                                          b.worst() * (b.one_signed ? 1 : cost_of_moving_poles);
    }

    /// A spurious real pole often means a best of lower degree, which a quick look finds far sooner than the polish.
    void peek_lower() {
        const Degree type{degree_.numerator - 1, degree_.denominator - 1};
        if (std::min(type.numerator, type.denominator) < 0 || record_.done()) return;
        Search lower(problem_, type, {cutoff_.enough}, progress_, known_);
        lower.first_try(greedy_start(problem_, type, problem_.rounding), true);
        if (lower.record().settled()) known_[type.denominator] = lower.record().solution();
        record_.adopt(lower.record().best());
    }

    Candidate<Scalar> lawson_start(const Indices& points, const Logs& weights, const LawsonPlan& plan) {
        constexpr int steps_per_round = 3;
        Reweighting<Scalar> lawson(problem_, points, weights, degree_);
        Candidate<Scalar> start;
        for (int round = 0; round < plan.most_rounds; ++round) {
            const bool goes_on = lawson.round(round == 0 && problem_.alternates() ? 2 : steps_per_round, plan.damping);
            const Candidate<Scalar>& last = lawson.last();
            if (is_better_start(last, start)) start = last;
            record_.offer(last);
            if (lawson.mean() > cutoff_.hopeless || lawson.mean() > last.error * Real(0.99))
                record_.know({lawson.lower_bound(), 0});
            if (problem_.alternates() && last.usable() && !record_.done()) {
                Candidate<Scalar> exchanged = record_.exchange(last);
                if (is_better_start(exchanged, start)) start = std::move(exchanged);
            }
            const Real bound = std::max(lawson.mean(), record_.bounds().against(start.one_signed));
            if (!goes_on || record_.done() || start.error < plan.closeness * bound || problem_.at_rounding(start.error))
                break;
        }
        if (!record_.settled() && (plan.closeness < Real(1.1) || problem_.columns() > 1 || problem_.stable))
            record_.know({lawson.lower_bound(), 0});
        return start;
    }

    /// The samples that hold the best fit's error up, their neighbours, and an even spread.
    [[nodiscard]] Indices points_near_best(Index spread_per_term) const {
        const Candidate<Scalar>& best = record_.best();
        const Indices high = peaks(scan(problem_, best.fit).size, Real(0), 4 * terms_of(degree_));
        Indices points = joined(high, spread(problem_.size(), spread_per_term * terms_of(degree_) + 16));
        return count(best.duals.points) <= 8 * terms_of(degree_) ? joined(points, best.duals.points) : points;
    }

    /// The way to a stable best may lead through unstable fits, and the free best's bound is the tightest there is.
    void try_unconstrained() {
        Problem<Scalar> free = problem_;
        free.stable = false;
        Known none;
        Search search(free, degree_, cutoff_, progress_, none);
        search.first_try(greedy_start(free, degree_, free.rounding));
        const Solution<Scalar> found = search.record().finish();
        record_.know(found.bounds);
        if (found.best.error < record_.best().error * (1 - problem_.tolerance / 8))
            record_.try_start(found.best, found.best.duals.points);
    }

    void try_long_lawson() {
        const Indices points = points_near_best(12);
        const Logs weights = inverse_denominator_logs(rows_at(problem_.z, points), record_.best().fit);
        const Candidate<Scalar> start = lawson_start(points, weights, {8, Real(1.02), Real(0.5)});
        if (!record_.settled()) record_.try_start(start, points);
    }

    /// A polynomial has no poles at all, and differential correction converges from any admissible start.
    void try_polynomial() {
        const Indices points = points_near_best(8);
        record_.try_start(start_with_poles(problem_, points, {}, degree_), points);
    }

    /// More where the gap leaves more to gain, and fewer where each costs more.
    [[nodiscard]] int tries_worth_making() const {
        constexpr Index budget = 2000;

        const Index affordable = budget / (terms_of(degree_) * terms_of(degree_) * problem_.columns()) + 1;
        return static_cast<int>(std::min<Index>(affordable, gap() > Real(0.2) ? 24 : gap() > Real(0.005) ? 3 : 0));
    }

    void try_moving_poles() {
        for (int turn = 0; turn < tries_worth_making() && !record_.done(); ++turn) {
            const Indices points = points_near_best(4);
            const Candidate<Scalar>& best = record_.best();
            if (best.fit.degree != degree_) return;
            record_.try_start(
                start_with_poles(problem_, points,
                                 admissible_poles(problem_, best.fit, with_a_pole_moved(problem_, best, turn)),
                                 degree_),
                points);
        }
    }

    /// Solves the semidefinite program at the best error so far, unless that is done, and polishes starts drawn from
    /// it.
    void try_relaxation(int starts) {
        constexpr Index most_terms = 64;
        constexpr int most_rounds = 4;
        if constexpr (is_complex<Scalar>) {
            if (problem_.columns() > 1 || terms_of(degree_) > most_terms) return;
            for (int round = 0; round < most_rounds && !record_.done(); ++round) {
                const Real level = record_.best().error;
                const Real open = level - record_.bounds().any;
                if (level < relaxed_level_ * (1 - problem_.tolerance / 8) || round > 0) relax(level);
                if (!relaxation_) return;
                for (int start = 0; start < starts && !record_.done() && record_.best().error > level * Real(0.999);
                     ++start)
                    record_.try_start(relaxation_->start(draws_++), relaxation_->points());
                const Real error = record_.best().error;
                const bool closing =
                    error - record_.bounds().any < std::min(Real(open * Real(0.9)), Real(error / 1000));
                if (!closing && !(error < level * (1 - problem_.tolerance / 8))) return;
                if (error > level * Real(0.999)) starts = 0;
            }
        }
    }

    /// If the bound is tight, its weights lie where the best fit's error is at its level.
    void relax(const Real& level) {
        Indices points =
            joined(points_near_best(1), highest(scan(problem_, record_.best().fit).size, 3 * terms_of(degree_)));
        if (relaxation_) points = joined(points, relaxation_->wanted_points());
        if (!can_bound(problem_, points, degree_)) return;
        relaxation_.emplace(problem_, points, record_.best().fit, level, degree_);
        progress_.spend(degree_, static_cast<int>(count(points) / 4)); // as costly as so many steps
        relaxed_level_ = level;
        record_.know({relaxation_->lower_bound(), 0});
    }

    /// A degenerate best is of lower type, and any other is safely reached from there.
    void try_lower(int defect) {
        const Degree type{degree_.numerator - defect, degree_.denominator - defect};
        if (std::min(type.numerator, type.denominator) < 0) return;
        if (known_.count(type.denominator) == 0) {
            const Real hopeless = problem_.alternates() ? infinity<Real>() : record_.best().error;
            Search lower(problem_, type, {cutoff_.enough, hopeless}, progress_, known_);
            lower.first_try(greedy_start(problem_, type, problem_.rounding));
            lower.fall_back(false);
            record_.offer(lower.record().crossing());
            known_[type.denominator] = lower.record().solution();
        }
        const Solution<Scalar> low = known_[type.denominator];
        record_.adopt(low.best);
        if (low.best.error <= record_.best().error) try_relaxation(0);
        if (!problem_.alternates() && std::max(low.bound(), Real(low.best.error * Real(0.9))) > record_.best().error)
            return;
        for (const auto& roots : cancelling_roots(problem_, low.best, defect)) {
            if (record_.done()) return;
            record_.polish(raised(problem_, low.best, roots, degree_), Patience::short_of_plateaus);
        }
    }

    const Problem<Scalar>& problem_;
    Degree degree_;
    Cutoff<Real> cutoff_;
    Progress& progress_;
    Known& known_;
    Record<Scalar> record_;
    std::optional<Relaxation<Scalar>> relaxation_;
    Real relaxed_level_ = infinity<Real>();
    int draws_ = 0;
};

} // namespace ratmax::detail
