#include <ratmax/detail/instantiate.hpp>

RATMAX_INSTANTIATE(template, float)
