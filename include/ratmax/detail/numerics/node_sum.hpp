// One side of a barycentric quotient, and its behaviour at infinity.
#pragma once

#include <ratmax/detail/numerics/scalar.hpp>

namespace ratmax::detail {

/// sum(weights_k / (z - nodes_k)). Times prod(z - nodes_k), it is a polynomial with leading coefficient sum(weights).
template <class Scalar> struct NodeSum {
    Vector<Scalar> nodes;
    Vector<Scalar> weights;
    int exponent = 0; ///< the weights stand for 2^exponent times themselves

    [[nodiscard]] Scalar leading_coefficient() const {
        return std::accumulate(weights.data(), weights.data() + weights.size(), Scalar(0));
    }

    [[nodiscard]] bool leading_coefficient_vanishes(const RealOf<Scalar>& rounding) const {
        RealOf<Scalar> size = 0;
        for (Index k = 0; k < weights.size(); ++k) size += taxicab(weights[k]);
        return taxicab(leading_coefficient()) <= rounding * size;
    }

    /// The same polynomial on one node less. The largest weight absorbs what is left of the leading coefficient.
    void drop_leading_coefficient() {
        Index dropped = 0;
        for (Index k = 1; k < weights.size(); ++k)
            if (taxicab(weights[k]) > taxicab(weights[dropped])) dropped = k;
        Vector<Scalar> kept_nodes(nodes.size() - 1);
        Vector<Scalar> kept_weights(nodes.size() - 1);
        for (Index k = 0; k < kept_nodes.size(); ++k) {
            const Index from = k < dropped ? k : k + 1;
            kept_nodes[k] = nodes[from];
            kept_weights[k] = times(weights[from], Scalar(nodes[from] - nodes[dropped]));
        }
        nodes.swap(kept_nodes);
        weights.swap(kept_weights);
        exponent += normalize_by_power_of_two(weights);
    }

    /// Lowers the degree to `max_degree`, and on while the leading coefficient is rounding only.
    void deflate(Index max_degree, const RealOf<Scalar>& unit_rounding) {
        const RealOf<Scalar> rounding = unit_rounding * static_cast<int>(2 + nodes.size() / 4);
        while (nodes.size() > 1 && (nodes.size() - 1 > max_degree || leading_coefficient_vanishes(rounding)))
            drop_leading_coefficient();
    }
};

/// The limit of a barycentric quotient at plus and at minus infinity.
template <class Scalar>
std::pair<Scalar, Scalar> limits_at_infinity(const Vector<Scalar>& t, const Vector<Scalar>& alpha,
                                             const Vector<Scalar>& beta) {
    NodeSum<Scalar> top{t, alpha};
    NodeSum<Scalar> bottom{t, beta};
    top.deflate(t.size(), epsilon<Scalar>());
    bottom.deflate(t.size(), epsilon<Scalar>());
    const Index growth = top.nodes.size() - bottom.nodes.size();
    const Scalar ratio = top.leading_coefficient() / bottom.leading_coefficient();
    if (growth < 0 || ratio == Scalar(0)) return {Scalar(0), Scalar(0)};
    if (growth == 0) {
        const Scalar limit = times_power_of_two(ratio, top.exponent - bottom.exponent);
        return {limit, limit};
    }
    const Scalar above(re(ratio) < 0 ? -infinity<Scalar>() : infinity<Scalar>());
    return {above, growth % 2 == 0 ? above : Scalar(-above)};
}

} // namespace ratmax::detail
