#include "svg.hpp"

#include "text.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace fit {
namespace {

constexpr const char* dashed = R"(" fill="none" stroke-width="1.7" stroke-dasharray="6 4"/>)";

std::string tick_label(double value, double span) {
    std::ostringstream text;
    text.precision(std::clamp(static_cast<int>(std::log10(std::abs(value) / span + 1)) + 3, 3, 15));
    text << value;
    return text.str();
}

/// 0, and these multiples of powers of ten, with either sign.
std::vector<double> decades(int first, int last, int stride, std::initializer_list<double> multiples) {
    std::vector<double> ticks{0};
    for (int power = first; power <= last; power += stride)
        for (const double multiple : multiples)
            for (const double sign : {1, -1}) ticks.push_back(sign * multiple * std::pow(10.0, power));
    return ticks;
}

} // namespace

std::string escaped(const std::string& text) {
    std::string safe;
    for (const char c : printable(text)) {
        if (std::string_view("&<>\"'").find(c) == std::string_view::npos) safe += c;
        else safe += "&#" + std::to_string(static_cast<int>(c)) + ";";
    }
    return safe;
}

double Axis::fraction(double value) const {
    const auto warped = [this](double x) {
        return scale == Scale::linear ? x / 2 : scale == Scale::logarithmic ? std::log(x) : std::asinh(x / unit);
    };
    return (warped(value) - warped(low)) / (warped(high) - warped(low));
}

std::vector<double> Axis::ticks() const {
    constexpr std::size_t fewest = 3;
    std::vector<double> chosen;
    const auto are_enough = [&](const std::vector<double>& candidates) {
        chosen.clear();
        std::copy_if(candidates.begin(), candidates.end(), std::back_inserter(chosen),
                     [this](double x) { return x >= low && x <= high; });
        return chosen.size() >= fewest;
    };
    if (scale != Scale::linear) {
        const int first = static_cast<int>(std::floor(std::log10(scale == Scale::logarithmic ? low : 10 * unit)));
        const int last = static_cast<int>(std::ceil(std::log10(std::max(high, -low))));
        for (int stride = 1 + static_cast<int>((last - first) * (low < 0 && high > 0 ? 2.4 : 1) / 6); stride > 0;
             --stride)
            if (are_enough(decades(first + stride - 1, last, stride, {1}))) return chosen;
        if (are_enough(decades(first, last, 1, {1, 3}))) return chosen;
    }
    const double decade = std::pow(10.0, std::floor(std::log10((high - low) / 2.5)));
    for (const double step : {5 * decade, 2 * decade, decade, decade / 2}) {
        std::vector<double> multiples(9);
        for (int k = 0; k < 9; ++k) multiples[k] = (std::ceil(low / step) + k) * step + 0.0;
        if (are_enough(multiples)) break;
    }
    return chosen;
}

Eigen::VectorXcd graph(const Eigen::VectorXd& x, const Eigen::VectorXd& y) {
    Eigen::VectorXcd points(x.size());
    points.real() = x;
    points.imag() = y;
    std::sort(points.begin(), points.end(), [](auto a, auto b) { return a.real() < b.real(); });
    return points;
}

double least_positive(const Eigen::VectorXd& sizes) {
    return (sizes.array() > 0).select(sizes, std::max(sizes.maxCoeff(), 1e-300)).minCoeff();
}

Axis linear_axis(const std::string& label, double centre, double radius) {
    radius = radius > 0 ? radius : std::max(std::abs(centre), 1.0);
    return {label, centre - radius, centre + radius};
}

Axis axis_for(const std::string& label, const Eigen::VectorXd& x) {
    const double low = x.minCoeff();
    const double high = x.maxCoeff();
    Eigen::VectorXd sizes = x.cwiseAbs();
    std::sort(sizes.begin(), sizes.end());
    if (sizes[sizes.size() / 3] >= (high - low) / 200)
        return linear_axis(label, low / 2 + high / 2, high / 2 - low / 2);
    if (low > 0) return {label, low, high, Axis::Scale::logarithmic};
    return {label, low, high, Axis::Scale::signed_logarithmic,
            std::max(sizes[sizes.size() / 8], least_positive(sizes))};
}

Panel::Panel(std::ostream& out, int row, int column, const std::string& title, Axis x, Axis y)
    : out_(out), left_(80 + pitch * column), top_(66 + pitch * row), x_(std::move(x)), y_(std::move(y)) {
    for (const Axis* axis : {&x_, &y_})
        if (!std::isfinite(axis->high - axis->low) || !std::isfinite(axis->fraction(axis->high)))
            throw std::runtime_error("--plot: \"" + axis->label +
                                     "\" spans more or less than can be drawn; scale or shift the table");
    for (const double tick : x_.ticks()) {
        const double at = left_ + side * x_.fraction(tick);
        out_ << "<path d=\"M" << at << ' ' << top_ << 'v' << side << "\" stroke=\"#e4e4e4\"/>\n";
        text(at, top_ + side + 16, R"(text-anchor="middle" font-size="11")", tick_label(tick, x_.high - x_.low));
    }
    for (const double tick : y_.ticks()) {
        const double at = top_ + side * (1 - y_.fraction(tick));
        out_ << "<path d=\"M" << left_ << ' ' << at << 'h' << side << "\" stroke=\"#e4e4e4\"/>\n";
        text(left_ - 5, at + 4, R"(text-anchor="end" font-size="11")", tick_label(tick, y_.high - y_.low));
    }
    out_ << "<path d=\"M" << left_ << ' ' << top_ << 'h' << side << 'v' << side << 'h' << -side
         << "z\" fill=\"none\" stroke=\"#777\"/>\n";
    text(left_ + side / 2, top_ - 9, R"(text-anchor="middle" font-weight="bold")", title);
    text(left_ + side / 2, top_ + side + 34, R"(text-anchor="middle")", x_.label);
    text(-(top_ + side / 2), left_ - 58, R"svg(text-anchor="middle" transform="rotate(-90)")svg", y_.label);
}

