// The fields of the public structs, listed once for all code that copies them: the way into ratmax::precompiled, and
// the Python package. A structured binding does not compile unless it names every field, so none can be forgotten.
#pragma once

#include <ratmax/result.hpp>

namespace ratmax::detail {

// Defines visit_fields(object, visit), which calls visit("first, second, ...", first, second, ...).
#define RATMAX_FIELDS(Type, ...)                                                                                       \
    void visit_fields(Type& object, const Visit& visit) {                                                              \
        auto& [__VA_ARGS__] = object;                                                                                  \
        visit(#__VA_ARGS__, __VA_ARGS__);                                                                              \
    }

template <class Visit>
RATMAX_FIELDS(Options, tolerance, max_steps, max_degree, on_step, real_coefficients, stable, effort, exact_at, max_gain,
              inputs, resolved, discrete_time, symmetry, stability_margin, reject_outliers, positive_real, fixed_poles)

template <class Visit>
RATMAX_FIELDS(ModalOptions, effort, max_degree, on_step)

template <class Visit>
RATMAX_FIELDS(AaaOptions, tolerance, max_degree, cleanup, on_step)

template <class Visit>
RATMAX_FIELDS(LawsonOptions, steps, damping, exponent, on_step)

template <class Visit>
RATMAX_FIELDS(Verdict<double>, degree, error, lower_bound, pole_free_lower_bound, status, degree_is_lowest, options,
              limited_by, rms_error, worst_sample, outliers)

template <class Scalar, class Visit>
RATMAX_FIELDS(Evidence<Scalar>, samples, log2_weights, edge_points, edge_log2_weights, excess_at, alternant, witness,
              witness_degree, exact_points, exact_values)

#undef RATMAX_FIELDS

} // namespace ratmax::detail
