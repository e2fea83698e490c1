// Writes C and records it at once, so the error that is measured is that of the very operations that are written.
#pragma once

#include <ratmax/detail/forms/tape.hpp>
#include <ratmax/detail/refuse.hpp>

#include <locale>
#include <map>
#include <optional>
#include <set>
#include <sstream>
#include <tuple>

namespace ratmax::detail {

struct Expression {
    std::string text;
    Tape* tape = nullptr;
    Index slot = 0;
    bool is_sum = false;

    [[nodiscard]] std::string as_factor() const { return is_sum ? "(" + text + ")" : text; }

    friend Expression operator+(const Expression& a, const Expression& b) {
        const bool negative = b.text[0] == '-' && !b.is_sum;
        return a.with(Operation::add, b, a.text + (negative ? " - " + b.text.substr(1) : " + " + b.as_factor()));
    }
    friend Expression operator-(const Expression& a, const Expression& b) {
        return a.with(Operation::subtract, b, a.text + " - " + b.as_factor());
    }
    // C groups from the left, so b must be a name, a constant or a sum.
    friend Expression operator*(const Expression& a, const Expression& b) {
        return a.with(Operation::multiply, b, a.as_factor() + " * " + b.as_factor());
    }
    friend Expression operator/(const Expression& a, const Expression& b) {
        return a.with(Operation::divide, b, a.as_factor() + " / " + b.as_factor());
    }

private:
    [[nodiscard]] Expression with(Operation operation, const Expression& other, std::string whole) const {
        return {std::move(whole), tape, tape->operation(operation, slot, other.slot),
                operation == Operation::add || operation == Operation::subtract};
    }
};

/// The real and the imaginary part; a real program leaves the second empty.
using ComplexExpression = std::pair<Expression, Expression>;

/// A function of one argument, real or complex, in the arithmetic of T. Complex arithmetic is spelled out in real
/// operations, since C leaves its details to the compiler.
template <class T> class CProgram {
public:
    using Value = Expression;

    explicit CProgram(bool complex) : is_complex_(complex) {}
    CProgram(const CProgram&) = delete;
    CProgram& operator=(const CProgram&) = delete;

    [[nodiscard]] const Tape& tape() const { return tape_; }
    [[nodiscard]] Value x() { return {"x", &tape_, Tape::x}; }
    [[nodiscard]] Value y() { return {"y", &tape_, Tape::y}; }

    template <class Real> [[nodiscard]] Value constant(const Real& exact) {
        using Limits = std::numeric_limits<T>;
        if (!(taxicab(exact) <= Limits::max()))
            refuse("the form has a coefficient that is too large for " + type(),
                   "use a wider type, the other form, or scale the variable");
        T rounded = static_cast<T>(exact);
        if (taxicab(rounded) < Limits::min()) rounded = 0; // compilers differ on constants that underflow
        return {literal(rounded), &tape_, tape_.constant(rounded)};
    }

    Value assign(const std::string& variable, const Value& value) {
        body_ +=
            indent_ + (declared_.insert(variable).second ? type() + " " : "") + variable + " = " + value.text + ";\n";
        return {variable, &tape_, value.slot};
    }

    /// A variable that is assigned where it is first asked for, and never again.
    template <class Make> Value once(const std::string& variable, const Make& value) {
        const auto known = fixed_.find(variable);
        return known != fixed_.end() ? known->second : fixed_[variable] = assign(variable, value());
    }

    Value fused(const Value& a, const Value& b, const Value& c) {
        return {(std::is_same_v<T, float> ? "fmaf(" : "fma(") + a.text + ", " + b.text + ", " + c.text + ")", &tape_,
                tape_.operation(Operation::multiply_add, a.slot, b.slot, c.slot)};
    }

    /// Holds a variable between those of the two limits that are finite.
    Value hold(Value variable, T low, T high) {
        for (const auto& [operation, limit] :
             {std::pair(Operation::at_most, high), std::pair(Operation::at_least, low)}) {
            if (!is_finite(limit)) continue;
            std::ostringstream held;
            held << variable.text << (operation == Operation::at_most ? " > " : " < ") << literal(limit) << " ? "
                 << literal(limit) << " : " << variable.text;
            variable = assign(variable.text,
                              {held.str(), &tape_, tape_.operation(operation, variable.slot, tape_.constant(limit))});
        }
        return variable;
    }

    /// The larger of the argument's parts, without its sign.
    Value size_of_argument(const std::string& variable) {
        const auto larger = [&](const Value& size, const Value& other) {
            return assign(variable, {size.text + " < " + other.text + " ? " + other.text + " : " + size.text, &tape_,
                                     tape_.operation(Operation::at_least, size.slot, other.slot)});
        };
        const Value size = larger(x(), negated(x()));
        return is_complex_ ? larger(larger(size, y()), negated(y())) : size;
    }

    /// Of a name.
    Value negated(const Value& value) {
        return {"-" + value.text, &tape_, tape_.operation(Operation::negate, value.slot, value.slot)};
    }

    /// Returns early what write() makes, if `size` is above the limit.
    template <class Write> void return_if_above(const Value& size, T limit, const Write& write) {
        const Index held = tape_.operation(Operation::at_most, size.slot, tape_.constant(limit));
        body_ += indent_ + "if (" + size.text + " > " + literal(limit) + ") {\n";
        const auto outside = std::tuple(indent_, declared_, fixed_);
        indent_ += indent_;
        const ComplexExpression early = write();
        body_ += returned(early);
        std::tie(indent_, declared_, fixed_) = outside;
        body_ += indent_ + "}\n";
        early_ = Early{tape_.operation(Operation::subtract, size.slot, held), false, early};
    }

    /// Returns this early, if x is 0. It must not have been assigned.
    void return_at_zero(const Value& early) {
        body_.insert(0, indent_ + "if (x == 0) return " + early.text + ";\n");
        early_ = Early{Tape::x, true, {early, {}}};
    }

    /// The last result, with the slots of what the function returns on either way.
    ComplexExpression either_way(ComplexExpression last) {
        const auto join = [this](Value& late, const Early& early, const Value& soon) {
            late.slot = tape_.operation(Operation::if_zero, early.test, early.at_zero ? soon.slot : late.slot,
                                        early.at_zero ? late.slot : soon.slot);
        };
        if (early_) join(last.first, *early_, early_->result.first);
        if (early_ && is_complex_) join(last.second, *early_, early_->result.second);
        return last;
    }

    /// The argument's parts are first held to +-`limit`, if that is finite.
    [[nodiscard]] std::string text(const std::string& name, const ComplexExpression& result,
                                   T limit = infinity<T>()) const {
        const auto held = [bound = literal(limit)](const std::string& x) {
            return "    " + x + " = " + x + " > " + bound + " ? " + bound + " : " + x + " < -" + bound + " ? -" +
                   bound + " : " + x + ";\n";
        };
        const std::string body =
            (is_finite(limit) ? held("x") + (is_complex_ ? held("y") : "") : "") + body_ + returned(result);
        const auto unused = [&body](const char* variable) {
            return body.find(variable) != std::string::npos ? std::string()
                                                            : std::string("    (void)") + variable + ";\n";
        };
        const std::string whole = type() + (is_complex_ ? " _Complex" : "");
        const std::string parts = "    union { " + whole + " whole; " + type() + " part[2]; } number = {z};\n    " +
                                  type() + " x = number.part[0], y = number.part[1];\n" + unused("y");
        // A fused multiply-add rounds otherwise than what was measured. GCC ignores the standard pragma.
        return "#if defined(__GNUC__) && "
               "!defined(__clang__)\n__attribute__((optimize(\"fp-contract=off\")))\n#endif\n" +
               whole + " " + name + "(" + whole + (is_complex_ ? " z" : " x") +
               ")\n{\n#if defined(__clang__)\n#pragma STDC FP_CONTRACT OFF\n#endif\n" + (is_complex_ ? parts : "") +
               unused("x") + body + "}\n";
    }

    /// What a comment above the function has to say of its compilation.
    static constexpr const char* conditions =
        "That holds in IEEE arithmetic with FLT_EVAL_METHOD 0, and without -ffast-math. GCC and Clang\n"
        "   are told below to fuse no operations; tell any other compiler, as by -ffp-contract=off.\n   Made by "
        "ratmax.";

    static std::string type() { return std::is_same_v<T, float> ? "float" : "double"; }

    static std::string literal(T value) {
        return printed(value, std::numeric_limits<T>::max_digits10) + (std::is_same_v<T, float> ? "f" : "");
    }

    static std::string printed(double value, int significant_digits,
                               std::ios_base& (*notation)(std::ios_base&) = std::scientific) {
        std::ostringstream stream;
        stream.imbue(std::locale::classic());
        stream.precision(significant_digits - int(notation == std::scientific));
        stream << notation << value;
        return stream.str();
    }

private:
    struct Early {
        Index test = 0;
        bool at_zero = false; ///< whether it returns where that slot is 0, or where it is not
        ComplexExpression result;
    };

    [[nodiscard]] std::string returned(const ComplexExpression& result) const {
        if (!is_complex_) return indent_ + "return " + result.first.text + ";\n";
        return indent_ + "number.part[0] = " + result.first.text + ";\n" + indent_ +
               "number.part[1] = " + result.second.text + ";\n" + indent_ + "return number.whole;\n";
    }

    std::optional<Early> early_;
    std::string indent_ = "    ";
    bool is_complex_;
    Tape tape_;
    std::string body_;
    std::set<std::string> declared_;
    std::map<std::string, Value> fixed_;
};

} // namespace ratmax::detail
