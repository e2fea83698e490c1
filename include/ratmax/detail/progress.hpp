// Counts steps, reports them, and remembers that the caller said stop.
#pragma once

#include <ratmax/detail/problem.hpp>
#include <ratmax/options.hpp>

namespace ratmax::detail {

class Progress {
public:
    Progress(const StepCallback& on_step, int max_steps)
        : on_step_(on_step), max_steps_(max_steps), stopped_(max_steps == 0) {}

    void set_units(const Units& units) { error_exponent_ = units.error; }

    /// Takes the error and the bound in the Problem's units.
    template <class Real> void report(Degree degree, const Real& error, const Real& bound) {
        if (stopped_) return;
        const auto in_callers_units = [this](const Real& x) {
            return static_cast<double>(times_power_of_two(x, error_exponent_));
        };
        const Step step{steps_++, degree, in_callers_units(error), in_callers_units(std::min(bound, error))};
        stopped_ = (on_step_ && !on_step_(step)) || steps_ >= max_steps_;
    }

    [[nodiscard]] bool stopped() const { return stopped_; }
    [[nodiscard]] int steps() const { return steps_; }

private:
    const StepCallback& on_step_;
    int max_steps_;
    int steps_ = 0;
    int error_exponent_ = 0;
    bool stopped_;
};

} // namespace ratmax::detail
