// Each of the search's heuristics is switched off, on problems that then end worse or take more counted work.
#include "support/testing.hpp"

namespace {

using ratmax::detail::Settings;

struct Outcome {
    bool certified;
    double error;
    double work; ///< multiply-adds on samples, and steps on a domain
};

using Run = std::function<Outcome(const Settings&)>;

template <class Values, class Z>
Run on_samples(const Values& f, const Z& z, const Reals& w, ratmax::Degree type, const ratmax::Options& options = {}) {
    namespace detail = ratmax::detail;
    using Scalar = typename Z::Scalar;
    return [table = detail::gather_columns(f, z, w, options), type, options](const Settings& settings) {
        auto samples = detail::prepare(table);
        detail::declared_transforms<Scalar>(options, detail::AtZero::regular).reduce(samples);
        auto prepared = detail::make_problem<Scalar>(samples);
        detail::apply_options(prepared, options, settings);
        detail::Progress progress(options.on_step);
        const auto& problem = prepared.problem;
        const auto solve = [&](const detail::Problem<Scalar>& on) {
            return detail::Reached<detail::Solution<Scalar>>{detail::solve_type<Scalar>({on, type, {}, progress})};
        };
        const auto found = detail::with_compressed_columns<Scalar>(problem, infinity, progress, solve).outcome;
        const double error = found.best.error;
        return Outcome{detail::meets(problem, error, found.bound()) || problem.at_rounding(error), error,
                       problem.meter->spent()};
    };
}

template <class Scalar> Run noisy(unsigned seed) {
    const RandomCase<Scalar> problem = random_case<Scalar>(seed);
    return on_samples(problem.f, problem.z, problem.w, problem.degree);
}

/// With more resonances than poles.
Run response(unsigned seed) {
    const Points s = frequencies(200, -0.5, 2.5);
    return on_samples(system_response(s, 1, 1, 30, 2, seed), s, Reals::Ones(s.size()), 6 + seed % 16);
}

Run hard_problem(const std::string& name) {
    const Case problem = named(hard(), name);
    return on_samples(problem.f, problem.z, Reals::Ones(problem.z.size()), problem.degree);
}

/// The degree that `automatic` chooses stands for the error.
Run degree_of(const std::string& name) {
    return [problem = named(hard(), name)](const Settings& settings) {
        const ratmax::Options options;
        ratmax::detail::Progress progress(options.on_step);
        const auto table = ratmax::detail::gather(problem.f, problem.z, ratmax::detail::Unweighted());
        const auto fit = ratmax::detail::solve_table(table, ratmax::automatic, options, progress, settings);
        return Outcome{false, static_cast<double>(fit.degree.denominator), 0};
    };
}

Run stable_fit_of_unstable(unsigned seed) {
    ratmax::Options physical;
    physical.real_coefficients = physical.stable = true;
    Random noise(seed);
    const Points s = I * decades(300, -0.5, 2.5);
    const Points f = s.unaryExpr([&, system = resonances(4, 2, -0.03, seed)](Complex at) {
        return system(at) * (1.0 + 0.01 * noise.in_square());
    });
    return on_samples(f, s, Reals::Ones(s.size()), 6, physical);
}

Run all_poles(int degree) {
    ratmax::Options real;
    real.real_coefficients = true;
    const Points s = I * decades(23, -2, 2);
    return on_samples(Points(s.array() + 1), s, Reals::Ones(s.size()), {0, degree}, real);
}

/// Of low order, so that AAA is much of the work.
Run many_columns() {
    const Points s = frequencies(200, -0.5, 2.5);
    return on_samples(system_response(s, 8, 8, 8, 2, 1), s, Reals::Ones(s.size()), 16);
}

Run many_resonances() {
    const Points s = frequencies(200, -0.5, 2.5);
    return on_samples(system_response(s, 2, 2, 40, 2, 1), s, Reals::Ones(s.size()), 40);
}

Run many_samples() {
    const Reals x = even(100000);
    return on_samples(Reals((1.1 - x.array()).sqrt()), x, Reals::Ones(x.size()), 4);
}

Run on_interval(const std::function<double(double)>& f, const ratmax::Interval<double>& interval, ratmax::Degree type,
                bool relative = false, double tolerance = 1e-6) {
    return [=](const Settings& settings) {
        double steps = 0;
        ratmax::Options options;
        options.tolerance = tolerance;
        options.on_step = [&steps](const ratmax::Step&) { return ++steps > 0; };
        ratmax::detail::Progress progress(options.on_step, options.max_steps,
                                          [] { return ratmax::detail::Progress::Clock::time_point(); });
        const auto fit =
            ratmax::detail::solve_domain<double>(interval.pieces, {f, {}, relative}, type, options, progress, settings);
        return Outcome{fit.status != Status::uncertified, fit.error, steps};
    };
}

/// The best fit to these is often of lower type.
Run wave(unsigned seed) {
    Random random(seed);
    const double frequency = random.uniform(2, 20);
    const double phase = random.uniform();
    return on_interval(
        [=](double x) {
            return seed % 2 == 0 ? std::cos(frequency * x + phase) : std::abs(std::sin(frequency * x / 3 + phase));
        },
        {-1, 1}, random.integer(2, 14));
}

Run cusps(double frequency, int degree) {
    return on_interval([=](double x) { return std::sqrt(std::abs(std::sin(frequency * x + 0.2))); }, {-1, 1}, degree);
}

Run root(int degree) {
    return on_interval([](double x) { return std::sqrt(x); }, {0, 1}, degree, false, 1e-10);
}

Run decay(int power) {
    return on_interval([power](double x) { return std::pow(1 + x, -power) * (1 + std::exp(-x)); }, {0, infinity},
                       {8, 8 + power}, true);
}

/// Whether one of the problems loses its certificate, or gets 1% more error or 5% more work.
bool is_needed(bool Settings::*heuristic, const std::vector<Run>& problems) {
    Settings without;
    without.*heuristic = false;
    return std::any_of(problems.begin(), problems.end(), [&](const Run& run) {
        const Outcome on = run({});
        const Outcome off = run(without);
        return (on.certified && !off.certified) || (!off.certified && off.error > 1.01 * on.error) ||
               off.work > 1.05 * on.work;
    });
}

} // namespace

