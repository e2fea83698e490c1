#include "sheet.hpp"

#include "cells.hpp"
#include "names.hpp"
#include "text.hpp"

#include <algorithm>

namespace fit {
namespace {

bool is_empty(std::string_view cell) { return cell.empty(); }
/// Or a mark such as "re", or nothing at all.
bool is_unit(std::string_view cell) {
    const Name name = name_of(printable(cell));
    return name.stem.empty() || (name.stem == "s" && !name.is_certain);
}
bool is_empty_row(std::string_view line) {
    return trimmed(line).find_first_not_of(",;|\t \"") == std::string_view::npos;
}

std::string quoted(std::string_view cell) {
    constexpr std::size_t longest = 40;
    return "\"" + printable(cell.substr(0, longest)) + (cell.size() > longest ? "...\"" : "\"");
}

struct Line {
    std::string_view text;
    std::size_t number;
};

template <class Test> std::size_t count(const Cells& cells, const Test& test) {
    return static_cast<std::size_t>(std::count_if(cells.begin(), cells.end(), test));
}

/// The cells of a line that holds names only; otherwise 0.
std::size_t width_of_header(std::string_view line, char separator) {
    Cells names;
    split(line, separator, names);
    return count(names, stands_for_number) == 0 ? names.size() : 0;
}

/// The separator under which the line is a row of two numbers or more; 0 if there is none. Text may stand beside the
/// numbers only under a header, which has as many cells and no numbers.
char separator_of(std::string_view line, std::string_view above) {
    Cells cells;
    Cells names;
    for (const char separator : {';', '|', '\t', ',', ' '}) {
        split(line, separator, cells, width_of_header(above, separator));
        split(above, separator, names, cells.size());
        const std::size_t numbers = count(cells, stands_for_number);
        const bool has_header = separator != ' ' && names.size() == cells.size() &&
                                count(names, stands_for_number) + count(names, is_empty) == 0;
        if (numbers < 2 || (numbers + count(cells, is_empty) < cells.size() && !has_header)) continue;
        // In "1,<tab>2" the comma is no decimal mark.
        const auto has_comma_at_edge = [](std::string_view cell) {
            return !cell.empty() && (cell.back() == ',' || cell.front() == ',');
        };
        if (separator != '\t' || count(cells, has_comma_at_edge) == 0) return separator;
    }
    return 0;
}

/// A comma or a point may be a decimal mark or may group thousands, and one table must not need both readings.
class Marks {
public:
    void see(std::string_view cell, std::size_t line) {
        const std::size_t comma = cell.find(',');
        if (comma == std::string_view::npos) {
            if (point_.number == 0 && cell.find('.') != std::string_view::npos) point_ = {cell, line};
        } else {
            if (comma_.number == 0) comma_ = {cell, line};
            const std::size_t first = cell.find_first_of("0123456789");
            const bool groups_thousands =
                first < comma && comma - first <= 3 && cell[first] != '0' && cell.size() == comma + 4;
            comma_is_decimal_ = comma_is_decimal_ || !groups_thousands;
        }
        if (comma_.number != 0 && point_.number != 0)
            throw TableError(line, "the table has both a comma in a number (" + quoted(comma_.text) + ", line " +
                                       std::to_string(comma_.number) + ") and a point (" + quoted(point_.text) +
                                       ", line " + std::to_string(point_.number) +
                                       "); use one decimal mark, and no thousands separators");
    }

    void finish(char separator) const {
        if (comma_.number != 0 && !comma_is_decimal_ && separator != ';')
            throw TableError(
                comma_.number,
                "the comma in " + quoted(comma_.text) +
                    " may be a decimal mark or a thousands separator; use points, or semicolons between the columns");
    }

private:
    Line comma_{}, point_{};
    bool comma_is_decimal_ = false;
};

class Reader {
public:
    explicit Reader(std::string_view text) : lines_(text) {}

