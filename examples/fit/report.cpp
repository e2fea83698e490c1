#include "report.hpp"

#include <sstream>

namespace fit {
namespace {

std::string counted(Eigen::Index count, const std::string& thing) {
    return std::to_string(count) + " " + thing + (count == 1 ? "" : "s");
}

std::string meaning(const Answer& answer, const Request& request) {
    const std::string rivals = request.options.real_coefficients && !answer.is_real
                                   ? "function of this type with real coefficients"
                                   : "rational function of this type";
    switch (answer.fit.status) {
    case ratmax::Status::best: return "no " + rivals + " does better";
    case ratmax::Status::best_pole_free: return "only a function with a pole between the samples could do better";
    case ratmax::Status::at_rounding: return "the error is rounding, so nothing better can be measured";
    case ratmax::Status::target_missed: return "the error asked for was not reached; this is the nearest";
    case ratmax::Status::stopped: return "the search ran out of steps";
    default:
        return "the best found; the true best is at most " + rounded(100 * (1 - answer.bound() / answer.fit.error)) +
               "% lower";
    }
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

std::string summary(const std::string& source, const Table& table, const Request& request, const Answer& answer) {
    const auto& fit = answer.fit;
    const Eigen::Index left = (answer.poles.real().array() < 0).count();
    std::ostringstream text;
    text << source << ": " << counted(table.points.size(), answer.is_real ? "real sample" : "complex sample") << " of "
         << counted(table.values.cols(), "function") << ", fitted at " << degree_in_words(fit.degree) << '\n';
    text << "error        " << rounded(fit.error) << "  (the largest"
         << (request.relative           ? " relative error"
             : table.weights.size() > 0 ? " weighted error"
                                        : "")
         << " on the samples)\n";
    text << "lower bound  " << rounded(answer.bound())
         << (answer.bound() > fit.lower_bound ? "  (for functions with no pole between the samples)\n" : "\n");
    text << "status       " << to_string(fit.status) << "  (" << meaning(answer, request) << ")\n";
    text << "poles        " << answer.poles.size()
         << (answer.poles.size() > 0 ? "  (" + std::to_string(left) + " in the left half-plane)\n" : "\n");
    return text.str();
}

std::string json(const Answer& answer) {
    const auto& fit = answer.fit;
    std::ostringstream out;
    out.precision(std::numeric_limits<double>::max_digits10);
    write_number(out << "{\n  \"error\": ", fit.error);
    write_number(out << ",\n  \"lower_bound\": ", fit.lower_bound);
    write_number(out << ",\n  \"pole_free_lower_bound\": ", fit.pole_free_lower_bound);
    out << ",\n  \"status\": \"" << to_string(fit.status) << "\",\n  \"degree\": [" << fit.degree.numerator << ", "
        << fit.degree.denominator << "],\n  \"samples\": " << fit.samples.points.size()
        << ",\n  \"functions\": " << fit.functions.size();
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
