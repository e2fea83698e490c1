// A target that is missed gives the best that was in reach, and names the limit.
#include "support/models.hpp"

using ratmax::Limit;
using ratmax::minimax;
using ratmax::TargetError;

TEST_CASE("a long delay is not noise", "[missed][slow]") {
    // Twelve turns of phase, which need about 26 poles.
    const Points s = I * even(400, 0, 75);
    const Points f = (-s.array() - 0.02 * s.array().abs()).exp();
    ratmax::Options options;
    options.real_coefficients = true;
    options.max_degree = 20;
    const auto fit = minimax(f, s, TargetError{1e-3}, options);
    CHECK(fit.status == Status::target_missed);
    CHECK(fit.limited_by == Limit::max_degree);
    CHECK(fit.error < 1.02 * minimax(f, s, 20, options).error);
}

TEST_CASE("a function that is slow to start converging is not noise", "[missed][slow]") {
    ratmax::Options options;
    options.exact_at = {0};
    options.max_degree = 20;
    const auto f = [](double x) { return std::log1p(x); };
    const auto fit = minimax(f, ratmax::Interval{0, 1e30}, TargetError{1e-14}, ratmax::relative, options);
    CHECK(fit.limited_by == Limit::max_degree);
    CHECK(fit.error < 1.02 * minimax(f, ratmax::Interval{0, 1e30}, 20, ratmax::relative, options).error);
}

TEST_CASE("each other limit is named", "[missed]") {
    const Reals x = even(600);
    Random random(1);
    const Reals noisy = x.unaryExpr([&random](double at) { return std::exp(at) + 1e-3 * random.uniform(); });
    ratmax::Options options;
    options.max_degree = 30;
    CHECK(minimax(noisy, x, TargetError{1e-6}, options).limited_by == Limit::noise);
    CHECK(minimax(x.array().exp(), x, TargetError{1e-30}).limited_by == Limit::rounding);
    CHECK(minimax(x.array().exp(), x, TargetError{1e-3}).limited_by == Limit::none);
    CHECK(
        minimax([](double at) { return at < 0.3 ? 0.0 : 1.0; }, ratmax::Interval{0, 1}, TargetError{0.01}).limited_by ==
        Limit::jump);
    const Points s = I * even(30, 0, 3);
    options = with_gain(1);
    options.max_degree = 4;
    CHECK(minimax(2 / (s.array() + 1), s, TargetError{0.01}, options).limited_by == Limit::max_gain);
}
