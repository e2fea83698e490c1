// Lower bounds on the best error, each with the evidence that proves it.
#pragma once

#include <ratmax/detail/problem/fit.hpp>

namespace ratmax::detail {

template <class Scalar> struct Bound {
    RealOf<Scalar> value = 0;
    Indices points;      ///< of the problem's samples
    Logs log_weights;    ///< by duality: log y at each point
    Fit<Scalar> witness; ///< by alternation: the fit whose error alternates at the points
    /// Against functions within the limit on the gain: points of the boundary, and the log of the weight that the term
    /// |p / limit|^2 - |q|^2 has at each. With no weights, the one sample's own gain passes the limit by the bound.
    Vector<Scalar> boundary_points = {};
    Logs boundary_log_weights = {};
};

template <class Scalar> struct Bounds {
    using Real = RealOf<Scalar>;

    Bound<Scalar> duality;     ///< against every function of the type; with boundary points, within the gain limit
    Bound<Scalar> alternation; ///< against real ones whose denominator keeps one sign on the samples

    [[nodiscard]] Real against(bool one_signed_only) const {
        return one_signed_only ? std::max(duality.value, alternation.value) : duality.value;
    }

    void raise(const Bound<Scalar>& bound) {
        Bound<Scalar>& kept = bound.log_weights.size() > 0 ? duality : alternation;
        if (bound.value > kept.value) kept = bound;
    }

    void raise(const Bounds& more) {
        raise(more.duality);
        raise(more.alternation);
    }

    /// A bound above an error that some fit has is the sign of a fault, and proves nothing.
    void drop_above(const Real& error, bool one_signed) {
        if (duality.value > error) duality = {};
        if (one_signed && alternation.value > error) alternation = {};
    }
};

} // namespace ratmax::detail
