// Where the poles of a Stieltjes sum may lie.
#pragma once

#include <ratmax/detail/numerics/points.hpp>

namespace ratmax::detail {

/// An interval of the real line, in units in which no sample is much larger than 1. Its ends may be infinite.
template <class Real> struct PoleRange {
    using Complex = std::complex<Real>;

    /// No sample is half as far from 0.
    static constexpr int outside = 4;

    Real from = 0;
    Real to = 0;

    [[nodiscard]] bool holds(const Complex& z) const { return im(z) == 0 && from <= re(z) && re(z) <= to; }
    [[nodiscard]] bool is_whole_line() const { return !is_finite(from) && !is_finite(to); }

    /// A pole beyond the root of 1 / epsilon would act like one at it, and lose all digits against the constant.
    [[nodiscard]] Real clamped(const Real& x) const {
        const Real far = 1 / square_root(epsilon<Real>());
        return std::clamp(std::clamp(x, Real(-far), far), from, to);
    }

    /// From end to end, in steps that are a share of the way to the nearest sample. It passes those that it holds.
    [[nodiscard]] std::vector<Real> grid(const Vector<Complex>& samples) const {
        constexpr double share = 0.25;
        constexpr int closest = 256; // parts of the way to the second nearest
        const Real last = clamped(to);
        std::vector<Real> places;
        for (Real x = clamped(from);;) {
            Real nearest = infinity<Real>();
            Real second = outside + taxicab(x);
            for (const Complex& z : samples) {
                const Real distance = magnitude(z - x);
                if (distance != nearest) second = std::min(second, std::max(nearest, distance));
                nearest = std::min(nearest, distance);
            }
            if (nearest > 0) places.push_back(x);
            if (x == last) return places;
            const Real step = share * std::max(nearest, Real(second / closest));
            x = std::min(last, Real(x + std::max(step, Real(2 * epsilon<Real>() * taxicab(x)))));
        }
    }
};

} // namespace ratmax::detail
