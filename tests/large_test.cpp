// Responses with many columns or a high degree: compressed columns, the structured Lawson step, and least p-th descent.
#include "support/models.hpp"
#include "support/oracle.hpp"

namespace {

namespace detail = ratmax::detail;

/// With every column, as they were given.
template <class Values, class Z>
auto uncompressed(const Values& f, const Z& z, const Reals& w, const ratmax::Goal& goal,
                  const ratmax::Options& options) {
    detail::Settings settings;
    settings.compress_columns = false;
    detail::Progress progress(options.on_step);
    return detail::solve_table(detail::gather_columns(f, z, w, options), goal, options, progress, settings);
}

ratmax::Options real_response(int inputs) {
    ratmax::Options options;
    options.real_coefficients = true;
    options.inputs = inputs;
    return options;
}

/// 12 ports at degree 30 make a large fit.
struct Bus {
    static constexpr int ports = 12;
    static constexpr int degree = 30;
    Points s = I * even(241, 0, 6e10);
    Eigen::MatrixXcd network = coupled_lines(s, ports / 2, 4e-10);
    ratmax::Options passive = with_gain(1, ports);
};

template <class Fit> double gap_of(const Fit& fit) { return 1 - fit.lower_bound / fit.error; }

template <class Fit> void check_passive(const Fit& fit) {
    const Points points = sweep(ratmax::poles(fit), fit.options.discrete_time, 60);
    CHECK(largest_gain(fit, points, fit.options.inputs) <= 1);
    const Points poles = ratmax::poles(fit);
    CHECK((fit.options.discrete_time ? poles.cwiseAbs().maxCoeff() - 1 : poles.real().maxCoeff()) < 0);
}

} // namespace

TEST_CASE("the structured step has the singular value of the orthogonal one", "[large]") {
    for (unsigned seed = 0; seed < 16; ++seed) {
        INFO("seed " << seed);
        Random random(seed);
        const int degree = 6 + static_cast<int>(seed);
        const Points s = I * (seed % 4 < 2 ? even(90, 0, 30) : decades(90, -1, 1.5));
        const Points z = seed < 8 ? s : Points((10.0 + s.array()) / (10.0 - s.array()));
        const Eigen::MatrixXcd f = system_response(s, random.integer(1, 2), 2, 25, 1.4, seed + 1);
        const Reals w = Reals::Ones(s.size()).unaryExpr([&](double) { return random.uniform(0.5, 2); });
        const auto table = detail::gather_columns(f, z, w, {});
        auto samples = detail::prepare(table);
        samples.span = detail::Span::real;
        const auto problem = detail::make_problem<Complex>(samples).problem;
        REQUIRE(detail::has_even_odd_basis(problem, degree));
        const detail::Indices all = detail::first_indices(problem.size());
        const Reals log_y = detail::inverse_denominator_logs(problem.z, detail::aaa_start(problem, degree, 0.0).shaped);
        detail::StructuredLinearised<double> system(problem, all, log_y, degree);
        const auto last = system.solve(detail::generic<double>(system.terms(), 4), 100, 1e-10);
        const double truth = detail::duality_bound(problem, all, log_y, degree).value;
        REQUIRE(system.is_accurate());
        CHECK(relative_difference(last.sigma[0], truth) < 1e-5);
        // Its function has that mean error under the weights y |q|^2.
        const auto ratio = system.ratio(last, 0);
        const auto fit = ratio.on(ratio.q.nodes, degree);
        const Reals logs = log_y - detail::inverse_denominator_logs(problem.z, fit);
        const Reals shares = (logs.array() - logs.maxCoeff()).exp();
        const Reals errors = detail::scan(problem, fit).size;
        CHECK(relative_difference(std::sqrt(shares.dot(errors.cwiseAbs2()) / shares.sum()), truth) < 1e-5);
    }
}

