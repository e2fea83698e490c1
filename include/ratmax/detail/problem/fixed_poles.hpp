// From options.fixed_poles to the Problem's. Every denominator of the search is their product times a free polynomial.
#pragma once

#include <ratmax/detail/problem/checks.hpp>
#include <ratmax/detail/problem/problem.hpp>

namespace ratmax::detail {

/// With the conjugates and the opposites that the fit must have too.
inline Options with_all_fixed_poles(Options options, bool is_real) {
    std::vector<std::complex<double>>& poles = options.fixed_poles;
    const auto order_of = [&poles](std::complex<double> pole) { return std::count(poles.begin(), poles.end(), pole); };
    for (std::size_t k = 0; k < poles.size(); ++k) {
        const std::complex<double> pole = poles[k];
        if (options.symmetry != Symmetry::none && pole == 0.0)
            refuse(entry("options.fixed_poles", Index(k)) + " is 0, which options.symmetry does not take",
                   "leave one of them out; an odd fit finds a pole at 0 by itself");
        if ((is_real || options.real_coefficients) && order_of(std::conj(pole)) < order_of(pole))
            poles.push_back(std::conj(pole));
        if (options.symmetry != Symmetry::none && order_of(-pole) < order_of(pole)) poles.push_back(-pole);
    }
    return options;
}

/// In the Problem's units. An even or odd function is fitted in z^2, where a pair p and -p is the one pole p^2.
template <class Scalar>
Poles<Scalar> fixed_poles_for(const Problem<Scalar>& problem, const Options& options, const Units& units) {
    using Complex = ComplexOf<Scalar>;
    using Real = RealOf<Scalar>;
    const bool is_folded = options.symmetry != Symmetry::none;
    Poles<Scalar> poles;
    for (Index k = 0; k < count(options.fixed_poles); ++k) {
        const auto given = convert<Complex>(options.fixed_poles[k]);
        if (is_folded && !precedes(Complex(-given), given)) continue;
        const Complex root = times_power_of_two(given, -units.point / 2);
        const Complex pole = is_folded ? times_power_of_two(times(root, root), -units.point % 2)
                                       : times_power_of_two(given, -units.point);
        const auto is_met = [&](const Scalar& z) {
            return taxicab(Complex(pole - z)) <= same_point_units * problem.unit * taxicab(z);
        };
        const auto holds = [&pole](const std::pair<Real, Real>& ends) {
            return im(pole) == 0 && ends.first <= re(pole) && re(pole) <= ends.second;
        };
        if (std::any_of(problem.intervals.begin(), problem.intervals.end(), holds) ||
            std::any_of(problem.z.begin(), problem.z.end(), is_met))
            refuse(entry("options.fixed_poles", k) + " lies on the samples, where the error would be infinite",
                   "move the pole, or leave its place out of the points");
        if (!is_finite(squared(pole)))
            refuse(entry("options.fixed_poles", k) + " is too large beside the points", "give it in the units of Z");
        poles.push_back(pole);
    }
    if (count(poles) >= problem.points_with_conjugates(count(poles)))
        refuse("options.fixed_poles has as many poles as there are samples, or more",
               "give more samples or fewer poles");
    return poles;
}

/// The poles that a fit may move.
template <class Scalar> Poles<Scalar> free_poles_of(const Problem<Scalar>& problem, const Fit<Scalar>& fit) {
    return poles_of<Scalar>(fit, {}, problem.fixed_poles_of(fit.degree));
}

/// What is left of these poles when each fixed one has taken the place of the nearest.
template <class Scalar> Poles<Scalar> without_the_nearest(const Problem<Scalar>& problem, const Poles<Scalar>& poles) {
    Vector<ComplexOf<Scalar>> left = to_vector(poles);
    for (const ComplexOf<Scalar>& fixed : problem.fixed_poles) {
        if (left.size() == 0) break;
        Indices kept = first_indices(left.size());
        kept.erase(kept.begin() + nearest_node(left, fixed));
        left = rows_at(left, kept);
    }
    if (problem.has_real_coefficients()) pair_images(left, conjugate<ComplexOf<Scalar>>);
    return {left.data(), left.data() + left.size()};
}

} // namespace ratmax::detail
