// The examples and failure modes of Nakatsukasa and Trefethen, from their formulas. The best errors are those that an
// independent NumPy implementation reached on the same grids; random points and noise are our own, and have none.
#include "case.hpp"
#include "special.hpp"

namespace problems {
namespace {

Complex airy_series(Complex z) {
    using Long = std::complex<long double>;
    const Long cube = Long(z) * Long(z) * Long(z);
    Long even_term = 0.355028053887817239260L;
    Long odd_term = -0.258819403792806798405L * Long(z);
    Long sum = 0;
    for (int k = 3; k < 120; k += 3) {
        sum += even_term + odd_term;
        even_term *= cube / static_cast<long double>(k * (k - 1));
        odd_term *= cube / static_cast<long double>(k * (k + 1));
    }
    return Complex(sum);
}

double airy(double x) {
    if (std::abs(x) < 3) return airy_series(x).real();
    const long double size = std::abs(x);
    const long double zeta = 2 * size * std::sqrt(size) / 3;
    const long double third = 1.0L / 3;
    if (x > 0) return static_cast<double>(std::sqrt(size / 3) * special::cyl_bessel_k(third, zeta) / pi);
    return static_cast<double>(
        std::sqrt(size) / 2 *
        (special::cyl_bessel_j(third, zeta) - special::cyl_neumann(third, zeta) / std::sqrt(3.0L)));
}

Complex exponential(Complex z) { return std::exp(z); }
Complex tangent(Complex z) { return std::tan(z); }
double absolute(double x) { return std::abs(x); }
double root_at_end(double x) { return std::sqrt(1 - x); }
Points two_disks() { return join<Points>({circle(1000, -1.5), circle(1000, 1.5)}); }
Reals two_intervals() { return join<Reals>({chebyshev(500, -3, -1), chebyshev(500, 1, 3)}); }
Reals around_zero(int half) { return join<Reals>({clustered(half, -1, 0), clustered(half, 0, 1)}); }

std::vector<Case> complex_examples() {
    const Points ellipse = circle(2000).unaryExpr([](Complex z) { return Complex(0.3 * z.real(), z.imag()); });
    const Points quarter = turned(clustered(1000, -pi / 4, pi / 4));
    const Points upper = turned(chebyshev(500, 0, pi));
    const Points inner = turned(clustered(500, 0, pi));
    const Points s_curve = join<Points>({upper.array() - 1, (1 - upper.array()).tail(499)});
    const Points l_shape = polygon({0, 1, 1.0 + I, -1.0 + I, -1.0 - I, -I}, clustered(1000, 0, 1));
    const auto corner = [](Complex z) { return std::pow(z * std::polar(1.0, -0.75 * pi), 2.0 / 3); };
    return {
        on_points("exp_circle_3", 3, circle(500), exponential, 9.9317612e-06),
        on_points("exp_circle_5", 5, circle(500), exponential, 9.9441956e-11),
        on_points(
            "tan_circle", 12, circle(1000), [](Complex z) { return std::tan(2 * pi * z); }, 7.0773573e-08),
        on_points(
            "log_ellipse", 8, ellipse, [](Complex z) { return std::log(0.5 - z); }, 1.0148506e-09),
        on_points(
            "airy_square", 10, polygon({1.0 + I, -1.0 + I, -1.0 - I, 1.0 - I}, chebyshev(1000, 0, 1).head(999)),
            [](Complex z) { return airy_series(2.0 * z); }, 8.4788079e-09),
        on_points(
            "sqrt_quartic", 16, join<Points>({quarter, I * quarter, -quarter, -I * quarter}),
            [](Complex z) { return std::sqrt(1.0 + z * z * z * z); }, 6.4281955e-03),
        on_points("corner_lshape", 20, l_shape, corner, 3.9424250e-05),
        on_points("tan_cloud_14", 6, cloud(14, 1), tangent),
        on_points("tan_cloud_100", 6, cloud(100, 2), tangent),
        on_points("exp_semicircle", 3, upper, exponential, 1.5002912e-06),
        on_points(
            "atan_s_curve", 8, s_curve, [](Complex z) { return std::atan(z / 2.0); }, 1.7673925e-09),
        on_points(
            "essential_circle", 8, circle(500), [](Complex z) { return std::exp(4.0 / z); }, 3.8222982e-09),
        on_points(
            "sqrt_annulus", 16, join<Points>({circle(500, 0, 2), inner, -inner}),
            [](Complex z) { return std::sqrt(1.0 - 1.0 / (z * z)); }, 4.9610479e-04),
        on_points(
            "zsign_disks", 10, two_disks(), [](Complex z) { return z.real() > 0 ? z : -z; }, 5.6462087e-05),
    };
}

std::vector<Case> real_examples() {
    const Reals tail = decades(500, 0, 6);
    return {
        on_reals("airy_interval", 16, chebyshev(1000, -10, 10), airy, 1.2578218e-07),
        on_reals("sqrt_endpoint", 10, clustered(1000), root_at_end, 6.1570512e-06),
        on_reals("abs_interval", 12, around_zero(100), absolute, 9.3268195e-05),
        on_reals(
            "fermi_10", 8, chebyshev(1000, 0, 10), [](double x) { return 1 / (1 + std::exp(10 * (x - 2))); },
            8.7636334e-06),
        on_reals(
            "sin_intervals", 15, two_intervals(), [](double x) { return std::sin(6 * x); }, 6.4813853e-06),
        on_reals(
            "abs_sin_intervals", 11, two_intervals(), [](double x) { return std::abs(x) * std::sin(x); },
            1.4079320e-08),
        on_reals(
            "exp_half_line", 8, -decades(2000, 6, -6), [](double x) { return std::exp(x); }, 1.1715937e-08),
        on_reals(
            "gauss_line", 12, join<Reals>({-tail.reverse(), even(100).segment(1, 98), tail}),
            [](double x) { return std::exp(-x * x); }, 1.0054005e-06),
    };
}

} // namespace

std::vector<Case> paper() {
    std::vector<Case> all = complex_examples();
    for (Case& example : real_examples()) all.push_back(std::move(example));
    return all;
}

std::vector<Case> hard() {
    Random noise(3);
    const Reals gap = decades(500, -2, 0);
    const Reals deep = decades(1500, -9, 0);
    return {
        on_reals("coarse_grid", 8, even(40), root_at_end, 7.7494722e-13),
        on_points("near_precision", 8, circle(500), exponential, 6.2688971e-15),
        on_points(
            "symmetry", 3, circle(500), [](Complex z) { return std::exp(z * z); }, 8.4797493e-02),
        on_reals("abs_odd", 11, around_zero(100), absolute, 2.4188852e-04),
        on_points("abs_cloud", 6, cloud(100, 2), [](Complex z) { return std::abs(z); }),
        on_points(
            "sign_disks", 10, two_disks(), [](Complex z) { return z.real() > 0 ? 1.0 : -1.0; }, 1.3221392e-04),
        on_reals(
            "sign_intervals", 9, join<Reals>({-gap.reverse(), gap}), [](double x) { return x > 0 ? 1.0 : -1.0; },
            2.4134993e-03),
        on_reals(
            "relu", 7, around_zero(300), [](double x) { return std::max(x, 0.0); }, 8.4469496e-04),
        on_reals("abs_40", 40, join<Reals>({-deep.reverse(), Reals::Zero(1), deep}), absolute, 1.5599562e-08),
        on_reals(
            "wiggle", 12, chebyshev(1000),
            [](double x) { return std::sin(10 * x) / (1 + 25 * x * x) + std::pow(std::abs(x - 0.3), 3); },
            7.4335660e-06),
        on_reals("noisy", 6, even(500),
                 [&noise](double x) { return std::exp(x) * std::sin(3 * x) + 1e-3 * noise.uniform(); }),
        on_reals(
            "fermi_50", 8, chebyshev(1000, 0, 10), [](double x) { return 1 / (1 + std::exp(50 * (x - 2))); },
            8.1826310e-04),
    };
}

} // namespace problems
