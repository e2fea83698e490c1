// One wide type through all of the library. CMake compiles this file once for each.
#include "support/testing.hpp"

#include <boost/multiprecision/cpp_bin_float.hpp>
#if defined(RATMAX_TEST_FLOAT128)
#include <boost/multiprecision/float128.hpp>
#endif

namespace {

using Real = RATMAX_TEST_REAL;
using std::abs;
using std::exp;

constexpr bool is_wider_than_double = std::numeric_limits<Real>::digits > DBL_MANT_DIG;

double difference(const Real& value, const char* published) {
    std::istringstream text(published);
    std::conditional_t<is_wider_than_double, Real, double> truth = 0;
    text >> truth;
    return static_cast<double>(abs(value - truth) / truth);
}

/// The forms, the poles and the derivative must all be far more accurate than double could make them.
template <class Fit> void check_wide_forms(const Fit& fit) {
    using ratmax::detail::magnitude;
    const Real close = fit.error * Real(1.001) + 20000 * std::numeric_limits<Real>::epsilon();
    CHECK((ratmax::partial_fractions(fit).error < close));
    CHECK((ratmax::polynomial_ratio(fit).error < close));
    CHECK((ratmax::state_space(fit).error < close));
    CHECK((ratmax::c_source<double>(ratmax::partial_fractions(fit), "f").error < fit.error + 1e-9));
    CHECK((magnitude(ratmax::derivative(fit, Real(-0.5)) - fit(Real(-0.5))) < 1000 * fit.error));
    CHECK(ratmax::residues(fit).size() == fit.degree.denominator);
}

} // namespace

#if defined(RATMAX_TEST_COMPLEX)
TEST_CASE("exp z on the circle, below double's rounding") {
    using Number = std::complex<Real>;
    ratmax::Options options;
    options.real_coefficients = true;
    const auto f = [](const Number& z) { return Number(exp(z.real()) * cos(z.imag()), exp(z.real()) * sin(z.imag())); };
    const auto fifth = ratmax::minimax(f, ratmax::Circle<Real>{0, 1}, 5);
    CHECK(fifth.status == Status::best);
    CHECK(difference(fifth.error, "9.944144081e-11") < 1e-9); // the paper's Caratheodory-Fejer bound
    const auto fit = ratmax::minimax(f, ratmax::Circle<Real>{0, 1}, 8, options);
    CHECK(fit.status == Status::best);
    CHECK((fit.error < 1e-18));
    check_wide_forms(fit);
    CHECK((ratmax::chebyshev_ratio(fit).error < 2 * fit.error));
}

TEST_CASE("a limit on the gain holds to the last digits") {
    using Number = std::complex<Real>;
    std::vector<Number> s;
    for (int j = 0; j < 12; ++j) s.emplace_back(0, Real(j) / 4);
    ratmax::Options options;
    options.real_coefficients = true;
    options.max_gain = 1;
    options.effort = 0;
    const auto fit =
        ratmax::minimax([](const Number& z) { return ratmax::detail::inverse(z + Real(1)) * Real(2); }, s, 1, options);
    CHECK(difference(fit.error, "1") < 1e-12);
    CHECK((ratmax::peak_gain(fit).gain <= 1));
}
#else
// For double_kernel_test.cpp.
namespace ratmax::detail {
template ColumnsResult<Real> fit_table(Table<Real>, const Goal&, const Options&, Objective);
}

TEST_CASE("exp x on the negative axis matches Carpenter, Ruttan and Varga") {
    constexpr bool is_wide = std::numeric_limits<Real>::digits > 64;
    const auto f = [](const Real& x) { return x < -1000 ? Real(0) : Real(exp(x)); };
    const ratmax::Interval<Real> axis{-std::numeric_limits<Real>::infinity(), 0};
    const auto eighth = ratmax::minimax(f, axis, 8);
    CHECK(eighth.status == Status::best);
    CHECK(difference(eighth.error, "1.17226521163e-8") < (is_wide ? 1e-11 : is_wider_than_double ? 1e-8 : 1e-6));
    if (!is_wider_than_double) return check_wide_forms(eighth);
    const auto fit = ratmax::minimax(f, axis, 16);
    CHECK(fit.status == Status::best);
    CHECK(difference(fit.error, "2.12485371049522e-16") < (is_wide ? 1e-11 : 3e-2));
    const auto pole = ratmax::poles(fit)[15];
    CHECK(difference(pole.real(), "6.416177699099435") < (is_wide ? 1e-12 : 1e-3));
    CHECK(difference(pole.imag(), "1.194122393370139") < (is_wide ? 1e-12 : 1e-3));
    check_wide_forms(fit);
}

TEST_CASE("samples, the paper's algorithm and the reciprocal") {
    std::vector<Real> x;
    for (int j = -40; j <= 40; ++j) x.push_back(Real(j) / 40);
    const auto f = [](const Real& t) { return exp(t); };
    const int degree = is_wider_than_double ? 6 : 4;
    const auto fit = ratmax::minimax(f, x, degree, ratmax::relative);
    CHECK(fit.status == Status::best);
    CHECK((abs(ratmax::reciprocal(fit).error / fit.error - 1) < 0.01));
    const auto squares = ratmax::least_squares(f, x, degree, ratmax::relative);
    CHECK(squares.status == Status::converged);
    CHECK((squares.rms_error < fit.rms_error));
    CHECK((ratmax::aaa_lawson(f, x, degree).error < (is_wider_than_double ? 1e-16 : 2e-10)));
}
#endif
