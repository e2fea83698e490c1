// The starts of a reduction: balanced truncation, and the best approximation in the Hankel norm.
//
// A fit's entries are expanded in the orthonormal rational functions that its poles define (Takenaka and Malmquist).
// Those are the states of a realization whose controllability Gramian is the identity. So one SVD balances it, no
// Gramian costs half of the digits, and every orthogonal projection of it is stable.
#pragma once

#include <ratmax/detail/modal/graded_svd.hpp>
#include <ratmax/detail/modal/orthonormal_basis.hpp>
#include <ratmax/detail/modal/problem.hpp>
#include <ratmax/detail/numerics/points.hpp>
#include <ratmax/detail/numerics/triangles.hpp>

#include <Eigen/LU>

namespace ratmax::detail {

/// The stable modes of a realization. The others are left out, or else reflected.
template <class Real>
std::vector<Mode<Real>> stable_modes(const Matrix<Real>& A, const Matrix<Real>& B, const Matrix<Real>& C,
                                     bool reflects) {
    using Complex = std::complex<Real>;
    if (A.size() == 0 || !all_finite(A)) return {};
    const Eigen::EigenSolver<Matrix<Real>> solver(A);
    if (solver.info() != Eigen::Success) return {};
    const Matrix<Real> seen = product(C, solver.pseudoEigenvectors());
    const Eigen::PartialPivLU<Matrix<Real>> lu(solver.pseudoEigenvectors());
    Matrix<Real> driven = B;
    for (Index i = 0; i < B.cols(); ++i) column(driven, i) = Vector<Real>(lu.solve(column(driven, i)));
    std::vector<Mode<Real>> modes;
    for (Index k = 0; k < A.rows(); ++k) {
        const Complex pole = solver.eigenvalues()[k];
        Mode<Real> mode{
            {-taxicab(re(pole)), im(pole)}, Vector<Complex>(C.rows()), Vector<Complex>(B.cols()), im(pole) != 0};
        for (Index o = 0; o < C.rows(); ++o) mode.c[o] = {seen(o, k), mode.is_pair ? seen(o, k + 1) : Real(0)};
        for (Index i = 0; i < B.cols(); ++i)
            mode.b[i] = mode.is_pair ? Complex(driven(k, i) / 2, -driven(k + 1, i) / 2) : Complex(driven(k, i));
        k += mode.is_pair ? 1 : 0;
        if (reflects || re(pole) < 0) modes.push_back(std::move(mode));
    }
    return modes;
}

/// A response as the basis expands it.
template <class Real> struct SampledResponse {
    OrthonormalBasis<Real> basis;
    Vector<std::complex<Real>> points; ///< of its quadrature
    Matrix<std::complex<Real>> proper; ///< the values at those, less the constant
    Matrix<Real> constant;             ///< the value at infinity
};

/// Its realization, with the states in the order of their Hankel singular values.
template <class Real> class Balanced {
public:
    using Complex = std::complex<Real>;

    /// Without those that are rounding.
    Vector<Real> values;

    /// The norm of an output is that of `weighting` times its coefficients in the basis (Enns).
    Balanced(const SampledResponse<Real>& response, const Matrix<Real>& weighting) : constant_(response.constant) {
        const Index size = response.points.size();
        const Index outputs = constant_.rows();
        const Index inputs = constant_.cols();
        const Matrix<Complex> functions = response.basis.at(response.points);
        const Matrix<Complex> seen = times_real(functions, adjoint_of(weighting));
        Vector<Real> weights(size);
        for (Index j = 0; j < size; ++j) weights[j] = 1 / squared(row_norm(functions, j));
        Matrix<Complex> integrands = response.proper;
        scale_rows(integrands, weights);
        const Matrix<Real> expansions = real_inner(functions, integrands);
        Matrix<Real> hankel(outputs * size, inputs * size);
        Matrix<Real> C(outputs, inputs * size);
        for (Index entry = 0; entry < constant_.size(); ++entry) {
            Matrix<Complex> driven = functions;
            for (Index i = 0; i < driven.size(); ++i)
                driven(i) = times(conjugate(driven(i)), integrands(i % size, entry));
            const Matrix<Real> block = real_inner(seen, driven);
            for (Index k = 0, first = entry / outputs * size; k < size; ++k) {
                std::copy_n(&block(0, k), size, &hankel(entry % outputs * size, first + k));
                C(entry % outputs, first + k) = expansions(k, entry);
            }
        }
        if (hankel.size() == 0 || !all_finite(hankel)) return;
        const Singular<Real> svd = graded_svd(std::move(hankel));
        values = svd.values;
        project(response.basis, C, svd.vectors);
    }

    /// The first so many states.
    [[nodiscard]] ModeSum<Real> truncated(Index states) const { return with_level(std::min(states, values.size()), 0); }

    /// Glover's central solution, for a level just above the first value that is left out. It errs by little more than
    /// that where the values fall fast. It has no meaning under a weighting.
    [[nodiscard]] ModeSum<Real> hankel_norm_approximation(Index states) const {
        constexpr double just_above = 0.02;
        constexpr Index least_more = 16; // states that are taken into account
        if (states == 0 || states >= values.size()) return truncated(states);
        return with_level(std::min(values.size(), states + std::max(states / 2, least_more)),
                          values[states] +
                              just_above * std::min(values[states], Real(values[states - 1] - values[states])));
    }

private:
    void project(const OrthonormalBasis<Real>& basis, const Matrix<Real>& C, const Matrix<Real>& onto) {
        const Index size = basis.b.size();
        Meter unmetered;
        A_ = zero_matrix<Real>(onto.cols(), onto.cols());
        for (Index i = 0; i < constant_.cols(); ++i) {
            const Matrix<Real> part = block_of(onto, i * size, 0, size, onto.cols());
            add_multiple(A_, Real(1), inner(part, product(basis.A, part), unmetered));
            B_ = side_by_side(B_, inner(part, basis.b, unmetered));
        }
        C_ = product(C, onto);
    }

    /// With the level 0 this truncates. The states are scaled to be balanced, for the sake of the eigenvalues.
    [[nodiscard]] ModeSum<Real> with_level(Index size, const Real& level) const {
        if (size == 0) return {{}, constant_};
        Matrix<Real> A(size, size);
        Matrix<Real> B = block_of(B_, 0, 0, size, B_.cols());
        Matrix<Real> C = block_of(C_, 0, 0, C_.rows(), size);
        for (Index j = 0; j < size; ++j) {
            const Real share = squared(Real(level / values[j]));
            const Real factor = square_root(values[j]) / (1 - share);
            for (Index k = 0; k < size; ++k) A(j, k) = (A_(j, k) + share * A_(k, j)) * factor / square_root(values[k]);
            for (Index i = 0; i < B.cols(); ++i) B(j, i) *= factor;
            scale(column(C, j), Real(1 / square_root(values[j])));
        }
        return {stable_modes(A, B, C, level == 0), constant_};
    }

    Matrix<Real> A_, B_, C_, constant_;
};

/// The weighting under which an output counts where the samples lie, and as their weights say.
template <class Real>
Matrix<Real> weighting_of_samples(const OrthonormalBasis<Real>& basis, const ModalProblem<Real>& problem) {
    constexpr Index per_function = 16;
    constexpr Index at_least = 1024;
    if (basis.b.size() == 0) return {};
    const Indices some = spread(problem.points.size(), at_least + per_function * basis.b.size());
    const auto points = rows_at(problem.points, some);
    auto rows = basis.at(points);
    Vector<Real> factors(points.size());
    for (Index j = 0; j < factors.size(); ++j) {
        const Real spacing = magnitude(points[std::min(j + 1, factors.size() - 1)] - points[std::max<Index>(j - 1, 0)]);
        // A sample stands for no more of the axis than the functions need to turn.
        factors[j] = problem.weights[some[j]] * std::min(square_root(spacing), Real(2 / row_norm(rows, j)));
    }
    scale_rows(rows, factors);
    Matrix<Real> parts = in_field<Real>(std::move(rows));
    Meter unmetered;
    return orthonormalize(parts, unmetered);
}

} // namespace ratmax::detail
