// The fit whose error has one size E on a reference, and alternates there.
//
// Let u_j = 1 / prod(x_j - x_i) over the reference and the interpolation points. Then sum u p q' = 0 for every p and q'
// of the type, and p = (f - sign(u) E / w) q leaves a symmetric pencil in q alone: sum u f q q' = E sum |u| / w q q'
// (Werner; in barycentric form, Filip, Nakatsukasa, Trefethen and Beckermann). The factors of fixed poles are
// taken out of q, and w is divided by them.
#pragma once

#include <ratmax/detail/numerics/pencil.hpp>
#include <ratmax/detail/problem/candidate.hpp>

namespace ratmax::detail {

template <class Real> class RemezStep {
public:
    RemezStep(const Problem<Real>& problem, const Indices& reference, Degree degree)
        : problem_(problem), reference_(reference), degree_(degree), on_reference_(rows_at(problem.z, reference)),
          x_(on_reference_) {
        enlarge(x_, size() + problem.interpolation.size(), 1);
        std::copy_n(problem.interpolation.z.data(), problem.interpolation.size(), x_.data() + size());
        Unbounded<Real> gaps = node_products(x_, x_);
        for (Index j = 0; j < size() && problem.weighted; ++j) gaps.multiply(j, problem.w[reference[j]]);
        if (!fixed_.empty()) gaps.divide_by(polynomial_at(x_, fixed_));
        log_y_ = rows_at(to_the(gaps.logs(), -one_half), first_indices(size()));
        t_ = choose_nodes(on_reference_, log_y_, degree.denominator + 1 - count(fixed_), Span::any, 1);
        log_y_ = times_polynomial(std::move(log_y_), on_reference_, fixed_, -1);
        nodes_ = places_of(t_);
        others_.reserve(x_.size());
        for (Index j = 0; j < x_.size(); ++j)
            if (std::find(nodes_.begin(), nodes_.end(), j) == nodes_.end()) others_.push_back(j);

        // The unknowns are q's values at its nodes, each scaled by a power of two near the root of its weight.
        products_ = node_products(x_, t_);
        scales_ = {Vector<Real>::Ones(x_.size()), std::vector<int>(x_.size())};
        weights_.resize(x_.size());
        for (Index j = 0; j < x_.size(); ++j) {
            const int exponent = 2 * products_.exponent[j] - gaps.exponent[j];
            scales_.exponent[j] = exponent / 2;
            weights_[j] = times_power_of_two(Real(squared(products_.mantissa[j]) / gaps.mantissa[j]), exponent % 2);
        }
        const Vector<Real> scales = scales_.in_units_of(scales_.largest_exponent());
        rows_ = cauchy_rows(rows_at(x_, others_), t_);
        scale_rows(rows_, rows_at(scales, others_));
        for (Index k = 0; k < t_.size(); ++k) scale(column(rows_, k), Real(1 / scales[nodes_[k]]));

        Vector<Real> sizes = Vector<Real>::Zero(x_.size());
        for (Index j = 0; j < size(); ++j) sizes[j] = taxicab(weights_[j]);
        g_ = form_of(sizes);
        Vector<Real> with_values = weights_;
        for (Index j = 0; j < x_.size(); ++j) with_values[j] *= weighted_value(j);
        a_ = form_of(with_values);
    }

    /// The Rayleigh quotient of a fit whose error alternates on the reference.
    [[nodiscard]] Real level_of(const Candidate<Real>& like) const {
        const Logs logs = times_power(log_y_, inverse_denominator_logs(on_reference_, like.fit), -1);
        const double highest = logs[index_of_largest(logs)];
        double total = 0;
        Real sum = 0;
        for (Index j = 0; j < size(); ++j) {
            const double share = std::exp(logs[j] - highest);
            total += share;
            sum += (weights_[j] > 0 ? share : -share) * like.residual->error(reference_[j]);
        }
        return sum / total;
    }

    /// The one whose E is nearest to `level`; evaluated.
    [[nodiscard]] Candidate<Real> fit_near(const Real& level) const {
        constexpr double share_of_tolerance = 1e-3;
        const auto [error, at_nodes] = nearest_eigenpair(a_, g_, level, Real(problem_.tolerance * share_of_tolerance),
                                                         Real(problem_.noise() / mild_noise), *problem_.meter);
        const Vector<Real> q = everywhere(at_nodes);

        Vector<double> shares(size());
        for (Index j = 0; j < size(); ++j) shares[j] = static_cast<double>(taxicab(weights_[j]) * squared(q[j]));
        scale(shares, 1 / std::accumulate(shares.data(), shares.data() + size(), 0.0));
        if (!all_finite(shares) || !is_finite(error)) return {};

        const Ratio<Real> ratio{through(numerator_for(q, error), numerator_nodes(), fixed_),
                                times_roots(through(q, t_, {}), fixed_, on_reference_, log_y_, Span::any)};
        return evaluate(problem_,
                        on_best_support(problem_, joined(reference_, even_subset(problem_, degree_)), ratio, degree_),
                        {reference_, shares});
    }

private:
    [[nodiscard]] Index size() const { return count(reference_); }

    [[nodiscard]] Real weighted_value(Index j) const {
        return j < size() ? Real(problem_.f(reference_[j]) * problem_.w[reference_[j]])
                          : problem_.interpolation.f(j - size());
    }

    /// Of u; and 0 at an interpolation point.
    [[nodiscard]] Real with_sign_of(Index j, const Real& x) const {
        return j >= size() ? Real(0) : weights_[j] > 0 ? x : Real(-x);
    }

    [[nodiscard]] Indices places_of(const Vector<Real>& nodes) const {
        Indices places(nodes.size());
        for (Index k = 0; k < nodes.size(); ++k)
            places[k] = std::find(x_.data(), x_.data() + x_.size(), nodes[k]) - x_.data();
        return places;
    }

    [[nodiscard]] Vector<Real> everywhere(const Matrix<Real>& at_nodes) const {
        const Matrix<Real> at_others = product(rows_, at_nodes);
        Vector<Real> values(x_.size());
        for (Index k = 0; k < count(nodes_); ++k) values[nodes_[k]] = at_nodes(k);
        for (Index k = 0; k < count(others_); ++k) values[others_[k]] = at_others(k);
        return values;
    }

    /// p's values. Rounding leaves them off a polynomial of its degree, which interpolation would magnify; so they
    /// get the least change that puts them on one.
    [[nodiscard]] Vector<Real> numerator_for(const Vector<Real>& q, const Real& level) const {
        Vector<Real> p = q;
        Matrix<Real> terms(x_.size(), 1);
        for (Index j = 0; j < x_.size(); ++j)
            terms(j) = weights_[j] * (p[j] *= weighted_value(j) - with_sign_of(j, level));
        Matrix<Real> off = inner(rows_, rows_at(terms, others_), *problem_.meter);
        add_multiple(off, Real(1), rows_at(terms, nodes_));
        Matrix<Real> root = g_;
        if (!cholesky(root, *problem_.meter)) scale(off, not_a_number<Real>());
        solve_upper_adjoint(root, column(off, 0));
        const Vector<Real> change = everywhere(upper_solution(root, off));
        for (Index j = 0; j < size(); ++j) p[j] = (p[j] - with_sign_of(j, change[j])) / problem_.w[reference_[j]];
        return p;
    }

    /// The matrix of sum weights q q'.
    [[nodiscard]] Matrix<Real> form_of(const Vector<Real>& weights) const {
        Matrix<Real> scaled = rows_;
        scale_rows(scaled, rows_at(weights, others_));
        Matrix<Real> form = inner(rows_, scaled, *problem_.meter, true);
        mirror_upper(form);
        for (Index k = 0; k < form.cols(); ++k) form(k, k) += weights[nodes_[k]];
        return form;
    }

    [[nodiscard]] Vector<Real> numerator_nodes() const {
        if (!problem_.weighted && degree_.numerator == degree_.denominator && problem_.interpolation.empty() &&
            fixed_.empty())
            return t_;
        return choose_nodes(on_reference_, times_power(log_y_, logs_of(rows_at(problem_.w, reference_))),
                            degree_.numerator + 1, Span::any, 1, problem_.interpolation.z);
    }

    /// The polynomial that has these values, scaled as the unknowns are, at the nodes, times the factors of `roots`.
    [[nodiscard]] Polynomials<Real> through(const Vector<Real>& values, const Vector<Real>& nodes,
                                            const Poles<Real>& roots) const {
        const Indices places = places_of(nodes);
        Unbounded<Real> weights = node_products(nodes, nodes);
        for (Index k = 0; k < nodes.size(); ++k) {
            const Index j = places[k];
            weights.mantissa[k] = values[j] * products_.mantissa[j] / weights.mantissa[k];
            weights.exponent[k] = products_.exponent[j] - scales_.exponent[j] - weights.exponent[k];
        }
        if (!roots.empty()) weights.multiply_by(polynomial_at(nodes, roots));
        return {nodes, weights.in_units_of(weights.largest_exponent()), weights.largest_exponent()};
    }

    const Problem<Real>& problem_;
    const Indices& reference_;
    Degree degree_;
    const Poles<Real>& fixed_ = problem_.fixed_poles;
    Vector<Real> on_reference_;
    Vector<Real> x_; ///< and then the interpolation points
    Logs log_y_;
    Vector<Real> t_;         ///< the nodes of q
    Indices nodes_, others_; ///< in x_
    Unbounded<Real> products_, scales_;
    Vector<Real> weights_; ///< u / w, for scaled values
    Matrix<Real> rows_;    ///< from the scaled values at the nodes to those at the others
    Matrix<Real> a_, g_;
};

} // namespace ratmax::detail
