#include "saved.hpp"

#include "report.hpp"
#include "text.hpp"

#include <ratmax/assess.hpp>
#include <ratmax/peak_gain.hpp>
#include <ratmax/positive_realness.hpp>

#include <iomanip>
#include <sstream>

namespace fit {
namespace {

template <class Number> Eigen::Matrix<Number, Eigen::Dynamic, 1> as_vector(const std::vector<Number>& numbers) {
    return Eigen::Matrix<Number, Eigen::Dynamic, 1>::Map(numbers.data(), static_cast<Eigen::Index>(numbers.size()));
}

[[noreturn]] void refuse_damaged(const std::string& fault) {
    throw TableError("the saved fit is damaged: " + fault + "; fit the data again");
}

template <class Scalar> Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic> as_scalars(const Eigen::MatrixXcd& a) {
    if constexpr (std::is_same_v<Scalar, double>) {
        if (!a.imag().isZero(0)) refuse_damaged("its samples are real and its function is not");
        return a.real();
    } else {
        return a;
    }
}

/// The one of these values that has the name.
template <class Enum> Enum named(const std::string& name, Enum last) {
    while (last != Enum() && to_string(last) != name) last = static_cast<Enum>(static_cast<int>(last) - 1);
    return last;
}

/// Another processor rounds otherwise, so a small difference is no damage.
template <class Fit> void check_errors(const Fit& measured, const checker::Claim& claim) {
    constexpr double share = 0.01;
    constexpr double rounding_units = 1e5;
    const double scale = (measured.samples.weights.asDiagonal() * measured.samples.values).cwiseAbs().maxCoeff();
    const auto check = [&](const std::string& name, double found, double stated) {
        if (!(std::abs(found - stated) <= share * stated + rounding_units * claim.epsilon * scale))
            refuse_damaged("it states an " + name + " of " + rounded(stated) + ", but its function has " +
                           rounded(found) + " on its samples");
    };
    // The largest error on a domain may lie between the samples.
    check("error", std::max(measured.error, claim.saved.rms_error && !claim.saved.formula ? 0 : claim.error),
          claim.error);
    if (claim.saved.rms_error) check("RMS error", measured.rms_error, *claim.saved.rms_error);
    if (std::max(claim.lower_bound, claim.pole_free_lower_bound) > claim.error)
        refuse_damaged("its lower bound is above its error");
}

template <class Fit> void check_constraints(const Fit& fit) {
    constexpr double rounding = 1e-6;
    const ratmax::Options& options = fit.options;
    if (is_kept_stable(options))
        for (const std::complex<double>& pole : ratmax::poles(fit))
            if (!(options.discrete_time ? std::abs(pole) < 1 : pole.real() < 0))
                refuse_damaged("it says that its function is stable, and that is not so");
    if (options.max_gain && !(ratmax::peak_gain(fit).gain <= *options.max_gain * (1 + rounding)))
        refuse_damaged("its function passes its limit on the gain");
    if (options.positive_real && !ratmax::positive_realness(fit).holds)
        refuse_damaged("it says that its function is positive real, and that is not so");
}

template <class Scalar>
ratmax::ColumnsResult<Scalar> restored(const checker::Claim& claim, const Table& table, const Request& request) {
    constexpr double rounding = 1e-6;
    const checker::Function& function = claim.function;
    std::vector<ratmax::Barycentric<Scalar>> functions;
    for (const checker::Numbers& numerator : function.numerators)
        functions.emplace_back(as_scalars<Scalar>(as_vector(function.support)),
                               as_scalars<Scalar>(as_vector(numerator)),
                               as_scalars<Scalar>(as_vector(function.denominator)));
    ratmax::ColumnsResult<Scalar> fit =
        ratmax::assess(functions, as_scalars<Scalar>(table.values), as_scalars<Scalar>(table.points),
                       as_vector(claim.weights), request.options);
    fit.degree = request.degree;
    check_errors(fit, claim);
    check_constraints(fit);
    if (fit.error <= claim.error * (1 + rounding) || fit.status == ratmax::Status::at_rounding) {
        fit.error = claim.error;
        fit.status = named(claim.status, ratmax::Status::converged);
    }
    fit.lower_bound = claim.lower_bound;
    fit.pole_free_lower_bound = claim.pole_free_lower_bound;
    fit.limited_by = named(claim.saved.limited_by, ratmax::Limit::positive_real);
    fit.outliers.assign(claim.saved.outliers.begin(), claim.saved.outliers.end());
    return fit;
}

} // namespace

bool is_saved(const std::string& text) {
    const std::size_t first = text.find_first_not_of(" \t\r\n");
    const std::size_t second = text.find_first_not_of(" \t\r\n", first + 1);
    if (first != std::string::npos && text[first] == '{' && (second == std::string::npos || text[second] == '"'))
        return true;
    return text.find("\"denominator_weights\":") != std::string::npos; // its beginning is damaged
}

void check_size_to_save(const Table& table) {
    // Besides the values there are the points, the weights and the evidence, and the function is smaller than they.
    const auto most_numbers = static_cast<std::size_t>(table.points.size() * (2 * table.values.cols() + 5));
    if (most_numbers > checker::limits_to_load.entries * 3 / 4)
        throw std::runtime_error("--save: the samples are past the limit of 15 million numbers; thin them out");
}

std::string keys_of_request(const Table& table, const Request& request) {
    std::ostringstream out;
    out.precision(std::numeric_limits<double>::max_digits10);
    const auto key = [&out](const char* name) -> std::ostream& { return out << ",\n\"" << name << "\": "; };
    key("least_squares") << std::boolalpha << request.least_squares;
    key("automatic") << request.is_automatic;
    key("relative") << request.relative;
    key("point_name") << std::quoted(printable(table.point_name));
    key("value_name") << std::quoted(printable(table.value_name));
    if (table.from_hertz) key("hertz") << table.hertz_per_unit;
    key("ports") << table.ports;
    if (request.parameters) key("parameters") << '"' << static_cast<char>(*request.parameters) << '"';
    key("ohms") << '[';
    for (std::size_t k = 0; k < request.ohms.size(); ++k) out << (k > 0 ? ", " : "") << request.ohms[k];
    out << ']';
    if (request.formula) key("formula") << std::quoted(name_of_formula(request));
    return out.str();
}

Saved::Saved(std::string text) : text_(std::move(text)) {
    try {
        claim_ = checker::read_claim(text_, checker::Purpose::load);
    } catch (const checker::Malformed& fault) {
        throw TableError(fault.what());
    }
}

Table Saved::table() const {
    const checker::Saved& saved = claim_.saved;
    Table table;
    table.points = as_vector(claim_.points);
    table.values.resize(table.points.size(), static_cast<Eigen::Index>(claim_.values.size()));
    for (Eigen::Index k = 0; k < table.values.cols(); ++k) table.values.col(k) = as_vector(claim_.values[k]);
    const auto plain = static_cast<std::size_t>(std::count(claim_.weights.begin(), claim_.weights.end(), 1.0));
    if (!saved.relative && plain + saved.outliers.size() < claim_.weights.size())
        table.weights = as_vector(claim_.weights);
    table.point_name = printable(saved.point_name);
    table.value_name = printable(saved.value_name);
    table.from_hertz = saved.hertz > 0;
    table.hertz_per_unit = saved.hertz;
    table.ports = static_cast<int>(saved.ports);
    if (table.ports > 0) table.ohms = saved.ohms;
    return table;
}

Request Saved::request(Request asked) const {
    const checker::Saved& saved = claim_.saved;
    const auto inputs = static_cast<int>(claim_.inputs);
    // The gain and the real part are those of a matrix of this shape.
    const bool has_shape = claim_.max_gain || claim_.positive_real;
    if (has_shape && asked.inputs.value_or(inputs) != inputs)
        throw std::invalid_argument("--inputs disagrees with the saved fit's " + std::to_string(inputs) +
                                    "; leave it out");
    if (!asked.inputs && (inputs > 1 || has_shape)) asked.inputs = inputs;
    if (saved.parameters || saved.ports > 0) {
        const auto own = static_cast<Parameters>(saved.parameters.value_or('s'));
        if (asked.parameters.value_or(own) != own)
            throw std::invalid_argument("the saved fit is of " + letter_of(own) +
                                        "-parameters; leave --parameters out, or fit the data again");
        asked.parameters = own;
    }
    if (asked.ohms.empty() && saved.ports == 0 && !asked.is_immittance()) asked.ohms = saved.ohms;
    if (asked.ohms.empty() && !saved.rms_error && !asked.is_immittance() && asked.form == Form::spice)
        asked.notes.emplace_back(
            "the file does not say its reference, which is taken as 50 ohms; --ohms gives another");
    asked = with_ports(std::move(asked), table());
    asked.degree = {claim_.type.numerator, claim_.type.denominator};
    asked.is_automatic = saved.automatic;
    asked.least_squares = saved.least_squares;
    asked.relative = saved.relative;
    ratmax::Options& options = asked.options;
    options.max_degree = static_cast<int>(saved.max_degree);
    options.real_coefficients = claim_.real_coefficients;
    options.stable = saved.stable;
    options.resolved = saved.resolved;
    options.stability_margin = saved.stability_margin;
    options.max_gain = claim_.max_gain;
    options.positive_real = claim_.positive_real;
    options.fixed_poles = claim_.type.fixed_poles;
    options.discrete_time = claim_.discrete_time;
    options.symmetry = static_cast<ratmax::Symmetry>(claim_.symmetry);
    options.exact_at = saved.exact_at;
    options.reject_outliers = saved.reject_outliers;
    return asked;
}

Answer Saved::answer(const Table& table, const Request& request) const {
    Request outputs = request;
    outputs.certify = false;
    Answer answer;
    if (!table.is_real()) {
        answer = answer_from(restored<std::complex<double>>(claim_, table, request), table, outputs);
    } else if (!claim_.saved.formula) {
        answer = answer_from(restored<double>(claim_, table, request), table, outputs);
    } else {
        const checker::Survey& survey = claim_.saved.survey;
        ratmax::Result<double> fit = restored<double>(claim_, table, request).column(0);
        fit.survey = {as_vector(survey.points), as_vector(survey.values), as_vector(survey.weights)};
        answer = answer_from(fit, table, outputs);
    }
    answer.certificate = text_;
    return answer;
}

} // namespace fit
