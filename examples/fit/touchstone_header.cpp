#include "touchstone_header.hpp"

#include "names.hpp"
#include "text.hpp"

#include <algorithm>
#include <cmath>

namespace fit {
namespace {

std::size_t count_in(std::string_view word, const std::string& keyword, std::size_t most, std::size_t line) {
    const double value = number_in(word).value_or(0);
    if (!(value >= 1) || value != std::floor(value))
        throw TableError(line, "[" + keyword + "] needs a positive whole number, not " + cited(word));
    if (value > static_cast<double>(most))
        throw TableError(line, "[" + keyword + "] is past the limit of " + std::to_string(most));
    return static_cast<std::size_t>(value);
}

double resistance_in(std::string_view word, std::size_t line) {
    const double ohms = number_in(word).value_or(0);
    if (!(ohms > 0)) throw TableError(line, "the reference impedance " + cited(word) + " is not a positive number");
    return ohms;
}

} // namespace

std::string cited(std::string_view text) {
    constexpr std::size_t longest = 40;
    return "\"" + printable(text.substr(0, longest)) + (text.size() > longest ? "...\"" : "\"");
}

void TouchstoneHeader::read_options(const Cells& words, std::size_t line) {
    has_options = true;
    for (std::size_t k = 0; k < words.size(); ++k) {
        const std::string word = lower_case(words[k]);
        if (hertz_in(word) > 0) {
            hertz = hertz_in(word);
        } else if (word == "ri" || word == "ma" || word == "db") {
            format = word == "ri" ? Format::ri : word == "ma" ? Format::ma : Format::db;
        } else if (word.size() == 1 && word.find_first_of("syzgh") == 0) {
            parameters = static_cast<Parameters>(word[0]);
        } else if (word == "r") {
            std::vector<double> given;
            while (k + 1 < words.size() && stands_for_number(words[k + 1]))
                given.push_back(resistance_in(words[++k], line));
            const bool is_complex =
                given.empty() && k + 1 < words.size() && words[k + 1].find('j') != std::string_view::npos;
            if (!has_reference_ && (is_complex || !given.empty())) ohms = given;
            states_ohms = states_ohms || !given.empty();
            k += is_complex ? 1 : 0;
        } else {
            throw TableError(line,
                             cited(words[k]) + " has no meaning in the option line, which is like \"# GHz S MA R 50\"");
        }
    }
}

bool is_option_line(const Cells& words) {
    const auto has = [&words](const auto& test) {
        return int(
            std::any_of(words.begin(), words.end(), [&](std::string_view word) { return test(lower_case(word)); }));
    };
    const auto is_unit = [](const std::string& word) { return hertz_in(word) > 0; };
    const auto is_format = [](const std::string& word) { return word == "ri" || word == "ma" || word == "db"; };
    const auto is_parameter = [](const std::string& word) {
        return word.size() == 1 && word.find_first_of("syzgh") == 0;
    };
    const auto is_mark = [](const std::string& word) { return word == "r"; };
    const auto is_other = [&](const std::string& word) {
        return !is_unit(word) && !is_format(word) && !is_parameter(word) && !is_mark(word) && !stands_for_number(word);
    };
    return has(is_other) == 0 &&
           has(is_unit) + has(is_format) + has(is_parameter) + has(is_mark) * has(stands_for_number) >= 3;
}

void TouchstoneHeader::continue_list(const Cells& words, std::size_t line) {
    if (!awaits_references()) {
        for (const std::string_view word : words) modes.add(word, line);
        return;
    }
    for (const std::string_view word : words) ohms.push_back(resistance_in(word, line));
    if (ohms.size() > ports) throw TableError(line, "[Reference] has more impedances than there are ports");
}

void TouchstoneHeader::read_keyword(const std::string& keyword, const Cells& words, std::size_t line) {
    const std::string word = words.empty() ? "" : lower_case(words[0]);
    const auto refuse_word = [&](const char* choices) {
        throw TableError(line, "[" + keyword + "] is " + cited(word) + ", and must be " + choices);
    };
    if (keyword == "version") {
        if (word != "2" && word != "2.0" && word != "2.1") refuse_word("2.0 or 2.1");
        version = 2;
    } else if (version == 1) {
        throw TableError(line, "the keyword " + cited(keyword) + " needs [Version] 2.0 before it");
    } else if (keyword == "number of ports") {
        ports = count_in(word, keyword, most_ports, line);
    } else if (keyword == "number of frequencies") {
        frequencies = count_in(word, keyword, most_bytes, line);
    } else if (keyword == "two port data order") {
        if (word != "12_21" && word != "21_12") refuse_word("12_21 or 21_12");
        by_columns = word == "21_12";
    } else if (keyword == "matrix format") {
        if (word != "full" && word != "lower" && word != "upper") refuse_word("Full, Lower or Upper");
        shape = word == "full" ? Shape::full : word == "lower" ? Shape::lower : Shape::upper;
    } else if (keyword == "reference") {
        if (ports == 0) throw TableError(line, "[Reference] must follow [Number of Ports]");
        has_reference_ = states_ohms = true;
        ohms.clear();
        continue_list(words, line);
    } else if (keyword == "mixed mode order") {
        if (ports == 0) throw TableError(line, "[Mixed-Mode Order] must follow [Number of Ports]");
        has_modes_ = true;
        for (const std::string_view mode : words) modes.add(mode, line);
    } else if (keyword != "number of noise frequencies") {
        throw TableError(line, "the keyword " + cited(keyword) + " is not read; export plain network data");
    }
}

void TouchstoneHeader::check_complete(std::size_t line) const {
    if (!has_options)
        throw TableError(line, "there is no option line before the data; add one, like \"# GHz S MA R 50\"");
    if (ports == 0)
        throw TableError(
            line,
            "nothing gives the number of ports; name the file like x.s2p, or add [Version] 2.0 and [Number of Ports]");
    if (ports > most_ports) throw TableError("the number of ports is past the limit of " + std::to_string(most_ports));
    if ((parameters == Parameters::g || parameters == Parameters::h) && (ports != 2 || has_modes_))
        throw TableError(line, letter_of(parameters) +
                                   " parameters are for two single-ended ports; export S, Y or Z parameters");
    modes.check(ports, ohms, line);
    if (ohms.empty() && parameters != Parameters::s)
        throw TableError(line, letter_of(parameters) +
                                   " parameters with a complex reference impedance are not read; give a real one");
    if (awaits_references() || (ohms.size() > 1 && ohms.size() != ports))
        throw TableError(line, "there are " + std::to_string(ohms.size()) + " reference impedances for " +
                                   std::to_string(ports) + " ports");
}

} // namespace fit
