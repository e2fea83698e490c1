#include "layout.hpp"

#include "cells.hpp"
#include "text.hpp"

#include <algorithm>
#include <map>
#include <sstream>

namespace fit {
namespace {

using Columns = std::vector<std::size_t>;

/// The columns that have one stem, by their part.
struct Group {
    std::string stem;
    std::map<Part, std::size_t> columns;

    [[nodiscard]] bool has(Part part) const { return columns.count(part) > 0; }
    [[nodiscard]] bool is_cartesian() const { return has(Part::real) && has(Part::imaginary); }
    [[nodiscard]] bool is_complete() const {
        return is_cartesian() || (has(Part::phase) && (has(Part::magnitude) || has(Part::decibels)));
    }
};

class Arranger {
public:
    Arranger(const Sheet& sheet, Points points)
        : sheet_(sheet), in_hertz_(points == Points::hertz), names_(sheet.columns) {
        for (std::size_t k = 0; k < sheet.names.size(); ++k) names_[k] = name_of(sheet.names[k], sheet.units[k]);
        for (std::size_t k = 0; k < sheet.columns; ++k) {
            if (names_[k].is_weight() && layout.weight) refuse("two columns are named as weights; keep one");
            if (names_[k].is_weight()) layout.weight = k;
            else if (k == 0 && numbers_the_rows())
                layout.notes.emplace_back("the unnamed first column only numbers the rows, and is left out");
            else data_.push_back(k);
        }
        if (in_hertz_ && !data_.empty()) take_frequency();
        const std::vector<Group> groups = grouped();
        const bool names_parts =
            std::any_of(groups.begin(), groups.end(), [](const Group& group) { return !group.has(Part::whole); });
        if (names_parts || (!in_hertz_ && (data_.size() <= 2 || are_numbered_functions()))) take(groups);
        else pair_by_place();
        if (layout.quantities.size() < 2)
            refuse(std::string("there must be a column of points and one of values") +
                   (layout.weight ? "; a column named w is taken as weights" : ""));
        if (!in_hertz_) put_point_first();
        layout.reading = in_words();
    }

    Layout layout;

private:
    [[noreturn]] void refuse(const std::string& cause) const {
        throw TableError(sheet_.names.empty() ? sheet_.lines[0] : sheet_.header_line, cause);
    }

    [[nodiscard]] std::string column(std::size_t k) const {
        const std::string unit(sheet_.units.empty() ? "" : trimmed(sheet_.units[k]));
        return sheet_.names.empty() || sheet_.names[k].empty()
                   ? "column " + std::to_string(k + 1)
                   : "\"" + sheet_.names[k] + (unit.empty() ? "" : " " + unit) + "\"";
    }

    /// As pandas and R write them: 0, 1, 2, ... or 1, 2, 3, ... under no name.
    [[nodiscard]] bool numbers_the_rows() const {
        if (sheet_.names.empty() || !sheet_.names[0].empty() || sheet_.columns < 3 ||
            (sheet_.at(0, 0) != 0 && sheet_.at(0, 0) != 1))
            return false;
        for (std::size_t row = 0; row < sheet_.lines.size(); ++row)
            if (sheet_.at(row, 0) != sheet_.at(0, 0) + static_cast<double>(row)) return false;
        return true;
    }

    /// x, y1, y2, y3
    [[nodiscard]] bool are_numbered_functions() const {
        const auto letters = [this](std::size_t k) {
            return names_[k].plain.substr(0, names_[k].plain.find_last_not_of("0123456789") + 1);
        };
        const std::string family = letters(data_[1]);
        return !family.empty() && letters(data_[0]) != family &&
               std::all_of(data_.begin() + 1, data_.end(),
                           [&](std::size_t k) { return letters(k) == family && names_[k].plain != family; });
    }

    /// A title or a comment is not read, so it must not be the only place that says what the numbers are.
    template <class Test> void refuse_unread(const Test& tells, const std::string& cause) const {
        for (const auto& [line, text] : sheet_.unread)
            if (tells(name_of(text)))
                throw TableError(line, "this line is not the header of the columns, but " + cause);
    }

