#include "../../cmake/precompiled_real.cpp" // NOLINT(bugprone-suspicious-include)

#include "instantiate.hpp"

RATMAX_SOLVER(template, double)
