// x^(1/4) and x^(-1/4) on [1e-7, 1000] as partial fractions, as rational hybrid Monte Carlo uses them.
#include <ratmax/domains.hpp>
#include <ratmax/forms/partial_fractions.hpp>
#include <ratmax/forms/reciprocal.hpp>

#include <cstdio>

namespace {

void print(const char* name, const ratmax::PartialFractions<double>& form) {
    std::printf("%s = %.16e + sum of residue / (x + shift), relative error %.6e\n", name, form.polynomial[0],
                form.error);
    for (Eigen::Index k = form.poles.size() - 1; k >= 0; --k)
        std::printf("  residue % .16e  shift %.16e\n", form.residues[k].real(), -form.poles[k].real());
}

} // namespace

int main() try {
    const auto fit =
        ratmax::minimax([](double x) { return std::pow(x, 0.25); }, ratmax::Interval{1e-7, 1000}, 15, ratmax::relative);
    const auto root = ratmax::partial_fractions(fit);
    const auto inverse = ratmax::partial_fractions(ratmax::reciprocal(fit));
    print("x^(1/4)", root);
    print("x^(-1/4)", inverse);
    return std::max(root.error, inverse.error) < 1.001 * fit.lower_bound ? 0 : 1;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
