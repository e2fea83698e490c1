// Writes C and runs it at once: every expression carries its text and its values on the samples, so the error that is
// measured is that of the very operations that are written.
#pragma once

#include <ratmax/detail/numerics/scalar.hpp>
#include <ratmax/detail/refuse.hpp>

#include <locale>
#include <set>
#include <sstream>
#include <string_view>

namespace ratmax::detail {

template <class T> struct Expression {
    std::string text;
    Eigen::Array<T, Eigen::Dynamic, 1> values;
    bool is_sum = false;

    [[nodiscard]] std::string as_factor() const { return is_sum ? "(" + text + ")" : text; }

    friend Expression operator+(const Expression& a, const Expression& b) {
        const bool negative = b.text[0] == '-' && !b.is_sum;
        return {a.text + (negative ? " - " + b.text.substr(1) : " + " + b.as_factor()), a.values + b.values, true};
    }
    friend Expression operator-(const Expression& a, const Expression& b) {
        return {a.text + " - " + b.as_factor(), a.values - b.values, true};
    }
    // C groups from the left, so b must be a name, a constant or a sum.
    friend Expression operator*(const Expression& a, const Expression& b) {
        return {a.as_factor() + " * " + b.as_factor(), a.values * b.values};
    }
    friend Expression operator/(const Expression& a, const Expression& b) {
        return {a.as_factor() + " / " + b.as_factor(), a.values / b.values};
    }
};

inline void check_c_identifier(const std::string& name) {
    constexpr std::string_view reserved =
        " alignas alignof asm auto bool break case char const constexpr continue default do double else enum extern "
        "false"
        " float for goto if inline int long main nullptr register restrict return short signed sizeof static "
        "static_assert"
        " struct switch thread_local true typedef typeof typeof_unqual union unsigned void volatile while ";
    const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
    const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
    if (name.empty()) refuse("name is empty", "give a C identifier");
    for (std::size_t i = 0; i < name.size(); ++i) {
        const char c = name[i];
        if (!(c == '_' || is_capital(c) || (c >= 'a' && c <= 'z') || (i > 0 && is_digit(c))))
            refuse(entry("name", static_cast<Index>(i)) + " cannot stand there in a C identifier",
                   "use letters, digits and _, and start with a letter");
    }
    const bool implementations = name.size() > 1 && name[0] == '_' && (name[1] == '_' || is_capital(name[1]));
    if (implementations || reserved.find(" " + name + " ") != std::string_view::npos)
        refuse("name \"" + name + "\" is reserved in C", "give another identifier");
}

/// A function of one argument, real or complex, in the arithmetic of T. Complex arithmetic is spelled out in real
/// operations, since C leaves its details to the compiler.
template <class T> class CProgram {
public:
    using Value = Expression<T>;

    template <class Scalar>
    explicit CProgram(const Vector<Scalar>& points) : is_complex_(is_complex<Scalar>), x_{"x", {}}, y_{"y", {}} {
        x_.values.resize(points.size());
        y_.values.resize(points.size());
        for (Index j = 0; j < points.size(); ++j) {
            x_.values[j] = static_cast<T>(re(points[j]));
            y_.values[j] = static_cast<T>(im(points[j]));
        }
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
                decltype(Value::values)::Constant(x_.values.size(), rounded)};
    }

    Value assign(const std::string& variable, const Value& value) {
        body_ +=
            "    " + (declared_.insert(variable).second ? type() + " " : "") + variable + " = " + value.text + ";\n";
        return {variable, value.values};
    }

    [[nodiscard]] std::string text(const std::string& name, const Value& real, const Value& imaginary,
                                   double error) const {
        const std::string head =
            "/* Weighted maximum error " + printed(error, 5) + " on the samples of the fit, in IEEE " + type() +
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
               " part[2]; } number = {z};\n    const " + type() + " x = number.part[0], y = number.part[1];\n" +
               unused("x") + unused("y") + body_ + "    number.part[0] = " + real.text +
               ";\n    number.part[1] = " + imaginary.text + ";\n    return number.whole;\n}\n";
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
