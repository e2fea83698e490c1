// The steps of differential correction. Each solves its cutting planes, and is checked by a scan over all samples.
#pragma once

#include <ratmax/detail/descent/conditioning.hpp>
#include <ratmax/detail/descent/cutting_planes.hpp>

namespace ratmax::detail {

template <class Scalar> class CorrectionSteps {
public:
    using Real = RealOf<Scalar>;

    /// Evaluated and admissible, but without its noise.
    Candidate<Scalar> now;
    ActiveConstraints<Scalar> constraints;
    TrustRegion trust_region;
    Conditioning<Scalar> conditioning;

    CorrectionSteps(const Problem<Scalar>& problem, const Candidate<Scalar>& start)
        : now(start), constraints(problem, start), trust_region(problem.alternates()), problem_(problem),
          one_signed_(start.one_signed), even_subset_(even_subset(problem, start.fit.degree)) {}

    /// The points that have lately held the error up, and a spread.
    [[nodiscard]] Indices working_points() const {
        return joined(joined(now.multipliers.points, recent_), even_subset_);
    }

    /// Returns the share of the error that it removed.
    double step() {
        const Indices points = joined(peaks_of(now), working_points());
        mend_support(points);
        Candidate<Scalar> before = now;
        if (before.violation > 0) before.error *= growth_when_restoring;
        // A real start's multipliers are the Remez exchange's, unless they are many; a complex one's are no vertex's.
        const bool warm = warm_ || (problem_.alternates() && count(now.multipliers.points) <= 2 * now.fit.t.size());
        CuttingPlanes<Scalar> model(problem_, before, trust_region.metric(now.multipliers, points), first_cuts(points),
                                    warm ? now.multipliers : Multipliers(), constraints.linearise(now));
        recent_ = warm_ ? now.multipliers.points : Indices();
        warm_ = true;
        const bool were_enforced = constraints.are_enforced;
        follow(model, before);
        const auto achieved = static_cast<double>(1 - constraints.merit(now, before.error) / before.error);
        if (constraints.are_enforced == were_enforced) trust_region.adapt(achieved);
        return achieved;
    }

    void mend_support(const Indices& points, bool insist = false) {
        std::optional<Candidate<Scalar>> moved = conditioning.improved(problem_, now, points, insist);
        if (moved && keeps_signs(*moved) && constraints.admit(*moved, now, now.violation > 0))
            move_to(std::move(*moved));
    }

private:
    [[nodiscard]] bool keeps_signs(const Candidate<Scalar>& trial) const { return trial.one_signed || !one_signed_; }

    /// The samples that start out with a cut.
    [[nodiscard]] Indices first_cuts(const Indices& points) const {
        const double least_share = problem_.alternates() ? 1e-3 : 0.125; // of the largest error
        Indices cuts;
        cuts.reserve(points.size());
        for (const Index j : points)
            if (now.residual->size[j] > now.error * least_share) cuts.push_back(j);
        return joined(cuts, {index_of_largest(now.residual->size)}); // a change of support may have moved it
    }

    void move_to(Candidate<Scalar> trial) {
        trial.multipliers = std::move(now.multipliers);
        now = std::move(trial);
    }

    /// Moves to a trial that is admissible, and better than any so far in the step from `before`.
    bool accept(Candidate<Scalar> trial, const Candidate<Scalar>& before,
                const std::optional<Inspection<Real>>& seen = {}) {
        const Real least = constraints.merit(now, before.error);
        if (!(trial.error < least) || !keeps_signs(trial) ||
            !constraints.admit(trial, now, before.violation > 0, seen) ||
            !(constraints.merit(trial, before.error) < least))
            return false;
        move_to(std::move(trial));
        return true;
    }

    /// Adds cuts until the model's step helps everywhere, then shortens the step if it must.
    void follow(CuttingPlanes<Scalar>& model, const Candidate<Scalar>& before) {
        constexpr int most_rounds = 12;
        constexpr int most_halvings = 8;
        constexpr double program_accuracy = 0.02; // as shares of the predicted reduction
        constexpr double model_accuracy = 0.1;
        constexpr double enough_when_enforced = 0.5; // since each round then costs an inspection
        constexpr double share_of_tolerance = 1.0 / 16;
        const Real floor = problem_.tolerance * share_of_tolerance + problem_.noise() / now.error;
        const bool enforced = constraints.are_enforced;
        double& predicted = trust_region.predicted_reduction;
        bool moved = false;
        for (int round = 1; round <= most_rounds; ++round) {
            model.solve(Real(program_accuracy), floor / 2);
            if (round == 1 || problem_.alternates()) predicted = static_cast<double>(model.predicted_reduction());
            if (!is_finite(model.predicted_reduction())) break;
            Candidate<Scalar> trial = evaluate(problem_, model.stepped(1));
            const Vector<Real> values = model.true_values(*trial.residual);
            const Real level = model.level();
            const Real slack =
                std::max(Real(model_accuracy * std::min(taxicab(level), Real(std::abs(predicted)))), floor);
            const Real allowed = level + slack;
            std::optional<Inspection<Real>> seen;
            if (enforced && trial.usable()) seen = problem_.inspect(trial.fit, now);
            const bool settled =
                level > floor || (!(values.maxCoeff() > allowed) &&
                                  (!seen || constraints.are_obeyed(*seen, allowed, 2 * slack, before.error)));
            if (round == 1 || level <= floor) {
                now.multipliers = model.multipliers();
                constraints.cuts = model.active_cuts();
            }
            if (!settled && round < most_rounds) {
                model.refine(*trial.residual, values,
                             peaks(values, Real((level + allowed) / 2), most_peaks(now.fit.degree)));
                if (seen) model.add_cuts(constraints.cut_off(*seen), true);
            }
            moved = accept(std::move(trial), before, seen) || moved;
            if (settled || (enforced && constraints.merit(now, before.error) <
                                            before.error * (1 - enough_when_enforced * predicted)))
                break;
        }
        Real length = 1;
        for (int halving = 0; !moved && halving < most_halvings && predicted * length > floor; ++halving)
            moved = accept(evaluate(problem_, model.stepped(length /= 2)), before);
        if (!is_finite(predicted)) predicted = 1;
    }

    const Problem<Scalar>& problem_;
    bool one_signed_;
    Indices even_subset_, recent_;
    bool warm_ = false;
};

} // namespace ratmax::detail
