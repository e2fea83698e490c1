// The constraint that R + R^H be positive semidefinite on the whole stability boundary, as for a passive impedance.
#pragma once

#include <ratmax/detail/constraints/real_part_cuts.hpp>
#include <ratmax/detail/problem/checks.hpp>
#include <ratmax/detail/problem/problem.hpp>

namespace ratmax::detail {

template <class Scalar> class PositiveReal : public Constraint<Scalar> {
public:
    using Real = RealOf<Scalar>;
    using Complex = std::complex<Real>;

    static constexpr int most_growth = 1;

    static bool is_requested(const Options& options) { return options.positive_real; }

    PositiveReal(const Problem<Scalar>& problem, const Options& options, const Units& units)
        : check_{{options.discrete_time, -units.point},
                 options.inputs,
                 problem.unit,
                 LossSize<Real>::of(problem.z, problem.w, problem.scale, options.inputs)} {
        if (options.max_gain)
            check_.size.gain = static_cast<Real>(std::ldexp(static_cast<long double>(*options.max_gain), -units.value));
        allow_for(problem.interpolation);
        this->is_costly = this->limits_values = true;
        check_.exact = problem.interpolation.size();
        this->repair_cost = problem.scale;
        this->repair_direction = identity<Real>(check_.ports);
    }

    [[nodiscard]] Violation<Real> violation(const Inspection<Real>& at, const Peaks<Real>& nearby, Check check,
                                            Meter& meter) const override {
        return check_.violation(at, nearby, check, meter);
    }

    [[nodiscard]] Cuts<Real> linearise(const Inspection<Real>& base, const Peaks<Real>& peaks,
                                       const Cuts<Real>& active) const override {
        if (peaks.empty()) return {};
        const RealPartCuts<Real> cutter(check_, base, base);
        Cuts<Real> cuts;
        for (const Cut<Real>& old : active)
            if (check_.region.is_disk || re(old.at) == 0)
                cuts.emplace_back(cutter.on_boundary(old.at).cut(old.direction)).multiplier = old.multiplier;
        cutter.add_cuts(cuts, peaks, Real(Ports{check_.ports, check_.ports}.within_reach() * cutter.level()));
        cutter.add_symmetry_cuts(cuts);
        return cuts;
    }

    [[nodiscard]] Cuts<Real> cut_off(const Inspection<Real>& base, const Inspection<Real>& trial,
                                     const Peaks<Real>& peaks) const override {
        Cuts<Real> cuts;
        if (!peaks.empty()) RealPartCuts<Real>(check_, base, trial).add_cuts(cuts, peaks, Real(1));
        return cuts;
    }

    /// Under a limit on the gain, which the loss obeys too, the result is a weighted mean of the two.
    void repair_values(Fit<Scalar>& fit, const Feasibility<Real>& found) const override {
        if (largest_part(fit.alpha) == 0) return;
        Fit<Complex> whole = as_complex(fit);
        check_.split_of(whole, found)
            .repair(whole,
                    check_.exact > 0 ? Real(0) : Real(found.violation + check_.rounding_units * epsilon<Real>()));
        if (is_finite(check_.size.gain)) scale(whole.alpha, Real(1 / (1 + found.violation)));
        fit.alpha = convert_all<Scalar>(whole.alpha);
    }

    /// No such function comes nearer to a sample than the negative eigenvalues of its real part are to 0. That holds
    /// outside the region as on its boundary.
    [[nodiscard]] Bound<Scalar> bound_by_samples(const Problem<Scalar>& problem) const override {
        constexpr int units_of_eigenvalues = 16;
        Bound<Scalar> bound;
        const Real blur =
            check_.region.is_disk ? Real(2 * check_.unit * check_.region.template radius<Real>()) : Real(0);
        for (Index j = 0; j < problem.size(); ++j) {
            const Matrix<Complex> value = convert_all<Complex>(block_of(problem.f, j, 0, 1, problem.columns()));
            if (check_.region.depth(Complex(problem.z[j])) > blur ||
                !(-least_real_part(value, 0, check_.ports) * square_root(Real(check_.ports)) * problem.w[j] >
                  bound.value))
                continue;
            Real square = 0;
            for (const Vector<Complex>& direction : RealPart<Real>(value, 0, check_.ports).directions_below(0))
                square += squared(re(dot(direction, value)));
            const Real distance =
                problem.w[j] * (square_root(square) - units_of_eigenvalues * epsilon<Real>() * norm(value));
            if (distance > bound.value) bound = {distance, {j}, Logs::Zero(1), {}, rows_at(problem.z, {j})};
        }
        return bound;
    }

private:
    /// The real part is not negative at interpolation points on the boundary and outside the region. Where it is 0
    /// there is no room for rounding, so then the constraint holds only up to that.
    void allow_for(const Interpolation<Scalar>& exact) {
        const Matrix<Complex> values = convert_all<Complex>(exact.f);
        for (Index e = 0; e < exact.size(); ++e) {
            const auto z = convert<Complex>(exact.z[e]);
            if (check_.region.depth(z) > same_point_units * check_.unit * taxicab(z)) continue;
            const Real least = least_real_part(values, e, check_.ports);
            const Real slack = check_.lenience * check_.unit * row_norm(values, e);
            if (least < -slack)
                refuse(
                    "F at a point of options.exact_at has a negative real part, which options.positive_real rules out",
                    "leave the point out, or mend F there");
            if (least <= slack) check_.caution = -check_.lenience;
        }
    }

    RealPartCheck<Real> check_;
};

/// Refuses what no positive real function but 0 can be.
inline void check_positive_real(const Options& options, Index columns) {
    if (!options.positive_real) return;
    check_square(options.inputs, columns, "options.positive_real", "options.inputs");
    if (options.symmetry == Symmetry::odd)
        refuse("an odd function has a negative real part wherever it has a positive one",
               "leave out options.symmetry or options.positive_real");
}

inline void check_positive_real(const Options& options, Degree type) {
    if (options.positive_real && type.numerator < type.denominator - int(!options.discrete_time))
        refuse("no function of type (" + std::to_string(type.numerator) + ", " + std::to_string(type.denominator) +
                   ") but 0 is positive real, since it falls off too fast",
               "give a numerator of the denominator's degree, or leave out options.positive_real");
}

} // namespace ratmax::detail
