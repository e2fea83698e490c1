// options.reject_outliers, on data whose bad samples are known.
#include "support/noise.hpp"
#include "support/oracle.hpp"

#include <numeric>

namespace {

using Rows = std::vector<Eigen::Index>;

ratmax::Options rejecting(ratmax::Options options = {}) {
    options.reject_outliers = true;
    return options;
}

} // namespace

TEST_CASE("single bad samples and short runs are listed, and the fit is that of the rest", "[outliers]") {
    const Points s = I * even(201, 0.5, 4);
    const Rows bad{0, 31, 97, 98, 99, 100, 160, 161};
    for (unsigned seed = 0; seed < 4; ++seed) {
        INFO("seed " << seed);
        Eigen::MatrixXcd truth(s.size(), 2);
        truth << 1 / (s.array().square() + 0.8 * s.array() + 4), s.array() / (s.array().square() + 0.8 * s.array() + 4);
        Eigen::MatrixXcd f = with_noise(truth, 1e-3, seed);
        Reals weights = Reals::Ones(s.size());
        for (const Eigen::Index j : bad) {
            f(j, 1) += seed % 2 == 0 ? Complex(0.1) : std::polar(0.3, static_cast<double>(j * j));
            weights[j] = 0;
        }
        const ratmax::Goal goal = seed < 2 ? ratmax::Goal(ratmax::automatic) : 6;
        ratmax::Options options = rejecting(physical_model());
        options.resolved = true; // or a spare pole may spike where a sample was left out
        const auto fit = ratmax::least_squares_columns(f, s, goal, options);
        CHECK(fit.outliers == bad);
        CHECK(fit.samples.weights == weights);
        CHECK(rms_of(truth - fit(s)) < 3e-4);
        const auto level = ratmax::minimax_columns(f, s, 2, rejecting(physical_model()));
        CHECK(level.outliers == bad);
        CHECK(level.error == ratmax::minimax_columns(f, s, 2, weights, physical_model()).error);
        CHECK(is_proved(level));
    }
}

TEST_CASE("a run is found whole, though its members differ in size", "[outliers]") {
    const Points s = I * even(201, 0.5, 4);
    const Points truth = 1 / (s.array().square() + 0.8 * s.array() + 4);
    for (unsigned seed = 0; seed < case_count(400) / 20; ++seed) {
        INFO("seed " << seed);
        Random random(seed);
        Points f = with_noise(truth, 1e-4, seed);
        Rows bad(2 + seed % 5);
        std::iota(bad.begin(), bad.end(), static_cast<Eigen::Index>(random.uniform(10, 180)));
        for (const Eigen::Index j : bad)
            f[j] += std::polar(std::pow(10.0, random.uniform(-2, 0)), pi * random.uniform());
        CHECK(ratmax::least_squares(f, s, ratmax::automatic, rejecting(physical_model())).outliers == bad);
    }
}

TEST_CASE("they are found among the resonances of data without noise", "[outliers]") {
    const Points s = I * Eigen::pow(10.0, even(801, -1, 3).array());
    for (unsigned seed = 0; seed < 12; ++seed) {
        INFO("seed " << seed);
        Random random(seed);
        Points f = Points::Zero(s.size());
        for (int mode = 0; mode < 8; ++mode) {
            const double omega = std::pow(10.0, random.uniform(0, 1)), width = omega * random.uniform(0.05, 0.3);
            f.array() += width * s.array() / (s.array().square() + width * s.array() + omega * omega);
        }
        const Rows bad{250, 300, 350};
        for (const Eigen::Index j : bad) f[j] += 0.3;
        const ratmax::Goal goal = seed % 2 == 0 ? ratmax::Goal(ratmax::automatic) : 24;
        CHECK(ratmax::least_squares(f, s, goal, rejecting(physical_model())).outliers == bad);
    }
}

