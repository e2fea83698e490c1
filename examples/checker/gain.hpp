// That the file's function is stable, and within its limit on the gain at every frequency.
#pragma once

#include "kind.hpp"
#include "quotient.hpp"

namespace checker {

/// Balls that hold the roots, one each; nothing if the precision does not suffice.
std::optional<Balls> enclosed_roots(const Polynomial& polynomial, slong bits);

/// The poles in v, as points x of the upper half-plane, where the axis or circle is the real line. Nothing, unless they
/// are shown to be stable, that at infinity included.
std::optional<Balls> stable_poles(const Claim& claim, const Quotient& r);

/// Undecided if it would take more than so many products.
Outcome prove_gain(const Claim& claim, const Quotient& r, const Balls& poles, const Ball& level, double most_work);

} // namespace checker
