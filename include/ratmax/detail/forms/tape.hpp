// The operations of a generated function, to be run on any kind of number.
#pragma once

#include <ratmax/detail/forms/batch.hpp>

namespace ratmax::detail {

enum class Operation { none, add, subtract, multiply, divide, multiply_add, at_most, at_least, negate, if_zero };

/// On `Size` numbers in a row. Only built-in ones have the fused multiply-add.
template <int Size, class Number>
void apply(Operation operation, Number* __restrict out, const Number* a, const Number* b, const Number* c) {
    if (operation == Operation::add)
        for (int j = 0; j < Size; ++j) out[j] = a[j] + b[j];
    if (operation == Operation::subtract)
        for (int j = 0; j < Size; ++j) out[j] = a[j] - b[j];
    if (operation == Operation::multiply)
        for (int j = 0; j < Size; ++j) out[j] = a[j] * b[j];
    if (operation == Operation::divide)
        for (int j = 0; j < Size; ++j) out[j] = a[j] / b[j];
    if constexpr (std::is_floating_point_v<Number>)
        if (operation == Operation::multiply_add)
            for (int j = 0; j < Size; ++j) out[j] = std::fma(a[j], b[j], c[j]);
    if (operation == Operation::at_most)
        for (int j = 0; j < Size; ++j) out[j] = b[j] < a[j] ? b[j] : a[j];
    if (operation == Operation::at_least)
        for (int j = 0; j < Size; ++j) out[j] = a[j] < b[j] ? b[j] : a[j];
    if (operation == Operation::negate)
        for (int j = 0; j < Size; ++j) out[j] = -a[j];
    if (operation == Operation::if_zero)
        for (int j = 0; j < Size; ++j) out[j] = a[j] == Number() ? b[j] : c[j];
}

/// Each result has the slot of its step. The argument's two parts come first.
class Tape {
public:
    static constexpr Index x = 0;
    static constexpr Index y = 1;

    struct Step {
        Operation operation = Operation::none;
        Index a = 0;
        Index b = 0;
        Index c = 0;
        double constant = 0;
    };

    [[nodiscard]] const std::vector<Step>& steps() const { return steps_; }
    /// Comparisons and changes of sign are not counted.
    [[nodiscard]] int operations() const {
        return static_cast<int>(std::count_if(steps_.begin(), steps_.end(), [](const Step& step) {
            return step.operation != Operation::none && step.operation <= Operation::multiply_add;
        }));
    }

    Index constant(double value) { return add({Operation::none, 0, 0, 0, value}); }
    Index operation(Operation operation, Index a, Index b, Index c = 0) { return add({operation, a, b, c, 0}); }

    /// Slots with the constants in place; `number_of` makes each.
    template <class Make> [[nodiscard]] auto slots(const Make& number_of) const {
        std::vector<decltype(number_of(0.0))> all;
        all.reserve(steps_.size());
        for (const Step& step : steps_) all.push_back(number_of(step.constant));
        return all;
    }

    /// Every result goes through memory, so that no operation is fused with the next.
    template <class Number> void run(std::vector<Number>& slots) const {
        for (Index i = 0; i < count(steps_); ++i)
            apply<1>(steps_[i].operation, &slots[i], &slots[steps_[i].a], &slots[steps_[i].b], &slots[steps_[i].c]);
    }

    template <class T> void run(std::vector<Batch<T>>& slots) const {
        vectorised([&] {
            for (Index i = 0; i < count(steps_); ++i)
                apply<Batch<T>::size>(steps_[i].operation, slots[i].at, slots[steps_[i].a].at, slots[steps_[i].b].at,
                                      slots[steps_[i].c].at);
        });
    }

private:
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
    bool scales_exactly = false; ///< as a constant that is a power of two does

    static Traced constant(double c) {
        int exponent = 0;
        return {static_cast<T>(c), c, 0, std::abs(std::frexp(c, &exponent)) == 0.5};
    }

    /// With half a unit in the last place more, of the highest binade that the result may fall in.
    static Traced rounded(T in_type, Fine in_full, Fine carried) {
        const Fine size = std::max(taxicab(in_full) + carried, Fine(std::numeric_limits<T>::min()));
        return {in_type, in_full, carried + times_power_of_two(Fine(1), exponent_of(size) - digits<T> - 1)};
    }

    friend bool operator<(const Traced& a, const Traced& b) { return a.value < b.value; }
    friend bool operator==(const Traced& a, const Traced& b) { return a.value == b.value; }

    friend Traced operator-(const Traced& a) { return {-a.value, -a.exact, a.slack}; }
    friend Traced operator+(const Traced& a, const Traced& b) {
        return rounded(a.value + b.value, a.exact + b.exact, a.slack + b.slack);
    }
    friend Traced operator-(const Traced& a, const Traced& b) {
        return rounded(a.value - b.value, a.exact - b.exact, a.slack + b.slack);
    }
    friend Traced operator*(const Traced& a, const Traced& b) {
        if (b.scales_exactly && is_normal(a.value * b.value))
            return {a.value * b.value, a.exact * b.exact, a.slack * taxicab(b.exact)};
        return rounded(a.value * b.value, a.exact * b.exact,
                       a.slack * (taxicab(b.exact) + b.slack) + b.slack * taxicab(a.exact));
    }
    friend Traced operator/(const Traced& a, const Traced& b) {
        const Fine quotient = a.exact / b.exact;
        return rounded(a.value / b.value, quotient,
                       (a.slack + b.slack * taxicab(quotient)) / std::max(taxicab(b.exact) - b.slack, Fine(0)));
    }
};

} // namespace ratmax::detail
