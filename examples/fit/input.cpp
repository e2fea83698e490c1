#include "input.hpp"

#include "ltspice.hpp"
#include "text.hpp"
#include "touchstone.hpp"

namespace fit {

Table read_input(const std::string& file_name, std::string bytes, Points points, Parameters wanted) {
    return table_in(file_name, to_utf8(std::move(bytes)), points, wanted);
}

Table table_in(const std::string& file_name, const std::string& text, Points points, Parameters wanted) {
    if (is_touchstone(file_name, text)) return read_touchstone(file_name, text, wanted);
    const std::optional<std::string> rewritten = ltspice_as_table(text);
    return to_table(read_sheet(rewritten ? *rewritten : text), points);
}

} // namespace fit
