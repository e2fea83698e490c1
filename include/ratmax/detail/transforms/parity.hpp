// From R back to r(z) = z^power R(z^2), on as few support points as its type needs, in pairs t, -t.
#pragma once

#include <ratmax/detail/problem/ordering.hpp>
#include <ratmax/detail/problem/residual.hpp>

namespace ratmax::detail {

/// The one on the right. Conjugate numbers have exactly conjugate roots, unless they are negative.
template <class Scalar> Scalar principal_root(const Scalar& u) {
    using Real = RealOf<Scalar>;
    const Real larger = square_root(Real((magnitude(u) + taxicab(re(u))) / 2));
    const Real smaller = larger == 0 ? larger : Real(taxicab(im(u)) / larger / 2);
    const int sign = im(u) < 0 ? -1 : 1;
    return re(u) >= 0 ? from_parts<Scalar>(larger, sign * smaller) : from_parts<Scalar>(smaller, sign * larger);
}

/// The caller's points that those of a Problem stand for.
template <class Scalar> Vector<Scalar> in_callers_points(Vector<Scalar> points, const Units& units) {
    const Index size = points.size();
    if (units.parity.folded) enlarge(points, 2 * size, 1);
    for (Index j = 0; j < size && units.parity.folded; ++j)
        points[size + j] = -(points[j] = principal_root(times_power_of_two(points[j], units.point % 2)));
    scale_by_power_of_two(points, units.parity.folded ? units.point / 2 : units.point);
    return points;
}

/// The same function, with support point j in another place.
template <class Scalar> void move_support_point(Fit<Scalar>& fit, Index j, const Scalar& place) {
    for (Matrix<Scalar>* side : {&fit.alpha, &fit.beta})
        for (Index c = 0; c < side->cols(); ++c) {
            Scalar at_place(0);
            for (Index k = 0; k < fit.t.size(); ++k) {
                Scalar& weight = (*side)(k, c);
                at_place += times(weight, divided(Scalar(place - fit.t[j]), Scalar(place - fit.t[k])));
                weight = times(weight, divided(Scalar(fit.t[k] - fit.t[j]), Scalar(fit.t[k] - place)));
            }
            (*side)(j, c) = at_place;
        }
    fit.t[j] = place;
}

/// The same, so that real coefficients stay real. `place` is real.
template <class Scalar> void move_to_real_point(Fit<Scalar>& fit, Index j, const Scalar& place) {
    const auto place_of = [&fit](const Scalar& t) {
        return Index(std::find(fit.t.data(), fit.t.data() + fit.t.size(), t) - fit.t.data());
    };
    const bool real = is_complex<Scalar> && is_self_conjugate(fit.t, copy_of_column(fit.beta));
    const Scalar left = fit.t[j];
    Indices real_columns;
    for (Index c = 0; c < fit.alpha.cols() && real; ++c)
        if (is_self_conjugate(fit.t, copy_of_column(fit.alpha, c))) real_columns.push_back(c);
    move_support_point(fit, j, place);
    if (!real) return;
    if (im(left) != 0) move_support_point(fit, place_of(conjugate(left)), Scalar(along_slant(left)));
    for (Index k = 0; k < fit.t.size(); ++k) {
        const Index image = place_of(conjugate(fit.t[k]));
        const auto conform = [&](Scalar* weights) {
            weights[k] = image == k ? Scalar(re(weights[k])) : conjugate(weights[image]);
        };
        conform(fit.beta.data());
        for (const Index c : real_columns) conform(&fit.alpha(0, c));
    }
}

/// An odd number of support points must include 0. In an even number no pair may nearly meet there, or its two terms
/// would cancel. Only a point with a fair share of the denominator at the new place can move without loss of digits.
template <class Scalar> void arrange_about_zero(Fit<Scalar>& fit, bool needs_zero, Index interpolation) {
    using Real = RealOf<Scalar>;
    constexpr int evenly = 9; // -3, -1, 1, 3, squared
    constexpr int far_nearer = 16;
    constexpr double fair = 1e-3;
    Vector<Real> nearness(fit.t.size());
    for (Index k = 0; k < nearness.size(); ++k) nearness[k] = -taxicab(fit.t[k]);
    const Index nearest = index_of_largest(nearness);
    const Real distance = -std::exchange(nearness[nearest], -infinity<Real>());
    const Real place = needs_zero ? Real(0) : Real((fit.t.size() > 1 ? Real(-nearness.maxCoeff()) : Real(1)) / evenly);
    if (needs_zero ? distance == 0 : !(distance * far_nearer < place)) return;
    Vector<Real> shares(fit.t.size());
    for (Index k = 0; k < shares.size(); ++k)
        shares[k] =
            taxicab(fit.beta(k)) / taxicab(Scalar(fit.t[k] - place)) * Real(needs_zero && k < interpolation ? fair : 1);
    if (needs_zero) move_to_real_point(fit, index_of_largest(shares), Scalar(place));
    else if (shares[nearest] > shares.maxCoeff() * Real(fair)) move_to_real_point(fit, nearest, Scalar(place));
}

/// Since z / (z^2 - t^2) and t / (z^2 - t^2) are half the sum and the difference of 1 / (z - t) and 1 / (z + t).
template <class Scalar>
std::pair<Fit<Scalar>, Units> unfolded(Fit<Scalar> fit, const Units& units, Index interpolation) {
    const Parity parity = units.parity;
    if (!parity.folded || largest_part(fit.alpha) == 0)
        return {parity.folded ? zero_fit<Scalar>(fit.alpha.cols()) : fit, units};
    scale_by_power_of_two(fit.t, units.point % 2);
    const Index size = parity.outer_degree(fit.degree) + 1;
    arrange_about_zero(fit, size % 2 == 1, interpolation);
    const int lower_power = int(parity.power < 0) - int(size % 2 == 0);
    Fit<Scalar> whole{Vector<Scalar>(size), Matrix<Scalar>(size, fit.alpha.cols()), Matrix<Scalar>(size, 1),
                      parity.outer(fit.degree)};
    for (Index k = 0, next = 0; k < fit.t.size(); ++k) {
        const Scalar t = principal_root(fit.t[k]);
        const Index place = t == Scalar(0) ? size - 1 : std::exchange(next, next + 2);
        const auto put = [&](Scalar* weights, const Scalar& weight, int power) {
            weights[place] = times_to_the(weight, t, power) * RealOf<Scalar>(t == Scalar(0) ? 2 : 1);
            if (t != Scalar(0)) weights[place + 1] = power == 0 ? weights[place] : Scalar(-weights[place]);
        };
        put(whole.t.data(), Scalar(1), 1);
        put(whole.beta.data(), fit.beta(k), lower_power);
        for (Index c = 0; c < fit.alpha.cols(); ++c)
            put(&whole.alpha(0, c), fit.alpha(k, c), lower_power + parity.power);
    }
    return {std::move(whole), {units.point / 2, units.value + parity.power * (units.point / 2), units.error}};
}

/// What the rounding of z^2 may have done to a bound: about as much as it does to the fit's own errors.
template <class Scalar> RealOf<Scalar> blur_of_squares(Problem<Scalar> problem, const Fit<Scalar>& fit) {
    using Real = RealOf<Scalar>;
    constexpr int units_moved = 4; // of which a square's rounding is at most half
    Matrix<Scalar> change = scan(problem, fit).error;
    scale(problem.z, Real(1 + units_moved * epsilon<Real>()));
    add_multiple(change, Scalar(-1), scan(problem, fit).error);
    return all_finite(change) ? Real(largest_part(change) / 2) : infinity<Real>();
}

} // namespace ratmax::detail
