// A fit as text, in the form that was asked for.
#pragma once

#include "request.hpp"

#include <ratmax/result.hpp>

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

} // namespace fit
