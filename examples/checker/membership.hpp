// That the file's function is one of those that its bounds are about.
#pragma once

#include "rounding.hpp"
#include "sentence.hpp"

namespace checker {

/// One for its type, and one for each constraint that the file names.
std::vector<Sentence> membership_of(const Claim& claim, const Rounding& rounding, bool keeps_error_at_its_type);

} // namespace checker
