#include "formula.hpp"

#include "text.hpp"

#include <muParser.h>

#include <cmath>
#include <map>

namespace fit {
namespace {

using Function = double (*)(double);

/// muparser's own inverse hyperbolic functions and log2 lose digits, so those are the C library's too.
const std::map<std::string, Function>& added_functions() {
    static const std::map<std::string, Function> functions{
        {"acosh", ::acosh}, {"asinh", ::asinh}, {"atanh", ::atanh}, {"cbrt", ::cbrt},    {"erf", ::erf},
        {"erfc", ::erfc},   {"exp2", ::exp2},   {"expm1", ::expm1}, {"gamma", ::tgamma}, {"lgamma", ::lgamma},
        {"log1p", ::log1p}, {"log2", ::log2},   {"log10", ::log10}, {"tgamma", ::tgamma}};
    return functions;
}

[[noreturn]] void refuse_at(const std::string& text, std::size_t place, const std::string& cause) {
    constexpr std::size_t shown = 20;
    const std::string where = place >= text.size() ? "at its end"
                                                   : "at character " + std::to_string(place + 1) + ", \"" +
                                                         printable(text.substr(place, shown)) + "\"";
    throw std::invalid_argument("the formula has a mistake " + where + ": " + cause);
}

std::string cause_of(const mu::Parser::exception_type& error, const mu::Parser& parser) {
    switch (error.GetCode()) {
    case mu::ecUNASSIGNABLE_TOKEN: {
        std::string known = std::string("the names are ") + (parser.GetVar().empty() ? "" : "x, ") + "pi, e, inf";
        for (const auto& function : parser.GetFunDef()) known += ", " + function.first;
        return known;
    }
    case mu::ecMISSING_PARENS: return "a parenthesis is not closed";
    case mu::ecUNEXPECTED_OPERATOR: return "an operator cannot stand there; a power is x^2";
    case mu::ecUNEXPECTED_VAR:
    case mu::ecUNEXPECTED_VAL:
    case mu::ecUNEXPECTED_FUN: return "an operator is missing, as in 2*x";
    case mu::ecUNEXPECTED_EOF:
    case mu::ecEMPTY_EXPRESSION: return "something is missing";
    default: return printable(error.GetMsg().substr(0, error.GetMsg().find(" at ")));
    }
}

/// The first comma outside parentheses; npos if there is none.
std::size_t outer_comma(const std::string& text) {
    for (std::size_t i = 0, depth = 0; i < text.size(); ++i) {
        if (text[i] == ',' && depth == 0) return i;
        if (text[i] == '(') ++depth;
        if (text[i] == ')' && depth > 0) --depth;
    }
    return std::string::npos;
}

/// muparser wants a function's parenthesis right after its name. Moving it there leaves all else in its place.
std::string with_calls_closed_up(std::string text) {
    for (std::size_t open = text.find('(', 1); open != std::string::npos; open = text.find('(', open + 1)) {
        const std::size_t last = text.find_last_not_of(" \t", open - 1);
        if (last != std::string::npos) std::swap(text[last + 1], text[open]);
    }
    return text;
}

/// Gives the parser its text, and returns the first value.
double evaluate(mu::Parser& parser, const std::string& text) {
    constexpr std::size_t longest = 2000;
    if (text.size() > longest) throw std::invalid_argument("the formula is longer than the limit of 2000 characters");
    if (outer_comma(text) != std::string::npos)
        refuse_at(text, outer_comma(text), "write a decimal point, and one formula only");
    for (std::size_t i = text.find('='); i != std::string::npos; i = text.find('=', i + 1))
        if (text[i + 1] != '=' && (i == 0 || std::string_view("=<>!").find(text[i - 1]) == std::string_view::npos))
            refuse_at(text, i, "give the right side alone, and compare with ==");
    try {
        // It would turn 0.1 * (x - 1) into 0.1 * x - 0.1, which cancels.
        parser.EnableOptimizer(false);
        for (const auto& [name, function] : added_functions()) parser.DefineFun(name, function);
        parser.DefineFun("pow", static_cast<double (*)(double, double)>(::pow));
        for (const char* pi : {"pi", "_pi"}) parser.DefineConst(pi, std::acos(-1.0));
        parser.DefineConst("e", std::exp(1.0));
        parser.DefineConst("inf", HUGE_VAL);
        parser.SetExpr(with_calls_closed_up(text));
        return parser.Eval();
    } catch (const mu::Parser::exception_type& error) {
        // Some errors come with the place after their token, and some with its start.
        const auto place = static_cast<std::size_t>(error.GetPos() < 0 ? text.size() : error.GetPos());
        const std::size_t token = error.GetToken().empty() ? std::string::npos : text.rfind(error.GetToken(), place);
        const bool is_beside = token != std::string::npos && token + error.GetToken().size() >= place;
        const bool at_end = error.GetCode() == mu::ecMISSING_PARENS || error.GetCode() == mu::ecUNEXPECTED_EOF;
        refuse_at(text, at_end ? text.size() : is_beside ? token : place, cause_of(error, parser));
    }
}

} // namespace

Formula::Formula(const std::string& text) : parser_(std::make_unique<mu::Parser>()) {
    parser_->DefineVar("x", &x_);
    evaluate(*parser_, text);
}

Formula::~Formula() = default;

double Formula::operator()(double x) {
    x_ = x;
    return parser_->Eval();
}

std::pair<double, double> parse_ends(const std::string& text) {
    const std::size_t comma = outer_comma(text);
    if (comma == std::string::npos) throw std::invalid_argument("give two ends, as in -1,1");
    mu::Parser parser;
    const double low = evaluate(parser, text.substr(0, comma));
    const double high = evaluate(parser, text.substr(comma + 1));
    if (!(low < high)) throw std::invalid_argument("give the lower end first, and a higher one second");
    return {low, high};
}

} // namespace fit
