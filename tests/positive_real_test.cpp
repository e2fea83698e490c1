// options.positive_real and positive_realness, against closed forms, a dense sweep and the checker.
#include "support/impedances.hpp"
#include "support/noise.hpp"
#include "support/oracle.hpp"

using ratmax::minimax;

namespace {

template <class Model> double swept_real_part(const Model& model, const Points& poles, int ports = 1) {
    return least_real_part(model, sweep(poles, false, 150), ports);
}

} // namespace

TEST_CASE("a negative resistance costs its own size, and the bound proves that", "[positive]") {
    const Points s = I * decades(60, -1, 1);
    const Points f = 1 / (s.array() + 1) - 0.25;
    // At s = 10 i the real part is 1 / 101 - 0.25.
    const auto fit = minimax(f, s, 3, passive_impedance());
    CHECK(relative_difference(fit.lower_bound, 0.25 - 1.0 / 101) < 1e-12);
    CHECK(fit.error < 1.01 * fit.lower_bound);
    CHECK(swept_real_part(fit, ratmax::poles(fit)) >= 0);
    CHECK(is_proved(fit));
    ratmax::Options few = passive_impedance();
    few.max_degree = 4;
    CHECK(minimax(f, s, ratmax::TargetError{0.1}, few).limited_by == ratmax::Limit::positive_real);
    CHECK(minimax(f, s, ratmax::automatic, few).limited_by == ratmax::Limit::positive_real);
}

TEST_CASE("an inductance is found, and is never negative", "[positive]") {
    const Points s = I * decades(80, 0, 3);
    for (const double henries : {2e-3, -2e-4}) {
        const Points z = 0.5 + henries * s.array() + 30 / (s.array() + 20);
        const auto fit = minimax(z, s, {2, 1}, ratmax::relative, passive_impedance());
        const auto model = ratmax::state_space(fit);
        CHECK(model.proportional(0, 0) >= 0);
        CHECK(ratmax::positive_realness(fit).holds);
        CHECK(is_proved(fit));
        const auto free = minimax(z, s, {2, 1}, physical_model());
        CHECK(relative_difference(ratmax::state_space(free).proportional(0, 0), henries) < 1e-12);
        CHECK(ratmax::positive_realness(free).holds == (henries > 0));
        if (henries > 0) CHECK(fit.error < 1e-13);
    }
    CHECK(minimax(s, s, {4, 1}, passive_impedance()).degree == ratmax::Degree(2, 1));
}

TEST_CASE("a series capacitor is fitted to the noise, also where the poles are resolved", "[positive]") {
    const Points s = I * decades(200, 4, 9);
    const Points z = 0.01 + 1e-9 * s.array() + 1e6 / s.array();
    ratmax::Options options = passive_impedance();
    options.resolved = true;
    CHECK(minimax(z, s, {2, 1}, ratmax::relative, options).error < 1e-7);
    const Points noise = with_noise(Points(Points::Zero(200)), 1e-3, 1);
    const auto fit = minimax(z.array() * (1 + noise.array()), s, {3, 2}, ratmax::relative, options);
    CHECK(fit.error < 1.01 * noise.cwiseAbs().maxCoeff());
    CHECK(swept_real_part(ratmax::state_space(fit), ratmax::poles(fit)) >= -4 * eps);
}

TEST_CASE("the term in s of a network that is not quite reciprocal is symmetric", "[positive]") {
    const Points s = I * decades(100, 0, 2);
    Eigen::MatrixXcd z(100, 4);
    const Points own = 1 + 0.02 * s.array() + 5 / (s.array() + 4);
    z << own, 0.0101 * s, 0.0099 * s, own;
    const auto fit = ratmax::minimax_columns(z, s, {2, 1}, passive_impedance(2));
    // The mean of the two mutual inductances misses each by 0.01 ohms at the top.
    CHECK(fit.error < 0.01 * std::sqrt(2.0));
    const auto model = ratmax::state_space(fit);
    CHECK(model.proportional(0, 1) == model.proportional(1, 0));
    CHECK(swept_real_part(model, ratmax::poles(fit), 2) >= -8 * eps);
    CHECK(is_proved(fit));
    CHECK(fit.column(3).options.positive_real);
    CHECK(!fit.column(1).options.positive_real);
}

