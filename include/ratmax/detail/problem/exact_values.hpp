// From options.exact_at to the Problem's interpolation points.
#pragma once

#include <ratmax/detail/problem/transform.hpp>

namespace ratmax::detail {

inline std::string exact_entry(Index e) { return entry("options.exact_at", e); }

/// The samples that exact_at names. Its points are in double, so the nearest within rounding is meant.
template <class Scalar> Interpolation<Scalar> exact_samples(const Table<Scalar>& table, const Options& options) {
    using Complex = ComplexOf<Working<Scalar>>;
    Indices found;
    for (const std::complex<double>& given : options.exact_at) {
        const Index nearest = nearest_node(table.points, convert<Complex>(given));
        if (!is_meant_by(given, table.points[nearest]))
            refuse(exact_entry(count(found)) + " is not one of the samples, of which " + entry("Z", nearest) +
                       " is the nearest",
                   "give a point of Z, or add a sample there");
        found.push_back(nearest);
    }
    return {rows_at(table.points, found), rows_at(table.values, found)};
}

/// Each point once, with its conjugate if the coefficients are real, in the Problem's units.
template <class Scalar>
Interpolation<Working<Scalar>> interpolation_from(const Interpolation<Working<Scalar>>& given, Span span,
                                                  const Units& units) {
    using Work = Working<Scalar>;
    std::vector<Work> points;
    Indices rows;
    const auto is_near = [](const Work& a, const Work& b) {
        return taxicab(Work(a - b)) <= same_point_units * RealOf<Work>(epsilon<Scalar>()) * taxicab(a);
    };
    for (Index e = 0; e < given.size(); ++e) {
        Work z = given.z[e];
        if (span == Span::real && is_near(z, conjugate(z))) z = Work(re(z));
        if (std::any_of(points.begin(), points.end(), [&](const Work& other) { return is_near(z, other); })) continue;
        points.push_back(z);
        if (span == Span::real && im(z) != 0) points.push_back(conjugate(z));
        rows.resize(points.size(), e);
    }
    Interpolation<Work> interpolation{to_vector(points), rows_at(given.f, rows)};
    for (Index e = 0; e < interpolation.size() && span == Span::real; ++e)
        for (Index k = 0; k < interpolation.f.cols(); ++k) {
            if (im(interpolation.z[e]) == 0) interpolation.f(e, k) = Work(re(interpolation.f(e, k)));
            else if (e > 0 && rows[e] == rows[e - 1]) interpolation.f(e, k) = conjugate(interpolation.f(e, k));
        }
    scale_by_power_of_two(interpolation.z, -units.point);
    scale_by_power_of_two(interpolation.f, -units.value);
    return interpolation;
}

/// The reduced type, if it has room for so many interpolation conditions and for the fixed poles.
template <class Scalar>
Degree type_with_room(Degree type, Index conditions, const Options& options, const Transforms<Scalar>& transforms) {
    const Degree reduced = transforms.reduce_type(type);
    if (reduced.numerator < 0 || reduced.denominator < 0)
        refuse("the only odd function of the type that is bounded on the points is 0", "give a higher degree");
    if (conditions > reduced.numerator + 1)
        refuse("options.exact_at sets " + std::to_string(conditions) +
                   " conditions, conjugates included, and a numerator of degree " + std::to_string(type.numerator) +
                   " has room for " + std::to_string(reduced.numerator + 1),
               "give fewer points, or a higher degree");
    if (count(options.fixed_poles) > transforms.lift_type(reduced).denominator)
        refuse("options.fixed_poles has " + std::to_string(options.fixed_poles.size()) +
                   " poles, conjugates and opposites included, and the denominator has the degree " +
                   std::to_string(type.denominator),
               "give fewer poles, or a higher degree");
    return reduced;
}

/// Only interpolation points can leave a search without an admissible fit, since otherwise r = 0 is one.
inline void require_admissible(bool admissible) {
    if (!admissible)
        refuse("no function of the type was found that meets options.exact_at and the other constraints",
               "give fewer points, a higher degree or more steps, or loosen the constraints");
}

} // namespace ratmax::detail