std::complex<double> Panel::place(std::complex<double> point) const {
    return {left_ + side * x_.fraction(point.real()), top_ + side * (1 - y_.fraction(point.imag()))};
}

void Panel::text(double x, double y, const char* attributes, const std::string& content) {
    out_ << "<text x=\"" << x << "\" y=\"" << y << "\" " << attributes << '>' << escaped(content) << "</text>\n";
}

Eigen::Index Panel::dots(const Eigen::VectorXcd& points, const char* colour, double diameter) {
    constexpr auto cells = static_cast<std::size_t>(side) + 1;
    std::vector<bool> drawn(cells * cells);
    Eigen::Index inside = 0;
    out_ << "<path d=\"";
    for (const auto& point : points) {
        const std::complex<double> at = place(point);
        const double across = at.real() - left_;
        const double down = at.imag() - top_;
        if (!(across >= 0 && across <= side && down >= 0 && down <= side)) continue;
        ++inside;
        const std::size_t cell = static_cast<std::size_t>(across) * cells + static_cast<std::size_t>(down);
        if (!drawn[cell]) out_ << 'M' << at.real() << ' ' << at.imag() << "h0";
        drawn[cell] = true;
    }
    out_ << "\" stroke=\"" << colour << "\" stroke-width=\"" << diameter << "\" stroke-linecap=\"round\"/>\n";
    return inside;
}

void Panel::curve(const Eigen::VectorXcd& points, const char* colour) {
    std::vector<std::complex<double>> places;
    for (const auto& point : points) {
        const std::complex<double> at = place({point.real(), std::clamp(point.imag(), y_.low, y_.high)});
        if (std::isfinite(std::norm(at))) places.push_back(at);
    }
    const auto gap = [&places](std::size_t j) {
        return j == 0 || j >= places.size() ? 0 : places[j].real() - places[j - 1].real();
    };
    out_ << "<path d=\"";
    // All points within half a pixel of each other in x are drawn as the first, the extremes and the last.
    for (std::size_t first = 0, last = 0; first < places.size(); first = ++last) {
        while (last + 1 < places.size() && places[last + 1].real() - places[first].real() < 0.5) ++last;
        const auto [lowest, highest] =
            std::minmax_element(&places[first], &places[last] + 1, [](auto a, auto b) { return a.imag() < b.imag(); });
        const bool breaks = first == 0 || gap(first) > std::max({side / 50, 8 * gap(first - 1), 8 * gap(first + 1)});
        out_ << (breaks ? 'M' : 'L') << places[first].real() << ' ' << places[first].imag();
        if (last > first)
            for (const auto* at : {std::min(lowest, highest), std::max(lowest, highest), &places[last]})
                out_ << 'L' << at->real() << ' ' << at->imag();
    }
    out_ << "\" fill=\"none\" stroke=\"" << colour << "\" stroke-width=\"1.4\" stroke-linejoin=\"round\"/>\n";
}

void Panel::rings(const Eigen::VectorXcd& points, const char* colour) {
    for (const auto& point : points) {
        const std::complex<double> at = place({point.real(), std::clamp(point.imag(), y_.low, y_.high)});
        if (!(at.real() >= left_ && at.real() <= left_ + side)) continue;
        out_ << "<circle class=\"outlier\" cx=\"" << at.real() << "\" cy=\"" << at.imag()
             << "\" r=\"5\" fill=\"none\" stroke-width=\"1.5\" stroke=\"" << colour << "\"/>\n";
    }
}

void Panel::dashed_level(double y, const char* colour) {
    if (y >= y_.low && y <= y_.high)
        out_ << "<path d=\"M" << left_ << ' ' << place({x_.low, y}).imag() << 'h' << side << "\" stroke=\"" << colour
             << dashed << '\n';
}

void Panel::dashed_circle(double radius, const char* colour) {
    const std::complex<double> centre = place(0);
    out_ << "<circle cx=\"" << centre.real() << "\" cy=\"" << centre.imag() << "\" r=\""
         << place(radius).real() - centre.real() << "\" stroke=\"" << colour << dashed << '\n';
}

void Panel::legend(const std::string& text, const char* colour) {
    constexpr double character_width = 7;
    const double x = left_ + legend_width_;
    out_ << "<circle cx=\"" << x + 4 << "\" cy=\"" << top_ + side + 51 << "\" r=\"4\" fill=\"" << colour << "\"/>\n";
    this->text(x + 12, top_ + side + 55, R"(font-size="12")", text);
    legend_width_ += 28 + character_width * static_cast<double>(text.size());
}

} // namespace fit
