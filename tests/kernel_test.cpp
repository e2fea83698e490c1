// Float kernels, against their own C, compiled and run on every float.
#include "support/c_compiler.hpp"
#include "support/float_kernel.hpp"

namespace {

using OfReal = double (*)(double);

ratmax::KernelOptions briefly(ratmax::Symmetry symmetry = ratmax::Symmetry::none, bool fma = false) {
    ratmax::KernelOptions options;
    options.symmetry = symmetry;
    options.fma = fma;
    options.effort = 0.01;
    return options;
}

ratmax::Kernel<float> kernel_of(const std::function<double(double)>& f, double from, double to, ratmax::Degree type,
                                const ratmax::KernelOptions& options = briefly()) {
    return ratmax::kernel<float>(f, ratmax::Interval<double>{from, to}, type, "f", options);
}

/// `truth` is a C expression in the double x.
void check_on_every_float(const ratmax::Kernel<float>& code, const std::string& truth, float from, float to) {
    INFO(code.text);
    std::ostringstream program;
    program << std::hexfloat << code.text << "#include <math.h>\n#include <stdio.h>\nint main(void) {\n"
            << "  double most = -1, at = 0, result = 0;\n  for (float a = " << from << "f; a <= " << to
            << "f; a = nextafterf(a, INFINITY)) {\n    const double x = a, y = " << truth << ";\n"
            << "    const int binade = y == 0 || ilogb(y) < -126 ? -126 : ilogb(y);\n"
            << "    const double ulps = ldexp(fabs(f(a) - y), 23 - binade);\n"
            << "    if (!(ulps <= most)) most = ulps, at = x, result = f(a);\n  }\n"
            << "  printf(\"%.17g %.17g %.17g\", most, at, result);\n  return 0;\n}\n";
    double ulps = not_a_number;
    double at = not_a_number;
    double result = not_a_number;
    output_of_c("kernel", program.str()) >> ulps >> at >> result;
    CHECK(code.ulps == ulps);
    CHECK(code.worst_at == at);
    CHECK(code(code.worst_at) == result);
}

/// The sums, products and quotients that stand in the text.
int operations_in(const std::string& text) {
    int found = 0;
    for (const char* sign : {" + ", " - ", " * ", " / ", "fmaf("})
        for (std::size_t at = text.find(sign, text.find("*/")); at != std::string::npos; at = text.find(sign, at + 1))
            ++found;
    return found;
}

} // namespace

TEST_CASE("a kernel's C has exactly the stated ulps, worst argument and operations", "[kernel][slow]") {
    using ratmax::Symmetry;
    struct Row {
        OfReal f;
        const char* in_c;
        float from, to;
        ratmax::Degree type;
        Symmetry symmetry;
        double most_ulps;
    };
    const auto double_zero = [](double x) { return (x - 1) * (x - 1) * std::exp(x); };
    const std::vector<Row> rows{{::tanh, "tanh(x)", 3.9F, 4.1F, {5, 4}, Symmetry::odd, 1.5},
                                {::log, "log(x)", 0.99F, 1.02F, {2, 2}, Symmetry::none, 1},
                                {::sin, "sin(x)", 3.1F, 3.2F, {5, 0}, Symmetry::none, 2},
                                {::cos, "cos(x)", -1.6F, -1.55F, {4, 2}, Symmetry::even, 4},
                                {::exp, "exp(x)", 20, 21, {6, 0}, Symmetry::none, 2},
                                {::exp, "exp(x)", 20, 21, {1, 1}, Symmetry::none, 1e5},
                                {double_zero, "(x - 1) * (x - 1) * exp(x)", 0.99F, 1.01F, {4, 1}, Symmetry::none, 3},
                                {::exp, "exp(x)", -92, -90, {3, 3}, Symmetry::none, 0.6},
                                {::exp, "exp(x)", -88, -86, {9, 0}, Symmetry::none, 2.5},
                                {::erf, "erf(x)", -1e-40F, 2e-40F, {3, 0}, Symmetry::odd, 0.6}};
    for (const Row& row : rows)
        for (const bool fma : {false, true}) {
            const auto code = kernel_of(row.f, row.from, row.to, row.type, briefly(row.symmetry, fma));
            INFO(code.text);
            // Of two arguments that mirror each other, the one on the longer side is named.
            check_on_every_float(code, row.in_c, row.to > 0 ? std::max(row.from, 0.0F) : row.from, row.to);
            CHECK(code.ulps < row.most_ulps);
            CHECK(code.operations == operations_in(code.text));
            CHECK((fma || !mentions(code.text, "fma")));
            CHECK(mentions(code.text, "every float"));
        }
}

