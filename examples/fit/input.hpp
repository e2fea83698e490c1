// From a file of either kind to its samples.
#pragma once

#include "table.hpp"

namespace fit {

/// Touchstone if the name or the text says so, and otherwise a table. Throws TableError.
Table read_input(const std::string& file_name, std::string bytes, Points points = Points::as_given);

/// The same from its text.
Table table_in(const std::string& file_name, const std::string& text, Points points);

} // namespace fit
