// The last singular vectors of a triangle, from Eigen's SVD. That is slow on a large matrix, so inverse iteration first
// narrows the triangle to a block of a few vectors, and the SVD decides within the block.
#pragma once

#include <ratmax/detail/numerics/field.hpp>
#include <ratmax/detail/numerics/triangles.hpp>

#include <Eigen/SVD>

#include <utility>

namespace ratmax::detail {

/// Right singular vectors, a column each, and their values.
template <class Field> struct Singular {
    Matrix<Field> vectors;
    Vector<RealOf<Field>> values;
    bool settled = false;
};

/// All right singular vectors of a finite square matrix, from the first on.
template <class Real> Singular<Real> singular_vectors(const Matrix<Real>& square) {
#if EIGEN_VERSION_AT_LEAST(3, 4, 90)
    const Eigen::JacobiSVD<Matrix<Real>, int(Eigen::NoQRPreconditioner) | int(Eigen::ComputeFullV)> svd(square);
#else
    const Eigen::JacobiSVD<Matrix<Real>, Eigen::NoQRPreconditioner> svd(square, Eigen::ComputeFullV);
#endif
    return {svd.matrixV(), svd.singularValues()};
}

/// For a lower triangle with a real diagonal. It goes through the real matrix of twice the size, since Eigen's complex
/// SVD does not compile for all of Boost's types. That has each vector twice, as v and iv.
template <class Real> Singular<std::complex<Real>> singular_vectors(const Matrix<std::complex<Real>>& square) {
    using Complex = std::complex<Real>;
    const Index size = square.cols();
    if (size == 2 && square(1, 0) != Complex(0)) {
        // This one becomes real when its second row and column are turned.
        Matrix<Real> turned = convert_all<Real>(square);
        const Complex turn = square(1, 0) / (turned(1, 0) = magnitude(square(1, 0)));
        const Singular<Real> real = singular_vectors(turned);
        Singular<Complex> found{convert_all<Complex>(real.vectors), real.values};
        for (const Index k : {0, 1}) found.vectors(1, k) = turn * real.vectors(1, k);
        return found;
    }
    Matrix<Complex> both(size, 2 * size);
    for (Index k = 0; k < size; ++k)
        for (Index j = 0; j < size; ++j) both(j, 2 * k + 1) = times(Complex(0, 1), both(j, 2 * k) = square(j, k));
    const Singular<Real> twice = singular_vectors(in_field<Real>(both));
    both = from_field<Complex>(twice.vectors);
    Singular<Complex> once{zero_matrix<Complex>(size, size), Vector<Real>::Zero(size)};
    for (Index k = 0, kept = 0; k < 2 * size && kept < size; ++k) {
        for (Index i = 0; i < kept; ++i)
            add_multiple(column(both, k), -dot(column(once.vectors, i), column(both, k)), column(once.vectors, i));
        const Real length = norm(column(both, k));
        if (squared(length) * static_cast<int>(2 * size) < 1)
            continue; // were all so short, they would not span the space
        add_multiple(column(once.vectors, kept), Complex(1 / length), column(both, k));
        once.values[kept++] = twice.values[k];
    }
    return once;
}

/// Inverse iteration: replaces the block B by (R^H R)^-1 B with orthonormal columns, until its first `watched` columns
/// move by less than `accuracy`. Then the SVD of the triangle that the last step left gives the vectors within the
/// block, the very last first.
template <class Field>
Singular<Field> last_singular_vectors(const Matrix<Field>& r, Matrix<Field> block, int most_steps,
                                      const RealOf<Field>& accuracy, Meter& meter, Index watched = 0) {
    Singular<Field> last;
    Matrix<Field> narrowed = orthonormalize(block, meter);
    Matrix<Field> before;
    Matrix<Field> moved;
    const Index size = block.cols();
    for (int step = 0; step < most_steps && !last.settled; ++step) {
        before = block;
        meter.spend(2 * operations<Field>(r.cols(), r.cols(), size));
        for (Index k = 0; k < size; ++k) solve_upper_adjoint(r, column(block, k));
        orthonormalize(block, narrowed, meter);
        block = upper_solution(r, std::move(block));
        moved = block;
        set_inner(block_at(narrowed), entries_of(before), entries_of(block), block.rows(), size, size);
        add_products(moved, -1, before, narrowed);
        orthonormalize(block, narrowed, meter);
        const Index columns = watched > 0 ? watched : size;
        last.settled =
            !(norm(column(moved, 0, columns * moved.rows())) > accuracy * norm(column(narrowed, 0, columns * size)));
    }
    last.values.setConstant(size, not_a_number<Field>());
    last.vectors = block;
    if (!all_finite(narrowed)) return last; // given NaN, Eigen's SVD keeps stale values
    const Singular<Field> within = singular_vectors(adjoint_of(narrowed));
    last.vectors = product(block, within.vectors);
    for (Index k = 0; k < size; ++k) last.values[k] = 1 / within.values[k];
    return last;
}

/// Two columns are the fewest among which the SVD has something to decide.
template <class Field> Matrix<Field> first_block(const Matrix<Field>& r, Index columns = 2) {
    return generic<Field>(r.cols(), std::min(r.cols(), columns));
}

/// The very last, until a step changes it by the root of rounding, and its value only by rounding. A wider block parts
/// it from close neighbours.
template <class Field> Singular<Field> last_singular_vector(const Matrix<Field>& r, Meter& meter) {
    constexpr int most_steps = 40;
    constexpr Index wide_block = 12;
    const RealOf<Field> accuracy = square_root(epsilon<Field>());
    Singular<Field> last = last_singular_vectors(r, first_block(r), most_steps, accuracy, meter, 1);
    if (!last.settled) {
        Matrix<Field> block = first_block(r, wide_block);
        std::copy_n(last.vectors.data(), last.vectors.size(), block.data());
        last = last_singular_vectors(r, block, most_steps, accuracy, meter, 1);
    }
    last.vectors = block_of(last.vectors, 0, 0, r.cols(), 1);
    return last;
}

} // namespace ratmax::detail
