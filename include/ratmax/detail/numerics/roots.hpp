// The roots of one side of a barycentric quotient, by Aberth's simultaneous iteration. Unlike an eigenvalue solver,
// it finds each root to its own relative accuracy, however many orders of magnitude they span.
#pragma once

#include <ratmax/detail/numerics/mirror.hpp>
#include <ratmax/detail/numerics/node_sum.hpp>

namespace ratmax::detail {

/// Moves each root until the sum there is rounding only.
template <class Real>
void aberth(const NodeSum<std::complex<Real>>& sum, Vector<std::complex<Real>>& roots, int max_sweeps) {
    using Complex = std::complex<Real>;
    std::vector<char> settled(roots.size(), 0);
    bool moving = true;
    for (int sweep = 0; sweep < max_sweeps && moving; ++sweep) {
        moving = false;
        for (Index i = 0; i < roots.size(); ++i) {
            if (settled[i]) continue;
            // The nearest node's factor is multiplied in, so that a root next to it loses nothing.
            const Index nearest = nearest_node(sum.nodes, roots[i]);
            const Complex gap = roots[i] - sum.nodes[nearest];
            Complex value = sum.weights[nearest];
            Complex slope(0);
            Complex pull(0);
            Real size = taxicab(value);
            for (Index k = 0; k < sum.nodes.size(); ++k) {
                if (k == nearest) continue;
                const Complex cauchy = inverse(Complex(roots[i] - sum.nodes[k]));
                const Complex term = times(sum.weights[k], cauchy);
                const Complex part = times(term, gap);
                value += part;
                slope += term - times(part, cauchy);
                pull += cauchy;
                size += taxicab(part);
            }
            for (Index k = 0; k < roots.size(); ++k)
                if (roots[k] != roots[i]) pull -= inverse(Complex(roots[i] - roots[k]));
            const Complex step = times(value, inverse(Complex(slope + times(value, pull))));
            const bool at_noise = taxicab(value) <= epsilon<Real>() * size;
            if (at_noise || !is_finite(step) || taxicab(step) <= epsilon<Real>() * taxicab(roots[i])) settled[i] = 1;
            else moving = true;
            if (!at_noise && is_finite(step)) roots[i] -= step;
        }
    }
}

/// Roots cluster as the nodes do, so each guess lies beside a node, at its distance from the next.
template <class Real> Vector<std::complex<Real>> guesses_beside(const Vector<std::complex<Real>>& nodes) {
    using Complex = std::complex<Real>;
    constexpr double golden_angle = 2.399963229728653;
    Vector<Complex> guesses(nodes.size() - 1);
    for (Index i = 0; i < guesses.size(); ++i) {
        Real spacing = infinity<Real>();
        for (Index k = 0; k < nodes.size(); ++k)
            if (k != i) spacing = std::min(spacing, taxicab(Complex(nodes[i] - nodes[k])));
        guesses[i] = nodes[i] + convert<Complex>(std::polar(0.8, 1 + golden_angle * static_cast<double>(i))) * spacing;
    }
    return guesses;
}

/// Makes each root exactly the image of another or of itself, closest matches first.
template <class Complex> void pair_images(Vector<Complex>& roots, Complex (*image)(const Complex&)) {
    using Real = RealOf<Complex>;
    std::vector<char> paired(roots.size(), 0);
    const auto partner = [&](Index i) {
        Index best = i;
        for (Index k = 0; k < roots.size(); ++k)
            if (!paired[k] &&
                squared(Complex(roots[k] - image(roots[i]))) < squared(Complex(roots[best] - image(roots[i]))))
                best = k;
        return best;
    };
    for (Index first = 0; first < roots.size(); ++first)
        while (!paired[first]) {
            Index i = first;
            Index k = partner(i);
            for (Index hop = 0; hop < roots.size() && partner(k) != i; ++hop) {
                i = k;
                k = partner(i);
            }
            const Complex mean = (roots[i] + image(roots[k])) * Real(0.5);
            roots[k] = image(mean);
            roots[i] = mean;
            paired[i] = paired[k] = 1;
        }
}

/// Whether the terms come in conjugate pairs, so that the sum is real on the real axis.
template <class Scalar> bool is_self_conjugate(const Vector<Scalar>& nodes, const Vector<Scalar>& weights) {
    for (Index i = 0; i < nodes.size(); ++i) {
        // A conjugate is mostly a neighbour.
        Index k =
            std::find(nodes.data() + std::max<Index>(i - 1, 0), nodes.data() + nodes.size(), conjugate(nodes[i])) -
            nodes.data();
        if (k == nodes.size())
            k = std::find(nodes.data(), nodes.data() + nodes.size(), conjugate(nodes[i])) - nodes.data();
        if (k == nodes.size() || weights[k] != conjugate(weights[i])) return false;
    }
    return true;
}

/// Two real roots may have become a pair, or a pair real, which the iteration could not reach from symmetric guesses.
template <class Complex> Vector<Complex> nudged(Vector<Complex> roots) {
    constexpr double little = 1e-6;
    for (Index i = 0; i < roots.size(); ++i) roots[i] = times(roots[i], Complex(1, little * (1 + fraction_from(i))));
    return roots;
}

/// A start for Aberth's iteration. In software arithmetic the hardware makes it, unless it cannot tell the roots apart.
template <class Complex> Vector<Complex> first_roots(const NodeSum<Complex>& sum, [[maybe_unused]] int max_sweeps) {
    if constexpr (!std::is_floating_point_v<RealOf<Complex>>) {
        using Rough = std::complex<long double>;
        const NodeSum<Rough> rounded{convert_all<Rough>(sum.nodes), convert_all<Rough>(sum.weights)};
        Vector<Rough> roots = guesses_beside(rounded.nodes);
        aberth(rounded, roots, max_sweeps);
        sort_few(roots);
        const Rough* end = roots.data() + roots.size();
        if (all_finite(roots) && std::adjacent_find(end - roots.size(), end) == end) {
            // Real roots may turn out to be a pair, which the iteration could not reach from the axis.
            const Rough nudge(1, epsilon<Rough>());
            for (Rough& root : roots) root = times(root, nudge);
            return convert_all<Complex>(roots);
        }
    }
    return guesses_beside(sum.nodes);
}

/// The roots of the polynomial that a sum stands for, sorted, and refined in the sum's own precision.
template <class Fast, class Fine>
Vector<Fine> roots_of(NodeSum<Fine> sum, bool self_conjugate, bool mirrored = false, Vector<Fast> nearby = {}) {
    const int exponent = normalize_by_power_of_two(sum.nodes);
    const int max_sweeps = 200 + digits<Fast> + 2 * static_cast<int>(sum.nodes.size());
    const NodeSum<Fast> rounded{convert_all<Fast>(sum.nodes), convert_all<Fast>(sum.weights)};
    scale_by_power_of_two(nearby, -exponent);
    Vector<Fast> first =
        nearby.size() + 1 == sum.nodes.size() ? nudged(std::move(nearby)) : first_roots(rounded, max_sweeps);
    aberth(rounded, first, max_sweeps);
    Vector<Fine> roots = convert_all<Fine>(first);
    if constexpr (!std::is_same_v<Fast, Fine>) aberth(sum, roots, max_sweeps);
    if (self_conjugate) pair_images(roots, conjugate<Fine>);
    const auto opposite = [](const Fine& root) { return Fine(Fine(0) - root); };
    if (mirrored) pair_images<Fine>(roots, opposite);
    scale_by_power_of_two(roots, exponent);
    sort_few(roots);
    return roots;
}

/// The polynomial sum(weights_k prod_{j != k}(z - nodes_j)) in the precision of Fine, with what lies above
/// `max_degree`, or is rounding only, taken off its top; and divided by some `known` roots.
template <class Fine, class Scalar>
NodeSum<Fine> deflated(const Vector<Scalar>& nodes, const Vector<Scalar>& weights, Index max_degree,
                       const Vector<Fine>& known = {}) {
    NodeSum<Fine> sum{convert_all<Fine>(nodes), convert_all<Fine>(weights)};
    sum.exponent = normalize_by_power_of_two(sum.weights);
    for (const Fine& root : known) sum.divide_by_root(root);
    sum.deflate(max_degree - known.size(), RealOf<Fine>(epsilon<Scalar>()));
    if (sum.nodes.size() > 1 && !has_power(nodes, weights, sum.nodes.size() - 1 + known.size()))
        sum.drop_leading_coefficient();
    return sum;
}

/// Its other finite roots, in the precision of Refined.
template <class Refined, class Scalar>
Vector<ComplexOf<Refined>> finite_roots(const Vector<Scalar>& nodes, const Vector<Scalar>& weights, Index max_degree,
                                        const Vector<ComplexOf<Working<Scalar>>>& nearby = {},
                                        const Vector<ComplexOf<Working<Scalar>>>& known = {}) {
    using Fine = ComplexOf<Refined>;
    return roots_of<ComplexOf<Working<Scalar>>>(deflated<Fine>(nodes, weights, max_degree, convert_all<Fine>(known)),
                                                is_self_conjugate(nodes, weights), mirror_sign(nodes, weights) != 0,
                                                nearby);
}

} // namespace ratmax::detail
