// A chain of 30 masses and springs, pushed and measured at two places, as a model with 10 states. It is made from
// samples alone, and checked against the chain itself at other frequencies.
#include <ratmax/columns.hpp>
#include <ratmax/reduce.hpp>

#include <iostream>

using Complex = std::complex<double>;

/// The velocities of masses 3 and 20 under forces at them, row by row, from the chain's known modes.
Eigen::MatrixXcd mobility(const Eigen::ArrayXcd& s) {
    constexpr int masses = 30;
    const std::array<int, 2> places{3, 20};
    Eigen::MatrixXcd response = Eigen::MatrixXcd::Zero(s.size(), 4);
    for (int mode = 1; mode <= masses; ++mode) {
        const double angle = std::acos(-1.0) * mode / (masses + 1);
        const double stiffness = 2 - 2 * std::cos(angle);
        for (int entry = 0; entry < 4; ++entry)
            response.col(entry).array() += 2.0 / (masses + 1) * std::sin(angle * places[entry / 2]) *
                                           std::sin(angle * places[entry % 2]) * s /
                                           (s * (s + 0.01 + 0.2 * stiffness) + stiffness);
    }
    return response;
}

Eigen::ArrayXcd frequencies(int count) { return Complex(0, 1) * Eigen::ArrayXd::LinSpaced(count, -5, 3).exp(); }

int main() try {
    const Eigen::ArrayXcd s = frequencies(600);
    ratmax::Options passive;
    passive.real_coefficients = passive.positive_real = true;
    passive.inputs = 2;
    const auto fit = ratmax::minimax_columns(mobility(s), s, 24, passive);
    const auto small = ratmax::reduce(fit, 10);

    const Eigen::ArrayXcd others = frequencies(1777);
    const Eigen::MatrixXcd misses = small.model(others) - mobility(others);
    double error = 0;
    for (Eigen::Index j = 0; j < misses.rows(); ++j) {
        // The largest singular value of a 2 by 2 matrix.
        const double sum = misses.row(j).squaredNorm() / 2;
        const double determinant = std::norm(misses(j, 0) * misses(j, 3) - misses(j, 1) * misses(j, 2));
        error = std::max(error, std::sqrt(sum + std::sqrt(std::max(sum * sum - determinant, 0.0))));
    }
    std::cout << small.model.A.rows() << " states in place of " << ratmax::state_space(fit).A.rows() << ", error "
              << small.error << " on the samples and " << error << " between them; no such model errs by less than "
              << small.lower_bound << '\n';
    return error < 1.05 * small.error && small.error < 1.5 * small.lower_bound ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
