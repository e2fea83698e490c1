// All singular values of a matrix with up to thousands of columns. Eigen's JacobiSVD would take minutes, and its BDCSVD
// has faults in 3.4.0. So they come from Eigen's eigenvalues of the Gram matrix, some decades at a time: each pass
// keeps those that the squaring has spared, and takes their vectors out.
#pragma once

#include <ratmax/detail/numerics/svd.hpp>

#include <Eigen/Eigenvalues>

namespace ratmax::detail {

/// Descending, with the right vectors, and without the values that are rounding. The matrix is finite.
template <class Field> Singular<Field> graded_svd(Matrix<Field> a) {
    using Real = RealOf<Field>;
    const Real spared = square_root(epsilon<Real>()); // of the largest square
    const int exponent = normalize_by_power_of_two(a);
    Meter unmetered;
    std::vector<Real> values;
    Matrix<Field> vectors(a.cols(), 0);
    for (Matrix<Field> rest = identity<Field>(a.cols()); a.cols() > 0;) {
        Matrix<Field> square = gram(a, unmetered);
        mirror_upper(square);
        scale(square, Real(-1)); // so that they come in descending order
        const Eigen::SelfAdjointEigenSolver<Matrix<Field>> solver(square);
        const Vector<Real>& squares = solver.eigenvalues();
        if (solver.info() != Eigen::Success || !(-squares[0] > squared(epsilon<Real>()))) break;
        const Index kept =
            std::upper_bound(squares.begin(), squares.end(), Real(spared * squares[0])) - squares.begin();
        for (Index k = 0; k < kept; ++k) values.push_back(times_power_of_two(square_root(Real(-squares[k])), exponent));
        rest = product(rest, solver.eigenvectors());
        vectors = side_by_side(vectors, block_of(rest, 0, 0, rest.rows(), kept));
        rest = columns_from(std::move(rest), kept);
        a = product(a, solver.eigenvectors());
        Matrix<Field> left = block_of(a, 0, 0, a.rows(), kept);
        normalize_columns(left);
        a = columns_from(std::move(a), kept);
        add_products(a, -1, left, inner(left, a, unmetered));
    }
    return {std::move(vectors), to_vector(values)};
}

} // namespace ratmax::detail
