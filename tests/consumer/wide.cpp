// Must compile: Boost's numbers with Boost's own traits for Eigen.
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <boost/multiprecision/eigen.hpp>

#include <ratmax/ratmax.hpp>

using Fifty = boost::multiprecision::cpp_bin_float_50;

Fifty ratio_error(const ratmax::Result<Fifty>& fit) { return ratmax::polynomial_ratio(fit).error; }

Fifty greedy_error(const std::vector<std::complex<Fifty>>& z) {
    return ratmax::partial_fractions(ratmax::aaa(z, z)).error;
}
