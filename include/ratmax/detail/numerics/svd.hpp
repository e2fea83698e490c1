// The one use of Eigen's SVD.
#pragma once

#include <ratmax/detail/numerics/factorizations.hpp>

#include <Eigen/SVD>

namespace ratmax::detail {

/// The last right singular vector of an upper triangle: by inverse iteration where that settles, else by Jacobi's SVD.
template <class Scalar> Vector<Scalar> last_singular_vector(const Matrix<Scalar>& r) {
    constexpr int iteration_steps = 60;
    Vector<Scalar> x = generic_vector<Scalar>(r.cols());
    if (approach_last_singular_vector(r, x, iteration_steps) || !all_finite(r)) return x;
#if EIGEN_VERSION_AT_LEAST(3, 4, 90)
    const Eigen::JacobiSVD<Matrix<Scalar>, int(Eigen::NoQRPreconditioner) | int(Eigen::ComputeFullV)> svd(r);
#else
    const Eigen::JacobiSVD<Matrix<Scalar>, Eigen::NoQRPreconditioner> svd(r, Eigen::ComputeFullV);
#endif
    return svd.matrixV().col(r.cols() - 1);
}

} // namespace ratmax::detail
