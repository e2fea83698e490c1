#include "support/testing.hpp"

#include <future>

using ratmax::minimax;

static_assert(std::is_constructible_v<ratmax::Degree, std::size_t> && !std::is_constructible_v<ratmax::Degree, double>);
static_assert(!std::is_constructible_v<ratmax::TargetError, int>);

namespace {

template <class Options, class = void> constexpr bool takes_a_braced_number = false;
template <class Options> constexpr bool takes_a_braced_number<Options, std::void_t<decltype(Options{5})>> = true;
static_assert(!takes_a_braced_number<ratmax::Options> && !takes_a_braced_number<ratmax::AaaOptions> &&
              !takes_a_braced_number<ratmax::LawsonOptions>);

} // namespace

namespace user {
template <class T> int check(const T&) { return 1; }
template <class T> int count(const T&) { return 1; }
} // namespace user

TEST_CASE("no public type leads lookup into the library's own functions", "[interface]") {
    using user::check;
    using user::count;
    CHECK(check(ratmax::Options()) + check(ratmax::AaaOptions()) + check(ratmax::Goal(1)) == 3);
    CHECK(count(ratmax::Result<double>()) + count(ratmax::Interval{0, 1}) + count(ratmax::StateSpace<double>()) == 3);
}

TEST_CASE("goals and domains can be kept, and a fit keeps its options", "[interface]") {
    static_assert(RATMAX_VERSION_MAJOR == 1);
    const std::vector<ratmax::Goal> goals{3, {3, 3}, ratmax::TargetError{2e-7}};
    const ratmax::Domain<double> domain = ratmax::Interval{-1, 1};
    ratmax::Options options;
    options.max_steps = 999;
    options.on_step = [](const ratmax::Step&) { return true; };
    const auto f = [](double x) { return std::exp(x); };
    for (const ratmax::Goal& goal : goals)
        for (const auto& fit : {minimax(f, domain, goal, options), minimax(f, grid(), goal, options)}) {
            CHECK(relative_difference(fit.error, 1.550669e-7) < 1e-4);
            CHECK(fit.options.max_steps == 999);
            CHECK(!fit.options.on_step);
        }
    CHECK_REFUSES(minimax(f, ratmax::Domain<double>(), 1), "empty");
    const std::array<double, 3> x{-1, 0, 1};
    CHECK(minimax(std::array<int, 3>{2, 0, 2}, x, 0)(x).isApproxToConstant(1));
}

TEST_CASE("every kind of argument gives the same fit", "[interface]") {
    const Reals x = even(60);
    const Reals f = x.unaryExpr([](double t) { return std::exp(t); });
    const double error = minimax(f, x, 2).error;
    Eigen::MatrixXd both(2, 60);
    both << x.transpose(), f.transpose();
    ratmax::Options options;
    CHECK(minimax(both.row(1), both.row(0), std::size_t{2}).error == error);
    CHECK(minimax(f.array() * 1, std::vector<double>(x.begin(), x.end()), {2, 2}, options).error == error);
    CHECK(minimax([](auto t) { return std::exp(t); }, x, ratmax::Degree(2), std::vector<int>(60, 1), options).error ==
          error);
    CHECK(minimax(f, x, 2, [](double) { return 2; }).error == 2 * error);
    CHECK(minimax(f, x, 2, ratmax::relative).error == minimax(f, x, 2, f.cwiseInverse()).error);
    static_assert(std::is_same_v<decltype(minimax(f.cast<Complex>(), x, 2)), ratmax::Result<Complex>>);
    static_assert(std::is_same_v<decltype(minimax(f.cast<float>(), x.cast<float>(), 2)), ratmax::Result<float>>);
    static_assert(std::is_same_v<decltype(minimax(std::vector<int>(), std::vector<int>(), 2)), ratmax::Result<double>>);
}

TEST_CASE("the result keeps the caller's samples in order", "[interface]") {
    const Reals x = even(40).reverse();
    const auto fit = minimax(x.array().exp(), x, {3, 1}, x.array() + 2);
    CHECK(fit.samples.points == x);
    CHECK(fit.samples.weights == Reals(x.array() + 2));
    CHECK(fit.degree == ratmax::Degree(3, 1));
    CHECK(fit.error == (fit.samples.values - fit(x)).cwiseAbs().cwiseProduct(fit.samples.weights).maxCoeff());
    CHECK(ratmax::poles(fit).size() == 1);
    CHECK(ratmax::zeros(fit).size() == 3);
    CHECK(to_string(fit.status) == "best");
}

