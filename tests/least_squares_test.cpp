// least_squares, against closed forms, Eigen's linear least squares, and the functions that noise was added to.
#include "support/models.hpp"
#include "support/noise.hpp"
#include "support/oracle.hpp"

using ratmax::least_squares;
using ratmax::least_squares_columns;

namespace {

/// The least RMS error of a constant plus partial fractions with these poles, by Gram-Schmidt, twice over.
double least_with_poles(Eigen::MatrixXcd f, const Points& z, const Points& poles) {
    std::vector<Points> basis;
    for (Eigen::Index k = 0; k <= poles.size(); ++k) {
        Points next = k < poles.size() ? Points((z.array() - poles[k]).inverse()) : Points(Points::Ones(z.size()));
        for (int pass = 0; pass < 2; ++pass)
            for (const Points& earlier : basis) next -= earlier * earlier.dot(next);
        basis.emplace_back(next / next.norm());
        for (Eigen::Index c = 0; c < f.cols(); ++c) f.col(c) -= basis.back() * basis.back().dot(f.col(c));
    }
    return rms_of(f);
}

template <class Scalar> void check_beside_minimax(unsigned seed) {
    const RandomCase<Scalar> p = random_case<Scalar>(seed);
    INFO("seed " << seed << ", " << p.description);
    const auto fit = least_squares(p.f, p.z, p.degree, p.w);
    const double rounding = 64 * p.rounding();
    CHECK(fit.rms_error <= ratmax::minimax(p.f, p.z, p.degree, p.w).rms_error * 1.001 + rounding);
    CHECK(std::abs(fit.error - exact_error(fit.function, fit.samples)) <= rounding + 1e-3 * fit.error);
    CHECK(fit.lower_bound == 0);
    CHECK((fit.status == Status::converged || fit.status == Status::at_rounding || fit.status == Status::uncertified));
}

} // namespace

TEST_CASE("a constant is the weighted mean, of repeated and mirrored samples too", "[squares]") {
    const std::vector<double> x{0, 1, 1, 2, -2};
    const std::vector<double> f{1, 4, 4, 9, 9};
    const std::vector<double> w{1, 2, 1, 1, 3};
    const double mean = (1 + 4 * 4 + 4 + 9 + 9 * 9) / 16.0;
    CHECK(relative_difference(least_squares(f, x, 0, w)(0.5), mean) < 1e-12);
    CHECK(relative_difference(least_squares(f, x, 0, w, symmetric(ratmax::Symmetry::even))(0.5), mean) < 1e-12);
    ratmax::Options real;
    real.real_coefficients = true;
    const std::vector<Complex> s{0, I, -I};
    CHECK(std::abs(least_squares(std::vector<Complex>{7, 1.0 + I, 1.0 - I}, s, 0, real)(I) - 3.0) < 1e-12);
}

TEST_CASE("a line has the regression's coefficients, and the result its errors", "[squares]") {
    const std::vector<double> x{0, 1, 2, 3};
    const auto fit = least_squares(std::vector<double>{0, 1, 1, 4}, x, {1, 0});
    CHECK(fit.status == Status::converged);
    CHECK(std::abs(fit(0.0) + 0.3) + std::abs(fit(1.0) - 0.9) < 1e-12);
    CHECK(relative_difference(fit.error, 1.1) < 1e-12);
    CHECK(relative_difference(fit.rms_error, std::sqrt(0.45)) < 1e-12);
    CHECK(fit.worst_sample == 2);
    CHECK(is_proved(fit));
}

TEST_CASE("no pole can move to a lower error, and the numerators are the linear fit", "[squares]") {
    for (unsigned seed = 0; seed < 6; ++seed) {
        INFO("seed " << seed);
        const Points s = frequencies(150, -0.3, 1.3);
        Eigen::MatrixXcd f = with_noise(unit_response(s, 2, 5, seed), 0.01, seed);
        ratmax::Options options;
        // With mirrored noise, the best complex residues are real ones.
        options.real_coefficients = seed % 2 == 0;
        if (options.real_coefficients)
            f.topRows(s.size() / 2) = f.bottomRows(s.size() / 2).colwise().reverse().conjugate();
        const auto fit = least_squares_columns(f, s, 6 + 2 * (seed % 3), options);
        CHECK(fit.status == Status::converged);
        CHECK(relative_difference(fit.rms_error, rms_of(f - fit(s))) < 1e-10);
        const Points poles = ratmax::poles(fit);
        CHECK(relative_difference(least_with_poles(f, s, poles), fit.rms_error) < 1e-6);
        for (Eigen::Index k = 0; k < poles.size(); ++k)
            for (const Complex turn : {Complex(1), I, Complex(-1), -I}) {
                Points moved = poles;
                moved[k] += 0.01 * turn * poles[k].real();
                CHECK(least_with_poles(f, s, moved) > fit.rms_error * (1 - 1e-5));
            }
    }
}

TEST_CASE("on noise it is nearer to the truth than minimax, between the samples too", "[squares]") {
    const Points s = I * decades(400, -0.3, 1.3);
    const Points between = I * decades(999, -0.3, 1.3);
    const auto system = resonances(3, 1, 0.05, 2);
    const Points f = with_noise(Points(s.unaryExpr(system)), 0.01, 1);
    const auto miss = [&](const auto& fit) { return rms_of(fit(between) - between.unaryExpr(system)); };
    // 13 real unknowns take 13 / 800 of the noise's power.
    CHECK(miss(least_squares(f, s, 6, physical_model())) < 1.5 * 0.01 * std::sqrt(13.0 / 800));
    CHECK(miss(least_squares(f, s, 6, physical_model())) < 0.7 * miss(ratmax::minimax(f, s, 6, physical_model())));
}

