// Poles that are spread along the samples, each beside a stretch of its own.
#pragma once

#include <ratmax/detail/problem/problem.hpp>

namespace ratmax::detail {

/// `way` rises along the samples from 0 to the number of stretches. Each pole lies beside the middle part of its
/// stretch that has the share `width` of the way, as far from it as half a stretch of that density is long. It is on
/// the left, which is the stable side of a response. Real coefficients add the conjugates.
template <class Scalar>
Poles<Scalar> poles_along(const Problem<Scalar>& problem, const std::vector<double>& way, int stretches, double width) {
    using Real = RealOf<Scalar>;
    using Complex = ComplexOf<Scalar>;
    const auto point_at = [&](double place) {
        const Index j = std::lower_bound(way.begin() + 1, way.end() - 1, place) - way.begin();
        return Complex(problem.z[j] -
                       (problem.z[j] - problem.z[j - 1]) * Real((way[j] - place) / (way[j] - way[j - 1])));
    };
    Poles<Scalar> poles;
    for (int k = 0; k < stretches; ++k) {
        const Complex from = point_at(k + (1 - width) / 2);
        poles.push_back(from +
                        times(Complex(point_at(k + (1 + width) / 2) - from), Complex(one_half, one_half / width)));
        if (problem.has_real_coefficients()) poles.push_back(conjugate(poles.back()));
    }
    return poles;
}

/// The share `by_arc` of them is spread by the arc length of the data, and the rest evenly.
template <class Scalar> Poles<Scalar> spread_poles(const Problem<Scalar>& problem, int stretches, double by_arc) {
    const Index last = problem.size() - 1;
    std::vector<double> way{0};
    for (Index j = 0; j < last; ++j)
        way.push_back(way.back() +
                      static_cast<double>(problem.w[j] * (problem.f.row(j + 1) - problem.f.row(j)).norm()));
    const double length = way.back() + static_cast<double>(problem.rounding());
    for (Index j = 0; j <= last; ++j)
        way[j] =
            stretches * (by_arc * way[j] / length + (1 - by_arc) * static_cast<double>(j) / static_cast<double>(last));
    return poles_along(problem, way, stretches, 1);
}

/// Each beside an equal share of the sum of the squared errors.
template <class Scalar>
Poles<Scalar> poles_beside_errors(const Problem<Scalar>& problem, const Vector<RealOf<Scalar>>& errors, int stretches) {
    constexpr double faintest = 1e-6; // of the largest, so that the way rises everywhere
    const RealOf<Scalar> largest = largest_part(errors);
    std::vector<double> way{0};
    for (Index j = 1; j < problem.size(); ++j)
        way.push_back(way.back() + squared(faintest) +
                      static_cast<double>(squared(errors[j - 1] / largest) + squared(errors[j] / largest)));
    const double length = way.back();
    for (double& place : way) place *= stretches / length;
    return poles_along(problem, way, stretches, one_half);
}

} // namespace ratmax::detail
