// The evidence for a fit's bounds, from which another program can prove them. docs/certificates.md has the theorems.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/barycentric.hpp>
#include <ratmax/options.hpp>

namespace ratmax {

/// For one kind of function. Fields that no bound needs are empty. Numbers are in the fit's precision, or in double if
/// that is float. Under a symmetry, where r(z) = z^power R(z^2), edge_points and the witness are R's.
template <class Scalar> struct Evidence {
    using Number = detail::Working<Scalar>;

    /// For lower_bound, by duality: indices into the fit's samples, and log2 of the weight y on each.
    std::vector<Eigen::Index> samples;
    std::vector<double> log2_weights;
    /// Under max_gain: points of the axis or circle, and log2 of the weight on |p / max_gain|^2 - |q|^2 at each.
    std::vector<Number> edge_points;
    std::vector<double> edge_log2_weights;
    /// In place of all those: a sample whose own gain passes max_gain by the bound.
    std::optional<Eigen::Index> excess_at;

    /// For pole_free_lower_bound, where that is higher: the samples at which the witness's error alternates, ascending.
    std::vector<Eigen::Index> alternant;
    Barycentric<Number> witness;
    Degree witness_degree;

    /// The points of exact_at, with their conjugates and without their mirror images; and a row of values for each.
    detail::Vector<Number> exact_points;
    detail::Matrix<Number> exact_values;
};

/// Later releases may add fields.
template <class Scalar> struct Certificate : Evidence<Scalar> {
    /// For an odd fit, if 0 is not among its points: the same against functions R(z^2) / z.
    std::optional<Evidence<Scalar>> with_pole_at_zero;
};

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
