// One kind of rival function, r(z) = z^power R(v) / Q(v), where v is z, or under a symmetry z^2, and Q has the fixed
// poles. The proofs are about R = p / q.
#pragma once

#include "claim.hpp"
#include "polynomial.hpp"

#include <algorithm>

namespace checker {

/// The precision at which every proof is first tried.
inline constexpr slong first_bits = 192;

/// A sample within so many times epsilon of the unit circle is taken to lie on it.
inline constexpr double on_the_circle_units = 4;

/// At one precision, a proof may neither succeed nor fail. The better outcome is the lesser.
enum class Outcome { proved, undecided, failed };

struct Kind {
    const Claim& claim;
    const Evidence& evidence;
    int power = 0;
    slong bits = Ball::least_bits;

    [[nodiscard]] bool is_folded() const { return claim.symmetry != Symmetry::none; }
    [[nodiscard]] std::size_t columns() const { return claim.values.size(); }

    /// R's. A degree below 0 says that r's type has no room for the kind.
    [[nodiscard]] Type type() const {
        const auto half = [](int degree, bool has_factor) { return (degree + (has_factor ? 1 : 2)) / 2 - 1; };
        const int free = claim.type.denominator - static_cast<int>(claim.type.fixed_poles.size());
        return is_folded() ? Type{half(claim.type.numerator, power > 0), half(free, power < 0)}
                           : Type{claim.type.numerator, free};
    }

    /// Q's roots; nothing if the fixed poles lack the symmetry.
    [[nodiscard]] std::optional<Balls> fixed() const {
        return fixed_poles_in_v(claim.type.fixed_poles, is_folded(), bits);
    }
    [[nodiscard]] Ball fixed_factor(const Ball& v) const { return product_over(fixed().value(), v); }
    [[nodiscard]] bool has_conjugate_poles() const {
        return is_closed_under(claim.type.fixed_poles, [](Complex z) { return std::conj(z); });
    }

    [[nodiscard]] Ball ball(Complex z) const { return {z, bits}; }
    [[nodiscard]] Ball v(Complex z) const { return is_folded() ? ball(z) * z : ball(z); }
    [[nodiscard]] Ball power_of(Complex z) const { return power == 0 ? ball(1) : power > 0 ? ball(z) : 1 / ball(z); }
    /// r over R
    [[nodiscard]] Ball factor(Complex z) const { return power_of(z) / fixed_factor(v(z)); }

    [[nodiscard]] Balls exact_points() const {
        Balls points;
        for (const Complex z : evidence.exact_points) points.push_back(v(z));
        return points;
    }
    /// R's
    [[nodiscard]] Ball exact_value(std::size_t column, std::size_t e) const {
        return evidence.exact_values[column][e] / factor(evidence.exact_points[e]);
    }

    /// With real data, the real part of a rival does as well in the duality bound as the rival itself.
    [[nodiscard]] bool is_real() const {
        const auto all_real = [](const Numbers& numbers) {
            return std::all_of(numbers.begin(), numbers.end(), [](Complex z) { return z.imag() == 0; });
        };
        return has_conjugate_poles() && all_real(claim.points) && all_real(evidence.exact_points) &&
               all_real(evidence.edge_points) && std::all_of(claim.values.begin(), claim.values.end(), all_real) &&
               std::all_of(evidence.exact_values.begin(), evidence.exact_values.end(), all_real);
    }
};

/// That no function of the kind has an error below the level.
Outcome prove_by_duality(const Kind& kind, double level);
/// The same, from one sample whose gain passes the limit, or whose real part is negative.
Outcome prove_by_excess(const Kind& kind, double level);
/// The same for real functions whose q keeps one sign on the samples.
Outcome prove_by_alternation(const Kind& kind, double level);

} // namespace checker