TEST_CASE("tanh and erf beat Eigen's kernels of their types, with no more operations", "[kernel][slow]") {
    // Eigen 5's figures are for every float from 1/16 up.
    ratmax::KernelOptions options = briefly(ratmax::Symmetry::odd);
    options.effort = 0;
    const auto tanh = kernel_of(OfReal(::tanh), 0.0625, 8, {9, 8}, options);
    CHECK(tanh.ulps < 5.65);
    CHECK(tanh.operations <= 19);
    options.fma = true;
    options.range = {-1, 1};
    const auto erf = kernel_of(OfReal(::erf), 0.0625, 4, {11, 10}, options);
    CHECK(erf.ulps < 5.39);
    CHECK(erf.operations <= 13);
    float highest = 0;
    for (int k = 0; k < 20000; ++k) highest = std::max(highest, erf(4 - static_cast<float>(k) * 1e-5F));
    CHECK(highest == 1);
    CHECK(erf(-2.5F) == -erf(2.5F));
    CHECK(erf(0) == 0);
}

TEST_CASE("a degree too high for the arithmetic does no harm", "[kernel][slow]") {
    ratmax::KernelOptions options;
    options.effort = 0;
    const auto ulps_at = [&](int degree) { return kernel_of(OfReal(::cbrt), 0.01, 1, {degree, 0}, options).ulps; };
    CHECK(ulps_at(24) < 1.3 * ulps_at(10));
}

TEST_CASE("a flaw of f at a single float is measured", "[kernel]") {
    const float flaw = 1.0123457F;
    const auto code = kernel_of([flaw](double x) { return std::exp(x) + (x == flaw ? 1e-5 : 0); }, 1, 1.02, 2);
    CHECK(code.worst_at == flaw);
    CHECK(code.ulps > 40);
}

TEST_CASE("a narrow spike on a line is measured, and named", "[kernel]") {
    const auto code = kernel_of([](double x) { return x >= 1.3 && x < 1.30001 ? 2 : x; }, 1, 2, {1, 0});
    CHECK((code.worst_at >= 1.3 && code.worst_at < 1.30001));
    CHECK(code.ulps > 1e6);
}

TEST_CASE("zeros are found however close they lie", "[kernel][slow]") {
    ratmax::KernelOptions options;
    options.effort = 0;
    for (const auto& [first, second] : {std::pair(1.0, 1.001), std::pair(1.1003, 1.1004), std::pair(0.7, 0.70001)}) {
        INFO(first << " and " << second);
        const auto two = [a = first, b = second](double x) { return (x - a) * (x - b); };
        CHECK(kernel_of(two, 0.5, 1.5, {3, 1}, options).ulps < (first == 1 ? 2 : 3.5));
    }
    CHECK(kernel_of([](double x) { return (x - 1.1) * (x - 1.1002) * (x - 1.1005); }, 1, 1.5, {3, 0}, options).ulps <
          5);
}

