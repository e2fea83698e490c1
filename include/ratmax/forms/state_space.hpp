// Real matrices with r(s) = C (sI - A)^-1 B + D + s proportional: the form for a simulator.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/forms/modes.hpp>

namespace ratmax {

namespace detail {

template <class Scalar, class Values>
Realization<RealOf<Scalar>> realize(const std::vector<Barycentric<Scalar>>& functions,
                                    const Samples<Scalar, Values>& samples, const Verdict<RealOf<Scalar>>& verdict,
                                    Index outputs, Index inputs, const Samples<Scalar>& survey = {}) {
    using Real = RealOf<Scalar>;
    const Regression regression(functions, samples, verdict);
    if (!regression.is_real)
        refuse("fit has complex coefficients, and so no real state-space model",
               "fit again with options.real_coefficients");
    const ModalForm<Scalar> modes = best_modes(regression);
    const Index size = modes.A.rows();
    Realization<Real> system{zero_matrix<Real>(size * inputs, size * inputs),
                             zero_matrix<Real>(size * inputs, inputs),
                             Matrix<Real>(outputs, size * inputs),
                             Matrix<Real>(outputs, inputs),
                             modes.error,
                             verdict.options.discrete_time,
                             Matrix<Real>(outputs, inputs)};
    for (Index j = 0; j < inputs; ++j) {
        for (Index i = 0; i < outputs; ++i) {
            system.D(i, j) = modes.D(i * inputs + j);
            system.proportional(i, j) = modes.proportional(i * inputs + j);
        }
        for (Index k = 0, first = j * size; k < size; ++k) {
            std::copy_n(&modes.A(0, k), size, &system.A(first, first + k));
            system.B(first + k, j) = modes.B(k);
            for (Index i = 0; i < outputs; ++i) system.C(i, first + k) = modes.C(i * inputs + j, k);
        }
    }
    if (survey.points.size() > 0) system.error = std::max(system.error, error_on_domain(modes, survey, verdict.error));
    require_finite_error(system.error, "state_space");
    return system;
}

} // namespace detail

/// One input, one output, and a state for each pole. Called like the fit.
template <class Scalar> struct StateSpace : detail::base::Realization<detail::RealOf<Scalar>> {
    template <class Points> auto operator()(const Points& s) const {
        return detail::at_each<Scalar>(
            s, [this](const auto& point) { return detail::transfer_function(*this, point).value(); });
    }
};

/// A state for each pole and input. Called like the fit: entry i * inputs + j is that of output i and input j.
template <class Scalar> struct ColumnsStateSpace : detail::base::Realization<detail::RealOf<Scalar>> {
    template <class Points> auto operator()(const Points& s) const {
        if constexpr (detail::is_data<Points>)
            return detail::transfer_rows(
                *this,
                detail::copy_vector<typename Barycentric<Scalar>::template Value<detail::ElementOf<Points>>>(s, "Z"));
        else
            return detail::transfer_function(
                *this, detail::as_number<typename Barycentric<Scalar>::template Value<Points>>(s));
    }
};

/// Returns real matrices with r(s) = C (sI - A)^-1 B + D + s proportional. The fit must have real coefficients, and
/// grow no faster than s; in discrete time, not at all.
template <class Scalar> StateSpace<Scalar> state_space(const Result<Scalar>& fit) {
    return {detail::realize(std::vector<Barycentric<Scalar>>{fit.function}, fit.samples, fit, 1, 1, fit.survey)};
}

/// Column i * inputs + j of the fit is entry (i, j) of the system.
template <class Scalar>
ColumnsStateSpace<Scalar> state_space(const ColumnsResult<Scalar>& fit, Eigen::Index outputs, Eigen::Index inputs) {
    const Eigen::Index columns = detail::count(fit.functions);
    if (outputs < 1 || inputs < 1 || columns % outputs != 0 || columns / outputs != inputs)
        detail::refuse("outputs is " + std::to_string(outputs) + " and inputs is " + std::to_string(inputs) +
                           ", but fit has " + std::to_string(columns) + " columns",
                       "give two positive numbers whose product is the number of columns");
    return {detail::realize(fit.functions, fit.samples, fit, outputs, inputs)};
}

/// With the fit's own options.inputs.
template <class Scalar> ColumnsStateSpace<Scalar> state_space(const ColumnsResult<Scalar>& fit) {
    return state_space(fit, detail::count(fit.functions) / std::max(fit.options.inputs, 1), fit.options.inputs);
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
