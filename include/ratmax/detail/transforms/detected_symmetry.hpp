// Symmetric data are a problem of half the size. What is found there is measured and proved again on the whole, so a
// symmetry that is only apparent costs time and nothing else.
#pragma once

#include <ratmax/detail/problem/exact_values.hpp>
#include <ratmax/detail/search/search.hpp>

namespace ratmax::detail {

/// Values that differ by this share are the same.
inline constexpr double same_value = 1e-9;

/// A sample and its mirror image, which may be itself.
using Mirrored = std::vector<std::pair<Index, Index>>;

/// Whether the two samples of each pair have the same weight, and values of which `image` makes the one the other.
template <class Scalar, class Image>
bool agree(const Problem<Scalar>& problem, const Mirrored& pairs, const Image& image) {
    for (const auto& [a, b] : pairs)
        for (Index k = 0; k < problem.columns(); ++k)
            if (taxicab(Scalar(problem.f(a, k) - image(problem.f(b, k)))) * problem.w[a] > same_value * problem.scale ||
                taxicab(problem.w[a] - problem.w[b]) > same_value * problem.w[a])
                return false;
    return true;
}

/// f(conj z) = conj f(z): the upper half-plane, with real coefficients. The duality bound loses nothing by that.
template <class Scalar> class ConjugateFold {
public:
    using Real = RealOf<Scalar>;

    Problem<Scalar> problem;
    Degree type;

    static std::optional<ConjugateFold> find(const Problem<Scalar>& whole, Degree type) {
        if (whole.span == Span::real || !whole.interpolation.empty()) return {};
        Indices upper, lower;
        Mirrored pairs;
        for (Indices* side : {&upper, &lower}) side->reserve(whole.size() / 2 + 2);
        pairs.reserve(whole.size() / 2 + 2);
        Indices above; // places in `pairs`
        above.reserve(whole.size() / 2);
        for (Index j = 0; j < whole.size(); ++j) {
            const Scalar& z = whole.z[j];
            const bool is_on_axis = taxicab(im(z)) <= same_point_units * whole.unit * taxicab(z);
            if (!is_on_axis && im(z) < 0) {
                lower.push_back(j);
                continue;
            }
            if (!is_on_axis) above.push_back(count(pairs));
            pairs.emplace_back(j, j);
            upper.push_back(j);
        }
        if (above.empty() || above.size() != lower.size() || count(pairs) <= terms_of(type)) return {};
        const auto pair_up = [&] {
            for (Index i = 0; i < count(above); ++i) {
                auto& [a, b] = pairs[above[i]];
                b = lower[i];
                if (taxicab(Scalar(whole.z[a] - conjugate(whole.z[b]))) > same_point_units * whole.unit) return false;
            }
            return true;
        };
        // Along one curve the images come in reverse, and need no sorting.
        std::reverse(lower.begin(), lower.end());
        if (!pair_up()) {
            sort_by(above, [&](Index i) { return along_slant(whole.z[upper[i]]); });
            sort_by(lower, [&](Index j) { return along_slant(whole.z[j]); });
            if (!pair_up()) return {};
        }
        if (!agree(whole, pairs, conjugate<Scalar>)) return {};
        ConjugateFold fold{whole.on(upper), type, std::move(pairs)};
        for (Scalar& z : fold.problem.z) z = Scalar(re(z), taxicab(im(z)));
        fold.problem.span = Span::real;
        return fold;
    }

    void unfold(const Solution<Scalar>& half, Search<Scalar>& whole) const {
        const auto on_both_sides = [this](const Indices& points, const Vector<double>& values) {
            Indices both(2 * points.size());
            std::vector<double> twice(both.size());
            for (Index i = 0; i < count(points); ++i) {
                std::tie(both[2 * i], both[2 * i + 1]) = pairs[points[i]];
                twice[2 * i] = twice[2 * i + 1] = values[i];
            }
            return multipliers_of(both, twice);
        };
        Multipliers multipliers = on_both_sides(half.best.multipliers.points, half.best.multipliers.shares);
        scale(multipliers.shares, one_half);
        const Candidate<Scalar> fit = evaluate_and_check(whole.problem, half.best.fit, multipliers);
        whole.take({type, fit, {}, {}});
        const Bound<Scalar>& bound = half.bounds.duality;
        Logs log_y = bound.log_weights;
        // A sample on the axis has twice the weight, and is listed twice.
        for (Index i = 0; i < log_y.size(); ++i)
            if (pairs[bound.points[i]].first == pairs[bound.points[i]].second) log_y[i] = (log_y[i] + std::log(2)) / 2;
        const Multipliers evidence = on_both_sides(bound.points, log_y);
        whole.best.know(duality_bound(whole.problem, evidence.points, evidence.shares, type));
        if (!half.exhausted) whole.descend(fit);
    }

    Mirrored pairs;
};

/// One real function that is even or odd about the middle of its samples: offset + x^power R(x^2), in x from there.
template <class Real> class ParityFold {
public:
    Problem<Real> problem;
    Degree type;

    static std::optional<ParityFold> find(const Problem<Real>& whole, Degree type) {
        const Index last = whole.size() - 1;
        if (!whole.alternates() || !whole.constraints.empty() || !whole.interpolation.empty() ||
            last < 2 * terms_of(type))
            return {};
        const Real blur = same_point_units * whole.unit;
        Real middle = (whole.z[0] + whole.z[last]) / 2;
        if (taxicab(middle) < blur) middle = 0;
        // From the outside in. Samples without an image are folded over too.
        Mirrored pairs;
        Indices kept;
        pairs.reserve(whole.size() / 2 + 1);
        kept.reserve(whole.size());
        for (Index a = 0, b = last; a <= b;) {
            const Real excess = (whole.z[b] - middle) - (middle - whole.z[a]);
            const bool paired = taxicab(excess) <= blur * (middle == 0 ? taxicab(whole.z[b]) : Real(1));
            if (paired) pairs.emplace_back(a, b);
            kept.push_back(paired || excess > 0 ? b-- : a++);
            if (paired) ++a;
        }
        Real offset = (whole.f(0) + whole.f(last)) / 2;
        if (taxicab(offset) * whole.w[0] < same_value * whole.scale || type.numerator < type.denominator) offset = 0;
        const int power = agree(whole, pairs, [](const Real& f) { return f; }) ? 0 : 1;
        if (count(pairs) < terms_of(type) || type.numerator < power ||
            (power == 1 && !agree(whole, pairs, [&](const Real& f) { return Real(2 * offset - f); })))
            return {};
        if (power == 1 && taxicab(Real(whole.z[kept.back()] - middle)) <= (middle == 0 ? Real(0) : blur))
            kept.pop_back();
        std::reverse(kept.begin(), kept.end());
        ParityFold fold{
            whole.on(kept), {(type.numerator - power) / 2, type.denominator / 2}, middle, power * offset, power};
        Problem<Real>& half = fold.problem;
        for (Index j = 0; j < half.size(); ++j) {
            const Real x = half.z[j] - middle;
            half.z[j] = x * x;
            if ((j > 0 && !(half.z[j] > half.z[j - 1])) || ((x != 0 || power == 1) && !is_normal(squared(half.z[j]))))
                return {};
            if (power == 1) half.f(j) = (half.f(j) - offset) / x;
            if (power == 1) half.w[j] *= taxicab(x);
        }
        half.growth = whole.growth.inner({true, power});
        half.growth.is_exact = half.growth.is_exact && half.growth.admits(fold.type);
        fold.type = half.growth.held(fold.type);
        half.weighted = half.weighted || power == 1;
        if (!half.intervals.empty()) half.intervals = {{half.z[0], half.z[half.size() - 1]}};
        return fold;
    }

    void unfold(const Solution<Real>& half, Search<Real>& whole) const {
        const Fit<Real>& inner = half.best.fit;
        const Degree asked = whole.task.type;
        const int short_by = std::min(asked.numerator - std::max(2 * inner.degree.numerator + power,
                                                                 offset == 0 ? 0 : 2 * inner.degree.denominator),
                                      asked.denominator - 2 * inner.degree.denominator);
        const Degree degree = lowered(asked, short_by);
        const Vector<Real>& z = whole.problem.z;
        Indices points = even_subset(whole.problem, degree, 2);
        for (const Index j : joined(peaks_of(half.best), half.best.multipliers.points))
            for (const int side : {-1, 1})
                points.push_back(
                    std::lower_bound(z.data(), &z[z.size() - 1], Real(middle + side * square_root(problem.z[j]))) -
                    z.data());
        points = joined(points, {});
        const auto squares_of = [this](Vector<Real> x) {
            for (Real& entry : x) entry = squared(Real(entry - middle));
            return x;
        };
        const Vector<Real> among = rows_at(z, points);
        const Logs potential = times_power(inverse_denominator_logs(squares_of(among), inner),
                                           logs_of(rows_at(whole.problem.w, points)), one_half);
        const Vector<Real> t = choose_nodes(among, potential, terms_of(degree), Span::any, 2);
        Unbounded<Real> factors = node_products(squares_of(t), inner.t);
        factors.divide_by(node_products(t, t));
        Matrix<Real> carry = cauchy_rows(squares_of(t), inner.t);
        scale_rows(carry, factors.in_units_of(factors.largest_exponent()));
        Fit<Real> fit{t, product(carry, inner.alpha), product(carry, inner.beta), degree};
        for (Index k = 0; k < t.size() && power == 1; ++k)
            fit.alpha(k) = fit.alpha(k) * (t[k] - middle) + offset * fit.beta(k);
        fit.normalize();
        Candidate<Real> start = evaluate_and_check(whole.problem, spaces_of(whole.problem, points, fit).conformed(fit));
        whole.best.offer(start);
        whole.remez_from(start);
        if (degree == asked) whole.descend(start);
    }

    Real middle, offset;
    int power;
};

template <class Scalar> using Fold = std::conditional_t<is_complex<Scalar>, ConjugateFold<Scalar>, ParityFold<Scalar>>;

} // namespace ratmax::detail
