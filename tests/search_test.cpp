// The search: closed forms that need its symmetries,  its budget and its polling.
#include "support/testing.hpp"

#include <set>
#include <thread>

using ratmax::Interval;
using ratmax::minimax;
using ratmax::Union;

namespace {

/// The best error of sign x on [-1, -k] and [k, 1]: (1 - l) / (1 + l), where l is the complement of the modulus whose
/// nome is the n-th power of that of sqrt(1 - k^2).
double zolotarev(double k, int n) {
    const auto mean = [](double a, double b) {
        for (int step = 0; step < 30; ++step) b = std::sqrt(b * std::exchange(a, (a + b) / 2));
        return a;
    };
    const double nome = std::exp(-pi * n * mean(1, k) / mean(1, std::sqrt(1 - k * k)));
    double even_terms = 1;
    double odd_terms = 0;
    for (int j = 1; j < 100; ++j) (j % 2 == 0 ? even_terms : odd_terms) += 2 * std::pow(nome, j * j);
    return 2 * even_terms * odd_terms / (even_terms * even_terms + odd_terms * odd_terms);
}

double sign(double x) { return x > 0 ? 1 : -1; }

template <class Goal> auto filter(double g, Goal goal) {
    return minimax([](double x) { return std::abs(x) < 1 ? 1.0 : 0.0; },
                   Union{Interval{-infinity, -1 / g}, Interval{-g, g}, Interval{1 / g, infinity}}, goal);
}

ratmax::Options with_effort(double effort) {
    ratmax::Options options;
    options.effort = effort;
    return options;
}

} // namespace

TEST_CASE("sign and filter problems match Zolotarev's closed form", "[zolotarev]") {
    CHECK(relative_difference(zolotarev(1e-2, 12), 2.039957185496e-4) < 1e-11);
    CHECK(relative_difference(zolotarev(1e-4, 40), 3.251661461214e-8) < 1e-11);
    for (int power = 2; power <= 9; ++power)
        for (int n = 1; n <= 24; ++n) {
            const double k = std::pow(10.0, -power);
            INFO("k " << k << ", degree " << n);
            const auto fit = minimax(sign, Union{Interval{-1, -k}, Interval{k, 1}}, n);
            CHECK(is_certified(fit.status));
            CHECK(relative_difference(fit.error, zolotarev(k, n)) < 1e-4);
            if (n % 2 == 1) continue;
            const auto band = filter((1 - std::sqrt(k)) / (1 + std::sqrt(k)), n);
            CHECK(is_certified(band.status));
            CHECK(relative_difference(band.error, zolotarev(k, n) / 2) < 1e-4);
        }
}

TEST_CASE("narrow filters, also where neighbouring samples' errors alternate", "[zolotarev]") {
    CHECK(relative_difference(filter(0.998, 8).error, 0.1457077) < 2e-6);
    CHECK(relative_difference(filter(0.99998, 12).error, 0.1714434) < 2e-6);
    CHECK(relative_difference(filter(0.99998, 18).error, 0.0524322) < 2e-6);
    for (int step = -50; step < 50; ++step) {
        const double k = 1e-7 * std::pow(10.0, step / 25.0);
        CHECK(relative_difference(filter((1 - std::sqrt(k)) / (1 + std::sqrt(k)), 2).error, zolotarev(k, 2) / 2) <
              1e-4);
    }
    const auto lowest = filter(0.998, ratmax::TargetError{0.15});
    CHECK(lowest.degree == ratmax::Degree(8));
    CHECK(lowest.degree_is_lowest);
    Random random(1);
    for (int trial = 0; trial < 150; ++trial) {
        const double g = 1 - std::pow(10.0, random.uniform(-5, -3));
        const int n = 2 * random.integer(6, 10);
        INFO("1 - g " << 1 - g << ", degree " << n);
        CHECK(relative_difference(filter(g, n).error, zolotarev(std::pow((1 - g) / (1 + g), 2), n) / 2) < 1e-4);
    }
}

TEST_CASE("a symmetry is found about any middle and offset, and a near one does no harm", "[search]") {
    const Reals half = decades(2000, -6, 0);
    const Reals x = join<Reals>({-half.reverse(), half});
    const auto step = minimax(x.unaryExpr([](double t) { return t > 0 ? 3.0 : 1.0; }), x.array() + 2, 9);
    CHECK(is_certified(step.status));
    CHECK(relative_difference(step.error, zolotarev(1e-6, 9)) < 1e-4);
    const auto tilted = minimax(grid().cwiseAbs() + 1e-10 * grid(), grid(), 20);
    CHECK(is_certified(tilted.status));
    const Points z = circle(200);
    const auto turned_a_little = minimax(z.array().exp() * std::polar(1.0, 1e-10), z, 4);
    CHECK(turned_a_little.status == Status::best);
    CHECK(relative_difference(turned_a_little.error, 3.9388e-8) < 1e-4);
}

