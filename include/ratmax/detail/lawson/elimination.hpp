// The linear least-squares core: for any denominator, the best numerators and the misfit that they leave.
#pragma once

#include <ratmax/detail/numerics/field.hpp>
#include <ratmax/detail/numerics/triangles.hpp>

namespace ratmax::detail {

/// For denominator coefficients b, column k's best numerator is numerator^-1 coupling[k] b, and the misfit of all
/// columns together has the norm |misfit b|.
template <class Field> struct Elimination {
    Matrix<Field> numerator; ///< upper triangle
    std::vector<Matrix<Field>> coupling;
    Matrix<Field> misfit; ///< upper triangle
};

/// What interpolation points make the numerators owe to the denominator. For its coefficients b, column k's numerator
/// has the weights diag(values_k) link b at the interpolation points, and those act on the samples through `rows`.
template <class Scalar> struct InterpolationRows {
    Matrix<Scalar> rows, link, values;

    [[nodiscard]] bool empty() const { return link.rows() == 0; }

    [[nodiscard]] Matrix<Scalar> weights(Index k) const {
        Matrix<Scalar> owed = link;
        scale_rows(owed, column(values, k));
        return owed;
    }
};

/// The rows of column k's misfit that act on the denominator's coefficients.
template <class Scalar>
Matrix<Scalar> misfit_rows(Matrix<Scalar> bottom, const Matrix<Scalar>& values,
                           const InterpolationRows<Scalar>& interpolation, Index k) {
    scale_rows(bottom, column(values, k));
    if (!interpolation.empty()) add_products(bottom, -1, interpolation.rows, interpolation.weights(k));
    return bottom;
}

/// One projection leaves an error of a few units of rounding in the misfit, which only a result near rounding minds.
enum class Care { rough = 1, full = 2 };

/// Factors sum_k |misfit_rows(k) b - top a_k|^2 + |penalty b|^2, a column at a time, so that the work grows
/// linearly with the columns. `top` becomes orthonormal; `rests`, unless null, gets each column's misfit rows.
template <class Field, class Scalar>
Elimination<Field> eliminate_numerators(Matrix<Field>& top, const Matrix<Scalar>& bottom, const Matrix<Scalar>& values,
                                        const InterpolationRows<Scalar>& interpolation, const Matrix<Field>& penalty,
                                        Care care, Meter& meter, std::vector<Matrix<Field>>* rests = nullptr) {
    Elimination<Field> result{orthonormalize(top, meter), {}, penalty};
    for (Index k = 0; k < values.cols(); ++k) {
        Matrix<Field> rest = in_field<Field>(misfit_rows(bottom, values, interpolation, k));
        result.coupling.push_back(zero_matrix<Field>(top.cols(), bottom.cols()));
        for (int pass = 0; pass < static_cast<int>(care); ++pass) {
            const Matrix<Field> parts = inner(top, rest, meter);
            add_products(rest, -1, top, parts, &meter);
            add_multiple(result.coupling[k], Field(1), parts);
        }
        if (rests != nullptr) rests->push_back(rest);
        if (result.misfit.rows() > 0) rest = stacked(result.misfit, rest);
        result.misfit = orthonormalize(rest, meter);
    }
    return result;
}

} // namespace ratmax::detail
