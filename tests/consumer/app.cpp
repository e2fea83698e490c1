// A user's program in a hostile build: see CMakeLists.txt.
#include <complex>
#include <iostream>

// As <windows.h> has them.
#define min(a, b) (((a) < (b)) ? (a) : (b))
#define max(a, b) (((a) > (b)) ? (a) : (b))
#define near
#define far
#define small char

#include <ratmax/ratmax.hpp>

#if !defined(min) || !defined(max) || !defined(near) || !defined(far) || !defined(small)
#error "the user's macros were lost"
#endif

int main() try {
    int failures = 0;
    const auto expect = [&failures](bool holds, const char* what) {
        if (!holds) std::cout << "failed: " << what << '\n';
        failures += holds ? 0 : 1;
    };
    const auto is_best = [](const auto& fit, double error) {
        return fit.status == ratmax::Status::best && std::abs(fit.error / error - 1) < 1e-4;
    };
    const Eigen::ArrayXd x = Eigen::ArrayXd::LinSpaced(1000000, -1, 1);
    const auto fit = ratmax::minimax(x.exp(), x, 3);
    expect(is_best(fit, 1.550669e-7), "a million samples");
    const double limit = fit.function.numerator_weights().sum() / fit.function.denominator_weights().sum();
    expect(std::abs(fit(std::vector<double>(9, 1e200))[0] / limit - 1) < 1e-9, "the value far out");

    using List = std::vector<double>;
    const ratmax::Barycentric<std::complex<double>> third(List{-1, 0, 1}, List{-0.5, -1, 1.5}, List{2, -3, 2});
    for (int power = 500; power < 520; ++power) {
        const double z = std::ldexp(1, -power);
        expect(std::abs(3.0 * third(z) - 1.0) + std::abs(3.0 * third(List{z})[0] - 1.0) < 1e-14,
               "next to a support point");
    }

    const Eigen::ArrayXd few = Eigen::ArrayXd::LinSpaced(1001, -1, 1);
    Eigen::MatrixXd two(few.size(), 2);
    two << 3 * few.exp(), 4 * few.exp();
    expect(is_best(ratmax::minimax_columns(two, few, 3), 5 * 1.550669e-7), "two columns");

    try {
        ratmax::minimax(std::vector<double>{1, 2, 3}, std::vector<double>{0.0, 1, std::stod("-0")}, 0);
        expect(false, "0 and -0 are one point");
    } catch (const std::invalid_argument&) {
    }
    return failures;
} catch (const std::exception& error) {
    std::cout << error.what() << '\n';
    return 1;
}
