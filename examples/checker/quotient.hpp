// The file's function as a quotient of polynomials: r(z) = z^power P(v) / Q(v) for each column, where v is z, or z^2 if
// the weights are those of an even or an odd function.
#pragma once

#include "claim.hpp"
#include "polynomial.hpp"

namespace checker {

struct Quotient {
    std::vector<Polynomial> numerators;
    Polynomial denominator;
    bool is_folded = false;
    int power = 0;
    slong bits = Ball::least_bits;
    /// What was taken off to hold it to a type, as a share of the weights' size; infinite if it cannot be held to it.
    double taken_off = 0;
    /// Once it is held to a type, Q is the denominator times the factors of these poles.
    Balls fixed = {};

    /// As it is written; or else with the terms above a type taken off, and further ones while they are `negligible`.
    static Quotient of(const Function& r, slong bits, const std::optional<Type>& type = {}, double negligible = 0);

    [[nodiscard]] Ball v(const Ball& z) const { return is_folded ? z * z : z; }
    [[nodiscard]] Ball below(const Ball& v) const { return denominator(v) * product_over(fixed, v); }
    [[nodiscard]] bool is_zero() const;
    /// Of each column.
    [[nodiscard]] Balls values_at(Complex point) const;
};

} // namespace checker
