// The solver's phases, each called by itself and checked against a closed form or Eigen's own decompositions.
#include "support/testing.hpp"

namespace detail = ratmax::detail;

namespace {

template <class Vector> auto problem_of(const Vector& f, const Vector& z, const ratmax::Options& options = {}) {
    const auto table = detail::gather(f, z, detail::Unweighted());
    auto prepared = detail::make_problem<typename Vector::Scalar>(detail::prepare(table));
    detail::apply_options(prepared, options);
    return prepared;
}

/// x^4 at points that include the extrema of T_4. The best cubic is x^2 - 1/8, and its error is 1/8.
struct Quartic {
    Reals x = chebyshev(4 * 10 + 1);
    detail::Prepared<double> prepared = problem_of(Reals(x.array().pow(4)), x);
    const detail::Problem<double>& problem = prepared.problem;
    double best = std::ldexp(0.125, -prepared.units.error);
    ratmax::Degree cubic{3, 0};
    ratmax::StepCallback none;
    detail::Progress progress{none};
    detail::Task<double> task{problem, cubic, {}, progress};

    /// A least-squares fit, whose error alternates but is not level.
    [[nodiscard]] detail::Candidate<double> start() const {
        return detail::start_with_poles(problem, detail::evaluate_and_check(problem, detail::zero_fit<double>(1)), {},
                                        cubic);
    }
};

/// The least value of sum y |f q - p|^2 / sum y |q|^2, from powers of z and Eigen's SVD.
double least_quotient(const Points& z, const Points& f, const Reals& y, int degree) {
    Eigen::MatrixXcd q(z.size(), degree + 1);
    for (int k = 0; k <= degree; ++k) q.col(k) = z.array().pow(k) * y.array().sqrt();
    for (int k = 0; k <= degree; ++k) {
        for (int i = 0; i < 2 * k; ++i) q.col(k) -= q.col(i % k).dot(q.col(k)) * q.col(i % k);
        q.col(k).normalize();
    }
    Eigen::MatrixXcd misfit = f.asDiagonal() * q;
    misfit -= q.lazyProduct(Eigen::MatrixXcd(q.adjoint().lazyProduct(misfit)));
    const Eigen::MatrixXcd square = misfit.adjoint().lazyProduct(misfit);
    return std::sqrt(Eigen::JacobiSVD<Eigen::MatrixXcd, Eigen::NoQRPreconditioner>(square).singularValues()[degree]);
}

} // namespace

TEST_CASE("the duality bound is the last singular value, from below", "[phases]") {
    const Points z = cloud(30, 1);
    const auto problem = problem_of(cloud(30, 2), z).problem;
    const Reals y = cloud(30, 3).cwiseAbs();
    const auto bound = detail::duality_bound(problem, detail::first_indices(30), y.array().log(), 3);
    const double truth = least_quotient(problem.z, problem.f, y, 3);
    CHECK(bound.value <= truth);
    CHECK(bound.value >= truth * (1 - 1e-6));
    CHECK(bound.points.size() == 30);
    CHECK(detail::duality_bound(problem, detail::first_indices(4), Reals::Zero(4), 3).value == 0);
}

TEST_CASE("Lawson's step multiplies the weights by the errors, and so raises the bound", "[phases]") {
    const auto problem = problem_of(Points((1.2 - circle(40).array()).sqrt()), circle(40)).problem;
    detail::Linearised<Complex, Complex> system(
        detail::equations_on(problem, detail::first_indices(40), Reals::Zero(40), 2), detail::Care::rough,
        *problem.meter);
    detail::LawsonWeights weights(40);
    const detail::LawsonPlan plan{12};
    Reals y = Reals::Ones(40);
    std::vector<double> heights{0};
    detail::iterate_lawson<detail::Normalised::denominator, Complex>(system, weights, plan, [&](const auto& step) {
        CHECK(relative_difference(step.minimisers.sigma[0], least_quotient(problem.z, problem.f, y, 2)) < 1e-6);
        CHECK(step.minimisers.sigma[0] > heights.back());
        heights.push_back(step.minimisers.sigma[0]);
        const auto fit = system.ratio(step.minimisers, 0).on(problem.z.head(3), 2);
        const Reals errors = detail::scan(problem, fit).size;
        y = y.cwiseProduct(errors / errors.mean());
        return true;
    });
    CHECK(heights.size() == 13);
}

