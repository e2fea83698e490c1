#include "touchstone.hpp"

#include "text.hpp"
#include "touchstone_impedances.hpp"

#include <algorithm>
#include <utility>

namespace fit {
namespace {

using Complex = std::complex<double>;
using Header = TouchstoneHeader;

std::string extension_of(const std::string& file_name) {
    const std::size_t dot = file_name.rfind('.');
    return dot == std::string::npos ? "" : lower_case(file_name.substr(dot + 1));
}

/// The N of .sNp, or 0.
std::size_t ports_named(const std::string& file_name) {
    constexpr std::size_t longest = 8;
    const std::string ending = extension_of(file_name);
    const bool fits = ending.size() > 2 && ending.size() <= longest && ending.find_first_of("syzgh") == 0 &&
                      ending.find_first_not_of("0123456789", 1) == ending.size() - 1 && ending.back() == 'p';
    return fits ? std::stoul(ending.substr(1)) : 0;
}

Cells words_in(std::string_view line) {
    Cells words;
    split(line, ' ', words);
    return words;
}

/// In version 1, a frequency's first line has an odd count of numbers, and the lines that continue it an even one. 0 if
/// the first frequency's count fits no number of ports.
std::size_t ports_counted(std::string_view text) {
    Lines lines(text, false);
    std::size_t numbers = 0;
    for (std::string_view line; lines.next(line);) {
        line = trimmed(line.substr(0, line.find('!')));
        if (line.empty() || line[0] == '#') continue;
        const std::size_t more = words_in(line).size();
        if (line[0] == '[' || (numbers > 0 && more % 2 == 1)) break;
        numbers += more;
    }
    const auto ports = static_cast<std::size_t>(std::lround(std::sqrt(static_cast<double>(numbers) / 2)));
    return numbers == 1 + 2 * ports * ports ? ports : 0;
}

/// In lower case, with single blanks between its words.
std::string keyword_in(std::string_view bracketed) {
    std::string spaced = lower_case(bracketed);
    std::replace_if(
        spaced.begin(), spaced.end(), [](char c) { return c == '-' || c == '_'; }, ' ');
    std::string keyword;
    for (const std::string_view word : words_in(spaced)) keyword += (keyword.empty() ? "" : " ") + std::string(word);
    return keyword;
}

class NetworkReader {
public:
    NetworkReader(std::size_t ports, Parameters wanted) : wanted_(wanted) { header_.ports = ports; }

    Table read(std::string_view text) {
        Lines lines(text, false);
        Cells words;
        for (std::string_view whole; section_ != Section::ended && lines.next(whole);) {
            line_ = lines.number();
            const std::size_t mark = whole.find('!');
            const std::string_view line = trimmed(whole.substr(0, mark));
            if (line.empty() && mark != std::string_view::npos)
                impedances_.read(trimmed(whole.substr(mark + 1)), line_, header_.ports);
            else if (line.empty() || (line[0] != '[' && section_ == Section::information)) continue;
            else if (line[0] == '[') read_keyword(line);
            else if (line[0] == '#') read_options(line);
            else if (header_.awaits_more() && section_ == Section::header) header_.continue_list(words_in(line), line_);
            else {
                split(line, ' ', words);
                read_numbers(words);
            }
        }
        return finished();
    }

private:
    enum class Section { header, information, network, noise, ended };

    /// A frequency, then two numbers an entry.
    [[nodiscard]] std::size_t record_size() const {
        return 1 + header_.ports * (header_.shape == Header::Shape::full ? 2 * header_.ports : header_.ports + 1);
    }

    [[nodiscard]] std::string needs() const {
        return "a frequency of a " + std::to_string(header_.ports) + "-port has " + std::to_string(record_size()) +
               " numbers";
    }

    void read_options(std::string_view line) {
        if (!header_.has_options) header_.read_options(words_in(line.substr(1)), line_);
        else if (std::exchange(options_repeat_, true)) return;
        else table_.notes.push_back("line " + std::to_string(line_) + ": only the first option line counts");
    }

    void read_keyword(std::string_view line) {
        const std::size_t close = line.find(']');
        const std::string keyword = keyword_in(line.substr(1, close - 1));
        if (section_ == Section::information) {
            if (keyword == "end information") section_ = Section::header;
            return;
        }
        if (close == std::string_view::npos) throw TableError(line_, cited(line) + " has no closing bracket");
        if (keyword == "end") section_ = Section::ended;
        else if (keyword == "noise data") begin_noise();
        else if (section_ != Section::header)
            throw TableError(line_, "the keyword " + cited(keyword) + " stands among the data; move it above them");
        else if (keyword == "begin information") section_ = Section::information;
        else if (keyword == "network data") begin_network();
        else header_.read_keyword(keyword, words_in(line.substr(close + 1)), line_);
    }

