// Two real poles that meet part again as a pair, and a pair that meets parts as two real poles. No step in the modes
// can pass that point, since the residues grow without bound on the way. So these start again on its other side.
//
// With poles m + h and m - h, two such modes are (alpha + beta)(gamma + delta) and (alpha - beta)(delta - gamma). Their
// sum is a smooth function of h^2, whose sign is turned by putting ih, i beta and i delta for h, beta and delta.
#pragma once

#include <ratmax/detail/modal/mode_sum.hpp>
#include <ratmax/detail/numerics/points.hpp>

namespace ratmax::detail {

/// With c and b of one length.
template <class Real> Mode<Real> evened(Mode<Real> mode) {
    const Real ratio = square_root(Real(norm(mode.b) / norm(mode.c)));
    scale(mode.c, ratio);
    scale(mode.b, Real(1 / ratio));
    return mode;
}

/// None unless their residues cancel.
template <class Real> std::vector<Mode<Real>> joined_pair(const Mode<Real>& one, const Mode<Real>& other) {
    Mode<Real> pair = evened(one);
    Mode<Real> second = evened(other);
    for (auto* side : {&second.b, &second.c}) scale(*side, Real(re(dot(pair.c, second.c)) < 0 ? -1 : 1));
    if (!(re(dot(pair.b, second.b)) < 0)) return {};
    const auto mixed = [](const auto& x, const auto& y) { return std::complex<Real>(re(x + y), re(x - y)) / Real(2); };
    pair.pole = mixed(pair.pole, second.pole);
    for (Index o = 0; o < pair.c.size(); ++o) pair.c[o] = mixed(pair.c[o], second.c[o]);
    for (Index i = 0; i < pair.b.size(); ++i) pair.b[i] = conjugate(mixed(pair.b[i], second.b[i]));
    pair.is_pair = true;
    return {pair};
}

template <class Real> std::vector<Mode<Real>> parted_pair(Mode<Real> pair) {
    using Complex = std::complex<Real>;
    // The turn that makes c as real as it can be.
    const Complex turn = std::polar(Real(1), -std::arg(dot(conjugate_of(pair).c, pair.c)) / 2);
    scale(pair.c, turn);
    scale(pair.b, conjugate(turn));
    std::vector<Mode<Real>> both;
    for (const int side : {1, -1}) {
        Mode<Real>& mode = both.emplace_back(pair);
        mode.is_pair = false;
        mode.pole = re(pair.pole) + side * im(pair.pole);
        for (Complex& c : mode.c) c = re(c) + side * im(c);
        for (Complex& b : mode.b) b = re(b) - side * im(b);
    }
    return both;
}

/// One for each two poles that nearly meet.
template <class Real> std::vector<ModeSum<Real>> starts_past_meetings(const ModeSum<Real>& sum) {
    constexpr double near = 0.5; // the distance between them, over that from the axis
    Indices order = first_indices(count(sum.modes));
    sort_by(order, [&sum](Index k) { return std::pair(sum.modes[k].is_pair, re(sum.modes[k].pole)); });
    std::vector<ModeSum<Real>> starts;
    for (Index j = 0; j < count(order); ++j) {
        const Mode<Real>& mode = sum.modes[order[j]];
        const Index other = order[mode.is_pair || j == 0 ? j : j - 1];
        const auto partner = mode.is_pair ? conjugate(mode.pole) : sum.modes[other].pole;
        if (partner == mode.pole || !(magnitude(partner - mode.pole) < near * -re(mode.pole))) continue;
        ModeSum<Real> start{mode.is_pair ? parted_pair(mode) : joined_pair(mode, sum.modes[other]), sum.constant};
        if (start.modes.empty()) continue;
        for (const Index k : order)
            if (k != order[j] && k != other) start.modes.push_back(sum.modes[k]);
        starts.push_back(std::move(start));
    }
    return starts;
}

} // namespace ratmax::detail
