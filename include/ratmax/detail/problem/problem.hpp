// The checked and scaled form of the input, on which every algorithm works.
#pragma once

#include <ratmax/detail/numerics/factorizations.hpp>

namespace ratmax::detail {

/// An error below this many units of the data's rounding cannot be told from zero.
inline constexpr int at_rounding_units = 64;
/// A gap between error and bound of this many units is rounding.
inline constexpr int gap_rounding_units = 48;

/// Distinct points with positive weights, neighbours next to each other (real points ascending), all sizes near 1.
template <class Scalar> struct Problem {
    using Real = RealOf<Scalar>;

    Vector<Scalar> z;
    Matrix<Scalar> f; ///< a row a point, a column a function
    Vector<Real> w;
    Real scale = 0;     ///< the error of r = 0
    Real unit = 0;      ///< the epsilon of the caller's type
    Real rounding = 0;  ///< unit times scale
    Real tolerance = 0; ///< the relative gap that counts as best
    bool weighted = false;
    Span span = Span::any; ///< real: the points lie in the upper half-plane, and stand for their conjugates too
    bool stable = false;
    std::vector<std::pair<Real, Real>> solid; ///< real intervals within which the denominator may not change sign

    [[nodiscard]] Index size() const { return z.size(); }
    [[nodiscard]] Index columns() const { return f.cols(); }
    /// One real function: the case of Chebyshev's alternation theorem.
    [[nodiscard]] bool alternates() const { return !is_complex<Scalar> && columns() == 1; }
    [[nodiscard]] Real allowed_gap(const Real& error) const {
        return tolerance * error + gap_rounding_units * rounding;
    }
    [[nodiscard]] bool at_rounding(const Real& error) const { return error <= at_rounding_units * rounding; }

    [[nodiscard]] Matrix<Scalar> weighted_values(const Indices& points) const {
        Matrix<Scalar> values = rows_at(f, points);
        if (weighted) scale_rows(values, rows_at(w, points));
        return values;
    }

    /// The same problem on some of the points, given in ascending order.
    [[nodiscard]] Problem on(const Indices& points) const {
        return {rows_at(z, points),
                rows_at(f, points),
                rows_at(w, points),
                scale,
                unit,
                rounding,
                tolerance,
                weighted,
                span,
                stable,
                solid};
    }
};

/// The powers of two that take a Problem's numbers back to the caller's.
struct Units {
    int point = 0;
    int value = 0;
    int error = 0;
};

} // namespace ratmax::detail
