// Models with fewer states, against Hankel singular values, known models, and sweeps of the whole axis.
#include "support/impedances.hpp"
#include "support/modal_solver.hpp"
#include "support/noise.hpp"

namespace {

using ratmax::minimax;

/// Of a model of several columns, by Eigen's SVD.
template <class Model, class Fit> double measured_error(const Model& model, const Fit& fit) {
    const Eigen::MatrixXcd errors =
        fit.samples.values.template cast<Complex>() - model(fit.samples.points).template cast<Complex>();
    double largest = 0;
    for (Eigen::Index j = 0; j < errors.rows(); ++j)
        largest = std::max(largest, fit.samples.weights[j] * largest_singular_value(errors.row(j), fit.options.inputs));
    return largest;
}

/// The sum of sizes[k] (s - speeds[k]) / (s + speeds[k]) on the diagonal, turned by a reflection on each side. Each
/// term is all-pass, so the sizes are the Hankel singular values.
Eigen::MatrixXcd turned_all_passes(const Points& s, const Reals& sizes, const Reals& speeds) {
    const Eigen::Index ports = sizes.size();
    const auto reflection = [](const Reals& v, Eigen::Index i, Eigen::Index k) {
        return (i == k ? 1 : 0) - 2 * v[i] * v[k] / v.squaredNorm();
    };
    Eigen::MatrixXcd values = Eigen::MatrixXcd::Zero(s.size(), ports * ports);
    for (Eigen::Index entry = 0; entry < values.cols(); ++entry)
        for (Eigen::Index k = 0; k < ports; ++k)
            values.col(entry).array() += reflection(speeds, entry / ports, k) * reflection(sizes, entry % ports, k) *
                                         sizes[k] * (s.array() - speeds[k]) / (s.array() + speeds[k]);
    return values;
}

/// A passive system with known states, a disturbance of it, and options that it obeys.
struct DisturbedSystem {
    Points z;
    Eigen::MatrixXcd values;
    Reals weights;
    ratmax::Options options;
    int degree = 0;
    int states = 0;
    double error = 0; ///< of the undisturbed system

