// Seeded noisy impedances, under constraints that are drawn together. The network itself meets them all, so its error
// is a witness. RATMAX_CASES sets how many, and prints the share of each outcome.
#include "support/impedances.hpp"
#include "support/noise.hpp"
#include "support/oracle.hpp"

namespace {

struct Drawn {
    Points z;
    Eigen::MatrixXcd f, noise;
    Reals weights;
    ratmax::Degree type;
    ratmax::Options options;
    bool least_squares = false;
};

Drawn draw(unsigned seed) {
    Random random(seed);
    const auto chance = [&random](double share) { return random.uniform(0, 1) < share; };
    const double span = random.uniform(0.5, 3);
    const Points s = I * decades(90, -0.3, span + 0.3);
    const int ports = chance(0.6) ? 1 : 2;
    Foster network(s, ports, random.integer(0, 2), random.integer(1, 2), span, random);
    Drawn drawn{
        s,           {}, {}, Reals::Ones(s.size()), network.poles.size() + int(chance(0.2)), passive_impedance(ports),
        chance(0.25)};
    ratmax::Options& options = drawn.options;
    options.real_coefficients = chance(0.8);
    options.stable = true;
    options.positive_real = chance(0.8);
    options.discrete_time = chance(0.2);
    // An exact value leaves no repair, so the search needs some room within the constraint.
    const bool is_exact = chance(0.2);
    for (int i = 0; i < ports && is_exact; ++i) network.values.col(i * (ports + 1)).array() += 1e-3;
    const bool grows = !options.discrete_time && chance(0.3);
    if (grows) network.add(s / std::abs(s[60]), ports, random);
    drawn.type.numerator += int(grows);
    if (!grows && chance(0.25)) options.max_gain = 2.0 * ports * ports * static_cast<double>(network.poles.size());
    const auto mapped = [&](Complex at) { return options.discrete_time ? (8.0 + at) / (8.0 - at) : at; };
    drawn.z = s.unaryExpr(mapped);
    double depth = infinity;
    for (const Complex pole : network.poles)
        depth = std::min(depth, options.discrete_time ? 1 - std::abs(mapped(pole)) : -pole.real());
    if (chance(0.3)) options.stability_margin = 0.9 * depth;
    if (chance(0.5)) options.fixed_poles = {mapped(network.poles[0])};
    if (chance(0.2)) options.fixed_poles.resize(network.poles.size());
    for (std::size_t k = 0; k < options.fixed_poles.size(); ++k) options.fixed_poles[k] = mapped(network.poles[k]);
    if (chance(0.5)) drawn.weights = network.values.rowwise().norm().cwiseInverse();
    const double level =
        (drawn.weights.asDiagonal() * network.values).cwiseAbs().maxCoeff() * std::pow(10.0, random.uniform(-5, -1.5));
    drawn.noise = with_noise(Eigen::MatrixXcd(0 * network.values), level, seed);
    if (is_exact) {
        drawn.noise.row(40).setZero();
        options.exact_at = {drawn.z[40]};
    }
    drawn.f = network.values + drawn.weights.cwiseInverse().asDiagonal() * drawn.noise;
    return drawn;
}

void check_constraints(const ratmax::ColumnsResult<Complex>& fit, const Drawn& drawn) {
    const ratmax::Options& options = drawn.options;
    const Points poles = ratmax::poles(fit);
    for (const Complex pole : poles)
        CHECK((options.discrete_time ? 1 - std::abs(pole) : -pole.real()) > options.stability_margin);
    for (const Complex pole : options.fixed_poles) CHECK((poles.array() == pole).any());
    if (!options.exact_at.empty())
        CHECK((fit(drawn.z[40]).transpose() - drawn.f.row(40)).norm() < 1e-13 * drawn.f.row(40).norm());
    const Points points = sweep(poles, options.discrete_time, 60);
    const double floor = drawn.f.cwiseAbs().maxCoeff();
    const auto check_values = [&](const auto& model) {
        if (options.positive_real) CHECK(least_real_part(model, points, options.inputs, floor) > -1e-12);
        if (options.max_gain) CHECK(largest_gain(model, points, options.inputs) <= *options.max_gain);
    };
    check_values(fit);
    if (options.positive_real) CHECK(ratmax::positive_realness(fit).holds);
    if (!options.real_coefficients) return;
    const auto model = ratmax::state_space(fit);
    CHECK(model.error < 1.02 * fit.error);
    check_values(model);
}

} // namespace

TEST_CASE("constraints hold together, no bound passes the witness, and nearly all fits reach it", "[combinations]") {
    Tally tally;
    const unsigned cases = case_count(400) / 10;
    for (unsigned seed = 0; seed < cases; ++seed) {
        INFO("seed " << seed);
        const Drawn drawn = draw(seed);
        const auto fit = drawn.least_squares
                             ? ratmax::least_squares_columns(drawn.f, drawn.z, drawn.type, drawn.weights, drawn.options)
                             : ratmax::minimax_columns(drawn.f, drawn.z, drawn.type, drawn.weights, drawn.options);
        const double witness = drawn.noise.rowwise().norm().maxCoeff();
        CHECK(fit.lower_bound <= witness);
        check_constraints(fit, drawn);
        CHECK(is_proved(fit));
        const double ratio = drawn.least_squares ? fit.rms_error / rms_of(drawn.noise) : fit.error / witness;
        ++tally[ratio < 1.02 ? "reached" : ratio < 2 ? "within twice" : "worse"];
    }
    CHECK(10 * tally["reached"] >= 9 * cases);
    show(tally);
}
