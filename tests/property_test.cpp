// Seeded random problems. RATMAX_CASES sets how many, and prints the share of each status.
#include "support/oracle.hpp"

using ratmax::minimax;

namespace {

constexpr unsigned usual_cases = 400;

template <class Scalar> std::string check_against_witness(unsigned seed) {
    const RandomCase<Scalar> problem = random_case<Scalar>(seed);
    INFO("seed " << seed << ", " << problem.description);
    const auto fit = minimax(problem.f, problem.z, problem.degree, problem.w);
    const double tolerance = sizeof(fit.error) == sizeof(float) ? 1e-3 : 1e-6;
    const double rounding = 64 * problem.rounding();
    CHECK(std::abs(fit.error - exact_error(fit.function, fit.samples)) <= rounding + tolerance * fit.error);
    CHECK(is_proved(fit));
    CHECK(fit.lower_bound <= problem.witness);
    if (problem.witness_is_pole_free) CHECK(fit.pole_free_lower_bound <= problem.witness);
    if (fit.status == Status::best || (fit.status == Status::best_pole_free && problem.witness_is_pole_free))
        CHECK(fit.error * (1 - tolerance) <= problem.witness + rounding);
    if (fit.status == Status::at_rounding) CHECK(fit.error <= rounding * (1 + 1e-6));
    return fit.status == Status::uncertified && fit.error <= rounding ? "rounding of the heavy samples only"
                                                                      : to_string(fit.status);
}

/// Equal up to the tolerance where both are certified, and consistent with each other's bounds in any case.
template <class A, class B> void check_agree(const A& a, const B& b, double rounding) {
    CHECK(a.lower_bound <= b.error + rounding);
    CHECK(b.lower_bound <= a.error + rounding);
    if (a.status == Status::best && b.status == Status::best)
        CHECK(std::abs(a.error - b.error) <= 1e-6 * a.error + 2 * rounding);
}

template <class Scalar> void check_relations(unsigned seed) {
    const RandomCase<Scalar> p = random_case<Scalar>(seed);
    INFO("seed " << seed << ", " << p.description);
    const double rounding = 64 * p.rounding();
    const auto fit = minimax(p.f, p.z, p.degree, p.w);
    CHECK(minimax(p.f * 0x1p40, p.z * 0x1p-70, p.degree, p.w * 0x1p-3).error == fit.error * 0x1p37);

    Eigen::PermutationMatrix<Eigen::Dynamic> shuffle(p.z.size());
    shuffle.setIdentity();
    std::shuffle(shuffle.indices().begin(), shuffle.indices().end(), std::mt19937(seed));
    const Scalar turn = ratmax::detail::from_parts<Scalar>(Eigen::NumTraits<Scalar>::IsComplex ? 0 : -1, 1);
    const decltype(p.f) f = shuffle * p.f;
    const decltype(p.z) z = shuffle * p.z;
    check_agree(fit, minimax(f * turn, z * turn, p.degree, Reals(shuffle * p.w)), rounding);

    const decltype(p.z) shifted = p.z.array() + 4.0;
    check_agree(minimax(p.f, shifted.array() - 4.0, p.degree, p.w), minimax(p.f, shifted, p.degree, p.w), rounding);

    const auto higher = minimax(p.f, p.z, {p.degree.numerator + 1, p.degree.denominator + 1}, p.w);
    CHECK(higher.lower_bound <= fit.error + rounding);
    if (p.witness_is_pole_free) CHECK(higher.error <= fit.error * (1 + 2e-6) + rounding);

    const int n = p.degree.denominator;
    const auto paper_fit = ratmax::aaa_lawson(p.f, p.z, n);
    const Points poles = ratmax::poles(paper_fit);
    const bool has_real_pole = (poles.imag().array() == 0 && poles.real().array().abs() <= 1).any();
    if (Eigen::NumTraits<Scalar>::IsComplex || !has_real_pole)
        CHECK(minimax(p.f, p.z, n).error <= paper_fit.error * (1 + 1e-6) + 64 * rounding_of(paper_fit));
}

} // namespace

TEST_CASE("no error, bound or status is false", "[witness]") {
    Tally tally;
    const unsigned cases = case_count(usual_cases);
    for (unsigned seed = 0; seed < cases; ++seed) {
        const unsigned kind = seed % 6;
        ++tally[kind < 2    ? check_against_witness<double>(seed)
                : kind < 4  ? check_against_witness<Complex>(seed)
                : kind == 4 ? check_against_witness<float>(seed)
                            : check_against_witness<std::complex<float>>(seed)];
    }
    CHECK(10 * tally["uncertified"] < cases);
    show(tally);
}

TEST_CASE("sums that cancel under wide weights do not swell the error", "[witness]") {
    check_against_witness<double>(2424); // whose numerator cancels by 600 times at a heavy sample
}

TEST_CASE("fits of related problems are related", "[relations]") {
    for (unsigned seed = 0; seed < case_count(usual_cases) / 10; ++seed) {
        check_relations<double>(100000 + seed);
        check_relations<Complex>(200000 + seed);
    }
}
