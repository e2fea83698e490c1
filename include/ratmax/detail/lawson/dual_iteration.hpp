// Lawson's iteration on a working set. It raises the duality bound, and can move a pole anywhere in one step.
#pragma once

#include <ratmax/detail/lawson/iteration.hpp>
#include <ratmax/detail/lawson/mixtures.hpp>
#include <ratmax/detail/lawson/structured.hpp>

namespace ratmax::detail {

/// Weights on some of the samples.
struct Weighting {
    Indices points;
    Logs log_y;
};

template <class Scalar> class DualLawson {
public:
    using Real = RealOf<Scalar>;

    DualLawson(const Problem<Scalar>& problem, Weighting first, Degree degree)
        : problem_(problem), degree_(degree), now_(std::move(first)), weights_(count(now_.points)) {}

    /// The highest last singular value so far, which is about the bound that its weights give.
    [[nodiscard]] const Real& dual_bound() const { return dual_bound_; }
    [[nodiscard]] const Weighting& highest() const { return highest_; }
    /// The share of the blend that is not in the last vector. Near 0, one fit is ahead of all others.
    [[nodiscard]] double share_of_rivals() const { return share_of_rivals_; }
    [[nodiscard]] int steps() const { return steps_; }

    /// Goes on from other weights.
    void restart_from(Weighting weighting) {
        now_ = std::move(weighting);
        weights_ = LawsonWeights(count(now_.points));
    }

    /// Some steps, then a scan that brings the subset up to date. Returns the best of the singular vectors and `draws`
    /// mixtures of them; of the mixtures alone if `seed` is not 0. It has no fit after a breakdown.
    Candidate<Scalar> round(int steps, Index draws, Index seed = 0) {
        constexpr double worth_mixing = 0.8; // no mixture is much better than the blend
        const Round last = iterate(steps);
        if (last.vectors.empty()) return {};
        const Multipliers multipliers{now_.points, last.blend.weight};
        const auto start_from = [&](const Ratio<Scalar>& ratio) {
            return evaluate(problem_, on_best_support(problem_, multipliers.points, ratio, degree_), multipliers);
        };
        Candidate<Scalar> start = start_from(last.vectors[0]);
        const Real mean = last.sigma * last.blend.mean;
        const Mixtures<Scalar> mixtures(problem_, last.vectors, last.blend.shares, start, mean);
        const Vector<double> errors = mixtures.errors();
        if (all_finite(errors)) move_subset(last, errors, mixtures.denominator(), start.fit.t);
        else weights_ = LawsonWeights(count(now_.points));
        if (problem_.settings.mix_vectors && last.vectors.size() > 1 &&
            (seed > 0 || !(largest_part(errors) * mean > worth_mixing * start.error)))
            start = start_from(mixtures.best(draws, seed));
        start.poles = std::move(poles_);
        start = check_feasibility(problem_, std::move(start));
        poles_ = start.poles;
        return start;
    }

private:
    struct Round {
        Blend blend;
        std::vector<Ratio<Scalar>> vectors; ///< those that have a say in it
        Real sigma = 0;
        Logs log_y; ///< of its last step
        Logs leverage = {};
    };

    /// By the fast path, until its rounding shows and the other is affordable.
    Round iterate(int steps) {
        if constexpr (std::is_same_v<Scalar, std::complex<double>>) {
            const bool has_choice = can_afford_qr(problem_, count(now_.points), degree_);
            // A new basis is cheap here, so the round goes on when the weights have outgrown one.
            for (const int end = steps_ + steps; is_structured_;) {
                StructuredLinearised<Real> system(problem_, now_.points, now_.log_y, degree_);
                Round last = iterate<Real>(system, end - steps_);
                if (last.vectors.empty() && !has_choice && steps_ > 0) return last; // what has been found must do
                is_structured_ = !last.vectors.empty() && (system.is_accurate() || !has_choice);
                if (!last.vectors.empty() && (steps_ == end || !is_structured_))
                    return with_leverages(std::move(last), system);
                now_.log_y += std::exchange(weights_.log_y, Logs::Zero(now_.log_y.size()));
            }
        }
        return over_field<Scalar>(problem_.span, [&](auto field) {
            Linearised<Scalar, decltype(field)> system(equations_on(problem_, now_.points, now_.log_y, degree_),
                                                       Care::rough, *problem_.meter);
            return with_leverages(iterate<decltype(field)>(system, steps), system);
        });
    }

    template <class System> static Round with_leverages(Round last, System& system) {
        if (!last.vectors.empty()) last.leverage = system.leverages(last.log_y);
        return last;
    }

    template <class Field, class System> Round iterate(System& system, int steps) {
        constexpr Index most_vectors = 8; // reached only after many steps, so an easy problem never pays for them
        constexpr int first_sharpness = 5;
        constexpr double momentum = 0.7;
        constexpr int calm_steps = 3; // AAA's weights are so far off that momentum would overshoot
        constexpr double negligible_share = 1e-3;
        LawsonPlan plan{steps};

        const Settings& settings = problem_.settings;
        if (settings.blend_lawson) plan.vectors = std::min<Index>(2 + steps_ / 2, most_vectors);
        plan.damps_oscillation = settings.damp_oscillation;
        plan.updates_by_gram = settings.update_by_gram;
        plan.sharpness = first_sharpness + steps_;
        if (settings.momentum && steps_ >= calm_steps) plan.momentum = momentum;
        Logs log_y;
        const auto [minimisers, blend] = iterate_lawson<Normalised::denominator, Field>(
            system, weights_, plan, [&](const LawsonIterate<Field>& step) {
                ++steps_;
                log_y = weights_.log_y;
                const Real& sigma = step.minimisers.sigma[0];
                if (sigma > dual_bound_ && system.is_accurate()) {
                    highest_ = {now_.points, times_power(now_.log_y, log_y)};
                    dual_bound_ = sigma;
                }
                return sigma * largest_part(step.blend.error) > problem_.rounding();
            });
        if (blend.shares.empty()) return {};
        share_of_rivals_ = 1 - 1 / std::accumulate(blend.shares.begin(), blend.shares.end(), 0.0);
        Round last{blend, {}, minimisers.sigma[0], log_y};
        for (Index k = 0; k < count(blend.shares) && blend.shares[k] > negligible_share; ++k)
            last.vectors.push_back(system.ratio(minimisers, k));
        return last;
    }

    /// The peaks of the error join, and points that hold nothing up leave. `errors` are over their mean.
    void move_subset(const Round& last, const Vector<double>& errors, const Vector<double>& denominator,
                     const Vector<Scalar>& t) {
        constexpr double idle = 1e-3; // a leverage below which a point matters to no denominator
        constexpr double welcome =
            0.1; // of the usual share, for each mean by which a peak is higher; more would upset the rest
        const Indices high = peaks(errors, 1.0, most_peaks(degree_) / 2);
        const Index heaviest = index_of_largest(last.blend.weight);
        Indices points{now_.points[heaviest]};
        for (Index i = 0; i < count(now_.points); ++i)
            if (!(last.leverage[i] <= idle) || errors[now_.points[i]] > 1) points.push_back(now_.points[i]);
        points = joined(points, high);
        if (!can_bound(problem_, points, degree_)) points = joined(points, now_.points);
        Logs log_y = Logs::Constant(count(points), log_of_zero);
        LawsonWeights next(count(points));
        const Indices places = places_in(points, now_.points);
        for (Index i = 0; i < count(places); ++i) {
            if (places[i] == count(points) || points[places[i]] != now_.points[i]) continue;
            log_y[places[i]] = now_.log_y[i] + weights_.log_y[i];
            next.push[places[i]] = weights_.push[i];
        }
        // log y + log |q|^2 is the log of a point's share, up to a constant that the heaviest point tells.
        Logs log_q = node_products(rows_at(problem_.z, points), t).logs();
        for (Index i = 0; i < log_q.size(); ++i) log_q[i] += log_squared(denominator[points[i]]) / 2;
        const double usual = log_y[places[heaviest]] + log_q[places[heaviest]] -
                             std::log(2 * last.blend.weight[heaviest] * static_cast<double>(terms_of(degree_)));
        for (const Index i : places_in(points, high))
            log_y[i] =
                std::max(log_y[i], usual - log_q[i] + std::log(std::min(1.0, welcome * (errors[points[i]] - 1))));
        now_ = {std::move(points), std::move(log_y)};
        next.reach = weights_.reach;
        weights_ = std::move(next);
    }

    const Problem<Scalar>& problem_;
    Degree degree_;
    Weighting now_, highest_;
    LawsonWeights weights_; ///< over now_'s
    Real dual_bound_ = 0;
    double share_of_rivals_ = 0;
    Poles<Scalar> poles_; ///< of the last start, from which the next one's are found
    int steps_ = 0;
    bool is_structured_ = is_structured(problem_, degree_);
};

} // namespace ratmax::detail
