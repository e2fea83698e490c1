// A rational function while it is being fitted.
#pragma once

#include <ratmax/detail/numerics/nodes.hpp>
#include <ratmax/detail/numerics/roots.hpp>
#include <ratmax/options.hpp>

namespace ratmax::detail {

/// The paper's (3.2), with a numerator for each column of the data.
template <class Scalar> struct Fit {
    Vector<Scalar> t;
    Matrix<Scalar> alpha;
    Matrix<Scalar> beta; ///< one column
    Degree degree;       ///< at most; t has one point more than the larger of the two

    [[nodiscard]] Quotient<Scalar> quotient(Index k) const { return {t.data(), &alpha(0, k), beta.data(), t.size()}; }

    void normalize() { scale_by_power_of_two(alpha, -normalize_by_power_of_two(beta)); }
};

inline Index terms_of(Degree degree) { return std::max(degree.numerator, degree.denominator) + 1; }

/// Whether a type is at least the `least` on both sides.
inline bool has_room(Degree least, Degree type) {
    return type.numerator >= least.numerator && type.denominator >= least.denominator;
}

inline Degree lowered(Degree degree, Degree by) {
    return {degree.numerator - by.numerator, degree.denominator - by.denominator};
}

template <class Scalar> Fit<Scalar> zero_fit(Index columns) {
    return {Vector<Scalar>::Zero(1), zero_matrix<Scalar>(1, columns), identity<Scalar>(1), 0};
}

template <class Scalar> using Poles = std::vector<ComplexOf<Scalar>>;

template <class Complex> std::vector<Complex> with_more(std::vector<Complex> poles, const std::vector<Complex>& more) {
    poles.insert(poles.end(), more.begin(), more.end());
    return poles;
}

/// With Wider<Scalar> as Refined, they are the very ones that the caller will find. Those of a `nearby` fit save time.
/// The `known` ones are left out.
template <class Refined, class Scalar>
Poles<Scalar> poles_of(const Fit<Scalar>& fit, const Poles<Scalar>& nearby = {}, const Poles<Scalar>& known = {}) {
    const auto poles = convert_all<ComplexOf<Scalar>>(finite_roots<Refined>(
        fit.t, copy_of_column(fit.beta), fit.degree.denominator, to_vector(nearby), to_vector(known)));
    return {poles.data(), poles.data() + poles.size()};
}

/// The rows C/d, in which r = rows alpha and 1 = rows beta.
template <class Scalar> Matrix<Scalar> cardinal_rows(const Vector<Scalar>& z, const Fit<Scalar>& fit) {
    Matrix<Scalar> rows = cauchy_rows(z, fit.t);
    Matrix<Scalar> d = product(rows, fit.beta);
    for (Index j = 0; j < d.size(); ++j) d(j) = inverse(d(j));
    scale_rows(rows, d);
    return rows;
}

/// A row for each point.
template <class Scalar> Matrix<Scalar> values_of(const Fit<Scalar>& fit, const Vector<Scalar>& z) {
    return product(cardinal_rows(z, fit), fit.alpha);
}

/// How far rounding of the weights can move values of these sizes, in units of that rounding.
template <class Scalar>
Vector<RealOf<Scalar>> sensitivity_at(const Fit<Scalar>& fit, const Vector<Scalar>& z,
                                      const Vector<RealOf<Scalar>>& sizes) {
    const Matrix<Scalar> rows = cardinal_rows(z, fit);
    Vector<RealOf<Scalar>> sums = Vector<RealOf<Scalar>>::Zero(z.size());
    for (Index k = 0; k < fit.t.size(); ++k) {
        const RealOf<Scalar> alpha = row_norm(fit.alpha, k);
        for (Index j = 0; j < z.size(); ++j)
            sums[j] += magnitude(rows(j, k)) * (alpha + sizes[j] * magnitude(fit.beta(k)));
    }
    return sums;
}

/// The same function, if each side has a support point to spare.
template <class Scalar> Fit<Scalar> without_heaviest_support_point(const Fit<Scalar>& fit) {
    Vector<RealOf<Scalar>> sizes(fit.t.size());
    for (Index k = 0; k < sizes.size(); ++k) sizes[k] = taxicab(fit.beta(k));
    Indices kept = first_indices(sizes.size());
    const Index dropped = index_of_largest(sizes);
    kept.erase(kept.begin() + dropped);
    Vector<Scalar> gaps = rows_at(fit.t, kept);
    for (Scalar& gap : gaps) gap -= fit.t[dropped];
    Fit<Scalar> less{rows_at(fit.t, kept), rows_at(fit.alpha, kept), rows_at(fit.beta, kept), fit.degree};
    scale_rows(less.alpha, gaps);
    scale_rows(less.beta, gaps);
    return less;
}

template <class Scalar> Fit<ComplexOf<Scalar>> as_complex(const Fit<Scalar>& fit) {
    using Complex = ComplexOf<Scalar>;
    return {convert_all<Complex>(fit.t), convert_all<Complex>(fit.alpha), convert_all<Complex>(fit.beta), fit.degree};
}

/// The sum d at one point; at a support point, its beta.
template <class Complex> Complex denominator_at(const Fit<Complex>& fit, const Complex& z) {
    return product(cauchy_rows(to_vector<Complex>({z}), fit.t), fit.beta)(0);
}

/// Whether r(conj z) = conj r(z), exactly.
template <class Complex> bool is_mirrored(const Fit<Complex>& fit) {
    bool mirrored = is_self_conjugate(fit.t, copy_of_column(fit.beta));
    for (Index k = 0; k < fit.alpha.cols() && mirrored; ++k)
        mirrored = is_self_conjugate(fit.t, copy_of_column(fit.alpha, k));
    return mirrored;
}

/// log 1/|q|^2 for the polynomial denominator q.
template <class Scalar> Logs inverse_denominator_logs(const Vector<Scalar>& z, const Fit<Scalar>& fit) {
    constexpr int pole_on_a_sample = 8; // counts as epsilon to this power: a large weight, not an infinite one
    const double least = log_squared(epsilon<Scalar>()) * pole_on_a_sample;
    const Matrix<Scalar> sums = product(cauchy_rows(z, fit.t), fit.beta);
    Logs logs = node_products(z, fit.t).logs();
    for (Index j = 0; j < logs.size(); ++j) logs[j] = -logs[j] - std::max(log_squared(sums(j)), least);
    return logs;
}

} // namespace ratmax::detail
