// Samples and weights that span the range of numbers.
#include "support/testing.hpp"

using ratmax::minimax;

TEST_CASE("a bound holds on points of any spread", "[range]") {
    const auto fit = minimax(even(7).array() + 3, I * decades(7, -100, 100), {0, 4});
    CHECK(fit.lower_bound <= 1); // the constant 3
    CHECK(fit.error <= 1 + 1e-6);
}

TEST_CASE("what cannot be scaled exactly is refused if it matters", "[range]") {
    const auto tiny = minimax([](double z) { return 1e-155 / (z + 1e-155); }, decades(401, -170, 170), 1);
    CHECK(exact_error(tiny.function, tiny.samples) < 64 * eps);
    CHECK(tiny.lower_bound == 0);
    CHECK_REFUSES(
        minimax([](double z) { return std::exp(-std::abs(std::log10(z) + 150)); }, decades(401, -170, 170), 1),
        "too small beside the largest");
    CHECK(minimax([](double z) { return 1 / (z + 1); }, decades(401, -170, 170), 1).status == Status::at_rounding);
    for (const double large : {1e155, 1e200})
        CHECK_REFUSES(minimax(std::vector<double>{1 / large, 1, large}, even(3), 0, ratmax::relative), "F[0]");
    for (const double end : {360, 400})
        CHECK_REFUSES(minimax([](double x) { return std::exp(x); }, ratmax::Interval{-end, end}, 2, ratmax::relative),
                      "wider type");
    CHECK_REFUSES(minimax(1e200 * grid(), grid(), 0, Reals::Constant(1001, 1e200)), "passes the largest number");
    const Reals x = even(601, -30, 30);
    CHECK(is_certified(minimax(x.array().cos(), x, {4, 0}, (-x.array().square()).exp()).status));
}

TEST_CASE("values next to the largest number have a finite error", "[range]") {
    const Reals wave = (3 * grid().array()).sin();
    CHECK(relative_difference(minimax(1.7e308 * wave, grid(), 2).error / 1.7e308, minimax(wave, grid(), 2).error) <
          2e-6);
}

TEST_CASE("one huge weight does not hide a bad fit", "[range]") {
    const Reals x = even(2001, 0, 1);
    const Reals f = x.array().exp();
    for (int power = 3; power <= 18; ++power) {
        INFO(power);
        Reals w = f.cwiseInverse();
        w[0] = std::pow(10.0, power);
        const auto fit = minimax(f, x, 2, w);
        CHECK(fit.lower_bound < 3.08e-6);
        CHECK((fit.status == Status::uncertified || fit.error < 3.08e-6));
    }
}

TEST_CASE("a function of short degree keeps its digits far from the samples", "[range]") {
    const auto square = minimax(grid().array().square(), grid(), {2, 0});
    CHECK(relative_difference(square(1e8), 1e16) < 1e-13);
    CHECK(relative_difference(square(Reals::Constant(20, -1e100))[7], 1e200) < 1e-13);
    CHECK(relative_difference(ratmax::derivative(square, 1e20), 2e20) < 1e-13);
    const auto bell = minimax((1 + grid().array().square()).inverse(), grid(), {0, 2});
    CHECK(relative_difference(bell(1e12 * I), -1e-24) < 1e-13);
    CHECK(relative_difference(ratmax::derivative(bell, 1e12, 2), 6e-48) < 1e-12);
}

TEST_CASE("a form is finite with a true error, or is refused", "[range]") {
    const auto check = [](const auto& fit, const auto& make) {
        refusal([&] {
            const auto form = make(fit);
            const double measured =
                (fit.samples.values - form(fit.samples.points)).cwiseAbs().template maxCoeff<Eigen::PropagateNaN>();
            CHECK(std::isfinite(measured));
            CHECK(form.error == measured);
        });
    };
    const Reals x = even(300, 0, 1e9);
    for (const auto& fit : {minimax(std::vector<int>{7, 7, 5, 9, 1, 8, 9, 8, 8, 7}, even(10, 0, 9), 4),
                            minimax((x / 1e9).cwiseSqrt(), x, {40, 0})}) {
        CHECK(std::isfinite(fit.error));
        check(fit, ratmax::partial_fractions<double>);
        check(fit, ratmax::polynomial_ratio<double>);
        check(fit, [](const auto& given) { return ratmax::state_space(given); });
    }
}

TEST_CASE("the check in twice the precision sees what cancellation hides", "[range]") {
    // 1 / z as (1/(z-1) - 1/(z+1)) / (1/(z-1) + 1/(z+1)), whose numerator cancels to nothing far out.
    const std::array<double, 2> t{1, -1};
    const std::array<double, 2> alpha{1, -1};
    const std::array<double, 2> beta{1, 1};
    const ratmax::detail::Quotient<double> r{t.data(), alpha.data(), beta.data(), 2};
    CHECK(relative_difference(ratmax::detail::compensated_miss(r, 3e17, 0.0), -1 / 3e17) < 1e-12);
}
