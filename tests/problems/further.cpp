// Problems beyond the paper's, written down before the solver was tuned. Add to them; do not drop one that fails.
#include "case.hpp"
#include "special.hpp"

namespace problems {
namespace {

using std::abs;
using std::exp;
using std::sqrt;

double sign(double x) { return x > 0 ? 1 : -1; }
Reals either_side(double at, int half) { return join<Reals>({clustered(half, -1, at), clustered(half, at, 1)}); }

std::vector<Case> special_functions() {
    return {
        on_reals("erf", 8, chebyshev(1000, -4, 4), [](double x) { return std::erf(x); }),
        relatively(on_reals("erfcx", {5, 6}, even(1500, 0, 20), [](double x) { return std::erfc(x) * exp(x * x); })),
        on_reals("gamma", 5, chebyshev(800, 0.5, 4), [](double x) { return std::tgamma(x); }),
        on_reals("gamma_poles", 8, even(700, -2.95, 2.93), [](double x) { return std::tgamma(x); }),
        on_reals("lgamma", {7, 5}, decades(1000, -1, 2), [](double x) { return std::lgamma(x); }),
        on_reals("bessel_j0", 14, chebyshev(1200, 0, 30), [](double x) { return special::cyl_bessel_j(0, x); }),
        relatively(
            on_reals("bessel_k0", 8, decades(1000, -3, 1), [](double x) { return special::cyl_bessel_k(0, x); })),
        on_reals("elliptic_k", 7, clustered(900, 0, 0.9999), [](double x) { return special::comp_ellint_1(x); }),
        on_reals("zeta", 4, chebyshev(500, 1.2, 12), [](double x) { return special::riemann_zeta(x); }),
        on_reals("expint", 6, decades(800, -2, 1.5), [](double x) { return -special::expint(-x); }),
        on_reals("tanh", 7, even(2001, -10, 10), [](double x) { return std::tanh(x); }),
        on_reals("gelu", 8, even(1601, -8, 8), [](double x) { return x * std::erfc(-x / sqrt(2.0)) / 2; }),
        on_reals("softplus", {6, 5}, even(1001, -15, 15), [](double x) { return std::log1p(exp(x)); }),
        on_reals("sinc", 12, even(1000, -20, 20), [](double x) { return std::sin(x) / x; }),
        relatively(on_reals("exp_relative", 6, chebyshev(1000, -12, 12), [](double x) { return exp(x); })),
        on_reals("cosine_polynomial", {14, 0}, chebyshev(1000), [](double x) { return std::cos(5 * x + 1); }),
        on_reals("gauss_all_pole", {0, 8}, even(800, 0, 5), [](double x) { return exp(-x * x); }),
        on_reals("planck", {4, 7}, decades(900, -2, 2), [](double x) { return x * x * x / std::expm1(x); }),
    };
}

std::vector<Case> real_singularities() {
    return {
        relatively(on_reals("inverse_sqrt", 12, decades(2000, -6, 2), [](double x) { return 1 / sqrt(x); })),
        on_reals("cube_root", 10, decades(2000, -14, 0), [](double x) { return std::cbrt(x); }),
        on_reals("x_log_x", 8, decades(1500, -12, 0), [](double x) { return x * std::log(x); }),
        on_reals("log_wide", 12, decades(1500, -8, 0), [](double x) { return std::log(x); }),
        on_reals("arcsine", 11, clustered(1200), [](double x) { return std::asin(x); }),
        on_reals("semicircle", 10, clustered(1000), [](double x) { return sqrt(1 - x * x); }),
        on_reals("kink_off_centre", 14, either_side(0.3, 500), [](double x) { return abs(x - 0.3); }),
        on_reals("cusp", 12, either_side(0, 500), [](double x) { return sqrt(abs(x)); }),
        on_reals("abs_even_grid", 9, even(1001), [](double x) { return abs(x); }),
        on_reals("abs_sine", 16, even(3001), [](double x) { return abs(std::sin(4 * x)); }),
        on_reals("flat_point", 10, even(1000), [](double x) { return exp(-1 / (x * x)); }),
        on_reals("hat", 10, even(2001), [](double x) { return std::max(0.0, 1 - 2 * abs(x)); }),
        on_reals("step", 6, even(400), sign),
        on_reals("steep_arctan", 9, chebyshev(2000), [](double x) { return std::atan(200 * (x - 0.1)); }),
        on_reals("two_spikes", 12, even(2000),
                 [](double x) { return 1 / std::cosh(40 * (x + 0.4)) + exp(-300 * (x - 0.5) * (x - 0.5)); }),
        on_reals("chirp", 18, chebyshev(1500, 0, 1), [](double x) { return std::sin(30 * x * x); }),
    };
}

std::vector<Case> unions_and_tables() {
    const Reals bands = join<Reals>({chebyshev(300, -1, -0.5), chebyshev(300, -0.4, 0.2), chebyshev(300, 0.3, 1)});
    const auto rounded = [](double value, double unit) { return std::round(value / unit) * unit; };
    return {
        on_reals("low_pass", 6, join<Reals>({chebyshev(400, 0, 0.4), chebyshev(400, 0.45, 1)}),
                 [](double x) { return x < 0.42 ? 1.0 : 0.0; }),
        on_reals("band_pass", 10, bands, [](double x) { return x > -0.45 && x < 0.25 ? 1.0 : 0.0; }),
        on_reals("staircase", 9, bands, [](double x) { return sign(x + 0.45) + 2 * sign(x - 0.25); }),
        on_reals("sign_uneven", 8, join<Reals>({-decades(400, 1, -2), decades(400, -1, 0)}), sign),
        on_reals("pieces", 12, bands, [](double x) { return x < 0.25 ? std::cos(3 * x) : exp(x); }),
        on_reals("table_log", 3, even(91, 1, 10), [&](double x) { return rounded(std::log10(x), 1e-4); }),
        on_reals("table_normal", 5, even(351, 0, 3.5),
                 [&](double x) { return rounded(std::erfc(-x / sqrt(2.0)) / 2, 1e-5); }),
        on_reals("table_sine", 4, even(91, 0, 90), [&](double x) { return rounded(std::sin(x * pi / 180), 1e-3); }),
        relatively(on_reals("table_vapour", 3, even(101, 273, 373),
                            [&](double t) { return rounded(exp(20.386 - 5132 / t), 1e-2); })),
        on_reals("table_short", 2, even(12, 1, 12), [&](double x) { return rounded(sqrt(x), 1e-2); }),
    };
}

std::vector<Case> complex_functions() {
    const Points square = polygon({1.0 + I, -1.0 + I, -1.0 - I, 1.0 - I}, clustered(400, 0, 1));
    const Points triangle = polygon({0, 2, 1.0 + I}, clustered(500, 0, 1));
    const Points spiral = even(1000, 1, 9).unaryExpr([](double t) { return std::polar(t / 9, t); });
    const Points three = join<Points>({circle(400, -2, 0.7), circle(400, 2, 0.7), circle(400, 2.0 * I, 0.5)});
    const Points segment = chebyshev(1000).cast<Complex>();
    const Points pinched = turned(clustered(1500, 0, 2 * pi));
    return {
        on_points("sine_disk", 7, circle(600, 0, 3), [](Complex z) { return std::sin(z); }),
        on_points("cosine_disk_odd", 5, circle(600, 0, 2), [](Complex z) { return std::cos(z); }),
        on_points("exp_cubed", 7, circle(600), [](Complex z) { return exp(z * z * z); }),
        on_points("sqrt_disk", 10, pinched, [](Complex z) { return sqrt(1.0 - z); }),
        on_points("log_near_disk", 8, circle(1500), [](Complex z) { return std::log(1.05 - z); }),
        on_points("exp_square", {6, 3}, square, [](Complex z) { return exp(z); }),
        on_points("polynomial_square", {10, 0}, square, [](Complex z) { return 1.0 / (z - 2.0); }),
        relatively(on_points("exp_disk_relative", {3, 5}, circle(500, 0, 3), [](Complex z) { return exp(z); })),
        on_points("root_triangle", 12, triangle, [](Complex z) { return sqrt(z); }),
        on_points("log_spiral", 9, spiral, [](Complex z) { return std::log(z + 1.2); }),
        on_points("wave", 10, segment, [](Complex x) { return exp(10.0 * I * x); }),
        on_points("complex_chirp", 12, segment, [](Complex x) { return exp(12.0 * I * x * x) / (2.0 + x); }),
        on_points("conjugate_ellipse", 8, circle(800).unaryExpr([](Complex z) { return z + 0.2 / z; }),
                  [](Complex z) { return std::conj(z); }),
        on_points("three_disks", 12, three, [](Complex z) { return z.imag() > 1 ? I : Complex(sign(z.real())); }),
        on_points("two_squares", 10, join<Points>({square.array() - 2, square.array() + 2}),
                  [](Complex z) { return sign(z.real()); }),
        on_points("disk_and_segment", 8, join<Points>({circle(500, -2), segment.array() + 1}),
                  [](Complex z) { return z.real() < -0.5 ? exp(z) : std::sin(z); }),
        on_points("annulus", 10, join<Points>({circle(500, 0, 0.5), circle(500, 0, 2)}),
                  [](Complex z) { return exp(z + 1.0 / z); }),
        on_points("cloud_exp", 5, cloud(1000, 5), [](Complex z) { return exp(2.0 * z) / (z - 1.5); }),
        on_points(
            "sector_exp", 9,
            join<Points>({decades(500, 4, -3) * std::polar(1.0, 2.6), decades(500, -3, 4) * std::polar(1.0, -2.6)}),
            [](Complex z) { return exp(z); }),
    };
}

std::vector<Case> frequency_responses() {
    Random noise(7);
    const auto measured = [&noise, system = resonances(4, 2, 0.05, 4)](Complex s) {
        return system(s) + 1e-4 * noise.in_square();
    };
    return {
        on_points("delay", 10, I * even(1000, -10, 10), [](Complex s) { return exp(-s) / (1.0 + s); }),
        on_points("heat", 8, frequencies(500, -3, 3), [](Complex s) { return exp(-sqrt(s)); }),
        relatively(on_points("half_integrator", 9, frequencies(500, -2, 3), [](Complex s) { return 1.0 / sqrt(s); })),
        on_points("lossy_line", 14, frequencies(800, -1, 1.2),
                  [](Complex s) { return 1.0 / std::cosh(sqrt((s + 0.3) * (s + 0.1))); }),
        on_points("cole_cole", 7, I * decades(800, -3, 4), [](Complex s) { return 1.0 / (1.0 + std::pow(s, 0.7)); }),
        on_points("modes_12_of_24", 12, frequencies(1000, -0.5, 2.5), resonances(12, 2, 0.02, 1)),
        on_points("modes_20_of_60", 20, frequencies(1000, -0.5, 3.5), resonances(30, 3, 0.03, 2)),
        on_points("modes_odd", 7, frequencies(600, -0.5, 2.5), resonances(8, 2, 0.05, 3)),
        on_points("modes_measured", 8, I * decades(600, -0.5, 2.5), measured),
    };
}

} // namespace

std::vector<Case> further() {
    std::vector<Case> all;
    for (const auto& group :
         {special_functions(), real_singularities(), unions_and_tables(), complex_functions(), frequency_responses()})
        all.insert(all.end(), group.begin(), group.end());
    return all;
}

} // namespace problems
