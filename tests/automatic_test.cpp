// The goal `automatic`, on data whose degree is known.
#include "support/models.hpp"
#include "support/noise.hpp"

using ratmax::automatic;
using ratmax::Limit;

TEST_CASE("on precise data it is the lowest degree with an RMS error of a thousandth", "[automatic]") {
    for (const char* name : {"sign_disks", "relu", "wiggle", "fermi_50"})
        with_data(named(hard(), name), [](const auto& f, const auto& z) {
            const double enough = 1e-3 * f.cwiseAbs().maxCoeff();
            const auto fit = ratmax::minimax(f, z, automatic);
            CHECK(fit.limited_by == Limit::none);
            CHECK(rms_of(f - fit(z)) <= enough);
            CHECK(ratmax::minimax(f, z, fit.degree.denominator - 1).rms_error > enough);
        });
    // exp(-x) on the half-line has the errors 7.4e-3 and 8.0e-4 at degrees 2 and 3 (Carpenter, Ruttan and Varga).
    const auto decay =
        ratmax::minimax([](double x) { return std::exp(-x); }, ratmax::Interval{0.0, infinity}, automatic);
    CHECK(decay.degree == 3);
    CHECK(decay.status == Status::best);
    CHECK(relative_difference(rms_of(decay.samples.values - decay(decay.samples.points)), decay.rms_error) < 1e-9);
    CHECK(ratmax::minimax(Reals(Reals::Zero(9)), even(9), automatic).degree == 0);
    CHECK(ratmax::least_squares(even(7).array().exp(), even(7), automatic).degree == 2);
    const auto odd = ratmax::minimax(even(99).array().sin(), even(99), automatic, symmetric(ratmax::Symmetry::odd));
    CHECK(odd.degree == 3);
    CHECK(odd(-0.5) == -odd(0.5));
}

TEST_CASE("on noise it finds the system's order, whatever the objective", "[automatic]") {
    for (unsigned seed = 0; seed < case_count(400) / 32; ++seed) {
        INFO("seed " << seed);
        const int modes = 1 + static_cast<int>(seed % 4);
        const Points s = I * decades(300, -0.3, 1.3);
        const Eigen::MatrixXcd truth = unit_response(s, 2, modes, seed);
        const Eigen::MatrixXcd f = with_noise(truth, 3e-3, seed);
        const ratmax::Options options = seed % 3 == 0 ? ratmax::Options() : physical_model(2);
        const auto fit = ratmax::least_squares_columns(f, s, automatic, options);
        CHECK(fit.limited_by == Limit::noise);
        CHECK(fit.degree.denominator <= 2 * modes);
        CHECK(rms_of(truth - fit(s)) < 2e-3);
        if (seed % 3 == 1) CHECK(ratmax::minimax_columns(f, s, automatic, options).degree == fit.degree);
    }
    const Reals x = even(500);
    CHECK(ratmax::least_squares(with_noise(Reals(Reals::Zero(500)), 1, 1), x, automatic).degree == 0);
    CHECK(ratmax::least_squares(with_noise(Reals(1 / (1 + 25 * x.array().square())), 0.01, 1), x, automatic).degree ==
          2);
}

TEST_CASE("it takes the plateau of a delay for no noise, and says when the degree ran out", "[automatic]") {
    const Points s = I * even(400, 1, 150); // 24 turns of the phase
    const Points f = with_noise(Points(0.9 * (-s.array()).exp()), 2e-3, 1);
    ratmax::Options options = with_gain(1);
    const auto fit = ratmax::least_squares(f, s, automatic, options);
    CHECK(fit.rms_error < 2.2e-3);
    CHECK(fit.degree.denominator < 64);
    CHECK(swept_gain(fit) <= 1);
    options.max_degree = 30;
    CHECK(ratmax::least_squares(f, s, automatic, options).limited_by == Limit::max_degree);
}

TEST_CASE("it chooses under the constraints, and names the one in the way", "[automatic]") {
    const Points s = I * decades(200, -0.3, 1.3);
    const Eigen::MatrixXcd f = unit_response(s, 1, 6, 3);
    const auto free = ratmax::least_squares_columns(f, s, automatic, physical_model());
    CHECK(free.limited_by == Limit::none);
    const auto limited = ratmax::least_squares_columns(f, s, automatic, with_gain(0.2));
    CHECK(limited.limited_by == Limit::max_gain);
    CHECK(swept_gain(limited) <= 0.2);
    const auto acausal = ratmax::least_squares_columns(f.conjugate(), s, automatic, physical_model());
    CHECK(acausal.limited_by == Limit::poles);
    CHECK(acausal.degree.denominator < free.degree.denominator);
}
