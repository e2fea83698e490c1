// A metal for a time-domain solver. It absorbs at every frequency exactly if s times its permittivity is positive real,
// so that product is fitted. The model is checked against the closed form that the samples come from.
#include <ratmax/forms/state_space.hpp>
#include <ratmax/minimax.hpp>

#include <iostream>

using Complex = std::complex<double>;

/// Free electrons, and a band of oscillators from 2.4 to 6 eV. s is i times the energy, so loss is a negative imaginary
/// part.
Complex permittivity(Complex s) {
    const Complex damped = s * (s + 0.3);
    return 1.5 + 72.0 / (s * (s + 0.07)) + 4.0 * std::log((damped + 36.0) / (damped + 5.76));
}

Eigen::ArrayXcd energies(int count, double from, double to) {
    return Complex(0, 1) * Eigen::ArrayXd::LinSpaced(count, std::log(from), std::log(to)).exp();
}

int main() try {
    const Eigen::ArrayXcd s = energies(200, 0.5, 7);
    ratmax::Options absorbing;
    absorbing.real_coefficients = absorbing.positive_real = true;
    const auto fit = ratmax::minimax(s * s.unaryExpr(&permittivity), s, {11, 10}, ratmax::relative, absorbing);

    // The solver steps x' = A x + B E, and the current is C x + D E + proportional E'.
    const auto model = ratmax::state_space(fit);
    const Eigen::ArrayXcd band = energies(5000, 0.5, 7);
    const double error = (model(band).array() / band / band.unaryExpr(&permittivity) - 1).abs().maxCoeff();
    const Eigen::ArrayXcd all = energies(5000, 1e-6, 1e6);
    const double most_gain = (model(all).array() / all).imag().maxCoeff();
    std::cout << model.A.rows() << " states, permittivity at infinity " << model.proportional(0, 0)
              << ", relative error " << error << ", largest imaginary part " << most_gain << '\n';
    return error < 1.05 * fit.error && error < 0.01 && most_gain <= 0 && model.proportional(0, 0) > 0 ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
