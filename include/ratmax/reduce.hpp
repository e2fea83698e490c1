// A state-space model with fewer states than a fit's, and a bound that says how close to the best it is.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/domain/piece.hpp>
#include <ratmax/detail/modal/fewest_states.hpp>
#include <ratmax/detail/modal/verdict.hpp>
#include <ratmax/forms/state_space.hpp>
#include <ratmax/peak_gain.hpp>

namespace ratmax {

/// No real model with so few states, stable or not, has an error below its lower_bound. Later releases may add fields.
template <class Model> struct Reduced : detail::base::ModalVerdict<decltype(Model::error)> {
    /// As from state_space, with a block of A for each real pole or pair. Its error is the one above.
    Model model;
    /// The eigenvalues of A.
    detail::Vector<std::complex<decltype(Model::error)>> poles;
};

namespace detail {

template <class To, class From> Realization<To> in_precision(const Realization<From>& model) {
    return {convert_all<To>(model.A),           convert_all<To>(model.B),     convert_all<To>(model.C),
            convert_all<To>(model.D),           static_cast<To>(model.error), model.discrete_time,
            convert_all<To>(model.proportional)};
}

template <class Real> void check_reduction(const Realization<Real>& full, const Goal& goal) {
    const Index states = full.A.rows();
    const Degree asked = goal.degree;
    if (asked.numerator != asked.denominator)
        refuse("states is a type of two degrees", "give one number, a TargetError, or ratmax::automatic");
    check_count(asked.denominator, "states");
    check_target(goal);
    if (asked.denominator > states)
        refuse("states is " + std::to_string(asked.denominator) + ", and the fit has only " + std::to_string(states),
               "give at most that many, or fit a higher degree");
    if (states > state_limit)
        refuse("fit has " + std::to_string(states) + " states, past the limit of " + std::to_string(state_limit),
               "fit a lower degree, or fewer inputs at a time");
    for (const std::complex<Real>& pole : upper_poles(full.A))
        if (!(Region{full.discrete_time}.depth(pole) > 0))
            refuse("fit has a pole at " + to_text(pole) +
                       ", which is not stable, and only a stable model can be reduced",
                   "fit again with options.stable");
}

template <class Model, class Scalar, class Values>
Reduced<Model> reduce_model(Model full, const Samples<Scalar, Values>& samples, const Options& fitted_with,
                            const Goal& goal, const ModalOptions& options) {
    using Real = RealOf<Scalar>;
    using Fine = ModalReal<Scalar>;
    check(options);
    check_reduction(full, goal);
    const ReducedModel<Fine> found = reduced_model(in_precision<Fine>(full), in_precision<std::complex<Fine>>(samples),
                                                   fitted_with, digits<Real> < digits<Fine>, goal, options);
    Model model = found.model ? Model{in_precision<Real>(*found.model)} : std::move(full);
    using Complex = ComplexOf<Working<Scalar>>;
    const Matrix<Complex> fitted =
        transfer_rows(in_precision<RealOf<Complex>>(model), convert_all<Complex>(samples.points));
    Matrix<Complex> residual = convert_all<Complex>(samples.values);
    add_multiple(residual, Complex(-1), fitted);
    Vector<Real> errors = Vector<Real>::Zero(residual.rows());
    for (Index j = 0; j < errors.size(); ++j)
        if (samples.weights[j] > 0)
            errors[j] = samples.weights[j] * static_cast<Real>(Ports{model.D.rows(), model.D.cols()}.gain(residual, j));
    const auto verdict = modal_verdict(samples, fitted, errors, found.lower_bound, goal, found.was_stopped);
    model.error = verdict.error;
    require_finite_error(model.error, "reduce");
    std::vector<std::complex<Real>> poles;
    for (const std::complex<Real>& pole : upper_poles(model.A)) {
        poles.push_back(pole);
        if (im(pole) != 0) poles.push_back(conjugate(pole));
    }
    return {verdict, std::move(model), to_vector(poles)};
}

template <class Real>
PeakGain<Real> peak_gain_of(const Realization<Real>& model, const Vector<std::complex<Real>>& poles) {
    using Complex = std::complex<Real>;
    constexpr Index places_per_state = 256; // a gain that needs more is flat, and hides no peak
    const Region region{model.discrete_time};
    const Complex far_end = region.is_disk ? Complex(-1) : Complex(0, infinity<Real>());
    if (largest_part(model.proportional) > 0) return {infinity<Real>(), far_end};
    const GainCurve<Real> curve([&model](const Vector<Complex>& z) { return transfer_rows(model, z); }, true,
                                {poles.begin(), poles.end()}, poles.size(), region, {model.D.rows(), model.D.cols()});
    Meter unmetered;
    const auto suspects = [&](const Real& above) {
        return places_above(curve, above, places_per_state * poles.size() / curve.ports.rank(), unmetered)
            .value_or(std::vector<Real>());
    };
    const Peak<Real> top = highest_of(all_peaks<Real>(curve, Real(0), {}, suspects, unmetered));
    return {top.height, top.x * square_root(epsilon<Real>()) < curve.farthest() ? curve.point(top.x) : far_end};
}

} // namespace detail

/// Returns the model with at most so many states that has the least largest error on the fit's samples, with its
/// weights. In place of a number, TargetError asks for the fewest states that reach it, and `automatic` for the fewest
/// within a tenth of the fit's own error. The fit must be stable, and have real coefficients. The model keeps the fit's
/// stability margin, `resolved`, gain limit, positive realness and exact values.
template <class Scalar>
Reduced<StateSpace<Scalar>> reduce(const Result<Scalar>& fit, const Goal& states,
                                   const ModalOptions& options = ModalOptions()) {
    return detail::reduce_model(state_space(fit), fit.survey.points.size() > 0 ? fit.survey : fit.samples, fit.options,
                                states, options);
}

/// Of the matrix that has fit.options.inputs inputs.
template <class Scalar>
Reduced<ColumnsStateSpace<Scalar>> reduce(const ColumnsResult<Scalar>& fit, const Goal& states,
                                          const ModalOptions& options = ModalOptions()) {
    return detail::reduce_model(state_space(fit), fit.samples, fit.options, states, options);
}

/// As for a fit.
template <class Model> auto peak_gain(const Reduced<Model>& small) {
    using Real = decltype(small.error);
    using Fine = detail::ModalReal<Real>;
    const PeakGain<Fine> peak = detail::peak_gain_of(detail::in_precision<Fine>(small.model),
                                                     detail::convert_all<std::complex<Fine>>(small.poles));
    return PeakGain<Real>{static_cast<Real>(peak.gain), detail::convert<std::complex<Real>>(peak.at)};
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
