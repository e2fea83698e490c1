// Keeps a fit well conditioned and of its type: the choice of support points, and the spaces its weights move in.
#pragma once

#include <ratmax/detail/numerics/nodes.hpp>
#include <ratmax/detail/problem/fit.hpp>

namespace ratmax::detail {

/// The rows C/d, in which r = rows alpha and 1 = rows beta.
template <class Scalar> Matrix<Scalar> cardinal_rows(const Vector<Scalar>& z, const Fit<Scalar>& fit) {
    Matrix<Scalar> rows = cauchy_rows(z, fit.t);
    Vector<Scalar> d = product(rows, fit.beta);
    for (Index j = 0; j < d.size(); ++j) d[j] = inverse(d[j]);
    scale_rows(rows, d);
    return rows;
}

/// log 1/|q|^2 for the polynomial denominator q.
template <class Scalar> Logs inverse_denominator_logs(const Vector<Scalar>& z, const Fit<Scalar>& fit) {
    const Logs sums = logs_of(product(cauchy_rows(z, fit.t), fit.beta));
    // An exact zero is a pole on a sample; it gets a large weight, not an infinite one.
    return -(sums.max(log_squared(epsilon<Scalar>()) * 8) + node_products(z, fit.t).logs());
}

/// How much rounding in the weights can move the weighted error at each point, in units of epsilon.
template <class Scalar>
Vector<RealOf<Scalar>> sensitivity(const Problem<Scalar>& problem, const Indices& points, const Fit<Scalar>& fit) {
    using Real = RealOf<Scalar>;
    const Matrix<Scalar> rows = cardinal_rows(rows_at(problem.z, points), fit);
    Vector<Real> top = Vector<Real>::Zero(count(points));
    Vector<Real> bottom = top;
    for (Index i = 0; i < fit.t.size(); ++i) {
        Real alpha = 0;
        for (Index k = 0; k < problem.columns(); ++k) alpha += squared(fit.alpha(i, k));
        alpha = square_root(alpha);
        const Real beta = magnitude(fit.beta[i]);
        for (Index j = 0; j < top.size(); ++j) {
            const Real size = taxicab(rows(j, i));
            top[j] += size * alpha;
            bottom[j] += size * beta;
        }
    }
    const Matrix<Scalar> values = product(rows, fit.alpha);
    for (Index j = 0; j < top.size(); ++j) {
        Real value = 0;
        for (Index k = 0; k < problem.columns(); ++k) value += squared(values(j, k));
        top[j] = problem.w[points[j]] * (top[j] + square_root(value) * bottom[j]);
        // Past this, rounding cannot tell the sample from a pole.
        if (!(bottom[j] * 16 * problem.unit < 1) || !is_finite(top[j])) top[j] = infinity<Real>();
    }
    return top;
}

/// The weights on a support that belong to polynomials of at most some degree.
template <class Scalar> class Space {
public:
    /// Each row of `influence()` says how the weights move something that matters. A short degree is described by its
    /// Lagrange basis on the most influential support points; a null space of powers would lose digits.
    template <class Influence>
    Space(const Vector<Scalar>& t, int degree, Span span, const Influence& influence)
        : t_(t), span_(span), full_(degree + 1 == t.size()) {
        if (full_) {
            basis_ = weight_basis(t, span);
            return;
        }
        const Matrix<Scalar> rows = influence();
        Logs potential = -node_products(t, t).logs();
        for (Index k = 0; k < t.size(); ++k) potential[k] += log_squared(norm(column(rows, k), rows.rows()));
        Indices upper;
        for (Index k = 0; k < t.size(); ++k)
            if (span == Span::any || im(t[k]) >= 0) upper.push_back(k);
        const Vector<Scalar> nodes =
            choose_nodes(rows_at(t, upper), Logs(rows_at(Vector<double>(potential), upper)), degree + 1, span, 2);
        embed_ = transfer(nodes, t);
        restrict_ = transfer(t, nodes);
        basis_ = product(embed_.matrix, weight_basis(nodes, span));
        for (Index k = 0; k < basis_.cols(); ++k)
            multiply(column(basis_, k), RealOf<Scalar>(1 / norm(column(basis_, k), basis_.rows())), basis_.rows());
    }

    [[nodiscard]] const Matrix<Scalar>& basis() const { return basis_; }

    /// Rounding raises the degree and breaks the symmetry; this takes both back.
    void conform(Scalar* weights) const {
        if (!full_) {
            const Vector<Scalar> given = Eigen::Map<const Vector<Scalar>>(weights, t_.size());
            Vector<Scalar> exact = product(embed_.matrix, product(restrict_.matrix, given));
            scale_by_power_of_two(exact, embed_.exponent + restrict_.exponent);
            std::copy_n(exact.data(), exact.size(), weights);
        }
        if (span_ == Span::real) symmetrize(t_, weights);
    }

private:
    Vector<Scalar> t_;
    Span span_;
    bool full_;
    Matrix<Scalar> basis_;
    Transfer<Scalar> embed_, restrict_;
};

template <class Scalar> struct Spaces {
    Space<Scalar> numerator;
    Space<Scalar> denominator;

    void conform(Fit<Scalar>& fit) const {
        for (Index k = 0; k < fit.alpha.cols(); ++k) numerator.conform(column(fit.alpha, k));
        denominator.conform(fit.beta.data());
    }
};

template <class Scalar>
Spaces<Scalar> spaces_of(const Problem<Scalar>& problem, const Indices& points, const Fit<Scalar>& fit) {
    const auto below = [&] { return cardinal_rows(rows_at(problem.z, points), fit); };
    const auto above = [&] {
        Matrix<Scalar> rows = below();
        scale_rows(rows, rows_at(problem.w, points));
        return rows;
    };
    return {Space<Scalar>(fit.t, fit.degree.numerator, problem.span, above),
            Space<Scalar>(fit.t, fit.degree.denominator, problem.span, below)};
}

/// Polynomials p (one a column) and q, each as barycentric weights on nodes of its own.
template <class Scalar> struct PolynomialPair {
    Vector<Scalar> numerator_nodes;
    Matrix<Scalar> numerator;
    Vector<Scalar> denominator_nodes;
    Vector<Scalar> denominator;
    int exponent = 0; ///< the function is 2^exponent p/q
    Degree degree;
};

/// p/q on the support with least noise. The denominator wants nodes for the weight 1/|q|, the numerator for w/|q|.
template <class Scalar>
Fit<Scalar> on_best_support(const Problem<Scalar>& problem, const Indices& points, const PolynomialPair<Scalar>& pair) {
    using Real = RealOf<Scalar>;
    const Vector<Scalar> z = rows_at(problem.z, points);
    const Logs inverse_q = inverse_denominator_logs(z, Fit<Scalar>{pair.denominator_nodes, {}, pair.denominator, 0});
    const Logs weights = problem.weighted ? logs_of(rows_at(problem.w, points)) : Logs(Logs::Zero(z.size()));
    Fit<Scalar> best;
    Real least = 0;
    for (const double power : {0.5, 0.0, 1.0}) {
        Fit<Scalar> fit{choose_nodes(z, Logs(inverse_q + power * weights), terms_of(pair.degree), problem.span, 2),
                        {},
                        {},
                        pair.degree};
        const Transfer<Scalar> top = transfer(pair.numerator_nodes, fit.t);
        const Transfer<Scalar> bottom = transfer(pair.denominator_nodes, fit.t);
        fit.alpha = product(top.matrix, pair.numerator);
        fit.beta = product(bottom.matrix, pair.denominator);
        scale_by_power_of_two(fit.alpha,
                              pair.exponent + top.exponent - bottom.exponent - normalize_by_power_of_two(fit.beta));
        if (!problem.weighted) return fit;
        const Real noise = largest_part(sensitivity(problem, points, fit));
        if (best.t.size() == 0 || noise < least) {
            best = fit;
            least = noise;
        }
        if (least < 16 * problem.scale) break;
    }
    return best;
}

template <class Scalar>
Fit<Scalar> conforming_fit(const Problem<Scalar>& problem, const Indices& points, const PolynomialPair<Scalar>& pair) {
    Fit<Scalar> fit = on_best_support(problem, points, pair);
    spaces_of(problem, points, fit).conform(fit);
    return fit;
}

/// The same function, on support points that suit it.
template <class Scalar>
Fit<Scalar> resupported(const Problem<Scalar>& problem, const Indices& points, const Fit<Scalar>& fit) {
    return conforming_fit(problem, points, PolynomialPair<Scalar>{fit.t, fit.alpha, fit.t, fit.beta, 0, fit.degree});
}

} // namespace ratmax::detail
