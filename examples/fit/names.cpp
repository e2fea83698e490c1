#include "names.hpp"

#include "cells.hpp"

#include <vector>

namespace fit {
namespace {

/// Runs of letters and digits, up to a unit in square brackets.
std::vector<std::string> words_of(std::string_view cell) {
    std::vector<std::string> words(1);
    for (const char c : lower_case(cell.substr(0, cell.find('[')))) {
        if (std::string_view(" _.-()/").find(c) == std::string_view::npos) words.back() += c;
        else if (!words.back().empty()) words.emplace_back();
    }
    return words;
}

/// Takes "re" or "im" out of a word that is only that, or that and a one-letter variable, as "zre" and "imf" are.
Part take_part(std::string& word) {
    for (const std::string_view mark : {"re", "real", "im", "imag", "imaginary"}) {
        const std::size_t at = word.find(mark);
        if (at == std::string::npos || word.size() > mark.size() + 1) continue;
        const std::string rest = word.substr(0, at) + word.substr(at + mark.size());
        if (rest.find_first_not_of("fhsxyz0123456789") != std::string::npos) continue;
        word = rest;
        return mark[0] == 'r' ? Part::real : Part::imaginary;
    }
    return Part::whole;
}

std::string without_unit(std::string_view cell) { return std::string(cell.substr(0, cell.find(" ("))); }

} // namespace

Name name_of(std::string_view cell) {
    Name name;
    for (std::string& word : words_of(cell)) {
        if (name.part == Part::whole) name.part = take_part(word);
        name.stem += word;
    }
    if (name.part != Part::whole) return name;
    name.stem.clear();
    for (const std::string& word : words_of(without_unit(cell))) name.stem += word;
    return name;
}

bool is_known_name(std::string_view cell) {
    const Name name = name_of(cell);
    return name.part != Part::whole || name.is_weight() || name.is_point() || name.is_value();
}

} // namespace fit
