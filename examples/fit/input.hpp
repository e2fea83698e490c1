// From a file of either kind to its samples.
#pragma once

#include "network_parameters.hpp"
#include "table.hpp"

namespace fit {

/// Touchstone if the name or the text says so, and otherwise a table. Touchstone is converted to the `wanted`
/// parameters. Throws TableError.
Table read_input(const std::string& file_name, std::string bytes, Points points = Points::as_given,
                 Parameters wanted = Parameters::s);

/// The same from its text.
Table table_in(const std::string& file_name, const std::string& text, Points points, Parameters wanted);

} // namespace fit
