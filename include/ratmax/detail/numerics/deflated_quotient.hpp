// A barycentric quotient whose sides have a lower degree than their nodes allow. Their plain sums cancel far from the
// nodes, and between nodes that span many decades. So the vanishing leading coefficients are divided out.
#pragma once

#include <ratmax/detail/numerics/node_sum.hpp>

#include <array>

namespace ratmax::detail {

/// 2^exponent value, and likewise the sum of the sizes of its terms, which tells its rounding.
template <class Number> struct ScaledSum {
    Number value{};
    RealOf<Number> size = 0;
    int exponent = 0;
};

/// 2^exponent sum(weights_k / (z - t_k)) / prod(z - t_j), where j runs over the dropped nodes, whose weights are 0.
template <class Scalar> struct DeflatedSum {
    Vector<Scalar> weights;
    Indices dropped;
    int exponent = 0;

    /// `unit` is the rounding of the weights.
    static DeflatedSum of(const Vector<Scalar>& t, const Vector<Scalar>& given, const RealOf<Scalar>& unit,
                          Index max_degree = std::numeric_limits<int>::max()) {
        NodeSum<Scalar> sum{t, given};
        sum.deflate(max_degree, unit);
        DeflatedSum deflated{Vector<Scalar>::Zero(t.size()), {}, sum.exponent};
        for (Index k = 0, kept = 0; k < t.size(); ++k) {
            if (kept < sum.nodes.size() && sum.nodes[kept] == t[k]) deflated.weights[k] = sum.weights[kept++];
            else deflated.dropped.push_back(k);
        }
        return deflated;
    }

    /// The same function, with node j among the terms again if it was dropped.
    void take_back(const Vector<Scalar>& t, Index j) {
        const auto place = std::find(dropped.begin(), dropped.end(), j);
        if (place == dropped.end()) return;
        dropped.erase(place);
        for (Index k = 0; k < t.size(); ++k)
            if (k != j) weights[j] -= weights[k] = divided(weights[k], Scalar(t[k] - t[j]));
    }

    /// Times z - t[nearest], so that it is finite at a node.
    template <class Number>
    [[nodiscard]] ScaledSum<Number> at(const Vector<Scalar>& t, const Number& z, Index nearest) const {
        const auto gap = [&](Index k) { return Number(z - Number(t[k])); };
        ScaledSum<Number> sum{Number(weights[nearest]), taxicab(weights[nearest]), exponent};
        const bool is_dropped = std::find(dropped.begin(), dropped.end(), nearest) != dropped.end();
        for (Index k = 0; k < t.size(); ++k) {
            if (k == nearest || weights[k] == Scalar(0)) continue;
            const Number term = times(Number(weights[k]), divided(is_dropped ? Number(1) : gap(nearest), gap(k)));
            sum.value += term;
            sum.size += taxicab(term);
        }
        Number product(1);
        for (const Index k : dropped) {
            if (k == nearest) continue;
            product = times(product, gap(k));
            const int shift = exponent_of(taxicab(product));
            product = times_power_of_two(product, -shift);
            sum.exponent -= shift;
        }
        return {divided(sum.value, product), sum.size / magnitude(product), sum.exponent};
    }
};

template <class Scalar> class DeflatedQuotient {
public:
    using Real = RealOf<Scalar>;

    DeflatedSum<Scalar> numerator, denominator;

    DeflatedQuotient() = default;
    /// `unit` is the rounding of the weights.
    DeflatedQuotient(const Vector<Scalar>& t, const Vector<Scalar>& alpha, const Vector<Scalar>& beta, const Real& unit)
        : numerator(DeflatedSum<Scalar>::of(t, alpha, unit)), denominator(DeflatedSum<Scalar>::of(t, beta, unit)) {
        constexpr double far_out = 4; // in radii of the nodes, within which a sum that is one degree short loses little
        const Index lost = std::max(count(numerator.dropped), count(denominator.dropped));
        if (lost == 0) return;
        for (const Scalar& node : t) middle_ += node / Real(t.size());
        radius_ = 0;
        for (const Scalar& node : t) radius_ = std::max(radius_, taxicab(Scalar(node - middle_)));
        // Beyond the nodes, the loss grows like the Chebyshev polynomial of that degree.
        radius_ *= Real(std::min(far_out, std::cosh(std::log(2.0 * much_loss) / static_cast<double>(lost))));
        if (cancels_between(t, alpha, numerator) || cancels_between(t, beta, denominator)) radius_ = -1;
    }

    /// Whether the plain sums cancel anywhere.
    [[nodiscard]] bool is_needed() const { return is_finite(radius_); }

    /// Whether they do at z.
    template <class Number> [[nodiscard]] bool applies_at(const Number& z) const {
        return taxicab(Number(z - Number(middle_))) > radius_;
    }

    /// The numerator and the denominator, both times the gap to the nearest node.
    template <class Number>
    [[nodiscard]] std::array<ScaledSum<Number>, 2> sides_at(const Vector<Scalar>& t, const Number& z) const {
        const Index nearest = nearest_node(t, z);
        return {numerator.at(t, z, nearest), denominator.at(t, z, nearest)};
    }

    /// The value, times 2^exponent.
    template <class Number> [[nodiscard]] Number at(const Vector<Scalar>& t, const Number& z, int exponent = 0) const {
        const auto [top, bottom] = sides_at(t, z);
        return times_power_of_two(divided(top.value, bottom.value), top.exponent - bottom.exponent + exponent);
    }

    /// The power of z that it goes like.
    [[nodiscard]] int growth() const { return static_cast<int>(count(denominator.dropped) - count(numerator.dropped)); }

    /// The limit at infinity, on the positive or the negative side.
    [[nodiscard]] Scalar limit(bool positive) const {
        const auto total = [](const Vector<Scalar>& weights) {
            return std::accumulate(weights.begin(), weights.end(), Scalar(0));
        };
        const Scalar ratio = divided(total(numerator.weights), total(denominator.weights));
        if (growth() < 0 || ratio == Scalar(0)) return Scalar(0);
        if (growth() == 0) return times_power_of_two(ratio, numerator.exponent - denominator.exponent);
        return Scalar((re(ratio) < 0) == (positive || growth() % 2 == 0) ? -infinity<Scalar>() : infinity<Scalar>());
    }

private:
    /// The factor by which the plain sums may have more rounding, for the sake of their speed.
    static constexpr int much_loss = 128;
    /// Between the nodes it is more: there a fit should be what any program makes of its weights.
    static constexpr int much_loss_between = 8192;

    /// Looks halfway from each node to the nearest before it, which leaves out no gap between two clusters.
    static bool cancels_between(const Vector<Scalar>& t, const Vector<Scalar>& weights,
                                const DeflatedSum<Scalar>& deflated) {
        const DeflatedSum<Scalar> plain{weights, {}, 0};
        for (Index k = 1; k < t.size() && !deflated.dropped.empty(); ++k) {
            const Scalar z = (t[k] + t[nearest_node(rows_at(t, first_indices(k)), t[k])]) / Real(2);
            const Index nearest = nearest_node(t, z);
            const ScaledSum<Scalar> sum = deflated.at(t, z, nearest);
            if (plain.at(t, z, nearest).size > much_loss_between * times_power_of_two(sum.size, sum.exponent))
                return true;
        }
        return false;
    }

    Scalar middle_{};
    Real radius_ = infinity<Real>(); ///< negative if they cancel between the nodes too
};

} // namespace ratmax::detail
