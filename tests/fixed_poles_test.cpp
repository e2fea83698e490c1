// options.fixed_poles, against closed forms and the checker.
#include "support/oracle.hpp"

using ratmax::minimax;

namespace {

ratmax::Options with_poles(std::vector<Complex> poles, ratmax::Options options = {}) {
    options.fixed_poles = std::move(poles);
    return options;
}

template <class Fit> Eigen::Index order_of(const Fit& fit, Complex pole) {
    return (ratmax::poles(fit).array() == pole).count();
}

} // namespace

TEST_CASE("the errors are those of closed forms", "[fixed]") {
    // x^3 / (x - a) less p / (x - a) is a monic cubic over x - a. Its least maximum on [-1, 1] is (Chebyshev, Akhiezer)
    // 2^-1 / (a + sqrt(a^2 - 1)).
    const auto cubic =
        minimax([](double x) { return x * x * x / (x - 2); }, ratmax::Interval{-1, 1}, {2, 1}, with_poles({2}));
    CHECK(relative_difference(cubic.error, 0.5 / (2 + std::sqrt(3.0))) < 1e-6);
    CHECK(cubic.status == Status::best);
    CHECK(is_proved(cubic));
    // On the circle, z^2 / (z - p) less the best of type (1, 1) is a multiple of z times a Blaschke factor.
    const Complex pole(0.3, 0.4);
    const auto blaschke =
        minimax([pole](Complex z) { return z * z / (z - pole); }, ratmax::Circle{0, 1}, 1, with_poles({pole}));
    CHECK(relative_difference(blaschke.error, 1.0) < 1e-5);
    CHECK(is_proved(blaschke));
}

TEST_CASE("a pole of order 16 is certified, and the forms carry its orders", "[fixed]") {
    const double pole = -16 / std::sqrt(2.0);
    const auto decay = [](double x) { return std::exp(-x); };
    const auto fit = minimax(decay, ratmax::Interval{0.0, infinity}, 16, with_poles(std::vector<Complex>(16, pole)));
    CHECK(fit.error <= 5.05e-8);
    CHECK(fit.status == Status::best);
    CHECK(is_proved(fit));
    CHECK(order_of(fit, pole) == 16);
    CHECK_REFUSES(ratmax::residues(fit), "partial_fractions");
    const auto fractions = ratmax::partial_fractions(fit);
    CHECK(fractions.orders.back() == 16);
    const auto model = ratmax::state_space(fit);
    CHECK((model.A.diagonal().array() == pole).all());
    const Reals x = decades(500, -3, 4);
    CHECK((fractions(x) - x.unaryExpr(decay)).cwiseAbs().maxCoeff() < 5.2e-8);
    CHECK((model(x) - x.unaryExpr(decay)).cwiseAbs().maxCoeff() < 5.2e-8);
}

TEST_CASE("repeated pairs, and a double pole at 0, have the coefficients of their data", "[fixed]") {
    const Complex pair(0.5, 1);
    const Reals x = even(200);
    const Reals f = x.unaryExpr([pair](double at) {
        return 2 * std::real(Complex(1, 2) / (at - pair) + 3.0 / std::pow(at - pair, 2)) + 4 / (at + 3);
    });
    const auto fit = minimax(f, x, 5, with_poles({pair, pair}));
    CHECK(fit.options.fixed_poles.size() == 4);
    const auto form = ratmax::partial_fractions(fit);
    CHECK(form.orders == std::vector{1, 1, 2, 1, 2});
    CHECK((form.residues - Points{{4, Complex(1, -2), 3, Complex(1, 2), 3}}).norm() < 1e-9);
    CHECK(ratmax::state_space(fit).error < 1e-12);
    CHECK(ratmax::c_source(form, "f").error < 1e-12);

    const Points s = I * decades(100, -2, 2);
    ratmax::Options real;
    real.real_coefficients = true;
    const auto twice =
        minimax(5 / s.array().square() + 1 / (s.array() + 1), s, 3, ratmax::relative, with_poles({0, 0}, real));
    CHECK(twice.error < 1e-12);
    CHECK((ratmax::partial_fractions(twice).residues - Points{{1, 0, 5}}).norm() < 1e-9);
    CHECK(ratmax::c_source(ratmax::partial_fractions(twice), "f").error < 1e-12);
}

