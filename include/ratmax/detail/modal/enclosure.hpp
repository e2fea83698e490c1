// The proof that a sum of fractions stays below a level on a whole segment of the real line.
//
// Between two places, a function is within h^4 / 384 times its fourth derivative of the cubic with its values and
// slopes. That cubic lies in the hull of its four Bezier points, so a convex measure of it is highest at one of them.
// Taylor's coefficients bound the derivative, so that terms which cancel do not inflate it.
#pragma once

#include <ratmax/detail/numerics/dense.hpp>

#include <optional>

namespace ratmax::detail {

/// The sum over k of numerators.row(k) / (alpha[k] - beta[k] x), for real x.
template <class Real> class Fractions {
public:
    using Complex = std::complex<Real>;
    /// Of a row of values. It is convex, and at most their 2-norm.
    using Height = std::function<Real(const Matrix<Complex>&, Index)>;

    Vector<Complex> alpha, beta;
    Matrix<Complex> numerators;

    /// Half of the sum and half of its conjugate. Each row is a square matrix with so many ports, and is transposed
    /// too.
    [[nodiscard]] Fractions real_part(Index ports) const {
        const Index size = alpha.size();
        Fractions both{Vector<Complex>(2 * size), Vector<Complex>(2 * size), stacked(numerators, numerators)};
        for (Index k = 0; k < size; ++k) {
            both.alpha[size + k] = conjugate(both.alpha[k] = alpha[k]);
            both.beta[size + k] = conjugate(both.beta[k] = beta[k]);
            for (Index entry = 0; entry < numerators.cols(); ++entry)
                both.numerators(size + k, entry) = conjugate(numerators(k, entry % ports * ports + entry / ports));
        }
        scale(both.numerators, Real(1) / 2);
        return both;
    }

    /// Whether the height, with `rounding` times the sizes of the terms added, is proved to be at most the level from
    /// one place to another. It gives up after so many places.
    [[nodiscard]] bool stays_below(const Height& height, const Real& level, const Real& rounding, Real from,
                                   const Real& to, Index most_places) const {
        Vector<Real> sizes(alpha.size());
        for (Index k = 0; k < sizes.size(); ++k) sizes[k] = row_norm(numerators, k);
        const auto measured = [&](const Real& x) {
            Matrix<Complex> terms(2, alpha.size());
            Real size = 0;
            for (Index k = 0; k < terms.cols(); ++k) {
                size += sizes[k] * magnitude(terms(0, k) = inverse(alpha[k] - beta[k] * x));
                terms(1, k) = times(times(terms(0, k), beta[k]), terms(0, k));
            }
            Matrix<Complex> rows = product(terms, numerators);
            const Real room = level - rounding * size;
            return Place{x, room, room - height(rows, 0), std::move(rows)};
        };
        const auto clears = [&height](const Place& place, const Real& step, const Real& margin) {
            Matrix<Complex> point(1, place.rows.cols());
            for (Index entry = 0; entry < point.size(); ++entry)
                point(entry) = place.rows(0, entry) + place.rows(1, entry) * step;
            return place.clearance >= margin && height(point, 0) + margin <= place.level;
        };
        for (Place left = measured(from); from < to; from = left.x) {
            const Real end = std::min(to, Real(from + 2 * distance_from_poles(from) / (1 + radii_to_a_pole)));
            const Real remainder = remainder_of_cubic((from + end) / 2, (end - from) / 2, sizes);
            for (std::vector<Place> ahead{measured(end)}; !ahead.empty();) {
                const Place& right = ahead.back();
                const Real width = right.x - left.x;
                if (!(left.clearance >= 0 && right.clearance >= 0 && width > 0) || --most_places < 0) return false;
                const Real margin = remainder * squared(squared(Real(width / (end - from))));
                if (clears(left, width / 3, margin) && clears(right, -width / 3, margin)) {
                    left = right;
                    ahead.pop_back();
                } else {
                    ahead.push_back(measured(left.x + width / 2));
                }
            }
        }
        return true;
    }

private:
    static constexpr int radii_to_a_pole = 4;
    static constexpr int order = 24; // at that distance, the terms beyond it are rounding

    struct Place {
        Real x;
        Real level, clearance; ///< with the rounding there allowed for
        Matrix<Complex> rows;  ///< the value and the slope
    };

    [[nodiscard]] Real distance_from_poles(const Real& x) const {
        Real least = infinity<Real>();
        for (Index k = 0; k < alpha.size(); ++k)
            least = std::min(least, Real(magnitude(alpha[k] - beta[k] * x) / magnitude(beta[k])));
        return least;
    }

    /// At least the fourth derivative within the radius, times the diameter to that power, over 384.
    [[nodiscard]] Real remainder_of_cubic(const Real& centre, const Real& radius, const Vector<Real>& sizes) const {
        Matrix<Complex> powers(order + 1, alpha.size());
        Real beyond = 0;
        for (Index k = 0; k < alpha.size(); ++k) {
            const Complex ratio = times(powers(0, k) = inverse(alpha[k] - beta[k] * centre), beta[k]) * radius;
            for (Index i = 1; i <= order; ++i) powers(i, k) = times(powers(i - 1, k), ratio);
            beyond += sizes[k] * magnitude(powers(order, k)); // the later terms fall fast enough to sum to less
        }
        const Matrix<Complex> coefficients = product(powers, numerators);
        const auto fourth = [](int i) { return i * (i - 1) * (i - 2) * (i - 3) / (2 * 3 * 4); };
        Real sum = fourth(order) * beyond;
        for (int i = 4; i <= order; ++i) sum += fourth(i) * row_norm(coefficients, i);
        return sum;
    }
};

} // namespace ratmax::detail
