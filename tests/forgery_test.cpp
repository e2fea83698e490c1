// Edits true certificates into false ones, key by key. The checker must prove none of them.
#include "support/models.hpp"
#include "support/oracle.hpp"

namespace {

using checker::Claim;
using Edit = std::function<bool(Claim&, Random&)>; ///< false if it does not apply

bool says(const std::vector<std::string>& sentences, const std::string& part) {
    return std::any_of(sentences.begin(), sentences.end(),
                       [&part](const std::string& text) { return mentions(text, part); });
}

/// A certified fit with one or two constraints, of data that have no symmetry but what it is given.
Claim true_claim(unsigned seed) {
    Random random(seed);
    const double rate = random.uniform(1, 2);
    const ratmax::Degree type{random.integer(1, 3), random.integer(1, 2)};
    const Reals x = even(30, 0.1, 1);
    const Points s = I * even(30, 0, 3);
    const Points response = (-0.5 * rate * s.array()).exp() / (s.array() + 0.8);
    ratmax::Options options;
    switch (seed % 8) {
    case 0: return claim_of(ratmax::minimax((rate * x.array()).exp(), x, type));
    case 1: return claim_of(ratmax::minimax((I * rate * circle(40).array()).exp(), circle(40), type));
    case 2: return claim_of(ratmax::minimax((rate * x.array()).cos(), x, 2, symmetric(ratmax::Symmetry::even)));
    case 3: return claim_of(ratmax::minimax((rate * x.array()).sin(), x, {3, 2}, symmetric(ratmax::Symmetry::odd)));
    case 4: return claim_of(ratmax::minimax(response, s, 4, with_gain(1)));
    case 5:
        options = with_gain(1);
        options.discrete_time = true;
        return claim_of(ratmax::minimax(response, Points((8 + s.array()) / (8 - s.array())), 4, options));
    case 6: options.exact_at = {x[7]}; return claim_of(ratmax::minimax((rate * x.array()).exp(), x, type, options));
    default: return claim_of(ratmax::minimax((rate * x.array() + 0.2).log(), x, type, Reals(x.array().exp())));
    }
}

template <class Item> Item& one_of(std::vector<Item>& items, Random& random) {
    return items[random.integer(0, static_cast<int>(items.size()) - 1)];
}

/// Makes a sample so heavy that its rounding covers the whole error. It lies at a support point, and is met there.
bool add_heavy_sample(Claim& claim, int copies) {
    const checker::Function& r = claim.function;
    for (int copy = 0; copy < copies; ++copy) {
        claim.points.push_back(r.support[0]);
        claim.values[0].push_back(r.numerators[0][0] / r.denominator[0]);
        claim.weights.push_back(claim.error / eps / std::abs(claim.values[0].back()));
    }
    return true;
}

/// Each leaves a claim that is false whatever the fit was.
const std::map<std::string, Edit>& forgeries() {
    using checker::Symmetry;
    const auto without_bounds = [](Claim& c) {
        c.lower_bound = c.pole_free_lower_bound = 0;
        c.status = "uncertified";
        return true;
    };
    static const std::map<std::string, Edit> edits{
        {"precision", [](Claim& c, Random&) { return (c.epsilon = std::numeric_limits<float>::epsilon()) > 0; }},
        {"degree of the numerator",
         [=](Claim& c, Random&) {
             return c.symmetry == Symmetry::none && !c.max_gain && c.type.numerator-- > 0 && without_bounds(c);
         }},
        {"degree of the denominator",
         [=](Claim& c, Random&) { return c.type.denominator-- > 0 && !c.max_gain && without_bounds(c); }},
        {"degree, raised", [](Claim& c, Random&) { return !c.max_gain && (c.type.numerator += 2) > 0; }},
        {"error", [](Claim& c, Random& random) { return (c.error *= random.uniform(0, 0.999)) > 0; }},
        {"lower_bound",
         [](Claim& c, Random& random) { return (c.lower_bound = c.error * random.uniform(1.001, 2)) > 0; }},
        {"pole_free_lower_bound",
         [](Claim& c, Random& random) { return (c.pole_free_lower_bound = c.error * random.uniform(1.001, 2)) > 0; }},
        {"status at_rounding", [](Claim& c, Random&) { return !(c.status = "at_rounding").empty(); }},
        {"status best, with half the bound",
         [](Claim& c, Random&) { return (c.lower_bound = c.pole_free_lower_bound = c.lower_bound / 2) > 0; }},
        {"tolerance, with no bound",
         [=](Claim& c, Random&) { return without_bounds(c) && (c.tolerance = 1) > 0 && !(c.status = "best").empty(); }},
        {"real_coefficients",
         [](Claim& c, Random&) { return c.points[1].imag() != 0 && !std::exchange(c.real_coefficients, true); }},
        {"symmetry",
         [=](Claim& c, Random& random) {
             c.symmetry = static_cast<Symmetry>((static_cast<int>(c.symmetry) + 1) % 3);
             c.symmetry = c.symmetry != Symmetry::none ? c.symmetry : Symmetry::even;
             return random.uniform() < 0 || without_bounds(c);
         }},
        {"max_gain",
         [=](Claim& c, Random& random) {
             return c.max_gain && (*c.max_gain *= random.uniform(0.5, 0.9999)) > 0 && without_bounds(c);
         }},
        {"max_gain, of an unstable or higher function",
         [=](Claim& c, Random&) { return !c.max_gain && (c.max_gain = 0.1) && without_bounds(c); }},
        {"discrete_time",
         [=](Claim& c, Random&) { return c.max_gain && ((c.discrete_time = !c.discrete_time), without_bounds(c)); }},
        {"points", [](Claim& c, Random&) { return std::swap(c.points[0], c.points[15]), true; }},
        {"values", [](Claim& c, Random& random) { return (one_of(c.values[0], random) += 3 * c.error) != 0.0; }},
        {"weights",
         [](Claim& c, Random&) {
             for (double& weight : c.weights) weight *= 1.001;
             return true;
         }},
        {"weights, for at_rounding",
         [=](Claim& c, Random& random) {
             return add_heavy_sample(c, random.integer(1, 20)) && without_bounds(c) &&
                    !(c.status = "at_rounding").empty();
         }},
        {"weights, for best",
         [](Claim& c, Random& random) {
             return add_heavy_sample(c, random.integer(1, 20)) &&
                    (c.lower_bound = c.pole_free_lower_bound = c.lower_bound / 2) > 0;
         }},
        {"support_points", [](Claim& c, Random& random) { return (one_of(c.function.support, random) += 3.0) != 0.0; }},
        {"numerator_weights",
         [](Claim& c, Random&) {
             for (Complex& weight : c.function.numerators[0]) weight *= 0.9;
             return true;
         }},
        {"denominator_weights",
         [](Claim& c, Random& random) { return (one_of(c.function.denominator, random) *= -1) != 0.0; }},
        {"exact_values",
         [=](Claim& c, Random&) {
             return !c.evidence.exact_points.empty() && (c.evidence.exact_values[0][0] += c.error) != 0.0 &&
                    without_bounds(c);
         }},
        {"exact_points", [=](Claim& c, Random&) {
             c.evidence.exact_points = {c.points[0], c.points[9]};
             c.evidence.exact_values = {{c.values[0][0], c.values[0][9]}};
             return without_bounds(c);
         }}};
    return edits;
}

} // namespace

