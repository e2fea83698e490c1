// Evaluates a barycentric quotient anywhere: fast where that is safe, and with care where it is not.
#pragma once

#include <ratmax/detail/numerics/deflated_quotient.hpp>
#include <ratmax/detail/numerics/kernels.hpp>
#include <ratmax/detail/numerics/mirror.hpp>

namespace ratmax::detail {

template <class Scalar> class Evaluator {
public:
    using Real = RealOf<Scalar>;

    Evaluator() = default;

    /// Scales once by powers of two, so that the loops need no guard against overflow. `unit` is the rounding
    /// of the weights.
    Evaluator(Vector<Scalar> t, Vector<Scalar> alpha, Vector<Scalar> beta, const Real& unit)
        : t_(std::move(t)), alpha_(std::move(alpha)), beta_(std::move(beta)) {
        const int most = static_cast<int>(std::numeric_limits<Real>::max_exponent) - 2;
        const int point_exponent = std::clamp(exponent_of(largest_part(t_)), -most, most);
        const int beta_exponent = normalize_by_power_of_two(beta_);
        const int value_exponent = std::clamp(exponent_of(largest_part(alpha_)) - beta_exponent, -most, most);
        scale_by_power_of_two(t_, -point_exponent);
        scale_by_power_of_two(alpha_, -value_exponent - beta_exponent);
        point_scale_ = times_power_of_two(Real(1), -point_exponent);
        value_scale_ = times_power_of_two(Real(1), value_exponent);
        value_exponent_ = value_exponent;
        deflated_ = DeflatedQuotient<Scalar>(t_, alpha_, beta_, unit);
        top_sign_ = mirror_sign(t_, alpha_);
        bottom_sign_ = mirror_sign(t_, beta_);
        if (!is_mirrored()) return;
        squares_ = folded_nodes(t_);
        folded_ = DeflatedQuotient<Scalar>(squares_, folded_weights(t_, alpha_, top_sign_),
                                           folded_weights(t_, beta_, bottom_sign_), unit);
    }

    /// Number is Scalar, or complex where Scalar is real.
    template <class Number> [[nodiscard]] Number at(const Number& z) const {
        if (is_mirrored())
            return is_on_the_right(z) ? paired_value(z) : paired_value(Number(-z)) * Real(top_sign_ * bottom_sign_);
        const Number scaled = z * point_scale_;
        if (t_.size() == 1 || deflated_.applies_at(scaled)) return careful_value(z);
        Number top(0);
        Number bottom(0);
        Real top_size = 0;
        for (Index k = 0; k < t_.size(); ++k) {
            const Number term = inverse(Number(scaled - t_[k]));
            const Number above = times(term, Number(alpha_[k]));
            top += above;
            bottom += times(term, Number(beta_[k]));
            top_size += taxicab(above);
        }
        const Number value = times(top, inverse(bottom)) * value_scale_;
        if (!is_finite(value) || !is_normal(squared(bottom))) return careful_value(z);
        return top_size > much_loss * taxicab(top) ? wider_value(scaled, value) : value;
    }

    [[nodiscard]] Vector<Scalar> at_each(const Scalar* points, Index size) const {
        Vector<Scalar> values(size);
        for_each_chunk(size, [&](Index first, Index length) {
            Scalar* chunk = &values[first];
            if (is_mirrored()) {
                for (Index j = 0; j < length; ++j) chunk[j] = at(points[first + j]);
                return;
            }
            const auto redo = [&](Index j) { chunk[j] = careful_value(points[first + j]); };
            evaluate_chunk(
                quotient(), points + first, length, point_scale_,
                [chunk, unit = value_scale_](Index from, Index some, const Split<Scalar>& found, const Split<Scalar>&) {
                    for (Index j = 0; j < some; ++j) chunk[from + j] = found[j] * unit;
                });
            for_each_not_finite(chunk, length, redo);
            for (Index j = 0; j < length && t_.size() == 1; ++j) redo(j); // a constant is exact
            for (Index j = 0; j < length && deflated_.is_needed(); ++j)
                if (deflated_.applies_at(Scalar(points[first + j] * point_scale_))) redo(j);
        });
        return values;
    }

private:
    /// A numerator that cancels by more has more rounding than a relative error allows for.
    static constexpr int much_loss = 64;

    /// In the next precision, if there is one.
    template <class Number> [[nodiscard]] Number wider_value(const Number& scaled, const Number& plain) const {
        if (std::is_same_v<Wider<Number>, Number>) return plain;
        const auto [top, bottom] = sums_without_overflow(quotient(), convert<Wider<Number>>(scaled));
        const Number value = convert<Number>(divided(top, bottom)) * value_scale_;
        return is_finite(value) ? value : plain;
    }

    [[nodiscard]] Quotient<Scalar> quotient() const { return {t_.data(), alpha_.data(), beta_.data(), t_.size()}; }

    [[nodiscard]] bool is_mirrored() const { return top_sign_ * bottom_sign_ != 0; }

    /// Each pair of terms over its common denominator, so that an odd function keeps its digits on the way to 0.
    template <class Number> [[nodiscard]] Number paired_value(const Number& z) const {
        const Number scaled = z * point_scale_;
        if (!is_finite(scaled)) return careful_value(z);
        if (folded_.applies_at(times(scaled, scaled)) || taxicab(scaled) * epsilon<Real>() > 1)
            return folded_value(scaled);
        Number top(0);
        Number bottom(0);
        for (Index k = 0; k < t_.size(); k += 2) {
            const Number node(t_[k]);
            const Number term =
                inverse(times(Number(scaled - node), Number(scaled + node))) * Real(k + 1 < t_.size() ? 2 : 1);
            top += times(term, top_sign_ > 0 ? Number(alpha_[k]) : times(Number(alpha_[k]), node));
            bottom += times(term, bottom_sign_ > 0 ? Number(beta_[k]) : times(Number(beta_[k]), node));
        }
        Number value = times(top, inverse(bottom)) * value_scale_;
        if (top_sign_ > bottom_sign_) value = times(Number(value * point_scale_), z);
        if (top_sign_ < bottom_sign_) value = divided(value, scaled);
        return is_finite(value) && is_normal(taxicab(bottom)) ? value : careful_value(z);
    }

    /// Far beyond the nodes r is a power of z, so there z is brought nearer, lest its square overflow.
    template <class Number> [[nodiscard]] Number folded_value(const Number& scaled) const {
        const int shift = std::max(exponent_of(taxicab(scaled)) - 2 * digits<Real>, 0);
        const Number nearer = times_power_of_two(scaled, -shift);
        const int power = (top_sign_ - bottom_sign_) / 2;
        const int size = exponent_of(taxicab(scaled));
        const Number value =
            folded_.at(squares_, times(nearer, nearer), value_exponent_ + 2 * shift * folded_.growth() + power * size);
        return times_to_the(value, times_power_of_two(scaled, -size), power);
    }

    template <class Number> [[nodiscard]] Number careful_value(const Number& z) const {
        if (is_nan(z)) return from_parts<Number>(not_a_number<Real>(), not_a_number<Real>());
        const Number scaled = z * point_scale_;
        const auto limit = [&] { return Number(Scalar(deflated_.limit(!(re(z) < 0)) * value_scale_)); };
        if (!is_finite(scaled)) return limit();
        if (deflated_.applies_at(scaled)) return deflated_.at(t_, scaled, value_exponent_);
        const Sums<Number> sums = sums_without_overflow(quotient(), scaled);
        if (sums.denominator != Number(0)) return divided(sums.numerator, sums.denominator) * value_scale_;
        // Far out, every gap rounds to the same number, and the sums may cancel exactly.
        const bool far_out = taxicab(scaled) * square_root(epsilon<Real>()) > 1;
        return far_out || sums.numerator == Number(0) ? limit() : Number(infinity<Real>());
    }

    Vector<Scalar> t_, alpha_, beta_;
    Real point_scale_ = 1;
    Real value_scale_ = 1;
    int value_exponent_ = 0;
    int top_sign_ = 0;
    int bottom_sign_ = 0;
    DeflatedQuotient<Scalar> deflated_;
    Vector<Scalar> squares_;          ///< the nodes of an even or odd function in z^2
    DeflatedQuotient<Scalar> folded_; ///< and its quotient on them
};

} // namespace ratmax::detail
