// Sums with real poles and positive residues, against known measures and best rational functions.
#include "support/modal_solver.hpp"
#include "support/testing.hpp"

namespace {

using ratmax::Interval;
using ratmax::stieltjes;

Points matsubara(int count) { return I * (pi / 100) * (2 * Reals::LinSpaced(count, 0, count - 1).array() + 1); }

Points semicircle(const Points& z, double noise, unsigned seed) {
    return 2.0 * (z.array() - I * (1.0 - z.array().square()).sqrt()) +
           noise * cloud(static_cast<int>(z.size()), seed).array();
}

/// The error is found again from the poles and residues, in long double.
template <class Sum>
void check_sum(const Sum& sum, const Points& f, const Points& z, const Reals& w, double from, double to) {
    double error = 0;
    for (Eigen::Index j = 0; j < z.size(); ++j) {
        std::complex<long double> miss = std::complex<long double>(f[j]) - static_cast<long double>(sum.constant);
        for (Eigen::Index k = 0; k < sum.poles.size(); ++k)
            miss -= static_cast<long double>(sum.residues[k]) /
                    (std::complex<long double>(z[j]) - static_cast<long double>(sum.poles[k]));
        error = std::max(error, w[j] * static_cast<double>(std::abs(miss)));
    }
    CHECK(std::abs(sum.error - error) <=
          1e-6 * error + 64 * eps * ((f.array().abs() + std::abs(sum.constant)) * w.array()).maxCoeff());
    CHECK(sum.lower_bound <= sum.error);
    CHECK(std::is_sorted(sum.poles.begin(), sum.poles.end()));
    CHECK((sum.poles.array() >= from && sum.poles.array() <= to && sum.residues.array() > 0).all());
}

} // namespace

TEST_CASE("noisy Matsubara data are fitted to their bound", "[stieltjes]") {
    const Points z = matsubara(100);
    for (const double noise : {1e-2, 1e-3, 1e-4}) {
        INFO(noise);
        const Points f = semicircle(z, noise, 1);
        const auto sum = stieltjes(f, z, {9, 10}, Interval{-2.0, 2.0});
        check_sum(sum, f, z, Reals::Ones(100), -2, 2);
        CHECK(sum.poles.size() <= 10);
        CHECK(sum.constant == 0);
        CHECK(sum.error < 1.01 * sum.lower_bound);
        CHECK(sum.lower_bound <= (f - semicircle(z, 0, 1)).cwiseAbs().maxCoeff());
        CHECK(std::abs(sum.residues.sum() - 1) < 30 * noise);
    }
}

TEST_CASE("a fractional power is fitted as well as by any rational function", "[stieltjes][slow]") {
    const Reals x = decades(1000, -8, 0);
    const Reals f = x.array().rsqrt();
    const auto sum = stieltjes(f, x, 20, Interval{-infinity, 0.0}, ratmax::relative);
    CHECK(relative_difference(sum.error, minimax(f, x, 20, ratmax::relative).error) < 1e-3);
    CHECK(sum.poles.size() == 20);
    CHECK(relative_difference(sum(1e-4), 100.0) < 3e-8);
    check_sum(sum, f.cast<Complex>(), x.cast<Complex>(), f.cwiseInverse(), -infinity, 0);
    // Its farthest pole would lie beyond this interval.
    const auto within = stieltjes(f, x, 8, Interval{-0.3, 0.0}, ratmax::relative);
    CHECK(within.poles[0] == -0.3);
    CHECK(within.error < 20 * minimax(f, x, 8, ratmax::relative).error);
}

