// max_gain, resolved, discrete_time and peak_gain.
#include "support/models.hpp"

using ratmax::minimax;
using ratmax::minimax_columns;

namespace {

/// numerator(z) / denominator(z), as a fit with these support points.
template <class Top, class Bottom>
ratmax::Result<Complex> quotient(const Top& numerator, const Bottom& denominator, const Points& t,
                                 ratmax::Degree degree) {
    Points weights = Points::Ones(t.size());
    for (Eigen::Index k = 0; k < t.size(); ++k)
        for (Eigen::Index i = 0; i < t.size(); ++i) weights[k] /= i == k ? 1 : t[k] - t[i];
    ratmax::Result<Complex> fit;
    fit.degree = degree;
    fit.function = {t, Points(weights.cwiseProduct(t.unaryExpr(numerator))),
                    Points(weights.cwiseProduct(t.unaryExpr(denominator)))};
    return fit;
}

/// A stable system with a delay, on the axis or, by the bilinear map, on the circle.
struct RandomModel {
    Points z;
    Eigen::MatrixXcd truth, noise;
    ratmax::Options options;
    int order = 0;

    explicit RandomModel(unsigned seed) {
        Random random(seed);
        options.discrete_time = random.integer(0, 2) == 0;
        options.real_coefficients = random.integer(0, 2) > 0;
        options.inputs = random.integer(1, 2);
        const int outputs = random.integer(1, 3);
        const int modes = random.integer(1, 3);
        order = 2 * modes;
        const Points s = I * even(random.integer(30, 80), 0, 12);
        const auto on_edge = [this](const Points& at) {
            return options.discrete_time ? Points((8 + at.array()) / (8 - at.array())) : at;
        };
        const auto system = [&](const Points& at) {
            return system_response(at, outputs, options.inputs, modes, 1, seed);
        };
        z = on_edge(s);
        truth = system(s) / largest_gain(system, I * even(20000, 0, 30), options.inputs) * 0.999;
        const double size = std::pow(10, random.uniform(-5, -0.7));
        noise = truth.unaryExpr([&](Complex) { return size * random.in_square(); });
        noise.row(0).setZero();
    }
};

} // namespace

TEST_CASE("the peak of a resonance is found, however narrow", "[gain]") {
    const auto one = [](Complex) { return Complex(1); };
    for (const double damping : {0.3, 1e-2, 1e-7}) {
        const auto peak = ratmax::peak_gain(quotient(one, [&](Complex s) { return s * s + 2 * damping * s + 1.0; },
                                                     Eigen::Vector3cd(I, -I, 0), {0, 2}));
        CHECK(relative_difference(peak.gain, 1 / (2 * damping * std::sqrt(1 - damping * damping))) < 1e-12);
        CHECK(std::abs(peak.at - I * std::sqrt(1 - 2 * damping * damping)) < 1e-6 * damping);
    }
}

TEST_CASE("a peak may lie at 0, at infinity, at a pole, or on the circle", "[gain]") {
    const Eigen::Vector2cd t(0, 2);
    const auto plus = [](double c) { return [c](Complex s) { return s + c; }; };
    const auto one = [](Complex) { return Complex(1); };
    CHECK(ratmax::peak_gain(quotient(plus(3), plus(1), t, 1)).at == 0.0);
    CHECK(relative_difference(ratmax::peak_gain(quotient(plus(3), plus(1), t, 1)).gain, 3) < 1e-14);
    CHECK(ratmax::peak_gain(quotient(plus(1), plus(3), t, 1)).at.imag() == infinity);
    CHECK(relative_difference(ratmax::peak_gain(quotient(plus(1), plus(3), t, 1)).gain, 1) < 1e-14);
    CHECK(ratmax::peak_gain(quotient(plus(1), one, t, {1, 0})).gain == infinity);
    CHECK(ratmax::peak_gain(quotient(one, plus(0), t, 1)).gain == infinity);
    CHECK(relative_difference(ratmax::peak_gain(quotient(one, one, t, 1)).gain, 1) < 1e-14);
    CHECK(ratmax::peak_gain(ratmax::Result<double>()).gain == 0);
    CHECK(relative_difference(ratmax::peak_gain(quotient(one, plus(1e-200), t, {0, 1})).gain, 1e200) < 1e-12);
    auto padded = quotient(plus(3), plus(1), t, 2);
    padded.function = {Eigen::Vector3cd(0, 2, 5), Eigen::Vector3cd(-3, 5, 0), Eigen::Vector3cd(-1, 3, 0)};
    CHECK(relative_difference(ratmax::peak_gain(padded).gain, 3) < 1e-14);
    for (const double pole : {0.9, -0.9}) {
        auto fit = quotient(one, plus(-pole), t, 1);
        fit.options.discrete_time = true;
        CHECK(relative_difference(ratmax::peak_gain(fit).gain, 10) < 1e-13);
        CHECK(std::abs(ratmax::peak_gain(fit).at - pole / 0.9) < 1e-6);
    }
}

