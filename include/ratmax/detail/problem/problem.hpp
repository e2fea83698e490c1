// The checked and scaled form of the input, on which every algorithm works.
#pragma once

#include <ratmax/detail/numerics/measure.hpp>
#include <ratmax/detail/problem/constraints.hpp>
#include <ratmax/detail/problem/growth.hpp>
#include <ratmax/detail/problem/interpolation.hpp>
#include <ratmax/detail/problem/settings.hpp>

#include <memory>

namespace ratmax::detail {

/// A gap between error and bound of this many units is rounding.
inline constexpr int gap_rounding_units = 48;

/// Which norm of the errors is minimised.
enum class Objective { minimax, least_squares };

/// The part of a problem that holds on any samples, and in any precision.
struct Rules {
    Span span = Span::any; ///< real: the points lie in the upper half-plane, and stand for their conjugates too
    Objective objective = Objective::minimax;
    Growth growth;
    Settings settings;
    double effort = 1;
    Index given_columns = 0;                                  ///< before they were compressed, if they were
    std::shared_ptr<Meter> meter = std::make_shared<Meter>(); ///< shared with every problem derived from this one
};

template <class Real> using Intervals = std::vector<std::pair<Real, Real>>;

/// The part that says how errors are judged. It holds on any subset of the samples.
template <class Real> struct Tolerances : Rules {
    Real scale = 0;     ///< the error of r = 0
    Real unit = 0;      ///< the epsilon of the caller's type
    Real smallest = 0;  ///< the least share of the largest weight that the caller's type holds in full
    Real tolerance = 0; ///< the relative gap that counts as best
    bool weighted = false;
    Intervals<Real> intervals; ///< real intervals within which the denominator may not change sign
    Poles<Real> fixed_poles;   ///< that every fit has, but for r = 0

    /// None, if the type has no room for them.
    [[nodiscard]] Poles<Real> fixed_poles_of(Degree type) const {
        return type.denominator < count(fixed_poles) ? Poles<Real>() : fixed_poles;
    }
    [[nodiscard]] Real rounding() const { return unit * scale; }
    [[nodiscard]] bool at_rounding(const Real& error) const { return error <= at_rounding_units * rounding(); }
    /// The rounding of the solver's own arithmetic, which for float data is far finer.
    [[nodiscard]] Real noise() const { return epsilon<Real>() * scale; }
};

/// Distinct points with positive weights, neighbours next to each other (real points ascending), all sizes near 1.
template <class Scalar> struct Problem : Tolerances<RealOf<Scalar>> {
    Vector<Scalar> z;
    Matrix<Scalar> f; ///< a row a point, a column a function
    Vector<RealOf<Scalar>> w;
    Interpolation<Scalar> interpolation;
    Constraints<Scalar> constraints = {};

    [[nodiscard]] Index size() const { return z.size(); }
    [[nodiscard]] Index columns() const { return f.cols(); }
    /// One real function: the case of Chebyshev's alternation theorem.
    [[nodiscard]] bool alternates() const { return !is_complex<Scalar> && columns() == 1; }
    [[nodiscard]] bool has_real_coefficients() const { return !is_complex<Scalar> || this->span == Span::real; }
    /// The number of points at which the error of a best fit then alternates.
    [[nodiscard]] Index reference_size(Degree type) const {
        return type.numerator + type.denominator + 2 - interpolation.size() - count(this->fixed_poles);
    }
    /// The lowest with room for the exact values and the fixed poles.
    [[nodiscard]] Degree least_type() const { return {interpolation.least_degree(), count(this->fixed_poles)}; }
    /// Counts no further than past `enough`.
    [[nodiscard]] Index points_with_conjugates(Index enough) const {
        Index points = size();
        for (Index j = 0; j < size() && this->span == Span::real && points <= enough; ++j)
            points += static_cast<Index>(im(z[j]) != 0);
        return points;
    }

    [[nodiscard]] Matrix<Scalar> weighted_values(const Indices& points) const {
        Matrix<Scalar> values = rows_at(f, points);
        if (this->weighted) scale_rows(values, rows_at(w, points));
        return values;
    }

    /// Whether a fit obeys the constraints, and survives rounding to the caller's type.
    [[nodiscard]] Inspection<RealOf<Scalar>>
    inspect(const Fit<Scalar>& fit, const Feasibility<RealOf<Scalar>>& nearby = {}, Check check = Check::rough) const {
        const RealOf<Scalar> least = this->smallest * largest_part(fit.beta);
        const auto is_lost = [&least](const Scalar& beta) { return beta != Scalar(0) && taxicab(beta) < least; };
        const bool is_of_the_class =
            this->growth.admits(fit.degree) && fit.degree.denominator >= count(this->fixed_poles);
        if (std::any_of(fit.beta.data(), fit.beta.data() + fit.beta.size(), is_lost) ||
            !interpolation.are_held_by(fit) || !(is_of_the_class || largest_part(fit.alpha) == 0))
            return {};
        return constraints.inspect(fit, this->fixed_poles_of(fit.degree), nearby, check, *this->meter);
    }

    /// The same problem on some of the points.
    [[nodiscard]] Problem on(const Indices& points) const {
        return {{*this}, rows_at(z, points), rows_at(f, points), rows_at(w, points), interpolation, constraints};
    }
};

/// The powers of two that take a Problem's numbers back to those of its samples.
struct Units {
    int point = 0;
    int value = 0;
    int error = 0;
};

} // namespace ratmax::detail