TEST_CASE("one that dwarfs the data does not hide the others", "[outliers]") {
    const Points s = I * even(201, 0.5, 4);
    const Points truth = 1 / (s.array().square() + 0.8 * s.array() + 4);
    for (const double overflow : {30.0, 1e6, 9.9e37})
        for (const ratmax::Goal goal : {ratmax::Goal(ratmax::automatic), ratmax::Goal(2)}) {
            INFO(overflow);
            Points f = with_noise(truth, 1e-4, 0);
            f[40] += 0.02;
            f[90] = overflow;
            f[150] = std::sqrt(overflow);
            const auto fit = ratmax::least_squares(f, s, goal, rejecting(physical_model()));
            CHECK(fit.outliers == Rows{40, 90, 150});
            CHECK(rms_of(truth - fit(s)) < 3e-5);
        }
}

TEST_CASE("they are found in any order of the samples, with their repeats and mirror images", "[outliers]") {
    Reals x = join<Reals>({even(101).reverse(), Reals::Constant(1, even(101)[70])});
    Reals f = x.array().cos();
    for (const Eigen::Index j : {30, 70, 101}) f[j] += 0.01;
    CHECK(ratmax::minimax(f, x, 4, rejecting()).outliers == Rows{30, 70, 101});
    CHECK(ratmax::minimax(f, x, 4, rejecting(symmetric(ratmax::Symmetry::even))).outliers == Rows{30, 70, 101});
    ratmax::Options exact = rejecting();
    exact.exact_at = {x[30]};
    const Rows others = ratmax::minimax(f, x, 4, exact).outliers;
    CHECK(std::count(others.begin(), others.end(), 30) == 0);
}

TEST_CASE("a sharp resonance is no outlier, even where the degree is too low for it", "[outliers]") {
    const Points s = I * even(300, 1, 4);
    const double spacing = 3.0 / 299;
    for (unsigned seed = 0; seed < case_count(400) / 20; ++seed) {
        INFO("seed " << seed);
        Random random(seed);
        const Complex pole(-spacing * random.uniform(0.3, 2), random.uniform(1.5, 3.5));
        const double height = std::pow(10.0, random.uniform(-2, 0));
        const Points f =
            1 / (s.array() + 2) + height * pole.real() * (1 / (s.array() - pole) + 1 / (s.array() - std::conj(pole)));
        const ratmax::Goal goal = seed % 2 == 0 ? ratmax::Goal(ratmax::automatic) : 1;
        CHECK(ratmax::least_squares(with_noise(f, 1e-3, seed), s, goal, rejecting(physical_model())).outliers.empty());
    }
}

TEST_CASE("a kink or a jump is no run of bad samples, wherever it lies", "[outliers]") {
    for (unsigned seed = 0; seed < case_count(400) / 10; ++seed) {
        INFO("seed " << seed);
        const Reals x = even(seed % 2 == 0 ? 100 : 400);
        const Eigen::ArrayXd from_it = x.array() - Random(seed).uniform(-0.8, 0.8);
        const ratmax::Goal goal = seed % 3 == 0 ? ratmax::Goal(10) : ratmax::Goal(ratmax::automatic);
        for (const Reals& f : {Reals(from_it.abs()), Reals(from_it.sign() + x.array())})
            CHECK(ratmax::least_squares(with_noise(f, 1e-6, seed), x, goal, rejecting()).outliers.empty());
    }
}

TEST_CASE("clean data lose none: noise, kinks, jumps and singular ends", "[outliers]") {
    const Reals x = even(401);
    const Reals root = (x.array() + 1).sqrt();
    for (const Reals& f : {Reals(x.cwiseAbs()), Reals(x.array().sign()), root, with_noise(root, 1e-3, 1)})
        for (const int degree : {2, 6, 12}) CHECK(ratmax::least_squares(f, x, degree, rejecting()).outliers.empty());
    CHECK(ratmax::least_squares(with_noise(Reals(even(20000)), 1, 1), even(20000), 1, rejecting()).outliers.empty());
    CHECK_REFUSES(ratmax::minimax([](double at) { return at; }, ratmax::Interval{0, 1}, 1, rejecting()),
                  "options.reject_outliers is for samples");
}
