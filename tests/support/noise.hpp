// Responses as an instrument gives them.
#pragma once

#include "testing.hpp"

namespace testing {

/// With normal noise of this RMS on each entry, by Box and Muller's method.
template <class Values> Values with_noise(Values f, double rms, unsigned seed) {
    Random random(seed);
    for (Eigen::Index i = 0; i < f.size(); ++i) {
        const double size = rms * std::sqrt(-std::log(1 - random.uniform(0, 1)));
        const Complex noise = std::polar(size, pi * random.uniform());
        if constexpr (Eigen::NumTraits<typename Values::Scalar>::IsComplex) f(i) += noise;
        else f(i) += std::sqrt(2.0) * noise.real();
    }
    return f;
}

template <class Errors> double rms_of(const Errors& errors) {
    return errors.norm() / std::sqrt(static_cast<double>(errors.size()));
}

/// A system of so many modes between 1 and 10, whose largest value is 1.
inline Eigen::MatrixXcd unit_response(const Points& s, int ports, int modes, unsigned seed) {
    const Eigen::MatrixXcd f = system_response(s, ports, ports, modes, 1, seed);
    return f / f.cwiseAbs().maxCoeff();
}

inline ratmax::Options physical_model(int inputs = 1) {
    ratmax::Options options;
    options.real_coefficients = options.stable = true;
    options.inputs = inputs;
    return options;
}

} // namespace testing
