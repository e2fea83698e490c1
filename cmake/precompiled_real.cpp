#include <ratmax/detail/instantiate.hpp>

RATMAX_INSTANTIATE(template, double)

namespace ratmax::detail {
RATMAX_DETAIL_SOLVER(template, double)
}
