// A fit's gain by a dense sweep and Eigen's SVD, which owes nothing to level crossings.
#pragma once

#include "testing.hpp"

#include <Eigen/SVD>

namespace testing {

/// By the real matrix of twice the size, which has the same singular values.
inline double largest_singular_value(const Points& entries, int inputs) {
    if (inputs == 1 || inputs == entries.size()) return entries.norm();
    const Eigen::Index outputs = entries.size() / inputs;
    Eigen::MatrixXd real =
        Eigen::MatrixXd::Zero(2 * std::max<Eigen::Index>(outputs, inputs), 2 * std::max<Eigen::Index>(outputs, inputs));
    for (Eigen::Index k = 0; k < entries.size(); ++k) {
        const Eigen::Index i = 2 * (k / inputs);
        const Eigen::Index j = 2 * (k % inputs);
        real(i, j) = real(i + 1, j + 1) = entries[k].real();
        real(i, j + 1) = -(real(i + 1, j) = entries[k].imag());
    }
    return Eigen::JacobiSVD<Eigen::MatrixXd, Eigen::NoQRPreconditioner>(real).singularValues()[0];
}

/// Over twelve decades to either side or round the circle, and across each pole's own width.
inline Points sweep(const Points& poles, bool discrete_time, int count = 300) {
    const double middle = poles.size() > 0 ? poles.cwiseAbs().mean() : 1;
    std::vector<Reals> parts{discrete_time ? even(2 * count + 1, -pi, pi)
                                           : Reals(middle * frequencies(count, -6, 6).imag())};
    for (const Complex pole : poles) {
        const Complex rate = discrete_time ? std::log(pole + 1e-9) : pole;
        parts.emplace_back(rate.imag() + rate.real() * even(count / 10 + 1, -3, 3).array());
    }
    return discrete_time ? turned(join(parts)) : Points(I * join(parts));
}

/// Of a fit of several columns, or a form of it.
template <class Model> double largest_gain(const Model& model, const Points& points, int inputs) {
    const Eigen::MatrixXcd values = model(points).template cast<Complex>();
    double largest = 0;
    for (Eigen::Index j = 0; j < values.rows(); ++j)
        largest = std::max(largest, largest_singular_value(values.row(j), inputs));
    return largest;
}

template <class Fit> double swept_gain(const Fit& fit) {
    return largest_gain(fit, sweep(ratmax::poles(fit).template cast<Complex>(), fit.options.discrete_time),
                        fit.options.inputs);
}

inline ratmax::Options with_gain(double limit, int inputs = 1) {
    ratmax::Options options;
    options.real_coefficients = true;
    options.max_gain = limit;
    options.inputs = inputs;
    return options;
}

/// S-parameters, row by row, of a lossy line of 75 ohms and 1 ns between ports of 50. Port 1's incident wave is
/// attenuated besides, so the network is passive and not reciprocal.
inline Eigen::MatrixXcd lossy_line(const Points& s) {
    Eigen::MatrixXcd network(s.size(), 4);
    for (Eigen::Index j = 0; j < s.size(); ++j) {
        const Complex passed = std::exp(-s[j] * 1e-9 - 0.02 * std::sqrt(1.0 + s[j] * 1e-9));
        const double mismatch = 0.2;
        const Complex below = 1.0 - mismatch * mismatch * passed * passed;
        const Complex reflected = mismatch * (1.0 - passed * passed) / below;
        const Complex through = passed * (1 - mismatch * mismatch) / below;
        network.row(j) << 0.9 * reflected, through, 0.9 * through, reflected;
    }
    return network;
}

/// A bus of such lines, whose modes differ in delay and mismatch. It is passive and reciprocal, with the gain 1 at 0.
inline Eigen::MatrixXcd coupled_lines(const Points& s, int lines, double seconds) {
    const int ports = 2 * lines;
    Eigen::MatrixXcd network = Eigen::MatrixXcd::Zero(s.size(), Eigen::Index{ports} * ports);
    for (int mode = 1; mode <= lines; ++mode) {
        const double angle = pi * mode / (lines + 1);
        const double mismatch = 0.1 * std::cos(angle) + 0.05;
        const Eigen::ArrayXcd passed = (-s.array() * seconds * (1 + 0.08 * std::cos(angle)) -
                                        0.03 * ((1.0 + 10.0 * s.array() * seconds).sqrt() - 1.0))
                                           .exp();
        const Eigen::ArrayXcd below = 1.0 - mismatch * mismatch * passed.square();
        const std::array<Points, 2> entries{mismatch * (1.0 - passed.square()) / below,
                                            (1 - mismatch * mismatch) * passed / below};
        for (int i = 0; i < ports; ++i)
            for (int j = 0; j < ports; ++j)
                network.col(i * ports + j) += 2.0 / (lines + 1) * std::sin(angle * (i % lines + 1)) *
                                              std::sin(angle * (j % lines + 1)) *
                                              entries[i / lines == j / lines ? 0 : 1];
    }
    return network;
}

} // namespace testing
