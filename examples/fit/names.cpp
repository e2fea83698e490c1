#include "names.hpp"

#include "cells.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <vector>

namespace fit {
namespace {

enum class Role {
    none,
    real,
    imaginary,
    resistance,
    reactance,
    magnitude,
    gain,
    decibels,
    phase,
    degrees,
    radians,
    frequency,
    negation,
    filler,
    logarithm,
    obstacle
};

/// Each list has a blank before and after every word.
constexpr std::array<std::pair<Role, std::string_view>, 15> vocabulary{{
    {Role::real, " re real "},
    {Role::imaginary, " im imag imaginary img "},
    {Role::resistance, " resistance conductance "},
    {Role::reactance, " reactance susceptance "},
    {Role::magnitude, " mag magn magnitude amp ampl amplitude abs mod modulus vm "},
    {Role::gain, " gain "},
    {Role::decibels, " db dbv dbohm decibel decibels vdb "},
    {Role::phase, " phase ph pha phs phz ang angle arg cang theta phi vp "},
    {Role::degrees, " deg degs degree degrees "},
    {Role::radians, " rad rads radian radians "},
    {Role::frequency, " freq frequency hz khz mhz ghz thz hertz kilohertz megahertz gigahertz terahertz "},
    {Role::negation, " minus neg negative "},
    {Role::filler, " part lin linear value unwrapped shift "},
    {Role::logarithm, " log log10 lg ln "},
    {Role::obstacle,
     " loss attenuation lag delay power psd squared swr vswr dbm dbw dbc dbi dbmv dbuv grad gon mrad mdeg"
     " pi turns cycles percent conj conjugate "},
}};

constexpr std::size_t longest_word = 32;

bool is_in(std::string_view list, std::string_view word) {
    return !word.empty() && word.size() <= longest_word &&
           list.find(" " + std::string(word) + " ") != std::string_view::npos;
}

Role role_of(std::string_view word) {
    for (const auto& [role, list] : vocabulary)
        if (is_in(list, word)) return role;
    return Role::none;
}

/// Such as z, s21 or 2.
bool is_symbol(std::string_view word) {
    return word.find_first_not_of("0123456789", word.find_first_of("fhsxyz") == 0 ? 1 : 0) == std::string_view::npos;
}

/// The words that "zreal", "dbs21" or "freqghz" are made of; nothing if the word is not of that kind.
std::vector<std::string> parts_of(const std::string& word, int most = 3) {
    if (role_of(word) != Role::none || is_symbol(word)) return {word};
    for (std::size_t cut = 1; cut < word.size() && word.size() <= longest_word && most > 1; ++cut) {
        const std::string head = word.substr(0, cut);
        if (role_of(head) == Role::none && !is_symbol(head)) continue;
        std::vector<std::string> parts = parts_of(word.substr(cut), most - 1);
        if (parts.empty() || (is_symbol(head) && std::any_of(parts.begin(), parts.end(), is_symbol))) continue;
        parts.insert(parts.begin(), head);
        return parts;
    }
    return {};
}

/// The size of a unit such as mV or kOhm in volts or ohms; 0 if the word is no such unit.
double scale_of(const std::string& word) {
    constexpr std::array<std::pair<char, double>, 8> prefixes{
        {{'p', 1e-12}, {'n', 1e-9}, {'u', 1e-6}, {'m', 1e-3}, {'k', 1e3}, {'K', 1e3}, {'M', 1e6}, {'G', 1e9}}};
    const auto is_ohm = [](std::string_view text) { return is_in(" ohm ohms ", lower_case(text)); };
    const auto is_other = [](std::string_view text) { return is_in(" V A Vpp Vrms Volt volt volts ", text); };
    if (is_ohm(word) || is_other(word)) return 1;
    const std::string_view rest = std::string_view(word).substr(1);
    for (const auto& [prefix, scale] : prefixes)
        if (word[0] == prefix && (is_ohm(rest) || (prefix >= 'a' && (is_other(rest) || rest == "S")))) return scale;
    return 0;
}

/// Signs that stand for words, as words.
std::string spelled_out(std::string text) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 20> signs{
        {{"\uFF08", "("},       {"\uFF09", ")"},     {"\u00B0", " deg "},   {"\u00BA", " deg "}, {"(*)", "(deg)"},
         {"\u2220", " phase "}, {"\u03C6", " phi "}, {"\u03B8", " theta "}, {"\u03A9", "Ohm"},   {"\u2126", "Ohm"},
         {"\u00B5", "u"},       {"\u03BC", "u"},     {"\u2212", "-"},       {"\u2013", "-"},     {"\u2032", "'"},
         {"\u2019", "'"},       {"\u2033", "''"},    {"\u201D", "''"},      {"\u00B2", "^2"},    {"%", " percent "}}};
    for (const auto& [sign, word] : signs)
        for (std::size_t at = text.find(sign); at != std::string::npos; at = text.find(sign, at + word.size()))
            text.replace(at, sign.size(), word);
    return text;
}

bool is_letter_or_digit(char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 || static_cast<unsigned char>(c) >= 0x80;
}

struct Word {
    std::string text; ///< in lower case
    std::string written;
    std::string before;        ///< the signs since the last word
    std::string after;         ///< and up to the next
    bool is_bracketed = false; ///< in any brackets, or after a slash
    bool is_unit = false;      ///< in square brackets, or the row of units
};

std::vector<Word> words_of(const std::string& text) {
    std::vector<Word> words;
    for (auto end = text.begin(); end != text.end();) {
        const auto start = std::find_if(end, text.end(), is_letter_or_digit);
        const std::string before(end, start);
        end = std::find_if_not(start, text.end(), is_letter_or_digit);
        if (!words.empty()) words.back().after = before;
        if (start == end) break;
        const auto opens = [&before](const char* signs) { return before.find_first_of(signs) != std::string::npos; };
        Word word{lower_case(std::string(start, end)),
                  {start, end},
                  before,
                  "",
                  opens("([{/") || (!words.empty() && words.back().is_bracketed && !opens(")]}")),
                  opens("[") || (!words.empty() && words.back().is_unit)};
        const std::vector<std::string> parts =
            scale_of(word.written) > 0 ? std::vector<std::string>() : parts_of(word.text);
        if (parts.empty()) words.push_back(word);
        for (const std::string& part : parts) {
            word.text = part;
            words.push_back(word);
            word.before.clear();
        }
    }
    return words;
}

/// As in "-Im(Z)", "Im(-Z)" or "S21 -phase"; a hyphen between two words is none.
bool has_minus(const Word& word, bool is_first) {
    const std::size_t at = word.before.find('-');
    if (at == std::string::npos || is_digit(word.text[0])) return false;
    if (is_first) return true;
    return at > 0 && std::string_view(" _([:").find(word.before[at - 1]) != std::string_view::npos &&
           word.before.find_first_not_of("|(", at + 1) == std::string::npos;
}

class NameReader {
public:
    explicit NameReader(const std::string& text) : words_(words_of(text)) {
        const auto is_certain = [](const Word& w) {
            return role_of(w.text) == Role::real || role_of(w.text) == Role::imaginary;
        };
        name.is_certain = std::any_of(words_.begin(), words_.end(), is_certain);
        if (std::count(text.begin(), text.end(), '|') == 2 && !name.is_certain) mark(Part::magnitude, "|");
        for (std::size_t k = 0; k < words_.size(); ++k) read(k);
        if (!logarithm_.empty() && name.part != Part::decibels) name.obstacle = logarithm_;
        name.needs_unit = name.needs_unit && name.part == Part::magnitude && name.scale == 0 && !is_linear_;
        name.has_polar_words = name.has_polar_words || (has_size_ && has_phase_);
    }

