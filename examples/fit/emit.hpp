// A fit as text, in the form that was asked for.
#pragma once

#include "request.hpp"

#include <ratmax/forms/partial_fractions.hpp>
#include <ratmax/forms/state_space.hpp>

namespace fit {

struct Emitted {
    std::string text;
    /// Of the form itself. Where each function is written by itself, the largest of theirs.
    double error = 0;
    bool loses_error = false; ///< whether that is more than the fit's
    /// How far the form is from the fit at the exact points, if that is more than rounding; otherwise 0.
    double exact_miss = 0;
};

Emitted emit(const ratmax::Result<double>& fit, const Request& request);
Emitted emit(const ratmax::ColumnsResult<double>& fit, const Request& request);
Emitted emit(const ratmax::ColumnsResult<std::complex<double>>& fit, const Request& request);

/// Of a model that is no fit's own form. Only one with partial fractions is written as C or as poles.
Emitted emit(const ratmax::ColumnsStateSpace<std::complex<double>>& model, double lower_bound, const Request& request);
Emitted emit(const ratmax::PartialFractions<double>& form, const Request& request);
Emitted emit(const ratmax::PartialFractions<std::complex<double>>& form, const Request& request);

/// As keys of a JSON object, each after a comma.
void write_matrices(std::ostream& out, const ratmax::ColumnsStateSpace<std::complex<double>>& model);

} // namespace fit