    void take_frequency() {
        auto found =
            std::find_if(data_.begin(), data_.end(), [this](std::size_t k) { return names_[k].is_frequency(); });
        if (found == data_.end())
            found = std::find_if(data_.begin(), data_.end(), [this](std::size_t k) {
                return names_[k].part == Part::whole && names_[k].hertz > 0;
            });
        if (found == data_.end())
            found = std::find_if(data_.begin(), data_.end(), [this](std::size_t k) {
                return names_[k].plain == "f" && names_[data_[0]].part != Part::whole;
            });
        const std::size_t k = found == data_.end() ? data_[0] : *found;
        const Name& name = names_[k];
        if (name.radians > 0 || name.obstacle.rfind("rad", 0) == 0 || name.plain.find("omega") != std::string::npos ||
            name.plain.find("angular") != std::string::npos)
            refuse("--hz takes hertz, and " + column(k) + " is in radians; give s_re,s_im and leave --hz out");
        if (name.is_certain) refuse("--hz needs a column of frequencies, and the point is complex; leave --hz out");
        if (name.obstacle.find("mHz") != std::string::npos)
            refuse(column(k) + " may be millihertz or megahertz; give hertz, or write MHz");
        const bool has_unit = name.hertz > 0 && std::none_of(name.other_unit.begin(), name.other_unit.end(), is_digit);
        if (!name.obstacle.empty() || name.sign < 0 || name.part != Part::whole ||
            (!has_unit && (!name.other_unit.empty() || name.scale > 0)) || name.plain == "time" ||
            name.plain == "period" || name.plain == "wavelength")
            refuse("--hz needs frequencies, and " + column(k) +
                   " is not in Hz, kHz, MHz, GHz or THz; convert it, and name its unit");
        if (!has_unit)
            refuse_unread([](const Name& line) { return line.hertz > 1; },
                          "names a unit of frequency; put the unit in the first column's name, as in freq (GHz)");
        layout.quantities.push_back({name, k, {}, has_unit ? name.hertz : 1});
        data_.erase(std::find(data_.begin(), data_.end(), k));
    }

    /// In "S21 (dB), Phase (deg)" or "Z (Ohm), Phase (deg)", the phase is that of the column before it.
    void share_stems() {
        const auto is_size = [](const Name& name) {
            return name.part == Part::magnitude || name.part == Part::decibels;
        };
        for (std::size_t i = 1; i < data_.size(); ++i) {
            Name& size = names_[data_[i - 1]];
            Name& phase = names_[data_[i]];
            const auto is_its_size = [&](std::size_t k) { return is_size(names_[k]) && names_[k].stem == phase.stem; };
            if (phase.part != Part::phase || std::any_of(data_.begin(), data_.end(), is_its_size)) continue;
            const bool is_in_a_unit = in_hertz_ && size.part == Part::whole && size.scale > 0;
            const std::string both = size.stem + phase.stem;
            const bool is_the_only_pair = data_.size() == 2 && std::none_of(both.begin(), both.end(), is_digit);
            const bool stems_agree = size.stem.empty() || phase.stem.empty() || size.stem == phase.stem;
            if (!(is_size(size) || is_in_a_unit) || !(stems_agree || is_the_only_pair)) continue;
            if (is_in_a_unit) size.part = Part::magnitude;
            size.stem = phase.stem = size.stem.empty() ? phase.stem : size.stem;
        }
    }

    /// In the order of their first columns. Outside a response, a word such as phase that finds no partner is only a
    /// name.
    std::vector<Group> grouped() {
        share_stems();
        std::vector<Group> groups;
        std::map<std::string, Columns> by_stem;
        for (const std::size_t k : data_) {
            const Name& name = names_[k];
            Columns& same = by_stem[name.stem];
            auto mate =
                std::find_if(same.begin(), same.end(), [&](std::size_t g) { return !groups[g].has(name.part); });
            if (name.part == Part::whole || mate == same.end()) {
                groups.push_back({name.stem, {{name.part, k}}});
                if (name.part != Part::whole) same.push_back(groups.size() - 1);
            } else {
                groups[*mate].columns[name.part] = k;
            }
        }
        std::vector<Group> kept;
        for (const Group& group : groups) {
            const bool is_certain = std::any_of(group.columns.begin(), group.columns.end(),
                                                [this](const auto& entry) { return names_[entry.second].is_certain; });
            if (in_hertz_ || is_certain || (group.is_complete() && data_.size() > 2)) kept.push_back(group);
            else
                for (const auto& [part, k] : group.columns) kept.push_back({group.stem, {{Part::whole, k}}});
        }
        const auto first_column = [](const Group& group) {
            return std::min_element(group.columns.begin(), group.columns.end(),
                                    [](const auto& a, const auto& b) { return a.second < b.second; })
                ->second;
        };
        std::sort(kept.begin(), kept.end(),
                  [&](const Group& a, const Group& b) { return first_column(a) < first_column(b); });
        return kept;
    }

