// The linear least-squares core: for any denominator, the best numerators and the misfit that they leave.
#pragma once

#include <ratmax/detail/numerics/factorizations.hpp>

namespace ratmax::detail {

/// For denominator coefficients b, column k's best numerator is numerator^-1 (block k of coupling) b, and the misfit
/// of all columns together has the norm |misfit b|.
template <class Scalar> struct Elimination {
    Matrix<Scalar> numerator; ///< upper triangle
    Matrix<Scalar> coupling;
    Matrix<Scalar> misfit; ///< upper triangle

    /// The best numerators for b, a column each, after adding `offsets` in the orthonormal basis.
    [[nodiscard]] Matrix<Scalar> numerators_for(const Vector<Scalar>& b, const Scalar* offsets = nullptr) const {
        Vector<Scalar> all = product(coupling, b);
        if (offsets) add_multiple(all.data(), Scalar(1), offsets, all.size());
        Matrix<Scalar> result(numerator.cols(), all.size() / numerator.cols());
        std::copy_n(all.data(), all.size(), result.data());
        for (Index k = 0; k < result.cols(); ++k) solve_upper(numerator, column(result, k), result.rows());
        return result;
    }
};

/// Factors sum_k |diag(values_k) bottom b - top a_k|^2 + |penalty b|^2, a column at a time, so that the work grows
/// linearly with the columns and the memory not at all.
template <class Scalar>
Elimination<Scalar> eliminate_numerators(Matrix<Scalar> top, const Matrix<Scalar>& bottom, const Matrix<Scalar>& values,
                                         const Matrix<Scalar>& penalty, Span span) {
    Elimination<Scalar> result{orthonormalize(top, span),
                               zero_matrix<Scalar>(top.cols() * values.cols(), bottom.cols()), penalty};
    for (Index k = 0; k < values.cols(); ++k) {
        Matrix<Scalar> block = bottom;
        scale_rows(block, Vector<Scalar>(values.col(k)));
        for (Index i = 0; i < block.cols(); ++i)
            project_out(top, top.cols(), column(block, i), &result.coupling(k * top.cols(), i), span);
        block = stacked(result.misfit, block);
        result.misfit = orthonormalize(block, span);
    }
    return result;
}

} // namespace ratmax::detail