    explicit DisturbedSystem(unsigned seed) {
        Random random(seed);
        const auto one_in = [&random](int n) { return random.integer(1, n) == 1; };
        const int ports = random.integer(1, 3);
        options = physical_model(ports);
        options.positive_real = one_in(3);
        options.discrete_time = one_in(3);
        const int outputs = options.positive_real ? ports : random.integer(1, 3);
        const double span = random.uniform(0.5, options.discrete_time ? 1.5 : 4);
        Points s = I * decades(random.integer(60, 150), -0.5, span + (one_in(3) ? -0.2 : 1));
        if (one_in(2)) s[0] = 0;
        const Points all = join<Points>({s, I * decades(400, -2, span + 2)});
        Eigen::MatrixXcd truth = Eigen::MatrixXcd::Zero(all.size(), Eigen::Index{outputs} * ports);
        Eigen::MatrixXcd disturbance = truth;
        double depth = infinity;
        for (int k = 0, modes = random.integer(1, 4), more = random.integer(1, 3); k < modes + more; ++k) {
            const double speed = std::pow(10.0, random.uniform(0, span));
            const bool is_pair = !one_in(3);
            const Complex pole = is_pair ? std::polar(speed, pi / 2 + random.uniform(0.1, 0.8)) : -speed;
            const Points term =
                is_pair
                    ? Points(-2 * pole.real() * all.array() / ((all.array() - pole) * (all.array() - std::conj(pole))))
                    : Points(speed / (all.array() + speed));
            const Points shape = cloud(3, seed * 16 + k);
            for (Eigen::Index entry = 0; entry < truth.cols(); ++entry)
                (k < modes ? truth : disturbance).col(entry) +=
                    term * (std::arg(shape[entry / ports]) *
                            std::arg(options.positive_real ? shape[entry % ports] : I * shape[entry % ports]));
            (k < modes ? states : degree) += is_pair ? 2 : 1;
            depth = std::min(depth, options.discrete_time ? 1 - std::abs((4.0 + pole) / (4.0 - pole)) : -pole.real());
        }
        degree += states;
        z = options.discrete_time ? Points((4.0 + s.array()) / (4.0 - s.array())) : s;
        const double scale = std::pow(10.0, random.uniform(-9, 9));
        if (!options.discrete_time) z *= scale;
        if (one_in(3)) options.stability_margin = 0.9 * depth * (options.discrete_time ? 1 : scale);
        disturbance *= std::pow(10.0, random.uniform(-6, -1)) * truth.norm() / disturbance.norm();
        if (one_in(4)) options.exact_at = {z[one_in(2) ? 0 : s.size() / 2]};
        // A value on the very edge of passivity may leave no room for a fit.
        for (int i = 0; i < ports && options.positive_real && !options.exact_at.empty(); ++i)
            truth.col(i * (ports + 1)).array() += 0.01;
        values = (truth + disturbance).topRows(s.size());
        weights = one_in(3) ? Reals(1 / (values.rowwise().norm().array() + 1e-3)) : Reals::Ones(s.size());
        double gain = 0;
        for (Eigen::Index j = 0; j < all.size(); ++j) {
            gain = std::max({gain, largest_singular_value(truth.row(j), ports),
                             largest_singular_value(truth.row(j) + disturbance.row(j), ports)});
            if (j < s.size()) error = std::max(error, weights[j] * largest_singular_value(disturbance.row(j), ports));
        }
        if (one_in(3)) options.max_gain = gain * 1.01;
    }
};

/// Enough for the exact values, and no more than the fit has.
int possible_states(const ratmax::ColumnsResult<Complex>& fit, int wanted) {
    const int least = 2 * fit.options.inputs * static_cast<int>(fit.options.exact_at.size());
    return std::min(std::max(wanted, least), static_cast<int>(ratmax::state_space(fit).A.rows()));
}

template <class Small, class Fit> void check_promises(const Small& small, const Fit& fit) {
    const ratmax::Options& options = fit.options;
    const Points poles = small.poles.template cast<Complex>();
    const double unit = std::numeric_limits<decltype(small.error)>::epsilon();
    CHECK(poles.size() == small.model.A.rows());
    for (const Complex pole : poles)
        CHECK((options.discrete_time ? 1 - std::abs(pole) : -pole.real()) > options.stability_margin);
    const Points everywhere = sweep(poles, options.discrete_time, 100);
    const double size = fit.samples.values.cwiseAbs().maxCoeff();
    if (options.max_gain)
        CHECK(largest_gain(small.model, everywhere, options.inputs) <= *options.max_gain * (1 + 1e3 * unit));
    CHECK(largest_gain(small.model, everywhere, options.inputs) <= ratmax::peak_gain(small).gain * (1 + 1e4 * unit));
    if (options.positive_real) CHECK(least_real_part(small.model, everywhere, options.inputs, size) >= -1e3 * unit);
    for (const Complex z : options.exact_at) CHECK((small.model(z) - fit(z)).norm() <= 1e5 * unit * size);
    CHECK(std::abs(measured_error(small.model, fit) - small.error) <=
          1e-6 * small.error + 1e5 * unit * size * fit.samples.weights.maxCoeff());
    CHECK(small.model.error == small.error);
    CHECK(small.lower_bound <= small.error);
}

} // namespace

TEST_CASE("the error and the bound meet at a Hankel singular value", "[reduce]") {
    const Reals sizes{{1, 0.3, 0.1, 1e-7}};
    const Points s = I * decades(300, -4, 6);
    const Eigen::MatrixXcd values = turned_all_passes(s, sizes, Reals{{5, 1, 40, 13}});
    for (const bool discrete_time : {false, true}) {
        ratmax::Options options = physical_model(4);
        options.discrete_time = discrete_time;
        const auto fit = ratmax::minimax_columns(
            values, discrete_time ? Points((9.0 + s.array()) / (9.0 - s.array())) : s, 4, options);
        for (const int states : {0, 1, 2, 3}) {
            INFO(states << " states, discrete " << discrete_time);
            const auto small = ratmax::reduce(fit, states);
            CHECK(small.model.A.rows() == states);
            CHECK(small.model.discrete_time == discrete_time);
            CHECK(small.lower_bound <= sizes[states]);
            CHECK(small.lower_bound > 0.99 * sizes[states]);
            CHECK(small.error < 1.01 * sizes[states]);
            check_promises(small, fit);
        }
        CHECK(ratmax::reduce(fit, ratmax::TargetError{0.11}).model.A.rows() == 2);
        CHECK(ratmax::reduce(fit, ratmax::automatic).model.A.rows() == 4);
    }
}

