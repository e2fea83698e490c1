// From a frequency response to a stable state-space model, whose step response is checked against the true one.
// The system is a heated rod: its inputs are the temperatures at both ends, its outputs those at two points inside.
#include <ratmax/columns.hpp>
#include <ratmax/forms/state_space.hpp>

#include <iostream>

namespace {

using Complex = std::complex<double>;
constexpr double pi = 3.141592653589793;

/// At x, for a temperature applied at 1 while 0 is held cold.
Complex response(double x, Complex s) { return std::sinh(x * std::sqrt(s)) / std::sinh(std::sqrt(s)); }

double true_step(double x, double t) {
    double temperature = x;
    for (int k = 1; k <= 200; ++k)
        temperature += 2 * std::pow(-1, k) / (k * pi) * std::sin(k * pi * x) * std::exp(-k * k * pi * pi * t);
    return temperature;
}

/// The distance from the far end, for output i and input j.
double place(Eigen::Index i, Eigen::Index j) {
    const double x = i == 0 ? 0.3 : 0.6;
    return j == 0 ? x : 1 - x;
}

} // namespace

int main() try {
    const Eigen::VectorXcd s = Complex(0, 1) * Eigen::pow(10.0, Eigen::ArrayXd::LinSpaced(400, -2, 5));
    Eigen::MatrixXcd F(s.size(), 4);
    for (Eigen::Index k = 0; k < 4; ++k)
        F.col(k) = s.unaryExpr([k](Complex at) { return response(place(k / 2, k % 2), at); });

    ratmax::Options options;
    options.real_coefficients = true;
    options.stable = true;
    const auto fit = ratmax::minimax_columns(F, s, 10, options);
    const auto model = ratmax::state_space(fit, 2, 2);
    std::cout << model.A.rows() << " states, error " << model.error << ", lower bound " << fit.lower_bound << '\n';

    // x' = A x + B u with u = 1 on each input in turn, by the classical Runge-Kutta method.
    constexpr double h = 1e-5;
    const auto slope = [&model](const Eigen::MatrixXd& x) { return Eigen::MatrixXd(model.A.lazyProduct(x) + model.B); };
    Eigen::MatrixXd x = Eigen::MatrixXd::Zero(model.A.rows(), 2);
    double worst = 0;
    for (int step = 1; step <= 50000; ++step) {
        const Eigen::MatrixXd k1 = slope(x);
        const Eigen::MatrixXd k2 = slope(x + h / 2 * k1);
        const Eigen::MatrixXd k3 = slope(x + h / 2 * k2);
        x += h / 6 * (k1 + 2 * k2 + 2 * k3 + slope(x + h * k3));
        if (step % 100 != 0) continue;
        const Eigen::MatrixXd y = model.C.lazyProduct(x) + model.D;
        for (Eigen::Index k = 0; k < 4; ++k)
            worst = std::max(worst, std::abs(y(k / 2, k % 2) - true_step(place(k / 2, k % 2), step * h)));
    }
    std::cout << "largest error of the step response " << worst << '\n';
    return worst < 3 * model.error ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
