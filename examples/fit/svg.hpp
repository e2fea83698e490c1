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
    /// At least three.
    [[nodiscard]] std::vector<double> ticks() const;
};

Axis linear_axis(const std::string& label, double centre, double radius);
/// Over these values. It is logarithmic if most of them would otherwise crowd into one pixel.
Axis axis_for(const std::string& label, const Eigen::VectorXd& x);
double least_positive(const Eigen::VectorXd& sizes);

/// Points x + iy in the order of x.
Eigen::VectorXcd graph(const Eigen::VectorXd& x, const Eigen::VectorXd& y);

inline constexpr const char* grey = "#555";
inline constexpr const char* blue = "#1f66b5";
inline constexpr const char* red = "#d1361f";
inline constexpr const char* amber = "#d98e04";

/// Data are given as complex numbers x + iy. What lies outside the axes is left out.
class Panel {
public:
    static constexpr double side = 340;
    static constexpr int pitch = 440; ///< from one panel to the next

    /// At this place in a grid of panels, counted from 0.
    Panel(std::ostream& out, int row, int column, const std::string& title, Axis x, Axis y);

    /// Returns how many were inside. Dots that would cover each other are drawn once.
    Eigen::Index dots(const Eigen::VectorXcd& points, const char* colour, double diameter);
    /// Points must ascend in x. A wide gap between them breaks the line.
    void curve(const Eigen::VectorXcd& points, const char* colour);
    void rings(const Eigen::VectorXcd& points, const char* colour);
    void dashed_level(double y, const char* colour);
    void dashed_circle(double radius, const char* colour);
    void legend(const std::string& text, const char* colour);

private:
    [[nodiscard]] std::complex<double> place(std::complex<double> point) const;
    void text(double x, double y, const char* attributes, const std::string& content);

    std::ostream& out_;
    double left_, top_;
    Axis x_, y_;
    double legend_width_ = 0;
};

} // namespace fit
