#include "support/testing.hpp"

using ratmax::minimax;

namespace {

template <class Vector> Exact exact_polynomial(const Vector& ascending, Exact z) {
    Exact sum = 0;
    for (Eigen::Index i = ascending.size() - 1; i >= 0; --i) sum = sum * z + exact(ascending[i]);
    return sum;
}

/// A form's error in finer arithmetic, and how far double's rounding of its terms may move it.
struct Recomputed {
    double error = 0;
    double rounding = 0;
};

template <class Samples, class Evaluate> Recomputed recompute(const Samples& samples, const Evaluate& value_and_size) {
    Recomputed result;
    for (Eigen::Index j = 0; j < samples.points.size(); ++j) {
        const auto [value, size] = value_and_size(exact(samples.points[j]));
        result.error =
            std::max(result.error, samples.weights[j] * static_cast<double>(abs(exact(samples.values[j]) - value)));
        result.rounding = std::max(result.rounding, 8 * eps * samples.weights[j] * static_cast<double>(size));
    }
    return result;
}

template <class Scalar> Recomputed recompute(const ratmax::PartialFractions<Scalar>& form) {
    return recompute(form.samples, [&form](Exact z) {
        Exact sum = exact_polynomial(form.polynomial, z);
        Wide size = abs(exact_polynomial(form.polynomial.cwiseAbs(), Exact(abs(z))));
        for (Eigen::Index k = 0; k < form.poles.size(); ++k) {
            const Exact term = exact(form.residues[k]) / (z - exact(form.poles[k]));
            sum += term;
            size += abs(term);
        }
        return std::pair(sum, size);
    });
}

template <class Scalar> Recomputed recompute(const ratmax::PolynomialRatio<Scalar>& form) {
    return recompute(form.samples, [&form](Exact z) {
        const Exact q = exact_polynomial(form.denominator, z);
        const Exact value = exact_polynomial(form.numerator, z) / q;
        const Exact size = exact_polynomial(form.numerator.cwiseAbs(), Exact(abs(z))) +
                           abs(value) * exact_polynomial(form.denominator.cwiseAbs(), Exact(abs(z)));
        return std::pair(value, abs(size / q));
    });
}

template <class Fit> void check_forms(const Fit& fit) {
    const auto fractions = ratmax::partial_fractions(fit);
    const Recomputed sum = recompute(fractions);
    CHECK(std::abs(fractions.error - sum.error) <= sum.rounding);
    CHECK(fractions.error <= 1.1 * fit.error + sum.rounding);
    const auto ratio = ratmax::polynomial_ratio(fit);
    const Recomputed horner = recompute(ratio);
    if (horner.rounding > 0.01 * rounding_of(fit) / eps) return; // no digits are left to compare
    CHECK(std::abs(ratio.error - horner.error) <= horner.rounding);
    CHECK(ratio.error <= 1.001 * fit.error + horner.rounding + 16 * rounding_of(fit));
}

} // namespace

TEST_CASE("each form keeps the fit's accuracy up to its own rounding, and says so", "[forms][slow]") {
    for (const std::vector<Case>& group : {paper(), hard(), further()})
        for (const Case& problem : group) with_fit(problem, [](const auto& fit) { check_forms(fit); });
}

TEST_CASE("a pole at infinity becomes the polynomial part", "[forms]") {
    const auto form = ratmax::partial_fractions(minimax([](double x) { return x + 1 / (x - 1.5); }, grid(), 2));
    REQUIRE(form.poles.size() == 1);
    REQUIRE(form.polynomial.size() == 2);
    CHECK(std::abs(form.poles[0] - 1.5) < 1e-12);
    CHECK(std::abs(form.residues[0] - 1.0) < 1e-12);
    CHECK((form.polynomial - Eigen::Vector2d(0, 1)).norm() < 1e-12);
    CHECK(ratmax::partial_fractions(minimax(grid().array().exp(), grid(), {2, 4})).polynomial == Reals::Zero(1));
}

TEST_CASE("clustered poles lose nothing, and come in exact pairs", "[forms]") {
    const Reals side = decades(1000, -6, 0);
    const auto fermi = minimax([](double x) { return 1 / (1 + std::exp(1000 * x)); }, join<Reals>({-side, side}), 30);
    const auto form = ratmax::partial_fractions(fermi);
    CHECK(form.error <= 2 * fermi.error);
    for (Eigen::Index k = 0; k < form.poles.size(); ++k) {
        const auto mirror = std::find(form.poles.begin(), form.poles.end(), std::conj(form.poles[k]));
        REQUIRE(mirror != form.poles.end());
        CHECK(form.residues[mirror - form.poles.begin()] == std::conj(form.residues[k]));
    }
    const auto wide = minimax([](double x) { return std::pow(x, -0.1); }, decades(2000, -24, 0), 30, ratmax::relative);
    CHECK(ratmax::partial_fractions(wide).error <= 1.001 * wide.error);
}

TEST_CASE("the error of a double pole's partial fractions tells the truth", "[forms]") {
    const auto fit = minimax([](double x) { return 1 / ((x - 2) * (x - 2)); }, grid(), 2);
    const auto form = ratmax::partial_fractions(fit);
    CHECK(form.error > 100 * fit.error);
    CHECK(form.error == (fit.samples.values - form(grid())).cwiseAbs().maxCoeff());
    CHECK((ratmax::polynomial_ratio(fit).denominator - Eigen::Vector3d(1, -1, 0.25)).norm() < 1e-12);
}

