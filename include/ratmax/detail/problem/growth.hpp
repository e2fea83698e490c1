// How fast a fit may grow at infinity. The growth of the type (m, n) is m - n, since such a function goes like z^(m-n).
#pragma once

#include <ratmax/options.hpp>

#include <algorithm>
#include <cstdlib>
#include <optional>

namespace ratmax::detail {

struct Growth {
    std::optional<int> most;
    /// Whether slower growth is ruled out too, as where the weight makes f's own count. r = 0 is always allowed.
    bool is_exact = false;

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
};

} // namespace ratmax::detail
