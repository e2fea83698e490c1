// What the calls into the solver share.
#pragma once

#include "dictionaries.hpp"

#include <chrono>

namespace python {

/// The two degrees, a target error or None, and whether the goal is automatic.
using GivenGoal = std::tuple<long long, long long, std::optional<double>, bool>;

inline ratmax::Goal goal_from(const GivenGoal& given) {
    const auto& [numerator, denominator, error, is_automatic] = given;
    if (is_automatic) return ratmax::automatic;
    return error ? ratmax::Goal(ratmax::TargetError{*error}) : ratmax::Goal(numerator, denominator);
}

/// The options, with an on_step that calls the user's and lets Ctrl-C raise KeyboardInterrupt. It holds no reference,
/// so it may be copied while the GIL is released. The dictionary must outlive it.
template <class Options> Options interruptible(const nb::dict& given) {
    using Clock = std::chrono::steady_clock;
    // Taking the GIL may mean waiting for another thread, so it is not done at every step.
    static constexpr std::chrono::milliseconds between_looks(50);
    auto options = from_dictionary<Options>(given);
    const nb::handle own = given.contains("on_step") ? nb::object(given["on_step"]) : nb::none();
    options.on_step = [own, next = Clock::now() + between_looks](const ratmax::Step& step) mutable {
        if (own.is_none() && Clock::now() < next) return true;
        const nb::gil_scoped_acquire held;
        next = Clock::now() + between_looks;
        if (PyErr_CheckSignals() != 0) throw nb::python_error();
        if (own.is_none()) return true;
        const nb::object answer = own(ratmax::Step(step));
        return answer.is_none() || static_cast<bool>(nb::bool_(answer));
    };
    return options;
}

/// Calls solve() with no weights, with `relative` for a string, or with an array; and meanwhile releases the GIL.
template <class Solve> auto with_weights(const nb::object& weights, const Solve& solve) {
    const bool is_relative = nb::isinstance<nb::str>(weights);
    const auto given = is_relative ? std::nullopt : nb::cast<std::optional<Eigen::VectorXd>>(weights);
    const nb::gil_scoped_release released;
    return is_relative ? solve(ratmax::relative) : given ? solve(*given) : solve();
}

/// One function or several, on samples or on a domain.
template <class Scalar> struct Fit {
    ratmax::ColumnsResult<Scalar> columns;
    ratmax::Samples<Scalar> survey;

    [[nodiscard]] ratmax::Result<Scalar> column(Eigen::Index k) const {
        if (columns.functions.size() > 1 || k != 0) return columns.column(k);
        const auto& [points, values, weights] = columns.samples;
        return {{columns}, columns.functions[0], {points, values, weights}, survey};
    }
};

void bind_fits(nb::module_& module);
void bind_modal(nb::module_& module);

} // namespace python
