// What a descent on a weighted p-norm of the errors needs of its algebra, which may be structured or general.
#pragma once

#include <ratmax/detail/problem/constraint.hpp>

namespace ratmax::detail {

/// The step x is expected to change the norm by the share gradient . x + x . curvature(x) / 2. In its coordinates, the
/// curvature is near the identity.
template <class Real> class QuadraticModel {
public:
    Matrix<Real> gradient;

    virtual ~QuadraticModel() = default;

    [[nodiscard]] virtual Matrix<Real> curvature(const Matrix<Real>& x) const { return x; }
    /// The change of the coefficients.
    [[nodiscard]] virtual Matrix<Real> change_by(const Matrix<Real>& x) const { return x; }
    /// Of each cut, by the coefficients.
    [[nodiscard]] virtual std::vector<Matrix<Real>> slopes_of(const Cuts<Real>& cuts) const = 0;
    /// From slopes by the coefficients to slopes by the step's coordinates.
    [[nodiscard]] virtual Matrix<Real> whitened(const Matrix<Real>& slopes) const { return slopes; }
};

/// The fit that a descent has reached, and a trial beside it.
template <class Scalar> class Iterate {
public:
    using Real = RealOf<Scalar>;

    virtual ~Iterate() = default;

    [[nodiscard]] virtual Fit<Scalar> fit() const = 0;
    /// The size of the error at each sample.
    [[nodiscard]] virtual const Vector<Real>& errors() const = 0;
    /// Moves the same function to a support that suits its poles and these masses, if it needs one or is told to
    /// `insist`. Returns whether it did.
    virtual bool mend_support(const Vector<Real>& masses, bool insist) = 0;

    /// `level` is the norm, and `masses` are the weights times (errors / level)^(power - 2). The model has `damping`
    /// times the mean of |dD / D|^2 added, which it may raise. It is null after a breakdown, and lasts until the next.
    virtual const QuadraticModel<Real>* model(const Real& level, const Vector<Real>& masses, double power,
                                              double& damping) = 0;

    /// Trials lie along this change of the coefficients.
    virtual void aim(const Matrix<Real>& change) = 0;
    /// Makes a trial, and returns its errors.
    virtual const Vector<Real>& try_length(const Real& length) = 0;
    [[nodiscard]] virtual Fit<Scalar> trial() const = 0;
    virtual void move_to_trial() = 0;
};

} // namespace ratmax::detail