TEST_CASE("no bound passes a known model, and every promise is kept", "[reduce]") {
    Tally tally;
    const unsigned cases = case_count(160) / 4;
    for (unsigned seed = 0; seed < cases; ++seed) {
        INFO("seed " << seed);
        const DisturbedSystem system(seed);
        ratmax::Options options = system.options;
        options.effort = 0;
        const auto fit = ratmax::minimax_columns(system.values, system.z, system.degree, system.weights, options);
        const int states = possible_states(fit, system.states);
        const auto check = [&](const auto& small) {
            CHECK(small.model.A.rows() <= states);
            CHECK((small.lower_bound <= system.error || states < system.states));
            check_promises(small, fit);
            // The known model misses an exact value by as much as its error.
            const bool reaches = small.error <= system.error * (options.exact_at.empty() ? 1.01 : 3);
            ++tally[reaches ? "reached" : "missed"];
        };
        // The known model has no exact values, so with them there may be none to find.
        const std::string refused = refusal([&] { check(ratmax::reduce(fit, states)); });
        CHECK((refused.empty() || !options.exact_at.empty()));
    }
    show(tally);
    CHECK(tally["reached"] >= 0.95 * cases);
}

TEST_CASE("promises are kept far below the states that the data need", "[reduce]") {
    for (unsigned seed = 0; seed < case_count(120) / 4; ++seed) {
        INFO("seed " << seed);
        DisturbedSystem system(seed + 100000);
        system.options.effort = 0;
        const auto fit =
            ratmax::minimax_columns(system.values, system.z, system.degree, system.weights, system.options);
        check_promises(ratmax::reduce(fit, possible_states(fit, system.states / 2)), fit);
    }
}

TEST_CASE("poles that meet part again the other way, with the same response", "[reduce]") {
    using ratmax::detail::ModeSum;
    const double half = 1e-3;
    const Points c{{1, 2}}, b{{3, -1}}, turn{{0.5, -1}};
    const ModeSum<double> reals{{{-1 + half, (c + half * turn) / half, b + half * turn},
                                 {-1 - half, (c - half * turn) / half, half * turn - b}},
                                Eigen::MatrixXd::Zero(2, 2)};
    const Points s = I * even(9, 0, 4);
    const auto joined = ratmax::detail::starts_past_meetings(reals);
    REQUIRE(joined.size() == 1);
    CHECK(std::abs(joined[0].modes.at(0).pole - Complex(-1, half)) < 1e-12);
    CHECK((joined[0].values(s) - reals.values(s)).norm() < 10 * half * half * reals.values(s).norm());
    const auto parted = ratmax::detail::starts_past_meetings(joined[0]);
    REQUIRE(parted.size() == 1);
    CHECK(parted[0].modes.size() == 2);
    CHECK((parted[0].values(s) - reals.values(s)).norm() < 10 * half * half * reals.values(s).norm());
}

TEST_CASE("a passive bus keeps its accuracy with fewer states", "[reduce][slow]") {
    const Points s = I * even(150, 0, 1.5e10);
    ratmax::Options options = with_gain(1, 4);
    options.resolved = true;
    for (const bool is_exact : {false, true}) {
        if (is_exact) options.exact_at = {0};
        const auto fit = ratmax::minimax_columns(coupled_lines(s, 2, 1e-9), s, 12, options);
        const auto small = ratmax::reduce(fit, ratmax::automatic);
        INFO("exact " << is_exact);
        CHECK(small.model.A.rows() <= 32);
        CHECK(small.error <= 1.1001 * measured_error(fit, fit));
        CHECK(small.poles.real().maxCoeff() <= -1.5e10 / 149 / 3);
        check_promises(small, fit);
        CHECK(mentions(ratmax::spice_subcircuit(small.model, "bus").text,
                       "with " + std::to_string(small.poles.size()) + " states"));
    }
}

TEST_CASE("an exact passive fit is reduced to the states of its system", "[reduce]") {
    const Points s = I * even(200, 0.1, 3);
    const Eigen::Matrix3d identity = Eigen::Matrix3d::Identity();
    const Eigen::Vector3d first(1, -0.5, 0.3), second(0.2, 0.7, -1);
    Eigen::MatrixXcd Z(s.size(), 9), S(s.size(), 9);
    for (Eigen::Index j = 0; j < s.size(); ++j) {
        const auto tank = [at = s[j]](double omega) { return 0.1 * at / (at * at + 0.1 * at + omega * omega); };
        const Eigen::Matrix3cd impedance = tank(1) * first * first.transpose() + tank(2) * second * second.transpose();
        Z.row(j) = impedance.reshaped();
        S.row(j) = ((impedance + identity).inverse() * (impedance - identity)).reshaped();
    }
    ratmax::Options positive = physical_model(3);
    positive.positive_real = true;
    for (const auto& fit :
         {ratmax::minimax_columns(Z, s, 4, positive), ratmax::minimax_columns(S, s, 4, with_gain(1, 3))}) {
        const auto small = ratmax::reduce(fit, ratmax::automatic);
        CHECK(small.model.A.rows() == 4);
        CHECK(small.error < 2e-11);
        check_promises(small, fit);
    }
}

