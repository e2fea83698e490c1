// The constraint that the gain stay within a limit on the whole stability boundary.
#pragma once

#include <ratmax/detail/constraints/gain_bounds.hpp>
#include <ratmax/detail/constraints/highest_gain.hpp>
#include <ratmax/detail/problem/checks.hpp>

namespace ratmax::detail {

template <class Scalar> class GainLimit : public Constraint<Scalar> {
public:
    using Real = RealOf<Scalar>;
    using Complex = std::complex<Real>;

    static constexpr int most_growth = 0;

    static bool is_requested(const Options& options) {
        if (options.max_gain && !(*options.max_gain > 0 && is_finite(*options.max_gain)))
            refuse("options.max_gain is " + std::to_string(*options.max_gain),
                   "give a positive, finite gain, or leave it unset");
        return options.max_gain.has_value();
    }

    GainLimit(const Problem<Scalar>& problem, const Options& options, const Units& units)
        : region_{options.discrete_time, -units.point}, ports_{problem.columns() / options.inputs, options.inputs},
          unit_(problem.unit) {
        // A limit beyond this range of the data's size would leave that of the numbers when squared.
        const long double most = std::sqrt(std::sqrt(std::numeric_limits<double>::max()));
        const long double limit = std::ldexp(static_cast<long double>(*options.max_gain), -units.value);
        if (!(limit * most > 1)) refuse("options.max_gain is too small beside F", "give it in the units of F");
        limit_ = static_cast<Real>(std::min(limit, most));
        allow_for(problem.interpolation);
        this->is_costly = this->limits_values = true;
        if (largest_part(problem.interpolation.f) == 0) this->repair_cost = problem.scale;
    }

    /// A rough check looks on a grid that follows the poles, and an exact one finds the level crossings too. Each peak
    /// is raised by what rounding to the caller's type may add.
    [[nodiscard]] Violation<Real> violation(const Inspection<Real>& at, const Peaks<Real>& nearby, Check check,
                                            Meter& meter) const override {
        constexpr int rounding_units = 2; // of the weights, and of the evaluation
        const Fit<Complex>& fit = at.fit;
        const Poles<Real> poles = at.all_poles();
        if (!region_.is_disk && count(poles) + 1 < fit.t.size()) return {false}; // infinity is on the axis
        const GainCurve<Real> curve(fit, poles, region_, ports_.inputs);
        const std::vector<Real> places = places_of(nearby);
        Peaks<Real> found = check == Check::exact ? all_gain_peaks(fit, curve, limit_, places, meter)
                                                  : curve.peaks(limit_, places, meter);
        Vector<Complex> z(count(found));
        Vector<Real> gains(z.size());
        for (Index j = 0; j < z.size(); ++j) {
            z[j] = curve.point(found[j].x);
            gains[j] = found[j].height;
        }
        const Vector<Real> rounding = sensitivity_at(fit, z, gains);
        for (Index j = 0; j < z.size(); ++j) found[j].height += rounding_units * unit_ * rounding[j];
        return {true, highest_of(found).height / limit_ - 1, found};
    }

    [[nodiscard]] Cuts<Real> linearise(const Inspection<Real>& base, const Peaks<Real>& peaks,
                                       const Cuts<Real>& active) const override {
        Cuts<Real> cuts;
        for (const Cut<Real>& old : active)
            cuts.emplace_back(Place(base.fit, base.fit, old.at).cut(limit_for(base), old.direction, 0)).multiplier =
                old.multiplier;
        add_cuts(cuts, base, base.fit, peaks, ports_.within_reach() * limit_for(base));
        return cuts;
    }

    [[nodiscard]] Cuts<Real> cut_off(const Inspection<Real>& base, const Inspection<Real>& trial,
                                     const Peaks<Real>& peaks) const override {
        Cuts<Real> cuts;
        add_cuts(cuts, base, trial.fit, peaks, limit_);
        return cuts;
    }

    void repair_values(Fit<Scalar>& fit, const Feasibility<Real>& found) const override {
        constexpr int rounding_units = 8; // so that it is found within the limit when it is looked at again
        scale(fit.alpha, Real((1 - rounding_units * epsilon<Real>()) / (1 + found.violation)));
    }

    [[nodiscard]] Bound<Scalar> bound_by_samples(const Problem<Scalar>& problem) const override {
        return bound_by_distance_to_limit(problem, region_, ports_, limit_);
    }

    [[nodiscard]] Bound<Scalar> bound_by_multipliers([[maybe_unused]] const Problem<Scalar>& problem,
                                                     [[maybe_unused]] const Candidate<Scalar>& at,
                                                     [[maybe_unused]] const Cuts<Real>& active,
                                                     [[maybe_unused]] Degree type,
                                                     [[maybe_unused]] const Real& known) const override {
        if constexpr (is_complex<Scalar>)
            if (ports_.rank() == 1) return bound_within_limit(problem, limit_, at, active, type, known);
        return {};
    }

private:
    /// By the maximum principle, the limit holds at interpolation points on the boundary and outside the region. One
    /// that is at the limit leaves no room for rounding, so then the limit holds only up to that.
    void allow_for(const Interpolation<Scalar>& exact) {
        constexpr int rounding_units = 64;
        const Real slack = rounding_units * unit_;
        bool is_at_limit = false;
        for (Index e = 0; e < exact.size(); ++e) {
            const auto z = convert<Complex>(exact.z[e]);
            if (region_.depth(z) > same_point_units * unit_ * taxicab(z)) continue;
            const Real share = ports_.gain(convert_all<Complex>(exact.f), e) / limit_;
            if (share > 1 + slack / 2)
                refuse("F at a point of options.exact_at has more gain than options.max_gain allows",
                       "leave the point out, mend F there, or raise the limit");
            is_at_limit = is_at_limit || share > 1 - slack;
        }
        if (is_at_limit) limit_ *= 1 + slack;
    }

    /// For a step from a fit with too much gain, that fit's own gain stands for the limit.
    [[nodiscard]] Real limit_for(const Inspection<Real>& base) const {
        return limit_ * (1 + std::max(base.violation, Real(0)));
    }

    /// A trial at one point of the boundary, in the terms of a step from `base`.
    struct Place {
        Complex at;
        Matrix<Complex> value; ///< one row
        Complex unit;          ///< 1 over the base's d
        Complex ratio;         ///< of the trial's d to that

        Place(const Fit<Complex>& base, const Fit<Complex>& trial, const Complex& z)
            : at(z), value(values_of(trial, to_vector<Complex>({z}))), unit(inverse(denominator_at(base, z))),
              ratio(times(denominator_at(trial, z), unit)) {}

        /// |u^H N v| <= limit |d|, for the matrix u v^H in `direction`, and with both sides over the base's |d|.
        [[nodiscard]] Cut<Real> cut(const Real& limit, Vector<Complex> direction, const Real& rounding) const {
            const Complex along = times(dot(direction, value), ratio);
            const Complex top = times(conjugate(along), unit) / Real(magnitude(along) * limit);
            return {at, (magnitude(along) + rounding * magnitude(ratio)) / limit - magnitude(ratio), -unit, top,
                    std::move(direction)};
        }
    };

    /// At the trial's peaks, for each singular value above `least`.
    void add_cuts(Cuts<Real>& cuts, const Inspection<Real>& base, const Fit<Complex>& trial, const Peaks<Real>& peaks,
                  const Real& least) const {
        for (const Peak<Real>& peak : peaks) {
            if (!(peak.height > least) || !is_finite(peak.height)) continue;
            const Place place(base.fit, trial, region_.from_line(Complex(peak.x)));
            const Matrix<Complex> value = ports_.matrix(place.value, 0);
            Matrix<Complex> left = value;
            rotate_apart(left);
            const Vector<Real> inverses = normalize_columns(left);
            Meter unmetered;
            const Matrix<Complex> right = inner(value, left, unmetered);
            const Real rounding = peak.height - 1 / inverses.minCoeff();
            for (Index k = 0; k < ports_.rank(); ++k) {
                if (!(1 / inverses[k] + rounding > least)) continue;
                Vector<Complex> direction(trial.alpha.cols());
                for (Index j = 0; j < ports_.rank(); ++j)
                    for (Index i = 0; i < ports_.rows(); ++i)
                        direction[ports_.place(i, j)] = times(left(i, k), conjugate(right(j, k))) * inverses[k];
                cuts.push_back(place.cut(limit_for(base), std::move(direction), rounding));
            }
        }
    }

    Region region_;
    Ports ports_;
    Real unit_;
    Real limit_ = 1;
};

} // namespace ratmax::detail
