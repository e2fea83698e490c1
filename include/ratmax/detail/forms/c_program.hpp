// Writes C and runs it at once: every expression carries its text and its values at some points, so the error that is
// measured is that of the very operations that are written.
#pragma once

#include <ratmax/detail/numerics/scalar.hpp>
#include <ratmax/detail/refuse.hpp>

#include <functional>
#include <locale>
#include <set>
#include <sstream>

namespace ratmax::detail {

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

template <class T> struct Expression {
    std::string text;
    std::vector<Traced<T>> values;
    bool is_sum = false;

    [[nodiscard]] std::string as_factor() const { return is_sum ? "(" + text + ")" : text; }

    friend Expression operator+(const Expression& a, const Expression& b) {
        const bool negative = b.text[0] == '-' && !b.is_sum;
        return {a.text + (negative ? " - " + b.text.substr(1) : " + " + b.as_factor()), a.with(b, std::plus<>()), true};
    }
    friend Expression operator-(const Expression& a, const Expression& b) {
        return {a.text + " - " + b.as_factor(), a.with(b, std::minus<>()), true};
    }
    // C groups from the left, so b must be a name, a constant or a sum.
    friend Expression operator*(const Expression& a, const Expression& b) {
        return {a.as_factor() + " * " + b.as_factor(), a.with(b, std::multiplies<>())};
    }
    friend Expression operator/(const Expression& a, const Expression& b) {
        return {a.as_factor() + " / " + b.as_factor(), a.with(b, std::divides<>())};
    }

private:
    /// One operation at all points before the next, so that none is fused with another.
    template <class Operation>
    [[nodiscard]] std::vector<Traced<T>> with(const Expression& other, Operation operation) const {
        std::vector<Traced<T>> results(values.size());
        std::transform(values.begin(), values.end(), other.values.begin(), results.begin(), operation);
        return results;
    }
};

/// A function of one argument, real or complex, in the arithmetic of T. Complex arithmetic is spelled out in real
/// operations, since C leaves its details to the compiler.
template <class T> class CProgram {
public:
    using Value = Expression<T>;

    /// Parts of the argument are first held to +-`limit`, if that is finite.
    template <class Scalar>
    CProgram(const Vector<Scalar>& points, T limit) : is_complex_(is_complex<Scalar>), x_{"x", {}}, y_{"y", {}} {
        const auto argument = [limit](const RealOf<Scalar>& part) {
            const T value = static_cast<T>(part);
            if (taxicab(value) > limit) return Traced<T>{std::copysign(limit, value), std::copysign(limit, value), 0};
            return Traced<T>{value, static_cast<Wider<T>>(part), 0};
        };
        for (const Scalar& point : points) {
            x_.values.push_back(argument(re(point)));
            y_.values.push_back(argument(im(point)));
        }
        if (!is_finite(limit)) return;
        const std::string bound = constant(limit).text;
        const auto held = [&bound](const std::string& x) {
            return "    " + x + " = " + x + " > " + bound + " ? " + bound + " : " + x + " < -" + bound + " ? -" +
                   bound + " : " + x + ";\n";
        };
        body_ = held("x") + (is_complex_ ? held("y") : "");
    }

    [[nodiscard]] const Value& x() const { return x_; }
    [[nodiscard]] const Value& y() const { return y_; }

    template <class Real> [[nodiscard]] Value constant(const Real& exact) const {
        using Limits = std::numeric_limits<T>;
        if (!(taxicab(exact) <= Limits::max()))
            refuse("the form has a coefficient that is too large for " + type(),
                   "use a wider type, the other form, or scale the variable");
        T rounded = static_cast<T>(exact);
        if (taxicab(rounded) < Limits::min()) rounded = 0; // compilers differ on constants that underflow
        return {printed(rounded, Limits::max_digits10) + (std::is_same_v<T, float> ? "f" : ""),
                std::vector<Traced<T>>(x_.values.size(), {rounded, rounded, 0})};
    }

    Value assign(const std::string& variable, const Value& value) {
        body_ +=
            "    " + (declared_.insert(variable).second ? type() + " " : "") + variable + " = " + value.text + ";\n";
        return {variable, value.values};
    }

    [[nodiscard]] std::string text(const std::string& name, const Value& real, const Value& imaginary, double error,
                                   bool on_domain) const {
        const std::string head =
            "/* Weighted maximum error " + printed(error, 5) + " on the " + (on_domain ? "domain" : "samples") +
            " of the fit, in IEEE " + type() +
            " arithmetic\n   without fused multiply-adds (-ffp-contract=off). Made by ratmax. */\n";
        const auto unused = [&](const char* variable) {
            const bool used = (body_ + real.text + imaginary.text).find(variable) != std::string::npos;
            return used ? std::string() : std::string("    (void)") + variable + ";\n";
        };
        if (!is_complex_)
            return head + type() + " " + name + "(" + type() + " x)\n{\n" + unused("x") + body_ + "    return " +
                   real.text + ";\n}\n";
        const std::string complex = type() + " _Complex";
        return head + complex + " " + name + "(" + complex + " z)\n{\n    union { " + complex + " whole; " + type() +
               " part[2]; } number = {z};\n    " + type() + " x = number.part[0], y = number.part[1];\n" + unused("x") +
               unused("y") + body_ + "    number.part[0] = " + real.text + ";\n    number.part[1] = " + imaginary.text +
               ";\n    return number.whole;\n}\n";
    }

private:
    static std::string type() { return std::is_same_v<T, float> ? "float" : "double"; }

    static std::string printed(double value, int significant_digits) {
        std::ostringstream stream;
        stream.imbue(std::locale::classic());
        stream.precision(significant_digits - 1);
        stream << std::scientific << value;
        return stream.str();
    }

    bool is_complex_;
    Value x_, y_;
    std::string body_;
    std::set<std::string> declared_;
};

} // namespace ratmax::detail
