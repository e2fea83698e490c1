// Real coefficients on complex samples: each equation becomes two real ones, and all algebra is real.
#pragma once

#include <ratmax/detail/numerics/scalar.hpp>

namespace ratmax::detail {

/// Which combinations of columns are allowed: any, or those with real coefficients only.
enum class Span { any, real };

/// Calls work with a number of the type that coefficients have: the Field of the templates below.
template <class Scalar, class Work> auto over_field([[maybe_unused]] Span span, const Work& work) {
    if constexpr (is_complex<Scalar>)
        if (span == Span::real) return work(RealOf<Scalar>());
    return work(Scalar());
}

/// The rows as equations over the field: over the reals, each one's real part and then its imaginary part.
template <class Field, class Scalar> Matrix<Field> in_field(Matrix<Scalar> rows) {
    if constexpr (std::is_same_v<Field, Scalar>) {
        return rows;
    } else {
        Matrix<Field> parts(2 * rows.rows(), rows.cols());
        for (Index i = 0; i < rows.size(); ++i) {
            parts(2 * i) = rows(i).real();
            parts(2 * i + 1) = rows(i).imag();
        }
        return parts;
    }
}

template <class Scalar, class Field> Matrix<Scalar> from_field(Matrix<Field> parts) {
    if constexpr (std::is_same_v<Field, Scalar>) {
        return parts;
    } else {
        Matrix<Scalar> rows(parts.rows() / 2, parts.cols());
        for (Index i = 0; i < rows.size(); ++i) rows(i) = Scalar(parts(2 * i), parts(2 * i + 1));
        return rows;
    }
}

} // namespace ratmax::detail
