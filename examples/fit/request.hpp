// What the command line asks for.
#pragma once

#include "network_parameters.hpp"
#include "table.hpp"

#include <ratmax/options.hpp>

#include <optional>

namespace fit {

inline constexpr int most_degree = 1000;

enum class Form { none, c, poles, state_space, spice, table, kernel };

struct Request {
    std::optional<std::string> formula; ///< in place of a table
    std::pair<double, double> on;       ///< its interval
    ratmax::Degree degree;
    std::optional<double> target_error;
    bool is_automatic = false;
    std::optional<int> max_degree;
    bool least_squares = false;
    bool relative = false;
    ratmax::Options options;
    std::optional<ratmax::Goal> states;                 ///< that the fit is reduced to
    std::optional<std::pair<double, double>> stieltjes; ///< the interval of the poles
    ratmax::KernelOptions kernel;                       ///< those that `options` lacks
    Form form = Form::none;
    std::string name; ///< of what is emitted
    bool certify = false;
    bool passive = false;
    bool unresolved = false;
    std::optional<int> inputs;
    std::vector<double> ohms;             ///< of each port, or of all
    std::vector<std::string> notes;       ///< what had to be assumed
    std::optional<Parameters> parameters; ///< unset while nothing says that the functions are a network's

    [[nodiscard]] ratmax::Goal goal() const {
        if (is_automatic) return ratmax::automatic;
        return target_error ? ratmax::Goal(ratmax::TargetError{*target_error}) : degree;
    }

    [[nodiscard]] bool is_model() const { return form == Form::state_space || form == Form::spice; }

    /// Whether they are impedances or admittances.
    [[nodiscard]] bool is_immittance() const { return parameters.value_or(Parameters::s) != Parameters::s; }
};

/// With the parameters, the inputs and the references of a network, from the table where it has them.
Request with_ports(Request request, const Table& table);

/// With what the table implies: a real, stable and resolved model of a response in hertz, and a network's ports.
/// Throws std::invalid_argument where the two disagree.
Request completed(Request request, const Table& table);

/// Whether any option is set that implies stability.
bool is_kept_stable(const ratmax::Options& options);

/// A message of the library, with the tool's arguments in place of its options.
std::string with_arguments(std::string message);

} // namespace fit