TEST_CASE("no edit that makes a certificate false is proved", "[forgery]") {
    Tally tally;
    for (unsigned seed = 0; seed < case_count(32); ++seed) {
        const Claim truth = true_claim(seed);
        INFO("seed " << seed << ", " << truth.status);
        REQUIRE(is_proved(truth));
        if (truth.status == "uncertified") continue;
        Random random(seed);
        for (const auto& [key, edit] : forgeries()) {
            INFO(key);
            Claim forged = truth;
            if (!edit(forged, random)) continue;
            ++tally[key];
            CHECK_FALSE(checker::check(forged).not_proved.empty());
        }
    }
    CHECK(tally.size() == forgeries().size());
    show(tally);
}

TEST_CASE("a better function from outside the class is not the best in it", "[forgery]") {
    const auto fit = [](ratmax::Degree type, ratmax::Symmetry symmetry) {
        const Reals x = even(60, 0.5, 1);
        return claim_of(ratmax::minimax(x.array().exp(), x, type, symmetric(symmetry)));
    };
    const Claim better = fit(2, ratmax::Symmetry::none);
    for (Claim claim : {fit({2, 0}, ratmax::Symmetry::none), fit(2, ratmax::Symmetry::even)}) {
        claim.function = better.function;
        claim.error = better.error;
        const checker::Findings findings = checker::check(claim);
        CHECK(findings.bounds_follow);
        CHECK(says(findings.not_proved,
                   claim.type.denominator == 0 ? "the function is of type (2, 0)" : "the function is even"));
        CHECK(says(findings.not_proved, "the status is best"));
    }
}

TEST_CASE("no resonance is too narrow for the proof of the gain", "[forgery]") {
    // r = 0.5 + 2 d h s / (s^2 + 2 d s + 7), whose peak is 0.5 + h.
    const Points s = I * even(9, 0, 1);
    Claim claim = claim_of(ratmax::minimax(s, s, 2, with_gain(1)));
    for (const double damping : {1e-8, -1e-8})
        for (const double height : {0.499, 0.501}) {
            claim.function = {{0, 1, 2}, {{}}, {}};
            for (const double t : {0, 1, 2}) {
                const double lagrange = t == 1 ? -1 : 0.5;
                claim.function.denominator.emplace_back(lagrange * (t * t + 2 * damping * t + 7));
                claim.function.numerators[0].push_back(0.5 * claim.function.denominator.back() +
                                                       lagrange * 2 * damping * height * t);
            }
            CHECK(says(checker::check(claim).proved, "the function is stable") == (damping > 0 && height < 0.5));
        }
}

TEST_CASE("each sentence states its conditions and allowances", "[forgery]") {
    Claim claim = true_claim(0);
    claim.tolerance = 0.75;
    claim.lower_bound = claim.pole_free_lower_bound = claim.error / 2;
    const checker::Findings findings = checker::check(claim);
    CHECK(findings.not_proved.empty());
    CHECK(says(findings.proved, "is within the tolerance of 0.75 times the error, plus "));
    CHECK(says(findings.proved, "for rounding in double"));
    // On one side alone, an odd function with a pole at 0 keeps its sign too, and does better than this bound.
    const Reals x = even(40, 0.2, 1);
    const Claim odd = claim_of(ratmax::minimax(x.array().pow(-0.5), x, 1, symmetric(ratmax::Symmetry::odd)));
    REQUIRE(odd.pole_free_lower_bound > odd.lower_bound);
    CHECK(says(checker::check(odd).proved, "keeps one sign on the samples and their mirror images"));
}
