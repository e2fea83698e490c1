// A block of numbers under optional names, as people save it.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace fit {

struct Sheet {
    std::vector<std::string> names; ///< empty if there is no header
    std::vector<std::string> units; ///< what stands below each name, if anything
    std::size_t header_line = 0;
    /// The other lines above the first row, with their numbers; the nearest first.
    std::vector<std::pair<std::size_t, std::string>> unread;
    std::vector<std::string> text_columns; ///< the names of columns without a single number, which are left out
    std::size_t columns = 0;
    std::vector<double> numbers;    ///< row by row
    std::vector<std::size_t> lines; ///< where each row stands in the file

    [[nodiscard]] double at(std::size_t row, std::size_t column) const { return numbers[row * columns + column]; }
};

/// Skips only what stands above the first row, comments and empty rows. Anything else that is amiss throws TableError.
Sheet read_sheet(std::string_view text);

} // namespace fit
