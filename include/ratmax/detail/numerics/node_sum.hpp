// One side of a barycentric quotient, and its behaviour at infinity.
#pragma once

#include <ratmax/detail/numerics/scalar.hpp>

namespace ratmax::detail {

template <class Number, class Scalar> Index nearest_node(const Vector<Scalar>& t, const Number& z) {
    Index nearest = 0;
    for (Index k = 1; k < t.size(); ++k)
        if (taxicab(Number(z - convert<Number>(t[k]))) < taxicab(Number(z - convert<Number>(t[nearest])))) nearest = k;
    return nearest;
}

/// sum(weights_k / (z - nodes_k)). Times prod(z - nodes_k), it is a polynomial with leading coefficient sum(weights).
template <class Scalar> struct NodeSum {
    Vector<Scalar> nodes;
    Vector<Scalar> weights;
    int exponent = 0; ///< the weights stand for 2^exponent times themselves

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
        return taxicab(std::accumulate(weights.begin(), weights.end(), Scalar(0))) <= rounding * size;
    }

    /// The same polynomial on one node less. The largest weight absorbs what is left of the leading coefficient.
    void drop_leading_coefficient() {
        Index dropped = 0;
        for (Index k = 1; k < weights.size(); ++k)
            if (taxicab(weights[k]) > taxicab(weights[dropped])) dropped = k;
        Indices kept = first_indices(nodes.size());
        kept.erase(kept.begin() + dropped);
        for (const Index k : kept) weights[k] = times(weights[k], Scalar(nodes[k] - nodes[dropped]));
        nodes = rows_at(nodes, kept);
        weights = rows_at(weights, kept);
        exponent += normalize_by_power_of_two(weights);
    }

    /// Divides the polynomial by z - root. The remainder must be rounding only.
    void divide_by_root(const Scalar& root) {
        Indices others;
        for (Index k = 0; k < nodes.size(); ++k)
            if (nodes[k] != root) others.push_back(k);
        if (count(others) < nodes.size()) {
            nodes = rows_at(nodes, others);
            weights = rows_at(weights, others);
            return;
        }
        for (Index k = 0; k < nodes.size(); ++k) weights[k] = divided(weights[k], Scalar(nodes[k] - root));
        drop_leading_coefficient();
    }

    /// Lowers the degree to `max_degree`, and on while the leading coefficient is rounding only.
    void deflate(Index max_degree, const RealOf<Scalar>& unit_rounding) {
        const RealOf<Scalar> rounding = unit_rounding * static_cast<int>(2 + nodes.size() / 4);
        while (nodes.size() > 1 && (nodes.size() - 1 > max_degree || leading_coefficient_vanishes(rounding)))
            drop_leading_coefficient();
    }
};

} // namespace ratmax::detail