TEST_CASE("a pole at 0 leaves the denominator's largest coefficient at 1", "[forms]") {
    const auto ratio = ratmax::polynomial_ratio(minimax([](double x) { return 1 / x; }, even(50, 1, 2), 1));
    CHECK(ratio.denominator[1] == 1);
    CHECK(ratio.error < 1e-14);
}

TEST_CASE("a state-space model is the fit, or is refused", "[forms]") {
    const auto fit = minimax(grid().array().exp(), grid(), 3);
    const auto model = ratmax::state_space(fit);
    CHECK(model.A.rows() == 3);
    CHECK(relative_difference(model.error, fit.error) < 1e-6);
    CHECK(std::abs(model(0.3) - fit(0.3)) < 1e-13);
    CHECK(std::abs(model(I) - fit(I)) < 1e-13);
    CHECK_REFUSES(ratmax::state_space(minimax(grid().array().exp(), grid(), {4, 2})), "grows at infinity");
    CHECK_REFUSES(ratmax::state_space(minimax((I * circle(50)).array().exp(), circle(50), 2)), "complex coefficients");
}

TEST_CASE("the reciprocal is measured anew", "[forms]") {
    const Reals x = even(300, 1, 9);
    const auto fit = minimax(x.cwiseSqrt(), x, {3, 2}, ratmax::relative);
    const auto inverse = ratmax::reciprocal(fit);
    CHECK(inverse.degree == ratmax::Degree(2, 3));
    CHECK(relative_difference(inverse.error, fit.error / (1 - fit.error)) < 1e-6);
    CHECK(inverse.status == Status::uncertified);
    CHECK(ratmax::reciprocal(minimax(x.cwiseSqrt(), x, 2)).samples.weights.isOnes());
    CHECK_REFUSES(ratmax::reciprocal(minimax(x.array() - 1, x, 1)), "F[0] is zero");
}

TEST_CASE("a name that is not a C identifier is refused", "[forms]") {
    const auto ratio = ratmax::polynomial_ratio(minimax(grid().array().exp(), grid(), 2));
    CHECK_REFUSES(ratmax::c_source<float>(ratio, ""), "empty");
    CHECK_REFUSES(ratmax::c_source<float>(ratio, "2fast"), "name[0]");
    CHECK_REFUSES(ratmax::c_source<float>(ratio, "f(void);int g"), "name[1]");
    CHECK_REFUSES(ratmax::c_source<double>(ratio, "double"), "reserved");
    for (const char* name : {"tanh", "exp", "expf", "erfcl", "csqrtf", "j0", "printf", "abs"})
        CHECK_REFUSES(ratmax::c_source<double>(ratio, name), "belongs to the C library");
    CHECK(mentions(ratmax::c_source<double>(ratio, "tanh_fast").text, "double tanh_fast(double x)"));
    CHECK_REFUSES(
        ratmax::c_source<float>(ratmax::polynomial_ratio(minimax(1e200 * grid().array().exp(), grid(), 2)), "f"),
        "too large for float");
}

TEST_CASE("the reciprocal of a fit on a domain states its error there", "[forms]") {
    const auto cosine = [](double x) { return std::cos(x); };
    const auto inverse = ratmax::reciprocal(minimax(cosine, ratmax::Interval{0, 1.4}, 2));
    const Reals x = even(100001, 0, 1.4);
    CHECK(relative_difference(inverse.error, (x.array().cos().inverse() - inverse(x).array()).abs().maxCoeff()) < 1e-5);
    CHECK_REFUSES(ratmax::reciprocal(minimax(cosine, ratmax::Interval(0, 2), 2)), "changes sign");
    CHECK(ratmax::reciprocal(minimax(cosine, ratmax::Union(ratmax::Interval(0, 1), ratmax::Interval(2, 3)), 4)).error <
          1e-4);
}

TEST_CASE("chebyshev_ratio keeps the digits that powers lose", "[forms]") {
    const auto check = [](const auto& f, const auto& fit, double from, double to, double allowed) {
        const auto form = ratmax::chebyshev_ratio(fit);
        CHECK((form.from == from && form.to == to && form.denominator[0] == 1));
        double most = 0;
        for (const double x : even(3001, from, to)) {
            const double angle = std::acos(std::clamp((2 * x - from - to) / (to - from), -1.0, 1.0));
            const auto sum = [angle](const auto& side) {
                double total = 0;
                for (Eigen::Index k = 0; k < side.size(); ++k)
                    total += side[k] * std::cos(static_cast<double>(k) * angle);
                return total;
            };
            most = std::max({most, std::abs(sum(form.numerator) / sum(form.denominator) - f(x)),
                             std::abs(form(x) - f(static_cast<decltype(form.from)>(x)))});
        }
        CHECK(most <= form.error * (1 + 1e-9));
        CHECK(most < allowed);
        CHECK(form.error < 2 * allowed);
    };
    const auto absolute = [](double x) { return std::abs(x); };
    const auto high = ratmax::minimax(absolute, ratmax::Interval{-1, 1}, {63, 0});
    check(absolute, high, -1, 1, high.error * 1.0001);
    const auto sine = [](double x) { return std::sin(x); };
    const auto far = ratmax::minimax([](float x) { return std::sin(x); }, ratmax::Interval<float>{20, 21}, 3);
    check(sine, far, 20, 21, far.error + 8 * std::numeric_limits<float>::epsilon());
    CHECK(ratmax::polynomial_ratio(far).error > 10 * far.error);
    const auto round = ratmax::minimax(circle(100).array().exp(), circle(100), 3);
    CHECK(ratmax::chebyshev_ratio(round).error < 1.001 * round.error);
}
