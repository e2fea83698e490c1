// Cancels small fits at every call of on_step. The clock leaps at each reading, so that on_step is also called within
// steps, and a cancelled step is abandoned at once.
#include "support/models.hpp"

namespace {

using ratmax::detail::Objective;
using ratmax::detail::Progress;

/// Calls check(fit) with what solve(progress) returns for each place at which it can be cancelled, or for every
/// `stride`-th.
template <class Solve, class Check> void cancel_everywhere(const Solve& solve, const Check& check, int stride = 1) {
    for (int last = 0;; last += stride) {
        INFO("cancelled at call " << last);
        int calls = 0;
        const ratmax::StepCallback on_step = [&](const ratmax::Step&) { return calls++ < last; };
        Progress progress(on_step, ratmax::Options().max_steps,
                          [now = Progress::Clock::time_point()]() mutable { return now += std::chrono::seconds(1); });
        const auto fit = solve(progress);
        CHECK(std::isfinite(fit.error));
        CHECK(fit.lower_bound <= fit.error);
        check(fit);
        if (calls <= last) {
            CHECK(last > 0);
            return;
        }
        CHECK(calls == last + 1);
        CHECK((fit.status == Status::stopped || is_settled(fit.status)));
    }
}

template <class Values, class Z>
void cancel_on_samples(const Values& f, const Z& z, const ratmax::Goal& goal, const ratmax::Options& options = {},
                       Objective objective = Objective::minimax, int stride = 1) {
    const auto table = ratmax::detail::gather_columns(f, z, ratmax::detail::Unweighted(), options);
    cancel_everywhere(
        [&](Progress& progress) { return ratmax::detail::solve_table(table, goal, options, progress, {}, objective); },
        [&](const auto& fit) {
            CHECK(std::abs((fit(z) - f).rowwise().norm().maxCoeff() - fit.error) < 1e-12);
            if (options.max_gain) CHECK(ratmax::peak_gain(fit).gain <= *options.max_gain);
        },
        stride);
}

template <class Point>
void cancel_on_domain(const ratmax::detail::Subject<Point>& subject, const ratmax::Domain<Point>& domain,
                      const ratmax::Goal& goal, int stride, const ratmax::Options& options = {}) {
    cancel_everywhere(
        [&](Progress& progress) {
            return ratmax::detail::solve_domain(domain.pieces, subject, goal, options, progress);
        },
        [](const auto& fit) {
            const auto& [z, f, w] = fit.samples;
            CHECK((fit(z) - f).cwiseAbs().cwiseProduct(w).maxCoeff() <= fit.error * (1 + 1e-9) + 1e-14);
        },
        stride);
}

} // namespace

TEST_CASE("a fit to samples returns wherever it is cancelled", "[cancel][slow]") {
    const Reals x = even(300);
    cancel_on_samples(Reals((5 * x.array() + 0.3).sin().abs()), x, 12);
    cancel_on_samples(Reals(x.cwiseAbs()), x, ratmax::TargetError{1e-4});
    cancel_on_samples(Reals((3 * x.array()).tan()), x, 5, symmetric(ratmax::Symmetry::odd));
    cancel_on_samples(Points((circle(200).array() + 1.01).sqrt()), circle(200), 8);
    const Points s = I * even(40, 0, 6e9);
    ratmax::Options passive = with_gain(1, 2);
    passive.resolved = true;
    passive.effort = 0;
    cancel_on_samples(lossy_line(s), s, 4, passive);
}

TEST_CASE("a fit on a domain returns wherever it is cancelled", "[cancel][slow]") {
    const ratmax::Interval<double> half_line{0, infinity};
    cancel_on_domain<double>({[](double x) { return std::exp(-x); }, {}}, half_line, 2, 1);
    cancel_on_domain<double>({[](double x) { return std::atan(x + 1) / (x + 1); }, {}, true}, half_line, {1, 2}, 1);
    cancel_on_domain<double>({[](double x) { return std::sin(x) / x; }, {}}, ratmax::Interval{0, 1},
                             ratmax::TargetError{1e-5}, 1);
    cancel_on_domain<Complex>({[](Complex z) { return std::exp(z); }, {}}, ratmax::Circle{0, 1}, 2, 1);
    // Kinks leave poles to spare, which hide between the samples and are removed outside any search.
    ratmax::Options briefly;
    briefly.effort = 0;
    cancel_on_domain<double>({[](double x) { return std::abs(std::sin(6 * x + 0.3)); }, {}}, ratmax::Interval{-1, 1},
                             13, 97, briefly);
}

TEST_CASE("work that is cancelled where nobody can catch it goes on", "[cancel]") {
    ratmax::detail::Meter meter;
    meter.goes_on = [] { return false; };
    bool finished = false;
    meter.until_cancelled([&] {
        meter.spend(1e9);
        finished = true;
    });
    CHECK_FALSE(finished);
    CHECK_NOTHROW(meter.spend(1e9));
}

TEST_CASE("least squares, the choice of a degree and the search for outliers can be cancelled anywhere", "[cancel]") {
    const Points s = I * decades(40, -0.3, 1.3);
    const Eigen::MatrixXcd f = system_response(s, 1, 1, 2, 1, 1);
    ratmax::Options options = with_gain(0.8 * f.cwiseAbs().maxCoeff());
    cancel_on_samples(f, s, 3, options, Objective::least_squares, 7);
    cancel_on_samples(f, s, ratmax::automatic, options, Objective::least_squares, 97);
    options = with_gain(2 * f.cwiseAbs().maxCoeff());
    options.reject_outliers = true;
    cancel_on_samples(f, s, ratmax::automatic, options, Objective::minimax, 151);
}
