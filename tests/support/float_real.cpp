#include "instantiate.hpp"

RATMAX_ENTRIES(template, float)
