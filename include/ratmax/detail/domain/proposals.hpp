// Where a track needs more samples. Each rule looks at what is known, and proposes parameters.
#pragma once

#include <ratmax/detail/domain/track.hpp>

namespace ratmax::detail {

template <class Scalar> using Parameters = std::vector<RealOf<Scalar>>;

/// How far the value at node j is from the polynomial through the `others` nodes around it, less what `noise` in the
/// values could account for.
template <class Scalar, class Value>
RealOf<Scalar> surprise(const std::vector<Node<Scalar>>& nodes, const Value& value_at, Index j, Index others,
                        const RealOf<Scalar>& noise = 0) {
    const Index first = std::clamp<Index>(j - others / 2, 0, count(nodes) - others - 1);
    decltype(value_at(j)) miss(0);
    RealOf<Scalar> amplification = 1;
    for (Index a = first; a <= first + others; ++a) {
        if (a == j) continue;
        RealOf<Scalar> cardinal = 1;
        for (Index b = first; b <= first + others; ++b)
            if (b != a && b != j) cardinal *= (nodes[j].t - nodes[b].t) / (nodes[a].t - nodes[b].t);
        miss += (value_at(a) - value_at(j)) * cardinal;
        amplification += taxicab(cardinal);
    }
    return taxicab(miss) - noise * amplification;
}

/// The nodes that a cubic takes.
inline constexpr Index cubic = 4;

/// Where a cubic predicts f little better than a line does. The test has no scale, so it closes in on any singularity,
/// until f varies by less than `floor`. Returns the largest jump that no gap is small enough to resolve.
template <class Scalar>
RealOf<Scalar> propose_for_roughness(Track<Scalar>& track, const RealOf<Scalar>& floor,
                                     Parameters<Scalar>& parameters) {
    using Real = RealOf<Scalar>;
    const std::vector<Node<Scalar>>& nodes = track.nodes();
    Real jump = 0;
    constexpr int much_better = 4;
    if (track.size() <= cubic) return jump;
    const auto f = [&nodes](Index j) { return nodes[j].f; };
    std::vector<Real> bend(nodes.size());
    for (Index j = 1; j + 1 < track.size(); ++j) bend[j] = surprise(nodes, f, j, 2) * nodes[j].w;
    for (Index j = 1; j + 1 < track.size(); ++j) {
        if (!(bend[j] > floor) ||
            !(surprise(nodes, f, j, cubic) * nodes[j].w * much_better > std::max({bend[j - 1], bend[j], bend[j + 1]})))
            continue;
        for (const Index gap : {j - 1, j}) {
            track.propose_middle(gap, parameters);
            if (track.can_split(gap)) continue;
            track.check_bounded(gap, floor);
            jump = std::max(jump, Real(nodes[j].w * magnitude(Scalar(nodes[gap + 1].f - nodes[gap].f))));
        }
    }
    return jump;
}

/// A function's error wiggles about twice between two of its support points, so a few samples must lie there.
template <class Scalar>
void propose_between_support(const Track<Scalar>& track, const Vector<Scalar>& support,
                             Parameters<Scalar>& parameters) {
    constexpr Index wanted_gaps = 6;
    Index previous = 0;
    for (Index j = 1; j < track.size(); ++j) {
        if (j + 1 < track.size() && std::find(support.data(), support.data() + support.size(), track.nodes()[j].z) ==
                                        support.data() + support.size())
            continue;
        for (Index gap = previous; gap < j && j - previous < wanted_gaps; ++gap) track.propose_middle(gap, parameters);
        previous = j;
    }
}

/// A rational function is smooth on the scale of its distance from its poles, and on no longer one.
template <class Scalar>
void propose_near_poles(const Track<Scalar>& track, const Vector<ComplexOf<Scalar>>& poles,
                        Parameters<Scalar>& parameters) {
    using Complex = ComplexOf<Scalar>;
    constexpr int half_gaps = 3; // from the middle of a gap, within which no pole may lie
    for (Index j = 0; j + 1 < track.size(); ++j) {
        const auto a = convert<Complex>(track.nodes()[j].z);
        const auto b = convert<Complex>(track.nodes()[j + 1].z);
        const RealOf<Scalar> reach = half_gaps * taxicab(Complex(b - a));
        const auto is_near = [&](const Complex& pole) { return taxicab(Complex(a + b - pole - pole)) < reach; };
        if (std::any_of(poles.data(), poles.data() + poles.size(), is_near)) track.propose_middle(j, parameters);
    }
}

/// Closes in on a local maximum of the error at the inner node j, until a concave curve through it and its
/// neighbours could rise no more than `accuracy` above it.
template <class Scalar>
void propose_at_peak(const Track<Scalar>& track, const RealOf<Scalar>* errors, Index j, const RealOf<Scalar>& accuracy,
                     Parameters<Scalar>& parameters) {
    using Real = RealOf<Scalar>;
    constexpr int lopsided = 64;
    constexpr int longer_gap_parts = 8;
    constexpr double worth_a_sample = 0.25; // of the accuracy
    constexpr int bracket_parts = 3;        // of the distance at which the parabola has fallen by it
    const Real t = track.nodes()[j].t;
    // In units of the bracket, since slopes on a tiny one are out of range.
    const Real unit = track.nodes()[j + 1].t - track.nodes()[j - 1].t;
    const Real left = (t - track.nodes()[j - 1].t) / unit;
    const Real right = (track.nodes()[j + 1].t - t) / unit;
    const auto propose = [&](const Real& offset) { parameters.push_back(t + offset * unit); };
    const Real rise = (errors[j] - errors[j - 1]) / left;
    const Real fall = (errors[j] - errors[j + 1]) / right;
    const bool open_left = fall * left > accuracy;
    const bool open_right = rise * right > accuracy;
    if (!open_left && !open_right) return;
    const Real curvature = rise + fall;
    const Real vertex = (rise * right - fall * left) / (2 * (rise + fall));
    if (curvature * vertex * vertex > accuracy * worth_a_sample) {
        propose(vertex);
        // At a kink the parabola creeps, so the longer gap is cut as well.
        if (left > lopsided * right || right > lopsided * left)
            propose((left > right ? Real(-left) : right) / longer_gap_parts);
        return;
    }
    const Real step = square_root(Real(accuracy / curvature)) / bracket_parts;
    if (open_left) propose(-std::min(step, Real(left / 2)));
    if (open_right) propose(std::min(step, Real(right / 2)));
}

/// Where the error moves by more than `swing` from one sample to the next, its size may look flat and hide the peaks.
template <class Scalar>
void propose_at_swings(const Track<Scalar>& track, const Vector<Scalar>& errors, const RealOf<Scalar>& swing,
                       Parameters<Scalar>& parameters) {
    for (Index j = 0; j + 1 < track.size(); ++j)
        if (magnitude(Scalar(errors[j + 1] - errors[j])) > swing) track.propose_middle(j, parameters);
}

/// Errors that go up and down over a stretch far shorter than the support's spacing are f's own rounding.
template <class Scalar>
bool is_noise(const Track<Scalar>& track, const RealOf<Scalar>* errors, Index j, const Vector<Scalar>& support) {
    constexpr Index window = 4;
    constexpr int far_shorter = 64;
    const auto& nodes = track.nodes();
    RealOf<Scalar> reach = infinity<Scalar>();
    for (const Index side : {-1, 1})
        for (Index k = j + side; k >= 0 && k < track.size() && std::abs(k - j) <= window; k += side)
            if (errors[k] > errors[k - side])
                reach = std::min(reach, RealOf<Scalar>(far_shorter * taxicab(Scalar(nodes[k].z - nodes[j].z))));
    return std::count_if(support.begin(), support.end(),
                         [&](const Scalar& t) { return taxicab(Scalar(t - nodes[j].z)) < reach; }) < 2 &&
           reach < taxicab(Scalar(nodes[0].z - nodes[track.size() / 2].z));
}

/// Every local maximum that might turn out to be the largest.
template <class Scalar>
void propose_at_peaks(const Track<Scalar>& track, const RealOf<Scalar>* errors, const Vector<Scalar>& support,
                      const RealOf<Scalar>& level, const RealOf<Scalar>& accuracy, Parameters<Scalar>& parameters) {
    const Index last = track.size() - 1;
    const auto t = [&track](Index j) { return track.nodes()[j].t; };
    for (Index j = 1; j < last; ++j)
        if (errors[j] > level / 2 && errors[j] > errors[j - 1] && errors[j] >= errors[j + 1] &&
            !is_noise(track, errors, j, support))
            propose_at_peak(track, errors, j, accuracy, parameters);
    for (const int inward : {1, -1}) {
        const Index end = inward > 0 ? 0 : last;
        if (last < 2 || errors[end] < std::max(errors[end + inward], RealOf<Scalar>(level / 2))) continue;
        const RealOf<Scalar> ahead = (t(end) - t(end + inward)) / (t(end + inward) - t(end + 2 * inward));
        const RealOf<Scalar> secant = errors[end + inward] + (errors[end + inward] - errors[end + 2 * inward]) * ahead;
        if (secant > errors[end] + accuracy) track.propose_middle(inward > 0 ? 0 : last - 1, parameters);
    }
}

} // namespace ratmax::detail
