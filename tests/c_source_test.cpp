// Compiles the generated C, runs it on the samples, and compares what it measures with the stated error.
#include "support/c_compiler.hpp"

namespace {

/// The outputs of the function `f` in `source` at the points, which reach it rounded to `type`.
Points run_c(const std::string& source, const std::string& type, const Points& points, bool complex) {
    std::ostringstream program;
    program << source << "#include <complex.h>\n#include <stdio.h>\nstatic const double z[][2] = {" << std::hexfloat;
    for (const Complex z : points) program << '{' << z.real() << ',' << z.imag() << "},\n";
    program << "};\nint main(void) {\n  for (int j = 0; j < " << points.size() << "; ++j) {\n    double complex v = f(("
            << type << ")z[j][0]" << (complex ? " + I * (" + type + ")z[j][1]" : "")
            << ");\n    printf(\"%.17g %.17g\\n\", creal(v), cimag(v));\n  }\n  return 0;\n}\n";
    std::ifstream out = output_of_c("c_source", program.str());
    Points values(points.size());
    for (Complex& value : values) {
        double real = not_a_number;
        double imaginary = not_a_number;
        out >> real >> imaginary;
        value = {real, imaginary};
    }
    return values;
}

template <class T, class Form> void check_c(const Form& form, const std::string& type) {
    const ratmax::CSource source = ratmax::c_source<T>(form, "f");
    INFO(source.text);
    const bool complex = Eigen::NumTraits<typename decltype(form.samples.points)::Scalar>::IsComplex;
    const Points values = run_c(source.text, type, form.samples.points.template cast<Complex>(), complex);
    const double measured = (form.samples.values - values).cwiseAbs().cwiseProduct(form.samples.weights).maxCoeff();
    CHECK(relative_difference(source.error, measured) < 1e-14);
    CHECK(source.error <= form.error + 2000 * std::numeric_limits<T>::epsilon());
}

/// The largest relative error of the function f in the source.
template <class Truth>
double relative_error(const ratmax::CSource& source, const std::string& type, const Truth& f, const Points& z,
                      bool complex = false) {
    const Points truth = z.unaryExpr(f);
    return ((truth - run_c(source.text, type, z, complex)).array().abs() / truth.array().abs())
        .maxCoeff<Eigen::PropagateNaN>();
}

template <class Fit> void check_all_forms(const Fit& fit) {
    check_c<float>(fit, "float");
    check_c<double>(fit, "double");
    check_c<float>(ratmax::polynomial_ratio(fit), "float");
    check_c<double>(ratmax::polynomial_ratio(fit), "double");
    check_c<float>(ratmax::partial_fractions(fit), "float");
    check_c<double>(ratmax::partial_fractions(fit), "double");
}

} // namespace

TEST_CASE("the generated C has the stated error", "[c_source]") {
    check_all_forms(ratmax::minimax(grid().array().exp(), grid(), 3, ratmax::relative));
    check_all_forms(ratmax::minimax(grid().cwiseAbs(), grid(), {6, 4}));
    check_all_forms(ratmax::minimax(grid().array().exp(), grid(), 0));
    check_all_forms(ratmax::minimax(grid().array().tanh(), grid(), {5, 4}, symmetric(ratmax::Symmetry::odd)));
    check_all_forms(ratmax::minimax(grid().array().cos(), grid(), 4, symmetric(ratmax::Symmetry::even)));
    check_all_forms(ratmax::minimax(circle(100).array().tan(), circle(100), {3, 4}, symmetric(ratmax::Symmetry::odd)));
    check_all_forms(ratmax::minimax((I * circle(100)).array().exp(), circle(100), 3));
}

TEST_CASE("C from a domain states an error that no argument exceeds", "[c_source]") {
    const auto check = [](const auto& f, const auto& fit, const Reals& arguments, bool relative) {
        const Reals x = arguments.cast<float>().cast<double>();
        const Reals truth = x.unaryExpr(f);
        for (const ratmax::CSource& source : {ratmax::c_source<float>(ratmax::polynomial_ratio(fit), "f"),
                                              ratmax::c_source<float>(ratmax::partial_fractions(fit), "f")}) {
            INFO(source.text);
            const Eigen::ArrayXd errors = (truth - run_c(source.text, "float", x, false).real()).array().abs();
            const double measured =
                (relative ? Eigen::ArrayXd(errors / truth.array()) : errors).maxCoeff<Eigen::PropagateNaN>();
            CHECK(measured <= source.error);
            CHECK(source.error <= 1.5 * measured);
        }
    };
    const auto quotient = [](double u) { return u == 0 ? 1 : std::tanh(std::sqrt(u)) / std::sqrt(u); };
    check(quotient, ratmax::minimax(quotient, ratmax::Interval{0, 64}, {5, 4}, ratmax::relative),
          join<Reals>({even(20000, 0, 64), Reals::Constant(1, 62.3885689)}), true);
    const auto decay = [](double x) { return std::exp(-x); };
    check(decay, ratmax::minimax(decay, ratmax::Interval{0, infinity}, 4), decades(2000, -4, 38), false);
}

