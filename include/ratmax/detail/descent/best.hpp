// What is asked at one type, the one test for when to stop, and the best so far.
#pragma once

#include <ratmax/detail/problem/bound.hpp>
#include <ratmax/detail/problem/candidate.hpp>
#include <ratmax/detail/problem/progress.hpp>

namespace ratmax::detail {

/// Lets a search end early, when all that is asked is whether some error can be reached.
template <class Real> struct Cutoff {
    Real enough = 0;                  ///< an error this small ends it
    Real hopeless = infinity<Real>(); ///< and so does a bound above this
    Real lenience = 0;                ///< and a fit of lower type within this share of the bound
    Real to_beat = infinity<Real>();  ///< a descent that comes to rest above this error is given up
    double work = infinity<double>(); ///< and so is any, once the meter has come to this
};

/// A descent can often undercut the allowance for rounding, so it is granted only after one.
enum class Allowance { none, for_rounding };

template <class Real>
bool meets(const Tolerances<Real>& problem, const Real& error, const Real& bound,
           Allowance allowance = Allowance::for_rounding) {
    constexpr double share = 0.875; // the rest is left for rounding to the caller's type and measuring again
    const Real rounding = allowance == Allowance::none ? Real(0) : Real(gap_rounding_units * problem.noise());
    return is_finite(error) && error - bound <= (problem.tolerance * error + rounding) * share;
}

template <class Scalar> struct Task {
    using Real = RealOf<Scalar>;

    const Problem<Scalar>& problem;
    Degree type; ///< of the bounds; a fit's own may be lower
    Cutoff<Real> cutoff;
    Progress& progress;

    [[nodiscard]] bool must_stop() const { return progress.stopped() || problem.meter->spent() > cutoff.work; }

    [[nodiscard]] bool is_done(const Real& error, const Real& bound, Allowance allowance) const {
        constexpr int floor_units = 4; // of rounding, which no fit gets below for long
        return error <= std::max(cutoff.enough, Real(floor_units * problem.rounding())) || bound > cutoff.hopeless ||
               meets(problem, error, bound, allowance);
    }
};

/// What a descent or a search returns.
template <class Scalar> struct Solution {
    Degree degree;
    Candidate<Scalar> best;
    Bounds<Scalar> bounds;
    Candidate<Scalar> sign_changing; ///< the best real fit whose denominator changes sign
    bool exhausted = false;          ///< the search ended with the gap open

    [[nodiscard]] RealOf<Scalar> bound() const { return bounds.against(best.one_signed); }
};

template <class Scalar> class Best {
public:
    using Real = RealOf<Scalar>;

    Best(const Task<Scalar>& task, const Bounds<Scalar>& known) : task_(task), solution_{task.type, {}, known, {}} {}

    [[nodiscard]] const Solution<Scalar>& solution() const { return solution_; }
    [[nodiscard]] const Candidate<Scalar>& fit() const { return solution_.best; }
    [[nodiscard]] const Bounds<Scalar>& bounds() const { return solution_.bounds; }
    [[nodiscard]] Real bound() const { return bounds().against(true); }
    /// The share of the error that the bound leaves open.
    [[nodiscard]] double gap() const { return 1 - static_cast<double>(bound() / fit().error); }

    /// Takes a Bound or Bounds.
    template <class Evidence> void know(const Evidence& evidence) {
        solution_.bounds.raise(evidence);
        reconcile();
    }

    /// Something to hold while no fit is admissible. Any that is will beat it.
    void fall_back_on(Candidate<Scalar> candidate) {
        candidate.error = infinity<Real>();
        candidate.admissible = false;
        solution_.best = std::move(candidate);
    }

    /// Keeps a fit if it is admissible and better. One that violates a constraint competes as repaired.
    void offer(const Candidate<Scalar>& candidate) {
        if (!wins(candidate)) return;
        Candidate<Scalar> within = repaired(task_.problem, candidate);
        if (!wins(within) || !wins(within = verify(task_.problem, std::move(within)))) return;
        (within.one_signed ? solution_.best : solution_.sign_changing) = std::move(within);
        reconcile();
    }

    void merge(const Solution<Scalar>& found) {
        offer(found.best);
        offer(found.sign_changing);
        know(found.bounds);
    }

    /// Ends a step, at which a descent has reached this error.
    void report(const Real& error) const { task_.progress.report(task_.type, std::min(error, fit().error), bound()); }

private:
    /// A higher type must be better by more than the tolerance can blur.
    [[nodiscard]] bool wins(const Candidate<Scalar>& candidate) const {
        constexpr double blur = 0.25;
        const Candidate<Scalar>& kept = candidate.one_signed ? solution_.best : solution_.sign_changing;
        if (!candidate.usable() || !candidate.admissible) return false;
        const Index growth = kept.usable() ? terms_of(candidate.fit.degree) - terms_of(kept.fit.degree) : 0;
        const Real handicap = 1 - task_.problem.tolerance * blur * static_cast<int>(std::clamp<Index>(growth, -1, 1));
        return candidate.worst() <= kept.worst() * handicap && changes_sign_in_gaps_only(candidate);
    }

    void reconcile() {
        solution_.bounds.drop_above(fit().worst(), true);
        solution_.bounds.drop_above(solution_.sign_changing.worst(), false);
        task_.progress.note(task_.type, fit().error, bound());
    }

    [[nodiscard]] bool changes_sign_in_gaps_only(const Candidate<Scalar>& candidate) const {
        const Problem<Scalar>& problem = task_.problem;
        if (candidate.one_signed || problem.intervals.empty()) return true;
        const std::vector<signed char> signs = denominator_signs(problem, candidate.fit, *candidate.residual);
        for (Index j = 0; j + 1 < problem.size(); ++j)
            for (const auto& [from, to] : problem.intervals)
                if (signs[j] != signs[j + 1] && from <= re(problem.z[j]) && re(problem.z[j + 1]) <= to) return false;
        return true;
    }

    Task<Scalar> task_;
    Solution<Scalar> solution_;
};

} // namespace ratmax::detail
