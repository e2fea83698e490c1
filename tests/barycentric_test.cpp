#include "support/testing.hpp"

namespace {

/// (1 + 2x) / (3 + x^2) on the support -1, 0, 1, where the weights are the values over prod(t_k - t_j).
template <class Scalar> ratmax::Barycentric<Scalar> known_function() {
    using List = std::vector<double>;
    return ratmax::Barycentric<Scalar>(List{-1, 0, 1}, List{-0.5, -1, 1.5}, List{2, -3, 2});
}

template <class Number> Number known_value(Number x) { return (Number(1) + Number(2) * x) / (Number(3) + x * x); }

} // namespace

TEMPLATE_TEST_CASE("a function is right at, next to and far from its support points", "[barycentric]", float, double,
                   long double, std::complex<float>, std::complex<double>, std::complex<long double>) {
    using Real = typename Eigen::NumTraits<TestType>::Real;
    using Limits = std::numeric_limits<Real>;
    const auto r = known_function<TestType>();
    std::vector<TestType> points{Real(0),
                                 Real(1),
                                 Real(-1),
                                 Limits::denorm_min(),
                                 Limits::min(),
                                 -std::sqrt(Limits::min()),
                                 1 + Limits::epsilon()};
    for (int j = 0; j < 70; ++j) points.emplace_back(Real(j) / 23 - Real(1.3));
    const auto values = r(points);
    for (std::size_t j = 0; j < points.size(); ++j) {
        CHECK(std::abs(r(points[j]) - known_value(points[j])) <= 8 * Limits::epsilon());
        CHECK(std::abs(values[j] - known_value(points[j])) <= 8 * Limits::epsilon());
    }
    CHECK(r(Limits::infinity()) == TestType(0));
    CHECK(std::abs(r(std::vector<Real>{Limits::max()})[0]) <= Limits::epsilon());
    CHECK(std::isnan(std::real(r(Limits::quiet_NaN()))));
    CHECK(std::isnan(std::real(r(std::vector<Real>{Limits::quiet_NaN()})[0])));
    const std::complex<Real> z(Real(0.25), 2);
    CHECK(std::abs(r(z) - known_value(z)) <= 64 * Limits::epsilon());
    CHECK(r.degree() == 2);
}

TEST_CASE("the limit at infinity is finite, or has the sign of the growth", "[barycentric]") {
    using List = std::vector<double>;
    const ratmax::Barycentric line(List{0, 1}, List{0, 1}, List{-1, 1});
    CHECK(line(infinity) == infinity);
    CHECK(line(-infinity) == -infinity);
    CHECK(ratmax::Barycentric(List{0, 1}, List{1, 5}, List{1, 2})(infinity) == 2);
}

TEST_CASE("a support point with two zero weights is no support point", "[barycentric]") {
    using List = std::vector<double>;
    const ratmax::Barycentric r(List{-1, 0, 0.5, 1}, List{-0.5, -1, 0, 1.5}, List{2, -3, 0, 2});
    CHECK(relative_difference(r(0.5), known_value(0.5)) < 4 * eps);
    CHECK(ratmax::poles(r).size() == 2);
    CHECK(ratmax::Barycentric(List{0, 1}, List{1, 1}, List{0, 1})(0) == infinity);
}

TEST_CASE("scaling by powers of two is exact", "[barycentric]") {
    const auto r = known_function<Complex>();
    const Points z = cloud(50, 1);
    for (const double scale : {0x1p-900, 0x1p900}) {
        const ratmax::Barycentric scaled(r.support_points() * scale, r.numerator_weights() * scale,
                                         r.denominator_weights());
        CHECK(scaled(z * scale) == r(z) * scale);
    }
}

TEST_CASE("a function that makes no sense is refused", "[barycentric]") {
    using List = std::vector<double>;
    CHECK_REFUSES(ratmax::Barycentric(List{}, List{}, List{}), "t is empty");
    CHECK_REFUSES(ratmax::Barycentric(List{0, 1}, List{1}, List{1, 1}), "2, 1 and 2");
    CHECK_REFUSES(ratmax::Barycentric(List{0, 0}, List{1, 1}, List{1, 1}), "t[1] repeats t[0]");
    CHECK_REFUSES(ratmax::Barycentric(List{0, 1}, List{1, not_a_number}, List{1, 1}), "alpha[1] is NaN");
    CHECK_REFUSES(ratmax::Barycentric(List{0, 1}, List{1, 1}, List{0, 0}), "beta is all zero");
}

TEST_CASE("poles, zeros and residues are the known ones", "[barycentric]") {
    const auto r = known_function<double>();
    const Complex pole(0, std::sqrt(3.0));
    const Points poles = ratmax::poles(r);
    REQUIRE(poles.size() == 2);
    CHECK(poles[0] == std::conj(poles[1]));
    CHECK(std::abs(poles[1] - pole) < 4 * eps);
    REQUIRE(ratmax::zeros(r).size() == 1);
    CHECK(ratmax::zeros(r)[0] == Complex(-0.5));
    CHECK(std::abs(ratmax::residues(r)[1] - (1.0 + 2.0 * pole) / (2.0 * pole)) < 4 * eps);
    CHECK(ratmax::residues(r)[0] == std::conj(ratmax::residues(r)[1]));
    CHECK(std::abs(Complex(ratmax::poles(known_function<float>())[1]) - pole) < 1e-6);
}

TEST_CASE("poles spread over forty orders of magnitude each keep their digits", "[barycentric]") {
    constexpr int count = 21;
    Reals t(count + 1);
    Reals beta(count + 1);
    const auto pole = [](int k) { return -std::pow(10.0, -2 * k - 1); };
    for (int i = 0; i <= count; ++i) t[i] = std::pow(10.0, -2 * i);
    for (int i = 0; i <= count; ++i) {
        Wide weight = 1;
        for (int k = 0; k < count; ++k) weight *= (t[i] - Wide(pole(k))) / (t[i] - Wide(t[k < i ? k : k + 1]));
        beta[i] = static_cast<double>(weight);
    }
    const Points poles = ratmax::poles(ratmax::Barycentric(t, beta.cwiseProduct(t.cwiseSqrt()), beta));
    REQUIRE(poles.size() == count);
    for (int k = 0; k < count; ++k) CHECK(relative_difference(poles[k], pole(k)) < 1e-13);
}

TEST_CASE("derivatives of any order are right at and next to support points", "[barycentric]") {
    const auto r = known_function<double>();
    const Complex pole(0, std::sqrt(3.0));
    const Complex residue = (1.0 + 2.0 * pole) / (2.0 * pole);
    for (const double x : {0.0, 1.0, 1 + eps, 1e-300, -1 + 1e-9, 0.37, 4.0})
        for (int order = 0; order <= 6; ++order) {
            const Complex term = 2.0 * residue * std::tgamma(order + 1) / (x - pole) / std::pow(pole - x, order);
            CHECK(std::abs(ratmax::derivative(r, x, order) - term.real()) < 64 * eps * std::abs(term));
        }
    CHECK(ratmax::derivative(r, Reals::Zero(3)).isApproxToConstant(2.0 / 3));
    CHECK(ratmax::derivative(r, infinity) == 0);
    CHECK_REFUSES(ratmax::derivative(r, 0.0, -1), "order is -1");
}
