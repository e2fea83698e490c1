// De la Vallee Poussin. Let p* / q* be the witness, and p / q a rival with q > 0 on the samples. Where the witness errs
// by more than the rival, p q* - p* q has the sign of (f - p* / q*) q*. That polynomial is also 0 at the exact points,
// and cannot have more roots than its degree.
#include "kind.hpp"

namespace checker {
namespace {

/// Of the real parts: any real witness serves.
Polynomial side_of(const Kind& kind, const Numbers& weights) {
    Polynomial side;
    for (std::size_t k = 0; k < weights.size(); ++k) {
        side.nodes.push_back(kind.ball(kind.evidence.witness.support[k].real()));
        side.weights.push_back(kind.ball(weights[k].real()));
    }
    return side;
}

bool ascends(const Kind& kind) {
    const auto place = [&kind](std::size_t j) {
        return kind.is_folded() ? std::abs(kind.claim.points[j].real()) : kind.claim.points[j].real();
    };
    const std::vector<std::size_t>& alternant = kind.evidence.alternant;
    return std::is_sorted(alternant.begin(), alternant.end(),
                          [&](std::size_t a, std::size_t b) { return place(a) < place(b); });
}

} // namespace

Outcome prove_by_alternation(const Kind& kind, double level) {
    const Claim& claim = kind.claim;
    const Evidence& evidence = kind.evidence;
    if (evidence.alternant.empty() || kind.columns() != 1 || !kind.is_real() || !ascends(kind)) return Outcome::failed;
    Type own = evidence.witness_type;
    Polynomial p = side_of(kind, evidence.witness.numerators[0]);
    Polynomial q = side_of(kind, evidence.witness.denominator);
    // The file's witness is of R / Q, unless it is 0.
    const auto fixed = static_cast<int>(kind.fixed().value().size());
    if (own.denominator >= fixed) {
        own.denominator -= fixed;
        for (std::size_t k = 0; k < q.nodes.size(); ++k)
            q.weights[k] = (q.weights[k] / kind.fixed_factor(q.nodes[k])).real();
    }
    Balls pins = kind.exact_points();
    const int needed_alone =
        std::max(kind.type().numerator + own.denominator, own.numerator + kind.type().denominator) + 2;
    // Where the samples alone are too few, the witness is made to meet the exact points, which are its first nodes.
    if (static_cast<int>(evidence.alternant.size()) >= needed_alone ||
        pins.size() > std::min<std::size_t>(own.numerator + 1, p.nodes.size()))
        pins.clear();
    std::copy(pins.begin(), pins.end(), p.nodes.begin());
    std::copy(pins.begin(), pins.end(), q.nodes.begin());
    q.lower_to(own.denominator, 0);
    p.lower_to(own.numerator, pins.size());
    for (std::size_t e = 0; e < pins.size(); ++e)
        p.weights[e] = q(pins[e]) * kind.exact_value(0, e) / product_over(p.nodes, pins[e], e);

    const int degree =
        std::max(kind.type().numerator + own.denominator, p.is_zero() ? 0 : own.numerator + kind.type().denominator);
    if (static_cast<int>(evidence.alternant.size() + pins.size()) < degree + 2) return Outcome::failed;
    bool was_positive = false;
    for (std::size_t i = 0; i < evidence.alternant.size(); ++i) {
        const std::size_t j = evidence.alternant[i];
        const Ball v = kind.v(claim.points[j]);
        const Ball miss = q(v) * claim.values[0][j] - p(v) * kind.factor(claim.points[j]);
        const Ball surplus = miss.size() * claim.weights[j] - q(v).size() * level;
        const Ball turned = miss * kind.factor(claim.points[j]) * product_over(pins, v);
        if (surplus < 0 || turned.is_zero()) return Outcome::failed;
        if (!(0 <= surplus) || !(turned < 0 || 0 < turned)) return Outcome::undecided;
        if (i > 0 && was_positive == (0 < turned)) return Outcome::failed;
        was_positive = 0 < turned;
    }
    return Outcome::proved;
}

} // namespace checker
