#include "report.hpp"

#include "text.hpp"

#include <sstream>

namespace fit {
namespace {

std::string counted(Eigen::Index count, const std::string& thing) {
    return std::to_string(count) + " " + thing + (count == 1 ? "" : "s");
}

/// Rounded up, to two digits.
std::string percent(double share) {
    const double unit = std::pow(10.0, std::floor(std::log10(std::max(100 * share, 1e-9))) - 1);
    std::ostringstream text;
    text << std::ceil(100 * share / unit) * unit << '%';
    return text.str();
}

std::string limit_in_words(ratmax::Limit limit, const ratmax::Options& options) {
    switch (limit) {
    case ratmax::Limit::rounding: return "it is below the rounding of the data";
    case ratmax::Limit::noise: return "it is below the noise of the data, which a higher degree would only follow";
    case ratmax::Limit::jump: return "the function has a jump of more than twice that";
    case ratmax::Limit::max_gain: return "the samples pass the limit on the gain by more than that";
    default:
        return "the limit on the degree is " + std::to_string(options.max_degree) +
               "; this is the best within it, and --degree can go higher";
    }
}

std::string meaning(const Answer& answer, const Request& request) {
    const ratmax::Options& options = request.options;
    const bool constrained =
        options.max_gain || !options.exact_at.empty() || options.symmetry != ratmax::Symmetry::none;
    const std::string rivals =
        std::string(options.real_coefficients && !answer.is_real ? "function of this type with real coefficients"
                                                                 : "rational function of this type") +
        (constrained ? " that obeys the constraints" : "");
    switch (answer.fit.status) {
    case ratmax::Status::best: return "no " + rivals + " does better";
    case ratmax::Status::best_pole_free:
        return request.formula ? "only a function with a pole on the interval, or at 0, could do better"
                               : "only a function with a pole between the samples could do better";
    case ratmax::Status::at_rounding: return "the error is rounding, so nothing better can be measured";
    case ratmax::Status::target_missed:
        return "the error asked for was not reached, because " + limit_in_words(answer.fit.limited_by, options);
    case ratmax::Status::stopped: return "the search ran out of steps";
    default:
        return "the best found; the true best is at most " + percent(1 - answer.bound() / answer.fit.error) + " lower" +
               (options.max_gain || options.resolved ? ", which includes what the constraints cost" : "");
    }
}

std::string response_lines(const Answer& answer, const Response& response) {
    const int inputs = answer.fit.options.inputs;
    const auto columns = static_cast<int>(answer.fit.functions.size());
    std::string text =
        "peak gain    " + (std::isfinite(response.peak_gain) ? rounded(response.peak_gain) : "unbounded") + "  (" +
        at_frequency(response.peak_frequency, response) + "; the samples reach " +
        rounded(response.samples.gains.maxCoeff()) +
        (columns > 1 ? ", as a " + std::to_string(columns / inputs) + " by " + std::to_string(inputs) + " matrix)\n"
                     : ")\n");
    if (response.least_damping)
        text += "damping      " + rounded(response.least_damping->first) + "  (the least, of the pole " +
                at_frequency(response.least_damping->second, response) + ")\n";
    return text;
}

void write_number(std::ostream& out, double value) {
    if (std::isfinite(value)) out << value;
    else out << "null";
}

void write_pairs(std::ostream& out, const Eigen::VectorXcd& values) {
    out << '[';
    for (Eigen::Index k = 0; k < values.size(); ++k) {
        write_number(out << (k > 0 ? ", [" : "["), values[k].real());
        write_number(out << ", ", values[k].imag());
        out << ']';
    }
    out << ']';
}

} // namespace

std::string rounded(double value) {
    std::ostringstream text;
    text.precision(5);
    text << (value == 0 ? std::noshowpoint : std::showpoint) << value;
    return text.str();
}

std::string degree_in_words(ratmax::Degree degree) {
    if (degree.numerator == degree.denominator) return "degree " + std::to_string(degree.numerator);
    return "type (" + std::to_string(degree.numerator) + ", " + std::to_string(degree.denominator) + ")";
}

std::string name_of_formula(const Request& request) {
    std::ostringstream text;
    text << printable(request.formula.value()) << " on [" << request.on.first << ", " << request.on.second << ']';
    return text.str();
}

std::string summary(const std::string& source, const Table& table, const Request& request, const Answer& answer,
                    const std::optional<Response>& response) {
    const auto& fit = answer.fit;
    const bool discrete = fit.options.discrete_time;
    const std::string stable =
        discrete ? std::to_string((answer.poles.array().abs() < 1).count()) + " in the unit disk"
                 : std::to_string((answer.poles.real().array() < 0).count()) + " in the left half-plane";
    std::ostringstream text;
    text << source << ": " << counted(table.points.size(), answer.is_real ? "real sample" : "complex sample") << " of "
         << counted(table.values.cols(), "function") << ", fitted at " << degree_in_words(fit.degree) << '\n';
    text << "error        " << rounded(fit.error) << "  (the largest"
         << (request.relative           ? " relative error"
             : table.weights.size() > 0 ? " weighted error"
                                        : "")
         << (request.formula ? " that a search of the interval found)\n" : " on the samples)\n");
    if (request.form != Form::none)
        text << "emitted      " << rounded(answer.form.error) << "  (the error of what is printed"
             << (fit.functions.size() > 1 && (request.form == Form::c || request.form == Form::poles)
                     ? ", for its worst function)\n"
                     : ")\n");
    text << "lower bound  " << rounded(answer.bound())
         << (answer.bound() > fit.lower_bound ? "  (for functions with no pole between the samples)\n" : "\n");
    text << "status       " << to_string(fit.status) << "  (" << meaning(answer, request) << ")\n";
    text << "poles        " << answer.poles.size() << (answer.poles.size() > 0 ? "  (" + stable + ")\n" : "\n");
    if (response) text << response_lines(answer, *response);
    return text.str();
}

std::vector<std::string> losses_of(const Emitted& form, const Request& request) {
    const std::string cure = request.form == Form::c
                                 ? "; --json has the fit itself"
                                 : "; try another degree, or --emit c, which keeps the fit as it is";
    std::vector<std::string> losses;
    if (form.loses_error)
        losses.push_back("what is emitted has lost digits of the fit, and its error is " + rounded(form.error) + cure);
    if (form.exact_miss > 0)
        losses.push_back("what is emitted misses an exact value by " + rounded(form.exact_miss) + cure);
    return losses;
}

std::string json(const Answer& answer, const std::optional<Response>& response) {
    const auto& fit = answer.fit;
    std::ostringstream out;
    out.precision(std::numeric_limits<double>::max_digits10);
    write_number(out << "{\n  \"error\": ", fit.error);
    write_number(out << ",\n  \"lower_bound\": ", fit.lower_bound);
    write_number(out << ",\n  \"pole_free_lower_bound\": ", fit.pole_free_lower_bound);
    out << ",\n  \"status\": \"" << to_string(fit.status) << "\",\n  \"degree\": [" << fit.degree.numerator << ", "
        << fit.degree.denominator << "],\n  \"samples\": " << fit.samples.points.size()
        << ",\n  \"functions\": " << fit.functions.size();
    if (fit.limited_by != ratmax::Limit::none) out << ",\n  \"limited_by\": \"" << to_string(fit.limited_by) << '"';
    if (response) write_number(out << ",\n  \"peak_gain\": ", response->peak_gain);
    if (response && response->least_damping)
        write_number(out << ",\n  \"least_damping\": ", response->least_damping->first);
    write_pairs(out << ",\n  \"poles\": ", answer.poles);
    write_pairs(out << ",\n  \"support_points\": ", fit.functions[0].support_points());
    const bool several = fit.functions.size() > 1;
    out << ",\n  \"numerator_weights\": " << (several ? "[" : "");
    for (std::size_t k = 0; k < fit.functions.size(); ++k)
        write_pairs(out << (k > 0 ? ", " : ""), fit.functions[k].numerator_weights());
    write_pairs(out << (several ? "]" : "") << ",\n  \"denominator_weights\": ",
                fit.functions[0].denominator_weights());
    out << "\n}\n";
    return out.str();
}

} // namespace fit
