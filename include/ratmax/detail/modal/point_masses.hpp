// A positive measure at a few points, which are the poles of a Stieltjes sum.
#pragma once

#include <ratmax/detail/modal/problem.hpp>
#include <ratmax/detail/numerics/nodes.hpp>
#include <ratmax/detail/numerics/points.hpp>

namespace ratmax::detail {

/// constant + the sum of masses[k] / (z - poles[k])
template <class Real> struct PointMasses {
    std::vector<Real> poles, masses;
    Real constant = 0;

    [[nodiscard]] std::complex<Real> at(const std::complex<Real>& z) const {
        std::complex<Real> sum(constant);
        for (Index k = 0; k < count(poles); ++k) sum += inverse(z - poles[k]) * masses[k];
        return sum;
    }
};

template <class Real> ModeSum<Real> as_modes(const PointMasses<Real>& measure) {
    using Complex = std::complex<Real>;
    ModeSum<Real> sum{{}, Matrix<Real>::Constant(1, 1, measure.constant)};
    for (Index k = 0; k < count(measure.poles); ++k)
        sum.modes.push_back({measure.poles[k], to_vector<Complex>({measure.masses[k]}), to_vector<Complex>({1})});
    return sum;
}

/// In ascending order, and without the poles that have lost their mass.
template <class Real> PointMasses<Real> as_masses(const ModeSum<Real>& sum) {
    Indices order = first_indices(count(sum.modes));
    sort_by(order, [&sum](Index k) { return re(sum.modes[k].pole); });
    PointMasses<Real> measure{{}, {}, sum.constant(0)};
    for (const Index k : order) {
        if (!(re(sum.modes[k].c[0]) > 0)) continue;
        if (measure.poles.empty() || measure.poles.back() != re(sum.modes[k].pole)) {
            measure.poles.push_back(re(sum.modes[k].pole));
            measure.masses.push_back(0);
        }
        measure.masses.back() += re(sum.modes[k].c[0]);
    }
    return measure;
}

/// With one pole less: the two neighbours whose merging shows least become one, or the last is left out. The new pole
/// matches their value and slope at the nearest sample, if that is real.
template <class Real> PointMasses<Real> merged(const ModalProblem<Real>& problem, PointMasses<Real> measure) {
    using Complex = std::complex<Real>;
    constexpr Index enough = 512;
    if (measure.poles.size() == 1) return {{}, {}, measure.constant};
    const Indices some = spread(problem.points.size(), enough);
    const Vector<Complex> points = rows_at(problem.points, some);
    std::tuple<Real, Index, Real, Real> least(infinity<Real>(), 0, measure.poles[0], measure.masses[0]);
    for (Index k = 0; k + 1 < count(measure.poles); ++k) {
        const Real &a = measure.poles[k], &b = measure.poles[k + 1];
        const Complex z = points[nearest_node(points, Complex((a + b) / 2))];
        const Real of_a = measure.masses[k] / squared(z - a);
        const Real of_b = measure.masses[k + 1] / squared(z - b);
        const Real pole = std::clamp(Real((of_a * a + of_b * b) / (of_a + of_b)), a, b);
        const Real mass = (of_a + of_b) * squared(z - pole);
        const PointMasses<Real> change{{a, b, pole}, {measure.masses[k], measure.masses[k + 1], -mass}};
        Real cost = 0;
        for (const Index j : some) cost += squared(change.at(problem.points[j]) * problem.weights[j]);
        if (cost < std::get<0>(least)) least = {cost, k, pole, mass};
    }
    const auto [cost, k, pole, mass] = least;
    measure.poles[k] = pole;
    measure.masses[k] = mass;
    measure.poles.erase(measure.poles.begin() + k + 1);
    measure.masses.erase(measure.masses.begin() + k + 1);
    return measure;
}

} // namespace ratmax::detail
