#include "support/testing.hpp"

namespace {

ratmax::AaaOptions at_degree(int degree) {
    ratmax::AaaOptions options;
    options.max_degree = degree;
    return options;
}

} // namespace

TEST_CASE("aaa and aaa_lawson give the paper's figures", "[paper][slow]") {
    const std::vector<Case> cases = paper();
    const Case exp = named(cases, "exp_circle_5");
    const Case tan = named(cases, "tan_circle");
    const Case essential = named(cases, "essential_circle");
    CHECK(relative_difference(ratmax::aaa_lawson(exp.f, exp.z, 3).error, 9.9318e-6) < 1e-5);
    CHECK(relative_difference(ratmax::aaa(exp.f, exp.z, at_degree(5)).error, 3.83e-10) < 2e-3);
    CHECK(relative_difference(ratmax::aaa(tan.f, tan.z, at_degree(12)).error, 3.16e-7) < 2e-3);
    const auto exp_fit = ratmax::aaa_lawson(exp.f, exp.z, 5);
    CHECK(std::abs(exp_fit.error - 9.944364e-11) < 8 * rounding_of(exp_fit));
    CHECK(exp_fit.status == Status::uncertified);
    CHECK(winding_number(exp.f - exp_fit(exp.z)) == 11);
    CHECK(winding_number(essential.f - ratmax::aaa_lawson(essential.f, essential.z, 8)(essential.z)) == -17);
    const auto tan_fit = ratmax::aaa_lawson(tan.f, tan.z, 12);
    CHECK(relative_difference(tan_fit.error, 7.08e-8) < 1e-3);
    CHECK(winding_number(tan.f - tan_fit(tan.z)) == 17);
    const Points poles = ratmax::poles(tan_fit);
    for (const double pole : {-0.75, -0.25, 0.25, 0.75})
        CHECK((poles.array() - pole).abs().minCoeff() < 2e-11); // Chebfun's are 1.3e-11 off
    for (const double pole : {1.250011, 1.7638, 2.6420, 7.3844})
        CHECK((poles.array() - pole).abs().minCoeff() < 1e-4 * pole);
    with_data(named(cases, "fermi_10"), [](const auto& F, const auto& Z) {
        CHECK(relative_difference(ratmax::aaa_lawson(F, Z, 8).error, 9.09e-6) < 0.05);
    });
    // Rounding breaks the ties of AAA on this symmetric problem, so only the first digit is fixed.
    with_data(named(cases, "sqrt_quartic"),
              [](const auto& F, const auto& Z) { CHECK(int(1000 * ratmax::aaa_lawson(F, Z, 16).error) == 6); });
}

TEST_CASE("aaa stops at its tolerance, and interpolates", "[paper][slow]") {
    for (const Case& problem : paper())
        with_data(problem, [](const auto& F, const auto& Z) {
            ratmax::AaaOptions options;
            options.tolerance = 1e-5;
            const auto fit = ratmax::aaa(F, Z, options);
            CHECK(exact_error(fit.function, fit.samples) <= 1e-5 * F.cwiseAbs().maxCoeff());
            const auto t = fit.function.support_points()[0];
            CHECK(std::abs(fit(t) - F[std::find(Z.begin(), Z.end(), t) - Z.begin()]) <= 4 * rounding_of(fit));
        });
    CHECK(ratmax::aaa([](double x) { return std::exp(x); }, grid()).error < 3e-13);
}

TEST_CASE("cleanup removes spurious poles", "[paper]") {
    const Points z = circle(300);
    const Points f = 1 / (z.array() - 2) + 1 / (z.array() + 3.0 * I);
    ratmax::AaaOptions options = at_degree(20);
    options.tolerance = 0;
    const auto cleaned = ratmax::aaa(f, z, options);
    options.cleanup = false;
    CHECK(ratmax::aaa(f, z, options).function.degree() == 20);
    CHECK(cleaned.function.degree() <= 4);
    CHECK(cleaned.error < 1e-13);
}

TEST_CASE("lawson is never worse than its start, and its variants do their jobs", "[paper][slow]") {
    for (const Case& problem : hard())
        with_data(problem, [&](const auto& F, const auto& Z) {
            const auto start = ratmax::aaa(F, Z, at_degree(std::min(problem.degree.numerator, 12)));
            CHECK(ratmax::lawson(F, Z, start.function).error <= start.error);
        });
    const Points z = circle(500);
    const Points f = z.array().exp();
    ratmax::LawsonOptions options;
    options.steps = 0;
    CHECK(ratmax::aaa_lawson(f, z, 3, options).error == ratmax::aaa(f, z, at_degree(3)).error);
    options.steps = 8;
    const double plain = ratmax::aaa_lawson(f, z, 3, options).error;
    options.exponent = 2;
    CHECK(ratmax::aaa_lawson(f, z, 3, options).error < plain);

    const Case fermi = named(hard(), "fermi_50");
    ratmax::LawsonOptions damped;
    damped.steps = 200;
    damped.damping = 0.5;
    CHECK(ratmax::aaa_lawson(Reals(fermi.f.real()), Reals(fermi.z.real()), 8, damped).error < 1.05 * fermi.best_known);
}

TEST_CASE("aaa and lawson report their steps, and stop when told", "[paper]") {
    const Reals x = grid();
    const Reals f = x.cwiseAbs();
    ratmax::AaaOptions greedy;
    greedy.on_step = [](const ratmax::Step& step) { return step.degree.denominator < 4; };
    const auto start = ratmax::aaa(f, x, greedy);
    CHECK(start.status == Status::stopped);
    CHECK(start.function.degree() == 4);
    int calls = 0;
    ratmax::LawsonOptions options;
    options.on_step = [&calls](const ratmax::Step& step) { return step.index == calls++ && calls < 3; };
    CHECK(ratmax::lawson(f, x, start.function, options).status == Status::stopped);
    CHECK(calls == 3);
}
