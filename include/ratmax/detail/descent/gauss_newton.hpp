// The descent for least squares: the steps on a norm at the power 2, to a local minimum within the constraints.
#pragma once

#include <ratmax/detail/descent/best.hpp>
#include <ratmax/detail/descent/dense_iterate.hpp>
#include <ratmax/detail/descent/norm_steps.hpp>
#include <ratmax/detail/descent/structured_iterate.hpp>
#include <ratmax/detail/lawson/structured.hpp>

namespace ratmax::detail {

/// A descent has converged once a step promises less than the share `tolerance` of the error.
struct Patience {
    double tolerance = 0;
    int steps = 0;
    Check check = Check::exact; ///< of the fit that it returns
};

template <class Scalar> class GaussNewton {
public:
    using Real = RealOf<Scalar>;

    /// The start's poles must be admissible.
    GaussNewton(const Task<Scalar>& task, const Candidate<Scalar>& start, Patience patience)
        : task_(task), problem_(task.problem), patience_(patience), now_(start) {
        keep(start, rms_of(start));
    }

    /// The best fit that it has passed and that stands the check. It is `exhausted` unless it has converged.
    Solution<Scalar> run() {
        constexpr int most_surprises = 4;
        Solution<Scalar> solution{task_.type, {}, {}, {}, true};
        for (int surprises = 0; surprises <= most_surprises; ++surprises) {
            problem_.meter->until_cancelled([this] { descend(); });
            const Real expected = least_ * (1 + tolerance());
            if (!return_to_best()) break;
            const Candidate<Scalar> within =
                patience_.check == Check::exact ? verify(problem_, check_feasibility(problem_, now_)) : now_;
            if (within.admissible && rms_of(within) < rms_of(solution.best)) solution.best = within;
            if (within.admissible && rms_of(within) <= expected) solution.exhausted = !converged_;
            // The exact check may have found a peak that the rough ones missed.
            if (!(now_.violation > 0) || rms_of(solution.best) <= expected || task_.must_stop()) break;
            least_ = infinity<Real>();
            keep(now_, rms_of(now_));
        }
        return solution;
    }

    /// The RMS error where the steps have ended, which may be outside a limit on the values.
    [[nodiscard]] const Real& last_error() const { return last_error_; }

private:
    /// Poles that have run together on the edge of their region may fail an exact check. An earlier fit then passes.
    bool return_to_best() {
        for (; !passed_.empty(); passed_.pop_back(), converged_ = false) {
            now_ = evaluate(problem_, passed_.back().fit);
            now_.learn(passed_.back());
            if (patience_.check == Check::exact && !now_.verified)
                now_.learn(problem_.inspect(now_.fit, now_, Check::exact));
            if (now_.admissible && now_.usable()) return true;
        }
        return false;
    }

    /// By the fast path, until its rounding shows and the other is affordable.
    void descend() {
        converged_ = false;
        if constexpr (std::is_same_v<Scalar, std::complex<double>>) {
            const Degree type = now_.fit.degree;
            if (is_structured_on_all(problem_, type)) {
                const bool has_choice = can_afford_qr(problem_, count(thinned(problem_.size(), type)), type);
                const Real finest = has_choice ? fine_rms * problem_.scale : 0;
                if (rms_of(now_) > finest) {
                    StructuredIterate<Real> iterate(problem_, now_.fit, masses_);
                    if (follow(iterate, finest) || !has_choice) return;
                }
            }
        }
        DenseIterate<Scalar> iterate(problem_, now_.fit);
        follow(iterate, 0);
    }

    /// False if the steps broke down, or the error fell below `finest`.
    bool follow(Iterate<Scalar>& iterate, const Real& finest) {
        constexpr int most_idle_steps = 4;
        NormSteps<Scalar> steps(problem_, iterate, now_, masses_);
        for (int idle = 0; steps_ < patience_.steps && !task_.must_stop(); ++steps_) {
            const Stride stride = steps.advance(2);
            const Real rms = last_error_ = steps.norm(2);
            now_.fit = iterate.fit();
            now_.learn(steps.now);
            keep(now_, rms);
            task_.progress.report(task_.type, Real(largest_part(iterate.errors()) + now_.error_of_repair()), Real(0));
            converged_ = rms <= problem_.rounding() || (stride != Stride::breakdown && steps.predicted <= tolerance() &&
                                                        rms * (1 + tolerance()) >= least_);
            if (converged_) return true;
            if (!pays()) return true;
            idle = steps.achieved > 0 ? 0 : idle + 1;
            if (stride == Stride::breakdown || rms < finest || idle == most_idle_steps) return false;
        }
        return true;
    }

    /// Called after each step. Where a limit binds nearly everywhere, its cuts make each step dearer than the last. So
    /// past an allowance, the error must fall in proportion to the work.
    bool pays() {
        constexpr double allowance = 1e9; // about half a second
        constexpr double work_per_gain = 1e9;
        constexpr double gain = 0.01; // of the error
        const double spent = problem_.meter->spent();
        cheapest_step_ = std::min(cheapest_step_, spent - std::exchange(work_, spent));
        if (least_ < paid_error_ * (1 - gain)) {
            paid_error_ = least_;
            paid_work_ = spent;
        }
        const double effort = std::max(problem_.effort, 1.0);
        return spent - first_work_ < effort * (allowance + patience_.steps * cheapest_step_) ||
               spent - paid_work_ < effort * work_per_gain;
    }

    /// No step can be told from rounding more finely.
    [[nodiscard]] Real tolerance() const { return patience_.tolerance + problem_.noise() / least_; }

    void keep(Candidate<Scalar> candidate, const Real& rms) {
        const Real repaired = rms + candidate.error_of_repair();
        if (!candidate.admissible || !(repaired <= least_) || !is_finite(repaired)) return;
        least_ = repaired;
        candidate.residual = nullptr;
        passed_.push_back(std::move(candidate));
    }

    const Task<Scalar>& task_;
    const Problem<Scalar>& problem_;
    Patience patience_;
    const Vector<Real> masses_ = Vector<Real>::Constant(problem_.size(), Real(1) / Real(problem_.size()));
    Candidate<Scalar> now_;                 ///< during a descent, its errors are those of the start
    std::vector<Candidate<Scalar>> passed_; ///< each better than the one before
    Real least_ = infinity<Real>();         ///< the last one's error, with the most that its repair may add
    double first_work_ = problem_.meter->spent(), work_ = first_work_, cheapest_step_ = infinity<double>();
    double paid_work_ = first_work_; ///< when the error last fell by that gain, and to what
    Real paid_error_ = infinity<Real>();
    Real last_error_ = infinity<Real>();
    int steps_ = 0;
    bool converged_ = false;
};

} // namespace ratmax::detail