TEST_CASE("level crossings alone lead to every peak above the level", "[gain]") {
    namespace detail = ratmax::detail;
    for (unsigned seed = 0; seed < 12; ++seed) {
        INFO("seed " << seed);
        Random random(seed);
        const auto draw = [&random](Eigen::Index rows, Eigen::Index columns) {
            return Eigen::MatrixXcd(
                Eigen::MatrixXcd(rows, columns).unaryExpr([&](Complex) { return random.in_square(); }));
        };
        const int inputs = random.integer(1, 3);
        const detail::Region region{seed % 2 == 0};
        const detail::Fit<Complex> fit{draw(6, 1), draw(6, Eigen::Index{inputs} * random.integer(1, 3)), draw(6, 1), 5};
        const auto values = [&fit](const Points& z) {
            return detail::product(detail::cardinal_rows(z, fit), fit.alpha);
        };
        const auto poles = detail::poles_of<Complex>(fit);
        const double level = 0.9999 * largest_gain(values, sweep(detail::to_vector(poles), region.is_disk), inputs);
        const detail::GainCurve<double> curve(fit, poles, region, inputs);
        detail::Meter meter;
        const Reals places = detail::to_vector(detail::LevelCrossings<double>::of_gain(fit, curve, level, meter));
        CHECK(largest_gain(values, places.unaryExpr([&](double x) { return curve.point(x); }), inputs) > level);
    }
}

TEST_CASE("the gain of a matrix is Eigen's largest singular value, also where that is repeated", "[gain]") {
    for (const int ports : {2, 3, 4, 9, 24})
        for (const int repeated : {1, 2, ports}) {
            // Two reflections about singular values that fall slowly, as a low-loss network's do.
            const auto reflection = [ports](unsigned seed) {
                const Points v = cloud(ports, seed).normalized();
                return Eigen::MatrixXcd(Eigen::MatrixXcd::Identity(ports, ports) - 2 * v.lazyProduct(v.adjoint()));
            };
            Reals values = even(ports, 3e100, 2.9e100);
            values.head(repeated).setConstant(values[0]);
            const Eigen::MatrixXcd a =
                Eigen::MatrixXcd(reflection(1) * values.cast<Complex>().asDiagonal()).lazyProduct(reflection(2));
            CHECK(relative_difference(ratmax::detail::largest_singular_value(a), 3e100) < 16 * eps);
            const Eigen::MatrixXcd any = cloud(ports * ports, repeated).reshaped(ports, ports);
            CHECK(relative_difference(ratmax::detail::largest_singular_value(any),
                                      largest_singular_value(any.reshaped(), ports)) <
                  8 * ports * eps); // Eigen's own error
        }
    CHECK(ratmax::detail::largest_singular_value(Eigen::MatrixXcd(Eigen::MatrixXcd::Zero(3, 3))) == 0);
}

TEST_CASE("halving the line finds every peak above the level, unless the gain is too flat for it", "[gain]") {
    namespace detail = ratmax::detail;
    detail::Meter meter;
    for (unsigned seed = 0; seed < 24; ++seed) {
        INFO("seed " << seed);
        Random random(seed);
        // A narrow resonance on a level background. Its gain peaks at 0.5 + 0.1 on the axis beside the pole.
        const Complex pole(-std::pow(10.0, random.uniform(-7, 0)), random.uniform(-30, 30));
        const auto values = [pole](const Points& z) {
            return Eigen::MatrixXcd(0.5 - 0.1 * pole.real() / (z.array() - pole));
        };
        const detail::GainCurve<double> curve(values, false, {pole}, 1, {}, {});
        CHECK_FALSE(detail::places_above(curve, 0.6 * (1 - 1e-9), 10000, meter).value().empty());
        CHECK(detail::places_above(curve, 0.6 * (1 + 1e-9), 10000, meter).value().empty());
    }
    const auto all_pass = [](const Points& z) { return Eigen::MatrixXcd((z.array() - 1) / (z.array() + 1)); };
    const detail::GainCurve<double> flat(all_pass, true, {-1.0}, 1, {}, {});
    CHECK_FALSE(detail::places_above(flat, 1 + 1e-12, 10000, meter).has_value());
}

TEST_CASE("data beyond the limit are met as nearly as can be, and that is proved", "[gain]") {
    const Points s = I * even(60, 0, 6);
    const auto halved = minimax(2 / (s.array() + 1), s, 2, with_gain(1));
    CHECK(halved.status == Status::best);
    CHECK(relative_difference(halved.error, 1) < 1e-6);
    // Singular values 5 and 3, of which 3 and 1 are too much.
    const auto matrix =
        minimax_columns(Points::Ones(s.size()) * Eigen::RowVector4cd(4, 1, 1, 4), s, 1, with_gain(2, 2));
    CHECK(relative_difference(matrix.lower_bound, std::sqrt(10)) < 1e-12);
    CHECK(relative_difference(matrix.error, std::sqrt(10)) < 1e-3);
    CHECK(swept_gain(matrix) <= 2);
}

