#include "cells.hpp"

#include "text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>

namespace fit {
namespace {

bool starts_with(std::string_view text, std::string_view start) { return text.substr(0, start.size()) == start; }
bool is_blank(char c) { return c == ' ' || c == '\t'; }

bool is_failed_number(std::string_view cell) {
    constexpr std::array<std::string_view, 8> words{"nan", "inf", "infinity", "na", "n/a", "null", "none", "?"};
    constexpr std::array<std::string_view, 7> spreadsheet_errors{"#n/a",  "#nv",   "#div/0!", "#value!",
                                                                 "#num!", "#ref!", "#name?"};
    const std::string word = lower_case(cell.substr(cell.size() > 1 && (cell[0] == '-' || cell[0] == '+') ? 1 : 0, 16));
    return std::find(words.begin(), words.end(), word) != words.end() ||
           std::any_of(spreadsheet_errors.begin(), spreadsheet_errors.end(),
                       [&](std::string_view error) { return starts_with(word, error); });
}

std::optional<double> plain_number(std::string_view text) {
    double value = 0;
#if defined(__cpp_lib_to_chars)
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (end != text.data() + text.size() || error == std::errc::invalid_argument) return {};
    if (error == std::errc::result_out_of_range) value = std::strtod(std::string(text).c_str(), nullptr);
#else
    const std::string terminated(text);
    char* end = nullptr;
    value = std::strtod(terminated.c_str(), &end);
    if (text.empty() || *end != '\0') return {};
#endif
    return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

} // namespace

std::string_view trimmed(std::string_view text) {
    constexpr std::array<std::string_view, 6> spaces{" ",           "\t", "\xC2\xA0", "\xE2\x80\x8B", "\xE2\x80\xAF",
                                                     "\xEF\xBB\xBF"};
    const auto is_plain = [](char c) { return c > ' ' && c < '\x7F'; };
    for (std::size_t before = text.size() + 1;
         text.size() < before && !text.empty() && !(is_plain(text.front()) && is_plain(text.back()));) {
        before = text.size();
        for (const std::string_view space : spaces) {
            if (starts_with(text, space)) text.remove_prefix(space.size());
            if (text.size() >= space.size() && text.substr(text.size() - space.size()) == space)
                text.remove_suffix(space.size());
        }
    }
    return text;
}

std::string lower_case(std::string_view text) {
    std::string lower(text);
    for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    return lower;
}

std::optional<std::string_view> comment_in(std::string_view line) {
    line = trimmed(line);
    if (line.empty() || is_digit(line[0])) return {};
    if (starts_with(line, "//")) return line.substr(2);
    if (starts_with(line, "\"#") && !is_failed_number(line.substr(1))) return line.substr(2);
    if ((line[0] == '#' && !is_failed_number(line)) || line[0] == '%' || line[0] == '!') return line.substr(1);
    return {};
}

void split(std::string_view line, char separator, Cells& cells, std::size_t width) {
    cells.clear();
    if (separator == ' ') line = trimmed(line);
    const auto separates = [separator](char c) { return separator == ' ' ? is_blank(c) : c == separator; };
    std::size_t start = 0;
    for (std::size_t i = 0; i <= line.size(); ++i) {
        while (i < line.size() && line[i] > '#' && line[i] != separator) ++i; // blanks and quotes sort before #
        if (i < line.size() && line[i] == '"' && trimmed(line.substr(start, i - start)).empty())
            if (const std::size_t close = closing_quote(line.substr(i), 0); close != std::string_view::npos) i += close;
        const bool comment = i > 0 && i < line.size() && line[i] == '#' && is_blank(line[i - 1]) &&
                             !is_failed_number(line.substr(i)) && (separator == ' ' || cells.size() + 1 >= width);
        if (i < line.size() && !comment && !separates(line[i])) continue;
        std::string_view cell = trimmed(line.substr(start, i - start));
        const bool in_quotes = cell.size() >= 2 && cell.front() == cell.back() && (cell[0] == '"' || cell[0] == '\'');
        if (in_quotes) cell = trimmed(cell.substr(1, cell.size() - 2));
        if (!cell.empty() || in_quotes || separator != ' ') cells.push_back(cell);
        start = i + 1;
        if (comment) return;
    }
}

std::string text_of(std::string_view cell) {
    std::string text = printable(cell);
    for (std::size_t at = text.find("\"\""); at != std::string::npos; at = text.find("\"\"", at + 1)) text.erase(at, 1);
    return text;
}

std::optional<double> number_in(std::string_view cell) {
    constexpr std::string_view minus_sign = "\xE2\x88\x92";
    if (const auto value = plain_number(cell)) return value;
    std::string text(cell.substr(cell.size() > 1 && cell[0] == '+' && cell[1] != '-' ? 1 : 0));
    for (std::size_t at = text.find(minus_sign); at != std::string::npos; at = text.find(minus_sign, at))
        text.replace(at, minus_sign.size(), "-");
    for (char& c : text) c = c == ',' ? '.' : c == 'D' || c == 'd' ? 'e' : c;
    // Fortran drops the letter from an exponent of three digits.
    const std::size_t sign = text.size() - 4;
    if (text.size() > 6 && (text[sign] == '-' || text[sign] == '+') && is_digit(text[sign - 1]) &&
        text.find('.') != std::string::npos)
        text.insert(sign, "e");
    return plain_number(text);
}

bool has_thousands_separators(std::string_view cell) {
    constexpr std::array<std::string_view, 7> separators{",",           ".", "'", " ", "\xC2\xA0", "\xE2\x80\xAF",
                                                         "\xE2\x80\x99"};
    constexpr std::size_t group = 3;
    const auto digits = [](std::string_view text) {
        return std::min(text.find_first_not_of("0123456789"), text.size());
    };
    if (!cell.empty() && (cell[0] == '-' || cell[0] == '+')) cell.remove_prefix(1);
    if (digits(cell) == 0 || digits(cell) > group) return false;
    return std::any_of(separators.begin(), separators.end(), [&](std::string_view separator) {
        std::string_view rest = cell.substr(digits(cell));
        const std::size_t before = rest.size();
        while (starts_with(rest, separator) && digits(rest.substr(separator.size())) == group)
            rest.remove_prefix(separator.size() + group);
        return rest.size() < before &&
               (rest.empty() || (!starts_with(rest, separator) && rest.find_first_of(".,") == 0 &&
                                 digits(rest.substr(1)) + 1 == rest.size()));
    });
}

bool stands_for_number(std::string_view cell) { return number_in(cell) || is_failed_number(cell); }

} // namespace fit
