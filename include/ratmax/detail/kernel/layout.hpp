// The ways to evaluate Z(x) R(v), where Z holds f's zeros and v is x, or x^2, less a centre. In full, that is
//     Z (lead + (constant + v P(v) / Q(v))),
// where any of the lead, the constant and the factor v may be missing.
#pragma once

#include <ratmax/detail/forms/c_program.hpp>
#include <ratmax/detail/kernel/zeros.hpp>

namespace ratmax::detail {

enum class Scheme {
    horner,
    split,      ///< (c0 + c1 v) + v^2 (c2 + ...): the high terms pass through fewer roundings
    interleaved ///< the even and the odd terms apart, each in v^2
};

enum class Grouping {
    nested,       ///< as above
    divide_first, ///< Z constant + (Z v) (P / Q)
    divide_last   ///< Z constant + (Z v P) / Q
};

/// The side whose leading coefficient is 1, which saves a product.
enum class Monic { neither, numerator, denominator };

template <class T> struct Layout {
    Place<T> centre;
    T lead = 0; ///< a power of two, so that it adds no error
    bool has_constant = false;
    bool is_shifted = false; ///< whether P / Q has the factor v
    Grouping grouping = Grouping::nested;
    Scheme numerator = Scheme::horner;
    Scheme denominator = Scheme::horner;
    Monic monic = Monic::neither;
    Degree type; ///< of P / Q
    T scale = 1; ///< a last factor, so that the coefficients of a tiny function need not be subnormal

    /// The coefficients stand in one vector: the constant, then P's, then Q's.
    static constexpr Index p_begin = 1;
    [[nodiscard]] Index q_begin() const { return p_begin + type.numerator + 1; }
    [[nodiscard]] Index size() const { return q_begin() + type.denominator + 1; }
};

/// A layout's operations.
struct Circuit {
    Tape tape;
    Index result = 0;
    Indices slots; ///< of each coefficient; 0 for one that is not in the text

