// From one kind of a network's parameters to another.
#pragma once

#include "cells.hpp"

#include <Eigen/Core>

namespace fit {

/// Scattering, admittance, impedance, and a two-port's two hybrid kinds. Each is its letter in Touchstone.
enum class Parameters : char { s = 's', y = 'y', z = 'z', g = 'g', h = 'h' };

/// As "Z".
std::string letter_of(Parameters kind);

/// `ohms` are the references of the ports. What is given is in their units if it `is_normalised`, and what is returned
/// is in ohms and siemens. It is not finite where the network has no such parameters.
Eigen::MatrixXcd converted(Eigen::MatrixXcd given, Parameters from, Parameters to, const Eigen::VectorXd& ohms,
                           bool is_normalised);

/// The rows and columns of mixed-mode parameters: the differential and common modes of pairs of ports, and single
/// ports.
class MixedModes {
public:
    [[nodiscard]] std::size_t size() const { return modes_.size(); }

    /// A word like D1,2 or C1,2 or S3. Throws TableError.
    void add(std::string_view word, std::size_t line);
    /// Throws TableError unless each port is single, or in one pair that has both modes and one reference.
    void check(std::size_t ports, const std::vector<double>& ohms, std::size_t line) const;

    /// S, Y or Z parameters of the ports themselves.
    [[nodiscard]] Eigen::MatrixXcd single_ended(const Eigen::MatrixXcd& mixed, Parameters kind) const;

private:
    struct Mode {
        char kind;
        std::size_t first, second; ///< from 0
    };

    std::vector<Mode> modes_;
};

} // namespace fit