TEST_CASE("compressed columns give the fit that all columns give, and it is proved", "[large]") {
    const Points s = I * even(40, 0, 1.2e10);
    const Eigen::MatrixXcd network = coupled_lines(s, 3, 4e-10);
    const Reals w = even(s.size(), 1, 3);
    ratmax::Options exact = real_response(6);
    exact.exact_at = {s[0], s[7]};
    for (const ratmax::Options& options : {ratmax::Options(), real_response(6), exact}) {
        const auto fit = ratmax::minimax_columns(network, s, 5, w, options);
        CHECK(relative_difference(fit.error, uncompressed(network, s, w, 5, options).error) < 1e-5);
        CHECK(fit.status == Status::best);
        CHECK(is_proved(fit));
        for (const Complex at : options.exact_at)
            CHECK((fit(at).transpose() - coupled_lines(Points::Constant(1, at), 3, 4e-10)).norm() < 1e-14);
        CHECK(fit.functions[1].numerator_weights() ==
              fit.functions[6].numerator_weights()); // reciprocal, as the data are
    }
}

TEST_CASE("real columns are compressed too, and exact data stay at rounding", "[large]") {
    const Reals x = even(60);
    Eigen::MatrixXd f(x.size(), 20);
    for (int k = 0; k < f.cols(); ++k) f.col(k) = (k - 3.0) / (x.array() - 2) + k * k / (x.array() + 3) + 1;
    CHECK(ratmax::minimax_columns(f, x, 2).status == Status::at_rounding);
    const auto fit = ratmax::minimax_columns(f, x, 1);
    CHECK(relative_difference(fit.error, uncompressed(f, x, Reals::Ones(x.size()), 1, {}).error) < 1e-5);
    CHECK(is_proved(fit));
}

TEST_CASE("noise that was dropped with the columns is taken back when the error comes down to it", "[large][slow]") {
    const Points s = I * even(60, 1e8, 5e9);
    Random random(1);
    const Eigen::MatrixXcd network =
        coupled_lines(s, 5, 4e-10).unaryExpr([&](Complex entry) { return entry + 1e-6 * random.in_square(); });
    const Reals w = Reals::Ones(s.size());
    const auto fit = ratmax::minimax_columns(network, s, 12, real_response(10));
    const auto whole = uncompressed(network, s, w, 12, real_response(10));
    CHECK(fit.error < 2e-5);
    CHECK(fit.error < 1.001 * whole.error);
    CHECK(fit.lower_bound > 0.99 * whole.lower_bound);
    CHECK(ratmax::minimax_columns(network, s, ratmax::TargetError{1e-3}, real_response(10)).degree ==
          uncompressed(network, s, w, ratmax::TargetError{1e-3}, real_response(10)).degree);
}

TEST_CASE("a large passive fit stops near its bound, and more effort finds the last digits", "[large][slow]") {
    Bus bus;
    const auto fit = ratmax::minimax_columns(bus.network, bus.s, Bus::degree, bus.passive);
    CHECK(fit.status == Status::uncertified);
    CHECK(gap_of(fit) < 0.02);
    check_passive(fit);
    const Points between = I * even(960, 0, 6e10);
    CHECK((fit(between) - coupled_lines(between, Bus::ports / 2, 4e-10)).rowwise().norm().maxCoeff() < 1.5 * fit.error);
    const auto model = ratmax::state_space(fit);
    CHECK(model.error < 1.01 * fit.error);

    bus.passive.effort = 4;
    const auto closer = ratmax::minimax_columns(bus.network, bus.s, Bus::degree, bus.passive);
    CHECK(closer.error <= fit.error);
    CHECK(closer.error >= fit.lower_bound);
    CHECK(gap_of(closer) < gap_of(fit) / 2);
}

TEST_CASE("a large fit in discrete time, at an odd degree", "[large][slow]") {
    Bus bus;
    bus.passive.discrete_time = true;
    const Points z = (3e10 + bus.s.array()) / (3e10 - bus.s.array());
    const auto fit = ratmax::minimax_columns(bus.network, z, Bus::degree - 1, bus.passive);
    CHECK(gap_of(fit) < 0.02);
    check_passive(fit);
}