TEST_CASE("an impedance keeps its term in s", "[reduce]") {
    const Points s = I * decades(200, -1, 5);
    Random random(4);
    const Eigen::MatrixXcd values = Foster(s, 1, 3, 3, 3, random).values + 1e-3 * s;
    const auto fit = ratmax::minimax_columns(values, s, {10, 9}, ratmax::relative, passive_impedance());
    const auto small = ratmax::reduce(fit, 5);
    CHECK(relative_difference(small.model.proportional(0, 0), 1e-3) < 1e-6);
    CHECK(small.error < 1.2 * ratmax::minimax_columns(values, s, {6, 5}, ratmax::relative, passive_impedance()).error);
    check_promises(small, fit);
}

TEST_CASE("one function, real samples, floats and repeated poles are reduced", "[reduce]") {
    const Reals x = decades(200, -2, 2);
    const Reals f = (1 + x.array()).rsqrt();
    const auto one = ratmax::reduce(minimax(f, x, 8, physical_model()), 3);
    CHECK(relative_difference(one.error, minimax(f, x, 3).error) < 2e-3);
    CHECK(relative_difference(one.model(3.0), 0.5) < 3 * one.error);
    CHECK(one.lower_bound > 0);

    const Points s = I * even(120, 0, 1.2e10);
    const auto rough = ratmax::minimax_columns(Eigen::MatrixXcf(lossy_line(s).cast<std::complex<float>>()),
                                               Eigen::VectorXcf(s.cast<std::complex<float>>()), 10, with_gain(0.95, 2));
    const auto small = ratmax::reduce(rough, 12);
    CHECK(relative_difference(measured_error(small.model, rough), static_cast<double>(small.error)) < 0.01);
    const ratmax::ColumnsStateSpace<Complex> in_double{ratmax::detail::in_precision<double>(small.model)};
    CHECK(largest_gain(in_double, sweep(small.poles.cast<Complex>(), false), 2) <= 0.95);

    const Points z = turned(even(200, 0, pi));
    ratmax::Options delays = physical_model();
    delays.discrete_time = true;
    delays.fixed_poles.assign(40, 0);
    const auto filter = ratmax::reduce(minimax(Points(z.array() / (z.array() - 0.5)), z, 40, delays), 1);
    CHECK(std::abs(filter.poles[0] - 0.5) < 1e-9);
}

TEST_CASE("a reduction can be stopped, and says when its target is out of reach", "[reduce]") {
    const Points s = I * even(120, 0, 1.2e10);
    const auto fit = ratmax::minimax_columns(lossy_line(s), s, 6, with_gain(1, 2));
    ratmax::ModalOptions options;
    options.on_step = [](const ratmax::Step& step) { return step.index < 3; };
    for (const ratmax::Goal goal : {ratmax::Goal(8), ratmax::Goal(ratmax::automatic)}) {
        const auto stopped = ratmax::reduce(fit, goal, options);
        CHECK(stopped.status == Status::stopped);
        check_promises(stopped, fit);
    }
    const auto missed = ratmax::reduce(fit, ratmax::TargetError{1e-9});
    CHECK(missed.status == Status::target_missed);
    CHECK(missed.error <= measured_error(fit, fit) * (1 + 1e-9));
}

TEST_CASE("what cannot be reduced is refused with the cause", "[reduce]") {
    const Points s = I * decades(50, -1, 1);
    ratmax::Options real;
    real.real_coefficients = true;
    CHECK_REFUSES(ratmax::reduce(minimax(Points(1 / (s.array() - 2.0)), s, 1, real), 0), "not stable");
    CHECK_REFUSES(ratmax::reduce(minimax(Points(1 / (s.array() + 2.0 + I)), s, 1), 0), "complex coefficients");
    ratmax::Options exact = physical_model();
    exact.exact_at = {s[5], s[40]};
    const auto fit = minimax(Points((1 + s.array()).rsqrt()), s, 5, exact);
    CHECK_REFUSES(ratmax::reduce(fit, 6), "the fit has only 5");
    CHECK_REFUSES(ratmax::reduce(fit, -1), "states is -1");
    CHECK_REFUSES(ratmax::reduce(fit, {2, 3}), "give one number");
    CHECK_REFUSES(ratmax::reduce(fit, 0), "exact values");
    CHECK(ratmax::reduce(fit, 5).error <= fit.error * (1 + 1e-6));
}