TEST_CASE("responses with more resonances than poles end near their bound", "[search]") {
    const Points s = frequencies(400, -0.5, 2.5);
    for (unsigned seed = 1; seed <= 6; ++seed) {
        Random random(seed);
        Points f = Points::Zero(s.size());
        for (unsigned mode = 0; mode < 40; ++mode)
            f += s.unaryExpr(resonances(1, 2, 0.02, 100 * seed + mode)) * std::pow(0.9, mode);
        const auto fit = minimax(f, s, 8 + 2 * seed);
        CHECK(fit.lower_bound > 0.95 * fit.error);
        CHECK(std::abs(fit.error - exact_error(fit.function, fit.samples)) < 1e-9 * fit.error);
    }
}

TEST_CASE("one descent shares the poles out among several kinks", "[search][slow]") {
    int certified = 0;
    for (unsigned seed = 0; seed < 20; ++seed) {
        Random random(seed);
        const Reals x = even(random.integer(1000, 3000));
        Eigen::ArrayXd f = 0.3 * (random.uniform(0, 5) * x.array() + 1).sin();
        for (int kink = random.integer(3, 6); kink > 0; --kink) {
            const double place = random.uniform();
            const double power = random.uniform(0.5, 1.5);
            f += random.uniform() * (x.array() - place).abs().pow(power);
        }
        certified += static_cast<int>(is_certified(minimax(f, x, random.integer(20, 40), with_effort(0)).status));
    }
    CHECK(certified >= 16);
}

TEST_CASE("poles that hide between the first samples come to serve the kinks", "[search][slow]") {
    const auto wave = [](double x) { return std::abs(std::sin(22.8 * x + 0.17)); };
    const auto fit = minimax(wave, ratmax::Interval{-1, 1}, 90);
    const Reals x = even(200001);
    CHECK(is_certified(fit.status));
    CHECK((x.unaryExpr(wave) - fit(x)).cwiseAbs().maxCoeff() < 0.0030892); // with them hidden, it is 0.0055
}

TEST_CASE("a higher type is no worse than a lower one", "[search]") {
    ratmax::Options real;
    real.real_coefficients = true;
    const Points s = I * decades(23, -2, 2);
    CHECK(minimax(s.array() + 1, s, {0, 19}, real).error <=
          minimax(s.array() + 1, s, {0, 18}, real).error * (1 + 1e-6));
    ratmax::Options stable;
    stable.stable = true;
    const Points t = 5.0 * I * even(154);
    Eigen::MatrixXcd roots(154, 2);
    roots << (t.array() + 1.1).sqrt(), (t.array() + 2).sqrt();
    const double fifth = ratmax::minimax_columns(roots, t, {1, 5}, stable).error;
    CHECK(fifth < 0.107);
    CHECK(ratmax::minimax_columns(roots, t, {1, 6}, stable).error <= fifth * (1 + 1e-6));
}

TEST_CASE("effort scales the further starts, and 0 makes one descent", "[search]") {
    const Case problem = named(hard(), "abs_cloud");
    std::vector<int> steps;
    std::vector<double> errors;
    for (const double effort : {0.0, 0.1, 1.0}) {
        ratmax::Options options = with_effort(effort);
        int calls = 0;
        options.on_step = [&calls](const ratmax::Step&) { return ++calls > 0; };
        errors.push_back(minimax(problem.f, problem.z, 6, options).error);
        steps.push_back(calls);
    }
    CHECK(steps[0] < 80);
    CHECK(steps[0] < steps[1]);
    CHECK(steps[1] < steps[2]);
    CHECK(errors[2] < errors[0]);
    CHECK(minimax(grid().array().exp(), grid(), 3, with_effort(0)).status == Status::best);
    for (const double effort : {-1.0, infinity, not_a_number})
        CHECK_REFUSES(minimax(grid(), grid(), 1, with_effort(effort)), "options.effort");
}

TEST_CASE("degree_is_lowest needs a bound at one degree less", "[search]") {
    const Reals f = grid().cwiseAbs();
    CHECK(minimax(f, grid(), ratmax::TargetError{1e-3}).degree_is_lowest);
    CHECK(minimax(f, grid(), ratmax::TargetError{0.6}).degree_is_lowest);
    CHECK(!minimax(f, grid(), 8).degree_is_lowest);
    CHECK(!minimax(f, grid(), ratmax::TargetError{1e-20},
                   [] {
                       ratmax::Options few;
                       few.max_degree = 6;
                       return few;
                   }())
               .degree_is_lowest);
    // Between the bound and the error of a degree, a higher one is needed, and nothing proves it.
    const Case cloud = named(hard(), "abs_cloud");
    const auto fifth = minimax(cloud.f, cloud.z, 5);
    const auto reached = minimax(cloud.f, cloud.z, ratmax::TargetError{0.9 * fifth.error});
    CHECK(reached.error <= 0.9 * fifth.error);
    CHECK(!reached.degree_is_lowest);
}