    Name name;

private:
    void mark(Part part, const std::string& word) {
        const auto is_size = [](Part p) { return p == Part::magnitude || p == Part::decibels; };
        has_size_ = has_size_ || is_size(part);
        has_phase_ = has_phase_ || part == Part::phase;
        if (name.part == Part::whole || (is_size(name.part) && part == Part::decibels)) name.part = part;
        else if (name.part != part && !(is_size(name.part) && is_size(part))) name.obstacle = word;
    }

    void read(std::size_t k) {
        const Word& word = words_[k];
        if (has_minus(word, k == 0)) name.sign = -name.sign;
        if (word.before.find('^') != std::string::npos && !words_[k - (k > 0 ? 1 : 0)].is_bracketed)
            name.obstacle = "^" + word.written;
        const auto primes = std::count(word.after.begin(), word.after.end(), '\'') +
                            2 * std::count(word.after.begin(), word.after.end(), '"');
        const bool is_primed = !name.is_certain && primes > 0 && word.after.find_first_of("'\"") == 0;
        if (is_primed) mark(primes == 1 ? Part::real : Part::imaginary, word.written + word.after);
        has_primes_ = has_primes_ || is_primed;
        if (read_role(k) || read_unit(k)) return;
        if (word.is_bracketed && name.other_unit.empty()) name.other_unit = word.written;
        // ZPlot and Autolab write Z'(a) and Z''(b).
        if (!word.is_unit && !(has_primes_ && word.is_bracketed && is_in(" a b ", word.text))) name.stem += word.text;
    }