TEST_CASE("a limit that binds beyond the samples enters the bound", "[gain]") {
    const Points s = I * even(80, 0, 4);
    const Points f = (1 - (1 + s.array()).sqrt() - s.array()).exp();
    const auto free = minimax_columns(f, s, 4, with_gain(100));
    const double limit = 0.8 * ratmax::peak_gain(free).gain;
    REQUIRE(limit > 2);
    const auto fit = minimax_columns(f, s, 4, with_gain(limit));
    CHECK(fit.status == Status::best);
    CHECK(fit.lower_bound > 1.0001 * free.error);
    CHECK(swept_gain(fit) <= limit);
    CHECK(ratmax::peak_gain(fit).gain > 0.999 * limit);
}

TEST_CASE("the gain is within the limit, and the bound below a witness that obeys it", "[gain][slow]") {
    for (unsigned seed = 0; seed < case_count(400) / 10; ++seed) {
        INFO("seed " << seed);
        RandomModel model(seed);
        model.options.max_gain = 1;
        if (seed % 5 == 1) model.options.exact_at = {model.z[0]};
        if (seed % 5 == 2) model.options.max_steps = static_cast<int>(seed / 5 % 12);
        const auto fit = minimax_columns(model.truth + model.noise, model.z, model.order + seed % 3, model.options);
        const Points poles = ratmax::poles(fit);
        CHECK((model.options.discrete_time ? (poles.array().abs() < 1).all() : (poles.real().array() < 0).all()));
        const double swept = swept_gain(fit);
        CHECK(swept <= 1);
        CHECK(ratmax::peak_gain(fit).gain >= swept * (1 - 1e-12));
        CHECK(ratmax::peak_gain(fit).gain <= 1);
        const double witness = model.noise.rowwise().norm().maxCoeff();
        CHECK(fit.lower_bound <= witness);
        if (seed % 5 != 2) CHECK(fit.error <= 1.05 * witness);
        if (seed % 5 == 1) CHECK((fit(model.z[0]).transpose() - model.truth.row(0)).norm() < 1e-15);
    }
}

TEST_CASE("a delay is passive beyond its band, also as a state-space model", "[gain][slow]") {
    const Points s = I * even(200, 0, 2e10);
    const Eigen::MatrixXcd network = lossy_line(s);
    const auto fit = minimax_columns(network, s, 14, with_gain(1, 2));
    ratmax::Options stable = fit.options;
    stable.max_gain.reset();
    stable.stable = true;
    const auto unlimited = minimax_columns(network, s, 14, stable);
    CHECK(swept_gain(unlimited) > 1.001);
    CHECK(swept_gain(fit) <= 1);
    CHECK(fit.error < 2 * unlimited.error);
    CHECK(largest_gain(ratmax::state_space(fit), sweep(ratmax::poles(fit), false), 2) <= 1);
    CHECK(ratmax::peak_gain(fit.column(1)).gain <= ratmax::peak_gain(fit).gain);
}

TEST_CASE("an exact gain of 1 at 0 goes with a limit of 1", "[gain]") {
    const Points s = I * even(80, 0, 4);
    ratmax::Options options = with_gain(1);
    options.exact_at = {0};
    const auto fit = minimax_columns((1 - (1 + s.array()).sqrt() - s.array()).exp(), s, 4, options);
    CHECK(fit(Complex(0))[0] == 1.0);
    CHECK(swept_gain(fit) <= 1 + 64 * eps);
    options.max_gain.reset();
    const auto unlimited = minimax(fit.samples.values, s, 4, options);
    CHECK(ratmax::peak_gain(unlimited).gain > 5);
    CHECK(fit.error < 1.2 * unlimited.error);
}

TEST_CASE("the limit holds in float, on real samples, on domains, and for a target error", "[gain][slow]") {
    const Points s = I * even(100, 0, 5);
    const auto delay = [](auto z) { return std::exp(-z); };
    const auto swept = [](const auto& fit) {
        const ratmax::Barycentric<Complex> r(fit.function.support_points(), fit.function.numerator_weights(),
                                             fit.function.denominator_weights());
        return largest_gain(r, sweep(ratmax::poles(r), false), 1);
    };
    const auto single = minimax(delay, s.cast<std::complex<float>>(), 4, with_gain(1));
    CHECK(swept(single) <= 1);
    CHECK(single.error < 0.01);
    // With z for -z, this is what A-stability asks of a method for stiff equations.
    const auto stiff = minimax([](double x) { return std::exp(-x); }, ratmax::Interval{0, 3}, {0, 1}, with_gain(1));
    CHECK(swept(stiff) <= 1);
    CHECK(stiff.error < 0.15);
    const auto curve =
        minimax(delay, ratmax::Curve{[](double omega) { return I * omega; }, 0, 5}, {5, 4}, with_gain(1));
    CHECK(curve.degree == 4);
    CHECK(swept(curve) <= 1);
    CHECK(relative_difference(curve.error, single.error) < 0.05);
    const auto lowest = minimax(delay, s, ratmax::TargetError{1e-4}, with_gain(1));
    CHECK(swept(lowest) <= 1);
    CHECK(lowest.error <= 1e-4);
}