    void take(const std::vector<Group>& groups) {
        for (const Group& group : groups) {
            const auto [part, k] = *group.columns.begin();
            if (part == Part::whole) take_whole(k);
            else if (group.is_complete()) take_complex(group);
            else if (part == Part::real || part == Part::imaginary)
                refuse("column " + column(k) +
                       " is half of a complex number; give the other half the same name, as in f_re,f_im");
            else
                refuse("column " + column(k) + " is in polar form, and has no " +
                       (part == Part::phase ? "magnitude" : "phase") +
                       " of the same name; name the two like S21 (dB),S21 (deg), or remove the column");
        }
    }

    void take_whole(std::size_t k) {
        Name name = names_[k];
        name.part = Part::whole;
        if (!in_hertz_) layout.quantities.push_back({name, k});
        else if (name.is_bookkeeping())
            layout.notes.push_back("column " + column(k) + " is no part of a response, and is left out");
        else
            refuse("column " + column(k) +
                   " is neither the frequency nor a part of a complex value; remove it, or name its part");
    }

    /// Real and imaginary parts come before decibels, and those before a magnitude.
    void take_complex(const Group& group) {
        const Part form = group.is_cartesian()        ? Part::real
                          : group.has(Part::decibels) ? Part::decibels
                                                      : Part::magnitude;
        const std::size_t first = group.columns.at(form);
        const std::size_t second = group.columns.at(form == Part::real ? Part::imaginary : Part::phase);
        for (const auto& [part, k] : group.columns)
            if (k != first && k != second)
                layout.notes.push_back("column " + column(k) + " is not needed beside " + column(first) +
                                       ", and is left out");
        if (form != Part::real && names_[second].radians == 0 && names_[second].obstacle.empty())
            refuse("column " + column(second) +
                   " is in polar form, and may be in degrees or in radians; add (deg) or (rad) to its name");
        if (names_[first].needs_unit)
            refuse("column " + column(first) + " may be in decibels or not; add (dB) or (linear) to its name");
        for (std::size_t row = 0; row < sheet_.lines.size() && form == Part::magnitude; ++row)
            if (names_[first].sign * sheet_.at(row, first) < 0)
                throw TableError(sheet_.lines[row], "the magnitude in column " + column(first) +
                                                        " is negative; if it is in decibels, add (dB) to its name");
        add_complex(first, second, form);
    }

    /// A response is in volts and ohms. Other data keep their unit, unless their two parts have different ones.
    void add_complex(std::size_t first, std::size_t second, Part form) {
        for (const std::size_t k : {first, second})
            if (!names_[k].obstacle.empty())
                refuse("\"" + names_[k].obstacle + "\" in column " + column(k) +
                       " changes what its numbers mean, and is not read; give real and imaginary parts, or decibels "
                       "and degrees");
        const Name& a = names_[first];
        const Name& b = names_[second];
        const auto scale = [](const Name& name) { return name.scale > 0 ? name.scale : 1; };
        if (form == Part::real && scale(a) != scale(b) && a.scale * b.scale == 0)
            refuse("only one of " + column(first) + " and " + column(second) + " names its unit; name both");
        if (form == Part::decibels && scale(a) != 1)
            refuse("column " + column(first) + " is in decibels of a unit with a prefix; give plain decibels");
        const bool converts = in_hertz_ || (form == Part::real && scale(a) != scale(b));
        Quantity& quantity =
            layout.quantities.emplace_back(Quantity{a, first, second, a.sign * (converts ? scale(a) : 1),
                                                    b.sign * (form != Part::real ? b.radians
                                                              : converts         ? scale(b)
                                                                                 : 1)});
        quantity.name.part = form;
    }

