// What a Touchstone file says about its numbers: the option line, and the keywords of version 2.
#pragma once

#include "network_parameters.hpp"

#include <cstddef>

namespace fit {

inline constexpr std::size_t most_ports = 1000;

struct TouchstoneHeader {
    enum class Format { ri, ma, db };
    enum class Shape { full, lower, upper };

    int version = 1;
    std::size_t ports = 0;
    bool has_options = false;
    double hertz = 1e9;
    Parameters parameters = Parameters::s;
    Format format = Format::ma;
    std::vector<double> ohms{50}; ///< one for all ports, or one each; empty if the reference is complex
    bool states_ohms = false;     ///< whether those are not just the default
    Shape shape = Shape::full;
    std::optional<bool> by_columns; ///< a two-port's 11 21 12 22
    std::optional<std::size_t> frequencies;
    MixedModes modes;

    /// Each takes the words of a line, and throws TableError for what cannot be honoured.
    void read_options(const Cells& words, std::size_t line);
    /// The keyword is in lower case, without its brackets.
    void read_keyword(const std::string& keyword, const Cells& words, std::size_t line);
    void continue_list(const Cells& words, std::size_t line);

    /// Whether [Reference] or [Mixed-Mode Order] goes on in the next line.
    [[nodiscard]] bool awaits_more() const { return awaits_references() || (has_modes_ && modes.size() < ports); }
    /// Before the first datum.
    void check_complete(std::size_t line) const;

private:
    [[nodiscard]] bool awaits_references() const { return has_reference_ && ohms.size() < ports; }

    bool has_reference_ = false;
    bool has_modes_ = false;
};

/// Whether the words after a # are those of an option line, and too many of them to be the names of columns.
bool is_option_line(const Cells& words);

/// Text from a file in quotes, cut short and safe to show.
std::string cited(std::string_view text);

} // namespace fit