TEST_CASE("a large fit to data with too much gain comes near the distance that they force", "[large][slow]") {
    const Bus bus;
    const auto fit = ratmax::minimax_columns(1.01 * bus.network, bus.s, Bus::degree, bus.passive);
    const double at_zero = 0.01 * std::sqrt(Bus::ports); // where every singular value is 1.01
    CHECK(relative_difference(fit.lower_bound, at_zero) < 1e-9);
    CHECK(fit.error < 1.02 * at_zero);
    check_passive(fit);
}

TEST_CASE("a long channel needs no AAA, and is fitted near its bound", "[large][slow]") {
    const Points s = I * even(700, 0, 1.3e11);
    const Eigen::MatrixXcd network = coupled_lines(s, 2, 1.2e-9);
    ratmax::Options options = with_gain(1, 4);
    options.resolved = true;
    const auto fit = ratmax::minimax_columns(network, s, 100, options);
    CHECK(gap_of(fit) < 0.05);
    const Points between = I * even(2800, 0, 1.3e11);
    CHECK((fit(between) - coupled_lines(between, 2, 1.2e-9)).rowwise().norm().maxCoeff() < 1.5 * fit.error);
    check_passive(fit);
}

TEST_CASE("too few poles for a lossy delay go where the response is large", "[large][slow]") {
    const Points s = I * even(1500, 0, 1);
    const Points f = (-2000.0 * s.array() - 9.0 * s.array().sqrt()).exp() + 0.02 * (-500.0 * s.array()).exp();
    ratmax::Options options = real_response(1);
    options.stable = true;
    const auto fit = ratmax::minimax(f, s, 160, options);
    CHECK(fit.error < 0.1); // the delay alone is that small once 60 poles have followed it
    CHECK(gap_of(fit) < 0.5);
}

TEST_CASE("many conjugate nodes hold no pair that only rounding keeps off the axis", "[large]") {
    const Points z = turned(even(1001, 0, pi));
    REQUIRE(z[1000].imag() != 0);
    for (const Complex& node :
         detail::choose_nodes<Complex>(z, detail::Logs::Zero(z.size()), 181, detail::Span::real, 2))
        CHECK((node.imag() == 0 || std::abs(node.imag()) > 1e-3));
}

TEST_CASE("a large fit comes near its bound at an error that the normal equations cannot resolve", "[large][slow]") {
    const Points s = I * even(241, 0, 6e10);
    const Eigen::MatrixXcd network = coupled_lines(s, 4, 3e-10);
    for (const int degree : {44, 46}) {
        const auto fit = ratmax::minimax_columns(network, s, degree, real_response(8));
        INFO("degree " << degree << ", error " << fit.error << ", gap " << gap_of(fit));
        CHECK(fit.error < 1e-5);
        CHECK(gap_of(fit) < 0.03);
    }
}

TEST_CASE("a large fit returns a passive model wherever it is cancelled", "[large][slow]") {
    Bus bus;
    double least = infinity;
    for (const int last : {0, 2, 6, 12, 20}) {
        bus.passive.on_step = [last](const ratmax::Step& step) { return step.index < last; };
        const auto fit = ratmax::minimax_columns(bus.network, bus.s, Bus::degree, bus.passive);
        CHECK(ratmax::peak_gain(fit).gain <= 1);
        least = std::min(least, fit.error);
    }
    CHECK(least < 0.01);
}

TEST_CASE("degree 1000 is allowed for a 4-port, and stops at the lowest degree that is exact", "[large][slow]") {
    const Points s = I * even(1100, 0, 30);
    const auto fit = ratmax::minimax_columns(system_response(s, 4, 4, 3, 1, 1), s, 1000, real_response(4));
    CHECK(fit.status == Status::at_rounding);
    CHECK(fit.functions[0].degree() < 10);
}
