// A fit's gain along the stability boundary.
#pragma once

#include <ratmax/detail/constraints/boundary_curve.hpp>

namespace ratmax::detail {

/// For a function that is bounded on the boundary.
template <class Real> class GainCurve : public BoundaryCurve<Real> {
public:
    using Complex = std::complex<Real>;

    GainCurve(typename BoundaryCurve<Real>::Values values, bool mirrored, const Poles<Real>& finite_poles, Index degree,
              Region where, Ports shape)
        : BoundaryCurve<Real>(
              std::move(values),
              [shape](const Matrix<Complex>& rows, Index j, const Complex& /*z*/) { return shape.gain(rows, j); },
              mirrored, finite_poles, degree, where, shape) {}

    GainCurve(const Fit<Complex>& fit, const Poles<Real>& finite_poles, Region where, Index inputs)
        : GainCurve([&fit](const Vector<Complex>& z) { return values_of(fit, z); }, is_mirrored(fit), finite_poles,
                    fit.t.size() - 1, where, {fit.alpha.cols() / inputs, inputs}) {}
};

} // namespace ratmax::detail
