// Several functions with the same poles, real coefficients, and stability.
#include "support/testing.hpp"

#include <Eigen/LU>

using ratmax::minimax;
using ratmax::minimax_columns;

namespace {

ratmax::Options constrained(bool real_coefficients, bool stable) {
    ratmax::Options options;
    options.real_coefficients = real_coefficients;
    options.stable = stable;
    return options;
}

Points positive_frequencies() { return I * decades(400, -0.5, 2.5); }

} // namespace

TEST_CASE("columns that are multiples of one function have its error times their norm", "[systems]") {
    const auto check = [](const auto& f, const auto& z) {
        const auto fit = minimax_columns(f * Eigen::RowVector3d(2, -3, 6), z, 4);
        CHECK(is_certified(fit.status));
        CHECK(relative_difference(fit.error, 7 * minimax(f, z, 4).error) < 2e-6);
        CHECK(fit(0.5).size() == 3);
        CHECK(relative_difference(fit(0.5)[2], 3.0 * fit(0.5)[0]) < 1e-4);
        CHECK(ratmax::poles(fit).size() == 4);
    };
    check(Points((1.5 - circle(200).array()).sqrt()), circle(200));
    check(Reals((1.01 - chebyshev(200).array()).sqrt()), chebyshev(200));
}

TEST_CASE("a system with several responses becomes a real, stable model", "[systems][slow]") {
    const Points s = positive_frequencies();
    const Eigen::MatrixXcd truth = system_response(s, 2, 3, 6, 2, 1);
    Random random(5);
    const Eigen::MatrixXcd noise = truth.unaryExpr([&random](Complex) { return 1e-5 * random.in_square(); });
    const auto fit = minimax_columns(truth + noise, s, 12, constrained(true, true));
    CHECK(fit.lower_bound <= noise.rowwise().norm().maxCoeff());
    CHECK(fit.error <= noise.rowwise().norm().maxCoeff());
    const auto model = ratmax::state_space(fit, 2, 3);
    REQUIRE(model.A.rows() == 36);
    CHECK(model.A.diagonal().maxCoeff() < 0);
    double largest = 0;
    for (Eigen::Index j = 0; j < s.size(); ++j) {
        Eigen::MatrixXcd shifted = -model.A;
        shifted.diagonal().array() += s[j];
        const Eigen::MatrixXcd response =
            model.C.lazyProduct(Eigen::MatrixXcd(shifted.inverse().lazyProduct(model.B))) + model.D;
        largest = std::max(largest, (response.transpose().reshaped() - fit.samples.values.row(j).transpose()).norm());
    }
    CHECK(relative_difference(model.error, largest) < 1e-8);
    CHECK(relative_difference(model.error, fit.error) < 1e-6);
    CHECK((model(s[7]) - fit(s[7])).norm() < 1e-12);
    CHECK_REFUSES(ratmax::state_space(fit, 2, 2), "fit has 6 columns");
}

TEST_CASE("real coefficients hold by construction, at any type, from one side or both", "[systems][slow]") {
    const auto f = [](Complex s) { return std::exp(-std::sqrt(s)) + 1.0 / (s * s + 0.2 * s + 9.0); };
    for (const ratmax::Degree degree :
         {ratmax::Degree(6), ratmax::Degree(7), ratmax::Degree(5, 6), ratmax::Degree(4, 7), ratmax::Degree(0)}) {
        const auto fit = minimax(f, positive_frequencies(), degree, constrained(true, false));
        const auto free = minimax(f, frequencies(400, -0.5, 2.5), degree);
        CHECK(ratmax::detail::has_real_coefficients(fit.function));
        CHECK(std::abs(fit(Complex(0.3, -2)) - std::conj(fit(Complex(0.3, 2)))) < 1e-13);
        CHECK(fit.error >= free.lower_bound);
        if (free.status == Status::best) CHECK(relative_difference(fit.error, free.error) < 1e-3);
        CHECK(relative_difference(minimax(f, frequencies(400, -0.5, 2.5), degree, constrained(true, false)).error,
                                  fit.error) < 2e-6);
    }
    for (const int degree : {3, 4}) {
        const auto disk = minimax(circle(500).array().exp(), circle(500), degree, constrained(true, false));
        CHECK(disk.status == Status::best);
        CHECK(relative_difference(disk.error, degree == 3 ? 9.9318e-6 : 3.9388e-8) < 1e-4);
    }
}

