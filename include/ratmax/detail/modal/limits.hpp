// The limits on a sum of modes along the axis: on its gain, and on its real part.
#pragma once

#include <ratmax/detail/constraints/boundary_curve.hpp>
#include <ratmax/detail/modal/problem.hpp>

namespace ratmax::detail {

/// The measure of the sum's value is nowhere above the level.
template <class Real> struct AxisLimit {
    Measure measure;
    Real level;
    /// The most that the error grows when an excess of 1 is repaired.
    Real price;

    /// Scales the sum down, or adds a resistance to each port. Neither takes a state.
    void repair(ModeSum<Real>& sum, const Real& excess) const {
        if (measure == Measure::negative_real_part) {
            for (Index i = 0; i < sum.inputs(); ++i) sum.constant(i, i) += excess;
            return;
        }
        const Real factor = level / (level + excess);
        scale(sum.constant, factor);
        for (Mode<Real>& mode : sum.modes) scale(mode.c, factor);
    }
};

/// The gain comes last, since its repair keeps the real part positive.
template <class Real> std::vector<AxisLimit<Real>> limits_of(const ModalProblem<Real>& problem) {
    std::vector<AxisLimit<Real>> limits;
    if (problem.positive_real) limits.push_back({Measure::negative_real_part, 0, largest_part(problem.weights)});
    if (problem.max_gain)
        limits.push_back(
            {Measure::singular_values, *problem.max_gain, problem.largest_of(problem.values) / *problem.max_gain});
    return limits;
}

/// How near a sum comes to a limit.
template <class Real> struct Approach {
    Real excess = -infinity<Real>();
    /// The peaks, and a grid between them that follows the poles.
    std::vector<Real> frequencies;

    /// Only peaks within `reach` of the limit are located finely.
    Approach(const ModeSum<Real>& sum, const AxisLimit<Real>& limit, const Real& reach) {
        using Complex = std::complex<Real>;
        constexpr int far_beyond = 4096; // the poles; a real part that tends to 0 may dip out there
        const Matrix<Real> coefficients = sum.coefficients();
        Spectrum<Real> spectrum(sum.outputs(), sum.inputs());
        const BoundaryCurve<Real> curve(
            [&](const Vector<Complex>& z) { return times_real(sum.basis(z), coefficients); },
            [&](const Matrix<Complex>& rows, Index j, const Complex&) {
                return Real(1 + (spectrum.largest(rows, j, limit.measure) - limit.level) / reach);
            },
            true, sum.poles(), sum.states(), Region{}, {sum.outputs(), sum.inputs()});
        Meter unmetered;
        for (const Peak<Real>& peak : curve.peaks(Real(1), {}, unmetered)) {
            excess = std::max(excess, Real((peak.height - 1) * reach));
            frequencies.push_back(peak.x);
        }
        for (Real x = 0; x < far_beyond * curve.farthest(); x += curve.step_at(x)) frequencies.push_back(x);
    }
};

} // namespace ratmax::detail
