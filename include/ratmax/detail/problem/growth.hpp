// How fast a fit may grow at infinity. The growth of the type (m, n) is m - n, since such a function goes like z^(m-n).
#pragma once

#include <ratmax/detail/problem/parity.hpp>

#include <cstdlib>
#include <optional>

namespace ratmax::detail {

struct Growth {
    std::optional<int> most;
    /// Whether slower growth is ruled out too, as where the weight makes f's own count. r = 0 is always allowed.
    bool is_exact = false;

    /// Infinity lies on the imaginary axis, where the gain is limited, and outside the unit disk.
    static Growth allowed_by(const Options& options) {
        const bool is_stable = options.stable || options.resolved || options.max_gain;
        return (options.discrete_time ? is_stable : options.max_gain.has_value()) ? Growth{0} : Growth{};
    }

    [[nodiscard]] bool admits(Degree type) const {
        const int growth = type.numerator - type.denominator;
        return !most || (is_exact ? growth == *most : growth <= *most);
    }

    /// The type with its numerator's degree held down.
    [[nodiscard]] Degree held(Degree type) const {
        return {most ? std::clamp(type.denominator + *most, 0, type.numerator) : type.numerator, type.denominator};
    }

    /// An even function grows like an even power, and an odd one like an odd power.
    [[nodiscard]] Growth under(Symmetry symmetry) const {
        if (!most || symmetry == Symmetry::none) return *this;
        return {*most - std::abs(*most - int(symmetry == Symmetry::odd)) % 2, is_exact};
    }

    /// That of R, where r(z) = z^power R(z^2).
    [[nodiscard]] Growth inner(Parity parity) const {
        if (!most || !parity.folded) return *this;
        return {(*under(parity.power == 0 ? Symmetry::even : Symmetry::odd).most - parity.power) / 2, is_exact};
    }
};

/// The type that the options leave of the one that was asked for.
inline Degree allowed_type(Degree type, const Options& options) {
    return Growth::allowed_by(options).under(options.symmetry).held(type);
}

} // namespace ratmax::detail