TEST_CASE("each heuristic and restart is needed", "[settings]") {
    CHECK(is_needed(&Settings::detect_symmetry, {response(24), response(31)}));
    CHECK(is_needed(&Settings::thin_samples, {many_samples()}));
    CHECK(is_needed(&Settings::compress_columns, {many_columns()}));
    CHECK(is_needed(&Settings::stop_at_rounding, {noisy<double>(0), noisy<Complex>(0)}));
    CHECK(is_needed(&Settings::aaa_on_subset, {hard_problem("sign_disks"), response(1)}));
    CHECK(is_needed(&Settings::sketch_columns, {many_columns()}));
    CHECK(is_needed(&Settings::level_growth, {decay(4), decay(6)}));
    CHECK(is_needed(&Settings::blend_aaa, {hard_problem("sign_disks"), wave(13)}));
    CHECK(is_needed(&Settings::blend_lawson, {response(5), response(6)}));
    CHECK(is_needed(&Settings::momentum, {wave(19), response(30)}));
    CHECK(is_needed(&Settings::damp_oscillation, {noisy<Complex>(8), noisy<Complex>(15), noisy<double>(54)}));
    CHECK(is_needed(&Settings::mix_vectors, {hard_problem("sign_disks"), response(30)}));
    CHECK(is_needed(&Settings::update_by_gram, {response(7), response(8), wave(3)}));
    CHECK(is_needed(&Settings::use_structure, {many_resonances()}));
    CHECK(is_needed(&Settings::remez, {decay(4), decay(6)}));
    CHECK(is_needed(&Settings::complete_reference, {noisy<double>(15), noisy<double>(238)}));
    CHECK(is_needed(&Settings::shift_remez, {wave(19), wave(57)}));
    CHECK(is_needed(&Settings::second_order_correction, {response(17), noisy<Complex>(83)}));
    CHECK(is_needed(&Settings::curvature, {response(17), noisy<Complex>(65)}));
    CHECK(is_needed(&Settings::move_support, {noisy<double>(67), wave(19)}));
    CHECK(is_needed(&Settings::abandon_slow_descents, {response(30), noisy<Complex>(1268)}));
    CHECK(is_needed(&Settings::correct_sign_changing, {noisy<double>(243), noisy<double>(275)}));
    CHECK(is_needed(&Settings::pad_multipliers, {noisy<Complex>(225), noisy<Complex>(376)}));
    CHECK(is_needed(&Settings::deflate_bounds, {wave(3), wave(25)}));
    CHECK(is_needed(&Settings::spread_hidden_poles, {cusps(11, 42), cusps(6, 19)}));
    CHECK(is_needed(&Settings::free_lone_poles, {noisy<double>(815), noisy<double>(2000), noisy<double>(567)}));
    CHECK(is_needed(&Settings::resume_descent, {noisy<Complex>(168), noisy<Complex>(374)}));
    CHECK(is_needed(&Settings::continue_lawson, {response(23), response(6)}));
    CHECK(is_needed(&Settings::poles_on_one_side, {response(6), response(23)}));
    CHECK(is_needed(&Settings::start_afresh, {noisy<Complex>(753), noisy<Complex>(2461), noisy<Complex>(4783)}));
    CHECK(is_needed(&Settings::shorten_longer_side, {all_poles(21), all_poles(24)}));
    CHECK(is_needed(&Settings::one_degree_less, {wave(45), wave(57)}));
    CHECK(is_needed(&Settings::two_degrees_less, {noisy<double>(90), noisy<double>(1089), wave(95)}));
    CHECK(is_needed(&Settings::semidefinite_program, {hard_problem("symmetry"), noisy<Complex>(272)}));
    CHECK(is_needed(&Settings::move_a_pole,
                    {stable_fit_of_unstable(1), stable_fit_of_unstable(2), stable_fit_of_unstable(3)}));
    CHECK(is_needed(&Settings::choose_by_aaa, {degree_of("sign_disks")}));
    CHECK(is_needed(&Settings::refine_by_aaa, {decay(6), wave(19)}));
    CHECK(is_needed(&Settings::loosen_tolerance, {root(6), root(10)}));
    CHECK(is_needed(&Settings::accept_lower_type, {wave(2), wave(4)}));
    CHECK(is_needed(&Settings::remove_hidden_poles, {wave(13), wave(7)}));
    CHECK(is_needed(&Settings::keep_hidden_poles, {wave(17), wave(3)}));
    static_assert(sizeof(Settings) == 41 * sizeof(bool), "give each new setting a line above");
}
