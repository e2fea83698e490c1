// Polynomials in the form that a barycentric function's two sides have.
#pragma once

#include "ball.hpp"
#include "claim.hpp"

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

/// Whether each number is there as often as its image.
template <class Image> bool is_closed_under(const Numbers& numbers, const Image& image) {
    const auto has_image = [&](Complex z) {
        return std::count(numbers.begin(), numbers.end(), z) == std::count(numbers.begin(), numbers.end(), image(z));
    };
    return std::all_of(numbers.begin(), numbers.end(), has_image);
}

/// The fixed poles in v. If that is z^2, they must stand in pairs p and -p, and each pair is one.
inline std::optional<Balls> fixed_poles_in_v(const Numbers& poles, bool is_folded, slong bits) {
    if (is_folded && (!is_closed_under(poles, std::negate<>()) || std::count(poles.begin(), poles.end(), 0.0) > 0))
        return {};
    Balls in_v;
    for (const Complex pole : poles) {
        if (!is_folded) in_v.emplace_back(pole, bits);
        else if (pole.real() > 0 || (pole.real() == 0 && pole.imag() > 0)) in_v.push_back(Ball(pole, bits) * pole);
    }
    return in_v;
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

    /// Divides it by v - root. Returns the remainder that it took off, as a share of the weights' size.
    double divide_by_root(const Ball& root) {
        if (degree() < 1) return HUGE_VAL;
        for (std::size_t k = 0; k < nodes.size(); ++k) {
            if (!(nodes[k] - root).is_zero()) continue;
            const bool is_root = weights[k].is_zero();
            nodes.erase(nodes.begin() + static_cast<slong>(k));
            weights.erase(weights.begin() + static_cast<slong>(k));
            return is_root ? 0 : HUGE_VAL;
        }
        for (std::size_t k = 0; k < nodes.size(); ++k) weights[k] = weights[k] / (nodes[k] - root);
        return lower_to(degree() - 1, 0);
    }

    [[nodiscard]] bool is_zero() const {
        return std::all_of(weights.begin(), weights.end(), [](const Ball& weight) { return weight.is_zero(); });
    }
};

} // namespace checker