TEST_CASE("resolved poles keep a noisy fit as good between the samples", "[gain][slow]") {
    const Points s = I * even(201, 0, 10);
    const auto every_other = Eigen::seq(0, s.size() - 1, 2);
    const auto f = [](Complex at) { return std::exp(-0.5 * at) / (1.0 + 0.3 * at); };
    for (unsigned seed = 0; seed < 4; ++seed) {
        Random random(seed);
        const Points noisy =
            s.unaryExpr([&](Complex at) { return f(at) + (at == 0.0 ? 0.0 : 0.01) * random.in_square(); });
        ratmax::Options options;
        options.real_coefficients = options.resolved = true;
        options.discrete_time = seed % 2 == 1;
        const auto on_edge = [&](const Points& at) {
            return options.discrete_time ? Points((0.3 * at).array().exp()) : at;
        };
        const auto fit = minimax(noisy(every_other), on_edge(s(every_other)), 12, options);
        const Points poles = ratmax::poles(fit);
        // Narrow poles gain little on noise, so all keep the whole spacing from the edge.
        if (options.discrete_time) CHECK(poles.cwiseAbs().maxCoeff() <= 1 - 0.9999 * 0.03);
        else CHECK(poles.real().maxCoeff() <= -0.9999 * 0.1);
        const Points dense = I * even(5000, 0, 10);
        CHECK((fit(on_edge(dense)) - dense.unaryExpr(f)).cwiseAbs().maxCoeff() < 2 * fit.error);
    }
}

TEST_CASE("a resolved fit keeps a narrow resonance that the samples show, down to a third of their spacing", "[gain]") {
    const Points s = I * even(101, 0, 10);
    ratmax::Options options;
    options.real_coefficients = options.resolved = true;
    for (const double depth : {0.04, 0.01}) {
        const Complex pole(-depth, 5.03);
        Random random(1);
        const Points f = s.unaryExpr([&](Complex at) {
            return 0.04 / (at - pole) + 0.04 / (at - std::conj(pole)) + (at == 0.0 ? 0.0 : 0.01) * random.in_square();
        });
        const auto fit = minimax(f, s, 6, options);
        const Points poles = ratmax::poles(fit);
        Eigen::Index nearest = 0;
        (poles.array() - pole).abs().minCoeff(&nearest);
        CHECK(relative_difference(-poles[nearest].real(), std::max(depth, 0.1 / 3)) < 0.05);
        CHECK(poles.real().maxCoeff() <= -0.3333 * 0.1);
    }
}

TEST_CASE("in discrete time the stable best of 1 / (z - 2) has Nehari's error", "[gain]") {
    ratmax::Options options;
    // On samples alone, poles that hide between them could do a little better.
    options.discrete_time = options.resolved = true;
    const auto fit = minimax([](Complex z) { return 1.0 / (z - 2.0); }, circle(400), 2, options);
    CHECK((ratmax::poles(fit).array().abs() < 1).all());
    CHECK(relative_difference(fit.error, 1.0 / 3) < 1e-3);
}

TEST_CASE("options for models that have no meaning are refused", "[gain]") {
    const Points s = I * even(20, 0, 2);
    const Points f = 2 / (s.array() + 1);
    CHECK_REFUSES(minimax(f, s, 2, with_gain(0)), "options.max_gain is 0");
    CHECK_REFUSES(minimax(f, s, 2, with_gain(not_a_number)), "positive, finite gain");
    CHECK_REFUSES(minimax(f, s, 2, with_gain(1, 2)), "options.inputs is 2, and there are 1");
    CHECK_REFUSES(minimax(f, s, 2, with_gain(1, 0)), "options.inputs is 0");
    ratmax::Options options = with_gain(1);
    options.exact_at = {0};
    CHECK_REFUSES(minimax(f, s, 2, options), "more gain than options.max_gain allows");
    options = {};
    options.resolved = true;
    CHECK_REFUSES(minimax(f, circle(20), 2, options), "Z[0] is not on the imaginary axis");
    options.discrete_time = true;
    CHECK_REFUSES(minimax(f, s, 2, options), "not on the unit circle");
}
