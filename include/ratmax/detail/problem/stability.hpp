// The constraint that every pole lie in the open left half-plane.
#pragma once

#include <ratmax/detail/numerics/roots.hpp>
#include <ratmax/detail/problem/support.hpp>

namespace ratmax::detail {

template <class Scalar> Vector<ComplexOf<Scalar>> poles_of(const Fit<Scalar>& fit) {
    return finite_roots<Scalar>(fit.t, fit.beta, fit.degree.denominator);
}

/// How far left of the axis a pole must be for rounding, in the caller's type too, not to carry it across.
template <class Scalar>
RealOf<Scalar> stability_margin(const Problem<Scalar>& problem, const Fit<Scalar>& fit, const ComplexOf<Scalar>& pole) {
    RealOf<Scalar> nearest = infinity<Scalar>();
    for (const Scalar& t : fit.t) nearest = std::min(nearest, taxicab(ComplexOf<Scalar>(pole - t)));
    return square_root(problem.unit) / 16 * (taxicab(pole) + nearest);
}

/// Rounding could also carry a very far pole through infinity.
template <class Scalar> bool is_far(const Problem<Scalar>& problem, const ComplexOf<Scalar>& pole) {
    return !(taxicab(pole) * square_root(problem.unit) < 16);
}

/// With Wider<Scalar> as Refined, the poles are the very ones that the caller will find.
template <class Refined, class Scalar> bool obeys_constraints(const Problem<Scalar>& problem, const Fit<Scalar>& fit) {
    if (!problem.stable) return true;
    const auto poles = convert_all<ComplexOf<Scalar>>(finite_roots<Refined>(fit.t, fit.beta, fit.degree.denominator));
    const bool will_be_rounded = problem.unit > epsilon<Scalar>();
    if (will_be_rounded && poles.size() < fit.degree.denominator) return false;
    return std::all_of(poles.begin(), poles.end(), [&](const auto& pole) {
        return re(pole) < -stability_margin(problem, fit, pole) && !is_far(problem, pole);
    });
}

/// Rows that give dq/q on the imaginary axis, next to each pole and far beyond them all. While that stays below 1 in
/// size no pole can cross (Rouche), so a step that pays for it slides along the boundary and does not stop at it.
template <class Scalar> Matrix<Scalar> guard_rows(const Fit<Scalar>& fit) {
    using Complex = ComplexOf<Scalar>;
    const Vector<Complex> poles = poles_of(fit);
    Vector<Complex> guards(poles.size() + 1);
    for (Index k = 0; k < poles.size(); ++k) guards[k] = Complex(0, im(poles[k]));
    guards[poles.size()] = Complex(0, 4 * std::max(largest_part(poles), RealOf<Scalar>(1)));
    Matrix<Complex> rows =
        cardinal_rows(guards, Fit<Complex>{convert_all<Complex>(fit.t), {}, convert_all<Complex>(fit.beta), 0});
    if (!all_finite(rows)) return Matrix<Scalar>(0, fit.t.size());
    if constexpr (is_complex<Scalar>) return rows;
    else return stacked<Scalar>(rows.real(), rows.imag());
}

} // namespace ratmax::detail
