// What the results of `reduce` and `stieltjes` share.
#pragma once

#include <ratmax/detail/problem/prepare.hpp>

namespace ratmax::detail {

/// A sum of modes is fitted in double. This names it so that nothing is compiled until a caller asks.
template <class Scalar> using ModalReal = std::conditional_t<is_never<Scalar>, void, double>;

/// Refuses numbers that the other precision cannot hold.
template <class To, class Scalar, class Values> Table<To> in_precision(const Samples<Scalar, Values>& samples) {
    Table<To> table{convert_all<To>(samples.points), convert_all<To>(samples.values),
                    convert_all<RealOf<To>>(samples.weights)};
    require_finite(table.points, "Z", "scale the points into the range of double");
    require_finite(table.values, "F", "scale the values into the range of double");
    check_weights(table.weights);
    return table;
}

namespace base {
template <class Real> struct ModalVerdict {
    /// The largest weighted error on the samples, measured. That of a matrix is its largest singular value.
    Real error = 0;
    Real lower_bound = 0;
    /// `best` if the two meet, and otherwise `at_rounding`, `uncertified`, `stopped` or `target_missed`.
    Status status = Status::uncertified;
    /// As for a fit.
    Real rms_error = 0;
    Eigen::Index worst_sample = 0;
};
} // namespace base

/// `errors` are the weighted sizes that `error` is the largest of. The bound is in double, and may be rounded down
/// only.
template <class Scalar, class Values, class Fitted>
base::ModalVerdict<RealOf<Scalar>> modal_verdict(const Samples<Scalar, Values>& samples, const Fitted& fitted,
                                                 const Vector<RealOf<Scalar>>& errors, double bound, const Goal& goal,
                                                 bool was_stopped) {
    using Real = RealOf<Scalar>;
    Verdict<Real> of_entries;
    note_errors(of_entries, sample_errors(samples.weights, samples.values, fitted), samples.weights,
                samples.values.cols());
    const Real error = largest_part(errors);
    const Real scale =
        largest_error(samples.weights, samples.values, zero_matrix<Scalar>(fitted.rows(), fitted.cols()));
    const Real rounding = at_rounding_units * std::max(epsilon<Real>(), Real(epsilon<double>())) * scale;
    // A measured error may be below the true one by its rounding.
    const Real lower_bound = std::min(error, Real(Real(bound) * (1 - epsilon<Real>())));
    const Status status = was_stopped                                                  ? Status::stopped
                          : goal.target && !(error <= static_cast<Real>(*goal.target)) ? Status::target_missed
                          : error <= rounding                                          ? Status::at_rounding
                          : error + rounding <= lower_bound * Real(1 + default_tolerance<double>())
                              ? Status::best
                              : Status::uncertified;
    return {error, lower_bound, status, of_entries.rms_error, index_of_largest(errors)};
}

} // namespace ratmax::detail
