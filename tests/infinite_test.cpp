// Infinite intervals and wide weights, at any degree; and the pole at infinity in discrete time.
#include "support/models.hpp"
#include "support/oracle.hpp"

using ratmax::minimax;

namespace {

const ratmax::Interval<double> half_line{0, infinity};

double slowly_falling(double x) { return 1 / (1 + x) / std::sqrt(1 + 1 / (1 + x)); }

template <class Function>
double relative_error_on(const Reals& x, const Function& f, const ratmax::Result<double>& fit) {
    return (fit(x).array() / x.unaryExpr([&f](double at) { return f(at); }).array() - 1)
        .abs()
        .template maxCoeff<Eigen::PropagateNaN>();
}

} // namespace

TEST_CASE("degrees to spare do not spoil a fit towards infinity", "[infinite][slow]") {
    const Reals x = decades(2000, -6, 280);
    const auto rising = [](double at) { return 1 / slowly_falling(at); };
    for (int n = 9; n < 24; ++n) {
        INFO(n);
        const auto check = [&x](const auto& f, ratmax::Degree type, double most) {
            const auto fit = minimax(f, half_line, type, ratmax::relative);
            CHECK(fit.status == Status::at_rounding);
            CHECK(fit.function.degree() < 9); // 6 or 7 reach rounding
            CHECK(relative_error_on(x, f, fit) < most);
            CHECK(is_proved(fit));
        };
        check(slowly_falling, {n, n + 1}, 64 * eps);
        check(rising, {n + 1, n}, 1e-13); // just beyond its last support point, its weights' rounding shows
    }
}

TEST_CASE("a weighted polynomial has the error of its poles' best numerator", "[infinite]") {
    // exp(-x) by p / q, with all n poles at -n / sqrt 2. The errors are those of the same fit in t = x / (x + n / sqrt
    // 2), where it is a plain polynomial on [0, 1].
    for (const int n : {4, 8, 16}) {
        INFO(n);
        const double pole = n / std::sqrt(2.0);
        const auto q = [=](double x) { return std::pow(1 + x / pole, n); };
        const auto fit = minimax([&](double x) { return x > 2000 ? 0 : std::exp(-x) * q(x); }, half_line, {n, 0},
                                 [&](double x) { return 1 / q(x); });
        const auto mapped = minimax([=](double t) { return t == 1 ? 0 : std::exp(-pole * t / (1 - t)); },
                                    ratmax::Interval{0, 1}, {n, 0});
        CHECK(relative_difference(fit.error, mapped.error) < 1e-5);
        CHECK(relative_difference(fit.error, n == 4 ? 5.48e-3 : n == 8 ? 9.44e-5 : 5.05e-8) < 1e-3);
        CHECK(is_certified(fit.status));
        CHECK(is_proved(fit));
    }
}

TEST_CASE("a relative error holds where f falls or rises by a higher power", "[infinite][slow]") {
    for (const int power : {2, 3, 6}) {
        INFO(power);
        const auto falling = [power](double x) { return slowly_falling(x) * std::pow(1 + x, 1 - power); };
        const auto rising = [&falling](double x) { return 1 / falling(x); };
        const Reals x = decades(2000, -6, 40);
        const auto fit = minimax(falling, half_line, {1, 1 + power}, ratmax::relative);
        const auto inverse = minimax(rising, half_line, {1 + power, 1}, ratmax::relative);
        CHECK(is_certified(fit.status));
        // The reciprocal of one is, to first order, the best for the other.
        CHECK(relative_difference(inverse.error, fit.error) < 1e-4);
        CHECK(relative_error_on(x, falling, fit) < 1.001 * fit.error);
        CHECK(relative_error_on(x, rising, inverse) < 1.001 * inverse.error);
        for (const double at : {0.7, fit.function.support_points()[0], fit.function.support_points()[1], 1e9}) {
            const double step = 1e-6 * (1 + at);
            CHECK(relative_difference(ratmax::derivative(fit, at), (fit(at + step) - fit(at - step)) / (2 * step)) <
                  1e-7);
        }
    }
    const auto bell = [](double x) { return slowly_falling(x * x) / (1 + x * x); };
    const auto fit = minimax(bell, half_line, {4, 8}, ratmax::relative, symmetric(ratmax::Symmetry::even));
    CHECK(is_certified(fit.status));
    CHECK(relative_error_on(-decades(2000, -6, 70), bell, fit) < 1.001 * fit.error);
}

TEST_CASE("samples far into a zero of f cost nothing under a relative error", "[infinite][slow]") {
    const auto error_from = [](double exponent) {
        const Reals x = decades(static_cast<int>(10 * (30 - exponent)), exponent, 30);
        return minimax(x.array().log1p(), x, 60, ratmax::relative).error;
    };
    CHECK(error_from(-64) < 1.2 * error_from(-8));
}

TEST_CASE("a stable fit in discrete time is causal", "[infinite]") {
    const Points z = turned(even(50, 0, pi));
    const Points f = 0.5 * z.array() + 0.3 / z.array();
    ratmax::Options options = with_gain(1);
    options.discrete_time = true;
    for (const ratmax::Symmetry symmetry : {ratmax::Symmetry::none, ratmax::Symmetry::odd})
        for (const ratmax::Goal& goal :
             {ratmax::Goal(2), ratmax::Goal(3), ratmax::Goal(2, 1), ratmax::Goal(ratmax::TargetError{0.6})}) {
            options.symmetry = symmetry;
            const auto fit = minimax(f, z, goal, options);
            // By Nehari's theorem no causal function errs by less than 0.5, and 0.3 / z errs by that.
            CHECK(fit.error > 0.49);
            CHECK(fit.error < (goal.target ? 0.6 : 0.51));
            CHECK(std::abs(fit(Complex(1e9))) < 1);
            CHECK(ratmax::state_space(fit).error < 1.001 * fit.error);
            CHECK(is_proved(fit));
        }
}
