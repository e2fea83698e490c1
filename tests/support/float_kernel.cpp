#include "float_kernel.hpp"

namespace ratmax::detail {
template Kernel<float> kernel_for(const Specification<float, double>&, const std::string&);
}
