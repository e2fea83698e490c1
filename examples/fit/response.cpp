#include "response.hpp"

#include "report.hpp"

#include <ratmax/peak_gain.hpp>
#include <ratmax/positive_realness.hpp>

#include <Eigen/Eigenvalues>

#include <algorithm>

namespace fit {
namespace {

using Complex = std::complex<double>;

/// A model spikes where its gain is so many times that of the samples beside it.
constexpr double spike = 2;

/// The largest singular value of the matrix whose entries are in `row`, one row of it after another.
double gain_of(const Eigen::MatrixXcd& row, Eigen::Index inputs) {
    if (!row.allFinite()) return std::numeric_limits<double>::infinity();
    const double size = row.cwiseAbs().maxCoeff(); // taken out, since the norm squares the entries
    if (size == 0) return 0;
    Eigen::MatrixXcd wide = row.reshaped(inputs, row.size() / inputs) * (1 / size);
    if (wide.rows() > wide.cols()) wide.transposeInPlace();
    return size * wide.operatorNorm();
}

/// Of all samples but the outliers: the least eigenvalue of (F + F^H) / 2.
double least_real_part(const Table& table, const Answer& answer) {
    const Eigen::Index ports = answer.fit.options.inputs;
    double least = std::numeric_limits<double>::infinity();
    for (const Eigen::Index j : counted_samples(answer)) {
        const Eigen::MatrixXcd f = table.values.row(j).reshaped(ports, ports) / 2;
        const Eigen::MatrixXcd part = f + f.adjoint();
        least = std::min(least, part.selfadjointView<Eigen::Lower>().eigenvalues()[0]);
    }
    return least;
}

double largest_miss(const Table& table, const Answer& answer) {
    if ((answer.fit.samples.weights.array() == 1).all()) return answer.fit.error;
    Eigen::VectorXd misses = (table.values - answer.at(table.points)).rowwise().hypotNorm();
    misses(answer.fit.outliers).setZero();
    return misses.maxCoeff();
}

GainTrace trace_of(std::vector<std::pair<double, double>> points) {
    std::sort(points.begin(), points.end());
    GainTrace trace{Eigen::VectorXd(points.size()), Eigen::VectorXd(points.size())};
    for (Eigen::Index j = 0; j < trace.gains.size(); ++j) std::tie(trace.frequencies[j], trace.gains[j]) = points[j];
    return trace;
}

/// Evenly through the band, a decade beyond it and the poles, and across each pole's own peak.
std::vector<double> telling_frequencies(const Boundary& boundary, const Response& response, const Answer& answer) {
    constexpr int even_steps = 600;
    constexpr double decade = 10;
    const Eigen::ArrayXd sampled = response.samples.frequencies;
    const double top = sampled.abs().maxCoeff();
    double lowest = (sampled != 0).select(sampled.abs(), top).minCoeff();
    double highest = top;
    std::vector<double> frequencies;
    for (const Complex pole : answer.poles) {
        const Complex rate = boundary.rate(pole) / boundary.radians_per_unit;
        if (!std::isfinite(std::abs(rate)) || rate == 0.0) continue;
        lowest = std::min(lowest, std::abs(rate));
        highest = std::max(highest, std::abs(rate));
        for (const int widths : {-4, -2, -1, 0, 1, 2, 4}) frequencies.push_back(rate.imag() + widths * rate.real());
    }
    frequencies.push_back(response.peak_frequency);
    lowest /= decade;
    highest = boundary.is_circle ? radians_per_turn / 2 : highest * decade;
    for (int step = 0; step <= even_steps; ++step) {
        const double share = static_cast<double>(step) / even_steps;
        for (const int side : {-1, 1}) frequencies.push_back(side * lowest * std::pow(highest / lowest, share));
        frequencies.push_back(sampled[0] + share * (sampled[sampled.size() - 1] - sampled[0]));
    }
    const double from = answer.fit.options.real_coefficients ? 0 : -highest;
    frequencies.erase(
        std::remove_if(frequencies.begin(), frequencies.end(), [&](double f) { return !(f >= from && f <= highest); }),
        frequencies.end());
    return frequencies;
}

/// The place between two samples where the model most exceeds them both, if that is a spike.
std::optional<Eigen::Index> worst_spike(const Response& response) {
    const Eigen::VectorXd& sampled = response.samples.frequencies;
    std::optional<Eigen::Index> worst;
    double highest = spike;
    for (Eigen::Index j = 0; j < response.model.gains.size(); ++j) {
        const Eigen::Index above =
            std::lower_bound(sampled.begin(), sampled.end(), response.model.frequencies[j]) - sampled.begin();
        if (above == 0 || above == sampled.size()) continue;
        const double beside =
            std::max(response.samples.gains[above - 1], response.samples.gains[above]) + response.miss;
        if (!(response.model.gains[j] > highest * beside)) continue;
        highest = response.model.gains[j] / beside;
        worst = j;
    }
    return worst;
}

std::optional<std::string> wrong_plane(const Table& table, const ratmax::Options& options) {
    if (!is_kept_stable(options)) return {};
    if (!options.discrete_time && Boundary{true}.holds(table.points))
        return "the samples lie on the unit circle, but the poles were kept in the left half-plane; add --discrete";
    if (options.discrete_time && Boundary{false}.holds(table.points))
        return "the samples lie on the imaginary axis, but the poles were kept in the unit disk; leave --discrete out";
    if (table.points.imag().isZero(0) && !table.values.imag().isZero(0))
        return "the points are real and the values complex, but stability is meant for s = i omega; if the points are "
               "frequencies, add --hz";
    return {};
}

void warn_of_spike(std::vector<std::string>& warnings, const Table& table, const Answer& answer,
                   const Response& response) {
    if (const auto worst = worst_spike(response))
        warnings.push_back(
            "the model spikes between two samples, to a gain of " + rounded(response.model.gains[*worst]) + " " +
            at_frequency(response.model.frequencies[*worst], response) + "; " +
            (!answer.fit.options.resolved ? table.from_hertz ? "leave --no-resolved out" : "add --resolved"
                                          : "lower the degree, or give samples there"));
}

/// Whether a table may be of an inductor's impedance, or of a capacitor's admittance, which no limit on the gain suits.
bool may_be_reactive(const Table& table, const Request& request, const Response& response) {
    Eigen::Index top = 0;
    table.points.imag().maxCoeff(&top);
    return !request.parameters &&
           table.values.cols() == Eigen::Index{request.options.inputs} * request.options.inputs &&
           response.least_real_part >= -response.miss && table.values(top, 0).imag() > response.miss;
}

void warn_of_gain(std::vector<std::string>& warnings, const Table& table, const Request& request,
                  const Response& response) {
    constexpr double far_above = 2;
    const double miss = response.miss;
    const double sampled = response.samples.gains.maxCoeff();
    const bool may_be_passive = table.ports > 0 && sampled <= 1 + miss;
    const std::string limit = may_be_passive ? "add --passive"
                              : may_be_reactive(table, request, response)
                                  ? "an impedance or an admittance may do so, and needs --parameters z or y"
                                  : "add --max-gain, with a gain from " + rounded(sampled) + " up";
    const std::string peak = rounded(response.peak_gain) + " " + at_frequency(response.peak_frequency, response);
    const Eigen::VectorXd& band = response.samples.frequencies;
    const bool is_beyond = response.peak_frequency < band[0] || response.peak_frequency > band[band.size() - 1];
    if (is_beyond && response.peak_gain > far_above * (sampled + miss) && !(may_be_passive && response.peak_gain <= 1))
        warnings.push_back((std::isfinite(response.peak_gain)
                                ? "the model spikes beyond the samples, to a gain of " + peak
                                : "the model's gain is unbounded beyond the samples") +
                           "; " + limit);
    else if (may_be_passive && response.peak_gain > 1)
        warnings.push_back("the model is not passive, with a gain of " + peak + ", so a simulation may diverge; " +
                           limit);
}

} // namespace

std::string at_frequency(double frequency, const Response& response) {
    return std::isfinite(frequency) ? "at " + rounded(frequency) + " " + response.unit : "at infinity";
}

std::optional<Response> response_of(const Table& table, const Request& request, const Answer& answer, bool is_drawn) {
    const ratmax::Options& options = answer.fit.options;
    const Boundary boundary{options.discrete_time, table.from_hertz ? radians_per_turn : 1};
    if (!boundary.holds(table.points) || request.stieltjes) return {};
    const auto frequency = [&](Complex z) {
        return options.real_coefficients ? std::abs(boundary.frequency(z)) : boundary.frequency(z);
    };
    Response response;
    response.boundary = boundary;
    response.unit = table.from_hertz ? "Hz" : boundary.is_circle ? "rad/sample" : "rad/s";
    const auto peak = answer.modal ? answer.modal->peak : ratmax::peak_gain(answer.fit);
    response.peak_gain = peak.gain;
    response.peak_frequency = frequency(peak.at);
    if (options.positive_real) {
        response.is_positive_real = true; // as the search has proved
    } else if (request.is_immittance() && !answer.modal) {
        const auto realness = ratmax::positive_realness(answer.fit);
        response.is_positive_real = realness.holds;
        response.active_frequency = frequency(realness.at);
    }
    if (request.parameters != Parameters::s && table.values.cols() == Eigen::Index{options.inputs} * options.inputs)
        response.least_real_part = least_real_part(table, answer);
    for (const Complex pole : answer.poles) {
        const Complex rate = boundary.rate(pole);
        const std::pair damping(rate == 0.0 ? 0 : -std::cos(std::arg(rate)), frequency(pole));
        response.least_damping = std::min(response.least_damping.value_or(damping), damping);
    }
    std::vector<std::pair<double, double>> gains;
    const std::vector<Eigen::Index>& outliers = answer.fit.outliers;
    for (Eigen::Index j = 0; j < table.points.size(); ++j)
        if (!std::binary_search(outliers.begin(), outliers.end(), j))
            gains.emplace_back(frequency(table.points[j]), gain_of(table.values.row(j), options.inputs));
    response.samples = trace_of(std::exchange(gains, {}));
    response.miss = largest_miss(table, answer);
    // With many ports, the model's trace takes longer than the fit.
    if (!is_drawn && response.peak_gain <= spike * (response.samples.gains.minCoeff() + response.miss)) return response;
    for (const double f : telling_frequencies(boundary, response, answer))
        gains.emplace_back(f, gain_of(answer.at(Eigen::VectorXcd::Constant(1, boundary.point(f))), options.inputs));
    response.model = trace_of(std::move(gains));
    return response;
}

std::vector<std::string> warnings_for(const Table& table, const Request& request, const Answer& answer,
                                      const std::optional<Response>& response) {
    std::vector<std::string> warnings;
    if (const auto warning = wrong_plane(table, answer.fit.options)) warnings.push_back(*warning);
    if (!response) return warnings;
    if (response->least_damping && response->least_damping->first <= 0)
        warnings.emplace_back("the model has a pole that is not stable, so a simulation diverges; add --stable");
    warn_of_spike(warnings, table, answer, *response);
    if (!request.is_immittance() && !answer.fit.options.max_gain) warn_of_gain(warnings, table, request, *response);
    if (!response->is_positive_real.value_or(true) && response->least_real_part >= -response->miss)
        warnings.emplace_back("the model is not positive real, so a simulation may diverge; add --passive");
    if (answer.modal && request.is_immittance() && !response->is_positive_real)
        warnings.emplace_back("the reduced model may not be positive real; fit with --passive, which it keeps");
    return warnings;
}

} // namespace fit
