// What the options say of single points of a domain: the exact ones, and mirror images.
#pragma once

#include <ratmax/detail/domain/grid.hpp>
#include <ratmax/detail/numerics/points.hpp>
#include <ratmax/detail/problem/exact_values.hpp>

namespace ratmax::detail {

/// Closes in on the point from the nearest node, by ternary search on the parameter.
template <class Scalar> bool passes_through(const Track<Scalar>& track, const Scalar& z) {
    using Real = RealOf<Scalar>;
    const Piece<Scalar>& piece = track.piece();
    if (!piece.path) return im(z) == 0 && piece.from <= re(z) && re(z) <= piece.to;
    const auto distance = [&](const Real& t) { return magnitude(Scalar(piece.at(t) - z)); };
    Vector<Real> nearness(track.size());
    for (Index j = 0; j < track.size(); ++j) nearness[j] = -magnitude(Scalar(track.nodes()[j].z - z));
    const Index nearest = index_of_largest(nearness);
    Real low = track.nodes()[std::max<Index>(nearest - 1, 0)].t;
    Real high = track.nodes()[std::min(nearest + 1, track.size() - 1)].t;
    const Real reach = std::min(distance(low), distance(high)) + taxicab(z);
    for (int step = 0; step < 2 * digits<double>; ++step) {
        const Real third = (high - low) / 3;
        if (distance(low + third) < distance(high - third)) high -= third;
        else low += third;
    }
    // Generous, since a curve and a point typed by hand each have rounding of their own.
    return std::min(distance(low), Real(-nearness[nearest])) <=
           square_root(std::max(epsilon<Real>(), Real(epsilon<double>()))) * reach;
}

template <class Scalar> bool passes_through(const Grid<Scalar>& grid, const Scalar& z) {
    return std::any_of(grid.tracks().begin(), grid.tracks().end(),
                       [&z](const Track<Scalar>& track) { return passes_through(track, z); });
}

/// A grid need not hold the mirror images of its points, so some are looked up.
template <class Scalar> void check_symmetry(const Grid<Scalar>& grid, Oracle<Scalar>& oracle, Symmetry symmetry) {
    constexpr Index compared = 48;
    if (symmetry == Symmetry::none) return;
    const Table<Scalar> table = grid.table();
    const RealOf<Scalar> contradiction = grid.scale() * RealOf<Scalar>(gross_mismatch);
    const auto compare = [&](const Scalar& z) {
        if (!passes_through(grid, Scalar(-z))) return;
        const Node<Scalar> node = oracle.probe_point(z);
        const Node<Scalar> image = oracle.probe_point(Scalar(-z));
        const Scalar mismatch = symmetry == Symmetry::odd ? Scalar(node.f + image.f) : Scalar(node.f - image.f);
        if (node.is_defined() && image.is_defined() && magnitude(mismatch) * std::min(node.w, image.w) > contradiction)
            refuse_asymmetry(
                "f is not " + std::string(symmetry == Symmetry::odd ? "odd" : "even") + " at " + to_text(z), symmetry);
    };
    compare(Scalar(0));
    for (const Index j : spread(table.points.size(), compared)) compare(table.points[j]);
}

template <class Scalar>
Interpolation<Scalar> exact_points(const Grid<Scalar>& grid, Oracle<Scalar>& oracle, const Options& options) {
    Interpolation<Scalar> interpolation{Vector<Scalar>(count(options.exact_at)),
                                        Matrix<Scalar>(count(options.exact_at), 1)};
    for (Index e = 0; e < interpolation.size(); ++e) {
        const Scalar z = interpolation.z[e] = convert<Scalar>(options.exact_at[e]);
        if ((!is_complex<Scalar> && im(options.exact_at[e]) != 0) || !passes_through(grid, z))
            refuse(exact_entry(e) + " is " + to_text(options.exact_at[e]) + ", which is not on the domain",
                   "give a point of it");
        interpolation.f(e) = oracle.probe_point(z).f;
        if (!is_finite(interpolation.f(e))) refuse("f is not finite at " + exact_entry(e), "return its limit there");
    }
    return interpolation;
}

} // namespace ratmax::detail
