// The arithmetic of a generated function, real or complex, spelled out in real operations.
#pragma once

#include <ratmax/detail/forms/c_program.hpp>

namespace ratmax::detail {

/// The factors of a product or a quotient must be names or constants. A complex variable v has the parts v and vi.
template <class T, bool IsComplex> class CArithmetic {
public:
    using Number = ComplexExpression;

    explicit CArithmetic(CProgram<T>& program) : c_(program) {}

    [[nodiscard]] Number argument() const { return {c_.x(), IsComplex ? c_.y() : Expression()}; }

    template <class Scalar> [[nodiscard]] Number constant(const Scalar& value) const {
        return {c_.constant(re(value)), IsComplex ? c_.constant(im(value)) : Expression()};
    }

    static Number sum(const Number& a, const Number& b) {
        return {a.first + b.first, IsComplex ? a.second + b.second : Expression()};
    }

    static Number product(const Number& a, const Number& b) {
        if (!IsComplex) return {a.first * b.first, {}};
        return {a.first * b.first - a.second * b.second, a.first * b.second + a.second * b.first};
    }

    static Number scaled(const Number& a, const Expression& factor) {
        return {a.first * factor, IsComplex ? a.second * factor : Expression()};
    }

    Number quotient(const Number& a, const Number& b) const {
        if (!IsComplex) return {a.first / b.first, {}};
        const Expression size = squared_size(b);
        return {(a.first * b.first + a.second * b.second) / size, (a.second * b.first - a.first * b.second) / size};
    }

    Number inverse(const Number& b) const {
        if (!IsComplex) return {c_.constant(1.0) / b.first, {}};
        const Expression size = squared_size(b);
        return {b.first / size, c_.negated(b.second) / size};
    }

    /// The value may refer to the variable itself.
    Number assign(const std::string& variable, const Number& value) const {
        if (!IsComplex) return {c_.assign(variable, value.first), {}};
        const bool is_needed = mentions(value.second.text, variable);
        const Expression real = c_.assign(is_needed ? "t" : variable, value.first);
        const Expression imaginary = c_.assign(variable + "i", value.second);
        return {is_needed ? c_.assign(variable, real) : real, imaginary};
    }

private:
    static bool mentions(std::string text, const std::string& variable) {
        std::replace_if(
            text.begin(), text.end(), [](char c) { return c == '(' || c == ')' || c == '-'; }, ' ');
        return (' ' + text + ' ').find(' ' + variable + ' ') != std::string::npos;
    }

    Expression squared_size(const Number& b) const { return c_.assign("n", b.first * b.first + b.second * b.second); }

    CProgram<T>& c_;
};

} // namespace ratmax::detail
