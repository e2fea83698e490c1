// Fits a table, and holds the result in one shape for real and complex data and for any number of functions.
#pragma once

#include "emit.hpp"

#include <ratmax/result.hpp>

namespace fit {

struct Answer {
    ratmax::ColumnsResult<std::complex<double>> fit;
    Eigen::VectorXcd poles;
    bool is_real = false;
    Emitted form; ///< the one that was asked for

    std::string certificate;

    /// The bound that the status goes by.
    [[nodiscard]] double bound() const {
        return fit.status == ratmax::Status::best ? fit.lower_bound : fit.pole_free_lower_bound;
    }
};

Answer solve(const Table& table, const Request& request);

/// Of the request's formula. The table gets the samples that were taken.
Answer solve_formula(Table& table, const Request& request);

} // namespace fit
