// Whoever includes this leaves the making of float kernels to float_kernel.cpp, which is compiled once.
#pragma once

#include <ratmax/kernel.hpp>

namespace ratmax::detail {
extern template Kernel<float> kernel_for(const Specification<float, double>&, const std::string&);
}
