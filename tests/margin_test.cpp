// options.stability_margin, against closed forms and the poles of what is returned.
#include "support/testing.hpp"

namespace {

ratmax::Options with_margin(double margin, bool discrete_time = false) {
    ratmax::Options options;
    options.stability_margin = margin;
    options.discrete_time = discrete_time;
    options.real_coefficients = true;
    return options;
}

} // namespace

TEST_CASE("every pole keeps the margin, at any scale and in float", "[margin]") {
    for (unsigned seed = 0; seed < 8; ++seed) {
        Random random(seed);
        const double unit = std::pow(10.0, random.integer(-9, 9));
        const Points s = I * decades(120, -0.5, 1.5);
        const Points f = s.unaryExpr(resonances(3, 1, 0.02, seed));
        const double margin = random.uniform(0.1, 0.5) * unit;
        INFO("seed " << seed);
        const auto fit = ratmax::minimax(f, s * unit, 6, with_margin(margin));
        CHECK(ratmax::poles(fit).real().maxCoeff() <= -margin);
        CHECK(ratmax::state_space(fit).A.diagonal().maxCoeff() <= -margin);
        CHECK(fit.error < 0.9 * f.cwiseAbs().maxCoeff());
        CHECK(ratmax::poles(ratmax::minimax(f, s * unit, 6, with_margin(0))).real().maxCoeff() > -margin);
        const auto rough = ratmax::minimax(f.cast<std::complex<float>>(), (s * unit).cast<std::complex<float>>(), 6,
                                           with_margin(margin));
        CHECK(ratmax::poles(rough).real().maxCoeff() <= -margin);
    }
}

TEST_CASE("a margin that binds costs no more than a pole on it does", "[margin]") {
    // 1 / (s + 1) less 3 / (2 (s + 2)) is (1 - s) / (2 (s + 1) (s + 2)), whose size is at most 1/4.
    const ratmax::Curve axis{[](double omega) { return Complex(0, omega); }, 0, infinity};
    const auto lag = [](Complex s) { return 1.0 / (s + 1.0); };
    const auto held = ratmax::minimax(lag, axis, {0, 1}, with_margin(2));
    CHECK(held.error < 0.25 * (1 + 1e-3));
    CHECK(ratmax::poles(held)[0].real() <= -2);
    CHECK(ratmax::minimax(lag, axis, {0, 1}, with_margin(0.9)).error < 1e-13);
}

TEST_CASE("in discrete time the margin bounds the modulus, also under a symmetry or a limit on the gain", "[margin]") {
    const Points z = circle(128);
    const Points f = 0.1 / (z.array().square() + 0.9);
    for (const int variant : {0, 1, 2}) {
        ratmax::Options options = with_margin(0.2, true);
        if (variant == 1) options.symmetry = ratmax::Symmetry::even;
        if (variant == 2) options.max_gain = 0.7;
        const auto fit = ratmax::minimax(f, z, 4, options);
        CHECK(ratmax::poles(fit).cwiseAbs().maxCoeff() <= 0.8);
        CHECK(ratmax::poles(fit).cwiseAbs().maxCoeff() > 0.75);
        CHECK(fit.error < 0.5);
        if (variant == 2) CHECK(ratmax::peak_gain(fit).gain <= 0.7);
    }
}

TEST_CASE("a margin that no pole could keep is refused", "[margin]") {
    for (const double margin : {-1.0, infinity, not_a_number})
        CHECK_REFUSES(ratmax::minimax(circle(8), circle(8), 1, with_margin(margin)), "options.stability_margin");
    CHECK_REFUSES(ratmax::minimax(circle(8), circle(8), 1, with_margin(1, true)), "options.stability_margin");
}