TEST_CASE("the exchange finds Chebyshev's polynomial, and both bounds prove it", "[phases]") {
    const Quartic quartic;
    const auto start = quartic.start();
    const auto first = detail::alternation_bound(quartic.problem, start, quartic.cubic);
    CHECK(start.error > quartic.best * 1.01);
    CHECK(first.value < quartic.best);
    CHECK(first.value > quartic.best / 2);
    const auto found = detail::with_duality(quartic.problem, detail::remez(quartic.task, start, {}));
    CHECK(relative_difference(found.best.error, quartic.best) < 1e-12);
    for (const auto& bound : {found.bounds.alternation, found.bounds.duality}) {
        CHECK(bound.points == detail::Indices{0, 10, 20, 30, 40});
        CHECK(bound.value <= quartic.best);
        CHECK(bound.value >= quartic.best * (1 - 1e-6));
    }
    const Reals errors = detail::scan(quartic.problem, found.bounds.alternation.witness).error;
    for (int j = 0; j < 40; j += 10) CHECK(errors[j] * errors[j + 10] < 0);
}

TEST_CASE("differential correction descends to the best, and its multipliers prove it", "[phases]") {
    // On the unit circle, the best constant for 1 / (z - a) leaves the error 1 / (a^2 - 1).
    const auto [problem, units, transforms, rows, merged, left_out] =
        problem_of(Points(1 / (circle(200).array() - 2)), circle(200));
    const double best = std::ldexp(1.0 / 3, -units.error);
    const ratmax::StepCallback none;
    detail::Progress progress(none);
    const auto start = detail::evaluate_and_check(problem, detail::zero_fit<Complex>(1));
    const auto found = detail::differential_correction<Complex>({problem, 0, {}, progress}, start, {});
    CHECK(relative_difference(found.best.error, best) < 1e-6);
    CHECK(found.bounds.duality.value <= best);
    CHECK(found.bounds.duality.value >= best * (1 - 1e-6));
}

TEST_CASE("a bound above a measured error is dropped, and certifies nothing", "[phases]") {
    const Quartic quartic;
    const auto start = quartic.start();
    detail::Best<double> best(quartic.task, {});
    best.know(detail::Bound<double>{start.error * 1.001, {0}, Reals::Zero(1), {}});
    CHECK(best.bound() > start.error);
    best.offer(start);
    CHECK(best.bound() == 0);
    const Reals f = quartic.x.array().pow(4);
    const auto result =
        detail::measure(detail::lift(quartic.prepared, start.fit), detail::gather(f, quartic.x, detail::Unweighted()),
                        quartic.prepared, start.fit, {quartic.cubic, start.error * 1.001, quartic.best / 2});
    CHECK(result.status == Status::uncertified);
    CHECK(result.lower_bound == 0);
    CHECK(relative_difference(result.pole_free_lower_bound, 0.0625) < 1e-12);
}

TEST_CASE("the constraint on poles admits, repairs, and cuts off a step across the axis", "[phases]") {
    ratmax::Options options;
    options.stable = true;
    const auto problem = problem_of(Points(circle(8) / 2), Points(circle(8) * 0.75), options).problem;
    const detail::Constraints<Complex>& stable = problem.constraints;
    detail::Meter meter;
    // 1 / (z - pole), on the support 0 and i.
    const auto with_pole = [](Complex pole) {
        return detail::Fit<Complex>{Eigen::Vector2cd(0, I), Eigen::Vector2cd(1, -1), Eigen::Vector2cd(-pole, pole - I),
                                    1};
    };
    const auto fit = with_pole({-0.1, 0.5});
    const auto inspection = stable.inspect(fit, {}, {}, detail::Check::rough, meter);
    CHECK(inspection.admissible);
    CHECK(!stable.inspect(with_pole({0.1, 0.5}), {}, {}, detail::Check::rough, meter).admissible);
    detail::Poles<Complex> poles{{0.1, 0.5}};
    stable.list[0]->repair_poles(poles, fit);
    CHECK(poles == detail::Poles<Complex>{{-0.1, 0.5}});
    const auto cuts = stable.linearise(inspection, {});
    const auto allows = [&](Complex pole) {
        return std::all_of(cuts.begin(), cuts.end(), [&](const detail::Cut<double>& cut) {
            const Complex change =
                detail::denominator_at(with_pole(pole), cut.at) - detail::denominator_at(fit, cut.at);
            return cut.value + (cut.bottom * change).real() < 0;
        });
    };
    CHECK(allows({-0.07, 0.52}));
    CHECK(allows({-0.3, 0.5}));
    CHECK(!allows({0.01, 0.5}));
}
