// The lower bound against all positive measures on an interval. Multipliers y prove it if
//     phi(x) = Re sum conj(y) / (z - x)
// is at most 0 on the whole interval, and, where a constant is free, if their sum has no real part. Computed ones miss
// that by a little. So a multiple of others, whose phi is positive throughout, is taken off until it can be proved.
#pragma once

#include <ratmax/detail/modal/best_measure.hpp>
#include <ratmax/detail/modal/enclosure.hpp>

namespace ratmax::detail {

/// Multipliers whose phi is positive on the whole range, which holds no sample.
template <class Real>
Vector<std::complex<Real>> positive_multipliers(const Vector<std::complex<Real>>& z, const Vector<Real>& weights,
                                                const PoleRange<Real>& range, bool has_constant) {
    using Complex = std::complex<Real>;
    Vector<Complex> y = Vector<Complex>::Zero(z.size());
    const auto direction = [](const Complex& from, const Real& x) {
        return is_finite(x) ? conjugate(from - x) / magnitude(from - x) : Complex(x > 0 ? -1 : 1);
    };
    const Real inside = range.clamped(0);
    for (Index j = 0, earlier = -1; j < z.size(); ++j) {
        if (!has_constant) {
            // The fraction turns by less than half a turn from one end to the other.
            const Complex middle = direction(z[j], range.from) + direction(z[j], range.to);
            y[j] = middle / magnitude(middle) * weights[j];
        } else if (im(z[j]) != 0) {
            y[j] = Complex(0, im(z[j]) > 0 ? -weights[j] : weights[j]);
        } else if (const Index k = std::exchange(earlier, j); k >= 0) {
            const bool falls = ((re(z[j]) > inside) == (re(z[k]) > inside)) == (re(z[j]) > re(z[k]));
            const Real weight = std::min(weights[j], weights[k]) * (falls ? 1 : -1);
            y[k] += weight;
            y[j] -= weight;
        }
    }
    return y;
}

/// Far out, phi is a function of u = 1 / x. It is divided there by |u|, or by u^2 where the term in u is 0.
template <class Real>
bool is_nowhere_positive(const Vector<std::complex<Real>>& z, const Vector<std::complex<Real>>& y,
                         const PoleRange<Real>& range, bool has_constant) {
    using Complex = std::complex<Real>;
    constexpr Index most_places = 20000;
    constexpr int rounding_units = 4;
    const Real outside = range.outside;
    const Vector<Complex> ones = Vector<Complex>::Ones(z.size());
    for (const int side : {0, -1, 1}) {
        const Real from = std::max(range.from, side < 0   ? Real(-infinity<Real>())
                                               : side > 0 ? outside
                                                          : Real(-outside));
        const Real to = std::min(range.to, side > 0 ? infinity<Real>() : side < 0 ? Real(-outside) : outside);
        if (!(from < to)) continue;
        Fractions<Real> phi{side == 0 ? z : ones, side == 0 ? ones : z, Matrix<Complex>(z.size(), 1)};
        for (Index j = 0; j < z.size(); ++j)
            phi.numerators(j) = times(conjugate(y[j]), side == 0 ? Complex(1) : has_constant ? -z[j] : Complex(-side));
        if (!phi.real_part(1).stays_below([](const Matrix<Complex>& rows, Index j) { return re(rows(j)); }, Real(0),
                                          rounding_units * epsilon<Real>(), side == 0 ? from : Real(1 / to),
                                          side == 0 ? to : Real(1 / from), most_places + z.size() * 64))
            return false;
    }
    return true;
}

/// The range holds no sample. Unless the problem has a constant, one of its ends is finite.
template <class Real>
Real proved_bound(const ModalProblem<Real>& problem, const PoleRange<Real>& range, DualPoint<Real> multipliers) {
    using Complex = std::complex<Real>;
    constexpr double first_cost = 1e-5; // as a share of the bound
    constexpr int growth = 3;
    const Real unproved = multipliers.bound(problem);
    if (!(unproved > 0)) return 0;
    Vector<Complex>& y = multipliers.y;
    const Vector<Complex> z = rows_at(problem.points, multipliers.samples);
    const Vector<Real> weights = rows_at(problem.weights, multipliers.samples);
    const Vector<Complex> positive = positive_multipliers(z, weights, range, problem.has_constant);
    const Vector<Complex> values = rows_at(copy_of_column(problem.values), multipliers.samples);
    Vector<Real> sizes(y.size());
    Real price = taxicab(re(dot(positive, values)));
    for (Index j = 0; j < y.size(); ++j) {
        sizes[j] = magnitude(y[j]);
        price += unproved * magnitude(positive[j]) / weights[j];
    }
    if (problem.has_constant) y[index_of_largest(sizes)] -= re(std::accumulate(y.begin(), y.end(), Complex(0)));
    for (Real share = first_cost * re(dot(y, values)) / price; is_normal(share) && multipliers.bound(problem) > 0;
         share *= growth) {
        add_multiple(y, Complex(-share), positive);
        if (is_nowhere_positive(z, y, range, problem.has_constant)) return multipliers.bound(problem);
    }
    return 0;
}

} // namespace ratmax::detail