    /// False if the word has no role here.
    bool read_role(std::size_t k) {
        const Word& word = words_[k];
        const Role role = role_of(word.text);
        switch (role) {
        case Role::real:
        case Role::imaginary: mark(role == Role::real ? Part::real : Part::imaginary, word.written); return true;
        case Role::decibels:
            name.has_polar_words = true;
            mark(Part::decibels, word.written);
            return true;
        case Role::degrees:
        case Role::radians: read_angle(k, role == Role::degrees ? radians_per_degree : 1); return true;
        case Role::frequency: return read_frequency(k);
        case Role::negation: name.sign = -name.sign; return true;
        case Role::filler: is_linear_ = is_linear_ || word.text.rfind("lin", 0) == 0; return true;
        case Role::logarithm: logarithm_ = word.written; return true;
        default: break;
        }
        // "gain_re" is the real part of something called gain.
        if (role == Role::none || name.is_certain) return false;
        if (role == Role::obstacle) name.obstacle = word.written;
        else if (role == Role::resistance || role == Role::reactance)
            mark(role == Role::resistance ? Part::real : Part::imaginary, word.written);
        else mark(role == Role::phase ? Part::phase : Part::magnitude, word.written);
        name.needs_unit = name.needs_unit || role == Role::gain;
        return true;
    }

    void read_angle(std::size_t k, double radians) {
        if (words_[k].after == "/" && k + 1 < words_.size()) { // a rate, such as rad/s
            name.obstacle = words_[k].written + "/" + words_[k + 1].written;
            return;
        }
        if (name.radians != 0 && name.radians != radians) name.obstacle = words_[k].written;
        name.radians = radians;
        name.has_polar_words = true;
        mark(Part::phase, words_[k].written);
    }

    bool read_frequency(std::size_t k) {
        const Word& word = words_[k];
        const std::size_t spelled = word.text.find("hertz");
        const double hertz = hertz_in(
            spelled == std::string::npos ? word.text : word.text.substr(0, std::min<std::size_t>(spelled, 1)) + "hz");
        if (hertz == 0) return false;
        // As in "10 MHz" or "1e9 Hz".
        if (k > 0 && is_digit(words_[k - 1].text.back()) &&
            is_digit(words_[k - 1].text[words_[k - 1].text[0] == 'x' ? 1 : 0]) &&
            word.before.find_first_not_of(' ') == std::string::npos)
            name.other_unit = words_[k - 1].written + word.before + (word.before.empty() ? "" : word.written);
        else if (k > 0 && is_in(" k m g t kilo mega giga tera ", words_[k - 1].text) && !word.before.empty() &&
                 word.before.find_first_not_of(" -") == std::string::npos)
            name.obstacle = words_[k - 1].written + word.before + word.written;
        else if (word.written.find("mHz") != std::string::npos || (name.hertz != 0 && name.hertz != hertz))
            name.obstacle = word.written;
        else name.hertz = hertz;
        return true;
    }

    bool read_unit(std::size_t k) {
        const Word& word = words_[k];
        const double scale =
            word.written == "S" && word.is_bracketed && !name.stem.empty() ? 1 : scale_of(word.written);
        if (scale == 0) return false;
        // A prefix under a slash or a power, as in V/mV, is not the scale.
        const bool divides = k > 0 && word.before == "/" && words_[k - 1].is_bracketed && name.scale != 0;
        const bool has_power =
            k + 1 < words_.size() && is_digit(words_[k + 1].text[0]) && word.after.find_first_of("-^") == 0;
        if (scale != 1 && (divides || has_power || (name.scale != 0 && name.scale != 1 && name.scale != scale)))
            name.obstacle = word.written;
        if (scale != 1 || name.scale == 0) name.scale = scale;
        return true;
    }

    std::vector<Word> words_;
    std::string logarithm_;
    bool has_size_ = false;
    bool has_phase_ = false;
    bool has_primes_ = false;
    bool is_linear_ = false;
};

} // namespace

bool Name::is_bookkeeping() const {
    return part == Part::whole &&
           (is_in(" # index no pt point time elapsedtime temp temperature zsig idc vdc ierange ", plain) ||
            is_in(" times timesec ", stem));
}

Name name_of(std::string_view cell, std::string_view unit) {
    constexpr std::size_t longest = 1000;
    cell = cell.substr(0, longest);
    Name name = NameReader(spelled_out(std::string(cell) + " [" + std::string(unit.substr(0, longest)) + "]")).name;
    for (const char c : lower_case(cell.substr(0, std::min(cell.find('['), cell.find(" (")))))
        if (std::string_view(" _.-()/").find(c) == std::string_view::npos) name.plain += c;
    return name;
}

bool is_known_name(std::string_view cell) {
    const Name name = name_of(cell);
    return name.is_certain || name.is_weight() || name.is_frequency() ||
           (name.part == Part::whole && (name.is_point() || name.is_value()));
}

double hertz_in(std::string_view lower_case_unit) {
    constexpr double kilo = 1000;
    double hertz = 1;
    for (const std::string_view unit : {"hz", "khz", "mhz", "ghz", "thz"}) {
        if (unit == lower_case_unit) return hertz;
        hertz *= kilo;
    }
    return 0;
}

} // namespace fit
