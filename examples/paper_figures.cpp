// The figures of Nakatsukasa and Trefethen's paper, beside what aaa, aaa_lawson and minimax give on the same problems.
// The paper's clamped beam needs its data: give a table z_re,z_im,f_re,f_im to add that row.
#include "fit/table.hpp"
#include "fit/text.hpp"
#include "problems/case.hpp"

#include <ratmax/aaa_lawson.hpp>
#include <ratmax/minimax.hpp>

#include <cstdio>
#include <map>

namespace {

/// The paper's errors for AAA and AAA-Lawson, and its winding number; empty where it gives none.
struct Published {
    const char* aaa;
    const char* lawson;
    const char* winding;
};

template <class Vector>
void print_row(const std::string& name, const Vector& F, const Vector& Z, int degree, const Published& paper) {
    ratmax::AaaOptions options;
    options.max_degree = degree;
    options.cleanup = false;
    const auto fit = ratmax::aaa_lawson(F, Z, degree);
    std::printf("%-17s %9.2e %9s %13.6e %13s %13.6e", name.c_str(), ratmax::aaa(F, Z, options).error, paper.aaa,
                fit.error, paper.lawson, ratmax::minimax(F, Z, degree).error);
    if (*paper.winding != '\0') std::printf(" %8d %6s", problems::winding_number(F - fit(Z)), paper.winding);
    std::printf("\n");
}

} // namespace

int main(int argc, char** argv) try {
    const std::map<std::string, Published> published{
        {"exp_circle_3", {"", "9.9318e-6", ""}},      {"exp_circle_5", {"3.83e-10", "9.944364e-11", "11"}},
        {"tan_circle", {"3.16e-7", "7.08e-8", "17"}}, {"sqrt_quartic", {"1.38e-1", "6.49e-3", ""}},
        {"essential_circle", {"", "", "-17"}},        {"fermi_10", {"", "9.09e-6", ""}},
        {"gauss_line", {"6.92e-6", "1.04e-6", ""}}};
    std::printf("%-17s %9s %9s %13s %13s %13s %8s %6s\n", "", "aaa", "paper", "aaa_lawson", "paper", "minimax",
                "winding", "paper");
    Eigen::VectorXcd tangent_poles;
    for (const problems::Case& c : problems::paper()) {
        if (published.count(c.name) == 0) continue;
        if (c.is_real())
            print_row<Eigen::VectorXd>(c.name, c.f.real(), c.z.real(), c.degree.numerator, published.at(c.name));
        else print_row(c.name, c.f, c.z, c.degree.numerator, published.at(c.name));
        if (c.name == "tan_circle") tangent_poles = ratmax::poles(ratmax::aaa_lawson(c.f, c.z, c.degree));
    }
    if (argc > 1) {
        const fit::Table beam = fit::read_table(fit::read_bytes(argv[1]));
        print_row<Eigen::VectorXcd>("beam", beam.values.col(0), beam.points, 12, {"6.15", "1.49", ""});
    }
    std::printf(
        "\npoles of the fit to tan(2 pi z) (paper: 1/4 and 3/4 to 13 digits, 1.250011, 1.7638, 2.6420, 7.3844)\n");
    for (const auto& pole : tangent_poles)
        if (pole.real() > 0) std::printf("  +-%.14f\n", pole.real());
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
