#include "plot.hpp"

#include "plot_response.hpp"
#include "report.hpp"
#include "svg.hpp"

#include <algorithm>
#include <sstream>

namespace fit {
namespace {

using Eigen::VectorXcd;
using Eigen::VectorXd;

void draw_domain(std::ostream& out, const Table& table, const Answer& answer, bool is_response) {
    const double unit = table.from_hertz ? radians_per_turn : 1;
    const std::string name = table.from_hertz ? "s / 2 pi, Hz" : table.point_name;
    const VectorXcd z = table.points / unit;
    const VectorXcd poles = answer.poles / unit;
    const std::complex<double> low(z.real().minCoeff(), z.imag().minCoeff());
    const std::complex<double> high(z.real().maxCoeff(), z.imag().maxCoeff());
    const std::complex<double> centre = low / 2.0 + high / 2.0;
    const double extent = std::max(high.real() - centre.real(), high.imag() - centre.imag());
    double radius = extent;
    for (const auto& pole : poles)
        if (std::abs(pole - centre) < 4 * extent)
            radius = std::max({radius, std::abs((pole - centre).real()), std::abs((pole - centre).imag())});
    Axis x = linear_axis("Re " + name, centre.real(), 1.1 * radius);
    Axis y = linear_axis("Im " + name, centre.imag(), 1.1 * radius);
    const Axis along = axis_for("", is_response ? VectorXd(z.imag()) : VectorXd(z.real()));
    if (poles.size() > 0 && (is_response || (answer.is_real && along.scale != Axis::Scale::linear))) {
        const double reach = 2 * std::max(z.cwiseAbs().maxCoeff(), poles.cwiseAbs().maxCoeff());
        x = {x.label, -reach, is_response ? std::max(2 * poles.real().maxCoeff(), 0.0) : reach,
             Axis::Scale::signed_logarithmic, least_positive(poles.real().cwiseAbs()) / 2};
        y = {y.label, -reach, reach, Axis::Scale::signed_logarithmic, least_positive(poles.cwiseAbs()) / 2};
        x.unit = std::max(x.unit, y.unit / 1000);
        x.high = std::max(x.high, 2 * x.unit);
    }
    Panel panel(out, 0, 0, "Samples and poles", x, y);
    panel.dots(z, grey, 2.5);
    const Eigen::Index shown = panel.dots(poles, red, 7);
    panel.legend("samples", grey);
    panel.legend(shown == poles.size() ? "poles" : "poles (" + std::to_string(poles.size() - shown) + " out of view)",
                 red);
    panel.rings(z(answer.fit.outliers), red);
}

void draw_error(std::ostream& out, const Table& table, const Answer& answer, const Eigen::MatrixXcd& errors) {
    const double radius = 1.25 * answer.fit.error;
    const std::string name = "error in " + table.value_name;
    const bool on_real_axis = table.points.imag().isZero(0);
    const bool is_signed = answer.is_real && errors.cols() == 1;
    const bool in_plane = !answer.is_real && errors.cols() == 1;
    const VectorXd place = on_real_axis ? VectorXd(table.points.real())
                                        : VectorXd::LinSpaced(errors.rows(), 1, static_cast<double>(errors.rows()));
    const Axis x =
        in_plane ? linear_axis("Re " + name, 0, radius) : axis_for(on_real_axis ? table.point_name : "row", place);
    const Axis y = in_plane || is_signed ? linear_axis((in_plane ? "Im " : "") + name, 0, radius)
                                         : linear_axis("2-norm of a row's error", radius / 2, radius / 2);
    Panel panel(out, 0, 1, answer.bound() > 0 ? "Error and lower bound" : "Error", x, y);
    const std::vector<Eigen::Index> counted = counted_samples(answer);
    const std::vector<Eigen::Index>& outliers = answer.fit.outliers;
    if (in_plane) {
        panel.dots(errors.col(0)(counted), blue, 5);
    } else {
        const VectorXd heights = is_signed ? VectorXd(errors.col(0).real()) : VectorXd(errors.rowwise().hypotNorm());
        panel.curve(graph(place(counted), heights(counted)), blue);
        panel.rings(graph(place(outliers), VectorXd::Constant(static_cast<Eigen::Index>(outliers.size()), y.high)),
                    red);
    }
    panel.legend("error", blue);
    if (!outliers.empty()) panel.legend("outliers", red);
    if (!(answer.bound() > 0)) return;
    if (in_plane) panel.dashed_circle(answer.bound(), red);
    else
        for (const double sign : {1, -1}) panel.dashed_level(sign * answer.bound(), red);
    panel.legend("lower bound", red);
}

} // namespace

std::string plot(const std::string& source, const Table& table, const Answer& answer,
                 const std::optional<Response>& response) {
    const Eigen::MatrixXcd errors = answer.fit.samples.weights.asDiagonal() * (table.values - answer.at(table.points));
    const std::vector<Eigen::Index> entries = response ? entries_to_draw(errors) : std::vector<Eigen::Index>();
    const int width = 20 + Panel::pitch * (response ? panels_in_a_row : 2);
    const int height =
        35 + Panel::pitch * (1 + (static_cast<int>(entries.size()) + panels_in_a_row - 1) / panels_in_a_row);
    const std::string bound = answer.bound() > 0 ? ", lower bound " + rounded(answer.bound())
                                                 : ", RMS error " + rounded(answer.fit.rms_error);
    std::ostringstream out;
    out.precision(1);
    out << std::fixed << R"(<svg xmlns="http://www.w3.org/2000/svg" width=")" << width << R"(" height=")" << height
        << R"(" viewBox="0 0 )" << width << ' ' << height << R"(" font-family="sans-serif" font-size="13">)" << '\n'
        << R"(<rect width=")" << width << R"(" height=")" << height << R"(" fill="white"/>)" << '\n'
        << R"(<text x=")" << width / 2 << R"(" y="24" text-anchor="middle" font-size="15">)"
        << escaped(source + ", " + size_in_words(answer) + ": error " + rounded(answer.fit.error) + bound + ", " +
                   to_string(answer.fit.status))
        << "</text>\n";
    draw_domain(out, table, answer, response && !response->boundary.is_circle);
    if (response) {
        draw_response(out, table, answer, *response, errors);
        draw_gain(out, answer, *response);
        draw_entries(out, table, answer, *response, entries);
    } else {
        draw_error(out, table, answer, errors);
    }
    out << "</svg>\n";
    return out.str();
}

} // namespace fit
