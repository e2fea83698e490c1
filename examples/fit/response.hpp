// A fit as the model of a frequency response: what it does between and beyond the samples.
#pragma once

#include "answer.hpp"

#include <algorithm>

namespace fit {

/// The imaginary axis or the unit circle, and the frequencies along it.
struct Boundary {
    bool is_circle = false;
    double radians_per_unit = 1;

    [[nodiscard]] double frequency(std::complex<double> z) const {
        return (is_circle ? std::arg(z) : z.imag()) / radians_per_unit;
    }
    [[nodiscard]] std::complex<double> point(double frequency) const {
        return is_circle ? std::polar(1.0, frequency) : std::complex<double>(0, frequency * radians_per_unit);
    }
    /// The pole that acts likewise in continuous time.
    [[nodiscard]] std::complex<double> rate(std::complex<double> pole) const {
        return is_circle ? std::log(pole) : pole;
    }

    [[nodiscard]] bool holds(const Eigen::VectorXcd& points) const {
        constexpr double beside = 1e-4; // as a table of few digits has them
        const auto is_on = [this](std::complex<double> z) {
            return std::abs(is_circle ? std::abs(z) - 1 : z.real()) <= beside * std::abs(z);
        };
        return std::all_of(points.begin(), points.end(), is_on) && !points.imag().isZero(0);
    }
};

/// Gains at ascending frequencies: in hertz if the table's were, else in radians a second, or a sample.
struct GainTrace {
    Eigen::VectorXd frequencies, gains;
};

struct Response {
    Boundary boundary;
    std::string unit; ///< of its frequencies
    double peak_gain = 0;
    double peak_frequency = 0;
    /// The least ratio of a pole's decay to its size, and that pole's frequency. Negative if it is unstable.
    std::optional<std::pair<double, double>> least_damping;
    /// Of impedances or admittances: whether the model is positive real, and if not, a frequency at which it fails.
    std::optional<bool> is_positive_real;
    double active_frequency = 0;
    double least_real_part = 0; ///< of the samples, if they are a square matrix and not known to be S-parameters
    double miss = 0;            ///< the largest unweighted error
    GainTrace samples;          ///< without the outliers
    GainTrace model;            ///< empty if it is not drawn, and its gain is too low for a spike
};

/// Nothing, unless the samples lie on the imaginary axis, or in discrete time on the unit circle.
std::optional<Response> response_of(const Table& table, const Request& request, const Answer& answer, bool is_drawn);

/// What makes the model unfit to simulate, each with its cure.
std::vector<std::string> warnings_for(const Table& table, const Request& request, const Answer& answer,
                                      const std::optional<Response>& response);

/// As "at 1.2000e+09 Hz".
std::string at_frequency(double frequency, const Response& response);

} // namespace fit
