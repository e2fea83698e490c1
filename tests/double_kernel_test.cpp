// Double kernels, against fdlibm's figures on points of the test's own.
#include "support/testing.hpp"

// precision_test.cpp, in the same program, compiles the solver for long double.
namespace ratmax::detail {
extern template ColumnsResult<long double> fit_table(Table<long double>, const Goal&, const Options&, Objective);
}

#if LDBL_MANT_DIG > DBL_MANT_DIG
TEST_CASE("double asin and erf are no worse than fdlibm's, in its types") {
    const auto check = [](long double (*f)(long double), double end, ratmax::Degree type, double fdlibms) {
        ratmax::KernelOptions options;
        options.symmetry = ratmax::Symmetry::odd;
        options.effort = 0;
        const auto code = ratmax::kernel<double>(f, ratmax::Interval<long double>{0, end}, type, "f", options);
        INFO(code.text);
        const auto ulps_at = [&](double x) {
            return static_cast<double>(std::ldexp(std::abs(code(x) - f(x)), 52 - std::ilogb(f(x))));
        };
        std::mt19937_64 random(1);
        double most = 0;
        for (int k = 0; k < 200000; ++k)
            most = std::max(most, ulps_at(end * std::ldexp(static_cast<double>(random()), -64)));
        CHECK(most <= code.ulps);
        CHECK(code.ulps <= fdlibms);
        CHECK(code.ulps == ulps_at(code.worst_at));
        CHECK(code.operations <= 23);
        CHECK(mentions(code.text, "on a sample of"));
    };
    check(::asinl, 0.5, {13, 8}, 0.671);
    check(::erfl, 0.84375, {11, 10}, 0.945);
}

TEST_CASE("an f that is only accurate in absolute terms is refused at its zero") {
    const auto shifted = [](long double x) { return (std::cos(x) + 16) - 16; };
    CHECK_REFUSES(ratmax::kernel<double>(+shifted, ratmax::Interval<long double>{1, 2}, {8, 8}, "f"),
                  "f is not accurate near its zero at 1.570");
}
#endif
