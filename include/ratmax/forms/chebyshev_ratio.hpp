// Numerator and denominator in Chebyshev polynomials, which keep their digits at any degree and on any interval.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/forms/common.hpp>
#include <ratmax/detail/numerics/nodes.hpp>

namespace ratmax {

namespace detail {

/// sum(ascending[k] T_k(t)) by Clenshaw's recurrence. `slack` gets the most that rounding can do to it for a t in
/// [-1, 1], in units of epsilon: an error in step k acts like one in coefficient k, times the height of T_k.
template <class Number, class Scalar>
Number clenshaw(const Vector<Scalar>& ascending, const Number& t, RealOf<Number>& slack) {
    Number next(0);
    Number after(0);
    for (Index k = ascending.size() - 1; k >= 0; --k) {
        const Number product = times(k > 0 ? Number(t + t) : t, next);
        const Number rest = Number(ascending[k]) - after;
        after = std::exchange(next, product + rest);
        const RealOf<Number> height =
            k % 2 == 0 ? RealOf<Number>(1) : std::min<RealOf<Number>>(1, taxicab(t) * static_cast<int>(k));
        slack += height * (taxicab(product) * (is_complex<Number> ? 2 : 1) + taxicab(rest) + taxicab(next)) / 2;
    }
    return next;
}

} // namespace detail

/// sum(numerator[k] T_k(t)) / sum(denominator[k] T_k(t)), where t runs from -1 at `from` to 1 at `to`.
template <class Scalar> struct ChebyshevRatio {
    detail::Vector<Scalar> numerator;
    /// Its first coefficient is 1, unless there is a pole on the interval; then one of its largest is.
    detail::Vector<Scalar> denominator;
    Scalar from{};
    Scalar to{};
    /// The weighted maximum error of this form: measured on the samples, or on a domain with its rounding allowed for.
    detail::RealOf<Scalar> error = 0;

    template <class Points> auto operator()(const Points& z) const {
        return detail::at_each<Scalar>(z, [this](const auto& point) {
            detail::RealOf<Scalar> unused = 0;
            const auto t = variable(point);
            return detail::divided(detail::clenshaw(numerator, t, unused), detail::clenshaw(denominator, t, unused));
        });
    }

    /// The t that belongs to z.
    template <class Number> [[nodiscard]] Number variable(const Number& z) const {
        const detail::RealOf<Scalar> half = 0.5;
        return detail::divided(Number(z - Number(Scalar(from * half + to * half))),
                               Number(Scalar(to * half - from * half)));
    }
};

namespace detail {

/// The ends of the real points; of complex ones, two that are about as far apart as any.
template <class Scalar> std::pair<Scalar, Scalar> extent_of(const Samples<Scalar>& samples, bool mirrored) {
    const auto farthest_from = [&samples](const Scalar& start) {
        Vector<RealOf<Scalar>> distances(samples.points.size());
        for (Index j = 0; j < distances.size(); ++j)
            distances[j] = magnitude(Scalar(samples.points[j] / RealOf<Scalar>(2) - start / RealOf<Scalar>(2)));
        return samples.points[index_of_largest(distances)];
    };
    const Scalar one = farthest_from(mirrored ? Scalar(0) : samples.points[0]);
    const Scalar other = mirrored ? Scalar(-one) : farthest_from(one);
    if (one == other) return {one - Scalar(taxicab(one) + 1), one + Scalar(taxicab(one) + 1)};
    return precedes(one, other) ? std::pair(one, other) : std::pair(other, one);
}

/// Of both sides of r, from their values at as many Chebyshev points as r has support points.
template <class Fine, class Scalar>
std::array<Vector<Fine>, 2> chebyshev_coefficients(const Result<Scalar>& fit, const ChebyshevRatio<Scalar>& form) {
    using Real = RealOf<Fine>;
    using std::atan;
    using std::cos;
    const Barycentric<Scalar>& r = fit.function;
    const Index size = r.degree() + 1;
    const auto cosine = [size, pi = Real(4 * atan(Real(1)))](Index k, Index j) {
        return Real(cos(Real(pi * Real(k * (2 * j + 1) % (4 * size)) / Real(2 * size))));
    };
    Vector<Fine> support = convert_all<Fine>(r.support_points());
    for (Fine& point : support) point = form.variable(point);
    Vector<Fine> nodes(size);
    for (Index j = 0; j < size; ++j) nodes[j] = cosine(1, j);
    const Unbounded<Fine> factors = node_products(nodes, support);
    Matrix<Fine> rows = cauchy_rows(nodes, support);
    scale_rows(rows, factors.in_units_of(factors.largest_exponent()));
    const auto side = [&](const Vector<Scalar>& weights, int most) {
        const Matrix<Fine> values = product(rows, Matrix<Fine>(convert_all<Fine>(weights)));
        Vector<Fine> ascending = Vector<Fine>::Zero(degree_of_side(r, weights, most) + 1);
        for (Index k = 0; k < ascending.size(); ++k)
            for (Index j = 0; j < size; ++j) ascending[k] += values(j) * Real(cosine(k, j) * (k > 0 ? 2 : 1));
        if (form.from == -form.to) drop_absent_powers(ascending, r, weights);
        return ascending;
    };
    return {side(r.numerator_weights(), fit.degree.numerator), side(r.denominator_weights(), fit.degree.denominator)};
}

template <class Scalar>
RealOf<Scalar> error_on_domain(const ChebyshevRatio<Scalar>& form, const Samples<Scalar>& survey,
                               const RealOf<Scalar>& fit_error) {
    using Fine = Wider<Scalar>;
    using Real = RealOf<Fine>;
    constexpr double units_of_division = is_complex<Scalar> ? 2 : 0.5;
    constexpr int units_moved = 8;
    const Vector<Fine> top = convert_all<Fine>(form.numerator);
    const Vector<Fine> bottom = convert_all<Fine>(form.denominator);
    const auto at = [&](const Fine& t) {
        Real above = 0;
        Real below = 0;
        const Fine q = clenshaw(bottom, t, below);
        const Fine value = divided(clenshaw(top, t, above), q);
        // Off [-1, 1], the polynomials that carry a step's error grow.
        Vector<Fine> highest = Vector<Fine>::Zero(std::max(top.size(), bottom.size()));
        highest[highest.size() - 1] = Fine(1);
        Real unused = 0;
        const Real growth = is_complex<Scalar> ? Real(1 + magnitude(clenshaw(highest, t, unused))) : Real(1);
        return std::pair(value, Real(growth * (above + magnitude(value) * below) / magnitude(q)));
    };
    return error_on_domain(survey, fit_error, [&](const Fine& z) {
        const Fine t = form.variable(z);
        const auto [value, slack] = at(t);
        // t is rounded twice itself.
        const Real moved = magnitude(Fine(at(Fine(t * Real(1 - units_moved * Real(epsilon<Scalar>())))).first - value));
        return std::pair(value, Real(slack + magnitude(value) * Real(units_of_division) +
                                     moved / Real(epsilon<Scalar>()) * Real(2 * units_of_division) / units_moved));
    });
}

} // namespace detail

/// Returns the fit's Chebyshev coefficients on the interval that its samples span, with their mirror images under a
/// symmetry. Poles that cluster at the interval cost this form digits, which shows in its error.
template <class Scalar> ChebyshevRatio<Scalar> chebyshev_ratio(const Result<Scalar>& fit) {
    using Fine = detail::Wider<Scalar>;
    if (fit.samples.points.size() == 0) detail::refuse("fit has no samples", "pass the result of minimax");
    ChebyshevRatio<Scalar> form;
    std::tie(form.from, form.to) = detail::extent_of(fit.samples, fit.options.symmetry != Symmetry::none);
    const auto [top, bottom] = detail::chebyshev_coefficients<Fine>(fit, form);
    // With no root on the interval, no coefficient is as much as twice the first.
    Fine unit = bottom[0];
    for (const Fine& coefficient : bottom)
        if (detail::magnitude(coefficient) > 2 * detail::magnitude(unit)) unit = coefficient;
    const auto scaled = [&unit](detail::Vector<Fine> side) {
        for (Fine& coefficient : side) coefficient = coefficient == unit ? Fine(1) : detail::divided(coefficient, unit);
        return detail::convert_all<Scalar>(side);
    };
    form.numerator = scaled(top);
    form.denominator = scaled(bottom);
    form.error = std::max({detail::error_of(form, fit.samples), detail::error_of(form, fit.survey),
                           detail::error_on_domain(form, fit.survey, fit.error)});
    detail::require_finite_error(form.error, "chebyshev_ratio");
    return form;
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
