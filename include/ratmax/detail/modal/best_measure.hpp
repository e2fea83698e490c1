// The least largest error over all positive measures on an interval, which is a convex problem: Newton's method on a
// rising power of the errors, each of whose steps is a nonnegative least-squares problem.
#pragma once

#include <ratmax/detail/modal/nonnegative_fit.hpp>
#include <ratmax/detail/modal/problem.hpp>

namespace ratmax::detail {

/// Multipliers y on some samples. If Re sum conj(y) G(z) is at most 0 for every allowed G, no G errs by less than
/// Re sum conj(y) F / sum |y| / w.
template <class Real> struct DualPoint {
    Indices samples;
    Vector<std::complex<Real>> y;

    [[nodiscard]] Real bound(const ModalProblem<Real>& problem, const Real& gap = 0) const {
        constexpr int rounding_units = 4;
        Real sum = -gap;
        Real size = 0;
        for (Index i = 0; i < y.size(); ++i) {
            const std::complex<Real> term = times(conjugate(y[i]), problem.values(samples[i]));
            sum += re(term) - rounding_units * epsilon<Real>() * magnitude(term);
            size += magnitude(y[i]) / problem.weights[samples[i]];
        }
        return sum > 0 ? Real(sum / size) : Real(0);
    }
};

template <class Real> class BestMeasure {
public:
    using Complex = std::complex<Real>;

    PointMasses<Real> measure;
    Real error = infinity<Real>();
    /// Those with the highest bound, which is not yet proved.
    DualPoint<Real> multipliers;

    BestMeasure(const ModalProblem<Real>& problem, const PoleRange<Real>& range) : problem_(problem), range_(range) {
        constexpr Index first_samples = 256;
        constexpr Index added_samples = 48;
        constexpr int most_steps = 100;
        constexpr double most_work = 4e9; // about a second
        constexpr double gap = 1e-3;      // between the error and the bound, at which it ends
        constexpr int last_power = 32768;
        const Real rounding = problem.rounding(epsilon<Real>());
        samples_ = spread(problem.points.size(), first_samples);
        residual_ = copy_of_column(problem.values);
        scale(residual_, Real(-1));
        most_work_ = std::max(problem.effort, 1.0) * most_work;
        for (int step = 0;
             step < most_steps && power_ <= last_power && meter_.spent() < most_work_ && !problem.progress->stopped();
             ++step) {
            const Vector<Real> errors = errors_of(residual_);
            if (step > 0 && !(largest_part(errors) > rounding && error * (1 - gap) > bound_)) break;
            if (step > 0) {
                const Real counting = largest_part(rows_at(errors, samples_)) * (1 - 1 / power_);
                samples_ =
                    joined(samples_, joined(peaks(errors, counting, added_samples), highest(errors, added_samples)));
            }
            if (!newton_step()) power_ *= 2;
            problem.progress->report(count(measure.poles), times_power_of_two(error, problem.error_exponent), Real(0));
        }
    }

private:
    [[nodiscard]] Vector<Real> errors_of(const Vector<Complex>& residual) const {
        Vector<Real> errors(residual.size());
        for (Index j = 0; j < errors.size(); ++j) errors[j] = problem_.weights[j] * magnitude(residual[j]);
        return errors;
    }

    /// Returns whether it gained much.
    bool newton_step() {
        constexpr double least_weight = 1e-6;
        constexpr int most_rounds = 64;
        constexpr double loose = 0.03; // which costs the bound so much over the power
        const Real top = largest_part(rows_at(errors_of(residual_), samples_));
        const Index size = count(samples_);
        TurnedRows<Real> rows{rows_at(problem_.points, samples_), Vector<Complex>(size), Vector<Real>(size),
                              Vector<Real>(size)};
        Vector<Complex> values(size);
        for (Index i = 0; i < size; ++i) {
            const Index j = samples_[i];
            const Real miss = magnitude(residual_[j]);
            const Real wanted = top > 0 ? std::pow(Real(problem_.weights[j] * miss / top), power_ - 2) : Real(1);
            const Real weight = std::max(wanted, Real(least_weight));
            rows.directions[i] = miss > 0 ? residual_[j] / miss : Complex(1);
            rows.across[i] = problem_.weights[j] * square_root(weight);
            rows.along[i] = rows.across[i] * square_root(Real(power_ - 1));
            values[i] = problem_.values(j) + residual_[j] * Real(1 - wanted / weight / (power_ - 1));
        }
        NonnegativeFit<Real> fit(std::move(rows), std::move(values), range_, problem_.has_constant, last_, meter_);
        for (int round = 0; round < most_rounds && meter_.spent() < most_work_ && fit.improve(loose);) ++round;
        last_ = fit.measure;
        const DualPoint<Real> found{samples_, fit.multipliers};
        Vector<Complex> reached(residual_.size());
        for (Index j = 0; j < reached.size(); ++j) reached[j] = last_.at(problem_.points[j]) - problem_.values(j);
        if (!all_finite(reached)) return false;
        if (const Real own = largest_part(errors_of(reached)); own < error) {
            error = own;
            measure = last_;
        }
        if (const Real bound = found.bound(problem_, fit.gap); bound > bound_) {
            bound_ = bound;
            multipliers = found;
        }
        return move_towards(reached, top);
    }

    /// The measures are a convex set, so the residual may move any part of the way.
    bool move_towards(Vector<Complex> reached, const Real& top) {
        constexpr int most_halvings = 12;
        constexpr double much = 0.1; // of the power sum
        const auto power_sum = [&](const Vector<Complex>& residual) {
            Real sum = 0;
            for (const Index j : samples_)
                sum += std::pow(Real(problem_.weights[j] * magnitude(residual[j]) / top), power_);
            return sum;
        };
        const Real before = power_sum(residual_);
        for (int halving = 0; halving < most_halvings; ++halving) {
            if (const Real after = power_sum(reached); after < before) {
                residual_ = std::move(reached);
                return power_ > 2 && after < (1 - much) * before;
            }
            add_multiple(reached, Complex(1), residual_);
            scale(reached, Real(1) / 2);
        }
        return false;
    }

    const ModalProblem<Real>& problem_;
    PoleRange<Real> range_;
    Meter meter_;
    double most_work_ = 0;
    Indices samples_;
    Vector<Complex> residual_; ///< of a mean of the measures so far
    PointMasses<Real> last_;
    Real power_ = 2;
    Real bound_ = 0;
};

} // namespace ratmax::detail