    void begin_network() {
        header_.check_complete(line_);
        section_ = Section::network;
    }

    void begin_noise() {
        table_.notes.push_back("the noise data from line " + std::to_string(line_) + " on are left out");
        section_ = Section::noise;
    }

    void read_numbers(const Cells& words) {
        constexpr std::size_t noise_numbers = 5;
        if (words.empty()) return;
        if (section_ == Section::header) begin_network();
        // In version 1, only a frequency that falls tells where a two-port's noise data begin.
        if (section_ == Section::network && header_.version == 1 && header_.ports == 2 && record_.empty() &&
            words.size() == noise_numbers && !hertz_.empty() && number(words[0]) * header_.hertz <= hertz_.back())
            begin_noise();
        if (section_ == Section::noise) {
            if (words.size() != noise_numbers)
                throw TableError(line_, "this is among the noise data, and has " + std::to_string(words.size()) +
                                            " numbers in place of 5");
            return;
        }
        if (record_.empty()) table_.lines.push_back(line_);
        for (const std::string_view word : words) record_.push_back(number(word));
        // Version 1 keeps an entry's two numbers on one line, which shows up a wrong number of ports.
        if (record_.size() > record_size() || (header_.version == 1 && record_.size() % 2 == 0))
            throw TableError(
                line_,
                needs() + ", and the lines from " + std::to_string(table_.lines.back()) +
                    " to here do not add up to that; check the number of ports, and for a missing or extra number");
        if (record_.size() == record_size()) take_record();
    }

    [[nodiscard]] double number(std::string_view word) const {
        if (const std::optional<double> value = number_in(word)) return *value;
        const bool is_decibels = header_.format == Header::Format::db && record_.size() % 2 == 1;
        if (is_decibels && lower_case(word) == "-inf") return -std::numeric_limits<double>::infinity();
        throw TableError(line_, cited(word) + " is not a finite number");
    }

    [[nodiscard]] Complex entry(double first, double second) const {
        if (header_.format == Header::Format::ri) return {first, second};
        return from_polar(first, second * radians_per_degree, header_.format == Header::Format::db);
    }

    void take_record() {
        const auto ports = static_cast<Eigen::Index>(header_.ports);
        const bool full = header_.shape == Header::Shape::full;
        Eigen::MatrixXcd m(ports, ports);
        std::size_t next = 1;
        for (Eigen::Index i = 0; i < ports; ++i)
            for (Eigen::Index j = header_.shape == Header::Shape::upper ? i : 0;
                 j <= (header_.shape == Header::Shape::lower ? i : ports - 1); ++j, next += 2) {
                m(i, j) = entry(record_[next], record_[next + 1]);
                if (!full) m(j, i) = m(i, j);
            }
        if (ports == 2 && header_.version == 2 && !header_.by_columns && m(0, 1) != m(1, 0))
            throw TableError(
                table_.lines.back(),
                "entries 12 and 21 differ, and there is no [Two-Port Data Order]; add it, with 12_21 or 21_12");
        if (ports == 2 && header_.by_columns.value_or(true)) std::swap(m(0, 1), m(1, 0));
        const double hertz = record_[0] * header_.hertz;
        if (!(hertz >= 0) || !std::isfinite(radians_per_turn * hertz))
            throw TableError(table_.lines.back(), "the frequency is negative, or too large");
        hertz_.push_back(hertz);
        entries_.insert(entries_.end(), m.data(), m.data() + m.size());
        record_.clear();
    }

    [[nodiscard]] Eigen::VectorXd references() const {
        std::vector<double> ohms = header_.parameters == Parameters::s ? table_.ohms : header_.ohms;
        if (ohms.empty() && wanted_ != Parameters::s)
            throw TableError(letter_of(wanted_) + " parameters need a known, real reference impedance that is the same "
                                                  "at every frequency; export the file renormalised to 50 ohms");
        if (!ohms.empty()) ohms.resize(header_.ports, ohms[0]);
        return Eigen::VectorXd::Map(ohms.data(), static_cast<Eigen::Index>(ohms.size()));
    }

