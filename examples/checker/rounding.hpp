// The units of rounding that the statuses are defined in. docs/method.md has the definitions.
#pragma once

#include "claim.hpp"

namespace checker {

/// An error is measured in floating point, to so many units.
inline constexpr double error_units = 64;
/// A gap between error and bound of so many units is rounding.
inline constexpr double gap_units = 48;

/// A unit is epsilon times the largest weighted value. So that one huge weight cannot excuse everything, weights are
/// capped.
struct Rounding {
    /// For each sample: with no weight counted as more than its own.
    std::vector<double> own;
    /// With each of the m + n + 1 largest weights counted as at most 1024 times the next.
    double in_gap = 0;
    /// With every weight 1.
    double unweighted = 0;
};

bool is_float(const Claim& claim);

Rounding rounding_of(const Claim& claim);

/// Whether the samples and the function are numbers of the precision that the file names.
bool has_its_precision(const Claim& claim);

} // namespace checker
