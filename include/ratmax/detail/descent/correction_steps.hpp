// The steps of differential correction: corrections within a trust region, each checked by a scan over all samples.
#pragma once

#include <ratmax/detail/descent/cutting_planes.hpp>

#include <optional>

namespace ratmax::detail {

template <class Scalar> class TrustRegion {
public:
    using Real = RealOf<Scalar>;

    TrustRegion(const Problem<Scalar>& problem, const Candidate<Scalar>& start)
        : problem_(problem), now_(start), one_signed_(start.one_signed),
          even_subset_(even_subset(problem, start.fit.degree)), confined_(start.excess > near_limit) {}

    /// Evaluated and admissible, but without its noise.
    [[nodiscard]] const Candidate<Scalar>& now() const { return now_; }
    /// The share of the error that the last step was expected to remove.
    [[nodiscard]] double predicted_reduction() const { return predicted_; }
    /// The noise, in units of rounding, that the last change of support left.
    [[nodiscard]] const Real& settled_noise() const { return settled_noise_; }
    /// The cuts on the gain that held the last step back.
    [[nodiscard]] const Cuts<Real>& held() const { return held_; }
    /// The points that have lately held the error up, and a spread.
    [[nodiscard]] Indices working_points() const {
        return joined(joined(now_.multipliers.points, recent_), even_subset_);
    }

    /// Returns the share of the error that it removed.
    double step() {
        const Indices points = joined(peaks_of(now_), working_points());
        restoring_ = now_.excess > 1;
        mend_support(points);
        Candidate<Scalar> before = now_;
        if (confined_) base_ = problem_.inspect(now_.fit, {false, peaks_});
        base_.excess = before.excess;
        restoring_ = before.excess > 1;
        if (restoring_) before.error *= room_when_restoring;
        // A real start's multipliers are an exchange's, unless they are many; a complex one's are no vertex's.
        const bool warm =
            warm_ || (problem_.alternates() && count(before.multipliers.points) <= 2 * before.fit.t.size());
        CuttingPlanes<Scalar> model(
            problem_, before, metric(points), first_cuts(points), warm ? before.multipliers : Multipliers(),
            regularisation_for(problem_, base_, held_, even_share()),
            confined_ ? problem_.constraints.cuts_at(base_, held_, problem_.unit) : Cuts<Real>());
        recent_ = warm_ ? before.multipliers.points : Indices();
        warm_ = true;
        const bool was_confined = confined_;
        follow(model, before);
        const auto achieved = static_cast<double>(1 - standing(now_, before) / before.error);
        restoring_ = false;
        if (confined_ == was_confined) adapt(achieved);
        return achieved;
    }

    /// Looks for gain peaks of the gain that the steps have missed. Any that there are, they follow from now on.
    void verify() {
        const Inspection<Real> found = problem_.inspect(now_.fit, {true, peaks_});
        now_.learn(found);
        now_.verified = true;
        peaks_ = found.peaks;
        confined_ = true;
    }

    /// Scales away what is left of an excess of gain.
    void shrink() { now_ = shrunk(problem_, now_); }

    /// AAA's support suits AAA's function, and each step moves on; so the support follows when noise has grown.
    void mend_support(const Indices& points, bool insist = false) {
        constexpr int always_harmful = 1000;
        constexpr int evaluation_units = 4;
        constexpr double slack = 1e-3; // of the error, that the move may cost
        const auto noise_of = [&](const Fit<Scalar>& fit) {
            return Real(largest_part(sensitivity(problem_, points, fit)) / problem_.scale);
        };
        const Real noise = noise_of(now_.fit);
        const bool harmless =
            noise < always_harmful && noise * problem_.rounding() * mild_noise < problem_.tolerance * now_.error;
        if (harmless || 2 * noise < mild_noise || (noise < 2 * settled_noise_ && !insist)) return;
        const Degree degree = now_.fit.degree;
        const Indices among =
            joined(points, joined(sensitive_points(problem_, now_), even_subset(problem_, degree, 2)));
        const Fit<Scalar> moved = resupported(problem_, among, now_.fit, degree);
        settled_noise_ = std::min(noise, noise_of(moved));
        if (settled_noise_ < noise)
            move_to(acceptable(evaluate(problem_, moved),
                               now_.error * (1 + slack) + evaluation_units * noise * problem_.noise()));
    }

private:
    /// How the metric is set: for one real function, where it fades with the gain, and for the rest, where it is
    /// Newton's.
    struct Regime {
        double least_damping; ///< once there is any
        double first_cuts;    ///< samples whose error is above this share of the largest start out with a cut
    };
    static constexpr Regime linear{1e-3, 1e-3};
    static constexpr Regime newton{0.05, 0.125};

    [[nodiscard]] const Regime& regime() const { return problem_.alternates() ? linear : newton; }

    /// The multipliers are trusted as far as the last gain was small; the rest of the weight is spread evenly.
    [[nodiscard]] double even_share() const {
        constexpr double most_even = 0.5;
        constexpr double even_per_root_of_reduction = 0.25;
        if (now_.multipliers.points.empty()) return 1;
        if (problem_.alternates()) return most_even;
        return std::clamp(damping_ + std::sqrt(std::abs(predicted_)) * even_per_root_of_reduction, faintest, most_even);
    }

    [[nodiscard]] Multipliers evened(const Indices& points, double even) const {
        return with_more(now_.multipliers, 1 - even,
                         {points, Vector<double>::Constant(count(points), even / static_cast<double>(count(points)))});
    }

    /// A real step's gauge is the multipliers alone. Under any other it gains by shrinking the denominator where the
    /// error has room, which drives the poles there onto the samples, and they do not come back.
    [[nodiscard]] Metric metric(const Indices& points) const {
        constexpr double stiffness_per_reduction = 0.5;
        constexpr double softest = 1e-7;
        constexpr double stiffest = 0.25;
        const Multipliers h = evened(points, even_share());
        if (!problem_.alternates()) return {h, 1 + damping_, 2 / (1 + damping_), h.shares};
        return {h, damping_ + std::clamp(predicted_ * stiffness_per_reduction, softest, stiffest), 0,
                evened(points, faintest).shares};
    }

    [[nodiscard]] Indices first_cuts(const Indices& points) const {
        Indices cuts;
        cuts.reserve(points.size());
        for (const Index j : points)
            if (now_.residual->size[j] > now_.error * regime().first_cuts) cuts.push_back(j);
        return joined(cuts, {index_of_largest(now_.residual->size)}); // a change of support may have moved it
    }

    /// What a step from `before` lowers: the error, or while there is too much gain, the worse of the two in its units.
    static Real standing(const Candidate<Scalar>& candidate, const Candidate<Scalar>& before) {
        if (!(before.excess > 1)) return candidate.error;
        const Real rise = (candidate.excess / before.excess - 1) * firmness_when_restoring(before.excess);
        return std::max(candidate.error, Real(before.error * (1 + rise)));
    }

    /// A trial, with the gain peaks of its gain.
    struct Trial {
        Candidate<Scalar> candidate;
        std::vector<GainPeak<Real>> peaks;
    };

    /// Nothing, unless the trial is admissible and its error below `limit`. Once within the limit on the gain, steps
    /// stay there. A trial that the constraints turn down brings in their cuts, which until then would only cost time.
    std::optional<Trial> acceptable(Candidate<Scalar> trial, const Real& limit,
                                    std::optional<Inspection<Real>> seen = {}) {
        if (!(trial.error < limit) || (one_signed_ && !trial.one_signed)) return {};
        if (!seen) seen = problem_.inspect(trial.fit, {false, peaks_});
        trial.learn(*seen);
        confined_ = confined_ || ((!trial.admissible || trial.excess > 1) && !problem_.constraints.empty());
        if (!restoring_) trial = shrunk(problem_, std::move(trial));
        if (!trial.admissible || !(trial.error < limit)) return {};
        return Trial{std::move(trial), std::move(seen->peaks)};
    }

    bool move_to(std::optional<Trial> trial) {
        if (!trial) return false;
        trial->candidate.multipliers = std::move(now_.multipliers);
        now_ = std::move(trial->candidate);
        peaks_ = std::move(trial->peaks);
        return true;
    }

    /// Moves to a trial that is admissible, and better than any so far in the step from `before`.
    bool accept(Candidate<Scalar> candidate, const Candidate<Scalar>& before,
                std::optional<Inspection<Real>> seen = {}) {
        const Real best = standing(now_, before);
        std::optional<Trial> trial = acceptable(std::move(candidate), best, std::move(seen));
        return trial && standing(trial->candidate, before) < best && move_to(std::move(trial));
    }

    /// Whether a trial obeys the constraints as well as the model's cuts do, which allow for a rise of `allowed`.
    [[nodiscard]] bool obeys(const Inspection<Real>& seen, const Candidate<Scalar>& before, const Real& allowed,
                             const Real& slack) const {
        if (!seen.admissible) return false;
        if (before.excess > 1)
            return (seen.excess / before.excess - 1) * firmness_when_restoring(before.excess) <= allowed + 2 * slack;
        return (seen.excess - 1) * problem_.scale <= (problem_.can_shrink() ? Real(2 * slack * before.error) : Real(0));
    }

    /// Widens the model until its step helps everywhere, then shortens the step if it must.
    void follow(CuttingPlanes<Scalar>& model, const Candidate<Scalar>& before) {
        constexpr int most_rounds = 12;
        constexpr int most_halvings = 8;
        constexpr double program_accuracy = 0.02; // as shares of the gain
        constexpr double model_accuracy = 0.1;
        constexpr double enough_when_confined = 0.5; // since each round then costs an inspection
        constexpr double share_of_tolerance = 1.0 / 16;
        const Real floor = problem_.tolerance * share_of_tolerance + problem_.noise() / now_.error;
        const bool confined = confined_;
        bool moved = false;
        for (int round = 1; round <= most_rounds; ++round) {
            model.solve(Real(program_accuracy), floor / 2);
            if (round == 1 || problem_.alternates()) predicted_ = static_cast<double>(model.predicted_reduction());
            if (!is_finite(model.predicted_reduction())) break;
            Candidate<Scalar> trial = evaluate(problem_, model.stepped(1));
            const Vector<Real> values = model.constraint_values(*trial.residual);
            const Real level = model.level();
            const Real slack =
                std::max(Real(model_accuracy * std::min(taxicab(level), Real(std::abs(predicted_)))), floor);
            const Real allowed = level + slack;
            std::optional<Inspection<Real>> seen;
            if (confined && trial.usable()) seen = problem_.inspect(trial.fit, {false, peaks_});
            const bool settled =
                (!(values.maxCoeff() > allowed) && (!seen || obeys(*seen, before, allowed, slack))) || level > floor;
            if (round == 1 || level <= floor) {
                now_.multipliers = model.multipliers();
                held_ = model.held();
            }
            if (!settled && round < most_rounds) {
                model.refine(*trial.residual, values,
                             peaks(values, Real((level + allowed) / 2), most_peaks(now_.fit.degree)));
                if (seen) model.confine(problem_.constraints.cuts_against(*seen, base_, problem_.unit), true);
            }
            moved = accept(std::move(trial), before, std::move(seen)) || moved;
            if (settled ||
                (confined && standing(now_, before) < before.error * (1 - enough_when_confined * predicted_)))
                break;
        }
        Real length = 1;
        for (int halving = 0; !moved && halving < most_halvings && predicted_ * length > floor; ++halving)
            moved = accept(evaluate(problem_, model.stepped(length /= 2)), before);
        if (!is_finite(predicted_)) predicted_ = 1;
    }

    /// The metric stiffens after a step that fell short of its promise, and relaxes after one that kept it.
    void adapt(double achieved) {
        constexpr double fell_short = 0.1;
        constexpr double kept = 1.0 / 3;
        constexpr double stiffening = 6;
        constexpr double relaxing = 0.25;
        if (achieved < predicted_ * fell_short) damping_ = std::max(damping_ * stiffening, regime().least_damping);
        else if (achieved > predicted_ * kept) damping_ = damping_ < regime().least_damping ? 0 : damping_ * relaxing;
    }

    static constexpr double faintest = 1e-5;        // keeps the metric definite
    static constexpr double near_limit = 0.99;      // of the gain: a start so near will surely be held back
    static constexpr double first_prediction = 0.1; // a guess that trusts a start's multipliers, but not fully

    const Problem<Scalar>& problem_;
    Candidate<Scalar> now_;
    bool one_signed_;
    Indices even_subset_, recent_;
    double predicted_ = first_prediction;
    double damping_ = 0;
    Real settled_noise_ = 0;
    bool warm_ = false;
    bool confined_;
    bool restoring_ = false; ///< whether this step began with an excess of gain
    Inspection<Real> base_;  ///< of the fit that the step starts from, once confined_
    Cuts<Real> held_;
    std::vector<GainPeak<Real>> peaks_; ///< of now_
};

} // namespace ratmax::detail
