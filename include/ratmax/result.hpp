// What a fit returns.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/certificate.hpp>
#include <ratmax/detail/numerics/measure.hpp>

namespace ratmax {

/// Later releases may add statuses.
enum class Status {
    best,           ///< the error is within the tolerance of lower_bound, rounding allowed for
    best_pole_free, ///< the same against pole_free_lower_bound only
    at_rounding,    ///< the error is at the rounding level of the data
    uncertified,    ///< the best that was found; the bounds say how far off it can be
    stopped,        ///< the step limit or on_step ended the search; the best so far
    target_missed,  ///< the error asked for was not reached; the best so far
    converged       ///< a least-squares fit is at a local minimum
};

/// Its name, as it stands above.
[[nodiscard]] inline std::string to_string(Status status) {
    switch (status) {
    case Status::best: return "best";
    case Status::best_pole_free: return "best_pole_free";
    case Status::at_rounding: return "at_rounding";
    case Status::uncertified: return "uncertified";
    case Status::stopped: return "stopped";
    case Status::target_missed: return "target_missed";
    case Status::converged: return "converged";
    }
    return "unknown";
}

/// What kept a fit from its TargetError, or from the RMS error that is enough for `automatic`. Later releases may add
/// limits.
enum class Limit {
    none,
    max_degree,   ///< options.max_degree
    rounding,     ///< the error is at the rounding level of the data
    noise,        ///< neighbouring samples scatter by more than the target
    jump,         ///< f has a step of more than twice the target
    max_gain,     ///< the samples pass options.max_gain by more than the target
    poles,        ///< only poles that the options rule out would do far better
    samples,      ///< they are too few for a higher degree
    positive_real ///< the samples' real part is negative by more than the target
};

/// Its name, as it stands above.
[[nodiscard]] inline std::string to_string(Limit limit) {
    switch (limit) {
    case Limit::none: return "none";
    case Limit::max_degree: return "max_degree";
    case Limit::rounding: return "rounding";
    case Limit::noise: return "noise";
    case Limit::jump: return "jump";
    case Limit::max_gain: return "max_gain";
    case Limit::poles: return "poles";
    case Limit::samples: return "samples";
    case Limit::positive_real: return "positive_real";
    }
    return "unknown";
}

/// What an error refers to, in the caller's order or along the domain.
template <class Scalar, class Values = detail::Vector<Scalar>> struct Samples {
    detail::Vector<Scalar> points;
    Values values;
    detail::Vector<detail::RealOf<Scalar>> weights;
};

namespace detail {
namespace base {
/// The fields that Result and ColumnsResult share.
template <class Real> struct Verdict {
    /// The type that the bounds refer to.
    Degree degree;
    /// The weighted maximum error of the function on the samples, measured.
    Real error = 0;
    /// No rational function of the type has a smaller error.
    Real lower_bound = 0;
    /// The same against real functions whose denominator keeps one sign on the samples.
    Real pole_free_lower_bound = 0;
    Status status = Status::uncertified;
    /// After TargetError: whether a bound shows that one degree less cannot reach it.
    bool degree_is_lowest = false;
    /// What it was fitted with, less on_step and with all fixed poles; so it says which functions the bounds are
    /// against.
    Options options;
    /// What stood in the way, if the status is target_missed, or if `automatic` stopped short of its RMS error.
    Limit limited_by = Limit::none;
    /// The root mean square of the weighted errors, over all entries of the samples whose weight is not 0.
    Real rms_error = 0;
    /// Where the error is largest, as an index into the samples.
    Eigen::Index worst_sample = 0;
    /// The samples that reject_outliers has left out, ascending. Their weights are 0, so no error or bound counts them.
    std::vector<Eigen::Index> outliers;
};

} // namespace base

using base::Verdict;

/// Sets the fields that follow from the error at each sample, which is the 2-norm of so many entries.
template <class Real>
void note_errors(Verdict<Real>& verdict, const Vector<Real>& errors, const Vector<Real>& weights, Index columns) {
    verdict.error = largest_part(errors);
    verdict.worst_sample = 0;
    Working<Real> sum = 0;
    Index counted = 0;
    for (Index j = 0; j < errors.size(); ++j) {
        counted += Index(weights[j] > 0);
        if (errors[j] > errors[verdict.worst_sample] || !(weights[verdict.worst_sample] > 0)) verdict.worst_sample = j;
        if (errors[j] > 0) sum += squared(Real(errors[j] / verdict.error));
    }
    const auto entries = static_cast<double>(std::max<Index>(counted * columns, 1));
    verdict.rms_error =
        is_finite(verdict.error) ? verdict.error * Real(square_root(Working<Real>(sum / entries))) : verdict.error;
}
} // namespace detail

/// Later releases may add fields.
template <class Scalar> struct Result : detail::base::Verdict<detail::RealOf<Scalar>> {
    Barycentric<Scalar> function;
    Samples<Scalar> samples;
    /// On a domain: the samples, and all further points at which the error was checked. Otherwise empty.
    Samples<Scalar> survey;
    Certificate<Scalar> certificate = {};

    /// The value at a point, or the values at a vector of points.
    template <class Points> auto operator()(const Points& z) const { return function(z); }
};

namespace detail {
/// For a fit on a domain, whose error is that of its survey. The other fields refer to its samples.
template <class Scalar> void note_samples(Result<Scalar>& fit) {
    const RealOf<Scalar> error = fit.error;
    const Samples<Scalar>& samples = fit.samples;
    note_errors(fit, sample_errors(samples.weights, samples.values, fit(samples.points)), samples.weights, 1);
    fit.error = error;
}
} // namespace detail

/// Several functions with the same poles. The error is the largest weighted 2-norm of a row's.
template <class Scalar> struct ColumnsResult : detail::base::Verdict<detail::RealOf<Scalar>> {
    /// One a column, all with the same support points and denominator weights.
    std::vector<Barycentric<Scalar>> functions;
    Samples<Scalar, detail::Matrix<Scalar>> samples;
    Certificate<Scalar> certificate = {};

    /// One column, with its own error, as every form takes it. The bounds are for all columns together, so one of
    /// several has none.
    [[nodiscard]] Result<Scalar> column(Eigen::Index k) const {
        if (k < 0 || k >= detail::count(functions))
            detail::refuse("k is " + std::to_string(k) + ", and the fit has " + std::to_string(functions.size()) +
                               " columns",
                           "count them from 0");
        Result<Scalar> one{
            {*this}, functions[k], {samples.points, detail::copy_of_column(samples.values, k), samples.weights}, {}};
        if (functions.size() == 1) {
            one.certificate = certificate;
            return one;
        }
        const auto errors = detail::sample_errors(samples.weights, one.samples.values, one(samples.points));
        detail::note_errors(one, errors, samples.weights, 1);
        one.lower_bound = one.pole_free_lower_bound = 0;
        one.degree_is_lowest = false;
        one.limited_by = Limit::none;
        one.options.positive_real = this->options.positive_real && k % (this->options.inputs + 1) == 0; // the diagonal
        one.options.inputs = 1;
        one.status = detail::is_rounding(errors, samples.weights, one.samples.values) ? Status::at_rounding
                                                                                      : Status::uncertified;
        return one;
    }

    /// At a point, a vector with an entry a column. At a vector of points, a matrix laid out like F.
    template <class Points> auto operator()(const Points& z) const {
        if constexpr (detail::is_data<Points>) {
            using Value = typename Barycentric<Scalar>::template Value<detail::ElementOf<Points>>;
            detail::Matrix<Value> values(detail::count(z), detail::count(functions));
            for (detail::Index k = 0; k < values.cols(); ++k)
                std::copy_n(functions[k](z).data(), values.rows(), values.data() + k * values.rows());
            return values;
        } else {
            detail::Vector<typename Barycentric<Scalar>::template Value<Points>> values(detail::count(functions));
            for (detail::Index k = 0; k < values.size(); ++k) values[k] = functions[k](z);
            return values;
        }
    }
};

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
