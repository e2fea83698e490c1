// Certificates under every constraint, and what the checker must not let through.
#include "support/oracle.hpp"

#include <fstream>

namespace {

/// Of a certified fit: everything is proved, and nothing a tenth of a percent better.
template <class Fit> void check_sharp(const Fit& fit) {
    REQUIRE(is_certified(fit.status));
    const checker::Claim claim = claim_of(fit);
    CHECK(is_proved(claim));
    checker::Claim raised = claim;
    (fit.status == Status::best ? raised.lower_bound : raised.pole_free_lower_bound) *= 1.001;
    CHECK_FALSE(checker::check(raised).bounds_follow);
    checker::Claim lowered = claim;
    lowered.error *= 0.999;
    CHECK_FALSE(checker::check(lowered).error_follows);
}

std::string stored_certificate() {
    std::ostringstream text;
    text << std::ifstream(RATMAX_SOURCE "/tests/stored/certificate_1.json").rdbuf();
    return text.str();
}

std::string why_malformed(const std::string& text) {
    try {
        checker::read_claim(text);
    } catch (const checker::Malformed& error) {
        return error.what();
    }
    return "";
}

} // namespace

TEST_CASE("the bounds are proved for weights, types, columns, many samples and domains", "[certificate]") {
    const auto exp = [](auto z) { return std::exp(z); };
    check_sharp(ratmax::minimax(exp, Reals(grid().reverse()), {4, 2}, ratmax::relative));
    check_sharp(ratmax::minimax(exp, even(10001), {0, 3}));
    check_sharp(ratmax::minimax(exp, ratmax::Circle{0, 1}, 3));
    check_sharp(ratmax::minimax(exp, ratmax::Interval{-infinity, 0}, {3, 5}));
    check_sharp(ratmax::minimax(exp, Eigen::VectorXf(grid().cast<float>() * 4), 1));
    Eigen::MatrixXcd both(100, 2);
    both << circle(100).array().exp(), (circle(100).array() + 3).sqrt();
    check_sharp(ratmax::minimax_columns(both * 1e100, circle(100) * 1e-100, 2));
}

TEST_CASE("the bounds are proved under each constraint, and not without it", "[certificate]") {
    const auto check_needs = [](const auto& fit, const std::function<void(checker::Claim&)>& drop) {
        check_sharp(fit);
        checker::Claim claim = claim_of(fit);
        drop(claim);
        CHECK_FALSE(checker::check(claim).bounds_follow);
    };
    const Points s = I * even(60, 0, 4);
    const Points response = (-s.array()).exp() / (s.array() + 0.8);
    ratmax::Options options;
    options.real_coefficients = true;
    check_needs(ratmax::minimax(response, s, 2, options),
                [](checker::Claim& claim) { claim.real_coefficients = false; });
    options.exact_at = {s[0], s[59]};
    const auto unpin = [](checker::Claim& claim) { claim.evidence.exact_points.clear(); };
    check_needs(ratmax::minimax(response, s, 3, options), unpin);
    options.exact_at = {0};
    check_needs(ratmax::minimax(grid().cwiseAbs(), grid(), {3, 2}, options), unpin);
    options.exact_at.clear();
    options.max_gain = 1;
    const auto raise_limit = [](checker::Claim& claim) { claim.max_gain = 2; };
    const auto clipped = ratmax::minimax(response, s, 4, options);
    CHECK(clipped.certificate.excess_at == 0);
    check_needs(clipped, raise_limit);
    const Points band = s.tail(45);
    const auto beyond = ratmax::minimax((-band.array()).exp() / (band.array() + 0.3), band, 2, options);
    CHECK_FALSE(beyond.certificate.edge_points.empty());
    check_needs(beyond, raise_limit);
    check_needs(ratmax::minimax(even(50, 0.5, 1).array().exp(), even(50, 0.5, 1), 2, symmetric(ratmax::Symmetry::even)),
                [](checker::Claim& claim) { claim.symmetry = checker::Symmetry::none; });
    check_needs(ratmax::minimax(circle(100).array().tan(), circle(100), 4, symmetric(ratmax::Symmetry::odd)),
                [](checker::Claim& claim) { claim.evidence_with_pole_at_zero = {}; });
}

