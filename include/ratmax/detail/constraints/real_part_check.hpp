// How far a fit is from positive real: the multiple of an AddedLoss that would make it so.
#pragma once

#include <ratmax/detail/constraints/level_crossings.hpp>
#include <ratmax/detail/constraints/split_response.hpp>

namespace ratmax::detail {

template <class Real> class RealPartCheck {
public:
    using Complex = std::complex<Real>;

    static constexpr int rounding_units = 2; // of the weights, and of the evaluation
    /// So many times that is forgiven where a real part of 0 is to pass.
    static constexpr int lenience = 32;

    Region region;
    Index ports = 1;
    Real unit; ///< the epsilon of the caller's type
    LossSize<Real> size;
    int caution = 1; ///< how many times rounding counts against a fit
    Index exact = 0; ///< values, which no loss may change

    [[nodiscard]] SplitResponse<Real> split_of(const Fit<Complex>& fit, const Feasibility<Real>& found) const {
        return {fit, found.all_poles(), region, ports, size, exact};
    }

    /// A rough check looks on a grid that follows the poles, and an exact one finds the level crossings too. Each peak
    /// is raised by what rounding to the caller's type may add.
    [[nodiscard]] Violation<Real> violation(const Inspection<Real>& at, const Peaks<Real>& nearby, Check check,
                                            Meter& meter) const {
        if (largest_part(at.fit.alpha) == 0) return {true, -1, {}, exact == 0};
        const Poles<Real> poles = at.all_poles();
        if (!growth_of(at.fit, count(poles))) return {false};
        const SplitResponse<Real> split = split_of(at.fit, at);
        const BoundaryCurve<Real> curve =
            real_part_curve([&split](const Vector<Complex>& z) { return values_of(split.rest, z); }, split.loss,
                            split.growth, split.mirrored, poles, region, ports);
        std::vector<Real> places = places_of(nearby);
        // Far from all poles, a small impedance still has features at the scale of its samples.
        for (const Complex& t : at.fit.t)
            if (const Real x = re(region.to_line(t)); is_finite(x)) places.push_back(x);
        const auto between_crossings = [&](const Real& level) {
            return LevelCrossings<Real>::of_real_part(split.rest_with(Real(level - 1)), curve, meter);
        };
        Peaks<Real> found = check == Check::exact ? all_peaks<Real>(curve, Real(1), places, between_crossings, meter)
                                                  : curve.peaks(Real(1), places, meter);
        allow_for_rounding(found, split, curve);
        Real amount = highest_of(found).height - 1;
        if (split.growth == 0) return {true, amount, found, exact == 0};
        const Real rounding = rounding_units * unit * split.sensitivity;
        if (split.growth > 0)
            amount = std::max(
                amount, Real((caution * rounding - least_real_part(split.leading, 0, ports)) / split.loss.leading()));
        const bool has_repair = exact == 0 || (amount <= 0 && split.growth > 0);
        if (!(largest_part(split.skew) > std::abs(caution) * rounding)) return {true, amount, found, exact == 0};
        // A pole that has gone to infinity is a limit of the type, and no function to repair.
        return {at.fit.degree.numerator != at.fit.degree.denominator,
                std::max(amount, Real(largest_part(split.skew) / split.loss.leading())), found, has_repair};
    }

private:
    void allow_for_rounding(Peaks<Real>& peaks, const SplitResponse<Real>& split,
                            const BoundaryCurve<Real>& curve) const {
        const Fit<Complex>& fit = split.rest;
        Vector<Complex> z(count(peaks));
        for (Index j = 0; j < z.size(); ++j) z[j] = curve.point(peaks[j].x);
        const Matrix<Complex> values = values_of(fit, z);
        // Taking the term in s off has left its rounding behind.
        const Real taken_off = split.growth > 0 ? Real(norm(split.leading) * largest_part(fit.t)) : Real(0);
        Vector<Real> sizes(z.size());
        for (Index j = 0; j < z.size(); ++j) sizes[j] = row_norm(values, j) + taken_off;
        const Vector<Real> rounding = sensitivity_at(fit, z, sizes);
        for (Index j = 0; j < z.size(); ++j)
            peaks[j].height += caution * rounding_units * unit * rounding[j] / split.loss.real_part(z[j]);
    }
};

} // namespace ratmax::detail