TEST_CASE("data that contradict real coefficients are refused", "[systems]") {
    const Points s = frequencies(20, 0, 1);
    CHECK_REFUSES(minimax(I / (s.array() + 1), s, 2, constrained(true, false)), "is not the conjugate of");
    CHECK_REFUSES(minimax(Points::Constant(3, I), even(3), 1, constrained(true, false)), "Z[0] is real");
}

TEST_CASE("a stable free best is the stable answer", "[systems]") {
    const Points s = positive_frequencies();
    const auto f = resonances(8, 2, 0.05, 3);
    const auto free = minimax(f, s, 8, constrained(true, false));
    REQUIRE(ratmax::poles(free).real().maxCoeff() < 0);
    const auto stable = minimax(f, s, 8, constrained(true, true));
    CHECK(stable.status == Status::best);
    CHECK(relative_difference(stable.error, free.error) < 2e-6);
}

TEST_CASE("every pole is stable, whatever the data", "[systems][slow]") {
    const Points s = positive_frequencies();
    for (unsigned seed = 0; seed < 6; ++seed) {
        Random random(seed);
        const auto system = resonances(4, 2, seed % 2 == 0 ? 0.03 : -0.03, seed);
        const Points f = s.unaryExpr([&](Complex at) { return system(at) * (1.0 + 0.01 * random.in_square()); });
        const int degree = 7 + static_cast<int>(seed);
        const auto fit = minimax(f, s, degree, constrained(seed % 3 != 0, true));
        CHECK((ratmax::poles(fit).real().array() < 0).all());
        if (degree >= 8) CHECK(fit.lower_bound <= (f - s.unaryExpr(system)).cwiseAbs().maxCoeff());
        CHECK(fit.error < f.cwiseAbs().maxCoeff());
        const auto single =
            minimax(f.cast<std::complex<float>>(), s.cast<std::complex<float>>(), 4, constrained(true, true));
        CHECK((ratmax::poles(single).real().array() < 0).all());
    }
    const auto real_data = minimax([](double x) { return std::exp(x); }, grid(), 2, constrained(false, true));
    CHECK((ratmax::poles(real_data).real().array() < 0).all());
    CHECK(real_data.status == Status::uncertified);
    CHECK(real_data.error < 0.05); // the best quadratic has 0.045
}

TEST_CASE("a small imaginary part at 0 is noise, and counts in the error", "[systems]") {
    const Points s = join<Points>({Points::Zero(1), positive_frequencies()});
    Points f = (s.array() + 1).inverse();
    f[0] += 1.7e-5 * I;
    const auto fit = minimax(f, s, 1, constrained(true, true));
    CHECK(relative_difference(fit.error, 1.7e-5) < 1e-5);
    CHECK(fit(0.0).imag() == 0);
}

TEST_CASE("one column of several is a fit of its own", "[systems]") {
    Eigen::MatrixXd f(1001, 2);
    f << 3 * grid().array().exp(), 4 * grid().array().exp();
    const auto both = minimax_columns(f, grid(), 3, constrained(true, false));
    const ratmax::Result<double> second = both.column(1);
    CHECK(relative_difference(second.error, 4 * 1.550669e-7) < 1e-3);
    CHECK(second.pole_free_lower_bound == 0);
    CHECK(second.status == Status::uncertified);
    CHECK(second.options.real_coefficients);
    CHECK(relative_difference(ratmax::partial_fractions(second).error, second.error) < 1e-4);
    CHECK(minimax_columns(f.col(0), grid(), 3).column(0).status == Status::best);
    CHECK_REFUSES(both.column(2), "k is 2");
}
