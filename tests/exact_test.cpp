// exact_at, against closed forms.
#include "support/testing.hpp"

using ratmax::minimax;

namespace {

ratmax::Options exact_at(std::vector<Complex> points, bool real_coefficients = false) {
    ratmax::Options options;
    options.exact_at = std::move(points);
    options.real_coefficients = real_coefficients;
    return options;
}

} // namespace

TEST_CASE("the best line through the origin to x^2 has the error 3 - 2 sqrt 2", "[exact]") {
    const auto square = [](double x) { return x * x; };
    const auto fit = minimax(square, ratmax::Interval{0, 1}, {1, 0}, exact_at({0}));
    CHECK(is_certified(fit.status));
    CHECK(relative_difference(fit.error, 3 - 2 * std::sqrt(2)) < 1e-6);
    CHECK(fit(0.0) == 0);
    CHECK(fit.options.exact_at.size() == 1);
    const auto chord = minimax(square, even(101, 0, 1), {1, 0}, exact_at({1, 0, 1}));
    CHECK(is_certified(chord.status));
    CHECK(relative_difference(chord.error, 0.25) < 1e-12);
}

TEST_CASE("monic polynomials with a zero on the circle have Lachance, Saff and Varga's norm", "[exact]") {
    for (const int n : {2, 3, 6})
        for (const bool real : {false, true}) {
            const auto fit = minimax([n](Complex z) { return std::pow(z, n); }, ratmax::Circle{0, 1}, {n - 1, 0},
                                     exact_at({1}, real));
            CHECK(fit.status == Status::best);
            CHECK(relative_difference(fit.error, std::pow(std::cos(pi / (2 * (n + 1))), -(n + 1))) < 2e-6);
            CHECK(std::abs(fit(Complex(1)) - 1.0) <= 2 * eps);
        }
}

TEST_CASE("a higher degree does no worse where an exact point lies beside too high a peak", "[exact][slow]") {
    const Points s = I * join<Reals>({even(20, 0.05, 0.9), even(5, 1.04, 1.12)});
    const Points f = -0.27 + 0.0274 * s.array() / (s.array() * (s.array() + 0.02) + 1) + 0.01 * (-s.array()).exp();
    ratmax::Options options = exact_at({s[19]}, true);
    options.max_gain = 1;
    const auto fit = minimax(f, s, 8, options);
    CHECK(fit.error <= minimax(f, s, 7, options).error);
    CHECK(std::abs(fit(s[19]) - f[19]) < 8 * eps);
    CHECK(ratmax::peak_gain(fit).gain <= 1);
}

TEST_CASE("pins hold at every type, and the bounds are against functions that hold them", "[exact][slow]") {
    const auto check = [](const auto& f, const auto& z, ratmax::Degree degree, const ratmax::Options& options) {
        const auto fit = minimax(f, z, degree, options);
        const auto free = minimax(f, z, degree);
        CHECK(fit.status == Status::best);
        CHECK(fit.lower_bound > 1.001 * free.error);
        for (const Complex point : options.exact_at)
            CHECK(std::abs(fit(point) - f(point)) <= 4 * eps * std::abs(f(point)));
        CHECK(ratmax::zeros(fit.function).size() <= degree.numerator);
    };
    const auto f = [](auto z) { return std::sqrt(z + 1.1); };
    const Points z = circle(200);
    for (const ratmax::Degree degree : {ratmax::Degree(4), ratmax::Degree(5, 2), ratmax::Degree(2, 5)}) {
        check(f, grid(), degree, exact_at({0}));
        check(f, grid(), degree, exact_at({-1, 0.3, 1}));
        check(f, z, degree, exact_at({z[20], z[70]}));
        check(f, z, degree, exact_at({z[99], z[150]}, true));
    }
    check(f, grid(), {0, 3}, exact_at({0}));
}

TEST_CASE("a function that holds the pins is a witness against every bound", "[exact]") {
    for (unsigned seed = 0; seed < case_count(200) / 10; ++seed) {
        INFO("seed " << seed);
        Random random(seed);
        const Reals x = even(random.integer(30, 120));
        const int n = random.integer(1, 4);
        Reals witness = Reals::Constant(x.size(), random.uniform());
        for (int k = 0; k < n; ++k)
            witness.array() += random.uniform() / (x.array() - (k % 2 == 0 ? 1 : -1) * random.uniform(1.05, 3));
        Reals noise = x.unaryExpr([&](double) { return random.uniform(); }) * std::pow(10, random.uniform(-8, -1));
        std::vector<Complex> points;
        for (int k = random.integer(1, n + 1); k > 0; --k) {
            const int j = random.integer(0, static_cast<int>(x.size()) - 1);
            noise[j] = 0;
            points.emplace_back(x[j]);
        }
        const auto fit = minimax(witness + noise, x, n, exact_at(points));
        CHECK(fit.pole_free_lower_bound <= noise.cwiseAbs().maxCoeff() + 1e-13);
        CHECK(fit.error <= 1.001 * noise.cwiseAbs().maxCoeff() + 1e-13);
    }
}

TEST_CASE("a target error and several columns hold their pins", "[exact]") {
    const auto lowest = minimax(grid().array().exp(), grid(), ratmax::TargetError{1e-8}, exact_at({0, 1}));
    CHECK(lowest.degree == 4);
    CHECK(lowest.degree_is_lowest);
    CHECK(lowest(0.0) == 1);
    const Points s = I * even(100, 0, 3);
    Eigen::MatrixXcd f(s.size(), 2);
    f << (s.array() + 1).sqrt().inverse(), (-(s.array() + 0.1).sqrt()).exp();
    f(0, 0) += 1e-5 * I;
    const auto both = ratmax::minimax_columns(f, s, 3, exact_at({0}, true));
    CHECK((both(Complex(0)) - f.row(0).real().transpose()).norm() <= 2 * eps);
}

TEST_CASE("points that cannot be pins are refused", "[exact]") {
    const auto f = [](auto z) { return std::exp(z); };
    CHECK_REFUSES(minimax(f, grid(), 3, exact_at({0, 0.0011})),
                  "exact_at[1] is not one of the samples, of which Z[501]");
    CHECK_REFUSES(minimax(f, grid(), {1, 5}, exact_at({-1, 0, 1})), "has room for 2");
    CHECK_REFUSES(minimax(f, circle(4), {0, 1}, exact_at({circle(4)[0]}, true)), "conjugates included");
    CHECK_REFUSES(minimax(f, grid(), 3, exact_at({not_a_number})), "exact_at[0] is NaN");
    CHECK_REFUSES(minimax(f, ratmax::Interval{0, 1}, 3, exact_at({2})), "not on the domain");
    CHECK_REFUSES(minimax(f, ratmax::Circle{0, 1}, 3, exact_at({0.99})), "not on the domain");
}
