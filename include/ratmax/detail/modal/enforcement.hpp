// Proves that a sum of modes keeps its limits on the whole axis, and repairs it until it does.
#pragma once

#include <ratmax/detail/modal/enclosure.hpp>
#include <ratmax/detail/modal/exact_values.hpp>

namespace ratmax::detail {

/// So many times the sizes of the terms count against the limit, or if negative in its favour.
template <class Real> bool is_proved(const ModeSum<Real>& sum, const AxisLimit<Real>& limit, const Real& rounding) {
    using Complex = std::complex<Real>;
    constexpr Index least_places = 20000;
    constexpr Index places_per_state = 1024; // a sum that needs more is all but on the limit throughout
    const std::vector<Complex> poles = sum.poles();
    const Matrix<Real> coefficients = sum.coefficients();
    Fractions<Real> along{Vector<Complex>::Ones(count(poles) + 1), Vector<Complex>::Zero(count(poles) + 1),
                          Matrix<Complex>(count(poles) + 1, sum.constant.size())};
    Real farthest = 1;
    for (Index k = 0, term = 0; k <= count(sum.modes); ++k)
        for (const int side : {1, -1}) {
            if (side < 0 && (k == count(sum.modes) || !sum.modes[k].is_pair)) break;
            for (Index entry = 0; entry < coefficients.cols(); ++entry)
                along.numerators(term, entry) = {coefficients(2 * k, entry), side * coefficients(2 * k + 1, entry)};
            if (term == count(poles)) break;
            along.alpha[term] = -poles[term];
            along.beta[term] = Complex(0, -1);
            farthest = std::max(farthest, magnitude(poles[term++]));
        }
    if (limit.measure == Measure::negative_real_part) along = along.real_part(sum.inputs());
    // Beyond the end, the modes together are smaller than `rest`.
    const Real end = farthest / squared(epsilon<Real>());
    const Real rest = 4 * norm(coefficients) * static_cast<Real>(count(poles)) / end;
    Spectrum<Real> spectrum(sum.outputs(), sum.inputs());
    return along.stays_below(
        [&](const Matrix<Complex>& rows, Index j) { return spectrum.largest(rows, j, limit.measure); },
        limit.level - (rounding > 0 ? rest : Real(0)), rounding, Real(0), end,
        least_places + places_per_state * count(poles));
}

/// `rounded` is what becomes of a sum in the caller's numbers, whose epsilon is `unit`. Returns one whose rounded form
/// keeps every promise, or none. An exact value may lie on a limit, so with those a limit holds to within rounding.
template <class Real>
std::optional<ModeSum<Real>> enforced(const ModalProblem<Real>& problem, ModeSum<Real> sum,
                                      const std::function<ModeSum<Real>(const ModeSum<Real>&)>& rounded,
                                      const Real& unit) {
    constexpr int most_attempts = 16;
    constexpr int growth = 8;
    constexpr double unseen = 1e-5; // as a share of the error
    constexpr double lossless =
        1e-3; // of the data; far more than a proof needs even of a sum that is on its limit throughout
    constexpr int rounding_units = 8;
    const Real rounding =
        problem.exact_points.size() > 0 ? -at_rounding_units * unit : rounding_units * epsilon<Real>();
    const std::vector<AxisLimit<Real>> limits = limits_of(problem);
    const Real error = problem.error_of(sum);
    Real room = unseen * error + unit * problem.largest_of(problem.values);
    const Real most_room = is_finite(error) ? error + lossless * problem.largest_of(problem.values) : Real(-1);
    for (int attempt = 0; attempt < most_attempts && room <= most_room; ++attempt, room *= growth) {
        sum = with_exact_values(problem, std::move(sum));
        const ModeSum<Real> stored = rounded(sum);
        if (!meets_exact_values(problem, stored, unit)) break;
        const auto broken = std::find_if(limits.begin(), limits.end(), [&](const AxisLimit<Real>& limit) {
            return !is_proved(stored, limit, rounding);
        });
        if (broken == limits.end()) return sum;
        const Real excess = Approach<Real>(stored, *broken, room / broken->price).excess;
        broken->repair(sum, std::max(excess, Real(0)) + room / broken->price);
    }
    return {};
}

} // namespace ratmax::detail
