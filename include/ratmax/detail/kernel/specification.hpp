// What a kernel is asked to do, once the caller's types are out of the way.
#pragma once

#include <ratmax/detail/domain/piece.hpp>
#include <ratmax/detail/forms/floats.hpp>
#include <ratmax/options.hpp>

namespace ratmax::detail {

/// A kernel in T, for a function that is known in the wider type Fine.
template <class T, class Fine> struct Specification {
    std::function<Fine(T)> f;
    /// The arguments that are looked at. Under a symmetry, those on one side of 0.
    T from = 0;
    T to = 0;
    Degree type;
    KernelOptions options;

    [[nodiscard]] bool is_symmetric() const { return options.symmetry != Symmetry::none; }

    /// f(x), which T must be able to hold.
    [[nodiscard]] Fine truth(T x) const {
        Fine value = f(x);
        if (!is_finite(value))
            refuse("f is not finite at " + to_text(x),
                   "return its limit there, or leave the point out of the interval");
        if (taxicab(value) > std::numeric_limits<T>::max())
            refuse("f passes the largest number of the kernel's type at " + to_text(x), "give a shorter interval");
        return value;
    }

    /// How far a result is from f(x), in units of the last place of f(x).
    [[nodiscard]] static double ulps(T result, const Fine& truth) {
        const auto error = static_cast<double>(taxicab(Fine(Fine(result) - truth)) / ulp_of<T>(truth));
        return is_nan(error) ? infinity<double>() : error;
    }
};

/// Of two numbers at which `holds` differs, finds neighbours between them at which it still does.
template <class T, class Test> std::pair<T, T> neighbours_at_change(T low, T high, const Test& holds) {
    const bool at_low = holds(low);
    while (rank_of(low) + 1 < rank_of(high)) {
        const T middle = number_of_rank<T>(middle_rank(rank_of(low), rank_of(high)));
        (holds(middle) == at_low ? low : high) = middle;
    }
    return {low, high};
}

} // namespace ratmax::detail