TEST_CASE("poles that cluster over 12 decades serve a square root, alone and with free ones", "[fixed]") {
    const Reals x = decades(1000, -13, 0);
    const Points cluster = -2 * decades(30, -12, 0);
    double last = 2e-4;
    for (const int degree : {30, 34}) {
        const auto fit = minimax(x.cwiseSqrt(), x, degree, with_poles({cluster.begin(), cluster.end()}));
        CHECK(fit.error < std::exchange(last, fit.error / 100));
        CHECK(is_certified(fit.status));
        CHECK(is_proved(fit));
        CHECK(order_of(fit, cluster[0]) == 1);
        CHECK(ratmax::partial_fractions(fit).error < 1.01 * fit.error);
    }
}

TEST_CASE("they work among the samples, under a symmetry, with exact values and for every goal", "[fixed]") {
    const Reals x = even(301);
    const auto tangent = minimax((2 * x).array().tan(), x, 4, with_poles({pi / 4, -pi / 4}));
    CHECK(tangent.error < 2e-4);
    CHECK(is_proved(tangent));
    const auto even_fit =
        minimax(x.cwiseAbs(), x, 8, with_poles({0.1 * I, 0.1 * I}, symmetric(ratmax::Symmetry::even)));
    CHECK(order_of(even_fit, -0.1 * I) == 2);
    CHECK(ratmax::partial_fractions(even_fit).error < 1.01 * even_fit.error);
    CHECK(is_proved(even_fit));
    ratmax::Options options = with_poles({2, 3, 4});
    options.exact_at = {1.0};
    const Reals f = x.array().exp();
    CHECK(minimax(f, x, ratmax::automatic, options).degree.denominator >= 3);
    const auto lowest = minimax(f, x, ratmax::TargetError{1e-8}, options);
    CHECK(lowest.degree_is_lowest);
    CHECK(relative_difference(lowest(1.0), f[300]) < 4 * eps);
    CHECK(is_proved(lowest));
    // With all poles fixed, least squares is linear: its error is at right angles to each term.
    const auto linear = ratmax::least_squares(f, x, 3, with_poles({2, 3, 4}));
    for (const double pole : {2, 3, 4})
        CHECK(std::abs((f - linear(x)).normalized().dot((1 / (x.array() - pole)).matrix().normalized())) < 1e-4);
}

TEST_CASE("the checker proves no bound without the poles, nor other poles", "[fixed]") {
    const Reals x = even(100);
    const checker::Claim claim = claim_of(minimax(x.array().exp(), x, 3, with_poles({-2, -2})));
    REQUIRE(is_proved(claim));
    for (const checker::Numbers& others : {checker::Numbers{}, {-2.0}, {-2.0, -2.0001}, {-2.0, Complex(-2, 1e-3)}}) {
        checker::Claim forged = claim;
        forged.type.fixed_poles = others;
        CHECK(!is_proved(forged));
    }
}

TEST_CASE("poles that no fit can have are refused", "[fixed]") {
    const Reals x = even(11);
    CHECK_REFUSES(minimax(x, x, 3, with_poles({3, 1})), "options.fixed_poles[1] lies on the samples");
    CHECK_REFUSES(minimax([](double at) { return at; }, ratmax::Interval{0, 1}, 3, with_poles({0.123})),
                  "lies on the samples");
    CHECK_REFUSES(minimax(x, x, 1, with_poles({I})), "has 2 poles, conjugates and opposites included");
    CHECK_REFUSES(minimax(x, x, 12, with_poles(std::vector<Complex>(11, 2))), "as many poles as there are samples");
    CHECK_REFUSES(minimax(x, x, 3, with_poles({not_a_number})), "options.fixed_poles[0]");
    CHECK_REFUSES(minimax(x, x, 3, with_poles({0}, symmetric(ratmax::Symmetry::odd))), "is 0");
    ratmax::Options options = with_poles({-3, 2});
    options.stable = true;
    CHECK_REFUSES(minimax(x, x, 3, options), "options.fixed_poles[1] is not stable");
    options.stability_margin = 4;
    CHECK_REFUSES(minimax(x, x, 3, options), "options.fixed_poles[0] is within options.stability_margin");
}
