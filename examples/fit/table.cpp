#include "table.hpp"

#include "text.hpp"

#include <sstream>

namespace fit {

Table to_table(Sheet sheet, Points points) {
    Layout layout = layout_of(sheet, points);
    const std::vector<Quantity>& quantities = layout.quantities;
    const auto rows = static_cast<Eigen::Index>(sheet.lines.size());
    Table table;
    table.from_hertz = points == Points::hertz;
    if (table.from_hertz) table.hertz_per_unit = quantities[0].first_factor;
    table.points.resize(rows);
    table.values.resize(rows, static_cast<Eigen::Index>(quantities.size()) - 1);
    table.weights.resize(layout.weight ? rows : 0);
    for (Eigen::Index row = 0; row < rows; ++row) {
        const std::complex<double> point = quantities[0].at(sheet, row);
        table.points[row] = table.from_hertz ? std::complex(0.0, radians_per_turn * point.real()) : point;
        for (Eigen::Index k = 0; k < table.values.cols(); ++k) table.values(row, k) = quantities[k + 1].at(sheet, row);
        if (layout.weight) table.weights[row] = sheet.at(row, *layout.weight);
        if (!std::isfinite(std::abs(table.points[row] / 2.0)) || !table.values.row(row).allFinite())
            throw TableError(sheet.lines[row], "a number is too large in the unit that its column names");
    }
    const auto label = [&sheet](const Quantity& quantity, const char* fallback) {
        const std::string name = quantity.second       ? quantity.name.stem
                                 : sheet.names.empty() ? ""
                                                       : sheet.names[quantity.first];
        return name.empty() ? fallback : name;
    };
    table.point_name = table.from_hertz ? "s" : label(quantities[0], table.points.imag().isZero(0) ? "x" : "z");
    table.value_name = quantities.size() == 2 ? label(quantities[1], "f") : "f";
    table.notes = std::move(layout.notes);
    for (const std::string& name : sheet.text_columns)
        table.notes.push_back("column \"" + name + "\" holds no numbers, and is left out");
    table.reading = std::move(layout.reading);
    table.lines = std::move(sheet.lines);
    return table;
}

Table read_table(std::string bytes, Points points) { return to_table(read_sheet(to_utf8(std::move(bytes))), points); }

std::string as_text(const Table& table) {
    std::ostringstream text;
    text.precision(std::numeric_limits<double>::max_digits10);
    text << "z_re,z_im";
    for (Eigen::Index k = 1; k <= table.values.cols(); ++k) text << ",f" << k << "_re,f" << k << "_im";
    text << (table.weights.size() > 0 ? ",w\n" : "\n");
    for (Eigen::Index j = 0; j < table.points.size(); ++j) {
        text << table.points[j].real() << ',' << table.points[j].imag();
        for (const auto& value : table.values.row(j)) text << ',' << value.real() << ',' << value.imag();
        if (table.weights.size() > 0) text << ',' << table.weights[j];
        text << '\n';
    }
    return text.str();
}

std::string with_lines(const std::string& message, const Table& table) {
    std::string text = message;
    for (std::size_t open = text.find('['); open != std::string::npos; open = text.find('[', open + 1)) {
        const std::size_t close = text.find_first_not_of("0123456789", open + 1);
        if (close == open + 1 || close == std::string::npos || text[close] != ']') continue;
        const std::size_t row = std::stoul(text.substr(open + 1));
        if (row < table.lines.size())
            text.replace(open, close + 1 - open, " on line " + std::to_string(table.lines[row]));
    }
    return text;
}

} // namespace fit
