// Every singular vector in the library comes from here.
#pragma once

#include <ratmax/detail/numerics/triangles.hpp>

#include <Eigen/SVD>

namespace ratmax::detail {

/// The last right singular vectors, a column each, from the very last on; so the values ascend.
template <class Field> struct Singular {
    Matrix<Field> vectors;
    Vector<RealOf<Field>> values;
    bool settled = false;
};

/// Jacobi's SVD is slow on a large triangle. So inverse iteration first turns `block` towards the last singular
/// vectors, until it moves by less than `accuracy`, and the SVD decides within it. Too few steps leave a blend.
template <class Field>
Singular<Field> last_singular_vectors(const Matrix<Field>& r, Matrix<Field> block, int most_steps,
                                      const RealOf<Field>& accuracy, Meter& meter) {
    Singular<Field> last;
    Matrix<Field> narrowed = orthonormalize(block, meter);
    for (int step = 0; step < most_steps && !last.settled; ++step) {
        const Matrix<Field> before = block;
        meter.spend(2 * operations<Field>(r.cols(), r.cols(), block.cols()));
        for (Index k = 0; k < block.cols(); ++k) solve_upper_adjoint(r, column(block, k));
        orthonormalize(block, meter);
        block = upper_solution(r, std::move(block));
        Matrix<Field> moved = block;
        add_products(moved, -1, before, inner(before, block, meter));
        narrowed = orthonormalize(block, meter);
        last.settled = !(norm(moved) > accuracy * norm(narrowed));
    }
    last.values.setConstant(block.cols(), not_a_number<Field>());
    last.vectors = block;
    if (!all_finite(narrowed)) return last; // given NaN, Eigen's SVD keeps stale values
    const Matrix<Field> square = adjoint_of(narrowed);
#if EIGEN_VERSION_AT_LEAST(3, 4, 90)
    const Eigen::JacobiSVD<Matrix<Field>, int(Eigen::NoQRPreconditioner) | int(Eigen::ComputeFullV)> svd(square);
#else
    const Eigen::JacobiSVD<Matrix<Field>, Eigen::NoQRPreconditioner> svd(square, Eigen::ComputeFullV);
#endif
    last.vectors = product(block, svd.matrixV());
    for (Index k = 0; k < block.cols(); ++k) last.values[k] = 1 / svd.singularValues()[k];
    return last;
}

/// The very last, to rounding. A wider block parts it from close neighbours.
template <class Field> Singular<Field> last_singular_vector(const Matrix<Field>& r, Meter& meter) {
    constexpr int most_steps = 40;
    constexpr Index wide_block = 12;
    constexpr int rounding_units = 64;
    const RealOf<Field> accuracy = rounding_units * epsilon<Field>();
    Singular<Field> last = last_singular_vectors(r, generic<Field>(r.cols(), 1), most_steps, accuracy, meter);
    if (last.settled) return last;
    Matrix<Field> block = generic<Field>(r.cols(), std::min(r.cols(), wide_block));
    std::copy_n(last.vectors.data(), r.cols(), block.data());
    last = last_singular_vectors(r, block, most_steps, accuracy, meter);
    last.vectors = block_of(last.vectors, 0, 0, r.cols(), 1);
    return last;
}

} // namespace ratmax::detail
