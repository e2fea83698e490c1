// The constraint that every pole lie in the open left half-plane.
#pragma once

#include <ratmax/detail/problem/fit.hpp>

namespace ratmax::detail {

/// Limits on a step that changes the denominator's weights by b: Re(rows b) <= slack, row by row.
template <class Scalar> struct Cuts {
    Matrix<Scalar> rows;
    std::vector<RealOf<Scalar>> slack;
};

/// `unit` is the epsilon of the caller's type, to which the fit will be rounded.
class Stable {
public:
    template <class Scalar> [[nodiscard]] bool admits(const Fit<Scalar>& fit, const RealOf<Scalar>& unit) const {
        const Poles<Scalar> poles = poles_of<Wider<Scalar>>(fit);
        // Rounding to float would bring a pole at infinity back, on either side.
        if (unit > epsilon<Scalar>() && count(poles) < fit.degree.denominator) return false;
        return std::all_of(poles.begin(), poles.end(), [&](const auto& pole) {
            return re(pole) < -margin(fit, pole, unit) && taxicab(pole) < horizon(unit);
        });
    }

    /// Reflects poles to the left. Those at infinity could come back on either side, so they are brought into sight.
    template <class Scalar>
    void repair(Poles<Scalar>& poles, const Fit<Scalar>& fit, const RealOf<Scalar>& unit) const {
        using Real = RealOf<Scalar>;
        Poles<Scalar> kept;
        for (const auto& pole : poles)
            if (taxicab(pole) < horizon(unit))
                kept.emplace_back(-std::max(taxicab(re(pole)), Real(elbow_room * margin(fit, pole, unit))), im(pole));
        for (int k = 2; count(kept) < fit.degree.denominator; ++k) kept.emplace_back(Real(-2 * k));
        poles = kept;
    }

    /// While the new denominator over the old has a positive real part on the axis, no pole has crossed it (Rouche).
    /// That ratio changes most beside each pole, and far beyond them all.
    template <class Scalar>
    void add_cuts(Cuts<Scalar>& cuts, const Fit<Scalar>& fit, const RealOf<Scalar>& unit) const {
        using Real = RealOf<Scalar>;
        using Complex = ComplexOf<Scalar>;
        constexpr double longest_stride = 0.6; // the share of its way to the axis that a pole may go in one step
        const auto stride = [&](const Real& limit_over_distance) {
            return std::clamp(Real(1 - 2 * limit_over_distance), Real(0), Real(longest_stride));
        };
        Poles<Scalar> guards;
        Real farthest = 1;
        for (const Complex& pole : poles_of<Scalar>(fit)) {
            guards.emplace_back(0, im(pole));
            cuts.slack.push_back(stride(margin(fit, pole, unit) / -re(pole)));
            farthest = std::max(farthest, taxicab(pole));
        }
        guards.emplace_back(0, elbow_room * farthest);
        cuts.slack.push_back(stride(farthest / horizon(unit)));
        const Fit<Complex> as_complex{convert_all<Complex>(fit.t), {}, convert_all<Complex>(fit.beta), 0};
        Matrix<Complex> rows = cardinal_rows(to_vector(guards), as_complex);
        // -Re u, then Im u either way, or a pole would slide along the axis further than its cut can see.
        for (const Complex& turn : {Complex(-1), Complex(0, 1), Complex(-1)}) {
            scale_rows(rows, Vector<Complex>(Vector<Complex>::Constant(rows.rows(), turn)));
            cuts.rows = stacked(cuts.rows, convert_all<Scalar>(rows));
        }
        cuts.slack.resize(cuts.rows.rows(), Real(1));
    }

private:
    /// Poles stay this many roots of the unit from the axis and from infinity, which rounding then cannot reach.
    static constexpr double clearance = 1.0 / 16;
    /// A start keeps so many times that distance, which leaves its descent room to move.
    static constexpr int elbow_room = 64;

    template <class Scalar>
    static RealOf<Scalar> margin(const Fit<Scalar>& fit, const ComplexOf<Scalar>& pole, const RealOf<Scalar>& unit) {
        RealOf<Scalar> nearest = infinity<Scalar>();
        for (const Scalar& t : fit.t) nearest = std::min(nearest, taxicab(ComplexOf<Scalar>(pole - t)));
        return square_root(unit) * clearance * (taxicab(pole) + nearest);
    }

    template <class Real> static Real horizon(const Real& unit) { return 1 / (square_root(unit) * clearance); }
};

} // namespace ratmax::detail
