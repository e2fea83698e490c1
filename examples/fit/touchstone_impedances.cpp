#include "touchstone_impedances.hpp"

#include <algorithm>
#include <cmath>

namespace fit {
namespace {

/// As a file of eight digits holds them.
bool are_same(double a, double b, double size) { return std::abs(a - b) <= 1e-7 * size; }

/// From a complex impedance for each port, or a matrix of them; empty unless they are plain resistances.
std::vector<double> resistances_in(const std::vector<double>& parts, std::size_t ports) {
    const std::size_t stride = parts.size() == 2 * ports ? 2 : 2 * (ports + 1);
    if (parts.size() != 2 * ports && parts.size() != 2 * ports * ports) return {};
    std::vector<double> ohms;
    for (std::size_t k = 0; k < parts.size(); ++k) {
        if (k % stride == 0 ? !(parts[k] > 0) : !are_same(parts[k], 0, ohms.back())) return {};
        if (k % stride == 0) ohms.push_back(parts[k]);
    }
    return ohms;
}

} // namespace

void PortImpedances::read(std::string_view comment, std::size_t line, std::size_t ports) {
    constexpr std::string_view mark = "port impedance";
    const std::string lower = lower_case(comment);
    is_unnormalised_ = is_unnormalised_ || lower.find("not renormali") != std::string::npos;
    const bool opens = lower.compare(0, mark.size(), mark) == 0;
    // A list goes on in the next line, unless it has the length of a matrix.
    if (!opens && (list_.empty() || line != last_line_ + 1 || list_.size() >= 2 * ports * ports)) return;
    Cells words;
    split(comment.substr(opens ? mark.size() : 0), ' ', words);
    const auto is_number = [](std::string_view word) { return number_in(word).has_value(); };
    if (!std::all_of(words.begin(), words.end(), is_number) || (opens && words.size() == 1)) {
        const auto number = std::find_if(words.begin(), words.end(), is_number);
        if (!opens || number == words.end()) return;
        remark_line_ = line;
        remarked_ = number_in(*number).value_or(0);
        return;
    }
    if (opens) close_list();
    for (const std::string_view word : words) list_.push_back(number_in(word).value_or(0));
    last_line_ = line;
}

void PortImpedances::close_list() {
    if (list_.empty()) return;
    if (first_.empty()) first_ = list_;
    const auto agree = [size = std::abs(first_[0])](double a, double b) { return are_same(a, b, size); };
    varies_ = varies_ || !std::equal(first_.begin(), first_.end(), list_.begin(), list_.end(), agree);
    list_.clear();
}

std::vector<double> PortImpedances::references(const TouchstoneHeader& header, std::vector<std::string>& notes) {
    close_list();
    std::vector<double> stated = header.ohms;
    if (!stated.empty()) stated.resize(header.ports, header.ohms[0]);
    const auto none = [&notes](const std::string& cause) {
        notes.push_back(cause + "; the S-parameters are taken as they stand");
        return std::vector<double>();
    };
    if (stated.empty()) return none("the reference impedance is complex");
    if (first_.empty()) {
        if (is_unnormalised_) return none("the file says that it is not renormalized, and gives no port impedances");
        if (remark_line_ > 0 && remarked_ != stated[0])
            notes.push_back("line " + std::to_string(remark_line_) +
                            " is only a comment; the reference is that of the option line");
        return stated;
    }
    std::vector<double> given = varies_ ? std::vector<double>() : resistances_in(first_, header.ports);
    if (given.empty())
        return none("the \"Port Impedance\" comments do not give one real impedance for each port at all frequencies");
    if (std::equal(given.begin(), given.end(), stated.begin(), [](double a, double b) { return are_same(a, b, b); }))
        return stated;
    if (header.parameters != Parameters::s || (header.states_ohms && !is_unnormalised_))
        return none("the \"Port Impedance\" comments contradict the file's reference impedance");
    notes.emplace_back("the reference impedances are those of the \"Port Impedance\" comments");
    return given;
}

} // namespace fit