TEST_CASE("no dip of the real part is too narrow to be found, by the library or the checker", "[positive]") {
    // At s = i sqrt 7, the real part of 1 - 2 d h s / (s^2 + 2 d s + 7) is 1 - h.
    const Points s = I * even(9, 0, 1);
    for (const double damping : {1e-2, 1e-7})
        for (const double depth : {0.99, 1.01}) {
            const Eigen::Array3cd t(0, 1, 2);
            const Eigen::Array3cd lagrange(0.5, -1, 0.5);
            const Points beta = lagrange * (t * t + 2 * damping * t + 7);
            const ratmax::Barycentric<Complex> r(t, beta.array() - lagrange * 2 * damping * depth * t, beta);
            const auto fit = ratmax::assess(r, r(s), s, passive_impedance());
            const auto found = ratmax::positive_realness(fit);
            CHECK(found.holds == (depth < 1));
            if (!found.holds) CHECK(std::abs(found.at - I * std::sqrt(7.0)) < damping);
            CHECK(is_proved(fit) == found.holds);
        }
}

TEST_CASE("nor does a dip hide beside the far end of the circle", "[positive]") {
    // The real part of 1 + 1 / z is 0 at z = -1. Turned a little, it dips below 0 just beside that point.
    ratmax::Options options = passive_impedance();
    options.real_coefficients = false;
    options.discrete_time = true;
    options.fixed_poles = {0};
    const Points z = turned(even(50, -2, 2));
    for (const double turn : {1e-5, 1e-4, 3e-4}) {
        const auto fit = minimax(std::polar(1.0, turn) * (1 + 1 / z.array()), z, 1, options);
        CHECK(least_real_part(fit, Points(-turned(even(2001, -5 * turn, 5 * turn))), 1, 1) > -4 * eps);
        CHECK(fit.error < 4 * turn);
    }
}

TEST_CASE("it holds when the search is stopped, on many ports, on a domain and in float", "[positive]") {
    Random random(3);
    const Points s = I * decades(80, -0.3, 1.3);
    const Eigen::MatrixXcd z = with_noise(Foster(s, 4, 2, 0, 1, random).values, 1e-2, 1);
    ratmax::Options options = passive_impedance(4);
    for (const int steps : {0, 2, 5, 1000}) {
        options.max_steps = steps;
        const auto fit = ratmax::minimax_columns(z, s, 4, options);
        CHECK(swept_real_part(fit, ratmax::poles(fit), 4) >= -8 * eps);
        if (steps == 1000) CHECK(fit.error < 0.06);
    }
    const ratmax::Curve axis{[](double omega) { return Complex(0, omega); }, 0, infinity};
    const auto delayed = minimax([](Complex at) { return std::exp(-0.2 * at) / (at + 1.0) / (0.1 * at + 1.0); }, axis,
                                 3, passive_impedance());
    CHECK(swept_real_part(delayed, ratmax::poles(delayed)) >= 0);
    CHECK(delayed.error < 0.25);
    const auto rough =
        minimax(z.col(0).cast<std::complex<float>>(), s.cast<std::complex<float>>(), 4, passive_impedance());
    CHECK(ratmax::positive_realness(rough).holds);
    CHECK(is_proved(rough));
}

TEST_CASE("what cannot be positive real is refused", "[positive]") {
    const Points s = I * even(20, 0, 2);
    const Points f = 1 / (s.array() + 1) - 0.5;
    CHECK_REFUSES(minimax(f, s, {1, 3}, passive_impedance()), "falls off too fast");
    CHECK_REFUSES(ratmax::minimax_columns(f.replicate(1, 4), s, 2, passive_impedance()), "needs a square matrix");
    ratmax::Options options = passive_impedance();
    options.exact_at = {s[19]};
    CHECK_REFUSES(minimax(f, s, 2, options), "has a negative real part");
    options = passive_impedance();
    options.discrete_time = true;
    CHECK_REFUSES(minimax(circle(20), circle(20), {1, 2}, options), "falls off too fast");
    options.symmetry = ratmax::Symmetry::odd;
    CHECK_REFUSES(minimax(circle(20), circle(20), 3, options), "an odd function");
}

TEST_CASE("few modes on many ports are compressed, and still meet an exact value", "[positive]") {
    const Points s = I * decades(80, -0.5, 3);
    for (unsigned seed = 0; seed < 24; ++seed) {
        INFO("seed " << seed);
        Random random(seed);
        const int ports = 3 + static_cast<int>(seed % 4);
        Eigen::MatrixXcd values = Foster(s, ports, 1, 2, 2, random).values * random.uniform(1, 2);
        for (int i = 0; i < ports; ++i) values.col(i * (ports + 1)).array() += 0.01;
        ratmax::Options options = passive_impedance(ports);
        options.exact_at = {s[0]};
        CHECK(ratmax::minimax_columns(values, s, 4, options).error < 1e-11);
    }
}
