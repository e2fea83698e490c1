// Aberth's iteration finds the roots. Then all of them lie in the disks about the z_i of radius
//     n |q(z_i) / (leading coefficient prod(z_i - z_j))|,
// and disks that overlap hold as many roots as they are (Braess and Hadeler; Carstensen).
#include "gain.hpp"

namespace checker {
namespace {

/// Roots cluster as the nodes do, so each guess lies beside a node, at about its distance from the next.
Balls guesses_for(const Balls& nodes) {
    constexpr double golden_angle = 2.399963229728653;
    constexpr double nearly = 0.8;
    Balls guesses;
    for (std::size_t i = 0; i + 1 < nodes.size(); ++i) {
        Ball spacing = (nodes[i] - nodes.back()).size();
        for (std::size_t k = 0; k < nodes.size(); ++k)
            if (const Ball gap = (nodes[i] - nodes[k]).size(); k != i && gap < spacing) spacing = gap;
        guesses.push_back(
            (nodes[i] + spacing * std::polar(nearly, 1 + golden_angle * static_cast<double>(i))).centre());
    }
    return guesses;
}

/// Moves root i. False once the polynomial there cannot be told from 0, or the step is lost in the precision.
bool improve(const Polynomial& polynomial, Balls& roots, std::size_t i, slong bits) {
    constexpr int spare_bits = 16;
    Ball sum = 0;
    Ball slope = 0;
    Ball pull = 0;
    for (std::size_t k = 0; k < polynomial.nodes.size(); ++k) {
        const Ball inverse = 1 / (roots[i] - polynomial.nodes[k]);
        const Ball term = polynomial.weights[k] * inverse;
        sum = sum + term;
        slope = slope - term * inverse;
        pull = pull + inverse;
    }
    for (std::size_t k = 0; k < roots.size(); ++k)
        if (k != i) pull = pull - 1 / (roots[i] - roots[k]);
    const Ball step = sum / (slope + sum * pull);
    if (step.may_be_zero()) return false;
    roots[i] = (roots[i] - step).centre();
    return step.log2_size() > roots[i].log2_size() - static_cast<double>(bits - spare_bits);
}

} // namespace

std::optional<Balls> enclosed_roots(const Polynomial& polynomial, slong bits) {
    const Ball leading = polynomial.leading_coefficient();
    if (leading.may_be_zero()) return {};
    Balls roots = guesses_for(polynomial.nodes);
    std::vector<bool> moving(roots.size(), true);
    for (slong sweep = 0; sweep < bits + polynomial.degree(); ++sweep)
        for (std::size_t i = 0; i < roots.size(); ++i) moving[i] = moving[i] && improve(polynomial, roots, i, bits);
    // No chain of disks is longer than all their diameters together.
    Ball reach = 0;
    for (std::size_t i = 0; i < roots.size(); ++i)
        reach = reach + (polynomial(roots[i]) / leading / product_over(roots, roots[i], i)).size() *
                            (2.0 * polynomial.degree());
    for (Ball& root : roots) root = root.widened(reach);
    return roots;
}

} // namespace checker
