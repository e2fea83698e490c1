#include "check.hpp"

#include "kind.hpp"
#include "membership.hpp"
#include "quotient.hpp"

#include <array>
#include <functional>
#include <map>

namespace checker {
namespace {

/// Enough for numbers from both ends of double's range to cancel in a square.
constexpr slong most_bits = 64 * first_bits;
/// Where the barycentric form magnifies rounding, an error is still measured to this share of itself.
constexpr double share_of_error = 1e-6;

/// What is known of one reading of the function.
struct Measure {
    bool is_held = false;  ///< to its type
    double error = 0;      ///< no sample's is larger
    double rounding = 0;   ///< that was allowed at the sample which needed the most
    double own_units = 0;  ///< the largest error of a sample, in that sample's own units
    bool is_within = true; ///< whether each sample's is within rounding of the file's
    double negligible = 0; ///< as a share of their weights, the leading coefficients that were taken off besides
};

/// Only an error that is not far below its sample's rounding needs more precision.
Measure measure(const Claim& claim, const Rounding& rounding, bool is_held, double negligible = 0) {
    constexpr double sharp = 1 - 1e-14;
    std::map<slong, Quotient> by_precision;
    Measure found{is_held, 0, error_units * (rounding.in_gap + claim.epsilon * claim.error)};
    found.negligible = negligible;
    const double usual = found.rounding;
    for (std::size_t j = 0; j < claim.points.size() && std::isfinite(found.error); ++j)
        for (slong bits = first_bits; claim.weights[j] > 0; bits *= 2) {
            if (by_precision.count(bits) == 0)
                by_precision.emplace(
                    bits,
                    Quotient::of(claim.function, bits, is_held ? std::optional(claim.type) : std::nullopt, negligible));
            const Balls values = by_precision.at(bits).values_at(claim.points[j]);
            Ball squares = 0;
            for (std::size_t c = 0; c < values.size(); ++c)
                squares = squares + (claim.values[c][j] - values[c]).squared_size();
            const Ball error = squares.root() * claim.weights[j];
            const double ceiling = error.ceiling();
            if (bits < most_bits && ceiling > rounding.own[j] * claim.epsilon && !(ceiling * sharp <= error)) continue;
            found.error = std::max(found.error, ceiling);
            found.own_units = std::max(found.own_units, ceiling / rounding.own[j]);
            const double excess = ceiling - claim.error * (1 + share_of_error);
            if (excess > usual) found.rounding = std::max(found.rounding, error_units * rounding.own[j]);
            found.is_within = found.is_within && excess <= std::max(usual, error_units * rounding.own[j]);
            break;
        }
    return found;
}

/// The library evaluates a side without its leading terms where they are rounding, and would matter. So the function is
/// read as of its type; failing that, as it is written; and last, as of the lowest type that rounding allows.
Measure measure_as_evaluated(const Claim& claim, const Rounding& rounding) {
    const bool can_differ = Quotient::of(claim.function, first_bits, claim.type).taken_off > 0;
    const Measure held = measure(claim, rounding, can_differ);
    if (held.is_within) return held;
    if (const Measure written = can_differ ? measure(claim, rounding, false) : held; written.is_within) return written;
    const std::size_t units = 2 + claim.function.support.size() / 4; // of a sum of so many weights
    const Measure lowest = measure(claim, rounding, true, static_cast<double>(units) * claim.epsilon);
    return lowest.is_within ? lowest : held;
}

using Proof = std::function<Outcome(const Kind&, double)>;

/// Raises the precision until the proof succeeds or fails, or would take minutes.
bool follows(Kind kind, const Proof& prove, double level) {
    constexpr double most_work = 1e9;
    constexpr int per_doubling = 4;
    Outcome outcome = Outcome::undecided;
    kind.bits = first_bits;
    for (double work = work_of(kind.claim, kind.evidence); (outcome = prove(kind, level)) == Outcome::undecided;
         kind.bits *= 2)
        if (kind.bits == most_bits || (work *= per_doubling) > most_work) break;
    return outcome == Outcome::proved;
}

/// The kinds that the type's functions fall into; the one with no pole at 0 first.
std::vector<Kind> kinds_of(const Claim& claim, bool pole_free) {
    if (claim.symmetry != Symmetry::odd) return {{claim, claim.evidence, 0}};
    std::vector<Kind> kinds;
    const Kind regular{claim, claim.evidence, 1};
    const Kind with_pole{claim, claim.evidence_with_pole_at_zero, -1};
    if (regular.type().numerator >= 0) kinds.push_back(regular);
    // With an odd numerator and an even denominator, R itself has room for the pole.
    const bool is_included = claim.type.numerator % 2 == 1 && claim.type.denominator % 2 == 0;
    if (with_pole.type().denominator >= 0 && !claim.holds_zero && !is_included && (!pole_free || kinds.empty()))
        kinds.push_back(with_pole);
    return kinds;
}

bool bound_follows(const Claim& claim, double level, bool pole_free) {
    const std::vector<Kind> kinds = kinds_of(claim, pole_free);
    return !kinds.empty() && std::all_of(kinds.begin(), kinds.end(), [&](const Kind& kind) {
        return kind.fixed() && ((pole_free && follows(kind, prove_by_alternation, level)) ||
                                follows(kind, prove_by_excess, level) || follows(kind, prove_by_duality, level));
    });
}

/// That no function of the class errs by less than the level, with all that defines the class.
Sentence bound_of(const Claim& claim, double level, bool pole_free) {
    constexpr std::array symmetries{"", "even ", "odd "};
    const std::size_t pins =
        std::max(claim.evidence.exact_points.size(), claim.evidence_with_pole_at_zero.exact_points.size());
    const std::vector<Kind> kinds = kinds_of(claim, pole_free);
    std::string text = "no " +
                       (symmetries.at(static_cast<std::size_t>(claim.symmetry)) +
                        ("function of type (" + std::to_string(claim.type.numerator))) +
                       ", " + std::to_string(claim.type.denominator) + ")";
    const std::size_t fixed = claim.type.fixed_poles.size();
    if (fixed > 0) text += " that has the file's " + std::to_string(fixed) + " fixed poles";
    if (claim.real_coefficients || pole_free) text += ", with real coefficients,";
    if (pole_free)
        text += std::string(" whose denominator") +
                (!kinds.empty() && kinds[0].power < 0 ? ", less its factor z," : "") +
                (fixed > 0 ? ", less their factors," : "") + " keeps one sign on the samples" +
                (claim.symmetry == Symmetry::none ? "," : " and their mirror images,");
    if (claim.symmetry == Symmetry::odd && claim.holds_zero) text += " with no pole at 0,";
    if (pins > 0) text += " that has the file's values at its " + std::to_string(pins) + " exact points,";
    if (claim.max_gain)
        text += " that is stable with a gain of at most " + exactly(*claim.max_gain) + " on the " +
                (claim.discrete_time ? "unit circle" : "imaginary axis") +
                (claim.values.size() > 1 ? ", as a matrix with " + std::to_string(claim.inputs) + " inputs," : ",");
    if (claim.positive_real) text += " that is stable and positive real,";
    text += " has an error below " + exactly(level);
    if (claim.discrete_time && (claim.evidence.excess_at || claim.evidence_with_pole_at_zero.excess_at))
        text += ", if a sample within " + roughly(on_the_circle_units * claim.epsilon) +
                " of the circle is taken to lie on it";
    return {bound_follows(claim, level, pole_free), text};
}

/// The claims that the file's status adds to the others.
std::optional<Sentence> status_of(const Claim& claim, const Rounding& rounding, const Measure& found) {
    if (claim.status == "at_rounding") {
        const double largest = *std::max_element(rounding.own.begin(), rounding.own.end());
        return Sentence{
            claim.error <= error_units * largest * (1 + share_of_error) && found.own_units <= 2 * error_units,
            "the status is at_rounding: no sample's error is above 64 units of rounding, and 64 more for its "
            "measurement, where a unit is at most " +
                roughly(largest) + " and no weight counts as more than the sample's own"};
    }
    if (claim.status != "best" && claim.status != "best_pole_free") return {};
    const double bound = claim.status == "best" ? claim.lower_bound : claim.pole_free_lower_bound;
    // The error of a heavy sample may be within its own rounding of the file's, and yet far above it.
    const double error = std::max(claim.error, found.error / (1 + share_of_error) -
                                                   error_units * (rounding.in_gap + claim.epsilon * claim.error));
    const double allowed = gap_units * rounding.in_gap + 4 * claim.epsilon * claim.error;
    return Sentence{bound > 0 && error - bound <= claim.tolerance * error + allowed,
                    "the status is " + claim.status + ": the bound is positive, and the gap of " +
                        roughly(error - bound) + " between it and the error is within the tolerance of " +
                        roughly(claim.tolerance) + " times the error, plus " + roughly(allowed) + " for rounding"};
}

} // namespace

Findings check(const Claim& claim) {
    const Rounding rounding = rounding_of(claim);
    const Measure found = measure_as_evaluated(claim, rounding);
    Findings findings{found.error, found.is_within, true, {}, {}};
    const auto note = [&findings](const Sentence& sentence) {
        (sentence.is_proved ? findings.proved : findings.not_proved).push_back(sentence.text);
        return sentence.is_proved;
    };
    const std::string precision = is_float(claim) ? "float" : "double";
    note({std::isfinite(found.error),
          "the function's error on the " + std::to_string(claim.points.size()) + " samples is at most " +
              exactly(std::isfinite(found.error) ? found.error : claim.error) +
              (found.is_held ? ", with the terms above its type taken off" : "") +
              (found.negligible > 0
                   ? ", and also leading coefficients below " + roughly(found.negligible) + " of their weights' size"
                   : "")});
    note({found.is_within, "that is no more than the file's error of " + exactly(claim.error) +
                               ", plus a millionth of it, plus " + roughly(found.rounding) + " for rounding in " +
                               precision});
    if (!has_its_precision(claim))
        note({false, "the samples and the function are in " + precision + ", as the file says"});
    for (const Sentence& sentence : membership_of(claim, rounding, found.is_held && found.is_within)) note(sentence);
    for (const bool pole_free : {false, true}) {
        const double level = pole_free ? claim.pole_free_lower_bound : claim.lower_bound;
        if (level > (pole_free ? claim.lower_bound : 0))
            findings.bounds_follow = note(bound_of(claim, level, pole_free)) && findings.bounds_follow;
    }
    // The allowances above must not have let in a function that beats its own class.
    const double bound = claim.status == "best_pole_free" ? claim.pole_free_lower_bound : claim.lower_bound;
    if (found.error < bound * (1 - share_of_error) - found.rounding)
        note({false, "the function's error is not below the bound of " + exactly(bound)});
    if (const std::optional<Sentence> status = status_of(claim, rounding, found))
        note({status->is_proved && findings.not_proved.empty(), status->text});
    return findings;
}

} // namespace checker
