#include <ratmax/detail/instantiate.hpp>

RATMAX_INSTANTIATE(template, std::complex<float>)