    Sheet read() {
        std::string_view line;
        while (separator_ == 0 && lines_.next(line)) {
            if (const auto comment = comment_in(line)) comments_.push_back({*comment, lines_.number()});
            else if (!is_empty_row(line) &&
                     (separator_ = separator_of(line, above_.empty() ? "" : above_.back().text)) == 0)
                above_.push_back({line, lines_.number()});
        }
        if (separator_ == 0) refuse_no_rows();
        first_line_ = lines_.number();
        split(line, separator_, first_row_, width_of_header(above_.empty() ? "" : above_.back().text, separator_));
        for (const std::string_view cell : first_row_) {
            if (!number_in(cell) && has_thousands_separators(cell)) refuse_cell(first_line_, is_numeric_.size(), cell);
            is_numeric_.push_back(stands_for_number(cell));
        }
        while (first_row_.back().empty()) first_row_.pop_back();
        sheet_.columns = count(first_row_, stands_for_number);
        read_header();
        do {
            // Keysight's network analysers close their table with this word.
            if (!is_empty_row(line) && !comment_in(line) && trimmed(line) != "END") read_row(line, lines_.number());
        } while (lines_.next(line));
        marks_.finish(separator_);
        return std::move(sheet_);
    }

private:
    [[nodiscard]] bool is_numeric(std::size_t column) const {
        return column < is_numeric_.size() && is_numeric_[column];
    }
    [[nodiscard]] std::size_t filled_size() const {
        return static_cast<std::size_t>(cells_.rend() - std::find_if_not(cells_.rbegin(), cells_.rend(), is_empty));
    }

    [[noreturn]] void refuse_no_rows() const {
        if (above_.empty()) throw TableError("there are no rows; give at least two columns of numbers");
        throw TableError(above_.back().number,
                         quoted(above_.back().text) +
                             " is not two or more numbers, and no other line is; give columns of plain numbers");
    }

    [[noreturn]] static void refuse_cell(std::size_t line, std::size_t column, std::string_view cell) {
        throw TableError(
            line,
            "column " + std::to_string(column + 1) +
                (cell.empty() ? " is empty; give a plain number, or remove the row"
                 : has_thousands_separators(cell)
                     ? " holds " + quoted(cell) + ", which has thousands separators; save the numbers without them"
                     : " holds " + quoted(cell) +
                           ", which is not a finite number; give a plain number, or remove the row"));
    }

    [[noreturn]] void refuse_first_row(std::size_t column) const {
        refuse_cell(first_line_, column, column < first_row_.size() ? first_row_[column] : "");
    }

    [[nodiscard]] bool looks_like_row() const {
        const std::size_t numbers = count(cells_, [](std::string_view cell) { return number_in(cell).has_value(); });
        const std::size_t filled = cells_.size() - count(cells_, is_empty);
        if (filled > 0 && count(cells_, stands_for_number) == filled) return true;
        const std::string_view start = filled == 0 ? "" : *std::find_if_not(cells_.begin(), cells_.end(), is_empty);
        if (start.find_first_of("0123456789") != std::string_view::npos &&
            start.find_first_not_of("0123456789+-.,;eE \t") == std::string_view::npos &&
            (separator_ != ' ' || filled == 1))
            return true;
        if (separator_ == ' ') return numbers > 0 && filled <= sheet_.columns && 2 * numbers >= filled;
        return numbers > 0 && (filled_size() <= first_row_.size() || 2 * numbers > filled);
    }

    /// What stands above the first whole row may be a title or a header, but a broken row must not pass for either.
    void read_header() {
        bool under_header = true;
        for (auto line = above_.rbegin(); line != above_.rend(); ++line) {
            split(line->text, separator_, cells_, first_row_.size());
            if (under_header && looks_like_row()) read_row(line->text, line->number);
            join_units();
            if (count(cells_, stands_for_number) == 0 && take_names(line->number)) under_header = false;
        }
        for (auto line = comments_.rbegin(); line != comments_.rend() && sheet_.names.empty(); ++line)
            for (const char separator : {separator_, ' ', ','}) {
                split(line->text, separator, cells_);
                join_units();
                if (cells_.size() == first_row_.size() && count(cells_, is_known_name) > 0 &&
                    count(cells_, is_unit) < cells_.size())
                    set_names(line->number);
            }
        read_other_lines();
    }

    /// Between blanks, "Gain (dB)" is one name.
    void join_units() {
        for (std::size_t k = cells_.size(); k > 1 && cells_.size() > first_row_.size(); --k) {
            const std::string_view name = cells_[k - 2];
            const std::string_view unit = cells_[k - 1];
            if (unit.find_first_of("([") != 0 || name.empty()) continue;
            cells_[k - 2] = {name.data(), static_cast<std::size_t>(unit.data() - name.data()) + unit.size()};
            cells_.erase(cells_.begin() + static_cast<std::ptrdiff_t>(k - 1));
        }
    }

