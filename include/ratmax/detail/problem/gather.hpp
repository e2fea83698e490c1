// Copies the caller's containers and callables into plain vectors. The only code that is templated on their types.
#pragma once

#include <ratmax/detail/problem/checks.hpp>
#include <ratmax/result.hpp>

namespace ratmax::detail {

/// Checked samples of one function or several.
template <class Scalar> using Table = Samples<Scalar, Matrix<Scalar>>;

/// In place of weights: all 1.
struct Unweighted {};

template <class T> inline constexpr bool is_weights = !std::is_same_v<std::decay_t<T>, Options>;

template <class Points> using PointOf = CommonScalar<ElementOf<Points>, ElementOf<Points>>;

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

template <class Scalar> Vector<RealOf<Scalar>> relative_weights(const Matrix<Scalar>& values) {
    Vector<RealOf<Scalar>> weights(values.rows());
    for (Index j = 0; j < weights.size(); ++j) {
        weights[j] = 1 / row_norm(values, j);
        if (!is_finite(weights[j]))
            refuse(entry("F", j) + " is zero (or too small to divide by), so its relative error has no meaning",
                   "leave the sample out, divide the zero out of F, or give weights");
    }
    return weights;
}

template <class Scalar, class Point, class Weights>
Table<Scalar> make_table(Vector<Point> points, Matrix<Scalar> values, [[maybe_unused]] Weights& weights) {
    require_finite(values, "F", "leave the sample out, or give its limit");
    Table<Scalar> table;
    if constexpr (std::is_same_v<std::decay_t<Weights>, Unweighted>) {
        table.weights.setOnes(points.size());
    } else if constexpr (std::is_same_v<std::decay_t<Weights>, Relative>) {
        table.weights = relative_weights(values);
    } else {
        static_assert(!is_complex<typename ValueType<Weights, Vector<Point>>::Type>, "weights are real");
        table.weights = entries_at<RealOf<Scalar>>(weights, points, "W");
        check_weights(table.weights);
    }
    if constexpr (std::is_same_v<Point, Scalar>) table.points.swap(points);
    else table.points = convert_all<Scalar>(points);
    table.values.swap(values);
    return table;
}

template <class Points> Vector<PointOf<Points>> checked_points(const Points& z, Index columns) {
    check_size(vector_length(z, "Z"), columns);
    Vector<PointOf<Points>> points = copy_vector<PointOf<Points>>(z, "Z");
    require_finite(points, "Z", "leave the sample out, or give a finite point");
    return points;
}

template <class Values, class Points, class Weights>
Table<ScalarFor<Values, Points>> gather(Values& f, const Points& z, Weights&& weights) {
    using Scalar = ScalarFor<Values, Points>;
    auto points = checked_points(z, 1);
    Matrix<Scalar> values = entries_at<Scalar>(f, points, "F");
    return make_table(std::move(points), std::move(values), weights);
}

template <class Values, class Points, class Weights>
Table<ScalarFor<Values, Points>> gather_columns(const Values& f, const Points& z, Weights&& weights) {
    using Scalar = ScalarFor<Values, Points>;
    static_assert(is_eigen<Values>, "F is an Eigen matrix: a row a point, a column a function");
    auto points = checked_points(z, f.cols());
    if (f.rows() != points.size())
        refuse("F has " + std::to_string(f.rows()) + " rows and Z has " + std::to_string(points.size()) + " entries",
               "give a row for each point and a column for each function");
    const Matrix<ElementOf<Values>>& plain = f.derived();
    return make_table(std::move(points), convert_all<Scalar>(plain), weights);
}

} // namespace ratmax::detail
