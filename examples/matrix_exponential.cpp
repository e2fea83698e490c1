// exp(A) v for the heat equation by shifted solves, checked against Eigen's matrix exponential.
#include <ratmax/domains.hpp>
#include <ratmax/forms/partial_fractions.hpp>

#include <Eigen/LU>
#include <unsupported/Eigen/MatrixFunctions>

#include <iostream>

int main() try {
    constexpr int size = 100;
    Eigen::MatrixXd A = Eigen::MatrixXd::Zero(size, size);
    A.diagonal().setConstant(-200);
    A.diagonal(1).setConstant(100);
    A.diagonal(-1).setConstant(100);
    const Eigen::VectorXd v = Eigen::VectorXd::LinSpaced(size, 0, 1).normalized();

    // A is symmetric and negative definite, so the error of r on (-inf, 0] bounds that of r(A) v.
    const auto fit = ratmax::minimax([](double x) { return std::exp(x); }, ratmax::Interval{-INFINITY, 0.0},
                                     ratmax::TargetError{1e-10});
    const auto form = ratmax::partial_fractions(fit);
    Eigen::VectorXd result = form.polynomial[0] * v;
    int solves = 0;
    for (Eigen::Index k = 0; k < form.poles.size(); ++k) {
        if (form.poles[k].imag() < 0) continue; // its conjugate's term is counted twice
        Eigen::MatrixXcd shifted = A;
        shifted.diagonal().array() -= form.poles[k];
        const Eigen::VectorXcd term = shifted.partialPivLu().solve(Eigen::VectorXcd(form.residues[k] * v));
        result += (form.poles[k].imag() > 0 ? 2 : 1) * term.real();
        ++solves;
    }

    const double difference = (result - Eigen::MatrixXd(A.exp()) * v).norm();
    std::cout << "degree " << fit.degree.denominator << ", " << solves << " solves, promised error " << form.error
              << ", difference from Eigen " << difference << '\n';
    return difference <= form.error ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
