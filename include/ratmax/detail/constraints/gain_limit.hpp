// The constraint that the gain stay within a limit on the whole stability boundary.
#pragma once

#include <ratmax/detail/constraints/level_crossings.hpp>

namespace ratmax::detail {

/// How closely the gain is looked at.
template <class Real> struct Scrutiny {
    bool thorough = false;                  ///< by level crossings. A step makes do with a grid
    std::vector<GainPeak<Real>> hints = {}; ///< the gain peaks of a similar fit, which join that grid
};

struct GainLimit {
    Region region;
    Index inputs = 1;
    long double limit = 1; ///< in the Problem's units
    Index touching = 0; ///< if the gain at an interpolation point is at the limit: the number of interpolation points

    [[nodiscard]] GainLimit times_as_high(long double factor) const {
        return {region, inputs, limit * factor, touching};
    }

    /// The gain peaks that may bear on a step, each with what rounding to the caller's `unit` may add.
    template <class Real>
    [[nodiscard]] std::vector<GainPeak<Real>> peaks(const Fit<std::complex<Real>>& fit, const Poles<Real>& poles,
                                                    const Real& unit, const Scrutiny<Real>& scrutiny,
                                                    Meter& meter) const {
        constexpr int rounding_units = 2; // of the weights, and of the evaluation
        const GainCurve<Real> curve(fit, poles, region, inputs);
        const auto level = static_cast<Real>(limit);
        std::vector<Real> places = beside_interpolation_points(curve);
        for (const GainPeak<Real>& hint : scrutiny.hints) places.push_back(hint.x);
        std::vector<GainPeak<Real>> found =
            scrutiny.thorough ? all_gain_peaks(curve, level, places, meter) : curve.peaks(level, places);
        Vector<std::complex<Real>> z(count(found));
        for (Index j = 0; j < z.size(); ++j) z[j] = curve.point(found[j].x);
        const Matrix<std::complex<Real>> rows = cardinal_rows(z, fit);
        Vector<Real> rounding = Vector<Real>::Zero(z.size());
        for (Index k = 0; k < fit.t.size(); ++k) {
            const Real alpha = row_norm(fit.alpha, k);
            for (Index j = 0; j < z.size(); ++j)
                rounding[j] += magnitude(rows(j, k)) * (alpha + found[j].gain * magnitude(fit.beta(k)));
        }
        for (Index j = 0; j < z.size(); ++j) found[j].gain += rounding_units * unit * rounding[j];
        meter.note(points_per_term * operations<std::complex<Real>>(fit.t.size(), fit.alpha.size() + fit.t.size() +
                                                                                      work_of_gain * fit.alpha.cols()));
        return found;
    }

    /// For a step from `base`: at the trial's gain peaks, for each singular value above this share of the limit.
    template <class Real>
    void add_cuts(Cuts<Real>& cuts, const Fit<std::complex<Real>>& base, const Fit<std::complex<Real>>& trial,
                  const std::vector<GainPeak<Real>>& found, const Real& share) const {
        using Complex = std::complex<Real>;
        const Ports ports{trial.alpha.cols() / inputs, inputs};
        const Real least = share * static_cast<Real>(limit);
        for (const GainPeak<Real>& peak : found) {
            if (!(peak.gain > least) || !is_finite(peak.gain)) continue;
            const Complex at = region.from_line(Complex(peak.x));
            const Matrix<Complex> value = ports.matrix(value_at(trial, at), 0);
            Matrix<Complex> left = value;
            rotate_apart(left);
            const Vector<Real> inverses = normalize_columns(left);
            Meter unmetered;
            const Matrix<Complex> right = inner(value, left, unmetered);
            const Real rounding = peak.gain - 1 / inverses.minCoeff();
            for (Index k = 0; k < ports.rank(); ++k) {
                if (!(1 / inverses[k] + rounding > least)) continue;
                Vector<Complex> direction(trial.alpha.cols());
                for (Index j = 0; j < ports.rank(); ++j)
                    for (Index i = 0; i < ports.rows(); ++i)
                        direction[ports.place(i, j)] = times(left(i, k), conjugate(right(j, k))) * inverses[k];
                cuts.push_back(cut(base, trial, at, std::move(direction), rounding));
            }
        }
    }

    /// |u^H N v| <= limit |d|, for the matrix u v^H in `direction`, and with both sides over the base's |d|.
    template <class Real>
    [[nodiscard]] Cut<Real> cut(const Fit<std::complex<Real>>& base, const Fit<std::complex<Real>>& trial,
                                const std::complex<Real>& at, Vector<std::complex<Real>> direction,
                                const Real& rounding) const {
        using Complex = std::complex<Real>;
        const auto level = static_cast<Real>(limit);
        const Complex unit = inverse(denominator_at(base, at));
        const Complex ratio = times(denominator_at(trial, at), unit);
        const Complex along = times(dot(direction, value_at(trial, at)), ratio);
        const Complex top = times(conjugate(along), unit) / Real(magnitude(along) * level);
        return {at, (magnitude(along) + rounding * magnitude(ratio)) / level - magnitude(ratio), -unit, top,
                std::move(direction)};
    }

private:
    /// For the meter: the points that are measured for each pole, and the work on each entry of a matrix there.
    static constexpr int points_per_term = 16;
    static constexpr int work_of_gain = 100;

    template <class Complex> static Matrix<Complex> value_at(const Fit<Complex>& fit, const Complex& z) {
        return product(cardinal_rows(to_vector<Complex>({z}), fit), fit.alpha);
    }

    /// Where an interpolation point holds the gain at the limit, the gain peaks that matter come ever closer to it.
    template <class Real>
    [[nodiscard]] std::vector<Real> beside_interpolation_points(const GainCurve<Real>& curve) const {
        constexpr int halvings = 12;
        std::vector<Real> places;
        for (Index e = 0; e < touching; ++e) {
            const Real x = re(region.to_line(curve.fit.t[e]));
            for (int k = 0; k < halvings && is_finite(x); ++k)
                for (const int side : {-1, 1}) places.push_back(x + side * times_power_of_two(curve.step_at(x), -k));
        }
        return places;
    }
};

} // namespace ratmax::detail
