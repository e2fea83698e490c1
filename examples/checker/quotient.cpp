#include "quotient.hpp"

namespace checker {
namespace {

/// A support point with no weights would be a root of every side.
Function without_idle_points(const Function& r) {
    Function used{{}, std::vector<Numbers>(r.numerators.size()), {}};
    for (std::size_t k = 0; k < r.support.size(); ++k) {
        const auto has_weight = [k](const Numbers& weights) { return weights[k] != 0.0; };
        if (!has_weight(r.denominator) && std::none_of(r.numerators.begin(), r.numerators.end(), has_weight)) continue;
        used.support.push_back(r.support[k]);
        used.denominator.push_back(r.denominator[k]);
        for (std::size_t c = 0; c < r.numerators.size(); ++c) used.numerators[c].push_back(r.numerators[c][k]);
    }
    return used;
}

/// 1 if each point t has the weights of -t, and -1 if it has their opposites; otherwise 0.
int mirror_sign(const Numbers& support, const std::vector<Numbers>& sides) {
    for (const int sign : {1, -1}) {
        bool holds = true;
        for (std::size_t k = 0; k < support.size() && holds; ++k) {
            const std::size_t image = std::find(support.begin(), support.end(), -support[k]) - support.begin();
            holds = image < support.size() && std::all_of(sides.begin(), sides.end(), [&](const Numbers& weights) {
                        return weights[image] == static_cast<double>(sign) * weights[k];
                    });
        }
        if (holds) return sign;
    }
    return 0;
}

/// A pair of terms is 2 w z / (z^2 - t^2) if the sign is 1, and 2 w t / (z^2 - t^2) if it is -1. With a sign of 0 there
/// are no pairs.
Polynomial polynomial_of(const Numbers& support, const Numbers& weights, int sign, slong bits) {
    Polynomial side;
    for (std::size_t k = 0; k < support.size(); ++k) {
        const Complex t = support[k];
        const bool is_left = t.real() < 0 || (t.real() == 0 && t.imag() < 0);
        if ((sign != 0 && is_left) || (sign < 0 && t == 0.0)) continue;
        const Ball node(t, bits);
        const Ball weight(weights[k], bits);
        side.nodes.push_back(sign == 0 ? node : node * node);
        side.weights.push_back(sign == 0 || t == 0.0 ? weight : sign > 0 ? weight * 2 : weight * node * 2);
    }
    return side;
}

} // namespace

Quotient Quotient::of(const Function& given, slong bits, const std::optional<Type>& type, double negligible) {
    const Function r = without_idle_points(given);
    int top = mirror_sign(r.support, r.numerators);
    int bottom = mirror_sign(r.support, {r.denominator});
    if (top * bottom == 0) top = bottom = 0;
    Quotient quotient{{}, polynomial_of(r.support, r.denominator, bottom, bits), top != 0, 0, bits};
    for (const Numbers& weights : r.numerators)
        quotient.numerators.push_back(polynomial_of(r.support, weights, top, bits));
    // A side that is an odd polynomial has the factor z.
    const auto is_odd = [&r](int sign) { return int(sign != 0 && (sign > 0) == (r.support.size() % 2 == 0)); };
    quotient.power = is_odd(top) - is_odd(bottom);
    const auto hold = [&quotient, negligible](Polynomial& side, int degree) {
        if (degree < 0 && !side.is_zero()) quotient.taken_off = HUGE_VAL;
        const int most = std::max(degree, 0) / (quotient.is_folded ? 2 : 1);
        quotient.taken_off = std::max(quotient.taken_off, side.lower_to(most, 0, negligible));
    };
    if (!type) return quotient;
    for (Polynomial& side : quotient.numerators) hold(side, type->numerator - int(quotient.power > 0));
    const std::optional<Balls> fixed =
        quotient.is_zero() ? Balls() : fixed_poles_in_v(type->fixed_poles, quotient.is_folded, bits);
    if (!fixed) quotient.taken_off = HUGE_VAL;
    quotient.fixed = fixed.value_or(Balls());
    for (const Ball& pole : quotient.fixed)
        quotient.taken_off = std::max(quotient.taken_off, quotient.denominator.divide_by_root(pole));
    hold(quotient.denominator,
         type->denominator - static_cast<int>(type->fixed_poles.size()) - int(quotient.power < 0));
    return quotient;
}

bool Quotient::is_zero() const {
    return std::all_of(numerators.begin(), numerators.end(), [](const Polynomial& p) { return p.is_zero(); });
}

Balls Quotient::values_at(Complex point) const {
    const Ball z(point, bits);
    const Ball factor = (power > 0 ? z : Ball(1)) / (below(v(z)) * (power < 0 ? z : Ball(1)));
    Balls values;
    for (const Polynomial& p : numerators) values.push_back(p(v(z)) * factor);
    return values;
}

} // namespace checker
