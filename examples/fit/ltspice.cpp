#include "ltspice.hpp"

#include "cells.hpp"
#include "text.hpp"

namespace fit {
namespace {

/// One of "1.5e-3,2.0e-4", "(-6.0e+00dB,-4.5e+01<degree sign>)", and the last without dB.
struct Value {
    std::string_view first, second;
    std::string_view first_unit, second_unit;
};

std::optional<Value> value_in(std::string_view cell) {
    const bool is_polar = cell.size() > 2 && cell.front() == '(' && cell.back() == ')';
    if (is_polar) cell = cell.substr(1, cell.size() - 2);
    const std::size_t comma = cell.find(',');
    if (comma == std::string_view::npos || cell.find('.') > comma) return {};
    Value value{cell.substr(0, comma), cell.substr(comma + 1), is_polar ? "mag" : "re", is_polar ? "deg" : "im"};
    if (!is_polar) return value;
    // The degree sign comes in any encoding.
    while (!value.second.empty() && static_cast<unsigned char>(value.second.back()) >= 0x80)
        value.second.remove_suffix(1);
    if (const std::size_t unit = value.first.rfind("dB");
        unit != std::string_view::npos && unit + 2 == value.first.size())
        value = {value.first.substr(0, unit), value.second, "dB", "deg"};
    return value;
}

} // namespace

std::optional<std::string> ltspice_as_table(std::string_view text) {
    constexpr std::string_view opening = "Freq.\t";
    constexpr std::string_view step = "Step Information";
    if (text.substr(0, opening.size()) != opening) return {};
    Lines lines(text, false);
    std::string_view line;
    lines.next(line);
    std::string header = "Freq (Hz)";
    std::string rows;
    std::vector<std::string_view> units;
    for (Cells cells; lines.next(line); rows += '\n') {
        if (line.substr(0, step.size()) == step)
            throw TableError(lines.number(), "the export holds a stepped simulation; export one step");
        split(trimmed(line), '\t', cells);
        const bool is_first = units.empty();
        rows += cells[0];
        for (std::size_t k = 1; k < cells.size(); ++k) {
            const std::optional<Value> value = value_in(cells[k]);
            if (!value && is_first) return {};
            if (value && is_first) {
                units.push_back(value->first_unit);
                // The traces' own names are those of nodes, which may be any word.
                for (const std::string_view unit : {value->first_unit, value->second_unit})
                    header.append("\ttrace" + std::to_string(k) + " (").append(unit) += ')';
            }
            if (!value || k > units.size() || value->first_unit != units[k - 1])
                throw TableError(lines.number(), "column " + std::to_string(k + 1) +
                                                     " is not of the form that it has in the first row");
            rows.append("\t").append(value->first).append("\t").append(value->second);
        }
    }
    return units.empty() ? std::nullopt : std::optional(header + '\n' + rows);
}

} // namespace fit
