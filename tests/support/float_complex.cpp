#include "instantiate.hpp"

RATMAX_ENTRIES(template, std::complex<float>)
