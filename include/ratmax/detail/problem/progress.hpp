// Counts steps, reports them, and knows when the caller wants to stop.
#pragma once

#include <ratmax/detail/problem/prepare.hpp>

#include <chrono>

namespace ratmax::detail {

class Progress {
public:
    using Clock = std::chrono::steady_clock;

    /// Tests bring a clock of their own.
    explicit Progress(const StepCallback& on_step, int max_steps = std::numeric_limits<int>::max(),
                      std::function<Clock::time_point()> now = Clock::now)
        : on_step_(on_step), now_(std::move(now)), steps_left_(max_steps) {}
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;

    /// Errors are in this problem's units from now on, and long steps on it poll the caller.
    template <class Scalar> void watch(const Prepared<Scalar>& prepared) {
        error_exponent_ = prepared.units.error;
        lift_type_ = [transforms = prepared.transforms](Degree type) { return transforms.lift_type(type); };
        if (on_step_) prepared.problem.meter->goes_on = [this] { return poll(); };
    }

    /// From now on, steps are reported as work towards this type.
    void begin_type(Degree degree) { step_ = {step_.index, lifted(degree), infinity<double>(), 0}; }

    /// Takes the error and the bound in the Problem's units. A fit of a lower type counts, but its bound does not.
    template <class Real> void note(Degree degree, const Real& error, const Real& bound) {
        const auto in_callers_units = [this](const Real& x) {
            return static_cast<double>(times_power_of_two(x, error_exponent_));
        };
        step_.error = std::min(step_.error, in_callers_units(error));
        if (lifted(degree) == step_.degree) step_.lower_bound = std::max(step_.lower_bound, in_callers_units(bound));
        if (step_.lower_bound > step_.error) step_.lower_bound = 0;
    }

    /// The same at the end of a step.
    template <class Real> void report(Degree degree, const Real& error, const Real& bound) {
        note(degree, error, bound);
        if (stopped()) return;
        --steps_left_;
        if (on_step_) call();
    }

    /// Within a step: calls on_step if it is due. False once a cancelled step has had its time to end by itself.
    /// The clock decides only when the caller hears from us, so a search that is not cancelled repeats exactly.
    bool poll() {
        constexpr std::chrono::milliseconds interval(200);
        constexpr std::chrono::milliseconds grace(500); // in which a cancelled descent can still check its best fit
        if (!on_step_ || now_() < last_call_ + (cancelled_ ? grace : interval)) return true;
        if (cancelled_) return false;
        call();
        return true;
    }

    [[nodiscard]] bool stopped() const { return cancelled_ || steps_left_ <= 0; }

private:
    [[nodiscard]] Degree lifted(Degree type) const { return lift_type_ ? lift_type_(type) : type; }

    void call() {
        cancelled_ = !on_step_(step_);
        ++step_.index;
        last_call_ = now_();
    }

    const StepCallback& on_step_;
    std::function<Clock::time_point()> now_;
    Step step_{0, 0, infinity<double>(), 0};
    Clock::time_point last_call_ = now_();
    int steps_left_;
    int error_exponent_ = 0;
    std::function<Degree(Degree)> lift_type_;
    bool cancelled_ = false;
};

} // namespace ratmax::detail
