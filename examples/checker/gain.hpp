// That the file's function is stable, and at every frequency within its limit on the gain, or positive real.
#pragma once

#include "kind.hpp"
#include "quotient.hpp"

namespace checker {

/// Balls that hold the roots, one each; nothing if the precision does not suffice.
std::optional<Balls> enclosed_roots(const Polynomial& polynomial, slong bits);

/// The poles in v, as points x of the upper half-plane, where the axis or circle is the real line. Nothing, unless they
/// are shown to be stable, and no numerator's degree is above the denominator's by more than `growth`.
std::optional<Balls> stable_poles(const Claim& claim, const Quotient& r, int growth);

/// Whether a Hermitian matrix, row by row, has positive pivots.
bool is_positive_definite(Balls matrix, std::size_t size);

/// Undecided if it would take more than so many products.
Outcome prove_gain(const Claim& claim, const Quotient& r, const Balls& poles, const Ball& level, double most_work);

/// That the real part is above -slack, and that a term in s is Hermitian and positive to within this share of its size.
/// The poles must be simple.
Outcome prove_real_part(const Claim& claim, const Quotient& r, const Balls& poles, const Ball& slack, double share,
                        double most_work);

} // namespace checker
