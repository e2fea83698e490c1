// Fits a table, and holds the result in one shape for real and complex data and for any number of functions.
#pragma once

#include "emit.hpp"

#include <ratmax/peak_gain.hpp>

namespace fit {

/// What --states or --stieltjes has made.
struct Modal {
    ratmax::ColumnsStateSpace<std::complex<double>> model;
    std::optional<Eigen::VectorXd> residues; ///< of a Stieltjes sum
    // Of a reduced model: the states that its fit has, and its highest gain.
    Eigen::Index fit_states = 0;
    ratmax::PeakGain<double> peak;
};

struct Answer {
    /// If there is one, the errors, the bound, the status and the poles below are its own.
    std::optional<Modal> modal;
    ratmax::ColumnsResult<std::complex<double>> fit;
    Eigen::VectorXcd poles;
    bool is_real = false;
    bool is_on_interval = false; ///< whether the error is that of a whole interval
    Emitted form;                ///< the one that was asked for

    std::string certificate;

    /// A row a point, and a column a function.
    [[nodiscard]] Eigen::MatrixXcd at(const Eigen::VectorXcd& points) const;

    /// The bound that the status goes by.
    [[nodiscard]] double bound() const {
        return fit.status == ratmax::Status::best || modal ? fit.lower_bound : fit.pole_free_lower_bound;
    }
};

/// Those whose weight is not 0.
std::vector<Eigen::Index> counted_samples(const Answer& answer);

/// With the form and the certificate that the request asks for.
Answer answer_from(const ratmax::Result<double>& fit, const Table& table, const Request& request);
Answer answer_from(const ratmax::ColumnsResult<double>& fit, const Table& table, const Request& request);
Answer answer_from(const ratmax::ColumnsResult<std::complex<double>>& fit, const Table& table, const Request& request);

Answer solve(const Table& table, const Request& request);

/// Of the request's formula. The table gets the samples that were taken.
Answer solve_formula(Table& table, const Request& request);

} // namespace fit
