#include "plot_response.hpp"

#include "report.hpp"
#include "svg.hpp"

#include <numeric>

namespace fit {
namespace {

using Eigen::VectorXcd;
using Eigen::VectorXd;

VectorXd frequencies_of(const Table& table, const Response& response) {
    return table.points.unaryExpr([&response](std::complex<double> z) { return response.boundary.frequency(z); });
}

/// A sample at 0 is no reason for a logarithmic axis to give up.
Axis frequency_axis(const VectorXd& frequencies, const Response& response) {
    Axis axis = axis_for("frequency, " + response.unit, frequencies);
    if (axis.scale == Axis::Scale::signed_logarithmic && axis.low == 0)
        return {axis.label, least_positive(frequencies), axis.high, Axis::Scale::logarithmic};
    return axis;
}

VectorXd decibels(const VectorXcd& values) {
    return 20 * values.cwiseAbs()
                    .cwiseMax(std::numeric_limits<double>::min())
                    .cwiseMin(std::numeric_limits<double>::max())
                    .array()
                    .log10();
}

void mark_outliers(Panel& panel, const Answer& answer, const VectorXd& x, const VectorXd& y) {
    if (answer.fit.outliers.empty()) return;
    panel.rings(graph(x(answer.fit.outliers), y(answer.fit.outliers)), red);
    panel.legend("outliers", red);
}

/// The samples' own, and those between them at which the model may do something that they do not show.
VectorXd fine_frequencies(const VectorXd& sampled, const Response& response) {
    std::vector<double> all(sampled.begin(), sampled.end());
    const double low = sampled.minCoeff();
    const double high = sampled.maxCoeff();
    std::copy_if(response.model.frequencies.begin(), response.model.frequencies.end(), std::back_inserter(all),
                 [=](double frequency) { return frequency > low && frequency < high; });
    return VectorXd::Map(all.data(), static_cast<Eigen::Index>(all.size()));
}

} // namespace

void draw_response(std::ostream& out, const Table& table, const Answer& answer, const Response& response,
                   const Eigen::MatrixXcd& errors) {
    const VectorXd frequencies = frequencies_of(table, response);
    const VectorXd& weights = answer.fit.samples.weights;
    const VectorXd size = weights.cwiseProduct(table.values.rowwise().hypotNorm());
    const double largest = std::max(size.maxCoeff(), 1e-300);
    Panel panel(out, 0, 1, "Response and error", frequency_axis(frequencies, response),
                {"weighted magnitude", std::max(answer.fit.error, 1e-17 * largest) / 30, 2 * largest,
                 Axis::Scale::logarithmic});
    const std::vector<Eigen::Index> counted = counted_samples(answer);
    panel.curve(graph(frequencies(counted), size(counted)), grey);
    panel.curve(graph(frequencies(counted), VectorXd(errors.rowwise().hypotNorm())(counted)), amber);
    panel.legend("response", grey);
    panel.legend("error", amber);
    if (!(answer.bound() > 0)) return;
    panel.dashed_level(answer.bound(), red);
    panel.legend("lower bound", red);
}

void draw_gain(std::ostream& out, const Answer& answer, const Response& response) {
    constexpr double widest_range = 1e6; // below the samples' largest gain
    const VectorXd& all = response.model.frequencies;
    const VectorXd finite =
        (response.model.gains.array() < std::numeric_limits<double>::max()).select(response.model.gains, 0);
    const double sampled = std::max(response.samples.gains.maxCoeff(), 1e-300);
    const double highest = std::max({sampled, finite.maxCoeff(), answer.fit.options.max_gain.value_or(0)});
    const double lowest =
        std::max(std::min(response.samples.gains.minCoeff(), finite.minCoeff()), sampled / widest_range);
    const std::string label = "frequency, " + response.unit;
    const double top = all.cwiseAbs().maxCoeff();
    const double bottom =
        std::max(least_positive(response.samples.frequencies.cwiseAbs()) / 100, least_positive(all.cwiseAbs()));
    const Axis x = answer.fit.options.discrete_time ? Axis{label, all[0], top}
                   : all[0] < 0                     ? Axis{label, -top, top, Axis::Scale::signed_logarithmic, bottom}
                                                    : Axis{label, bottom, top, Axis::Scale::logarithmic};
    Panel panel(out, 0, 2, "Gain between and beyond the samples", x,
                {"gain", lowest / 2, 2 * highest, Axis::Scale::logarithmic});
    panel.dots(graph(response.samples.frequencies, response.samples.gains), grey, 4);
    panel.curve(graph(all, finite.cwiseMax(lowest / 2)), blue);
    panel.legend("samples", grey);
    panel.legend("model", blue);
    if (!answer.fit.options.max_gain) return;
    panel.dashed_level(*answer.fit.options.max_gain, red);
    panel.legend("limit", red);
}

std::vector<Eigen::Index> entries_to_draw(const Eigen::MatrixXcd& errors) {
    constexpr std::size_t most = 9;
    std::vector<Eigen::Index> entries(errors.cols());
    std::iota(entries.begin(), entries.end(), 0);
    if (entries.size() <= most) return entries;
    const Eigen::RowVectorXd worst = errors.cwiseAbs().colwise().maxCoeff();
    std::stable_sort(entries.begin(), entries.end(), [&worst](auto a, auto b) { return worst[a] > worst[b]; });
    entries.resize(most);
    return entries;
}

void draw_entries(std::ostream& out, const Table& table, const Answer& answer, const Response& response,
                  const std::vector<Eigen::Index>& entries) {
    constexpr double widest_range = 120; // decibels
    constexpr double margin = 0.05;      // of the range
    const VectorXd sampled = frequencies_of(table, response);
    const VectorXd fine = fine_frequencies(sampled, response);
    const VectorXcd points = fine.unaryExpr([&response](double f) { return response.boundary.point(f); });
    const bool are_worst = static_cast<Eigen::Index>(entries.size()) < table.values.cols();
    const Eigen::MatrixXcd modal = answer.modal ? answer.at(points) : Eigen::MatrixXcd();
    int place = 0;
    for (const Eigen::Index k : entries) {
        const VectorXd data = decibels(table.values.col(k));
        const VectorXd model = decibels(answer.modal ? VectorXcd(modal.col(k)) : answer.fit.functions[k](points));
        const double high = std::max(data.maxCoeff(), model.maxCoeff());
        const double low = std::max(std::min(data.minCoeff(), model.minCoeff()), high - widest_range);
        const std::string rank =
            " (error rank " + std::to_string(place + 1) + " of " + std::to_string(table.values.cols()) + ")";
        Panel panel(out, 1 + place / panels_in_a_row, place % panels_in_a_row,
                    name_of_column(table, k) + (are_worst ? rank : ""), frequency_axis(sampled, response),
                    linear_axis("magnitude, dB", (low + high) / 2, std::max((0.5 + margin) * (high - low), margin)));
        panel.dots(graph(sampled, data), grey, 3);
        panel.curve(graph(fine, model), blue);
        panel.legend("data", grey);
        panel.legend("model", blue);
        mark_outliers(panel, answer, sampled, data);
        ++place;
    }
}

} // namespace fit
