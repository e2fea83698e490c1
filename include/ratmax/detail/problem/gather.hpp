// Copies the caller's containers and callables into plain vectors. The only code that is templated on their types.
#pragma once

#include <ratmax/detail/mistakes.hpp>
#include <ratmax/detail/problem/checks.hpp>
#include <ratmax/result.hpp>

namespace ratmax::detail {

/// Checked samples of one function or several.
template <class Scalar> using Table = Samples<Scalar, Matrix<Scalar>>;

template <class Values, class Points, bool = is_data<std::decay_t<Values>>> struct ValueType {
    using Type = ElementOf<std::decay_t<Values>>;
};
template <class Values, class Points> struct ValueType<Values, Points, false> {
    using Type = ReturnOf<Values, PointOf<Points>>;
};
template <class Values, class Points>
using ScalarFor = CommonScalar<typename ValueType<Values, Points>::Type, ElementOf<Points>>;

/// An entry a point, from data or from a callable.
template <class Scalar, class Point, class Source>
Vector<Scalar> entries_at(Source& source, const Vector<Point>& points, const char* name) {
    if constexpr (is_data<std::decay_t<Source>>) {
        check_length(name, vector_length(source, name), points.size());
        return copy_vector<Scalar>(source, name);
    } else {
        Vector<Scalar> entries(points.size());
        for (Index j = 0; j < points.size(); ++j) entries[j] = as_number<Scalar>(source(points[j]));
        return entries;
    }
}

/// Whether a point of the options, which is in double, is z within rounding.
template <class Scalar> bool is_meant_by(const std::complex<double>& given, const Scalar& z) {
    using Complex = ComplexOf<Working<Scalar>>;
    const double unit = std::max(static_cast<double>(epsilon<Scalar>()), epsilon<double>());
    return taxicab(Complex(convert<Complex>(z) - convert<Complex>(given))) <= same_point_units * unit * taxicab(given);
}

/// The points at which r is made to equal f, so that f may have a zero there under `relative`.
inline std::vector<std::complex<double>> allowed_zeros(const Options& options) {
    std::vector<std::complex<double>> points = options.exact_at;
    for (Index e = count(points) - 1; e >= 0 && options.real_coefficients; --e) points.push_back(std::conj(points[e]));
    for (Index e = count(points) - 1; e >= 0 && options.symmetry != Symmetry::none; --e) points.push_back(-points[e]);
    if (options.symmetry == Symmetry::odd) points.emplace_back(0);
    return points;
}

/// A sample at an allowed zero does not count, since r has no error there.
template <class Scalar> Vector<RealOf<Scalar>> relative_weights(const Table<Scalar>& table, const Options& options) {
    const std::vector<std::complex<double>> zeros = allowed_zeros(options);
    Vector<RealOf<Scalar>> weights(table.values.rows());
    for (Index j = 0; j < weights.size(); ++j) {
        weights[j] = 1 / row_norm(table.values, j);
        if (is_finite(weights[j])) continue;
        if (std::none_of(zeros.begin(), zeros.end(),
                         [&](const auto& zero) { return is_meant_by(zero, table.points[j]); }))
            refuse(entry("F", j) + " is zero (or too small to divide by), so its relative error has no meaning",
                   "add the point to options.exact_at, leave the sample out, or give weights");
        weights[j] = 0;
    }
    if (largest_part(weights) == 0) refuse("F is all zero, so its relative error has no meaning", "give other samples");
    return weights;
}

template <class Scalar, class Point, class Weights>
Table<Scalar> make_table(Vector<Point> points, Matrix<Scalar> values, [[maybe_unused]] Weights& weights,
                         [[maybe_unused]] const Options& options) {
    require_finite(values, "F", "leave the sample out, or give its limit");
    Table<Scalar> table;
    if constexpr (std::is_same_v<std::decay_t<Weights>, Unweighted>) {
        table.weights.setOnes(points.size());
    } else if constexpr (!std::is_same_v<std::decay_t<Weights>, Relative>) {
        static_assert(!is_complex<typename ValueType<Weights, Vector<Point>>::Type>, "weights are real");
        table.weights = entries_at<RealOf<Scalar>>(weights, points, "W");
        check_weights(table.weights);
    }
    if constexpr (std::is_same_v<Point, Scalar>) table.points.swap(points);
    else table.points = convert_all<Scalar>(points);
    table.values.swap(values);
    if constexpr (std::is_same_v<std::decay_t<Weights>, Relative>) table.weights = relative_weights(table, options);
    return table;
}

template <class Points> Vector<PointOf<Points>> checked_points(const Points& z, Index columns) {
    check_size(vector_length(z, "Z"), columns);
    Vector<PointOf<Points>> points = copy_vector<PointOf<Points>>(z, "Z");
    require_finite(points, "Z", "leave the sample out, or give a finite point");
    return points;
}

template <class Values, class Points, class Weights>
Table<ScalarFor<Values, Points>> gather(Values& f, const Points& z, Weights&& weights,
                                        const Options& options = Options()) {
    using Scalar = ScalarFor<Values, Points>;
    auto points = checked_points(z, 1);
    Matrix<Scalar> values = entries_at<Scalar>(f, points, "F");
    return make_table(std::move(points), std::move(values), weights, options);
}

template <class Values, class Points, class Weights>
Table<ScalarFor<Values, Points>> gather_columns(const Values& f, const Points& z, Weights&& weights,
                                                const Options& options) {
    using Scalar = ScalarFor<Values, Points>;
    auto points = checked_points(z, f.cols());
    if (f.rows() != points.size())
        refuse("F has " + std::to_string(f.rows()) + " rows and Z has " + std::to_string(points.size()) + " entries",
               "give a row for each point and a column for each function");
    const Matrix<ElementOf<Values>>& plain = f.derived();
    return make_table(std::move(points), convert_all<Scalar>(plain), weights, options);
}

} // namespace ratmax::detail
