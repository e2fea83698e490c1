// The problem sets, the systems, and the published problems on domains.
#include "bench.hpp"

namespace bench {
namespace {

template <class Vector>
void add_with(const std::string& group, const problems::Case& problem, const Vector& f, const Vector& z) {
    const std::string name = group + "/" + problem.name;
    const auto solve = [f, z, degree = problem.degree, relative = problem.relative] {
        return relative ? ratmax::minimax(f, z, degree, ratmax::relative) : ratmax::minimax(f, z, degree);
    };
    add_fit("minimax/" + name, solve);
    if (group != "paper") return;
    ratmax::AaaOptions options;
    options.max_degree = problem.degree.denominator;
    options.tolerance = 0;
    options.cleanup = false;
    add_fit("aaa/" + name, [f, z, options] { return ratmax::aaa(f, z, options); });
    const auto fit = on_demand(solve);
    const auto ratio = on_demand([fit] { return ratmax::polynomial_ratio(fit()); });
    add_timing("partial_fractions/" + name, [fit] { return ratmax::partial_fractions(fit()); });
    add_timing("polynomial_ratio/" + name, [fit] { return ratmax::polynomial_ratio(fit()); });
    const bool keeps_digits = ratio().error < 2 * fit().error;
    if (keeps_digits) add_timing("c_source/" + name, [ratio] { return ratmax::c_source<double>(ratio(), "r"); });
    const bool has_state_space = problem.is_real() && ratmax::partial_fractions(fit()).polynomial.size() == 1;
    if (has_state_space) add_timing("state_space/" + name, [fit] { return ratmax::state_space(fit()); });
}

void add_interval(const std::string& name, double (*f)(double), double from, double to,
                  const std::vector<ratmax::Degree>& degrees, bool relative = false) {
    const ratmax::Interval domain{from, to};
    for (const ratmax::Degree degree : degrees)
        add_fit("domain/" + name + "/" + std::to_string(degree.numerator) + "," + std::to_string(degree.denominator),
                [=] {
                    return relative ? ratmax::minimax(f, domain, degree, ratmax::relative)
                                    : ratmax::minimax(f, domain, degree);
                });
}

} // namespace

void add_problem(const std::string& group, const problems::Case& problem) {
    if (problem.is_real()) add_with<problems::Reals>(group, problem, problem.f.real(), problem.z.real());
    else add_with(group, problem, problem.f, problem.z);
}

void add_system(const System& system) {
    ratmax::Options options;
    options.real_coefficients = options.stable = true;
    add_fit("columns/system/" + system.name,
            [system, options] { return ratmax::minimax_columns(system.response, system.s, system.degree, options); });
}

void add_response(const System& system) {
    for (const bool real : {false, true}) {
        ratmax::Options options;
        options.real_coefficients = real;
        add_fit((real ? "real/response/" : "minimax/response/") + system.name, [system, options] {
            return ratmax::minimax_columns(system.response, system.s, system.degree, options);
        });
    }
}

void add_domains() {
    const auto exp = [](double x) { return std::exp(x); };
    const auto root = [](double x) { return std::sqrt(x); };
    const auto fourth_root = [](double x) { return std::pow(x, 0.25); };
    add_interval("exp", exp, -1, 1, {3, {10, 0}});
    add_fit("domain/exp_circle/4,4", [] {
        return ratmax::minimax([](problems::Complex z) { return std::exp(z); }, ratmax::Circle{0, 1}, 4);
    });
    add_interval("log", [](double x) { return std::log(x); }, 0.5, 1, {{3, 2}, {10, 0}});
    add_interval("sin_exp", [](double x) { return std::sin(std::exp(x)); }, -1, 1, {{10, 0}});
    add_interval("sqrt", root, 0, 1, {1, 2, 4, 6, 15});
    add_interval("abs", [](double x) { return std::abs(x); }, -1, 1, {8, 13, 80});
    add_interval("fourth_root", fourth_root, 0, 1, {5});
    add_interval("exp_half_line", exp, -std::numeric_limits<double>::infinity(), 0, {1, 2, 4, 8, 10});
    add_interval("sqrt_relative", root, 4e-4, 64, {5}, true);
    add_interval("fourth_root_relative", fourth_root, 0.1, 50, {5}, true);
    add_interval("fourth_root_relative", fourth_root, 1e-4, 45, {9}, true);
    add_interval("fourth_root_relative", fourth_root, 1e-7, 1000, {15}, true);
    add_interval("fourth_root_relative", fourth_root, 1e-8, 5e4, {19}, true);
}

} // namespace bench
