#include "advice.hpp"

#include "report.hpp"

#include <sstream>

namespace fit {
namespace {

/// A constraint costs much if it makes the error so many times larger.
constexpr double much = 3;

double share_of_data(const Answer& answer) {
    const auto& samples = answer.fit.samples;
    const double largest = samples.weights.cwiseProduct(samples.values.rowwise().hypotNorm()).maxCoeff();
    return largest > 0 ? answer.fit.error / largest : 0;
}

bool is_large(const Answer& answer) {
    constexpr double large = 0.1;
    return share_of_data(answer) > large;
}

/// Fits of the same samples under other constraints, made no more closely than a comparison needs.
class Rivals {
public:
    Rivals(Table table, Request request, const Answer& answer)
        : table_(std::move(table)), request_(std::move(request)) {
        constexpr double rough = 0.01;
        table_.weights = answer.fit.samples.weights;
        request_.form = Form::none;
        request_.certify = request_.relative = request_.options.reject_outliers = false;
        request_.target_error.reset();
        request_.degree = answer.fit.degree;
        request_.least_squares = request_.least_squares || request_.is_automatic;
        request_.options.tolerance = rough;
        request_.options.effort = 0;
        options = request_.options;
    }

    ratmax::Options options;
    bool was_stopped = false; ///< then the errors tell nothing

    [[nodiscard]] const char* measure() const { return request_.least_squares ? "RMS error" : "error"; }
    [[nodiscard]] double error_of(const Answer& answer) const {
        return request_.least_squares ? answer.fit.rms_error : answer.fit.error;
    }

    [[nodiscard]] double error_under(const ratmax::Options& others) { return error_on(table_, others); }

    [[nodiscard]] double error_of_conjugates() {
        Table conjugates = table_;
        conjugates.values = table_.values.conjugate();
        return error_on(conjugates, options);
    }

private:
    /// Infinite if no fit meets the exact values.
    [[nodiscard]] double error_on(const Table& table, const ratmax::Options& others) try {
        Request request = request_;
        request.options = others;
        const Answer answer = solve(table, request);
        was_stopped = was_stopped || answer.fit.status == ratmax::Status::stopped;
        return error_of(answer);
    } catch (const std::invalid_argument&) {
        return std::numeric_limits<double>::infinity();
    }

