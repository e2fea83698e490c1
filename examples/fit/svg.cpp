#include "svg.hpp"

#include "text.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace fit {
namespace {

constexpr double top = 66;
constexpr const char* dashed = R"(" fill="none" stroke-width="1.7" stroke-dasharray="6 4"/>)";

std::string tick_label(double value, double span) {
    std::ostringstream text;
    text.precision(std::clamp(static_cast<int>(std::log10(std::abs(value) / span + 1)) + 3, 3, 15));
    text << value;
    return text.str();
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
    std::vector<double> candidates;
    if (scale == Scale::linear) {
        const double decade = std::pow(10.0, std::floor(std::log10((high - low) / 2.5)));
        const double step = decade * ((high - low) / decade > 12 ? 5 : (high - low) / decade > 5 ? 2 : 1);
        for (int k = 0; k < 8; ++k) candidates.push_back((std::ceil(low / step) + k) * step + 0.0);
    } else {
        const int first = static_cast<int>(std::floor(std::log10(scale == Scale::logarithmic ? low : 10 * unit)));
        const int last = static_cast<int>(std::ceil(std::log10(std::max(high, -low))));
        const int stride = 1 + static_cast<int>((last - first) * (low < 0 && high > 0 ? 2.4 : 1) / 6);
        candidates.push_back(0);
        for (int power = first + stride - 1; power <= last; power += stride)
            for (const double sign : {1, -1}) candidates.push_back(sign * std::pow(10.0, power));
    }
    candidates.erase(
        std::remove_if(candidates.begin(), candidates.end(), [this](double x) { return !(x >= low && x <= high); }),
        candidates.end());
    return candidates;
}

Panel::Panel(std::ostream& out, double left, const std::string& title, Axis x, Axis y)
    : out_(out), left_(left), x_(std::move(x)), y_(std::move(y)) {
    for (const Axis* axis : {&x_, &y_})
        if (!std::isfinite(axis->high - axis->low) || !std::isfinite(axis->fraction(axis->high)))
            throw std::runtime_error("--plot: \"" + axis->label +
                                     "\" spans more or less than can be drawn; scale or shift the table");
    for (const double tick : x_.ticks()) {
        const double at = left_ + side * x_.fraction(tick);
        out_ << "<path d=\"M" << at << ' ' << top << 'v' << side << "\" stroke=\"#e4e4e4\"/>\n";
        text(at, top + side + 16, R"(text-anchor="middle" font-size="11")", tick_label(tick, x_.high - x_.low));
    }
    for (const double tick : y_.ticks()) {
        const double at = top + side * (1 - y_.fraction(tick));
        out_ << "<path d=\"M" << left_ << ' ' << at << 'h' << side << "\" stroke=\"#e4e4e4\"/>\n";
        text(left_ - 5, at + 4, R"(text-anchor="end" font-size="11")", tick_label(tick, y_.high - y_.low));
    }
    out_ << "<path d=\"M" << left_ << ' ' << top << 'h' << side << 'v' << side << 'h' << -side
         << "z\" fill=\"none\" stroke=\"#777\"/>\n";
    text(left_ + side / 2, top - 9, R"(text-anchor="middle" font-weight="bold")", title);
    text(left_ + side / 2, top + side + 34, R"(text-anchor="middle")", x_.label);
    text(-(top + side / 2), left_ - 58, R"svg(text-anchor="middle" transform="rotate(-90)")svg", y_.label);
}

std::complex<double> Panel::place(std::complex<double> point) const {
    return {left_ + side * x_.fraction(point.real()), top + side * (1 - y_.fraction(point.imag()))};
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
        const double down = at.imag() - top;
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
    out_ << "<circle cx=\"" << x + 4 << "\" cy=\"" << top + side + 51 << "\" r=\"4\" fill=\"" << colour << "\"/>\n";
    this->text(x + 12, top + side + 55, R"(font-size="12")", text);
    legend_width_ += 28 + character_width * static_cast<double>(text.size());
}

} // namespace fit
