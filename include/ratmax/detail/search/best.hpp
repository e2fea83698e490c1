// The best fit and the bounds at one type, the descents that improve them, and the rule for when to stop.
#pragma once

#include <ratmax/detail/descent/exchange.hpp>
#include <ratmax/detail/descent/polish.hpp>
#include <ratmax/detail/search/pole_starts.hpp>

#include <utility>

namespace ratmax::detail {

/// Whether a descent that creeps along far above the bound is given up for another start.
enum class Patience { short_of_plateaus, full };

template <class Scalar> class Record {
public:
    using Real = RealOf<Scalar>;

    Record(const Problem<Scalar>& problem, Degree degree, const Cutoff<Real>& cutoff, Progress& progress)
        : problem_(problem), cutoff_(cutoff), progress_(progress), solution_{degree, {}, {}} {
        adopt(measured(problem, zero_fit<Scalar>(problem.columns())));
    }

    [[nodiscard]] const Solution<Scalar>& solution() const { return solution_; }
    [[nodiscard]] const Candidate<Scalar>& best() const { return solution_.best; }
    [[nodiscard]] const Candidate<Scalar>& crossing() const { return crossing_; }
    [[nodiscard]] const Bounds<Real>& bounds() const { return solution_.bounds; }

    [[nodiscard]] bool settled() const {
        const bool lenient =
            best().fit.degree != solution_.degree && best().error * (1 - cutoff_.lenience) < bounds().against(true);
        return (settles(best().error, true) && !rough_) || crossing_wins() || lenient;
    }
    [[nodiscard]] bool done() const { return progress_.should_rest() || settled(); }

    /// Bounds for the same type, on these samples or a subset.
    void know(const Bounds<Real>& more) {
        solution_.bounds = {std::max(bounds().any, more.any), std::max(bounds().one_signed, more.one_signed)};
    }

    /// Keeps a fit if it is admissible and better. A higher type must be better by more than the tolerance can blur.
    void offer(const Candidate<Scalar>& candidate, bool descended = false) {
        Candidate<Scalar>& kept = candidate.one_signed ? solution_.best : crossing_;
        if (!candidate.usable() || (!candidate.one_signed && !crosses_in_gaps_only(candidate.fit))) return;
        const Index growth = kept.usable() ? terms_of(candidate.fit.degree) - terms_of(kept.fit.degree) : 0;
        const Real handicap = 1 - problem_.tolerance / 4 * static_cast<int>(std::clamp<Index>(growth, -1, 1));
        if (candidate.one_signed && descended) rough_ = false;
        if (!(candidate.worst() <= kept.worst() * handicap) ||
            !obeys_constraints<Wider<Scalar>>(problem_, candidate.fit))
            return;
        kept = candidate;
        if (candidate.one_signed) rough_ = !descended && !problem_.at_rounding(candidate.worst());
    }

    /// A fit of a lower type, which may certify itself at this one.
    void adopt(const Candidate<Scalar>& low) {
        const Degree degree = solution_.degree;
        if (problem_.alternates())
            know({0, alternation_bound(problem_, low.fit, scan(problem_, low.fit), degree).bound});
        if (!meets(problem_, low.error, bounds().one_signed)) know({0, deflated_bound(problem_, low.fit, degree)});
        know({duality_bound(problem_, low.fit, low.duals, degree), 0});
        offer(low, true);
    }

    /// Polishes a start, after moving its poles if they are not admissible.
    void try_start(Candidate<Scalar> start, const Indices& points) {
        if (start.fit.t.size() == 0 || !all_finite(start.fit.beta)) return;
        offer(start);
        if (!start.usable() || !start.one_signed || !obeys_constraints<Scalar>(problem_, start.fit)) {
            const Indices among = joined(points, spread(problem_.size(), 4 * terms_of(solution_.degree)));
            start = start_with_poles(problem_, among, admissible_poles(problem_, start.fit, poles_of(start.fit)),
                                     start.fit.degree);
        }
        polish(start, problem_.alternates() ? Patience::full : Patience::short_of_plateaus);
    }

    /// From a start that is already near the best.
    void descend_from(const Candidate<Scalar>& start) {
        if (problem_.alternates() && start.usable()) exchange(start);
        if (!settled()) try_start(start, start.duals.points);
    }

    void polish(const Candidate<Scalar>& start, Patience patience) {
        if (start.one_signed && start.usable() && obeys_constraints<Scalar>(problem_, start.fit))
            offer(polished(start, patience), true);
    }

    /// Returns the exchange's best one-signed iterate.
    Candidate<Scalar> exchange(const Candidate<Scalar>& start) {
        Candidate<Scalar> result;
        if constexpr (!is_complex<Scalar>) {
            constexpr int most_steps = 40;
            Exchange<Scalar> remez(problem_, start, solution_.degree, solution_.bounds);
            bool helps = true;
            for (int step = 0;
                 step < most_steps && helps && !progress_.should_rest() && !is_sharp(remez.error(true), true); ++step) {
                helps = remez.step();
                report(remez.error(true), true);
            }
            remez.update_duality();
            result = remez.best(true);
            offer(result, true);
            if (remez.error(false) < std::min(best().error, crossing_.error)) offer(remez.best(false));
        }
        return result;
    }

    /// Whether the samples themselves run off to infinity wherever the best sign-changing denominator changes sign.
    [[nodiscard]] bool crossing_is_in_the_data() const {
        if (!problem_.alternates() || !crossing_.usable()) return false;
        const std::vector<signed char> signs =
            denominator_signs(problem_, crossing_.fit, scan(problem_, crossing_.fit));
        const auto rise = [this](Index j) {
            return Real(re(problem_.f(j + 1, 0) - problem_.f(j, 0)) * problem_.w[j] / crossing_.error);
        };
        for (Index j = 0; j + 1 < problem_.size(); ++j) {
            if (signs[j] == signs[j + 1]) continue;
            if (j == 0 || j + 2 == problem_.size()) return false;
            const Real direction = rise(j) > 0 ? -1 : 1;
            if (!(std::min(direction * rise(j - 1), direction * rise(j + 1)) > 10 * crossing_margin)) return false;
        }
        return true;
    }

    void polish_crossing() {
        const bool promising = crossing_.worst() * 3 < best().error && crossing_.worst() < polished_crossing_;
        if (!promising || problem_.at_rounding(best().error) || progress_.should_rest()) return;
        const Cutoff<Real> cutoff = std::exchange(cutoff_, Cutoff<Real>{cutoff_.enough});
        crossing_ = polished(crossing_, Patience::short_of_plateaus);
        polished_crossing_ = crossing_.worst();
        cutoff_ = cutoff;
        true_poles_ = crossing_is_backed() && crossing_is_in_the_data();
    }

    /// Real data get a one-signed fit, unless f truly has a pole between samples and another is ten times better.
    Solution<Scalar> finish() {
        polish_crossing();
        const bool needed = !problem_.at_rounding(best().error) && crossing_.worst() * crossing_margin < best().error;
        const bool overwhelming = crossing_.worst() * crossing_margin * crossing_margin < best().error;
        if (needed && (crossing_is_backed() || crossing_wins() || overwhelming)) solution_.best = crossing_;
        solution_.exhausted = !settled();
        return solution_;
    }

private:
    static constexpr int crossing_margin = 10;

    [[nodiscard]] bool crosses_in_gaps_only(const Fit<Scalar>& fit) const {
        if (problem_.solid.empty()) return true;
        const std::vector<signed char> signs = denominator_signs(problem_, fit, scan(problem_, fit));
        for (Index j = 0; j + 1 < problem_.size(); ++j)
            for (const auto& [from, to] : problem_.solid)
                if (signs[j] != signs[j + 1] && from <= re(problem_.z[j]) && re(problem_.z[j + 1]) <= to) return false;
        return true;
    }

    [[nodiscard]] bool is_cut_off(const Real& error, bool one_signed) const {
        const bool rival = crossing_.worst() * crossing_margin < bounds().against(one_signed);
        return error <= cutoff_.enough || bounds().against(one_signed) > cutoff_.hopeless ||
               error <= 4 * problem_.rounding || (one_signed && rival);
    }

    [[nodiscard]] bool settles(const Real& error, bool one_signed) const {
        return is_cut_off(error, one_signed) || meets(problem_, error, bounds().against(one_signed));
    }

    /// Settled without the allowance for rounding, which a descent can often undercut.
    [[nodiscard]] bool is_sharp(const Real& error, bool one_signed) const {
        return is_cut_off(error, one_signed) ||
               error * (1 - problem_.tolerance * 7 / 8) <= bounds().against(one_signed);
    }

    [[nodiscard]] bool crossing_is_backed() const {
        return problem_.at_rounding(crossing_.error) ||
               crossing_.error <= bounds().any * Real(1.01) + gap_rounding_units * problem_.rounding;
    }
    [[nodiscard]] bool crossing_wins() const {
        return true_poles_ || crossing_.worst() * crossing_margin < bounds().against(true);
    }

    /// A fit whose denominator changes sign may yet be turned down, so it is not reported.
    void report(const Real& error, bool one_signed) {
        progress_.report(solution_.degree, one_signed ? std::min(error, best().error) : best().error,
                         bounds().against(true));
    }

    Candidate<Scalar> polished(const Candidate<Scalar>& start, Patience patience) {
        const int most_steps = patience == Patience::full ? 200 : 60;
        constexpr int most_creeping_steps = 4;
        Polish<Scalar> polish(problem_, start, solution_.degree, solution_.bounds);
        const bool always_bound = is_finite(cutoff_.hopeless) && !problem_.alternates();
        int creeping = 0;
        int next_exchange = 0;
        for (int step = 0; step < most_steps && !progress_.should_rest() && !is_sharp(polish.error(), start.one_signed);
             ++step) {
            const Real before = polish.error();
            const bool helps = polish.step(always_bound);
            report(polish.error(), start.one_signed);
            if (start.one_signed && polish.alternates_fully() && step >= next_exchange &&
                !is_sharp(polish.error(), true)) {
                next_exchange = 2 * step + 3;
                Candidate<Scalar> exchanged = exchange(polish.current());
                if (is_sharp(exchanged.error, true) && obeys_constraints<Scalar>(problem_, exchanged.fit))
                    return exchanged;
            }
            const Real gained = before - polish.error();
            const bool near_rounding = squared(gained) < epsilon<Real>() * problem_.scale * before * 8;
            if (!helps || (near_rounding && settles(polish.error(), start.one_signed))) break;
            creeping = gained * 500 < polish.error() - bounds().against(start.one_signed) ? creeping + 1 : 0;
            if (patience == Patience::short_of_plateaus && !problem_.alternates() && creeping == most_creeping_steps)
                break;
        }
        Candidate<Scalar> finished = polish.finish();
        if (problem_.alternates() && start.one_signed && !progress_.should_rest() && !settles(finished.error, true))
            exchange(finished);
        return finished;
    }

    const Problem<Scalar>& problem_;
    Cutoff<Real> cutoff_;
    Progress& progress_;
    Solution<Scalar> solution_;
    Candidate<Scalar> crossing_; ///< the best real fit whose denominator changes sign
    Real polished_crossing_ = infinity<Real>();
    bool true_poles_ = false;
    bool rough_ = false; ///< the best is a start that no descent has seen
};

} // namespace ratmax::detail
