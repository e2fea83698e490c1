// What the forms share: Horner's rule, and the error that each states.
#pragma once

#include <ratmax/detail/numerics/measure.hpp>
#include <ratmax/poles.hpp>

namespace ratmax::detail {

template <class Number, class Scalar> Number horner(const Scalar* ascending, Index size, const Number& z) {
    Number sum = size > 0 ? Number(ascending[size - 1]) : Number(0);
    for (Index i = size - 2; i >= 0; --i) sum = times(sum, z) + ascending[i];
    return sum;
}

/// The most that rounding can do to that, in units of epsilon: half a unit for each real operation (Higham's running
/// bound). Complex products lose about twice as much, and results below `least` as much as it does.
template <class Number, class Scalar>
RealOf<Number> horner_slack(const Scalar* ascending, Index size, const Number& z, const RealOf<Number>& least) {
    Number sum = size > 0 ? Number(ascending[size - 1]) : Number(0);
    RealOf<Number> slack = 0;
    for (Index i = size - 2; i >= 0; --i) {
        slack = (slack + magnitude(sum) * (is_complex<Number> ? 2 : 1)) * magnitude(z);
        sum = times(sum, z) + ascending[i];
        slack += magnitude(sum) + 2 * least;
    }
    return slack / 2;
}

template <class Number> void times_linear(Vector<Number>& ascending, const Number& root) {
    for (Index i = ascending.size() - 1; i >= 0; --i)
        ascending[i] = (i > 0 ? ascending[i - 1] : Number(0)) - times(root, ascending[i]);
}

/// Multiplied out term by term. Exact for multiple roots, but terms cancel at high degree.
template <class Number> Vector<Number> coefficients_from_terms(const NodeSum<Number>& sum, Index size) {
    Vector<Number> total = Vector<Number>::Zero(size + 1);
    Vector<Number> node_polynomial = total;
    node_polynomial[0] = Number(1);
    for (Index k = 0; k < sum.nodes.size(); ++k) {
        times_linear(total, sum.nodes[k]);
        for (Index i = 0; i < total.size(); ++i) total[i] += times(sum.weights[k], node_polynomial[i]);
        times_linear(node_polynomial, sum.nodes[k]);
    }
    scale_by_power_of_two(total, sum.exponent);
    return total.head(size);
}

/// The highest power that one side of r can have within a degree.
template <class Scalar> int degree_of_side(const Barycentric<Scalar>& r, const Vector<Scalar>& weights, int most) {
    most = std::min(most, r.degree());
    return most > 0 && !has_power(r.support_points(), weights, most) ? most - 1 : most;
}

/// A side that is even or odd has only rounding in its other terms.
template <class Number, class Scalar>
void drop_absent_powers(Vector<Number>& ascending, const Barycentric<Scalar>& r, const Vector<Scalar>& weights) {
    for (Index i = 0; i < ascending.size(); ++i)
        if (!has_power(r.support_points(), weights, i)) ascending[i] = Number(0);
}

template <class Form, class Scalar> RealOf<Scalar> error_of(const Form& form, const Samples<Scalar>& samples) {
    return largest_error(samples.weights, samples.values, form(samples.points));
}

/// The largest error on a domain, from the errors on a validation grid, which holds the peaks of the fit. A form's own
/// may lie between the points, so each counts as high as its parabola, and what passes `fit_error` is padded.
template <class Scalar, class Real>
Real largest_between(const Vector<Scalar>& z, const Vector<Real>& errors, const Real& fit_error) {
    constexpr int padding_parts = 16;
    constexpr int lopsided = 8; // gaps that differ by more tell nothing of the curve between them
    Real largest = largest_part(errors);
    for (Index j = 1; j + 1 < errors.size() && is_finite(largest); ++j) {
        if (errors[j - 1] == 0 || errors[j + 1] == 0) continue; // a point that does not count
        const Real rise = errors[j] - errors[j - 1];
        const Real fall = errors[j] - errors[j + 1];
        const auto ratio = static_cast<Real>(magnitude(Scalar(z[j + 1] - z[j])) / magnitude(Scalar(z[j] - z[j - 1])));
        if (!(rise > 0 && fall >= 0 && ratio < lopsided && ratio * lopsided > 1)) continue;
        const Real curvature = (rise + fall / ratio) / (1 + ratio);
        const Real slope = rise - curvature;
        largest = std::max(largest, Real(errors[j] + slope / curvature * slope / 2 / 2));
    }
    return largest + std::max(Real(largest - fit_error), Real(0)) / padding_parts;
}

/// The error on the domain of a form that `exact(z)` evaluates more finely, giving a value and what rounding may add.
template <class Scalar, class Exact>
RealOf<Scalar> error_on_domain(const Samples<Scalar>& survey, const RealOf<Scalar>& fit_error, const Exact& exact) {
    using Fine = Wider<Scalar>;
    Vector<RealOf<Scalar>> errors(survey.points.size());
    for (Index j = 0; j < errors.size(); ++j) {
        const auto [value, slack] = exact(convert<Fine>(survey.points[j]));
        const auto error = static_cast<RealOf<Scalar>>(
            survey.weights[j] * (magnitude(Fine(convert<Fine>(survey.values[j]) - value)) + slack * epsilon<Scalar>()));
        errors[j] = survey.weights[j] == 0 ? RealOf<Scalar>(0) : is_nan(error) ? infinity<Scalar>() : error;
    }
    return largest_between(survey.points, errors, fit_error);
}

template <class Real> void require_finite_error(const Real& error, const char* form) {
    if (!is_finite(error))
        refuse(std::string(form) +
                   " cannot hold this fit: a pole rounds onto a sample, or a term passes the range of numbers",
               "use the fit itself or another form, scale the variable, or fit a lower degree");
}

} // namespace ratmax::detail
