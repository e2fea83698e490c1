// Special functions, from Boost where the standard library has none.
#pragma once

#include <cmath>

#if defined(__cpp_lib_math_special_functions)
namespace special = std;
#else
#include <boost/math/special_functions/bessel.hpp>
#include <boost/math/special_functions/ellint_1.hpp>
#include <boost/math/special_functions/expint.hpp>
#include <boost/math/special_functions/zeta.hpp>

namespace special {
using namespace boost::math;
inline double comp_ellint_1(double k) { return ellint_1(k); }
inline double riemann_zeta(double x) { return zeta(x); }
} // namespace special
#endif
