// A named approximation problem, and the grids that the problem sets are made on.
#pragma once

#include <ratmax/options.hpp>

#include <Eigen/Core>

#include <complex>
#include <functional>
#include <random>
#include <string>
#include <vector>

namespace problems {

using Complex = std::complex<double>;
using Reals = Eigen::VectorXd;
using Points = Eigen::VectorXcd;
inline constexpr double pi = 3.141592653589793238;
inline constexpr Complex I(0, 1);

struct Case {
    std::string name;
    ratmax::Degree degree;
    Points z;
    Points f;
    double best_known = 0; ///< 0 if there is none to compare with
    bool relative = false;

    [[nodiscard]] bool is_real() const { return z.imag().isZero(0) && f.imag().isZero(0); }
};

std::vector<Case> paper();
std::vector<Case> hard();
std::vector<Case> further();

inline Case on_points(std::string name, ratmax::Degree degree, const Points& z,
                      const std::function<Complex(Complex)>& f, double best_known = 0) {
    return {std::move(name), degree, z, z.unaryExpr(f), best_known};
}

inline Case on_reals(std::string name, ratmax::Degree degree, const Reals& x, const std::function<double(double)>& f,
                     double best_known = 0) {
    return {std::move(name), degree, x.cast<Complex>(), x.unaryExpr(f).cast<Complex>(), best_known};
}

inline Case relatively(Case problem) {
    problem.relative = true;
    return problem;
}

inline Reals even(int count, double a = -1, double b = 1) { return Reals::LinSpaced(count, a, b); }

inline Reals onto(const Reals& unit, double a, double b) { return (a + b) / 2 + (b - a) / 2 * unit.array(); }

inline Reals chebyshev(int count, double a = -1, double b = 1) { return onto(-even(count, 0, pi).array().cos(), a, b); }

/// Exponentially clustered at both ends, as in the paper.
inline Reals clustered(int count, double a = -1, double b = 1) {
    return onto(even(count, -12, 12).unaryExpr([](double x) { return std::tanh(x); }), a, b);
}

/// From 10^a to 10^b.
inline Reals decades(int count, double a, double b) {
    return even(count, a, b).unaryExpr([](double power) { return std::pow(10.0, power); });
}

inline Points turned(const Reals& angles) {
    return angles.unaryExpr([](double angle) { return std::polar(1.0, angle); });
}

inline Points circle(int count, Complex centre = 0, double radius = 1) {
    return centre + radius * turned(even(count, 1, count) * (2 * pi / count)).array();
}

template <class Vector> Vector join(const std::vector<Vector>& parts) {
    Vector all;
    for (const Vector& part : parts) {
        all.conservativeResize(all.size() + part.size());
        all.tail(part.size()) = part;
    }
    return all;
}

/// Each side sampled at these fractions of its length.
inline Points polygon(const std::vector<Complex>& corners, const Reals& fractions) {
    std::vector<Points> sides;
    for (std::size_t k = 0; k < corners.size(); ++k)
        sides.emplace_back(corners[k] +
                           (corners[(k + 1) % corners.size()] - corners[k]) * fractions.cast<Complex>().array());
    return join(sides);
}

/// How often a closed curve, given by points along it, goes round 0.
inline int winding_number(const Points& curve) {
    double angle = 0;
    for (Eigen::Index j = 0; j < curve.size(); ++j) angle += std::arg(curve[(j + 1) % curve.size()] / curve[j]);
    return static_cast<int>(std::lround(angle / (2 * pi)));
}

/// The same numbers under every standard library, which std::uniform_real_distribution does not promise.
class Random {
public:
    explicit Random(unsigned seed) : engine_(seed) {}
    double uniform(double a = -1, double b = 1) {
        return a + (b - a) * static_cast<double>(engine_() >> 11U) * 0x1p-53;
    }
    int integer(int low, int high) { return low + static_cast<int>(engine_() % static_cast<unsigned>(high - low + 1)); }
    Complex in_square() { return {uniform(), uniform()}; }

private:
    std::mt19937_64 engine_;
};

inline Points cloud(int count, unsigned seed) {
    Random random(seed);
    Points z(count);
    for (Complex& point : z) point = random.in_square();
    return z;
}

/// A stable system with lightly damped modes spread over some decades from 1.
inline std::function<Complex(Complex)> resonances(int modes, double span, double damping, unsigned seed) {
    Random random(seed);
    std::vector<std::pair<Complex, Complex>> terms;
    for (int k = 0; k < modes; ++k) {
        const double frequency = std::pow(10.0, random.uniform(0, span));
        const Complex pole(-damping * frequency * random.uniform(0.5, 2), frequency);
        terms.emplace_back(pole, random.in_square() * pole.real() * std::pow(0.6, k));
    }
    return [terms](Complex s) {
        Complex sum = 0;
        for (const auto& [pole, residue] : terms)
            sum += residue / (s - pole) + std::conj(residue) / (s - std::conj(pole));
        return sum;
    };
}

/// The same for a system with several inputs and outputs: a row a point, and a column an entry.
inline Eigen::MatrixXcd system_response(const Points& s, int outputs, int inputs, int modes, double span,
                                        unsigned seed) {
    Random random(seed);
    Eigen::MatrixXcd response = Eigen::MatrixXcd::Zero(s.size(), Eigen::Index{outputs} * inputs);
    for (int mode = 0; mode < modes; ++mode) {
        const double frequency = std::pow(10.0, random.uniform(0, span));
        const Complex pole(-0.03 * frequency * random.uniform(0.5, 2), frequency);
        const Points shape = cloud(outputs + inputs, 1000 * seed + mode);
        for (Eigen::Index k = 0; k < response.cols(); ++k) {
            const Complex residue = shape[k / inputs] * shape[outputs + k % inputs] * pole.real() * std::pow(0.8, mode);
            response.col(k).array() +=
                residue / (s.array() - pole) + std::conj(residue) / (s.array() - std::conj(pole));
        }
    }
    return response;
}

/// From 10^a i to 10^b i, and the conjugates.
inline Points frequencies(int count, double a, double b) {
    const Reals omega = decades(count, a, b);
    return I * join<Reals>({-omega.reverse(), omega}).cast<Complex>();
}

} // namespace problems
