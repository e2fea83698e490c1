#include "membership.hpp"

#include "gain.hpp"

namespace checker {
namespace {

/// Making a short side of the right degree takes a change of basis, which usually magnifies rounding by less.
constexpr double weight_units = 4096;
/// More, up to this, is allowed if the function keeps its error without those terms.
constexpr double most_share = 1e-6;

Sentence has_the_type(const Claim& claim, const Quotient& r, bool keeps_error) {
    const double allowed = std::max(weight_units * claim.epsilon, keeps_error ? std::min(r.taken_off, most_share) : 0);
    return {r.taken_off <= allowed,
            "the function is of type (" + std::to_string(claim.type.numerator) + ", " +
                std::to_string(claim.type.denominator) + ")" +
                (claim.type.fixed_poles.empty() ? "" : " with the file's fixed poles") +
                (r.taken_off == 0 ? ""
                                  : std::string(", once leading coefficients") +
                                        (claim.type.fixed_poles.empty() ? "" : " and remainders") + " of at most " +
                                        roughly(allowed) + " of their weights' size are taken off")};
}

Sentence has_the_symmetry(const Claim& claim, const Quotient& r) {
    const bool is_constant =
        !r.is_folded && r.fixed.empty() && r.denominator.degree() == 0 &&
        std::all_of(r.numerators.begin(), r.numerators.end(), [](const Polynomial& p) { return p.degree() == 0; });
    if (claim.symmetry == Symmetry::even)
        return {r.is_zero() || is_constant || (r.is_folded && r.power == 0), "the function is even"};
    const bool has_no_pole = r.is_zero() || (r.power > 0 && !r.denominator(Ball(0, r.bits)).may_be_zero());
    return {(r.is_zero() || r.power != 0) && (has_no_pole || !claim.holds_zero),
            std::string("the function is odd") + (claim.holds_zero ? ", and has no pole at 0" : "")};
}

Sentence has_real_coefficients(const Claim& claim) {
    const Function& r = claim.function;
    bool is_exact = true;
    const auto is_real = [&](const Numbers& weights) {
        for (std::size_t k = 0; k < r.support.size(); ++k) {
            const std::size_t image =
                std::find(r.support.begin(), r.support.end(), std::conj(r.support[k])) - r.support.begin();
            const double miss = std::abs(weights[k] - (image < weights.size() ? std::conj(weights[image]) : 0.0));
            is_exact = is_exact && miss == 0;
            if (!(miss <= error_units * claim.epsilon * std::abs(weights[k]))) return false;
        }
        return true;
    };
    const bool holds = is_real(r.denominator) && std::all_of(r.numerators.begin(), r.numerators.end(), is_real);
    return {holds,
            "the function has real coefficients" +
                (is_exact || !holds ? "" : ", to within " + roughly(error_units * claim.epsilon) + " of each weight")};
}

Sentence has_the_exact_values(const Claim& claim, const Quotient& r, const Rounding& rounding) {
    double allowed = error_units * rounding.unweighted;
    Ball largest = 0;
    for (const Evidence* evidence : {&claim.evidence, &claim.evidence_with_pole_at_zero})
        for (std::size_t e = 0; e < evidence->exact_points.size(); ++e) {
            const Balls values = r.values_at(evidence->exact_points[e]);
            for (std::size_t c = 0; c < values.size(); ++c) {
                largest = max(largest, (values[c] - evidence->exact_values[c][e]).size());
                allowed = std::max(allowed, error_units * claim.epsilon * std::abs(evidence->exact_values[c][e]));
            }
        }
    return {largest <= allowed,
            "the function has the file's values at its exact points, to within " + roughly(allowed)};
}

/// The least share of its limit by which a proof lets the function pass it; nothing if there is no proof. The sharpest
/// is taken that needs no more than some seconds. prove takes the function, its poles, that share and the most work.
template <class Prove> std::optional<double> allowance_on_the_edge(const Claim& claim, int growth, const Prove& prove) {
    constexpr double some_seconds = 1e7;
    constexpr slong most_bits = 8 * first_bits;
    constexpr double looser = 100;
    double allowance = std::max(1e-6, 2 * error_units * claim.epsilon);
    for (slong bits = first_bits; bits <= most_bits; bits *= 2) {
        const Quotient r = Quotient::of(claim.function, bits, claim.type);
        const std::optional<Balls> poles = r.is_zero() ? Balls() : stable_poles(claim, r, growth);
        if (!poles) continue;
        for (const double most_work : {some_seconds, some_seconds, some_seconds * some_seconds}) {
            const Outcome outcome = prove(r, *poles, allowance, most_work);
            if (outcome != Outcome::undecided)
                return outcome == Outcome::proved ? std::optional(allowance) : std::nullopt;
            allowance *= looser;
        }
        break;
    }
    return {};
}

std::string on_the_whole_edge(const Claim& claim) {
    return claim.discrete_time ? " on the whole unit circle" : " on the whole imaginary axis";
}

Sentence is_within_the_limit(const Claim& claim, double limit) {
    const std::optional<double> allowance =
        allowance_on_the_edge(claim, 0, [&](const Quotient& r, const Balls& poles, double share, double most_work) {
            return prove_gain(claim, r, poles, Ball(limit, r.bits) * (Ball(share, r.bits) + 1), most_work);
        });
    return {allowance.has_value(), "the function is stable, and its gain is at most " + exactly(limit) +
                                       on_the_whole_edge(claim) +
                                       (allowance ? ", to within " + roughly(*allowance) + " of that" : "")};
}

/// The allowance is a share of the size that the data may have where their weight is largest.
Sentence is_positive_real(const Claim& claim) {
    double size = 0;
    const double heaviest = *std::max_element(claim.weights.begin(), claim.weights.end());
    for (const Numbers& f : claim.values)
        for (std::size_t j = 0; j < f.size() && heaviest > 0; ++j)
            size = std::max(size, std::abs(f[j]) * (claim.weights[j] / heaviest));
    const std::optional<double> allowance = allowance_on_the_edge(
        claim, int(!claim.discrete_time), [&](const Quotient& r, const Balls& poles, double share, double most_work) {
            return prove_real_part(claim, r, poles, Ball(share * size, r.bits), share, most_work);
        });
    return {allowance.has_value(),
            "the function is stable, and positive real" + on_the_whole_edge(claim) +
                (allowance ? ", to within " + roughly(*allowance * size) + ", and in any term in s to within " +
                                 roughly(*allowance) + " of that term"
                           : "")};
}

Sentence keeps_one_sign(const Claim& claim, const Quotient& r) {
    const auto is_real = [](const Numbers& numbers) {
        return std::all_of(numbers.begin(), numbers.end(), [](Complex z) { return z.imag() == 0; });
    };
    bool holds = is_real(claim.points) && has_real_coefficients(claim).is_proved;
    std::optional<Ball> first;
    for (std::size_t j = 0; j < claim.points.size() && holds; ++j) {
        if (claim.weights[j] == 0) continue;
        const Ball z(claim.points[j], r.bits);
        // A function that has a symmetry by chance is held to its whole denominator.
        const Ball below = r.denominator(r.v(z)) * (r.power < 0 && claim.symmetry == Symmetry::none ? z : Ball(1));
        if (!first) first = below;
        holds = 0 < below / *first;
    }
    return {holds, std::string("the function is real, and its denominator") +
                       (r.power < 0 && claim.symmetry == Symmetry::odd ? ", less its factor z," : "") +
                       (r.fixed.empty() ? "" : ", less the factors of the fixed poles,") +
                       " keeps one sign on the samples that have a weight"};
}

} // namespace

std::vector<Sentence> membership_of(const Claim& claim, const Rounding& rounding, bool keeps_error_at_its_type) {
    // Enough for the sums of a side to cancel over double's whole range.
    const Quotient r = Quotient::of(claim.function, 8 * first_bits, claim.type);
    std::vector<Sentence> sentences{has_the_type(claim, r, keeps_error_at_its_type)};
    if (claim.symmetry != Symmetry::none) sentences.push_back(has_the_symmetry(claim, r));
    if (claim.real_coefficients) sentences.push_back(has_real_coefficients(claim));
    if (!claim.evidence.exact_points.empty() || !claim.evidence_with_pole_at_zero.exact_points.empty())
        sentences.push_back(has_the_exact_values(claim, r, rounding));
    if (claim.max_gain) sentences.push_back(is_within_the_limit(claim, *claim.max_gain));
    if (claim.positive_real) sentences.push_back(is_positive_real(claim));
    if (claim.status == "best_pole_free") sentences.push_back(keeps_one_sign(claim, r));
    return sentences;
}

} // namespace checker
