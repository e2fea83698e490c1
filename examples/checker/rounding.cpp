#include "rounding.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace checker {
namespace {

/// `heaviest_first` lists the samples. A point that repeats, or that a symmetry makes the same as another, counts once.
double cap_on_weights(const Claim& claim, const std::vector<std::size_t>& heaviest_first) {
    constexpr double far_heavier = 1024;
    const auto is_same = [&claim](Complex a, Complex b) {
        const auto is_image = [&](Complex z) { return z == b || (claim.real_coefficients && z == std::conj(b)); };
        return is_image(a) || (claim.symmetry != Symmetry::none && is_image(-a));
    };
    const std::size_t wanted = claim.type.numerator + claim.type.denominator + 2;
    std::vector<std::size_t> chain;
    for (auto j = heaviest_first.begin(); j != heaviest_first.end() && chain.size() < wanted; ++j) {
        const auto repeats = [&](std::size_t i) { return is_same(claim.points[i], claim.points[*j]); };
        if (claim.weights[*j] > 0 && std::none_of(chain.begin(), chain.end(), repeats)) chain.push_back(*j);
    }
    double cap = HUGE_VAL;
    for (auto j = chain.rbegin(); j != chain.rend(); ++j) cap = std::min(claim.weights[*j], far_heavier * cap);
    return cap;
}

} // namespace

bool is_float(const Claim& claim) { return claim.epsilon > std::numeric_limits<double>::epsilon(); }

Rounding rounding_of(const Claim& claim) {
    const double least =
        is_float(claim) ? std::numeric_limits<float>::denorm_min() : std::numeric_limits<double>::denorm_min();
    const std::size_t size = claim.points.size();
    std::vector<double> halves(size); // of the values' sizes, lest they overflow
    for (std::size_t j = 0; j < size; ++j)
        for (const Numbers& f : claim.values)
            halves[j] = claim.weights[j] > 0 ? std::hypot(halves[j], std::abs(f[j] / 2.0)) : 0;
    const auto unit = [&](double weight, double half) {
        return std::max({weight * half * (2 * claim.epsilon), weight * least, least});
    };
    std::vector<std::size_t> order(size);
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](std::size_t a, std::size_t b) { return claim.weights[a] > claim.weights[b]; });
    Rounding rounding{std::vector<double>(size), 0, unit(1, *std::max_element(halves.begin(), halves.end()))};
    double largest = 0;
    for (const std::size_t j : order) rounding.own[j] = unit(claim.weights[j], largest = std::max(largest, halves[j]));
    largest = 0;
    for (auto j = order.rbegin(); j != order.rend(); ++j)
        rounding.own[*j] = largest = std::max(largest, rounding.own[*j]);
    // Samples of equal weight have the same unit.
    for (std::size_t i = 1; i < size; ++i)
        if (claim.weights[order[i]] == claim.weights[order[i - 1]]) rounding.own[order[i]] = rounding.own[order[i - 1]];
    const double cap = cap_on_weights(claim, order);
    for (std::size_t j = 0; j < size; ++j)
        rounding.in_gap = std::max(rounding.in_gap, unit(std::min(claim.weights[j], cap), halves[j]));
    return rounding;
}

bool has_its_precision(const Claim& claim) {
    const auto fits = [](double x) {
        return std::abs(x) <= std::numeric_limits<float>::max() && static_cast<float>(x) == x;
    };
    const auto all_fit = [&](const Numbers& numbers) {
        return std::all_of(numbers.begin(), numbers.end(), [&](Complex z) { return fits(z.real()) && fits(z.imag()); });
    };
    const Function& r = claim.function;
    return !is_float(claim) || (all_fit(claim.points) && all_fit(r.support) && all_fit(r.denominator) &&
                                std::all_of(claim.values.begin(), claim.values.end(), all_fit) &&
                                std::all_of(r.numerators.begin(), r.numerators.end(), all_fit));
}

} // namespace checker
