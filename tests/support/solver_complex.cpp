#include "../../cmake/precompiled_complex.cpp" // NOLINT(bugprone-suspicious-include)

#include "instantiate.hpp"

RATMAX_SOLVER(template, std::complex<double>)