    Table table_;
    Request request_;
};

/// By how much the samples themselves pass the limit on the gain, or fail to be positive real.
double excess_of_samples(const ratmax::Options& options, const Response& response) {
    if (options.positive_real && (response.least_real_part < 0 || !options.max_gain)) return -response.least_real_part;
    return response.samples.gains.maxCoeff() - options.max_gain.value_or(std::numeric_limits<double>::infinity());
}

std::string why_passivity_costs(const ratmax::Options& options, const Response& response) {
    if (!(excess_of_samples(options, response) > response.miss / much))
        return std::string("that fit ") + (options.positive_real ? "is not positive real" : "passes the limit") +
               " between or beyond the samples";
    return options.positive_real
               ? "the real part of the samples themselves falls to " + rounded(response.least_real_part)
               : "the samples themselves reach a gain of " + rounded(response.samples.gains.maxCoeff());
}

/// What is known without another fit. The bounds see the samples' own excess, but nothing of the poles.
bool may_be_held_up(const Request& request, const Answer& answer, const Response& response) {
    const auto& fit = answer.fit;
    if (fit.status == ratmax::Status::at_rounding || fit.status == ratmax::Status::stopped) return false;
    if (request.is_automatic)
        return fit.limited_by == ratmax::Limit::poles || fit.limited_by == ratmax::Limit::max_gain ||
               fit.limited_by == ratmax::Limit::positive_real ||
               (fit.limited_by != ratmax::Limit::none && is_large(answer));
    if (request.target_error && fit.status != ratmax::Status::target_missed) return false;
    return fit.error > much * answer.bound() || excess_of_samples(fit.options, response) > 0;
}

std::string times_larger(double error, double other) {
    constexpr double countless = 1e6; // the other is then about rounding
    if (!(error < countless * other)) return "over a million times";
    const double unit = std::pow(10.0, std::floor(std::log10(error / other)) - 1);
    std::ostringstream text;
    text << std::floor(error / other / unit) * unit << " times";
    return text.str();
}

} // namespace

std::optional<std::string> large_error(const Request& request, const Answer& answer) {
    if (!is_large(answer)) return {};
    const std::string fact = "the error is " + percent(share_of_data(answer)) + " of the largest value";
    if (answer.fit.status == ratmax::Status::stopped || request.target_error) return fact;
    if (request.stieltjes && 2 * answer.bound() > answer.fit.error)
        return fact + ", and more poles cannot help; check the interval, and the sign: with positive residues, a real "
                      "function falls, and the imaginary part is negative above the real axis";
    if (!request.is_automatic) return fact + "; --degree auto chooses the degree from the data";
    if (answer.fit.limited_by == ratmax::Limit::max_degree) return fact + "; raise --max-degree";
    if (answer.fit.limited_by != ratmax::Limit::noise || answer.fit.options.reject_outliers || answer.is_on_interval)
        return fact;
    return fact + "; if a few bad samples are the cause, --outliers leaves them out";
}

std::vector<std::string> costly_constraints(const Table& table, const Request& request, const Answer& answer,
                                            const std::optional<Response>& response) {
    const ratmax::Options& asked = answer.fit.options;
    if (!is_kept_stable(asked) || !response || !may_be_held_up(request, answer, *response)) return {};
    Rivals rivals(table, request, answer);
    // Each leaves out one more constraint than the last.
    ratmax::Options any_gain = rivals.options;
    any_gain.max_gain.reset();
    any_gain.positive_real = false;
    any_gain.stable = true;
    ratmax::Options any_width = any_gain;
    any_width.resolved = false;
    ratmax::Options any_margin = any_width;
    any_margin.stability_margin = 0;
    ratmax::Options any_poles = any_margin;
    any_poles.stable = false;
    const double error = rivals.error_of(answer);
    const double free = rivals.error_under(any_poles);
    if (!(error > much * free)) return {};
    const auto without = [&](bool is_asked, double with, const ratmax::Options& others) {
        return is_asked && with > much * free ? std::min(with, rivals.error_under(others)) : with;
    };
    const double resolved = without(asked.max_gain || asked.positive_real, error, any_gain);
    const double deep = without(asked.resolved, resolved, any_width);
    const double stable = without(asked.stability_margin > 0, deep, any_margin);
    const double conjugate = stable > much * free ? rivals.error_of_conjugates() : error;
    if (rivals.was_stopped) return {};
    if (stable > much * conjugate)
        return {std::string("only the conjugate of these data has a good stable model, with an ") + rivals.measure() +
                " of " + rounded(conjugate) +
                ". They seem to follow the physicists' sign convention, exp(-i omega t); negate their imaginary parts"};
    std::vector<std::string> warnings;
    const auto name = [&](const std::string& constraint, double with, double less, const std::string& cure) {
        if (with > much * less)
            warnings.push_back(constraint + " makes the " + rivals.measure() + ' ' + times_larger(with, less) +
                               " larger than the " + rounded(less) + " that a fit without it has; " + cure);
    };
    const std::string implied = table.from_hertz ? ", which frequencies in hertz imply," : "";
    name(request.passive ? "--passive" : "--max-gain", error, resolved, why_passivity_costs(asked, *response));
    name("--resolved" + implied, resolved, deep,
         std::string("give more samples at the sharp resonances, or ") +
             (table.from_hertz ? "add --no-resolved" : "leave it out"));
    name("--margin", deep, stable, "the data have poles that decay more slowly than it allows");
    name("--stable" + implied, stable, free, "the data are not causal, or their device is not stable");
    return warnings;
}

} // namespace fit
