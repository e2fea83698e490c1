#include "report.hpp"

#include "cells.hpp"
#include "text.hpp"

#include <sstream>

namespace fit {
namespace {

std::string counted(Eigen::Index count, const std::string& thing) {
    return std::to_string(count) + " " + thing + (count == 1 ? "" : "s");
}

std::string limit_in_words(ratmax::Limit limit, const ratmax::Options& options) {
    switch (limit) {
    case ratmax::Limit::rounding: return "it is below the rounding of the data";
    case ratmax::Limit::noise: return "it is below the noise of the data, which a higher degree would only follow";
    case ratmax::Limit::jump: return "the function has a jump of more than twice that";
    case ratmax::Limit::max_gain: return "the samples pass the limit on the gain by more than that";
    case ratmax::Limit::positive_real: return "the real part of the samples is negative by more than that";
    default:
        return "the limit on the degree is " + std::to_string(options.max_degree) +
               "; this is the best within it, and --max-degree can go higher";
    }
}

/// Why `automatic` went no higher.
std::string choice_in_words(const Answer& answer) {
    if (answer.fit.status == ratmax::Status::stopped) return "the best when the search was stopped";
    switch (answer.fit.limited_by) {
    case ratmax::Limit::none: return "chosen as the lowest whose RMS error is within 0.1% of the largest value";
    case ratmax::Limit::max_degree: return "the limit of --max-degree; a higher one may do better";
    case ratmax::Limit::max_gain: return "chosen because the limit on the gain holds the error up, whatever the degree";
    case ratmax::Limit::positive_real: return "chosen because passivity holds the error up, whatever the degree";
    case ratmax::Limit::poles: return "chosen because only poles that the constraints rule out would do far better";
    case ratmax::Limit::samples: return "chosen because the samples are too few to tell more poles";
    case ratmax::Limit::jump: return "chosen because more poles cannot follow the function's jump";
    default: return "chosen because more poles only follow the noise";
    }
}

/// A sample's point as its file has it.
std::string place_of(const Table& table, Eigen::Index j) {
    constexpr int digits = 8; // which tell a sample from its neighbours
    const std::complex<double> z = table.points[j];
    std::ostringstream text;
    text.precision(digits);
    if (table.from_hertz) {
        const char* unit = "Hz";
        for (const char* name : {"kHz", "MHz", "GHz", "THz"})
            if (hertz_in(lower_case(name)) == table.hertz_per_unit) unit = name;
        text << z.imag() / radians_per_turn / hertz_in(lower_case(unit)) << ' ' << unit;
    } else {
        text << printable(table.point_name) << " = " << z.real();
        if (z.imag() != 0) text << (z.imag() < 0 ? " - " : " + ") << std::abs(z.imag()) << 'i';
    }
    return text.str();
}

std::string worst_line(const Table& table, const Answer& answer) {
    const Eigen::Index j = answer.fit.worst_sample;
    std::string details = table.lines.empty() ? "" : "on line " + std::to_string(table.lines[j]);
    if (table.values.cols() > 1) {
        Eigen::Index k = 0;
        (table.values.row(j) - answer.at(table.points.segment(j, 1)).row(0)).cwiseAbs().maxCoeff(&k);
        details += (details.empty() ? "most in " : ", most in ") + name_of_column(table, k);
    }
    return "worst at     " + place_of(table, j) + (details.empty() ? "\n" : "  (" + details + ")\n");
}

std::string outlier_lines(const Table& table, const Answer& answer) {
    constexpr std::size_t most_listed = 20;
    const std::vector<Eigen::Index>& outliers = answer.fit.outliers;
    std::string text = "outliers     " + std::to_string(outliers.size()) +
                       (outliers.empty() ? "\n" : "  (left out; the errors and bounds are on the other samples)\n");
    for (std::size_t i = 0; i < std::min(outliers.size(), most_listed); ++i)
        text += "             " + place_of(table, outliers[i]) +
                (table.lines.empty() ? "\n" : "  (on line " + std::to_string(table.lines[outliers[i]]) + ")\n");
    return outliers.size() > most_listed ? text + "             and more, all of which --json lists\n" : text;
}

std::string meaning(const Answer& answer, const Request& request) {
    const ratmax::Options& options = request.options;
    const bool constrained = options.max_gain || options.positive_real || !options.fixed_poles.empty() ||
                             !options.exact_at.empty() || options.symmetry != ratmax::Symmetry::none;
    const std::string rivals =
        std::string(options.real_coefficients && !answer.is_real ? "function of this type with real coefficients"
                                                                 : "rational function of this type") +
        (constrained ? " that obeys the constraints" : "");
    switch (answer.fit.status) {
    case ratmax::Status::best: return "no " + rivals + " does better";
    case ratmax::Status::best_pole_free:
        return answer.is_on_interval ? "only a function with a pole on the interval, or at 0, could do better"
                                     : "only a function with a pole between the samples could do better";
    case ratmax::Status::at_rounding: return "the error is rounding, so nothing better can be measured";
    case ratmax::Status::target_missed:
        return "the error asked for was not reached, because " + limit_in_words(answer.fit.limited_by, options);
    case ratmax::Status::stopped: return "the search was interrupted, or ran out of steps; this is the best so far";
    case ratmax::Status::converged: return "no small change lowers the RMS error";
    default:
        if (request.least_squares) return "the best found; the descent ended before it converged";
        return "the best found; the true best is at most " + percent(1 - answer.bound() / answer.fit.error) + " lower" +
               (options.max_gain || options.positive_real || options.resolved || options.stability_margin > 0
                    ? ", which includes what the constraints cost"
                    : "");
    }
}

std::string modal_meaning(const Answer& answer, const Request& request) {
    const std::string rival = request.stieltjes ? "sum with positive residues and any number of poles in the interval"
                                                : "model with so few states";
    const std::string gap = percent(1 - answer.bound() / answer.fit.error);
    switch (answer.fit.status) {
    case ratmax::Status::best: return "no " + rival + " does better";
    case ratmax::Status::target_missed: return "the error asked for was not reached; this is the best that was found";
    case ratmax::Status::uncertified:
        return answer.bound() > 0 ? "the best found; no " + rival + " is more than " + gap + " better"
                                  : "the best found";
    default: return meaning(answer, request);
    }
}

std::string states_line(const Answer& answer, const Request& request) {
    return "states       " + std::to_string(answer.poles.size()) + "  (in place of the fit's " +
           std::to_string(answer.modal->fit_states) +
           (request.states->is_automatic ? "; the fewest within a tenth of its error)\n" : ")\n");
}

std::string real_poles_line(const Answer& answer) {
    const std::string size = std::to_string(answer.poles.size());
    if (answer.poles.size() == 0) return "poles        0\n";
    return "poles        " + size + "  (real, from " + rounded(answer.poles.real().minCoeff()) + " to " +
           rounded(answer.poles.real().maxCoeff()) + ", with positive residues)\n";
}

std::string passivity_line(const Response& response) {
    if (response.is_positive_real == true) return "passive      yes  (positive real at every frequency)\n";
    if (response.least_damping && response.least_damping->first <= 0)
        return "passive      no  (not positive real, since a pole is not stable)\n";
    return "passive      no  (not positive real " + at_frequency(response.active_frequency, response) +
           (response.least_real_part < 0
                ? "; the samples' real part falls to " + rounded(response.least_real_part) + ")\n"
                : ")\n");
}

std::string gain_line(const Answer& answer, const Response& response) {
    const int inputs = answer.fit.options.inputs;
    const auto columns = static_cast<int>(answer.fit.functions.size());
    return "peak gain    " + (std::isfinite(response.peak_gain) ? rounded(response.peak_gain) : "unbounded") + "  (" +
           at_frequency(response.peak_frequency, response) + "; the samples reach " +
           rounded(response.samples.gains.maxCoeff()) +
           (columns > 1 ? ", as a " + std::to_string(columns / inputs) + " by " + std::to_string(inputs) + " matrix)\n"
                        : ")\n");
}

std::string response_lines(const Answer& answer, const Response& response) {
    std::string text = response.is_positive_real ? passivity_line(response) : "";
    if (!response.is_positive_real || answer.fit.options.max_gain) text += gain_line(answer, response);
    if (response.least_damping)
        text += "damping      " + rounded(response.least_damping->first) + "  (the least, of the pole " +
                at_frequency(response.least_damping->second, response) + ")\n";
    return text;
}

} // namespace

std::string rounded(double value) {
    std::ostringstream text;
    text.precision(5);
    text << (value == 0 ? std::noshowpoint : std::showpoint) << value;
    return text.str();
}

std::string percent(double share) {
    const double unit = std::pow(10.0, std::floor(std::log10(std::max(100 * share, 1e-9))) - 1);
    std::ostringstream text;
    text << std::ceil(100 * share / unit) * unit << '%';
    return text.str();
}

std::string name_of_column(const Table& table, Eigen::Index k) {
    constexpr int one_digit = 9;
    if (table.ports > 0)
        return printable(table.value_name) + std::to_string(k / table.ports + 1) +
               (table.ports > one_digit ? "," : "") + std::to_string(k % table.ports + 1);
    return table.values.cols() == 1 ? table.value_name : "function " + std::to_string(k + 1);
}

std::string degree_in_words(ratmax::Degree degree) {
    if (degree.numerator == degree.denominator) return "degree " + std::to_string(degree.numerator);
    return "type (" + std::to_string(degree.numerator) + ", " + std::to_string(degree.denominator) + ")";
}

std::string size_in_words(const Answer& answer) {
    if (!answer.modal) return degree_in_words(answer.fit.degree);
    return counted(answer.poles.size(), answer.modal->residues ? "real pole" : "state");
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
         << counted(table.values.cols(), "function")
         << (request.stieltjes ? ", fitted with " + size_in_words(answer)
                               : ", fitted at " + degree_in_words(fit.degree))
         << '\n';
    if (request.is_automatic && !request.stieltjes)
        text << "degree       " << std::max(fit.degree.numerator, fit.degree.denominator) << "  ("
             << choice_in_words(answer) << ")\n";
    if (request.states) text << states_line(answer, request);
    text << "error        " << rounded(fit.error) << "  (the largest"
         << (request.states && table.values.cols() > 1 ? " singular value of the" : "")
         << (request.relative                            ? " relative error"
             : table.weights.size() > 0                  ? " weighted error"
             : request.states && table.values.cols() > 1 ? " error"
                                                         : "")
         << (answer.is_on_interval  ? " that a search of the interval found)\n"
             : fit.outliers.empty() ? " on the samples)\n"
                                    : " on the samples that were kept)\n");
    text << "RMS error    " << rounded(fit.rms_error) << (fit.functions.size() > 1 ? "  (over all entries)\n" : "\n");
    text << worst_line(table, answer);
    if (fit.options.reject_outliers) text << outlier_lines(table, answer);
    if (request.form != Form::none)
        text << "emitted      " << rounded(answer.form.error) << "  (the error of what is printed"
             << (fit.functions.size() > 1 && (request.form == Form::c || request.form == Form::poles)
                     ? ", for its worst function)\n"
                     : ")\n");
    if (!request.least_squares || answer.modal)
        text << "lower bound  " << rounded(answer.bound())
             << (answer.bound() > fit.lower_bound ? "  (for functions with no pole between the samples)\n" : "\n");
    text << "status       " << to_string(fit.status) << "  ("
         << (answer.modal ? modal_meaning(answer, request) : meaning(answer, request)) << ")\n";
    if (request.stieltjes) text << real_poles_line(answer);
    else text << "poles        " << answer.poles.size() << (answer.poles.size() > 0 ? "  (" + stable + ")\n" : "\n");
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

} // namespace fit
