#include "request.hpp"

#include <array>
#include <cmath>
#include <stdexcept>

namespace fit {
namespace {

int inputs_of(const Request& request, const Table& table) {
    if (table.ports > 0 && request.inputs.value_or(table.ports) != table.ports)
        throw std::invalid_argument("--inputs disagrees with the file's " + std::to_string(table.ports) +
                                    " ports; leave it out");
    if (table.ports > 0 || request.inputs) return request.inputs.value_or(table.ports);
    const Eigen::Index columns = table.values.cols();
    const auto side = static_cast<int>(std::lround(std::sqrt(static_cast<double>(columns))));
    return request.parameters && Eigen::Index{side} * side == columns ? side : 1;
}

std::vector<double> ohms_of(const Request& request, const Table& table) {
    constexpr double usual = 50;
    if (request.is_immittance() && !request.ohms.empty())
        throw std::invalid_argument("impedances and admittances have no reference; leave --ohms out");
    if (request.is_immittance()) return {};
    if (table.ports == 0)
        return request.ohms.size() > 1
                   ? request.ohms
                   : std::vector<double>(request.options.inputs, request.ohms.empty() ? usual : request.ohms[0]);
    if (!request.ohms.empty())
        throw std::invalid_argument("a Touchstone file has its own reference impedances; leave --ohms out");
    if (table.ohms.empty() && request.form == Form::spice)
        throw std::invalid_argument(
            "--emit spice needs a known, real reference impedance that is the same at every frequency; "
            "export the file renormalised to 50 ohms");
    return table.ohms;
}

} // namespace

Request with_ports(Request request, const Table& table) {
    if (!request.parameters && table.ports == 0 && (request.form == Form::spice || request.passive))
        request.notes.emplace_back(
            "the functions are taken as S-parameters; if they are impedances or admittances, add --parameters z or y");
    if (table.ports > 0 || request.form == Form::spice || request.passive)
        request.parameters = request.parameters.value_or(Parameters::s);
    const int inputs = request.options.inputs = inputs_of(request, table);
    if (request.is_immittance() && Eigen::Index{inputs} * inputs != table.values.cols())
        throw std::invalid_argument("impedances and admittances are a square matrix, and these " +
                                    std::to_string(table.values.cols()) +
                                    " functions are not; check the columns and --inputs");
    request.ohms = ohms_of(request, table);
    return request;
}

Request completed(Request request, const Table& table) {
    ratmax::Options& options = request.options;
    if (request.relative && table.weights.size() > 0)
        throw std::invalid_argument("--relative and the column w both set the weights; leave one of them out");
    if (request.stieltjes && table.values.cols() > 1)
        throw std::invalid_argument("--stieltjes fits one function, and the file has " +
                                    std::to_string(table.values.cols()) + "; give a table of one");
    if (table.from_hertz && !request.stieltjes) {
        if (options.discrete_time)
            throw std::invalid_argument("frequencies in hertz lie on the imaginary axis; leave --discrete out");
        options.real_coefficients = options.stable = true;
        options.resolved = !request.unresolved;
        for (auto& point : options.exact_at) {
            if (point.imag() != 0)
                throw std::invalid_argument("--exact-at takes a frequency in hertz for this file; give one number");
            point = {0, radians_per_turn * point.real()};
        }
    }
    options.positive_real = request.passive && request.is_immittance();
    if (request.passive && !options.positive_real) options.max_gain = 1;
    options.max_degree = request.max_degree.value_or(request.is_automatic ? most_degree : options.max_degree);
    return with_ports(std::move(request), table);
}

bool is_kept_stable(const ratmax::Options& options) {
    return options.stable || options.resolved || options.stability_margin > 0 || options.max_gain ||
           options.positive_real;
}

std::string with_arguments(std::string message) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 17> names{
        {{"ratmax: states is", "ratmax: --states is"},
         {"options.exact_at[", "--exact-at number "},
         {"options.exact_at", "--exact-at"},
         {"options.fixed_poles[", "--pole number "},
         {"options.fixed_poles", "--pole"},
         {"options.positive_real", "--passive"},
         {"options.stability_margin", "--margin"},
         {"options.max_gain", "--max-gain"},
         {"options.inputs", "--inputs"},
         {"options.resolved", "--resolved"},
         {"options.discrete_time", "--discrete"},
         {"options.stable", "--stable"},
         {"options.symmetry", "--even or --odd"},
         {"options.max_degree", "--max-degree"},
         {"options.range", "--range"},
         {"type.numerator", "that of --degree"},
         {"options.real_coefficients", "--real"}}};
    for (const auto& [option, argument] : names)
        for (std::size_t at = message.find(option); at != std::string::npos; at = message.find(option, at)) {
            const std::size_t end = at + option.size();
            if (option.back() == '[')
                message.replace(end, message.find(']', end) + 1 - end,
                                std::to_string(std::stoi(message.substr(end)) + 1));
            message.replace(at, option.size(), argument);
        }
    return message;
}

} // namespace fit
