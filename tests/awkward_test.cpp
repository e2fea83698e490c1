// Inputs that break other packages, and have a right answer.
#include "support/testing.hpp"

using ratmax::minimax;

TEST_CASE("one sample apart from the rest", "[awkward]") {
    const std::vector<double> f{1, 1, 1, 1, 2};
    const std::vector<double> z{1, 2, 3, 4, 5};
    CHECK(relative_difference(minimax(f, z, 0).error, 0.5) < 1e-12);
    for (int degree = 1; degree <= 4; ++degree)
        for (const auto& fit : {minimax(f, z, degree), ratmax::aaa_lawson(f, z, degree)}) {
            CHECK(fit(z).allFinite());
            CHECK(std::abs(fit.error - exact_error(fit.function, fit.samples)) < 1e-14);
        }
}

TEST_CASE("a constant is itself at any degree", "[awkward]") {
    for (const double constant : {0.0, 3.0, -0.1, 1e300})
        for (const ratmax::Degree degree :
             {ratmax::Degree(0), ratmax::Degree(7), ratmax::Degree(5, 0), ratmax::Degree(0, 5), ratmax::Degree(500)}) {
            const auto fit = minimax(Reals::Constant(1001, constant), grid(), degree);
            CHECK(fit.error == 0);
            CHECK(fit(0.123) == constant);
            CHECK(fit.status == Status::at_rounding);
            CHECK(ratmax::poles(fit).size() == 0);
            CHECK(ratmax::partial_fractions(fit).error <= 2 * eps * std::abs(constant));
        }
    CHECK(minimax(Points::Constant(50, Complex(0.1, 0.7)), circle(50), 4).error == 0);
    CHECK(ratmax::aaa(Reals::Zero(1001), grid()).error == 0);
}

TEST_CASE("a rational function gets no more degree than it has", "[awkward]") {
    const auto runge = [](auto x) { return (1.0 + x) / (1.0 + 25.0 * x * x); };
    const auto check = [](const auto& fit) {
        CHECK(fit.function.degree() == 2);
        CHECK(fit.status == Status::at_rounding);
        REQUIRE(ratmax::poles(fit).size() == 2);
        CHECK(std::abs(std::abs(ratmax::poles(fit)[0].imag()) - 0.2) < 1e-12);
    };
    check(minimax(runge, grid(), 10));
    check(minimax(runge, circle(200), 10));
    check(minimax(runge, grid(), {4, 9}));
}

TEST_CASE("few samples are interpolated at the least degree", "[awkward]") {
    const Reals x = even(11);
    for (int degree = 5; degree <= 10; ++degree) {
        const auto fit = minimax([](double t) { return std::sin(5 * t) + std::abs(t - 0.1); }, x, degree);
        CHECK(fit.status == Status::at_rounding);
        CHECK(fit.function.degree() == 5);
    }
    const auto one = minimax(std::vector<double>{7}, std::vector<double>{3}, 4);
    CHECK(one.status == Status::at_rounding);
    CHECK(one(100.0) == 7);
}

TEST_CASE("repeated points and zero weights count once or not at all", "[awkward]") {
    const Reals x = grid();
    const Reals f = x.array().exp();
    const double plain = minimax(f, x, 3).error;
    const auto doubled = minimax(join<Reals>({f, f.head(300)}), join<Reals>({x, x.head(300)}), 3);
    CHECK(doubled.error == plain);
    CHECK(doubled.samples.points.size() == 1301);
    const Reals weights = join<Reals>({Reals::Ones(1001), Reals::Zero(2)});
    CHECK(minimax(join<Reals>({f, Reals::Constant(2, 1e6)}), join<Reals>({x, even(2, 0, 5)}), 3, weights).error ==
          plain);
    const Points closed = turned(even(301, 0, 2 * pi)); // its ends differ by rounding
    CHECK(minimax(closed.array().exp(), closed, 4).status == Status::best);
}

TEST_CASE("degenerate best approximations", "[awkward]") {
    const Reals x = grid();
    const std::vector<double> abs_errors{0.5, 0.5, 0.04369, 0.04369};
    for (int degree = 0; degree <= 3; ++degree) {
        const auto fit = minimax(x.cwiseAbs(), x, degree);
        CHECK(relative_difference(fit.error, abs_errors[degree]) < 2e-4);
        CHECK(is_certified(fit.status));
    }
    for (const auto& fit : {minimax((2 * pi * x.array()).cos(), x, 1), minimax(x.array().cube(), x, {0, 2})}) {
        CHECK(fit.error == 1);
        CHECK(fit(0.3) == 0);
        CHECK(is_certified(fit.status));
    }
    CHECK(minimax(x.cwiseMax(0), x, 4).error <= minimax(x.cwiseAbs(), x, 3).error / 2);
}

TEST_CASE("extreme scales change nothing", "[awkward]") {
    const Points z = circle(100);
    const Points f = z.array().exp();
    const auto plain = minimax(f, z, 3);
    for (const double value_scale : {0x1p311, 0x1p-311, 0x1p1000})
        for (const double point_scale : {0x1p311, 0x1p-311, 0x1p-900}) {
            const auto fit = minimax(f * value_scale, z * point_scale, 3);
            CHECK(fit.error == plain.error * value_scale);
            CHECK(fit.status == Status::best);
            CHECK(ratmax::poles(fit) == ratmax::poles(plain) * point_scale);
        }
    const auto shifted = minimax(grid().array().exp(), grid().array() + 1e6, 3);
    CHECK(relative_difference(shifted.error, 1.55e-7) < 2e-3);
}

TEST_CASE("a true pole between samples is found", "[awkward]") {
    const auto fit = minimax([](double x) { return std::tan(x); }, even(200, 0, 3), 6);
    CHECK(fit.error < 1e-8);
    CHECK((ratmax::poles(fit).array() - pi / 2).abs().minCoeff() < 1e-9);
}

TEST_CASE("weights over twelve orders of magnitude", "[awkward]") {
    const Reals x = grid();
    const Reals weights = Eigen::pow(10.0, 6 * x.array());
    for (const ratmax::Degree degree : {ratmax::Degree(3), ratmax::Degree(6, 0), ratmax::Degree(2, 4)}) {
        const auto fit = minimax((x.array() + 1.5).sqrt(), x, degree, weights);
        CHECK(is_settled(fit.status));
        CHECK(std::abs(fit.error - exact_error(fit.function, fit.samples)) < 64 * rounding_of(fit));
    }
    CHECK(minimax((14 * x).array().exp(), x, 8, ratmax::relative).status == Status::best);
    // Here the rounding of the barycentric form itself is above the tolerance, and must not flatter the error.
    const auto noisy = minimax((14 * x).array().exp(), x, 10, ratmax::relative);
    CHECK(noisy.error < noisy.lower_bound * 1.001);
    CHECK(noisy.error >= exact_error(noisy.function, noisy.samples) - 8 * rounding_of(noisy));
}

TEST_CASE("a polynomial fit is Chebyshev's", "[awkward]") {
    const Reals x = chebyshev(8 * 50 + 1);
    const auto fit = minimax(x.array().pow(8), x, {7, 0});
    CHECK(relative_difference(fit.error, 0x1p-7) < 1e-6);
    CHECK(fit.status == Status::best);
    CHECK(ratmax::poles(fit).size() == 0);
    CHECK(relative_difference(minimax(circle(90).array().pow(6), circle(90), {5, 0}).error, 1.0) < 1e-6);
}
