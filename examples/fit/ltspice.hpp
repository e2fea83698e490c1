// What LTspice exports of an AC analysis, with both parts of a value in one cell.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace fit {

/// The same lines as a plain table; nothing if the text is no such export. Throws TableError.
std::optional<std::string> ltspice_as_table(std::string_view text);

} // namespace fit