    /// Those below the header that have its cells hold units. The rest may still bear on the columns.
    void read_other_lines() {
        constexpr std::size_t most_kept = 200;
        std::vector<Line> lines = above_;
        lines.insert(lines.end(), comments_.begin(), comments_.end());
        std::sort(lines.begin(), lines.end(), [](const Line& a, const Line& b) { return a.number > b.number; });
        lines.resize(std::min(lines.size(), most_kept));
        sheet_.units.resize(sheet_.names.size());
        for (const auto& [text, number] : lines) {
            if (number == sheet_.header_line) continue;
            const bool is_comment = std::none_of(above_.begin(), above_.end(),
                                                 [at = number](const Line& line) { return line.number == at; });
            split(text, separator_, cells_);
            if (is_comment && cells_.size() == 1) split(text, ' ', cells_);
            const bool has_cells = cells_.size() >= first_row_.size() && filled_size() <= is_numeric_.size();
            const bool holds_units = !sheet_.names.empty() && number > sheet_.header_line && has_cells &&
                                     (!is_comment || count(cells_, is_unit) == cells_.size());
            if (!holds_units) sheet_.unread.emplace_back(number, printable(text));
            for (std::size_t k = 0, column = 0; k < cells_.size() && holds_units; ++k)
                if (is_numeric(k)) sheet_.units[column++] += text_of(cells_[k]) + ' ';
        }
    }

    /// Of several lines of the right width, as names and units are, the one with most known names is the header, and
    /// any comes before a line of units alone.
    bool take_names(std::size_t line) {
        const bool fits = filled_size() >= first_row_.size() &&
                          (filled_size() == first_row_.size() || filled_size() <= is_numeric_.size());
        if (!fits && sheet_.names.empty() && filled_size() > 1 &&
            count(cells_, is_known_name) + count(cells_, is_empty) == cells_.size())
            throw TableError(first_line_, "the row has " + std::to_string(first_row_.size()) +
                                              " cells, and the header on line " + std::to_string(line) + " has " +
                                              std::to_string(filled_size()) +
                                              "; fill every cell, and name every column");
        if (fits && (sheet_.names.empty() || has_units_alone_ || count(cells_, is_known_name) > known_names_))
            set_names(line);
        return fits;
    }

    void set_names(std::size_t line) {
        sheet_.names.clear();
        sheet_.text_columns.clear();
        sheet_.header_line = line;
        for (std::size_t k = 0; k < cells_.size(); ++k) {
            if (!is_numeric(k) && is_known_name(cells_[k])) refuse_first_row(k);
            if (is_numeric(k) || !cells_[k].empty())
                (is_numeric(k) ? sheet_.names : sheet_.text_columns).push_back(text_of(cells_[k]));
        }
        header_width_ = filled_size();
        known_names_ = count(cells_, is_known_name);
        has_units_alone_ = count(cells_, is_unit) == cells_.size();
    }

    void read_row(std::string_view line, std::size_t number) {
        split(line, separator_, cells_, first_row_.size());
        const bool ragged =
            filled_size() > std::max(header_width_, is_numeric_.size()) ||
            std::find(is_numeric_.begin() + static_cast<std::ptrdiff_t>(std::min(cells_.size(), is_numeric_.size())),
                      is_numeric_.end(), true) != is_numeric_.end();
        if (ragged)
            throw TableError(number, quoted(line) + " does not have the " + std::to_string(first_row_.size()) +
                                         " cells of line " + std::to_string(first_line_) +
                                         "; mend it, or start it with # if it is a note");
        for (std::size_t k = 0; k < cells_.size(); ++k) {
            const auto value = number_in(cells_[k]);
            if (value && !is_numeric(k)) refuse_first_row(k);
            if (!value && (is_numeric(k) || (!cells_[k].empty() && sheet_.text_columns.empty())))
                refuse_cell(number, k, cells_[k]);
            if (!value) continue;
            marks_.see(cells_[k], number);
            sheet_.numbers.push_back(*value);
        }
        sheet_.lines.push_back(number);
    }

    Lines lines_;
    std::vector<Line> above_, comments_;
    char separator_ = 0;
    std::size_t first_line_ = 0;
    std::size_t header_width_ = 0;
    std::size_t known_names_ = 0;
    bool has_units_alone_ = false;
    Cells first_row_, cells_;
    std::vector<bool> is_numeric_; ///< by column, as in the first whole row
    Marks marks_;
    Sheet sheet_;
};

} // namespace

Sheet read_sheet(std::string_view text) { return Reader(text).read(); }

} // namespace fit