TEST_CASE("C of the fit itself keeps its error where the other forms lose it", "[c_source][slow]") {
    const auto bessel = [](double x) { return ::j0(x); };
    const auto fit = ratmax::minimax(bessel, ratmax::Interval{0, 100}, 44);
    const ratmax::CSource source = ratmax::c_source<double>(fit, "f");
    const Reals x = join<Reals>({even(3001, 0, 100), fit.function.support_points()});
    const double measured =
        (x.unaryExpr(bessel) - run_c(source.text, "double", x, false)).cwiseAbs().maxCoeff<Eigen::PropagateNaN>();
    CHECK(measured <= source.error);
    CHECK(measured < 2 * fit.error);
    CHECK(source.error < 2e-14);
}

TEST_CASE("C keeps a relative error to both ends of the range of numbers", "[c_source][slow]") {
    const auto check = [](const auto& f, const auto& fit, const Points& z, bool complex = false) {
        const auto truth = [&](Complex at) { return Complex(f(ratmax::detail::convert<decltype(fit(0.0))>(at))); };
        for (const ratmax::CSource& source :
             {ratmax::c_source<double>(ratmax::polynomial_ratio(fit), "f"), ratmax::c_source<double>(fit, "f")}) {
            INFO(source.text);
            CHECK(relative_error(source, "double", truth, z, complex) <= source.error);
            CHECK(source.error < 1.01 * fit.error);
        }
    };
    const ratmax::Interval<double> half_line{0, infinity};
    const auto slow = [](double x) { return 1 / (1 + x) / std::sqrt(1 + 1 / (1 + x)); };
    const auto fit = ratmax::minimax(slow, half_line, {1, 2}, ratmax::relative);
    check(slow, fit, decades(1500, -300, 290));
    const auto fast = [&slow](double x) { return slow(x) / (2 + x) / (2 + x); };
    check(fast, ratmax::minimax(fast, half_line, {1, 4}, ratmax::relative), decades(1500, -300, 90));
    const auto odd = [](double x) {
        return std::abs(x) > 1 ? 1 / (x + 1 / x) / std::sqrt(1 + 1 / (1 + x * x))
                               : x / std::sqrt((1 + x * x) * (2 + x * x));
    };
    check(odd, ratmax::minimax(odd, half_line, {3, 4}, ratmax::relative, symmetric(ratmax::Symmetry::odd)),
          -decades(1500, -290, 290));
    const auto response = [](Complex s) { return 1.0 / std::sqrt(s + 1.0) / std::sqrt(s + 3.0); };
    const ratmax::Curve axis{[](double omega) { return Complex(0, omega); }, 0, infinity};
    check(response, ratmax::minimax(response, axis, {1, 2}, ratmax::relative), I * decades(1500, -300, 290), true);
    for (const ratmax::CSource& source :
         {ratmax::c_source<float>(ratmax::polynomial_ratio(fit), "f"), ratmax::c_source<float>(fit, "f")}) {
        const Reals x = decades(1500, -37, 30).cast<float>().cast<double>();
        CHECK(relative_error(
                  source, "float", [&](Complex at) { return Complex(slow(at.real())); }, x) <= source.error);
        CHECK(source.error < fit.error + 2e-6);
    }
}

TEST_CASE("a name that C or C++ has taken is refused", "[c_source]") {
    const auto fit = ratmax::minimax(grid(), grid(), 0);
    for (const char* name :
         {"NAN", "INFINITY", "M_PI", "M_SQRT2l", "linux", "class", "new", "DBL_MAX", "size_t", "NULL"})
        CHECK_REFUSES(ratmax::c_source<double>(fit, name), name);
    for (const char* name : {"M_GAIN", "R_MAX", "my_class", "gain_t"})
        CHECK(mentions(ratmax::c_source(fit, name).text, name));
}
