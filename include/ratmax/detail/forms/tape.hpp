// The operations of a generated function, to be run on any kind of number.
#pragma once

#include <ratmax/detail/numerics/scalar.hpp>

namespace ratmax::detail {

/// Each result has the slot of its step. The argument's two parts come first.
class Tape {
public:
    static constexpr Index x = 0;
    static constexpr Index y = 1;

    Index constant(double value) { return add({'c', 0, 0, value}); }
    Index operation(char symbol, Index a, Index b) { return add({symbol, a, b, 0}); }

    /// Slots with the constants in place; `number_of` makes each.
    template <class Make> [[nodiscard]] auto slots(const Make& number_of) const {
        std::vector<decltype(number_of(0.0))> all;
        for (const Step& step : steps_) all.push_back(number_of(step.constant));
        return all;
    }

    /// Every result goes through memory, so that no operation is fused with the next.
    template <class Number> void run(std::vector<Number>& slots) const {
        for (Index i = 0; i < count(steps_); ++i) {
            const Number& a = slots[steps_[i].a];
            const Number& b = slots[steps_[i].b];
            switch (steps_[i].symbol) {
            case '+': slots[i] = a + b; break;
            case '-': slots[i] = a - b; break;
            case '*': slots[i] = a * b; break;
            case '/': slots[i] = a / b; break;
            default: break;
            }
        }
    }

private:
    struct Step {
        char symbol = 'c';
        Index a = 0;
        Index b = 0;
        double constant = 0;
    };

    Index add(const Step& step) {
        steps_.push_back(step);
        return count(steps_) - 1;
    }

    std::vector<Step> steps_ = std::vector<Step>(2);
};

/// A number as T's arithmetic has it at one point; and as exact arithmetic has it, with the most by which rounding
/// could part the two at that point or near it.
template <class T> struct Traced {
    using Fine = Wider<T>;
    T value = 0;
    Fine exact = 0;
    Fine slack = 0;

    /// With half a unit in the last place more, of the highest binade that the result may fall in.
    static Traced rounded(T in_type, Fine in_full, Fine carried) {
        const Fine size = std::max(taxicab(in_full) + carried, Fine(std::numeric_limits<T>::min()));
        return {in_type, in_full, carried + times_power_of_two(Fine(1), exponent_of(size) - digits<T> - 1)};
    }

    friend Traced operator+(const Traced& a, const Traced& b) {
        return rounded(a.value + b.value, a.exact + b.exact, a.slack + b.slack);
    }
    friend Traced operator-(const Traced& a, const Traced& b) {
        return rounded(a.value - b.value, a.exact - b.exact, a.slack + b.slack);
    }
    friend Traced operator*(const Traced& a, const Traced& b) {
        return rounded(a.value * b.value, a.exact * b.exact,
                       a.slack * (taxicab(b.exact) + b.slack) + b.slack * taxicab(a.exact));
    }
    friend Traced operator/(const Traced& a, const Traced& b) {
        const Fine quotient = a.exact / b.exact;
        return rounded(a.value / b.value, quotient,
                       (a.slack + b.slack * taxicab(quotient)) / std::max(taxicab(b.exact) - b.slack, Fine(0)));
    }
};

/// Many numbers at once, in loops that compilers vectorise.
template <class T> struct Batch {
    static constexpr int size = 64;
    T at[size];

    static Batch all(double value) {
        Batch batch;
        std::fill_n(batch.at, size, static_cast<T>(value));
        return batch;
    }

    template <char Symbol> [[nodiscard]] Batch with(const Batch& b) const {
        Batch c;
        for (int j = 0; j < size; ++j)
            c.at[j] = Symbol == '+'   ? at[j] + b.at[j]
                      : Symbol == '-' ? at[j] - b.at[j]
                      : Symbol == '*' ? at[j] * b.at[j]
                                      : at[j] / b.at[j];
        return c;
    }
    Batch operator+(const Batch& b) const { return with<'+'>(b); }
    Batch operator-(const Batch& b) const { return with<'-'>(b); }
    Batch operator*(const Batch& b) const { return with<'*'>(b); }
    Batch operator/(const Batch& b) const { return with<'/'>(b); }
};

} // namespace ratmax::detail
