// Something that a constraint limits along the stability boundary, such as a fit's gain, as a function of the real x of
// Region::to_line; and its local maxima.
#pragma once

#include <ratmax/detail/constraints/ports.hpp>
#include <ratmax/detail/constraints/region.hpp>
#include <ratmax/detail/numerics/points.hpp>
#include <ratmax/detail/problem/constraint.hpp>

#include <iterator>

namespace ratmax::detail {

template <class Real> Peak<Real> highest_of(const Peaks<Real>& peaks) {
    return *std::max_element(peaks.begin(), peaks.end(),
                             [](const auto& a, const auto& b) { return a.height < b.height; });
}

template <class Real> std::vector<Real> places_of(const Peaks<Real>& peaks) {
    std::vector<Real> places;
    for (const Peak<Real>& peak : peaks) places.push_back(peak.x);
    return places;
}

template <class Real> class BoundaryCurve {
public:
    using Complex = std::complex<Real>;

    /// Of a function that is bounded on the boundary, at some points, with a row for each.
    using Values = std::function<Matrix<Complex>(const Vector<Complex>&)>;
    /// From one of those rows, and its point.
    using Height = std::function<Real(const Matrix<Complex>&, Index, const Complex&)>;

    const Region region;
    const Ports ports;
    /// On the line; those at infinity too.
    Poles<Real> poles;
    /// So many times further out than the poles, the height is that at infinity.
    Real reach = 1 / epsilon<Real>();
    /// The grid goes on to so many times the farthest pole. There a gain is within a millionth of its limit.
    Real beyond = 1024;

    /// The height of a `mirrored` function is the same at x and -x.
    BoundaryCurve(Values values, Height height, bool mirrored, const Poles<Real>& finite_poles, Index degree,
                  Region where, Ports shape)
        : region(where), ports(shape), values_(std::move(values)), height_(std::move(height)), mirrored_(mirrored) {
        for (const Complex& pole : finite_poles) poles.push_back(region.to_line(pole));
        poles.resize(degree, Complex(0, -1));
        for (const Complex& pole : poles) farthest_ = std::max(farthest_, taxicab(pole));
    }

    [[nodiscard]] bool is_even() const { return mirrored_; }
    [[nodiscard]] Complex point(const Real& x) const { return region.from_line(Complex(x)); }
    /// Of the poles, and at least 1.
    [[nodiscard]] const Real& farthest() const { return farthest_; }
    [[nodiscard]] Real end() const { return farthest_ * reach; }

    /// The heights at these places.
    [[nodiscard]] Peaks<Real> at(const std::vector<Real>& places, Meter& meter) const {
        constexpr int work_per_entry = 25; // of the singular value, besides that which grows with the ports
        constexpr Index together = 64;     // so that their values stay in the cache
        Peaks<Real> found;
        for (Index first = 0; first < count(places); first += together) {
            Vector<Complex> z(std::min(together, count(places) - first));
            for (Index j = 0; j < z.size(); ++j) z[j] = point(places[first + j]);
            meter.spend(operations<Complex>(z.size(), ports.rows() * ports.rank() + 1,
                                            count(poles) + 2 * ports.rank() + work_per_entry));
            const Matrix<Complex> values = values_(z);
            for (Index j = 0; j < z.size(); ++j) found.push_back({places[first + j], height_(values, j, z[j])});
        }
        return found;
    }

    /// No feature of the curve is narrower than this: a share of the way to the nearest pole, and of a radian's turn.
    [[nodiscard]] Real step_at(const Real& x) const {
        constexpr double share = 0.4;
        Real nearest = taxicab(x) + farthest_;
        Real turning = 0;
        for (const Complex& pole : poles) {
            const Real distance = magnitude(pole - x);
            nearest = std::min(nearest, distance);
            turning += taxicab(im(pole)) / distance / distance;
        }
        const Real step = share / (turning + 1 / nearest);
        return std::max(Real(2 * epsilon<Real>() * taxicab(x) + std::numeric_limits<Real>::min()), step);
    }

    /// The local maxima among points that follow the poles and those in `more`. Those that may reach `level` are found
    /// to rounding, and those well below it roughly.
    [[nodiscard]] Peaks<Real> peaks(const Real& level, std::vector<Real> more, Meter& meter) const {
        constexpr int most_passes = 12;
        constexpr int searching_passes = 2;
        Peaks<Real> known;
        add_grid(more);
        for (int pass = 0; pass < most_passes && !more.empty(); ++pass) {
            measure(std::move(more), known, meter);
            more.clear();
            // A top at the mirror is level for that reason alone, and may be a dip between two close peaks.
            if (mirrored_ && pass == 0 && is_top(known, 0))
                for (const int halvings : {1, 3, 4}) more.push_back(times_power_of_two(known[1].x, -halvings));
            const auto is_inner = [&](Index j) {
                return j > 0 && j + 1 < count(known) && std::max(known[j + 1].x, Real(-known[j - 1].x)) < end();
            };
            for (const Index j : tops_of(known))
                if (is_inner(j)) close_in(&known[j], level, pass == 0, more);
            for (Index j = 0; j < count(known) && pass < searching_passes; ++j)
                if (is_inner(j) && !is_top(known, j)) look_beside(&known[j], level, more);
        }
        Peaks<Real> tops;
        for (const Index j : joined(tops_of(known), {count(known) - 1})) tops.push_back(known[j]);
        return tops;
    }

private:
    static bool is_top(const Peaks<Real>& known, Index j) {
        return (j == 0 || known[j].height > known[j - 1].height) &&
               (j + 1 == count(known) || known[j].height >= known[j + 1].height);
    }

    /// Of tops that are far closer than any feature of the curve, all but the highest are rounding.
    [[nodiscard]] Indices tops_of(const Peaks<Real>& known) const {
        constexpr int far_closer = 4;
        Indices tops;
        for (Index j = 0; j < count(known); ++j) {
            if (!is_top(known, j)) continue;
            if (tops.empty() || far_closer * (known[j].x - known[tops.back()].x) > step_at(known[j].x))
                tops.push_back(j);
            else if (known[j].height > known[tops.back()].height) tops.back() = j;
        }
        return tops;
    }

    void add_grid(std::vector<Real>& places) const {
        constexpr int sparser = 2; // the power by which the steps grow out there
        for (const int side : {1, -1}) {
            if (side < 0 && mirrored_) break;
            for (Real x = 0; taxicab(x) < beyond * farthest_;
                 x = taxicab(x) > 2 * farthest_ ? Real(sparser * x) : Real(x + side * step_at(x)))
                places.push_back(x);
            places.push_back(side * end());
        }
    }

    /// Merges the heights at these places into `known`, which ascends.
    void measure(std::vector<Real> places, Peaks<Real>& known, Meter& meter) const {
        for (Real& x : places) x = std::clamp(mirrored_ ? taxicab(x) : x, Real(-end()), end());
        std::sort(places.begin(), places.end());
        places.erase(std::unique(places.begin(), places.end()), places.end());
        const Peaks<Real> more = at(places, meter);
        Peaks<Real> merged;
        std::set_union(known.begin(), known.end(), more.begin(), more.end(), std::back_inserter(merged),
                       [](const Peak<Real>& a, const Peak<Real>& b) { return a.x < b.x; });
        known = std::move(merged);
    }

    /// Where one singular value overtakes another, a peak of either may hide on what looks like a slope. So both
    /// gaps are halved if the curve is nearer to the level than to its chord.
    static void look_beside(const Peak<Real>* at, const Real& level, std::vector<Real>& places) {
        constexpr int rounding_units = 16;
        const Real chord = at[-1].height + (at[1].height - at[-1].height) * (at->x - at[-1].x) / (at[1].x - at[-1].x);
        const Real bend = taxicab(Real(at->height - chord));
        if (!(bend > std::max(Real(level - at->height), Real(rounding_units * epsilon<Real>() * at->height)))) return;
        for (const int side : {-1, 1}) places.push_back((at->x + at[side].x) / 2);
    }

    /// Three places about the vertex of the parabola through a top and its neighbours, unless that rises too little.
    static void close_in(const Peak<Real>* top, const Real& level, bool first, std::vector<Real>& places) {
        constexpr int narrowing = 64;
        constexpr int doubt = 8;      // a parabola may understate the rise by so many times
        constexpr double high = 0.95; // of the level; a first parabola that shows no rise is not believed above it
        const Real left = top->x - top[-1].x;
        const Real right = top[1].x - top->x;
        const Real up = (top->height - top[-1].height) / left;
        const Real curvature = (up + (top->height - top[1].height) / right) / (left + right);
        const Real move = (up - curvature * left) / (2 * curvature);
        const Real rise = curvature * move * move;
        const bool matters = rise > std::max(Real(epsilon<Real>() * top->height), Real((level - top->height) / doubt));
        if (!is_finite(move) || !(matters || (first && top->height > high * level))) return;
        const Real width = std::max(Real(taxicab(move) / doubt), Real(std::min(left, right) / narrowing));
        for (const int side : {-1, 0, 1}) places.push_back(top->x + move + side * width);
    }

    Values values_;
    Height height_;
    bool mirrored_;
    Real farthest_ = 1;
};

/// The curve's peaks, with every one that passes `level` or the highest of the others. suspects(height) returns places
/// among which one is above that height, if the curve ever is.
template <class Real>
Peaks<Real> all_peaks(const BoundaryCurve<Real>& curve, const Real& level, std::vector<Real> places,
                      const std::function<std::vector<Real>(const Real&)>& suspects, Meter& meter) {
    constexpr int most_rounds = 32;
    constexpr int rounding_units = 64;
    Peaks<Real> peaks = curve.peaks(level, places, meter);
    for (int round = 0; round < most_rounds; ++round) {
        const Real above = std::max(level, Real(highest_of(peaks).height * (1 + rounding_units * epsilon<Real>())));
        const std::vector<Real> more = is_normal(above) ? suspects(above) : std::vector<Real>();
        if (more.empty()) break;
        places.insert(places.end(), more.begin(), more.end());
        peaks = curve.peaks(above, places, meter);
        if (!(highest_of(peaks).height > above)) break;
    }
    return peaks;
}

} // namespace ratmax::detail
