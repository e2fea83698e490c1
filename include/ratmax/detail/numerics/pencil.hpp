// One eigenvector of a real symmetric pencil a x = lambda g x, where g is positive and well conditioned.
#pragma once

#include <ratmax/detail/numerics/triangles.hpp>

#include <Eigen/LU>

namespace ratmax::detail {

template <class Real> struct Eigenpair {
    Real value;
    Matrix<Real> vector;
};

/// The pair whose value is nearest to `shift`, until it moves by less than `accuracy`, or by no more than `noise` in a
/// accounts for. Once inverse iteration has made its choice, Rayleigh's quotient becomes the shift.
template <class Real>
Eigenpair<Real> nearest_eigenpair(const Matrix<Real>& a, const Matrix<Real>& g, Real shift, const Real& accuracy,
                                  const Real& noise, Meter& meter) {
    constexpr int most_steps = 40;
    constexpr int steps_to_choose = 24; // between two values that are about as near, either will do
    constexpr int steps_per_shift = 3;
    constexpr double chosen = 1e-2;
    Eigen::PartialPivLU<Matrix<Real>> lu(a.cols());
    const auto factor = [&] {
        meter.spend(operations<Real>(a.cols(), a.cols(), 1 + a.cols() / 3));
        lu.compute(a - shift * g);
        // A shift that is exactly an eigenvalue leaves a pivot of zero, and inverse iteration wants a tiny one.
        if ((lu.matrixLU().diagonal().array() == 0).any()) lu.compute(a - (shift += noise) * g);
    };
    factor();
    Eigenpair<Real> pair{shift, generic<Real>(a.cols(), 1)};
    Matrix<Real> pull = product(g, pair.vector);
    Matrix<Real> next;
    for (int step = 0, shifted_at = 0; step < most_steps; ++step) {
        meter.spend(2 * operations<Real>(a.cols(), a.cols()));
        next = Vector<Real>(lu.solve(column(pull, 0)));
        const Real along = dot(next, pull);
        const Real unit = (along < 0 ? -1 : 1) / norm(next);
        scale(next, unit);
        pull.setZero();
        add_products(pull, 1, g, next);
        pair.value = shift + along * unit * unit / dot(next, pull);
        pair.vector.swap(next);
        add_multiple(next, Real(-1), pair.vector);
        const Real movement = step == 0 ? Real(1) : norm(next);
        if (step > 0 && !(movement > accuracy && movement * taxicab(pair.value) > noise)) break;
        if (step < shifted_at + steps_per_shift || (movement > chosen && step < steps_to_choose)) continue;
        shift = pair.value;
        shifted_at = step;
        factor();
    }
    return pair;
}

} // namespace ratmax::detail
