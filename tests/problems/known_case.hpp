// Seeded problems whose best error is known: a rational function p/q, plus an error of size E that no small change of
// it can lower. On a reference of m + n + 2 points the error's direction is that of conj(q^2 / prod(z_j - z_i)), which
// annihilates every such change, and elsewhere it is smaller. So E is the best error unless a far function does better,
// and no bound may exceed it in any case.
#pragma once

#include "case.hpp"
#include "exact.hpp"

#include <algorithm>

namespace problems {

/// gain prod(z - zeros) / prod(z - poles), each factor scaled to about 1 at `unit`.
struct Rational {
    std::vector<Exact> zeros, poles;
    Wide unit = 1;

    [[nodiscard]] Exact product(const std::vector<Exact>& roots, const Exact& z) const {
        Exact value = 1;
        for (const Exact& root : roots) value *= (z - root) / (abs(root) + unit);
        return value;
    }
    Exact operator()(const Exact& z) const { return product(zeros, z) / product(poles, z); }
};

/// Stable roots, of sizes from `unit` to `unit` 10^decades; in conjugate pairs or real, if they are to be closed.
inline std::vector<Exact> stable_roots(Random& random, int degree, const Wide& unit, double decades, bool closed) {
    std::vector<Exact> roots;
    while (static_cast<int>(roots.size()) < degree) {
        const Wide size = unit * std::pow(10.0, random.uniform(0, decades));
        const Complex root(-random.uniform(0.05, 0.6), random.uniform(0.15, 1));
        if (!closed || static_cast<int>(roots.size()) + 2 <= degree) {
            roots.push_back(size * exact(root));
            if (closed) roots.push_back(conj(roots.back()));
        } else {
            roots.push_back(size * exact(root.real() - 1.2));
        }
    }
    return roots;
}

template <class Scalar> struct KnownCase {
    using Real = typename Eigen::NumTraits<Scalar>::Real;

    Eigen::Matrix<Scalar, Eigen::Dynamic, 1> z;
    Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic> f;
    Eigen::Matrix<Real, Eigen::Dynamic, 1> w;
    ratmax::Degree degree;
    ratmax::Options options;
    Wide best = 0;  ///< E, with the rounding of the data
    Wide scale = 0; ///< the error of r = 0
    /// Whether the sizes are so far apart that a refusal is fair.
    bool is_extreme = false;
    std::string description;
};

template <class Scalar> KnownCase<Scalar> known_case(unsigned seed) {
    using Real = typename KnownCase<Scalar>::Real;
    constexpr bool complex = Eigen::NumTraits<Scalar>::IsComplex;
    constexpr double range = std::numeric_limits<Real>::max_exponent10 - 1;
    Random random(seed);
    const auto chance = [&random](double share) { return random.uniform(0, 1) < share; };
    const auto power_of_ten = [](double power) { return Wide(std::pow(10.0, power / 2)) * std::pow(10.0, power / 2); };
    KnownCase<Scalar> problem;
    const int n = random.integer(0, 6);
    const int m = chance(0.5) ? n : random.integer(0, 6);
    const int columns = chance(0.25) ? random.integer(2, 4) : 1;
    problem.degree = {m, n};
    const bool folded = problem.options.real_coefficients = complex && chance(0.35);
    problem.options.stable = complex && chance(0.3);
    const double decades = chance(0.7) ? random.uniform(0, 2) : range * std::pow(10.0, random.uniform(-2, 0.3));
    const bool shifted = chance(0.3);
    const Wide unit = power_of_ten(-decades / 2 + (shifted ? random.uniform() * (range - decades / 2) : 0));
    const double value_power = shifted ? range * random.uniform() : 0;
    const int weighting = random.integer(0, 3);
    problem.is_extreme = shifted || decades > 2;
    problem.description = "type " + std::to_string(m) + "," + std::to_string(n) + " columns " +
                          std::to_string(columns) + " decades " + std::to_string(decades) + " weighting " +
                          std::to_string(weighting) + (folded ? " real" : "") +
                          (problem.options.stable ? " stable" : "") + (shifted ? " shifted" : "");

    const std::vector<Exact> poles = stable_roots(random, n, unit, decades, !complex || folded);
    std::vector<Rational> truths;
    truths.reserve(columns);
    for (int k = 0; k < columns; ++k)
        truths.push_back({stable_roots(random, m, unit, decades, !complex || folded), poles, unit});
    const int references = folded ? (m + n + 3) / 2 : m + n + 2;
    const int stride = random.integer(1, 12);
    const int size = (references - 1) * stride + 1;
    problem.z.resize(size);
    for (int j = 0; j < size; ++j) {
        const double place = size == 1 ? 0 : static_cast<double>(j) / (size - 1);
        const Complex side = !complex ? 1 : folded || decades > 2 ? I : I * (2 * place - 1) + 0.2 * std::sin(3 * place);
        problem.z[j] = rounded<Scalar>(exact(side) * unit * power_of_ten(decades * place) * Wide(0.1 + place));
    }

    problem.w.resize(size);
    problem.f.resize(size, columns);
    std::vector<std::vector<Exact>> values(size);
    std::vector<Wide> norms(size);
    for (int j = 0; j < size; ++j) {
        for (const Rational& truth : truths) {
            values[j].push_back(truth(exact(problem.z[j])));
            norms[j] += abs(values[j].back());
        }
    }
    const Wide gain = power_of_ten(value_power) / *std::max_element(norms.begin(), norms.end());
    for (int j = 0; j < size; ++j) {
        problem.w[j] = static_cast<Real>(weighting < 2    ? Wide(1)
                                         : weighting == 2 ? 1 / (gain * norms[j])
                                                          : power_of_ten(random.uniform(-1, 1)));
        problem.scale = std::max(problem.scale, problem.w[j] * gain * norms[j]);
    }
    const Wide level =
        problem.scale * std::pow(static_cast<double>(std::numeric_limits<Real>::epsilon()), random.uniform(0.2, 0.55));
    for (int j = 0; j < size; ++j) {
        const Exact z = exact(problem.z[j]);
        Exact turn = truths[0].product(poles, z);
        turn = turn / abs(turn) * turn / abs(turn);
        const auto divide_by = [&turn](const Exact& gap) { turn *= conj(gap) / abs(gap); };
        for (int i = 0; i < size; i += stride) {
            if (i != j) divide_by(z - exact(problem.z[i]));
            if (folded) divide_by(z - conj(exact(problem.z[i])));
        }
        const Exact error = conj(turn) * level / Wide(problem.w[j]) *
                            Wide((j % stride == 0 ? 1 : random.uniform(-0.9, 0.9)) / std::sqrt(columns));
        Wide square = 0;
        for (int k = 0; k < columns; ++k) {
            problem.f(j, k) = rounded<Scalar>(gain * values[j][k] + error);
            const Wide miss = abs(exact(problem.f(j, k)) - gain * values[j][k]);
            square += miss * miss;
        }
        using std::sqrt;
        problem.best =
            std::max(problem.best, problem.w[j] * (sqrt(square) + Wide(1e-18) * (m + n + 1) * gain * norms[j]));
    }
    return problem;
}

/// The same on an interval or a half-line, where the error is E cos((m + n + 1) acos u) for a u that runs over [-1, 1].
/// Some have a small ripple or kinks on top, and then the best error is known only to within those.
struct KnownOnDomain {
    std::function<double(double)> f;
    std::function<double(double)> point_at; ///< from u
    double from = 0;
    double to = 0;
    ratmax::Degree degree;
    double best = 0;
    double blur = 0;
    double scale = 0;
    std::string description;
};

inline KnownOnDomain known_on_domain(unsigned seed) {
    Random random(seed);
    const int n = random.integer(0, 5);
    const int shape = random.integer(0, 3);
    const bool is_infinite = shape == 3;
    const int m = random.uniform() < 0 ? n : random.integer(0, is_infinite ? n : 5);
    const double unit = random.uniform() < 0.2 ? 1 : std::pow(10.0, (is_infinite ? 100 : 290) * random.uniform());
    const double height = random.uniform() < 0.4 ? 1 : std::pow(10.0, 280 * random.uniform());
    const double from = shape == 1 ? -unit : shape == 2 ? 3 * unit : 0;
    const double to = is_infinite ? std::numeric_limits<double>::infinity() : from + 2 * unit;
    const Rational truth{stable_roots(random, m, 1, 1, true), stable_roots(random, n, 1, 1, true)};
    KnownOnDomain problem;
    problem.point_at = [=](double u) { return std::min(to, from + unit * (is_infinite ? (1 + u) / (1 - u) : 1 + u)); };
    problem.from = from;
    problem.to = to;
    problem.degree = {m + (is_infinite && m == n ? random.integer(0, 1) : 0), n};
    for (const double u : even(200, -1, 0.999))
        problem.scale = std::max(
            problem.scale, height * static_cast<double>(abs(truth(exact(is_infinite ? (1 + u) / (1 - u) : 1 + u)))));
    const double level = problem.best = problem.scale * std::pow(10.0, random.uniform(-8, -3));
    const int roughness = random.integer(-2, 2);
    const double blur = problem.blur = roughness > 0 ? level * std::pow(10.0, random.uniform(-4, -0.5)) : 0;
    const double frequency = std::pow(10.0, random.uniform(1.5, 3));
    problem.f = [=](double x) {
        const Wide s = (Wide(x) - from) / unit;
        const double u = std::clamp(static_cast<double>(is_infinite ? (s - 1) / (s + 1) : s - 1), -1.0, 1.0);
        const double wave = std::sin(frequency * u);
        return height * rounded<double>(truth(Exact(std::min(s, Wide(1e40))))) +
               level * std::cos((m + n + 1) * std::acos(u)) + blur * (roughness == 1 ? wave : std::abs(wave));
    };
    problem.description = "type " + std::to_string(m) + "," + std::to_string(n) + " shape " + std::to_string(shape) +
                          " roughness " + std::to_string(roughness) + " unit 1e" + std::to_string(std::log10(unit));
    return problem;
}

} // namespace problems
