// Between a Problem's fit and the caller's function: the transforms, the units and the precision.
#pragma once

#include <ratmax/detail/problem/scaling.hpp>

namespace ratmax::detail {

template <class Scalar>
std::vector<Barycentric<Scalar>> in_callers_units(Fit<Working<Scalar>> fit, const Units& units) {
    fit.normalize();
    // Values near the end of the range leave room for their weights by shifting both.
    const int room = std::numeric_limits<RealOf<Scalar>>::max_exponent / 2;
    const int shift = units.value - std::clamp(units.value, -room, room);
    scale_by_power_of_two(fit.t, units.point);
    scale_by_power_of_two(fit.alpha, units.value - shift);
    scale_by_power_of_two(fit.beta, -shift);
    std::vector<Barycentric<Scalar>> functions;
    for (Index k = 0; k < fit.alpha.cols(); ++k)
        functions.emplace_back(convert_all<Scalar>(fit.t), convert_all<Scalar>(copy_of_column(fit.alpha, k)),
                               convert_all<Scalar>(copy_of_column(fit.beta)));
    return functions;
}

/// A function for each column of the caller's data.
template <class Scalar>
std::vector<Barycentric<Scalar>> lift(const Prepared<Scalar>& prepared, Fit<Working<Scalar>> fit) {
    Units units = prepared.units;
    prepared.transforms.lift(fit, units, prepared.problem.interpolation.size());
    return in_callers_units<Scalar>(std::move(fit), units);
}

template <class Scalar> Fit<Working<Scalar>> in_problem_units(const Barycentric<Scalar>& r, const Units& units) {
    using Work = Working<Scalar>;
    Fit<Work> fit{convert_all<Work>(r.support_points()), convert_all<Work>(r.numerator_weights()),
                  convert_all<Work>(r.denominator_weights()), r.degree()};
    scale_by_power_of_two(fit.t, -units.point);
    scale_by_power_of_two(fit.alpha, -units.value - normalize_by_power_of_two(fit.beta));
    return fit;
}

} // namespace ratmax::detail
