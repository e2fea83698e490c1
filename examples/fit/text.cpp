#include "text.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <utility>

namespace fit {
namespace {

[[noreturn]] void refuse_size() {
    throw TableError("the table is larger than the limit of " + std::to_string(most_bytes >> 20U) +
                     " MiB; thin it out");
}

void append_utf8(std::string& text, unsigned code) {
    const unsigned tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    constexpr std::array<unsigned, 4> leads{0x00, 0xC0, 0xE0, 0xF0};
    text += static_cast<char>(leads[tail] | (code >> (6 * tail)));
    for (unsigned k = tail; k > 0; --k) text += static_cast<char>(0x80U | ((code >> (6 * (k - 1))) & 0x3FU));
}

std::string from_utf16(std::string_view bytes, bool little_endian) {
    if (bytes.size() % 2 != 0)
        throw TableError("the file is UTF-16, but ends in half a character; it may have been cut off");
    const auto unit_at = [&](std::size_t i) {
        const unsigned first = static_cast<unsigned char>(bytes[i]);
        const unsigned second = static_cast<unsigned char>(bytes[i + 1]);
        return little_endian ? first | second << 8U : first << 8U | second;
    };
    std::string text;
    for (std::size_t i = 0; i < bytes.size(); i += 2) {
        unsigned code = unit_at(i);
        if (code >> 10U == 0x36 && i + 2 < bytes.size()) {
            i += 2;
            code = 0x10000 + ((code & 0x3FFU) << 10U) + (unit_at(i) & 0x3FFU);
        }
        append_utf8(text, code);
    }
    return text;
}

/// The length and the code of the character that starts the text; length 0 if it is not valid UTF-8.
std::pair<std::size_t, unsigned> first_character(std::string_view text) {
    const unsigned lead = static_cast<unsigned char>(text[0]);
    if (lead < 0x80) return {1, lead};
    const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || lead > 0xF4 || length > text.size()) return {0, lead};
    unsigned code = lead & (0x7FU >> length);
    for (std::size_t k = 1; k < length; ++k) {
        const unsigned byte = static_cast<unsigned char>(text[k]);
        if (byte >> 6U != 2) return {0, lead};
        code = code << 6U | (byte & 0x3FU);
    }
    const bool overlong = code < (length == 4 ? 0x10000U : length == 3 ? 0x800U : 0x80U);
    if (overlong || code > 0x10FFFF || code >> 11U == 0x1B) return {0, lead};
    return {length, code};
}

} // namespace

std::string read_bytes(const std::string& path) {
    std::ifstream file;
    std::string bytes;
    if (path != "-") {
        std::error_code ignored;
        if (std::filesystem::is_directory(path, ignored)) throw TableError("this is a folder; give a file");
        if (std::filesystem::is_regular_file(path, ignored)) {
            if (std::filesystem::file_size(path) > most_bytes) refuse_size();
            bytes.reserve(std::filesystem::file_size(path));
        }
        file.open(path, std::ios::binary);
        if (!file)
            throw TableError(std::filesystem::exists(path, ignored) ? "the file may not be read"
                                                                    : "there is no such file");
    }
    std::istream& input = path == "-" ? std::cin : file;
    std::string block(std::size_t{1} << 16U, '\0');
    while (input.read(block.data(), static_cast<std::streamsize>(block.size())) || input.gcount() > 0) {
        bytes.append(block, 0, static_cast<std::size_t>(input.gcount()));
        if (bytes.size() > most_bytes) refuse_size();
    }
    if (input.bad()) throw TableError("reading failed before the end");
    return bytes;
}

std::string to_utf8(std::string bytes) {
    const auto starts_with = [&bytes](std::string_view mark) { return bytes.compare(0, mark.size(), mark) == 0; };
    const auto is_zero = [&bytes](std::size_t i) { return i < bytes.size() && bytes[i] == '\0'; };
    if (starts_with("PK\x03\x04") || starts_with("\xD0\xCF\x11\xE0"))
        throw TableError("this is a workbook or an archive; save the sheet as CSV");
    if (starts_with("\xFF\xFE") || (is_zero(1) && is_zero(3))) bytes = from_utf16(bytes, true);
    else if (starts_with("\xFE\xFF") || (is_zero(0) && is_zero(2))) bytes = from_utf16(bytes, false);
    while (starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
    if (!bytes.empty() && bytes.back() == '\x1A') bytes.pop_back(); // DOS's end of file
    if (bytes.find('\0') != std::string::npos)
        throw TableError("this is not text in UTF-8 or UTF-16; save the table as CSV");
    return bytes;
}

std::string printable(std::string_view text) {
    std::string shown;
    while (!text.empty()) {
        const auto [length, code] = first_character(text);
        const bool control = code < 0x20 || (code >= 0x7F && code < 0xA0) || code == 0xFFFE || code == 0xFFFF;
        append_utf8(shown, control ? ' ' : code);
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return shown;
}

std::size_t closing_quote(std::string_view text, std::size_t open) {
    const auto parts_cells = [](char c) { return std::string_view(",;|\t \r\n").find(c) != std::string_view::npos; };
    if (text[open] != '"' || (open > 0 && !parts_cells(text[open - 1]))) return std::string_view::npos;
    std::size_t close = text.find('"', open + 1);
    while (close != std::string_view::npos && text.substr(close, 2) == "\"\"") close = text.find('"', close + 2);
    return close != std::string_view::npos && (close + 1 == text.size() || parts_cells(text[close + 1]))
               ? close
               : std::string_view::npos;
}

bool Lines::next(std::string_view& line) {
    if (rest_.empty()) return false;
    number_ += 1 + std::exchange(breaks_within_, 0);
    const bool is_literal = !has_quotes_ || std::string_view("#%!/").find(rest_[0]) != std::string_view::npos;
    std::size_t end = 0;
    for (; end < rest_.size() && rest_[end] != '\n' && rest_[end] != '\r'; ++end) {
        if (is_literal || rest_[end] != '"') continue;
        const std::size_t close = closing_quote(rest_, end);
        for (; close != std::string_view::npos && end < close; ++end)
            breaks_within_ += rest_[end] == '\n' || (rest_[end] == '\r' && rest_[end + 1] != '\n') ? 1 : 0;
    }
    line = rest_.substr(0, end);
    rest_.remove_prefix(std::min(rest_.size(), end + (rest_.substr(end, 2) == "\r\n" ? 2 : 1)));
    return true;
}

} // namespace fit
