// A pair of axes in an SVG picture.
#pragma once

#include <Eigen/Core>

#include <ostream>
#include <string>
#include <vector>

namespace fit {

/// Text that stays text inside SVG.
std::string escaped(const std::string& text);

struct Axis {
    enum class Scale { linear, logarithmic, signed_logarithmic };

    std::string label;
    double low = 0;
    double high = 1;
    Scale scale = Scale::linear;
    double unit = 1; ///< a signed logarithmic axis is linear within about this of 0

    /// From 0 at `low` to 1 at `high`.
    [[nodiscard]] double fraction(double value) const;
    [[nodiscard]] std::vector<double> ticks() const;
};

/// Data are given as complex numbers x + iy. What lies outside the axes is left out.
class Panel {
public:
    static constexpr double side = 340;

    Panel(std::ostream& out, double left, const std::string& title, Axis x, Axis y);

    /// Returns how many were inside. Dots that would cover each other are drawn once.
    Eigen::Index dots(const Eigen::VectorXcd& points, const char* colour, double diameter);
    /// Points must ascend in x. A wide gap between them breaks the line.
    void curve(const Eigen::VectorXcd& points, const char* colour);
    void dashed_level(double y, const char* colour);
    void dashed_circle(double radius, const char* colour);
    void legend(const std::string& text, const char* colour);

private:
    [[nodiscard]] std::complex<double> place(std::complex<double> point) const;
    void text(double x, double y, const char* attributes, const std::string& content);

    std::ostream& out_;
    double left_;
    Axis x_, y_;
    double legend_width_ = 0;
};

} // namespace fit
