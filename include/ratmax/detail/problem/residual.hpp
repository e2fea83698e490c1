// A fit's error on all samples.
#pragma once

#include <ratmax/detail/numerics/deflated_quotient.hpp>
#include <ratmax/detail/problem/problem.hpp>

namespace ratmax::detail {

template <class Scalar> struct Residual {
    Matrix<Scalar> error;        ///< w (f - r)
    Vector<RealOf<Scalar>> size; ///< the 2-norm of each row of it
    Vector<Scalar> denominator;  ///< the sum d; at a support point, its beta
    RealOf<Scalar> largest = 0;  ///< the largest size; infinite if a sample is a pole
};

/// Redoes a sample at which the vectorised loop gave up.
template <class Scalar>
void mend_sample(Residual<Scalar>& residual, const Problem<Scalar>& problem, const Fit<Scalar>& fit, Index j) {
    const Scalar& z = problem.z[j];
    const Index terms = fit.t.size();
    const Index support = std::find(fit.t.data(), fit.t.data() + terms, z) - fit.t.data();
    residual.denominator[j] = support < terms ? fit.beta(support) : Scalar(0);
    for (Index k = 0; k < terms && support == terms; ++k)
        residual.denominator[j] += times(fit.beta(k), inverse(Scalar(z - fit.t[k])));
    const bool is_its_weight = support < terms && fit.beta(support) != Scalar(0);
    for (Index k = 0; k < problem.columns(); ++k) {
        const Sums<Scalar> sums = is_its_weight ? Sums<Scalar>{fit.alpha(support, k), fit.beta(support)}
                                                : sums_without_overflow(fit.quotient(k), z);
        residual.error(j, k) = (problem.f(j, k) - times(sums.numerator, inverse(sums.denominator))) * problem.w[j];
    }
    residual.size[j] = row_norm(residual.error, j);
    if (!is_finite(squared(residual.size[j]))) residual.size[j] = infinity<Scalar>();
}

/// Under weights, sides whose degrees differ by two or more want different support points, so the short one's plain sum
/// may cancel. This gives each column as the caller will evaluate it then; and nothing for any other fit.
template <class Scalar>
std::vector<DeflatedQuotient<Scalar>> deflated_columns(const Problem<Scalar>& problem, const Fit<Scalar>& fit) {
    std::vector<DeflatedQuotient<Scalar>> columns;
    if (!problem.weighted || std::abs(fit.degree.numerator - fit.degree.denominator) < 2) return columns;
    for (Index k = 0; k < problem.columns(); ++k)
        columns.emplace_back(fit.t, copy_of_column(fit.alpha, k), copy_of_column(fit.beta), problem.unit);
    return columns;
}

template <class Scalar> bool any_applies_at(const std::vector<DeflatedQuotient<Scalar>>& columns, const Scalar& z) {
    return std::any_of(columns.begin(), columns.end(), [&z](const auto& column) { return column.applies_at(z); });
}

/// Redoes a sample at which the plain sums cancel.
template <class Scalar>
void deflate_sample(Residual<Scalar>& residual, const Problem<Scalar>& problem, const Vector<Scalar>& t,
                    const std::vector<DeflatedQuotient<Scalar>>& columns, Index j) {
    constexpr int least_exponent = std::numeric_limits<RealOf<Scalar>>::min_exponent;
    const Scalar& z = problem.z[j];
    const Index nearest = nearest_node(t, z);
    const ScaledSum<Scalar> below = columns[0].denominator.at(t, z, nearest);
    for (Index k = 0; k < problem.columns(); ++k) {
        const ScaledSum<Scalar> above = columns[k].numerator.at(t, z, nearest);
        const Scalar value = times_power_of_two(divided(above.value, below.value), above.exponent - below.exponent);
        residual.error(j, k) = (problem.f(j, k) - value) * problem.w[j];
    }
    // Its sign matters, so it must not underflow.
    const Scalar d = z == t[nearest] ? below.value : divided(below.value, Scalar(z - t[nearest]));
    residual.denominator[j] = times_power_of_two(d, std::max(below.exponent, least_exponent - exponent_of(taxicab(d))));
    residual.size[j] = row_norm(residual.error, j);
    if (!is_finite(squared(residual.size[j]))) residual.size[j] = infinity<Scalar>();
}

/// From a fit's values to its errors, whose squares are added to `squares`.
template <class Scalar, class Values>
void add_errors(Scalar* errors, RealOf<Scalar>* squares, const Values& values, const Scalar* f, const RealOf<Scalar>* w,
                Index size) {
    for (Index j = 0; j < size; ++j) {
        const Scalar value = values[j];
        const Scalar error = from_parts<Scalar>((re(f[j]) - re(value)) * w[j], (im(f[j]) - im(value)) * w[j]);
        errors[j] = error;
        squares[j] += squared(error);
    }
}

/// Several functions share their divisions.
template <class Scalar>
void evaluate_columns(const Fit<Scalar>& fit, const Scalar* points, Index size, Strided<Scalar> values,
                      Scalar* denominators) {
    Vector<Scalar> z(size);
    std::copy_n(points, size, z.data());
    Matrix<Scalar> rows = cauchy_rows(z, fit.t);
    Matrix<Scalar> d = product(rows, fit.beta);
    for (Index j = 0; j < size; ++j) d(j) = inverse(denominators[j] = d(j));
    scale_rows(rows, d);
    for (Index k = 0; k < fit.alpha.cols(); ++k) std::fill_n(values.at(0, k), size, Scalar(0));
    add_block(values, 1, entries_of(rows), entries_of(fit.alpha), size, fit.t.size(), fit.alpha.cols());
}

/// At the highest degree, scanning so many takes a fraction of a second.
inline constexpr Index values_between_polls = 262144;

/// One pass over all samples.
template <class Scalar> Residual<Scalar> scan(const Problem<Scalar>& problem, const Fit<Scalar>& fit) {
    using Real = RealOf<Scalar>;
    Residual<Scalar> residual{Matrix<Scalar>(problem.size(), problem.columns()), Vector<Real>(problem.size()),
                              Vector<Scalar>(problem.size())};
    const std::vector<DeflatedQuotient<Scalar>> deflated = deflated_columns(problem, fit);
    const auto scan_chunk = [&](Index first, Index length) {
        Column<Real> size(&residual.size[first], length);
        std::fill_n(size.data(), length, Real(0));
        const bool shared = problem.columns() >= tile_columns;
        if (shared)
            evaluate_columns(fit, &problem.z[first], length, block_at(residual.error, first),
                             &residual.denominator[first]);
        for (Index k = 0; k < problem.columns(); ++k) {
            Scalar* error = &residual.error(first, k);
            Scalar* denominator = &residual.denominator[first];
            const Scalar* f = &problem.f(first, k);
            const Real* w = &problem.w[first];
            if (shared) add_errors(error, size.data(), error, f, w, length);
            else
                evaluate_chunk(fit.quotient(k), &problem.z[first], length, Real(1),
                               [&](Index from, Index some, const Split<Scalar>& values, const Split<Scalar>& below) {
                                   add_errors(error + from, &size[from], values, f + from, w + from, some);
                                   for (Index j = 0; j < some; ++j) denominator[from + j] = below[j];
                               });
        }
        if (problem.alternates())
            std::transform(&residual.error(first), &residual.error(first) + length, size.data(), taxicab<Scalar>);
        else take_roots(size);
        for_each_not_finite(size.data(), length, [&](Index j) { mend_sample(residual, problem, fit, first + j); });
        for (Index j = first; j < first + length && !deflated.empty(); ++j)
            if (any_applies_at(deflated, problem.z[j])) deflate_sample(residual, problem, fit.t, deflated, j);
    };
    const Index slab = chunk_size * (1 + values_between_polls / chunk_size / problem.columns());
    for (Index done = 0; done < problem.size(); done += slab) {
        const Index size = std::min(slab, problem.size() - done);
        for_each_chunk(size, [&](Index first, Index length) { scan_chunk(done + first, length); });
        problem.meter->note(operations<Scalar>(size, fit.t.size(), 2 * problem.columns()));
    }
    residual.largest = residual.size.maxCoeff();
    return residual;
}

/// Turns the sign of what is given on ascending real samples at each of these poles that lies among them.
template <class Scalar, class Signed>
void turn_at_poles(const Vector<Scalar>& z, const Poles<Scalar>& poles, Signed* values) {
    for (const ComplexOf<Scalar>& pole : poles)
        for (Index j = 0; j < z.size() && im(pole) == 0 && re(z[j]) < re(pole); ++j)
            values[j] = static_cast<Signed>(-values[j]);
}

/// The signs of the polynomial denominator q = d prod(z - t_k) on ascending real samples, up to one common sign. The
/// factors of fixed poles are left out.
template <class Scalar>
std::vector<signed char> denominator_signs(const Problem<Scalar>& problem, const Fit<Scalar>& fit,
                                           const Residual<Scalar>& residual) {
    Vector<Scalar> nodes = fit.t;
    sort_few(nodes);
    std::vector<signed char> signs(problem.size());
    const Scalar* z = problem.z.data();
    const Scalar* d = residual.denominator.data();
    signed char* sign = signs.data();
    for (Index passed = 0, j = 0; passed <= count(nodes); ++passed) {
        const Index end = passed == count(nodes)
                              ? problem.size()
                              : std::lower_bound(z, z + problem.size(), nodes[passed], precedes<Scalar>) - z;
        const int parity = passed % 2 == 0 ? 1 : -1;
        for (; j < end; ++j) sign[j] = static_cast<signed char>(parity * (int(re(d[j]) > 0) - int(re(d[j]) < 0)));
    }
    turn_at_poles(problem.z, problem.fixed_poles_of(fit.degree), sign);
    return signs;
}

/// Always true of complex data, which have no signs to change.
template <class Scalar>
bool keeps_one_sign([[maybe_unused]] const Problem<Scalar>& problem, [[maybe_unused]] const Fit<Scalar>& fit,
                    [[maybe_unused]] const Residual<Scalar>& residual) {
    if constexpr (is_complex<Scalar>) {
        return true;
    } else {
        const std::vector<signed char> signs = denominator_signs(problem, fit, residual);
        return signs[0] != 0 && std::count(signs.begin(), signs.end(), signs[0]) == count(signs);
    }
}

} // namespace ratmax::detail
