// Touchstone files, versions 1 and 2, as samples of a network's parameters at s = 2 pi i f.
#pragma once

#include "network_parameters.hpp"
#include "table.hpp"

namespace fit {

/// Whether the name ends in .sNp or .ts, or else the text opens with [Version] or an option line.
bool is_touchstone(const std::string& file_name, std::string_view text);

/// In version 1 the name gives the number of ports, or else the data do. Throws TableError for what cannot be honoured.
Table read_touchstone(const std::string& file_name, std::string_view text, Parameters wanted);

} // namespace fit
