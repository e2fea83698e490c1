// Seeded problems that are noise about a known rational function, whose error is then a witness against any bound.
#pragma once

#include "case.hpp"
#include "exact.hpp"

#include <algorithm>
#include <set>

namespace problems {

template <class Scalar> struct RandomCase {
    using Real = typename Eigen::NumTraits<Scalar>::Real;

    Eigen::Matrix<Scalar, Eigen::Dynamic, 1> z, f;
    Eigen::Matrix<Real, Eigen::Dynamic, 1> w;
    ratmax::Degree degree;
    double witness = 0;
    bool witness_is_pole_free = true;
    std::string description;

    /// One unit of rounding in the weighted error.
    [[nodiscard]] double rounding() const {
        return std::numeric_limits<Real>::epsilon() * f.cwiseAbs().cwiseProduct(w).maxCoeff();
    }
};

inline Complex random_point(Random& random, int layout, bool complex, double place) {
    const double side = random.uniform() < 0 ? -1 : 1;
    switch (layout + (complex ? 5 : 0)) {
    case 0: return place;
    case 1: return -std::cos(pi * (place + 1) / 2);
    case 2: return random.uniform();
    case 3: return std::pow(10.0, 3 * (place - 1));
    case 4: return side * (0.3 + 0.35 * (place + 1));
    case 5: return std::polar(1.0, 0.999 * pi * place);
    case 6: return I * side * std::pow(10.0, 1.5 * (place - 1));
    case 7: return random.in_square();
    case 8: return std::polar(1.0, 1.5 * std::tanh(6 * place));
    default: return side * 0.6 + std::polar(0.35, 0.999 * pi * place);
    }
}

/// Roots near the samples or away from them; for real data, conjugate pairs and real ones.
inline std::vector<Exact> random_roots(Random& random, int degree, bool complex, bool may_cross) {
    std::vector<Exact> roots;
    while (static_cast<int>(roots.size()) < degree) {
        const Complex root = 1.5 * random.in_square();
        if (complex) {
            roots.push_back(exact(root));
        } else if (static_cast<int>(roots.size()) + 2 <= degree && random.uniform() < 0.4) {
            roots.emplace_back(root.real(), 0.02 + std::abs(root.imag()));
            roots.push_back(conj(roots.back()));
        } else {
            roots.emplace_back(may_cross ? root.real() : root.real() + (root.real() < 0 ? -1.01 : 1.01));
        }
    }
    return roots;
}

template <class Scalar> RandomCase<Scalar> random_case(unsigned seed) {
    using Real = typename RandomCase<Scalar>::Real;
    constexpr bool complex = Eigen::NumTraits<Scalar>::IsComplex;
    Random random(seed);
    RandomCase<Scalar> problem;
    const int n = random.integer(0, 8);
    const int m = random.uniform() < 0 ? n : random.integer(0, 8);
    const int spare = std::max(0, random.integer(-5, 2));
    problem.degree = {m + spare, n + spare};
    const int layout = random.integer(0, 4);
    const int size = random.uniform() < -0.7 ? random.integer(1, 24) : random.integer(25, 400);
    const int weighting = random.integer(0, 5);
    const int roughness = random.integer(0, 3);
    const double noise = std::pow(static_cast<double>(std::numeric_limits<Real>::epsilon()), random.uniform(0.1, 1.05));
    problem.witness_is_pole_free = complex || random.uniform() < 0.8;
    const std::vector<Exact> zeros = random_roots(random, m, complex, true);
    const std::vector<Exact> poles = random_roots(random, n, complex, !problem.witness_is_pole_free);
    problem.description = "layout " + std::to_string(layout) + " weighting " + std::to_string(weighting) +
                          " roughness " + std::to_string(roughness) + " spare " + std::to_string(spare);

    std::vector<Scalar> points;
    for (int j = 0; j < size; ++j) {
        const Scalar z =
            rounded<Scalar>(exact(random_point(random, layout, complex, size == 1 ? 0 : 2.0 * j / (size - 1) - 1)));
        if (std::find(points.begin(), points.end(), z) == points.end()) points.push_back(z);
    }
    const auto count = static_cast<Eigen::Index>(points.size());
    problem.z = Eigen::Map<decltype(problem.z)>(points.data(), count);
    problem.f.resize(count);
    problem.w.resize(count);
    std::vector<Exact> truth;
    Wide scale = 0;
    for (Eigen::Index j = 0; j < count; ++j) {
        const Exact z = exact(problem.z[j]);
        Exact value = 1;
        for (const Exact& zero : zeros) value *= z - zero;
        for (const Exact& pole : poles) value /= z - pole;
        truth.push_back(value);
        const double weights[] = {1,
                                  1,
                                  1,
                                  static_cast<double>(1 / abs(value)),
                                  std::pow(10.0, 6 * static_cast<double>(z.real())),
                                  std::pow(10.0, random.uniform(-1, 1))};
        problem.w[j] = static_cast<Real>(weights[weighting]);
        scale = std::max(scale, problem.w[j] * abs(value));
    }
    for (Eigen::Index j = 0; j < count; ++j) {
        const Complex z(problem.z[j]);
        const Complex shapes[] = {random.in_square(), std::exp(3.0 * z) / 20.0, std::sin(2.0 * z + 1.0) / (1.3 + z * z),
                                  std::sqrt(1.5 - z)};
        // Where the weight is tiny, noise of the same weighted size would swamp the function.
        const Wide amplitude =
            noise * (weighting == 4 ? std::min(scale / problem.w[j], abs(truth[j]) / noise) : scale / problem.w[j]);
        problem.f[j] = rounded<Scalar>(truth[j] + amplitude * exact(shapes[roughness]));
        const Wide margin = 1e-18L * (m + n + 1) * abs(truth[j]); // the witness's own rounding
        problem.witness = std::max(problem.witness,
                                   static_cast<double>(problem.w[j] * (abs(exact(problem.f[j]) - truth[j]) + margin)));
    }
    return problem;
}

} // namespace problems
