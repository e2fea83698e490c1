// Polynomials in the form that a barycentric function's two sides have.
#pragma once

#include "ball.hpp"

#include <algorithm>
#include <numeric>

namespace checker {

/// The product of v - root over the roots but the one at `except`.
inline Ball product_over(const Balls& roots, const Ball& v, std::size_t except = -1) {
    Ball product = 1;
    for (std::size_t k = 0; k < roots.size(); ++k)
        if (k != except) product = product * (v - roots[k]);
    return product;
}

/// The polynomial sum(weights_k prod_{j != k}(v - nodes_j)), of a degree below the number of nodes.
struct Polynomial {
    Balls nodes, weights;

    Ball operator()(const Ball& v) const {
        Ball sum = 0;
        Ball product = 1;
        for (std::size_t k = 0; k < nodes.size(); ++k) {
            const Ball gap = v - nodes[k];
            sum = sum * gap + weights[k] * product;
            product = product * gap;
        }
        return sum;
    }

    [[nodiscard]] int degree() const { return static_cast<int>(nodes.size()) - 1; }

    [[nodiscard]] Ball leading_coefficient() const { return std::accumulate(weights.begin(), weights.end(), Ball()); }

    /// Keeps its values at all nodes that are left. The first `spared` are among them. Returns the largest coefficient
    /// that it took off, as a share of the sizes of the weights that made it up. Below `most` it goes on
    /// while that share is under `negligible`.
    double lower_to(int most, std::size_t spared, double negligible = 0) {
        double largest = 0;
        while (degree() > most || (negligible > 0 && degree() > 0)) {
            Ball sizes = 0;
            for (const Ball& weight : weights) sizes = sizes + weight.size();
            const double share = is_zero() ? 0 : (leading_coefficient().size() / sizes).ceiling();
            if (degree() <= most && !(share < negligible)) break;
            largest = std::max(largest, share);
            const auto is_less = [](const Ball& a, const Ball& b) { return a.log2_size() < b.log2_size(); };
            const auto dropped =
                std::max_element(weights.begin() + static_cast<slong>(spared), weights.end(), is_less) -
                weights.begin();
            for (std::size_t k = 0; k < nodes.size(); ++k) weights[k] = weights[k] * (nodes[k] - nodes[dropped]);
            nodes.erase(nodes.begin() + dropped);
            weights.erase(weights.begin() + dropped);
        }
        return largest;
    }

    [[nodiscard]] bool is_zero() const {
        return std::all_of(weights.begin(), weights.end(), [](const Ball& weight) { return weight.is_zero(); });
    }
};

} // namespace checker
