// The real part of a square response R, which for a matrix is (R + R^H) / 2, at one frequency and along the boundary.
#pragma once

#include <ratmax/detail/constraints/added_loss.hpp>
#include <ratmax/detail/constraints/boundary_curve.hpp>

namespace ratmax::detail {

/// Of a row of values that holds a square matrix; laid out likewise.
template <class Complex> Matrix<Complex> hermitian_part(const Matrix<Complex>& values, Index row, Index ports) {
    Matrix<Complex> part(1, values.cols());
    for (Index i = 0; i < ports; ++i)
        for (Index j = 0; j < ports; ++j)
            part(i * ports + j) =
                (values(row, i * ports + j) + conjugate(values(row, j * ports + i))) / RealOf<Complex>(2);
    return part;
}

/// The eigenvalues of the real part. They are found as the singular values of a shifted matrix that is positive.
template <class Real> class RealPart {
public:
    using Complex = std::complex<Real>;

    RealPart(const Matrix<Complex>& values, Index row, Index ports)
        : shifted_(Ports{ports, ports}.matrix(hermitian_part(values, row, ports), 0)),
          shift_(std::max(Real(2 * norm(shifted_)), std::numeric_limits<Real>::min())) {
        shifted_ = identity_minus(Real(1 / shift_), std::move(shifted_));
    }

    [[nodiscard]] Real least() const {
        return is_finite(shift_) ? Real((1 - largest_eigenvalue(tridiagonal_form(shifted_))) * shift_)
                                 : Real(-infinity<Real>());
    }

    /// The matrices u u^H, row by row, for the eigenvectors u whose values are below `level`.
    [[nodiscard]] std::vector<Vector<Complex>> directions_below(const Real& level) const {
        Matrix<Complex> vectors = shifted_;
        rotate_apart(vectors);
        const Vector<Real> inverses = normalize_columns(vectors);
        const Index ports = vectors.cols();
        std::vector<Vector<Complex>> directions;
        for (Index k = 0; k < ports; ++k) {
            if (!((1 - 1 / inverses[k]) * shift_ < level)) continue;
            Vector<Complex>& direction = directions.emplace_back(ports * ports);
            for (Index i = 0; i < direction.size(); ++i)
                direction[i] = times(vectors(i / ports, k), conjugate(vectors(i % ports, k)));
        }
        return directions;
    }

private:
    Matrix<Complex> shifted_;
    Real shift_;
};

template <class Real> Real least_real_part(const Matrix<std::complex<Real>>& values, Index row, Index ports) {
    if (ports > 1) return RealPart<Real>(values, row, ports).least();
    return is_finite(values(row, 0)) ? re(values(row, 0)) : Real(-infinity<Real>());
}

/// Its height is 1, and the multiple of the added loss that the real part lacks. So like a gain it is to stay below 1.
/// `values` leaves any term in s out. The loss must outlive the curve.
template <class Real>
BoundaryCurve<Real> real_part_curve(typename BoundaryCurve<Real>::Values values, const AddedLoss<Real>& loss,
                                    int growth, bool mirrored, const Poles<Real>& poles, Region region, Index ports) {
    using Complex = std::complex<Real>;
    const auto height = [&loss, ports](const Matrix<Complex>& rows, Index j, const Complex& z) {
        return Real(1 - least_real_part(rows, j, ports) / loss.real_part(z));
    };
    BoundaryCurve<Real> curve(std::move(values), height, mirrored, poles, count(poles), region, {ports, ports});
    // A real part is often 0 at infinity, and may then dip at any distance from there.
    curve.beyond = squared(curve.beyond);
    // The real part of a function that decays falls twice as fast, and further out it would be lost in rounding.
    if (growth < 0) curve.reach = 1 / square_root(square_root(epsilon<Real>()));
    return curve;
}

} // namespace ratmax::detail