TEST_CASE("its RMS error is no more than that of minimax", "[squares]") {
    for (unsigned seed = 0; seed < case_count(400) / 4; ++seed) {
        if (seed % 8 == 7) check_beside_minimax<float>(seed);
        else if (seed % 2 == 0) check_beside_minimax<double>(seed);
        else check_beside_minimax<Complex>(seed);
    }
    const Case step = named(hard(), "sign_disks");
    CHECK(least_squares(step.f, step.z, step.degree).rms_error <
          ratmax::minimax(step.f, step.z, step.degree).rms_error);
}

TEST_CASE("it keeps every constraint, and beats minimax under them", "[squares]") {
    for (unsigned seed = 0; seed < case_count(400) / 16; ++seed) {
        INFO("seed " << seed);
        Random random(seed);
        ratmax::Options options = physical_model(random.integer(1, 2));
        Points s = I * decades(80, -0.5, 1.5);
        const Eigen::MatrixXcd f = with_noise(unit_response(s, options.inputs, 3, seed), 0.01, seed);
        options.discrete_time = seed % 3 == 0;
        if (options.discrete_time) s = (10 + s.array()) / (10 - s.array());
        options.resolved = random.uniform() > 0;
        options.stability_margin = seed % 5 == 0 ? 0.03 : 0;
        if (seed % 2 == 0) options.max_gain = random.uniform(0.8, 1.2);
        if (seed % 4 < 2) options.exact_at = {s[0]};
        const ratmax::Degree type(6 - int(seed % 7 == 0), 6);
        const auto fit = least_squares_columns(f, s, type, options);
        const Points poles = ratmax::poles(fit);
        CHECK((options.discrete_time ? poles.cwiseAbs().maxCoeff() - 1 : poles.real().maxCoeff()) <
              -options.stability_margin);
        if (options.max_gain) CHECK(swept_gain(fit) <= *options.max_gain);
        if (!options.exact_at.empty()) CHECK((fit(s[0]).transpose() - f.row(0)).norm() < 1e-14);
        options.effort = 0;
        CHECK(fit.rms_error < ratmax::minimax_columns(f, s, type, options).rms_error);
    }
}

TEST_CASE("exact data are recovered, with true poles between real samples", "[squares]") {
    const Reals x = even(200, -2, 2);
    const auto exact = least_squares(Reals(1 / (x.array() - 3)), x, 6);
    CHECK(exact.status == Status::at_rounding);
    CHECK(exact.function.degree() == 1);
    const Points poles = ratmax::poles(least_squares(with_noise(Reals(x.array().tan()), 1e-4, 1), x, {3, 2}));
    CHECK(std::abs(poles[1] - pi / 2) < 1e-4);
}

TEST_CASE("compressed columns and thinned samples end at the minimum of all", "[squares][slow]") {
    const Points s = frequencies(60, -0.3, 1.3);
    const Eigen::MatrixXcd f = with_noise(unit_response(s, 6, 2, 1), 1e-5, 1);
    const auto wide = least_squares_columns(f, s, 4);
    CHECK(relative_difference(least_with_poles(f, s, ratmax::poles(wide)), wide.rms_error) < 1e-6);
    const Points z = circle(20000);
    const Points g = with_noise(Points(1 / (z.array() - 1.1)), 0.1, 1);
    const auto tall = least_squares(g, z, 1);
    CHECK(tall.status == Status::converged);
    CHECK(relative_difference(least_with_poles(g, z, ratmax::poles(tall)), tall.rms_error) < 1e-6);
}

TEST_CASE("a target is one for the largest error, and a stopped descent has not converged", "[squares]") {
    const Reals x = even(200);
    const auto fit = least_squares(x.array().exp(), x, ratmax::TargetError{1e-6});
    CHECK(fit.degree == 3); // the best of degree 2 errs by 8.7e-5
    CHECK(fit.error <= 1e-6);
    ratmax::Options brief;
    brief.max_steps = 1;
    CHECK(least_squares(x.cwiseAbs(), x, 8, brief).status == Status::stopped);
}

TEST_CASE("a stored function is assessed as the fit that it was", "[squares]") {
    const Points s = I * decades(60, -0.3, 1.3);
    const Eigen::MatrixXcd f = with_noise(unit_response(s, 2, 2, 1), 1e-3, 1);
    const ratmax::Options options = with_gain(1, 2);
    const auto fit = least_squares_columns(f, s, 4, ratmax::relative, options);
    const auto again = ratmax::assess(fit.functions, f, s, ratmax::relative, options);
    CHECK(relative_difference(again.error, fit.error) + relative_difference(again.rms_error, fit.rms_error) < 1e-12);
    CHECK(again.worst_sample == fit.worst_sample);
    CHECK(again.status == Status::uncertified);
    CHECK(ratmax::state_space(again).C == ratmax::state_space(fit).C);

    const Reals x = even(50);
    const auto cubic = ratmax::minimax(x.array().exp(), x, {3, 1});
    const auto elsewhere = ratmax::assess(
        cubic.function, [](double at) { return std::exp(at); }, even(777));
    CHECK(elsewhere.degree == ratmax::Degree(3, 1));
    CHECK(elsewhere.lower_bound == 0);
    CHECK(relative_difference(ratmax::polynomial_ratio(elsewhere).error, cubic.error) < 0.05);

    CHECK_REFUSES(ratmax::assess(fit.functions, f.leftCols(3), s), "4 functions, and F has 3 columns");
    auto mixed = fit.functions;
    mixed[1] = {};
    CHECK_REFUSES(ratmax::assess(mixed, f, s), "functions[1] has another denominator");
}