    /// At 0 Hz a network is often a short or an open circuit, which has no Y or no Z. Near that, the conversion
    /// magnifies the noise in the imaginary parts, which are 0 there.
    void take_samples() {
        const auto ports = static_cast<Eigen::Index>(header_.ports);
        const Eigen::VectorXd ohms = references();
        const bool may_magnify = wanted_ != Parameters::s && wanted_ != header_.parameters;
        const std::vector<std::size_t> lines = std::exchange(table_.lines, {});
        std::vector<Complex> points;
        for (std::size_t j = 0; j < hertz_.size(); ++j) {
            Eigen::MatrixXcd m = Eigen::MatrixXcd::Map(&entries_[j * ports * ports], ports, ports);
            const bool is_direct = hertz_[j] == 0 && may_magnify && hertz_.size() > 1;
            if (is_direct) m.imag().setZero();
            m = converted(header_.modes.single_ended(m, header_.parameters), header_.parameters, wanted_, ohms,
                          header_.version == 1);
            if (!m.allFinite()) {
                const std::string fault = "these numbers have no finite " + letter_of(wanted_) + "-parameters";
                if (!is_direct) throw TableError(lines[j], fault);
                table_.notes.push_back("line " + std::to_string(lines[j]) + " is left out: " + fault);
                continue;
            }
            Eigen::MatrixXcd::Map(&entries_[points.size() * ports * ports], ports, ports) = m.transpose();
            points.emplace_back(0, radians_per_turn * hertz_[j]);
            table_.lines.push_back(lines[j]);
        }
        if (points.empty()) throw TableError("the file holds no network data");
        table_.points = Eigen::VectorXcd::Map(points.data(), static_cast<Eigen::Index>(points.size()));
        table_.values = Eigen::MatrixXcd::Map(entries_.data(), ports * ports, table_.points.size()).transpose();
    }

    Table finished() {
        if (!record_.empty())
            throw TableError(table_.lines.back(), needs() + ", and this last one has " +
                                                      std::to_string(record_.size()) +
                                                      "; the file may have been cut off");
        if (hertz_.empty()) throw TableError("the file holds no network data");
        if (header_.frequencies.value_or(hertz_.size()) != hertz_.size())
            throw TableError("[Number of Frequencies] is " + std::to_string(*header_.frequencies) +
                             ", and the file holds " + std::to_string(hertz_.size()) + "; it may have been cut off");
        table_.ports = static_cast<int>(header_.ports);
        table_.ohms = impedances_.references(header_, table_.notes);
        take_samples();
        table_.point_name = "s";
        table_.value_name = letter_of(wanted_);
        table_.from_hertz = true;
        table_.hertz_per_unit = header_.hertz;
        const bool is_mixed = header_.modes.size() > 0;
        table_.reading = "the points are s = 2 pi i f; the functions are the " +
                         std::string(is_mixed ? "single-ended " : "") + letter_of(wanted_) + "-parameters of a " +
                         std::to_string(header_.ports) + "-port, row by row";
        if (is_mixed || header_.parameters != wanted_)
            table_.reading +=
                ", converted from " + std::string(is_mixed ? "mixed-mode " : "") + letter_of(header_.parameters);
        if (header_.version == 2 && section_ != Section::ended)
            table_.notes.emplace_back("the file has no [End], so it may have been cut off");
        return std::move(table_);
    }

    Parameters wanted_;
    Header header_;
    Section section_ = Section::header;
    std::size_t line_ = 0;
    bool options_repeat_ = false;
    PortImpedances impedances_;
    std::vector<double> record_, hertz_;
    std::vector<Complex> entries_;
    Table table_;
};

} // namespace

bool is_touchstone(const std::string& file_name, std::string_view text) {
    constexpr std::string_view opening = "[version]";
    if (ports_named(file_name) > 0 || extension_of(file_name) == "ts" || extension_of(file_name) == "snp") return true;
    Lines lines(text, false);
    for (std::string_view line; lines.next(line);) {
        line = trimmed(line.substr(0, line.find('!')));
        if (line.empty()) continue;
        return line[0] == '#' ? is_option_line(words_in(line.substr(1)))
                              : lower_case(line.substr(0, opening.size())) == opening;
    }
    return false;
}

Table read_touchstone(const std::string& file_name, std::string_view text, Parameters wanted) {
    const std::size_t named = ports_named(file_name);
    return NetworkReader(named > 0 ? named : ports_counted(text), wanted).read(text);
}

} // namespace fit
