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

    [[nodiscard]] Scalar polynomial_at(const Scalar& z) const {
        Scalar sum(0);
        Scalar product(1);
        for (Index k = 0; k < nodes.size(); ++k) {
            sum = times(sum, Scalar(z - nodes[k])) + times(weights[k], product);
            product = times(product, Scalar(z - nodes[k]));
        }
        return times_power_of_two(sum, exponent);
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

} // namespace ratmax::detail