TEST_CASE("a target is found beyond the degrees that a wave leaves useless", "[search]") {
    ratmax::Options options;
    std::set<int> degrees;
    options.on_step = [&degrees](const ratmax::Step& step) { return degrees.insert(step.degree.numerator), true; };
    const auto wave = [](double x) { return std::sin(100 * x); };
    const auto fit = minimax(wave, Interval{0, 1}, ratmax::TargetError{1e-6}, options);
    CHECK(fit.error <= 1e-6);
    CHECK(fit.degree_is_lowest);
    CHECK(degrees.size() <= 5);
    CHECK(minimax(wave, Interval{0, 1}, fit.degree.numerator - 1).pole_free_lower_bound > 1e-6);
}

TEST_CASE("a target below a step or below the noise is given up at a low degree", "[search]") {
    const ratmax::TargetError target{1e-10};
    const auto jump = minimax([](double x) { return std::sin(5 * x) + (x < 0.3 ? 0 : 1e-3); }, Interval{-1, 1}, target);
    CHECK(jump.status == Status::target_missed);
    CHECK(jump.error >= 0.499e-3);
    CHECK(jump.error <= 2e-3);
    const auto rounded = [](double x) { return static_cast<double>(static_cast<float>(std::sin(5 * x))); };
    const auto noisy = minimax(rounded, Interval{-1, 1}, target);
    CHECK(noisy.status == Status::target_missed);
    CHECK(noisy.degree.numerator < 20);
    CHECK(noisy.error > 0.99 * 0x1p-25); // half an ulp
    CHECK(noisy.error < 4 * 0x1p-25);
    // A path that jumps is no step in f.
    const ratmax::Curve broken{[](double t) { return Complex(t < 0.3 ? t : t + 1, 0); }, 0, 1};
    CHECK(minimax([](Complex z) { return std::exp(I * z); }, broken, target).error <= 1e-10);
    // A root is as steep as a step between its last two numbers, and is still followed to the target.
    // AAA creeps on there for dozens of degrees, which the search must not follow.
    for (const double error : {2e-9, 3e-9}) {
        ratmax::Options options;
        options.on_step = [](const ratmax::Step& step) { return step.degree.numerator < 32; };
        const auto root =
            minimax([](double x) { return std::sqrt(1 - x); }, Interval{0, 1}, ratmax::TargetError{error}, options);
        CHECK(root.error <= error);
        CHECK(root.status != Status::stopped);
    }
}

TEST_CASE("the weights do not swing between the sides of a step", "[search]") {
    const Case disks = named(hard(), "sign_disks");
    ratmax::Options options = with_effort(0);
    options.max_steps = 30;
    CHECK(minimax(disks.f, disks.z, disks.degree, options).status == Status::best);
}

TEST_CASE("a search is cancelled within its first phase", "[search]") {
    ratmax::Options options;
    int calls = 0;
    options.on_step = [&calls](const ratmax::Step& step) {
        CHECK(step.degree == ratmax::Degree(500));
        return ++calls < 2;
    };
    const auto fit = minimax(cloud(5000, 1), cloud(5000, 2), 500, options);
    CHECK(calls == 2);
    CHECK(fit.status == Status::stopped);
    CHECK(fit.function.degree() < 500); // AAA never got that far
    CHECK(fit.error < 1.5);             // that of r = 0 is at most the root of 2
}

TEST_CASE("a domain is cancelled while a slow f is being sampled", "[search]") {
    int calls = 0;
    const auto slow = [&calls](double x) {
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
        return ++calls, std::exp(x);
    };
    ratmax::Options options;
    options.on_step = [](const ratmax::Step&) { return false; };
    CHECK(minimax(slow, Interval{-1, 1}, 3, options).status == Status::stopped);
    CHECK(calls < 50); // its first grid alone has over a hundred points
}

TEST_CASE("a wave with more turns than the degree gets no better than 0", "[search]") {
    int steps = 0;
    ratmax::Options options;
    options.on_step = [&steps](const ratmax::Step&) { return ++steps > 0; };
    const auto fit = minimax([](double x) { return std::exp(100.0 * I * x); }, Interval{-1, 1}, 31, options);
    CHECK(fit.error <= 1 + 1e-6);
    CHECK(fit.lower_bound > 0.95);
    CHECK(steps < 200);
}

TEST_CASE("a solution on thinned samples carries the residual of them all", "[search]") {
    namespace detail = ratmax::detail;
    const Reals x = even(20000);
    const auto table = detail::gather_columns(Reals(x.array().exp()), x, detail::Unweighted(), {});
    const auto prepared = detail::make_problem<double>(detail::prepare(table));
    const ratmax::StepCallback none;
    detail::Progress progress(none, ratmax::Options().max_steps);
    const auto solution = detail::solve_type<double>({prepared.problem, 2, {}, progress});
    REQUIRE(solution.best.residual->size.size() == x.size());
    CHECK(solution.best.residual->largest == solution.best.error);
}
