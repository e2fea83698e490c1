// Writes the barycentric form itself in C, with no branch.
#pragma once

#include <ratmax/detail/forms/c_arithmetic.hpp>
#include <ratmax/result.hpp>

namespace ratmax::detail {

template <class T, class Scalar> class BarycentricWriter {
public:
    BarycentricWriter(CProgram<T>& program, const Result<Scalar>& fit)
        : c_(program), in_c_(program), t_(convert_all<Work>(fit.function.support_points())) {
        std::array weights{convert_all<Work>(fit.function.numerator_weights()),
                           convert_all<Work>(fit.function.denominator_weights())};
        const std::array signs{mirror_sign(t_, weights[0]), mirror_sign(t_, weights[1])};
        const Vector<Scalar>& points = (fit.survey.points.size() > 0 ? fit.survey : fit.samples).points;
        const int farthest = exponent_of(largest_part(points));
        unit_ = usual_exponent(t_);
        if (farthest - unit_ >= std::numeric_limits<T>::max_exponent) unit_ = std::max(unit_, 0);
        reaches_far_ = farthest - unit_ > far_exponent;
        scale_by_power_of_two(t_, -unit_);
        is_folded_ = signs[0] * signs[1] != 0;
        const Vector<Work> nodes = is_folded_ ? folded_nodes(t_) : t_;
        for (int side = 0; side < 2 && is_folded_; ++side)
            weights[side] = folded_weights(t_, weights[side], signs[side]);
        power_ = is_folded_ ? (signs[0] - signs[1]) / 2 : 0;
        exponent_ = normalize_by_power_of_two(weights[0]) - normalize_by_power_of_two(weights[1]);
        const DeflatedQuotient<Work> deflated(nodes, weights[0], weights[1], Real(epsilon<Scalar>()));
        bool deflates = fit.degree.numerator != fit.degree.denominator;
        for (const Scalar& point : points) {
            const Work z = times_power_of_two(convert<Work>(point), -unit_);
            deflates = deflates || deflated.applies_at(is_folded_ ? times(z, z) : z);
        }
        sides_ = {deflates ? deflated.numerator : DeflatedSum<Work>{weights[0], {}},
                  deflates ? deflated.denominator : DeflatedSum<Work>{weights[1], {}}};
        exponent_ += sides_[0].exponent - sides_[1].exponent;
    }

    ComplexExpression write() {
        if (t_.size() == 1 || largest_part(sides_[0].weights) == 0)
            return in_c_.constant(times_power_of_two(
                divided(sides_[0].weights[0], t_.size() == 1 ? sides_[1].weights[0] : Work(1)), exponent_));
        z_ = in_c_.assign("a", times_two_to_the(in_c_.argument(), -unit_));
        // Far out, all gaps are divided by the argument's size, which keeps their squares and inverses in range.
        if (reaches_far_) {
            const Expression size = times_two_to_the({c_.size_of_argument("s"), {}}, -unit_, false).first;
            size_ = c_.hold(c_.assign("s", size), 1, infinity<T>());
            inverse_size_ = c_.assign("k", c_.constant(1.0) / size_);
        }
        Indices nodes = first_indices(sides_[0].weights.size());
        const auto zero = std::find_if(nodes.begin(), nodes.end(), [this](Index k) { return node(k) == Work(0); });
        const Index at_zero = zero == nodes.end() ? -1 : *zero;
        if (zero != nodes.end()) nodes.erase(zero);
        Sums sums = sums_over(nodes, 0, count(nodes), 0);
        // With a node at 0, both sides are multiplied by its gap, so that nothing is divided by a tiny argument.
        int power = power_;
        for (int side = 0; side < 2 && at_zero >= 0; ++side) {
            if (is_dropped(side, at_zero)) continue;
            if (sums[side] && sides_[side].weights[at_zero] == Work(0)) {
                power += (is_folded_ ? 2 : 1) * (side == 0 ? 1 : -1); // that comes last, where it cannot underflow
                continue;
            }
            const Number weight = in_c_.constant(sides_[side].weights[at_zero]);
            sums[side] = in_c_.assign(
                name_of(side, 0), sums[side] ? in_c_.sum(in_c_.product(gap(at_zero), *sums[side]), weight) : weight);
        }
        return with_factors(in_c_.assign("r", in_c_.quotient(sums[0].value(), sums[1].value())), nodes, power);
    }

private:
    using Work = Working<Scalar>;
    using Real = RealOf<Work>;
    using Number = ComplexExpression;
    using Sums = std::array<std::optional<Number>, 2>; ///< of the numerator and the denominator, if they have a term

    /// Beyond this power of two, the fourth power of a gap is near the end of T's range.
    static constexpr int far_exponent = std::numeric_limits<T>::max_exponent / 8;

    /// That of the median node.
    static int usual_exponent(const Vector<Work>& t) {
        std::vector<int> exponents;
        for (const Work& node : t)
            if (node != Work(0)) exponents.push_back(exponent_of(taxicab(node)));
        std::sort(exponents.begin(), exponents.end());
        return exponents.empty() ? 0 : exponents[(exponents.size() - 1) / 2];
    }

    static std::string name_of(int side, int depth) { return (side == 0 ? "p" : "q") + std::to_string(depth); }

    [[nodiscard]] Work node(Index k) const { return t_[is_folded_ ? 2 * k : k]; }

    [[nodiscard]] bool is_dropped(int side, Index k) const {
        return std::find(sides_[side].dropped.begin(), sides_[side].dropped.end(), k) != sides_[side].dropped.end();
    }

    /// In steps that T can hold.
    Number times_two_to_the(Number value, int exponent, bool both_parts = true) {
        constexpr int longest = std::numeric_limits<T>::max_exponent - 2;
        for (int step = 0; exponent != 0; exponent -= step) {
            step = std::clamp(exponent, -longest, longest);
            const Expression factor = c_.constant(std::ldexp(1.0, step));
            value = both_parts ? in_c_.scaled(value, factor) : Number{value.first * factor, {}};
        }
        return value;
    }

    /// z - t. What is added is lost in any difference but 0, and there it spares a division by 0.
    Number difference(const std::string& name, const Work& t, int side) {
        Number value = t == Work(0) ? z_ : in_c_.sum(z_, in_c_.constant(Work(t * Real(-side))));
        if (t != Work(0))
            value.first = value.first + c_.constant(Real(taxicab(t) * Real(side) * squared(Real(epsilon<T>() / 4))));
        return in_c_.assign(name, reaches_far_ ? in_c_.scaled(value, inverse_size_) : value);
    }

    /// z - t, or for an even or odd function z^2 - t^2.
    Number gap(Index k) {
        const Number right = difference("u", node(k), 1);
        return is_folded_ ? in_c_.assign("u", in_c_.product(right, difference("v", node(k), -1))) : right;
    }

    /// In pairs, and pairs of pairs, which rounds least.
    Sums sums_over(const Indices& nodes, Index first, Index last, int depth) {
        Sums sums;
        if (last - first > 1) {
            const Index middle = (first + last + 1) / 2;
            sums = sums_over(nodes, first, middle, depth);
            const Sums more = sums_over(nodes, middle, last, depth + 1);
            for (int side = 0; side < 2; ++side)
                if (more[side])
                    sums[side] = in_c_.assign(name_of(side, depth),
                                              sums[side] ? in_c_.sum(*sums[side], *more[side]) : *more[side]);
        } else if (last > first && !(is_dropped(0, nodes[first]) && is_dropped(1, nodes[first]))) {
            const Number inverse = in_c_.assign("u", in_c_.inverse(gap(nodes[first])));
            for (int side = 0; side < 2; ++side)
                if (!is_dropped(side, nodes[first]))
                    sums[side] =
                        in_c_.assign(name_of(side, depth),
                                     in_c_.product(inverse, in_c_.constant(sides_[side].weights[nodes[first]])));
        }
        return sums;
    }

    /// A node that one side has dropped is a factor of the other.
    Number with_factors(Number r, const Indices& nodes, int power_of_z) {
        for (const Index k : nodes)
            if (is_dropped(0, k) != is_dropped(1, k))
                r = in_c_.assign("r", is_dropped(1, k) ? in_c_.product(r, gap(k)) : in_c_.quotient(r, gap(k)));
        for (int i = 0; i < std::abs(power_of_z); ++i) {
            const Number z = difference("u", Work(0), 1);
            r = in_c_.assign("r", power_of_z > 0 ? in_c_.product(r, z) : in_c_.quotient(r, z));
        }
        r = times_two_to_the(r, exponent_);
        const Index growth = (count(sides_[1].dropped) - count(sides_[0].dropped)) * (is_folded_ ? 2 : 1) + power_;
        for (Index i = 0; i < std::abs(growth) && reaches_far_; ++i)
            r = in_c_.scaled(r, growth > 0 ? size_ : inverse_size_);
        return r;
    }

    CProgram<T>& c_;
    CArithmetic<T, is_complex<Scalar>> in_c_;
    Vector<Work> t_; ///< in units of 2^unit_
    int unit_ = 0;
    int exponent_ = 0; ///< of the value
    int power_ = 0;    ///< the factor z^power of an odd function
    bool is_folded_ = false;
    bool reaches_far_ = false;
    std::array<DeflatedSum<Work>, 2> sides_;
    Number z_;
    Expression size_, inverse_size_;
};

} // namespace ratmax::detail
