// exp(-A) v for the heat equation with one repeated pole, so that one factorisation serves every solve. It is checked
// against the sum of the equation's sine modes.
#include <ratmax/domains.hpp>
#include <ratmax/forms/partial_fractions.hpp>

#include <Eigen/Cholesky>

#include <iostream>

int main() try {
    constexpr int size = 100;
    constexpr int order = 16;
    constexpr double rate = 100;
    Eigen::MatrixXd A = Eigen::MatrixXd::Zero(size, size);
    A.diagonal().setConstant(2 * rate);
    A.diagonal(1).setConstant(-rate);
    A.diagonal(-1).setConstant(-rate);
    const Eigen::VectorXd v = Eigen::VectorXd::LinSpaced(size, 0, 1).normalized();

    // As the order grows, this becomes the best place for the pole (Andersson, 1981).
    const double pole = -order / std::sqrt(2.0);
    ratmax::Options options;
    options.fixed_poles.assign(order, pole);
    const auto fit =
        ratmax::minimax([](double x) { return std::exp(-x); }, ratmax::Interval{0.0, INFINITY}, order, options);
    const auto form = ratmax::partial_fractions(fit);

    // Horner's rule in (A - pole)^-1. The terms stand in the order of their powers.
    const Eigen::LLT<Eigen::MatrixXd> shifted(A - pole * Eigen::MatrixXd::Identity(size, size));
    Eigen::VectorXd result = Eigen::VectorXd::Zero(size);
    for (int k = order - 1; k >= 0; --k) result = shifted.solve(Eigen::VectorXd(result + form.residues[k].real() * v));
    result += form.polynomial[0] * v;

    Eigen::VectorXd truth = Eigen::VectorXd::Zero(size);
    for (int k = 1; k <= size; ++k) {
        const double angle = std::acos(-1.0) * k / (size + 1);
        const Eigen::VectorXd mode = (angle * Eigen::ArrayXd::LinSpaced(size, 1, size)).sin().matrix().normalized();
        truth += std::exp(-2 * rate * (1 - std::cos(angle))) * mode.dot(v) * mode;
    }
    const double difference = (result - truth).norm();
    std::cout << "error " << fit.error << ", " << to_string(fit.status) << "; " << order
              << " solves with one factorisation differ from the truth by " << difference << '\n';
    return difference <= form.error ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