TEST_CASE("evidence from another problem, or for a lower type, proves nothing", "[certificate]") {
    const auto claim_for = [](double rate) {
        return claim_of(ratmax::minimax((rate * grid().array()).exp(), grid(), 3));
    };
    checker::Claim claim = claim_for(1);
    claim.evidence = claim_of(ratmax::minimax(grid().cwiseAbs(), grid(), 3)).evidence;
    CHECK_FALSE(checker::check(claim).bounds_follow);
    claim = claim_for(1);
    ++claim.type.denominator;
    CHECK_FALSE(checker::check(claim).bounds_follow);
    claim = claim_for(1);
    claim.lower_bound = claim.pole_free_lower_bound = claim.error / 2;
    CHECK_FALSE(is_proved(claim)); // since its status is still best
}

TEST_CASE("a certificate of version 1 is proved, however it was saved", "[certificate]") {
    const std::string text = stored_certificate();
    CHECK(checker::read_claim(text).status == "best_pole_free");
    CHECK(is_proved(checker::read_claim(text)));
    std::string windows = "\xEF\xBB\xBF";
    for (const char c : text) windows += c == '\n' ? "\r\n" : std::string(1, c);
    CHECK(is_proved(checker::read_claim(windows)));
}

TEST_CASE("a file that is no certificate is refused with the cause", "[certificate]") {
    const std::string text = stored_certificate();
    const auto with = [&text](const std::string& old, const std::string& other) {
        return why_malformed(std::string(text).replace(text.find(old), old.size(), other));
    };
    CHECK(mentions(why_malformed(""), "not JSON"));
    CHECK(mentions(why_malformed(text.substr(0, 300)), "cut short"));
    CHECK(mentions(why_malformed("{\"error\": 1}"), "--certificate"));
    CHECK(mentions(why_malformed("\xFF\xFE{"), "UTF-16"));
    CHECK(mentions(why_malformed(std::string(100000, '[')), "nests deeper"));
    CHECK(mentions(with("\"version\": 1", "\"version\": 2"), "a later release"));
    CHECK(mentions(with("\"error\":", "\"error\": 0, \"error\":"), "the key \"error\" stands twice"));
    CHECK(mentions(with("\"alternant\":", "\"alternant\": [], \"altern\\u0061nt\":"), "stands twice"));
    CHECK(mentions(with("\"weights\": [", "\"weights\": [1, "), "\"weights\" has"));
    CHECK(mentions(with("\"alternant\": [", "\"alternant\": [99, "), "\"evidence.alternant[0]\" is 99"));
    CHECK(mentions(with("\"degree\": [", "\"degree\": [100"), "out of range"));
    CHECK(mentions(with("\"points\": [", "\"points\": [1e999, "), "too large"));
    // Whatever else is changed in it, the checker gives a verdict or a refusal, and no bound above the true error.
    const double truth = checker::check(checker::read_claim(text)).error;
    const std::size_t evidence = text.find("\"evidence\"");
    std::mt19937 random(3);
    for (unsigned k = 0; k < case_count(400); ++k) {
        std::string changed = text;
        const std::size_t from = k % 2 == 0 ? 0 : evidence;
        changed[from + random() % (text.size() - from)] = "0123456789-e.,]"[random() % 15];
        if (!why_malformed(changed).empty()) continue;
        checker::Claim claim = checker::read_claim(changed);
        claim.pole_free_lower_bound = 1.0001 * truth;
        const bool follows = checker::check(claim).bounds_follow;
        if (from == evidence) CHECK_FALSE(follows);
    }
}
