// Passive networks whose poles are known, and a real part by a dense sweep, which owes nothing to level crossings.
#pragma once

#include "models.hpp"

namespace testing {

inline ratmax::Options passive_impedance(int ports = 1) {
    ratmax::Options options;
    options.real_coefficients = options.positive_real = true;
    options.inputs = ports;
    return options;
}

/// The least eigenvalue of R + R^H at these points, as a share of the size of R there plus `floor`.
template <class Model> double least_real_part(const Model& model, const Points& points, int ports, double floor = 0) {
    const Eigen::MatrixXcd values = model(points).template cast<Complex>();
    double least = infinity;
    for (Eigen::Index j = 0; j < values.rows(); ++j) {
        const double size = values.row(j).norm() + floor;
        Points shifted(values.cols()); // positive, so that its singular values are its eigenvalues
        for (int k = 0; k < ports * ports && size > 0; ++k)
            shifted[k] = (k % (ports + 1) == 0 ? 2.0 : 0.0) -
                         (values(j, k) + std::conj(values(j, k % ports * ports + k / ports))) / size;
        if (size != 0) least = std::min(2 - largest_singular_value(shifted, ports), least);
    }
    return least;
}

/// Foster's sum of resonators and relaxations between the frequencies 1 and 10^span. Each term's matrix is positive
/// semidefinite, and most have a rank below the number of ports, so that the real part touches 0.
struct Foster {
    Eigen::MatrixXcd values;
    std::vector<Complex> poles;

    Foster(const Points& s, int ports, int pairs, int singles, double span, Random& random)
        : values(Eigen::MatrixXcd::Zero(s.size(), Eigen::Index{ports} * ports)) {
        for (int k = 0; k < pairs + singles; ++k) {
            const double speed = std::pow(10.0, random.uniform(0, span));
            const Complex pole = k < pairs ? std::polar(speed, pi / 2 + random.uniform(0.05, 0.6)) : -speed;
            poles.push_back(pole);
            if (k < pairs) poles.push_back(std::conj(pole));
            add(k < pairs ? Points(-2 * pole.real() * s.array() / ((s.array() - pole) * (s.array() - std::conj(pole))))
                          : Points(speed / (s.array() + speed)),
                ports, random);
        }
    }

    void add(const Points& term, int ports, Random& random) {
        for (int rank = random.integer(1, ports); rank > 0; --rank) {
            const Reals shape =
                Reals::NullaryExpr(ports, [&random] { return random.uniform(0.3, 1) * random.uniform(); }).array() +
                0.2;
            for (int k = 0; k < ports * ports; ++k) values.col(k) += term * (shape[k / ports] * shape[k % ports]);
        }
    }
};

} // namespace testing