TEST_CASE("bad input is refused, with the argument and the index", "[interface]") {
    using List = std::vector<double>;
    const List z{1, 2, 3};
    CHECK_REFUSES(minimax(List{}, List{}, 1), "Z is empty");
    CHECK_REFUSES(minimax(List{1, 2}, z, 1), "F has 2 entries and Z has 3");
    CHECK_REFUSES(minimax(z, z, 1, List{1}), "W has 1 entries");
    CHECK_REFUSES(minimax(Eigen::MatrixXd::Ones(3, 2), z, 1), "F is a 3 by 2 matrix");
    CHECK_REFUSES(minimax(List{1, not_a_number, 3}, z, 1), "F[1] is NaN");
    CHECK_REFUSES(minimax(z, List{1, 2, infinity}, 1), "Z[2] is infinite");
    CHECK_REFUSES(minimax(z, z, 1, List{not_a_number, 1, 1}), "W[0] is NaN");
    CHECK_REFUSES(minimax(z, List{0.0, 5, -0.0}, 1), "Z[2] repeats Z[0]");
    CHECK_REFUSES(minimax(z, z, 1, List{1, -1, 1}), "W[1] is negative");
    CHECK_REFUSES(minimax(z, z, 1, List{0, 0, 0}), "W is all zero");
    CHECK_REFUSES(minimax(List{1, 0, 1}, z, 1, ratmax::relative), "F[1] is zero");
    CHECK_REFUSES(minimax(z, z, -1), "degree is -1");
    CHECK_REFUSES(minimax(z, z, {1, 1001}), "degree.denominator is 1001");
    CHECK_REFUSES(minimax(z, z, std::size_t{1} << 32U), "past the limit");
    CHECK_REFUSES(minimax(z, z, ratmax::TargetError{-1.0}), "TargetError");
    CHECK_REFUSES(minimax(Reals::Zero(1LL << 40U), Reals::Zero(1LL << 40U), 1), "more than the limit");
    const auto never = [](double) -> double { throw std::logic_error("the samples were read"); };
    CHECK_REFUSES(ratmax::aaa_lawson(never, Reals::Zero(2'600'000), 30), "past the limit");
    CHECK_REFUSES(ratmax::aaa_lawson(z, z, -2), "degree is -2");
    ratmax::Options options;
    options.tolerance = not_a_number;
    CHECK_REFUSES(minimax(z, z, 1, options), "options.tolerance");
    ratmax::LawsonOptions lawson;
    lawson.damping = 0;
    CHECK_REFUSES(ratmax::aaa_lawson(z, z, 1, lawson), "options.damping");
    ratmax::AaaOptions aaa;
    aaa.max_degree = -1;
    CHECK_REFUSES(ratmax::aaa(z, z, aaa), "options.max_degree");
}

TEST_CASE("a target error gets the lowest degree that reaches it", "[interface]") {
    const auto check = [](const auto& F, const auto& Z, double target) {
        const auto fit = minimax(F, Z, ratmax::TargetError{target});
        CHECK(fit.error <= target);
        CHECK(is_certified(fit.status));
        CHECK(minimax(F, Z, fit.degree.denominator - 1).pole_free_lower_bound > target);
    };
    check(grid().array().exp(), grid(), 1e-8);
    check(grid().cwiseAbs(), grid(), 1e-4);
    check((1.1 - circle(400).array()).sqrt(), circle(400), 1e-9);
    CHECK(minimax(grid(), grid(), ratmax::TargetError{2.0}).degree == ratmax::Degree(0));
    const auto below_rounding = minimax(grid().array().exp(), grid(), ratmax::TargetError{1e-20});
    CHECK(below_rounding.status == Status::target_missed);
    CHECK(below_rounding.error < 1e-13);
    ratmax::Options options;
    options.max_degree = 4;
    const auto limited = minimax(grid().cwiseAbs(), grid(), ratmax::TargetError{1e-6}, options);
    CHECK(limited.status == Status::target_missed);
    CHECK(relative_difference(limited.error, 8.50149e-3) < 1e-3);
}

TEST_CASE("on_step reports, cancels, and lets exceptions through", "[interface]") {
    const Case problem = named(paper(), "sqrt_annulus");
    std::vector<ratmax::Step> steps;
    ratmax::Options options;
    options.on_step = [&steps](const ratmax::Step& step) {
        steps.push_back(step);
        return steps.size() < 2;
    };
    const auto stopped = minimax(problem.f, problem.z, 16, options);
    REQUIRE(steps.size() == 2);
    CHECK(steps[1].index == 1);
    CHECK(steps[1].degree == ratmax::Degree(16));
    CHECK(stopped.status == Status::stopped);
    CHECK(relative_difference(stopped.error, steps[1].error) < 1e-6);
    options.on_step = [](const ratmax::Step&) -> bool { throw std::domain_error("from the caller"); };
    CHECK_THROWS_AS(minimax(problem.f, problem.z, 16, options), std::domain_error);
    options = {};
    options.max_steps = 1;
    CHECK(minimax(problem.f, problem.z, 16, options).status == Status::stopped);
}

TEST_CASE("the steps of a search through lower types speak of the type asked for", "[interface]") {
    std::vector<ratmax::Step> steps;
    ratmax::Options options;
    options.on_step = [&steps](const ratmax::Step& step) {
        steps.push_back(step);
        return true;
    };
    const auto fit = minimax(cloud(40, 1), cloud(40, 2), 3, options);
    REQUIRE(steps.size() > 20);
    for (std::size_t k = 1; k < steps.size(); ++k) {
        CHECK(steps[k].degree == ratmax::Degree(3));
        CHECK(steps[k].error <= steps[k - 1].error);
        CHECK(steps[k].lower_bound <= fit.error);
    }
}

TEST_CASE("the tolerance sets the gap", "[interface]") {
    const Points z = circle(300);
    ratmax::Options options;
    options.tolerance = 1e-10;
    const auto fit = minimax((1.2 - z.array()).sqrt(), z, 2, options);
    CHECK(fit.status == Status::best);
    CHECK(fit.error - fit.lower_bound <= 1e-10 * fit.error + 48 * rounding_of(fit));
}

TEST_CASE("calls from several threads agree", "[interface]") {
    const auto error = [] { return minimax(grid().cwiseAbs(), grid(), 9).error; };
    auto first = std::async(std::launch::async, error);
    auto second = std::async(std::launch::async, error);
    CHECK(first.get() == second.get());
}
