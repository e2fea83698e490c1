#include <ratmax/detail/instantiate.hpp>

RATMAX_INSTANTIATE(template, std::complex<double>)

namespace ratmax::detail {
RATMAX_DETAIL_SOLVER(template, std::complex<double>)
}