    template <class T> [[nodiscard]] T at(T x) const {
        std::vector<T> values = tape.slots([](double constant) { return static_cast<T>(constant); });
        values[Tape::x] = x;
        tape.run(values);
        return values[result];
    }
};

template <class T, class Fine> class LayoutWriter {
public:
    LayoutWriter(const KernelOptions& options, const std::vector<Zero<T>>& zeros, const Layout<T>& layout,
                 const Vector<Fine>& coefficients)
        : options_(options), layout_(layout), coefficients_(coefficients), slots_(layout.size(), 0) {
        for (const Zero<T>& zero : zeros)
            for (int k = factors_of(zero, options); k > 0; --k)
                factor_ = named("z", times(factor_, offset(zero.place)));
        if (options.symmetry == Symmetry::odd) factor_ = named("z", times(factor_, c_.x()));
        result_ = whole();
        if (layout.scale != 1) result_ = c_.assign("r", result_) * c_.constant(layout.scale);
        const T low = rounded_up<T>(options.range.first);
        const T high = rounded_down<T>(options.range.second);
        if (is_finite(low) || is_finite(high)) result_ = c_.hold(c_.assign("r", result_), low, high);
    }

    /// A sum of two zeros loses the sign that an odd function has to keep.
    void keep_sign_of_zero() {
        const Circuit plain = circuit();
        const T at_zero = plain.at(T(0));
        if (at_zero != 0 || std::signbit(at_zero) != std::signbit(plain.at(-T(0)))) return;
        c_.return_at_zero(std::signbit(plain.at(std::numeric_limits<T>::min())) ? c_.negated(c_.x()) : c_.x());
        result_ = c_.either_way({result_, {}}).first;
    }

    [[nodiscard]] Circuit circuit() const { return {c_.tape(), result_.slot, slots_}; }
    [[nodiscard]] std::string text(const std::string& name) const { return c_.text(name, {result_, {}}); }

private:
    using Factor = std::optional<Expression>; ///< nothing stands for 1

    Expression named(const std::string& name, const Expression& value) {
        return value.text.find(' ') == std::string::npos ? value : c_.assign(name, value);
    }

    static Expression times(const Factor& a, const Expression& b) { return a ? *a * b : b; }

    Expression multiply_add(const Factor& a, const Expression& b, const Factor& c) {
        return !c ? times(a, b) : a && options_.fma ? c_.fused(*a, b, *c) : times(a, b) + *c;
    }

    Expression coefficient(Index i) {
        Expression constant = c_.constant(coefficients_[i]);
        slots_[i] = constant.slot;
        return constant;
    }

    /// x - place, and under a symmetry x^2 - place^2.
    Expression offset(const Place<T>& place) {
        for (const auto& [known, value] : offsets_)
            if (known == place) return value;
        const auto from = [&](T sign) {
            const Expression near = place.high == 0 ? c_.x() : c_.x() + c_.constant(-sign * place.high);
            return place.low == 0 ? near : near + c_.constant(-sign * place.low);
        };
        Expression value = from(1);
        if (options_.symmetry != Symmetry::none) value = value * from(-1);
        const std::string name = place == layout_.centre ? "v" : "d" + std::to_string(offsets_.size());
        return offsets_.emplace_back(place, named(name, value)).second;
    }

    Expression v() { return offset(layout_.centre); }

    Expression v_squared() {
        return c_.once("w", [this] {
            const Expression once = v();
            return once * once;
        });
    }

    /// Over the coefficients from `top` down to `first`, in steps of 1 for powers of v, or of 2 for those of v^2.
    Expression horner(const std::string& name, Index first, Index top, Index step, bool is_monic) {
        Factor sum = is_monic && top > first ? Factor() : coefficient(top);
        for (Index i = top - step; i >= first; i -= step) {
            const Expression power = step == 1 ? v() : v_squared();
            sum = c_.assign(name, multiply_add(sum, power, coefficient(i)));
        }
        return sum.value();
    }

    Expression polynomial(const std::string& name, Index first, int degree, Scheme scheme, bool is_monic) {
        if (scheme == Scheme::horner) return horner(name, first, first + degree, 1, is_monic);
        const bool split = scheme == Scheme::split;
        const int odd = degree % 2;
        const Expression high = split ? horner(name, first + 2, first + degree, 1, is_monic)
                                      : horner(name, first + 1, first + degree - 1 + odd, 2, is_monic && odd == 1);
        const Expression low = split ? horner(name + "0", first, first + 1, 1, false)
                                     : horner(name + "0", first, first + degree - odd, 2, is_monic && odd == 0);
        return c_.assign(name, multiply_add(high, split ? v_squared() : v(), low));
    }

    Expression whole() {
        const Expression p = polynomial("p", layout_.p_begin, layout_.type.numerator, layout_.numerator,
                                        layout_.monic == Monic::numerator);
        Factor q;
        if (layout_.type.denominator > 0)
            q = polynomial("q", layout_.q_begin(), layout_.type.denominator, layout_.denominator,
                           layout_.monic == Monic::denominator);
        const auto over_q = [&](const Expression& top) { return q ? named("r", top / *q) : top; };
        const Factor shift = layout_.is_shifted ? v() : Factor();
        const Factor constant = layout_.has_constant ? coefficient(0) : Factor();
        Factor lead;
        if (layout_.lead != 0)
            lead = factor_ && layout_.lead == 1 ? factor_ : named("s", times(factor_, c_.constant(layout_.lead)));
        if (layout_.grouping == Grouping::nested)
            return multiply_add(factor_, named("r", multiply_add(shift, over_q(p), constant)), lead);
        const Factor outer = shift ? named("t", times(factor_, *shift)) : factor_;
        Expression sum = layout_.grouping == Grouping::divide_last
                             ? over_q(times(outer, p))
                             : multiply_add(outer, over_q(p), constant ? Factor() : std::exchange(lead, {}));
        if (constant) sum = multiply_add(factor_, *constant, named("r", sum));
        return lead ? named("r", sum) + *lead : sum;
    }

    const KernelOptions& options_;
    const Layout<T>& layout_;
    const Vector<Fine>& coefficients_;
    CProgram<T> c_{false};
    Indices slots_;
    std::vector<std::pair<Place<T>, Expression>> offsets_;
    Factor factor_;
    Expression result_;
};

} // namespace ratmax::detail
