// Keeps the steps of a descent within the constraints, whatever they minimise.
#pragma once

#include <ratmax/detail/problem/candidate.hpp>

#include <optional>

namespace ratmax::detail {

/// A step that restores a violated constraint may let the error grow by up to this factor.
inline constexpr int growth_when_restoring = 2;

/// What the violation is multiplied by, to be weighed against the error. With it, a step that leaves the error as it is
/// ends a little within the limit, or goes most of the way.
template <class Real> Real penalty_when_restoring(const Real& violation) {
    constexpr double beyond = 1.5;
    constexpr double most = 0.9;
    return (1 - Real(1) / growth_when_restoring) / std::min(Real(beyond * violation / (1 + violation)), Real(most));
}

template <class Scalar> class ActiveConstraints {
public:
    using Real = RealOf<Scalar>;

    /// The cuts on the values that held the last step back.
    Cuts<Real> cuts;
    /// Cuts only cost time until a constraint has turned a trial down, or surely will.
    bool are_enforced;

    ActiveConstraints(const Problem<Scalar>& problem, const Candidate<Scalar>& start)
        : are_enforced(start.violation > near_limit), problem_(problem) {}

    /// Begins a step from this fit.
    Cuts<Real> linearise(const Candidate<Scalar>& from) {
        if (are_enforced) base_ = problem_.inspect(from.fit, from);
        base_.violation = from.violation;
        return problem_.constraints.linearise(base_, cuts);
    }

    [[nodiscard]] Cuts<Real> cut_off(const Inspection<Real>& trial) const {
        return problem_.constraints.cut_off(base_, trial);
    }

    /// What a step lowers: the error; or while it restores, the worse of that and the violation, in units of `allowed`.
    [[nodiscard]] Real merit(const Candidate<Scalar>& trial, const Real& allowed) const {
        return base_.violation > 0 ? std::max(trial.error, Real(allowed * (1 + rise_to(trial)))) : trial.error;
    }

    /// Whether a trial obeys the constraints as well as the step's cuts do, which stand at `level`. That and the
    /// `slack` are shares of the `error`.
    [[nodiscard]] bool are_obeyed(const Feasibility<Real>& trial, const Real& level, const Real& slack,
                                  const Real& error) const {
        return trial.admissible &&
               (base_.violation > 0 ? rise_to(trial) <= level + slack : trial.error_of_repair() <= slack * error);
    }

    /// Whether a descent may go from `now` to the trial, which is repaired unless the step restores. Once within the
    /// constraints, steps stay there.
    bool admit(Candidate<Scalar>& trial, const Candidate<Scalar>& now, bool restores,
               const std::optional<Inspection<Real>>& seen = {}) {
        if (seen) trial.learn(*seen);
        else trial.learn(problem_.inspect(trial.fit, now));
        are_enforced = are_enforced || ((!trial.admissible || trial.violation > 0) && !problem_.constraints.empty());
        if (!restores) trial = repaired(problem_, std::move(trial));
        return trial.admissible;
    }

    /// From the multipliers of the samples and of the active cuts.
    [[nodiscard]] Bounds<Scalar> bounds(const Candidate<Scalar>& at, Degree type, const Real& known) const {
        const Constraints<Scalar>& all = problem_.constraints;
        Bounds<Scalar> found;
        for (Index k = 0; k < count(all.list); ++k)
            found.raise(all.list[k]->bound_by_multipliers(problem_, at, all.owned_by(k, cuts), type, known));
        return found;
    }

private:
    static constexpr double near_limit = -0.01;

    [[nodiscard]] Real rise_to(const Feasibility<Real>& trial) const {
        return (trial.violation - base_.violation) / (1 + base_.violation) * penalty_when_restoring(base_.violation);
    }

    const Problem<Scalar>& problem_;
    Inspection<Real> base_; ///< of the fit that the step starts from
};

} // namespace ratmax::detail
