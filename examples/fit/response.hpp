// A fit as the model of a frequency response: what it does between and beyond the samples.
#pragma once

#include "answer.hpp"

namespace fit {

/// Gains at ascending frequencies: in hertz if the table's were, else in radians a second, or a sample.
struct GainTrace {
    Eigen::VectorXd frequencies, gains;
};

struct Response {
    std::string unit; ///< of its frequencies
    double peak_gain = 0;
    double peak_frequency = 0;
    /// The least ratio of a pole's decay to its size, and that pole's frequency. Negative if it is unstable.
    std::optional<std::pair<double, double>> least_damping;
    double miss = 0; ///< the largest unweighted error
    GainTrace samples;
    GainTrace model; ///< empty if it is not drawn, and its gain is too low for a spike
};

/// Nothing, unless the samples lie on the imaginary axis, or in discrete time on the unit circle.
std::optional<Response> response_of(const Table& table, const Answer& answer, bool is_drawn);

/// What makes the model unfit to simulate, each with its cure.
std::vector<std::string> warnings_for(const Table& table, const Answer& answer,
                                      const std::optional<Response>& response);

/// As "at 1.2000e+09 Hz".
std::string at_frequency(double frequency, const Response& response);

} // namespace fit
