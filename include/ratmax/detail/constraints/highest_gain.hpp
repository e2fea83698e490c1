// The proof that no gain peak has been missed.
//
// Let the phase be the sum over the poles p of arg(p - x). Where the gain takes its highest value G, Riesz's lemma says
// that it falls no faster than G cos(change of phase). So the gains at two places rule out that G lies between them and
// above a level, if acos(gain / level) of both together exceeds the change of phase from one to the other.
#pragma once

#include <ratmax/detail/constraints/gain_curve.hpp>
#include <ratmax/detail/constraints/level_crossings.hpp>

namespace ratmax::detail {

/// At least the change of phase between two places.
template <class Real> Real phase_between(const Poles<Real>& poles, const Real& from, const Real& to) {
    Real sum = 0;
    for (const std::complex<Real>& pole : poles) {
        const Real along = (from - re(pole)) * (to - re(pole)) + squared(im(pole));
        if (!(along > 0)) return infinity<Real>();
        sum += taxicab(im(pole)) / along; // a tangent is more than its angle
    }
    return sum * (to - from);
}

/// Halves the line until each part is ruled out. Returns the places at which it met a gain above the level; or nothing,
/// if the gain stays so near the level that more than `most` places would be needed.
template <class Real>
std::optional<std::vector<Real>> places_above(const GainCurve<Real>& curve, const Real& level, Index most,
                                              Meter& meter) {
    constexpr double doubt = 1.01; // for the rounding of the poles
    // A little less than acos(gain / level).
    const auto reach = [&level](const Peak<Real>& at) { return square_root(Real(2 * (1 - at.height / level))); };
    const Real far = 2 * curve.farthest();
    std::vector<Real> places{Real(0), far, curve.end()};
    if (!curve.is_even()) places.insert(places.begin(), {Real(-curve.end()), Real(-far)});
    Peaks<Real> found = curve.at(places, meter);
    std::vector<std::pair<Peak<Real>, Peak<Real>>> parts;
    for (Index j = 1; j < count(found); ++j) parts.emplace_back(found[j - 1], found[j]);
    for (;;) {
        places.clear();
        for (const Peak<Real>& peak : found)
            if (!(peak.height <= level)) places.push_back(peak.x);
        if (!places.empty() || parts.empty()) return places;
        std::vector<std::pair<Peak<Real>, Peak<Real>>> open;
        for (const auto& [a, b] : parts) {
            // Beyond the poles, the phase goes like 1 / x.
            const Real middle = a.x >= far || b.x <= -far ? Real(2 / (1 / a.x + 1 / b.x)) : Real((a.x + b.x) / 2);
            if (reach(a) + reach(b) > doubt * phase_between(curve.poles, a.x, b.x) || !(a.x < middle && middle < b.x))
                continue;
            open.emplace_back(a, b);
            places.push_back(middle);
        }
        if ((most -= count(places)) < 0) return {};
        found = curve.at(places, meter);
        parts.clear();
        for (Index j = 0; j < count(open); ++j)
            parts.insert(parts.end(), {{open[j].first, found[j]}, {found[j], open[j].second}});
    }
}

/// The curve's gain peaks, with every one that passes `level` or the highest of the others.
template <class Real>
Peaks<Real> all_gain_peaks(const Fit<std::complex<Real>>& fit, const GainCurve<Real>& curve, const Real& level,
                           std::vector<Real> places, Meter& meter) {
    constexpr Index places_per_root = 64; // a level crossing costs several times as much
    const auto suspects = [&](const Real& above) {
        const std::optional<std::vector<Real>> found =
            places_above(curve, above, places_per_root * fit.t.size() * curve.ports.rank(), meter);
        return found ? *found : LevelCrossings<Real>::of_gain(fit, curve, above, meter);
    };
    return all_peaks<Real>(curve, level, std::move(places), suspects, meter);
}

} // namespace ratmax::detail