    void pair_by_place() {
        if (in_hertz_ && (data_.size() % 2 == 1 || data_.empty()))
            refuse("with --hz, the frequency is followed by a real and an imaginary part for each function, and there "
                   "are " +
                   std::to_string(data_.size() + layout.quantities.size()) + " columns");
        if (data_.size() % 2 == 1)
            refuse(std::to_string(data_.size()) + " columns are ambiguous; name them in a header, as x,y,w (weights), "
                                                  "x,y1,y2 (several functions) or x,f_re,f_im (complex values)");
        for (const std::size_t k : data_)
            if (names_[k].part != Part::whole)
                refuse("column " + column(k) +
                       " is in polar form, or is a part with no partner; name each part, as in f_re,f_im or mag,phase "
                       "(deg)");
        refuse_unread(
            [](const Name& line) { return line.has_polar_words || (line.is_certain && line.sign < 0); },
            "speaks of a polar form or a sign; give each column one name, with the separator that the rows have");
        pairs_by_place_ = !in_hertz_;
        for (std::size_t i = 0; i < data_.size(); i += 2) {
            add_complex(data_[i], data_[i + 1], Part::real);
            layout.quantities.back().name = {};
        }
    }

    /// The first quantity is the point, unless the names say otherwise.
    void put_point_first() {
        std::vector<Quantity>& quantities = layout.quantities;
        const Quantity first = quantities[0];
        auto point = std::find_if(quantities.begin(), quantities.end(), [&first](const Quantity& q) {
            return first.second && q.name.is_frequency_or_time();
        });
        if (point == quantities.end())
            point = std::find_if(quantities.begin(), quantities.end(), [&first](const Quantity& q) {
                return q.name.is_point() &&
                       (first.name.is_value() || (first.second && !first.name.is_point() && q.name.symbol() == "x"));
            });
        if (point == quantities.end()) return;
        // In "f,x" the f is the function. In "f,z_re,z_im" it may be a frequency, and z an impedance.
        if (point->second && !first.second)
            refuse("either of the first two quantities may be the point; put it first, and name it x");
        std::rotate(quantities.begin(), point, point + 1);
    }

    [[nodiscard]] std::string in_words(const Quantity& q) const {
        const auto times = [](double factor) {
            std::ostringstream text;
            if (std::abs(factor) != 1) text << std::abs(factor) << ' ';
            return text.str();
        };
        if (!q.second) return column(q.first);
        const std::string first = (q.first_factor < 0 ? "-" : "") + times(q.first_factor) + column(q.first);
        if (!q.is_polar())
            return first + (q.second_factor < 0 ? " - " : " + ") + times(q.second_factor) + "i " + column(*q.second);
        return first + (q.name.part == Part::decibels ? " decibels" : "") + " at " + (q.second_factor < 0 ? "-" : "") +
               column(*q.second) + (std::abs(q.second_factor) == 1 ? " radians" : " degrees");
    }

    [[nodiscard]] std::string in_words() const {
        constexpr std::size_t most_listed = 6;
        const std::vector<Quantity>& quantities = layout.quantities;
        std::string text = "the point is " + in_words(quantities[0]) +
                           (quantities.size() > 2 ? "; the functions are " : "; the function is ");
        for (std::size_t k = 1; k < std::min(quantities.size(), most_listed + 1); ++k)
            text += (k > 1 ? ", " : "") + in_words(quantities[k]);
        if (quantities.size() > most_listed + 1)
            text += " and " + std::to_string(quantities.size() - most_listed - 1) + " more";
        if (layout.weight) text += "; the weight is " + column(*layout.weight);
        for (const char* unit : {"Hz", "kHz", "MHz", "GHz", "THz"})
            if (in_hertz_ && hertz_in(lower_case(unit)) == quantities[0].first_factor)
                text += std::string("; the point is a frequency f in ") + unit + ", and s = 2 pi i f";
        return pairs_by_place_ ? text + ". For real functions of one real point, name the columns x,y1,y2,y3" : text;
    }

    const Sheet& sheet_;
    bool in_hertz_;
    std::vector<Name> names_;
    Columns data_; ///< those that are yet to be placed
    bool pairs_by_place_ = false;
};

} // namespace

std::complex<double> from_polar(double size, double radians, bool is_in_decibels) {
    constexpr double decibels_per_decade = 20;
    return (is_in_decibels ? std::pow(10, size / decibels_per_decade) : size) * std::polar(1.0, radians);
}

std::complex<double> Quantity::at(const Sheet& sheet, std::size_t row) const {
    const double a = first_factor * sheet.at(row, first);
    const double b = second ? second_factor * sheet.at(row, *second) : 0;
    return is_polar() ? from_polar(a, b, name.part == Part::decibels) : std::complex(a, b);
}

Layout layout_of(const Sheet& sheet, Points points) { return Arranger(sheet, points).layout; }

} // namespace fit