TEST_CASE("an odd kernel keeps the sign of zero, and its text keeps operations from being fused", "[kernel][slow]") {
    for (const double sign : {1, -1}) {
        const auto code = kernel_of([sign](double x) { return sign * std::sin(x); }, 0.25, 0.5, {7, 0},
                                    briefly(ratmax::Symmetry::odd));
        INFO(code.text);
        CHECK(mentions(code.text, "FLT_EVAL_METHOD 0"));
        CHECK(std::signbit(code(-0.0F)) == (sign > 0));
        CHECK(std::signbit(code(0.0F)) == (sign < 0));
        std::ifstream out = output_of_c("kernel_zero",
                                        code.text + "#include <stdio.h>\nint main(void) {\n"
                                                    "  volatile float zero = -0.0f;\n  printf(\"%g \", f(zero));\n"
                                                    "  for (volatile float x = 0.25f; x < 0.5f; x += 0x1.001p-13f) "
                                                    "printf(\"%.9g %.9g \", x, f(x));\n  return 0;\n}\n",
                                        "-std=gnu99 -march=native");
        std::string zero;
        out >> zero;
        CHECK(zero == (sign > 0 ? "-0" : "0"));
        int same = 0;
        for (float x = 0, y = 0; out >> x >> y && y == code(x);) ++same;
        CHECK(same == 2048);
    }
}

TEST_CASE("a kernel repeats, gains from effort, and is measured in full when it is stopped", "[kernel]") {
    ratmax::KernelOptions options = briefly();
    options.effort = 0.1;
    const auto tuned = kernel_of(OfReal(::tgamma), 2.5, 2.6, 2, options);
    int calls = 0;
    options.on_step = [&calls](const ratmax::Step&) { return ++calls > 0; };
    CHECK(kernel_of(OfReal(::tgamma), 2.5, 2.6, 2, options).text == tuned.text);
    CHECK(calls > 2);
    options.on_step = [](const ratmax::Step&) { return false; };
    const auto stopped = kernel_of(OfReal(::tgamma), 2.5, 2.6, 2, options);
    CHECK(stopped.ulps > tuned.ulps);
    check_on_every_float(stopped, "tgamma(x)", 2.5F, 2.6F);
}

TEST_CASE("what no kernel can do is refused", "[kernel]") {
    CHECK_REFUSES(kernel_of(OfReal(::tan), 1, 2, 4), "not bounded near 1.5708");
    CHECK_REFUSES(kernel_of(OfReal(::sqrt), 0, 1, 4), "like a root");
    CHECK_REFUSES(kernel_of(OfReal(::log), -1, 1, 4), "not finite at -1");
    CHECK_REFUSES(kernel_of(OfReal(::exp), 0, 100, 4), "passes the largest number");
    CHECK_REFUSES(kernel_of(OfReal(::exp), 0, infinity, 4), "give finite ends");
    CHECK_REFUSES(kernel_of(OfReal(::exp), 1, 1 + 1e-12, 4), "fewer than two");
    CHECK_REFUSES(kernel_of(OfReal(::exp), 0, 1, 65), "limit of degree 64");
    CHECK_REFUSES(kernel_of(OfReal(::sin), 1, 10, {2, 2}), "need a numerator of degree 3");
    CHECK_REFUSES(kernel_of([](double x) { return std::exp(x) - 1; }, -1, 1, 4), "does not cancel");
    const auto noisy = [](double x) { return std::sin(x) + 1e-9 * std::sin(1.013e9 * x); };
    CHECK_REFUSES(kernel_of(noisy, 3, 3.5, 4), "f is not accurate near its zero at 3.14159");
    CHECK_REFUSES(kernel_of(OfReal(::exp), -1, 1, 4, briefly(ratmax::Symmetry::even)), "f is not even");
    CHECK_REFUSES(kernel_of(OfReal(::cos), 0, 1, 4, briefly(ratmax::Symmetry::odd)), "f is not odd at 0");
    ratmax::KernelOptions options;
    CHECK_REFUSES(ratmax::kernel<float>(OfReal(::exp), ratmax::Interval{0, 1}, 2, "exp", options), "C library");
    options.range = {1, -1};
    CHECK_REFUSES(kernel_of(OfReal(::exp), 0, 1, 2, options), "options.range");
}
