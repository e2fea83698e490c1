// A Prony series from a noisy dielectric spectrum. Real, negative poles with positive residues are relaxation times
// with positive strengths. The series is checked in the time domain, against the material's closed form.
#include <ratmax/stieltjes.hpp>

#include <iostream>
#include <random>

using Complex = std::complex<double>;

int main() try {
    // The Cole-Davidson material 1 / sqrt(1 + s), measured with a relative noise of 0.1%.
    const Eigen::ArrayXcd s = Complex(0, 1) * Eigen::pow(10.0, Eigen::ArrayXd::LinSpaced(120, -2, 4));
    std::mt19937 engine(1); // NOLINT(cert-msc32-c,cert-msc51-cpp): every run is to be the same
    std::uniform_real_distribution<double> noise(-1e-3, 1e-3);
    Eigen::ArrayXcd measured = (1.0 + s).rsqrt();
    for (Complex& value : measured) value *= Complex{1 + noise(engine), noise(engine)};

    const auto sum =
        ratmax::stieltjes(measured, s, ratmax::automatic, ratmax::Interval{-INFINITY, 0.0}, ratmax::relative);
    const Eigen::ArrayXd times = -1 / sum.poles.array();
    const Eigen::ArrayXd strengths = sum.residues.array() * times;

    // What is left of the polarisation at the time t after the field is switched off is erfc(sqrt(t)).
    double error = 0;
    for (const double t : Eigen::ArrayXd(Eigen::pow(10.0, Eigen::ArrayXd::LinSpaced(200, -3, 2))))
        error = std::max(error, std::abs((strengths * (-t / times).exp()).sum() - std::erfc(std::sqrt(t))));
    std::cout << times.size() << " relaxation times, relative error " << sum.error << ", at least " << sum.lower_bound
              << " with any number of them; error in time " << error << '\n';
    return error < 2e-3 && sum.lower_bound < std::hypot(1e-3, 1e-3) && strengths.minCoeff() > 0 ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
