// The descent from a start to a local best: correction steps, each checked by a scan over all samples.
#pragma once

#include <ratmax/detail/bounds/alternation.hpp>
#include <ratmax/detail/descent/correction.hpp>
#include <ratmax/detail/problem/progress.hpp>

#include <optional>

namespace ratmax::detail {

template <class Scalar> class Polish {
public:
    using Real = RealOf<Scalar>;

    /// The bounds are those of `type`, which may be above the start's own.
    Polish(const Problem<Scalar>& problem, const Candidate<Scalar>& start, Degree type, Bounds<Real>& bounds)
        : problem_(problem), type_(type), bounds_(bounds), fit_(start.fit), residual_(scan(problem, fit_)),
          one_signed_(start.one_signed), duals_(start.duals), skeleton_(skeleton(problem, fit_.degree)), best_(start) {
        update_alternation();
    }

    [[nodiscard]] const Real& error() const { return residual_.level; }
    [[nodiscard]] bool alternates_fully() const { return !reference_.empty(); }
    [[nodiscard]] Candidate<Scalar> current() const { return {fit_, residual_.level, 0, one_signed_, duals_}; }

    /// False once more steps would not help.
    bool step(bool always_bound) {
        if (!(residual_.level > problem_.rounding)) return false;
        const Indices high = peaks(residual_.size, Real(0), 4 * fit_.t.size() + 8);
        const Indices points = joined(joined(high, duals_.points), joined(skeleton_, recent_));
        mend_support(points);
        const Real before = residual_.level;
        const Spaces<Scalar> spaces = spaces_of(problem_, points, fit_);
        std::optional<Trial> better;
        {
            Correction<Scalar> model(problem_, fit_, residual_, spaces, metric(points));
            const Indices cuts = first_cuts(points);
            model.start(cuts, warm_ || (problem_.alternates() && count(duals_.points) <= 2 * fit_.t.size())
                                  ? duals_
                                  : Duals<Real>{});
            better = descend(model);
        }
        warm_ = true;
        bound_is_current_ = false;
        if (better) {
            fit_ = std::move(better->fit);
            residual_ = std::move(better->residual);
            update_alternation();
            // A pole that creeps onto the samples lowers the error and raises the noise; the best of both may come
            // early.
            if (settled_noise_ > 64) keep(measured(problem_, fit_, residual_));
        }
        const Real achieved = 1 - residual_.level / before;
        const bool near_end = squared(gain_) < 16 * resolution();
        if ((near_end && !(problem_.alternates() && one_signed_)) || always_bound) update_duality();
        adapt(achieved);
        idle_steps_ = achieved > resolution() / 16 ? 0 : idle_steps_ + (gain_ < resolution() / 16 ? 2 : 1);
        return idle_steps_ < 6;
    }

    /// The best fit met, with the bounds brought up to date.
    Candidate<Scalar> finish() {
        const bool alternating = problem_.alternates() && one_signed_;
        if (alternating && !meets(problem_, error(), bounds_.against(true)))
            bounds_.one_signed = std::max(
                bounds_.one_signed,
                deflated_bound(problem_, resupported(problem_, joined(skeleton_, duals_.points), fit_), type_));
        if (alternating && count(reference_) == type_.numerator + type_.denominator + 2)
            bounds_.any = std::max(bounds_.any, reference_bound(problem_, reference_, type_));
        else if (!bound_is_current_) update_duality();
        Candidate<Scalar> last = measured(problem_, fit_, residual_);
        if (!(last.noise < 16 * problem_.rounding + problem_.tolerance * last.error / 16)) {
            settled_noise_ = 0;
            mend_support(joined(telling_points(problem_, fit_, residual_), duals_.points));
            last = measured(problem_, fit_, residual_);
        }
        keep(last);
        best_.duals = duals_;
        return best_;
    }

private:
    struct Trial {
        Fit<Scalar> fit;
        Residual<Scalar> residual;
    };

    void keep(const Candidate<Scalar>& candidate) {
        if (candidate.worst() < best_.worst() ||
            (candidate.error < best_.error && candidate.noise < 32 * problem_.rounding))
            best_ = candidate;
    }

    /// The least share of the error that matters, or can be measured.
    [[nodiscard]] Real resolution() const {
        return problem_.tolerance + 8 * epsilon<Real>() * problem_.scale / std::max(residual_.level, problem_.rounding);
    }

    /// AAA's support suits AAA's function, and each step moves on; so the support follows when noise has grown.
    void mend_support(const Indices& points) {
        const auto noise_of = [&](const Fit<Scalar>& fit) {
            return Real(largest_part(sensitivity(problem_, points, fit)) / problem_.scale);
        };
        const Real noise = noise_of(fit_);
        const bool harmless = noise < 1000 && noise * problem_.rounding * 16 < problem_.tolerance * residual_.level;
        if (harmless || noise < 8 || noise < 2 * settled_noise_) return;
        const Indices among = joined(
            points, joined(telling_points(problem_, fit_, residual_), spread(problem_.size(), 4 * fit_.t.size())));
        Fit<Scalar> moved = resupported(problem_, among, fit_);
        settled_noise_ = std::min(noise, noise_of(moved));
        if (!(settled_noise_ < noise)) return;
        Residual<Scalar> residual = scan(problem_, moved);
        const Real slack = residual_.level / 1000 + 4 * noise * epsilon<Real>() * problem_.scale;
        if (!(residual.level <= residual_.level + slack) || !admissible(moved, residual)) return;
        fit_ = std::move(moved);
        residual_ = std::move(residual);
        update_alternation();
    }

    /// The multipliers are trusted as far as the last gain was small; the rest of the weight is spread evenly.
    [[nodiscard]] Metric<Real> metric(const Indices& points) const {
        const bool linear = problem_.alternates();
        Real even =
            linear ? Real(0.5) : std::clamp(Real(damping_ + square_root(taxicab(gain_)) / 4), Real(1e-5), Real(0.5));
        if (duals_.points.empty()) even = 1;
        Metric<Real> result{points, Vector<Real>::Constant(count(points), even / Real(count(points)))};
        for (Index i = 0; i < count(duals_.points); ++i)
            result.h[std::lower_bound(points.begin(), points.end(), duals_.points[i]) - points.begin()] +=
                (1 - even) * duals_.shares[i];
        result.stiffness =
            linear ? Real(damping_ + std::clamp(Real(gain_ / 32), Real(1e-5), Real(1e-3))) : Real(1 + damping_);
        result.curvature = linear ? Real(0) : Real(2 / (1 + damping_));
        result.guard = guard_;
        return result;
    }

    [[nodiscard]] Indices first_cuts(const Indices& points) const {
        Indices cuts;
        const Real floor = residual_.level / (problem_.alternates() ? 1000 : 8);
        for (const Index j : points)
            if (residual_.size[j] > floor) cuts.push_back(j);
        return cuts;
    }

    [[nodiscard]] bool admissible(const Fit<Scalar>& fit, const Residual<Scalar>& residual) const {
        return (!one_signed_ || keeps_one_sign(problem_, fit, residual)) && obeys_constraints<Scalar>(problem_, fit);
    }

    /// Widens the model until its step helps everywhere, then shortens the step if it must.
    std::optional<Trial> descend(Correction<Scalar>& model) {
        constexpr int most_rounds = 12;
        constexpr int most_halvings = 8;
        const Real floor = problem_.tolerance / 16 + epsilon<Real>() * problem_.scale / residual_.level;
        std::optional<Trial> better;
        const auto consider = [&](Trial& trial) {
            if (!(trial.residual.level < (better ? better->residual : residual_).level)) return;
            if (admissible(trial.fit, trial.residual)) better = std::move(trial);
            else blocked_ = true;
        };
        const auto trial_at = [&](const Real& length) {
            Trial trial{model.stepped(length), {}};
            trial.residual = scan(problem_, trial.fit);
            return trial;
        };
        blocked_ = false;
        recent_ = duals_.points;
        if (!warm_) recent_.clear();
        for (int round = 1; round <= most_rounds; ++round) {
            model.solve(Real(0.02), floor / 2);
            if (round == 1 || problem_.alternates()) gain_ = model.gain();
            if (!is_finite(model.gain())) break;
            Trial trial = trial_at(1);
            const Vector<Real> values = model.constraint_values(trial.residual);
            const Real allowed =
                model.level() + std::max(Real(Real(0.1) * std::min(taxicab(model.level()), taxicab(gain_))), floor);
            const bool settled = !(values.maxCoeff() > allowed) || model.level() > floor;
            if (round == 1 || model.level() <= floor) duals_ = model.duals();
            if (!settled && round < most_rounds)
                model.refine(trial.residual, values,
                             peaks(values, Real((model.level() + allowed) / 2), 4 * fit_.t.size() + 8));
            consider(trial);
            if (settled) break;
        }
        Real length = 1;
        for (int halving = 0; !better && halving < most_halvings && gain_ * length > floor; ++halving) {
            length /= 2;
            Trial trial = trial_at(length);
            consider(trial);
        }
        if (!is_finite(gain_)) gain_ = 1;
        return better;
    }

    /// As in a trust region: the metric stiffens after a step that fell short of its promise.
    void adapt(const Real& achieved) {
        if (problem_.stable) guard_ = blocked_ ? std::max(Real(guard_ * 4), Real(0.05)) : Real(guard_ / 3);
        if (blocked_ && problem_.stable) return;
        const Real least = problem_.alternates() ? Real(1e-3) : Real(0.05);
        if (achieved < gain_ / 10) damping_ = std::max(Real(damping_ * 6), least);
        else if (achieved > gain_ / 3) damping_ = damping_ < least ? Real(0) : Real(damping_ / 4);
    }

    void update_alternation() {
        if (!problem_.alternates()) return;
        Alternation<Real> alternation = alternation_bound(problem_, fit_, residual_, type_);
        bounds_.one_signed = std::max(bounds_.one_signed, alternation.bound);
        reference_ = std::move(alternation.points);
    }

    void update_duality() {
        if (duals_.points.empty()) return;
        bounds_.any = std::max(bounds_.any, duality_bound(problem_, fit_, duals_, type_));
        bound_is_current_ = true;
        if (gain_ > resolution() || meets(problem_, error(), bounds_.any)) return;
        // The program leaves out multipliers too small to move the step, though the bound may hang on them. So every
        // point gets as much as costs the bound nothing.
        Duals<Real> padded{joined(duals_.points, joined(recent_, skeleton_)), {}};
        const Real budget = resolution() / 16;
        for (const Index j : padded.points)
            padded.shares.push_back(budget / (1 - residual_.size[j] / residual_.level + square_root(budget)) /
                                    Real(count(padded.points)));
        const Indices places = places_in(padded.points, duals_.points);
        for (Index i = 0; i < count(places); ++i) padded.shares[places[i]] += duals_.shares[i];
        bounds_.any = std::max(bounds_.any, duality_bound(problem_, fit_, padded, type_));
    }

    const Problem<Scalar>& problem_;
    Degree type_;
    Bounds<Real>& bounds_;
    Fit<Scalar> fit_;
    Residual<Scalar> residual_;
    bool one_signed_;
    Duals<Real> duals_;
    Indices skeleton_, recent_, reference_;
    Candidate<Scalar> best_;
    Real gain_ = Real(0.1);
    Real damping_ = 0;
    Real guard_ = 0;
    Real settled_noise_ = 0;
    int idle_steps_ = 0;
    bool warm_ = false;
    bool blocked_ = false;
    bool bound_is_current_ = false;
};

} // namespace ratmax::detail
