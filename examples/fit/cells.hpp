// One line of a table: its cells, and the numbers in them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fit {

using Cells = std::vector<std::string_view>;

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Without the spaces around it, no-break and zero-width ones included.
std::string_view trimmed(std::string_view text);

std::string lower_case(std::string_view text);

/// The text of a line that starts with #, %, ! or //.
std::optional<std::string_view> comment_in(std::string_view line);

/// Cells without their quotes and spaces. The separator ' ' stands for any run of blanks. A # after a blank starts a
/// comment, unless that would leave fewer than `width` cells.
void split(std::string_view line, char separator, Cells& cells, std::size_t width = 0);

/// A cell as text to show, its doubled quotes single.
std::string text_of(std::string_view cell);

/// A finite number, with a decimal point or comma, and an exponent as C or Fortran writes it.
std::optional<double> number_in(std::string_view cell);

/// Whether the cell is a number such as 1,000,000 or 1 234.5, which number_in does not read.
bool has_thousands_separators(std::string_view cell);

/// Whether the cell is a number, or one of the words that programs write where a number has failed.
bool stands_for_number(std::string_view cell);

} // namespace fit