TEST_CASE("no bound passes a known measure, and the fit reaches it", "[stieltjes]") {
    Tally tally;
    const unsigned cases = case_count(160) / 4;
    for (unsigned seed = 0; seed < cases; ++seed) {
        INFO("seed " << seed);
        Random random(seed);
        const auto one_in = [&random](int n) { return random.integer(1, n) == 1; };
        const int count = random.integer(5, 80);
        const int poles = random.integer(1, 6);
        const int kind = random.integer(0, 3); // real points, the imaginary axis twice, and a line above the poles
        const double scale = std::pow(10.0, random.uniform(-8, 8));
        const Reals along = decades(count, -2, random.uniform(0, 3));
        Points z = kind == 0  ? Points(along.cast<Complex>())
                   : kind < 3 ? Points(I * along)
                              : Points(even(count, -3, 3).array() + 0.3 * I);
        if (kind < 2 && one_in(3)) z[0] = 0;
        z *= scale;
        const double from = one_in(2) ? -infinity : -(kind < 2 ? 100 : 2) * scale;
        const double to = kind < 2 ? 0 : one_in(2) ? infinity : 2 * scale;
        const bool has_constant = one_in(2);
        Points truth = Points::Constant(count, has_constant ? random.uniform() : 0);
        for (int k = 0; k < poles; ++k) {
            const double pole = scale * (kind < 2 ? -std::pow(10.0, random.uniform(-2, 2)) : random.uniform(-2, 2));
            truth.array() += random.uniform(0.1, 1) * (std::abs(pole) + 0.1 * scale) / (z.array() - pole);
        }
        const Reals w = one_in(2) ? Reals(1 / (truth.array().abs() + 1e-2)) : Reals::Ones(count);
        Points noise = std::pow(10.0, random.uniform(-7, -1)) * cloud(count, seed).array() / w.array();
        if (kind == 0) noise.imag().setZero();
        const Points f = truth + noise;
        const double known = noise.cwiseAbs().cwiseProduct(w).maxCoeff();
        const auto sum = stieltjes(f, z, {has_constant ? poles : poles - 1, poles}, Interval{from, to}, w);
        check_sum(sum, f, z, w, from, to);
        CHECK(sum.poles.size() <= poles);
        CHECK((has_constant || sum.constant == 0));
        CHECK(sum.lower_bound <= known);
        ++tally[sum.error <= 1.003 * known ? "reached" : "missed"];
        const auto many = stieltjes(f, z, {has_constant ? 40 : 39, 40}, Interval{from, to}, w);
        check_sum(many, f, z, w, from, to);
        CHECK(sum.lower_bound <= many.error * (1 + 1e-6));
        ++tally[many.error <= 1.03 * many.lower_bound ? "at the bound" : "above the bound"];
    }
    show(tally);
    CHECK(tally["reached"] >= 0.95 * cases);
    CHECK(tally["at the bound"] >= 0.7 * cases);
}

TEST_CASE("the bound holds between the points of any grid", "[stieltjes]") {
    // So sharp a pole errs by far more than the noise if it is moved to a point of a grid.
    const Points z = even(60, 0.1, 0.15).array() + 1e-3 * I;
    const Points noise = 1e-6 * cloud(60, 2);
    const Points f = 1 / (z.array() - 0.1234567) + noise.array();
    const auto sum = stieltjes(f, z, {0, 1}, Interval{-infinity, infinity});
    CHECK(sum.lower_bound <= noise.cwiseAbs().maxCoeff());
    CHECK(sum.lower_bound > 0.5 * noise.cwiseAbs().maxCoeff());
    CHECK(std::abs(sum.poles[0] - 0.1234567) < 1e-10);
}

TEST_CASE("stieltjes takes every goal, and floats", "[stieltjes]") {
    const Points z = matsubara(100);
    const Points f = semicircle(z, 1e-4, 3);
    const Interval band{-1, 1};
    const auto reached = stieltjes(f, z, ratmax::TargetError{1e-2}, band);
    CHECK(reached.error <= 1e-2);
    CHECK(stieltjes(f, z, reached.poles.size() - 1, band).error > 1e-2);
    const auto missed = stieltjes(f, z, ratmax::TargetError{1e-6}, band);
    CHECK(missed.status == Status::target_missed);
    CHECK(missed.error < 1.03 * missed.lower_bound);
    const auto chosen = stieltjes(semicircle(z, 1e-2, 3), z, ratmax::automatic, band);
    CHECK(chosen.error < 1.11 * chosen.lower_bound);
    CHECK(chosen.poles.size() <= 6);

    const Points exact = 1 / (z.array() - 0.3) + 2 / (z.array() + 0.7) + 1.5;
    const auto two = stieltjes(exact, z, 6, band);
    REQUIRE(two.poles.size() == 2);
    CHECK(std::abs(two.poles[0] + 0.7) + std::abs(two.residues[0] - 2) + std::abs(two.constant - 1.5) < 1e-10);
    CHECK(two(infinity) == two.constant);
    CHECK(stieltjes(Points(-f), z, {4, 5}, band).poles.size() == 0);

    const Eigen::VectorXcf rough = f.cast<std::complex<float>>();
    const auto single = stieltjes(rough, Eigen::VectorXcf(z.cast<std::complex<float>>()), 8, Interval{-0.3, 0.3});
    CHECK(static_cast<double>(single.poles.cwiseAbs().maxCoeff()) <= 0.3);
    CHECK(single.error < 1.03F * single.lower_bound);

    ratmax::ModalOptions options;
    options.on_step = [](const ratmax::Step& step) { return step.index < 2; };
    const auto stopped = stieltjes(f, z, 4, band, options);
    CHECK(stopped.status == Status::stopped);
    check_sum(stopped, f, z, Reals::Ones(100), -1, 1);

    CHECK_REFUSES(stieltjes(f, z, {2, 5}, band), "(n - 1, n)");
    CHECK_REFUSES(stieltjes(f, z, 3, band, Reals::Ones(7)), "W has 7 entries");
}
