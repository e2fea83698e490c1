#include "json.hpp"

#include <sstream>

namespace fit {
namespace {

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

void write_functions(std::ostream& out, const std::vector<ratmax::Barycentric<std::complex<double>>>& functions) {
    write_pairs(out << ",\n  \"support_points\": ", functions[0].support_points());
    const bool several = functions.size() > 1;
    out << ",\n  \"numerator_weights\": " << (several ? "[" : "");
    for (std::size_t k = 0; k < functions.size(); ++k)
        write_pairs(out << (k > 0 ? ", " : ""), functions[k].numerator_weights());
    write_pairs(out << (several ? "]" : "") << ",\n  \"denominator_weights\": ", functions[0].denominator_weights());
}

} // namespace

std::string json(const Answer& answer, const std::optional<Response>& response) {
    const auto& fit = answer.fit;
    std::ostringstream out;
    out.precision(std::numeric_limits<double>::max_digits10);
    write_number(out << "{\n  \"error\": ", fit.error);
    write_number(out << ",\n  \"lower_bound\": ", fit.lower_bound);
    if (!answer.modal) write_number(out << ",\n  \"pole_free_lower_bound\": ", fit.pole_free_lower_bound);
    out << ",\n  \"status\": \"" << to_string(fit.status) << "\",\n  \"degree\": [" << fit.degree.numerator << ", "
        << fit.degree.denominator << "],\n  \"samples\": " << fit.samples.points.size()
        << ",\n  \"functions\": " << fit.samples.values.cols();
    write_number(out << ",\n  \"rms_error\": ", fit.rms_error);
    out << ",\n  \"worst_sample\": " << fit.worst_sample << ",\n  \"outliers\": [";
    for (std::size_t i = 0; i < fit.outliers.size(); ++i) out << (i > 0 ? ", " : "") << fit.outliers[i];
    out << ']';
    if (fit.limited_by != ratmax::Limit::none) out << ",\n  \"limited_by\": \"" << to_string(fit.limited_by) << '"';
    if (response) write_number(out << ",\n  \"peak_gain\": ", response->peak_gain);
    if (response && response->is_positive_real)
        out << ",\n  \"positive_real\": " << std::boolalpha << *response->is_positive_real;
    if (response && response->least_damping)
        write_number(out << ",\n  \"least_damping\": ", response->least_damping->first);
    write_pairs(out << ",\n  \"poles\": ", answer.poles);
    if (!answer.modal) {
        write_functions(out, fit.functions);
    } else if (answer.modal->residues) {
        write_pairs(out << ",\n  \"residues\": ", answer.modal->residues->cast<std::complex<double>>());
        write_number(out << ",\n  \"constant\": ", answer.modal->model.D(0, 0));
    } else {
        out << ",\n  \"states\": " << answer.poles.size();
        write_matrices(out, answer.modal->model);
    }
    out << "\n}\n";
    return out.str();
}

} // namespace fit
