// From a fit's poles to a state-space model. Poles that nearly meet have huge residues that cancel, so they are chained
// like a Jordan block, which needs none.
#pragma once

#include <ratmax/detail/forms/realization.hpp>
#include <ratmax/detail/forms/regression.hpp>

namespace ratmax::detail {

/// One input, and an output for each function. A Form for the Regression.
template <class Scalar> struct ModalForm : Realization<RealOf<Scalar>> {
    using Real = RealOf<Scalar>;
    using Complex = ComplexOf<Scalar>;
    using Work = ComplexOf<Working<Scalar>>;

    Vector<Complex> poles;
    Index powers = 0; ///< 1 with a constant, and 2 with a term in s too

    template <class Number> [[nodiscard]] Matrix<Number> values(const Vector<Number>& z) const {
        return transfer_rows(*this, z);
    }

    [[nodiscard]] Matrix<Work> basis(const Vector<Work>& z) const {
        Matrix<Work> columns(z.size(), poles.size() + powers);
        for (Index j = 0; j < z.size(); ++j) {
            const Vector<Work> x = states_at(this->A, this->B.data(), z[j]);
            for (Index k = 0; k < columns.cols(); ++k)
                columns(j, k) = k < x.size() ? x[k] : k == x.size() ? Work(1) : z[j];
        }
        return columns;
    }

    void take(const Matrix<Work>& x) {
        this->C = zero_matrix<Real>(x.cols(), poles.size());
        this->D = this->proportional = zero_matrix<Real>(x.cols(), 1);
        for (Index i = 0; i < x.cols(); ++i)
            for (Index k = 0; k < x.rows(); ++k)
                (k < poles.size()    ? this->C(i, k)
                 : k == poles.size() ? this->D(i)
                                     : this->proportional(i)) = static_cast<Real>(re(x(k, i)));
    }

    void scale_by(const Real& factor) {
        scale(this->C, factor);
        scale(this->D, factor);
    }
};

/// The distance from a pole, or its conjugate, to the nearest of some thousands of the points.
template <class Scalar> RealOf<Scalar> distance_to(const Vector<Scalar>& points, const ComplexOf<Scalar>& pole) {
    constexpr Index enough = 4096;
    RealOf<Scalar> least = infinity<Scalar>();
    for (const Index j : spread(points.size(), enough))
        least =
            std::min(least, magnitude(ComplexOf<Scalar>(re(points[j]) - re(pole), taxicab(im(points[j])) - im(pole))));
    return least;
}

/// A and B. Poles nearly meet if their distance is at most `nearness` times that from the points.
template <class Scalar>
ModalForm<Scalar> modes_of(const Vector<ComplexOf<Scalar>>& poles, const Vector<Scalar>& points,
                           const RealOf<Scalar>& nearness) {
    using Real = RealOf<Scalar>;
    using Complex = ComplexOf<Scalar>;
    std::vector<std::pair<Complex, Real>> upper; // with that distance
    const bool repeats = std::adjacent_find(poles.begin(), poles.end()) != poles.end();
    for (const Complex& pole : poles)
        if (im(pole) >= 0) upper.emplace_back(pole, nearness > 0 || repeats ? distance_to(points, pole) : Real(0));
    ModalForm<Scalar> modes;
    modes.poles = poles;
    Matrix<Real>& A = modes.A = zero_matrix<Real>(poles.size(), poles.size());
    modes.B = zero_matrix<Real>(poles.size(), 1);
    for (Index next = 0, chained = 0, state = 0; next < count(upper); ++next, ++state) {
        const auto [pole, distance] = upper[next];
        const bool follows = next < chained;
        chained = std::max(chained, next + 1);
        for (Index k = chained; k < count(upper); ++k)
            if (magnitude(Complex(upper[k].first - pole)) <= nearness * std::min(distance, upper[k].second))
                std::swap(upper[k], upper[chained++]);
        A(state, state) = re(pole);
        // So that the states of a chain are of one size on the samples.
        if (follows) A(state, state - 1) = distance;
        else modes.B(state) = im(pole) > 0 ? 2 : 1;
        if (im(pole) == 0) continue;
        const Real coupling = 2 * im(pole) < nearness * distance ? distance : im(pole);
        ++state;
        A(state, state) = re(pole);
        A(state, state - 1) = -coupling;
        A(state - 1, state) = im(pole) / coupling * im(pole);
    }
    return modes;
}

/// Roots that nearly meet are each found with an error of their own, far above rounding. A chain needs only their
/// product to be right. So those of a cluster are found again, from one expansion of the denominator about its centre.
template <class Scalar>
Vector<ComplexOf<Scalar>> with_sharp_clusters(const Vector<ComplexOf<Scalar>>& poles, const Barycentric<Scalar>& r) {
    using Fine = ComplexOf<Wider<Scalar>>;
    using Real = RealOf<Fine>;
    constexpr double near = 0.25; // of the distance from the support points
    constexpr int sweeps = 30;
    const Indices used = used_support(r);
    NodeSum<Fine> sum =
        deflated<Fine>(rows_at(r.support_points(), used), rows_at(r.denominator_weights(), used), poles.size());
    const int exponent = normalize_by_power_of_two(sum.nodes);
    Vector<Fine> roots = convert_all<Fine>(poles);
    scale_by_power_of_two(roots, -exponent);
    std::vector<bool> done(poles.size());
    for (Index i = 0; i < poles.size(); ++i) {
        const Fine centre = roots[i];
        const Real radius = Real(near) * magnitude(Fine(sum.nodes[nearest_node(sum.nodes, centre)] - centre));
        Indices cluster;
        for (Index k = i; k < poles.size() && !done[i]; ++k)
            if (!done[k] && magnitude(Fine(roots[k] - centre)) < radius) cluster.push_back(k);
        if (cluster.size() < 2) continue;
        NodeSum<Fine> shifted = sum;
        Vector<Fine> offsets = roots;
        for (Vector<Fine>* points : {&shifted.nodes, &offsets})
            for (Fine& point : *points) point -= centre;
        const Vector<Fine> ascending = coefficients_from_terms(shifted, shifted.nodes.size());
        // Two real roots may turn out to be a pair, which the iteration could not reach from the axis.
        for (const Index k : cluster) offsets[k] += generic<Fine>(1, 1, k + 1)(0) * Real(radius * epsilon<Scalar>());
        for (int sweep = 0; sweep < sweeps; ++sweep)
            for (const Index k : cluster) {
                Fine value(0);
                Fine slope(0);
                for (Index j = ascending.size() - 1; j >= 0; --j) {
                    slope = times(slope, offsets[k]) + value;
                    value = times(value, offsets[k]) + ascending[j];
                }
                for (const Index other : cluster)
                    if (other != k) slope -= divided(value, Fine(offsets[k] - offsets[other]));
                if (const Fine step = divided(value, slope); magnitude(step) < radius) offsets[k] -= step; // Aberth's
            }
        for (const Index k : cluster) {
            roots[k] = centre + offsets[k];
            done[k] = true;
        }
    }
    pair_images(roots, conjugate<Fine>);
    scale_by_power_of_two(roots, exponent);
    sort_few(roots);
    return convert_all<ComplexOf<Scalar>>(roots);
}

/// Poles beyond the radius, moved straight in to it.
template <class Complex> Vector<Complex> pulled_in(Vector<Complex> poles, const RealOf<Complex>& radius) {
    for (Complex& pole : poles)
        if (magnitude(pole) > radius) pole *= RealOf<Complex>(radius / magnitude(pole));
    return poles;
}

/// With so many powers of s. The first model that keeps the fit's error, from the plainest on; or else the best.
template <class Scalar, class Values>
ModalForm<Scalar> modes_with(const Regression<Scalar, Values>& regression, Index powers) {
    using Real = RealOf<Scalar>;
    const Vector<Scalar>& points = regression.samples.points;
    Vector<ComplexOf<Scalar>> poles = regression.off_the_samples(regression.poles());
    const Options& options = regression.verdict.options;
    const bool may_move = options.fixed_poles.empty();
    ModalForm<Scalar> best;
    Matrix<Real> last;
    best.error = infinity<Real>();
    const auto offer = [&](ModalForm<Scalar> modes) {
        if (last.size() > 0 && std::equal(last.data(), last.data() + last.size(), modes.A.data())) return;
        last = modes.A;
        modes.powers = powers;
        modes = regression.fitted(modes);
        if (modes.error < best.error) best = std::move(modes);
    };
    const auto try_chains = [&](const Vector<ComplexOf<Scalar>>& moved) {
        for (const double nearness : {0.01, 0.25, 2.0})
            if (!regression.keeps_error(best.error)) offer(modes_of(moved, points, Real(nearness)));
    };
    offer(modes_of(poles, points, Real(0)));
    if (!regression.keeps_error(best.error)) {
        if (may_move)
            poles = regression.off_the_samples(with_sharp_clusters(poles, telling_column(regression.functions)));
        try_chains(poles);
    }
    // The terms of far poles cancel against D. Nearer, they may act alike on the samples and cancel less.
    const Real extent = largest_part(points);
    constexpr int highest_root = 6; // of 1 / epsilon, as the ratio of the radius to the extent
    for (int root = 2; root <= highest_root && may_move && !limits_values(options) && options.stability_margin == 0;
         ++root) {
        const Real radius = times_power_of_two(extent, digits<Real> / root);
        if (largest_part(poles) > radius) try_chains(pulled_in(poles, radius));
    }
    return best;
}

/// A term in s is left out where that costs nothing, unless it is that of an impedance.
template <class Scalar, class Values> ModalForm<Scalar> best_modes(const Regression<Scalar, Values>& regression) {
    const Options& options = regression.verdict.options;
    const Index powers = std::max<Index>(regression.numerator_terms() - regression.poles().size(), 0);
    const Index most = options.discrete_time ? 1 : 2;
    ModalForm<Scalar> best = modes_with(regression, std::min(powers, options.positive_real ? most : 1));
    if (best.powers < std::min(powers, most) && !regression.keeps_error(best.error))
        best = modes_with(regression, most);
    if (powers > most && !regression.keeps_error(best.error))
        refuse(std::string("fit grows at infinity") + (options.discrete_time ? "" : " faster than s") +
                   ", and so has no state-space model",
               "fit a type whose numerator degree is at most its denominator's, or take the growth out of F");
    require_finite_error(best.error, "state_space");
    return best;
}

/// For one function of a domain.
template <class Scalar>
RealOf<Scalar> error_on_domain(const ModalForm<Scalar>& modes, const Samples<Scalar>& survey,
                               const RealOf<Scalar>& fit_error) {
    using Fine = Wider<Scalar>;
    constexpr int units_per_pole = 2; // a difference, an inverse and a product
    return error_on_domain(survey, fit_error, [&](const Fine& z) {
        const auto x = states_at(modes.A, modes.B.data(), ComplexOf<Fine>(z));
        const Fine growing = z * RealOf<Fine>(modes.proportional(0));
        Fine sum = growing + RealOf<Fine>(modes.D(0));
        RealOf<Fine> slack = taxicab(growing);
        for (Index k = 0, links = 0; k < x.size(); ++k) {
            links = modes.B(k) != 0 ? 1 : links + 1;
            const Fine term = convert<Fine>(x[k]) * RealOf<Fine>(modes.C(k));
            sum += term;
            slack += static_cast<int>(units_per_pole * links) * taxicab(term) + taxicab(sum) / 2;
        }
        return std::pair(sum, slack);
    });
}

} // namespace ratmax::detail
