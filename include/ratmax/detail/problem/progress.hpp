// Counts steps, reports them, and knows when to stop.
#pragma once

#include <ratmax/detail/problem/problem.hpp>
#include <ratmax/options.hpp>

namespace ratmax::detail {

class Progress {
public:
    Progress(const StepCallback& on_step, int max_steps)
        : on_step_(on_step), max_steps_(max_steps), stopped_(max_steps == 0) {}

    void set_units(const Units& units) { error_exponent_ = units.error; }

    /// From now on, steps are reported as work towards this type.
    void begin_type(Degree degree) { subject_ = Step{0, degree, infinity<double>(), 0}; }

    /// Takes the error and the bound in the Problem's units. A fit of a lower type counts, but its bound does not.
    template <class Real> void report(Degree degree, const Real& error, const Real& bound) {
        if (stopped_) return;
        spend(degree, 1);
        const auto in_callers_units = [this](const Real& x) {
            return static_cast<double>(times_power_of_two(x, error_exponent_));
        };
        Step step{0, degree, in_callers_units(error), in_callers_units(bound)};
        if (subject_) {
            subject_->error = std::min(subject_->error, step.error);
            if (degree == subject_->degree) subject_->lower_bound = std::max(subject_->lower_bound, step.lower_bound);
            step = *subject_;
        }
        step.index = steps_++;
        step.lower_bound = std::min(step.lower_bound, step.error);
        stopped_ = (on_step_ && !on_step_(step)) || steps_ >= max_steps_;
    }

    [[nodiscard]] bool stopped() const { return stopped_; }

    /// Each search may spend a fixed effort on further starts, so that hopeless data at a high degree end in good time.
    /// Effort is counted and not timed, so results repeat.
    void begin_search(Index columns) {
        columns_ = static_cast<double>(columns);
        effort_ = 0;
        recent_steps_ = 0;
    }

    void spend(Degree degree, int steps) {
        const double size = std::max(degree.numerator, degree.denominator) + step_overhead;
        effort_ += size * size * size * columns_ * steps;
        recent_steps_ += steps;
    }

    [[nodiscard]] bool should_rest() const {
        return stopped_ || (effort_ > effort_budget && recent_steps_ >= least_steps);
    }

private:
    static constexpr double effort_budget = 4e7; // some seconds in double
    static constexpr int step_overhead = 9;
    static constexpr int least_steps = 50;

    const StepCallback& on_step_;
    std::optional<Step> subject_;
    int max_steps_;
    int steps_ = 0;
    int recent_steps_ = 0;
    double effort_ = 0;
    double columns_ = 1;
    int error_exponent_ = 0;
    bool stopped_;
};

} // namespace ratmax::detail
