// Bessel's functions, from Boost where the standard library has none.
#pragma once

#include <cmath>

#if defined(__cpp_lib_math_special_functions)
namespace bessel = std;
#else
#include <boost/math/special_functions/bessel.hpp>
namespace bessel = boost::math;
#endif
