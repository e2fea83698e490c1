// Keeps a fit well conditioned and of its type: the choice of support points, and the spaces its weights move in.
#pragma once

#include <ratmax/detail/problem/residual.hpp>

namespace ratmax::detail {

/// A well-conditioned fit magnifies rounding by less than this.
inline constexpr int mild_noise = 16;

/// How much rounding in the weights can move the weighted error at each point, in units of epsilon, if the fit is
/// evaluated by its plain sums.
template <class Scalar>
Vector<RealOf<Scalar>> plain_sensitivity(const Problem<Scalar>& problem, const Indices& points,
                                         const Fit<Scalar>& fit) {
    using Real = RealOf<Scalar>;
    const Matrix<Scalar> rows = cardinal_rows(rows_at(problem.z, points), fit);
    Vector<Real> top = Vector<Real>::Zero(count(points));
    Vector<Real> bottom = top;
    for (Index i = 0; i < fit.t.size(); ++i) {
        const Real alpha = row_norm(fit.alpha, i);
        const Real beta = magnitude(fit.beta(i));
        for (Index j = 0; j < top.size(); ++j) {
            const Real size = taxicab(rows(j, i));
            top[j] += size * alpha;
            bottom[j] += size * beta;
        }
    }
    const Matrix<Scalar> values = product(rows, fit.alpha);
    for (Index j = 0; j < top.size(); ++j) {
        top[j] = problem.w[points[j]] * (top[j] + row_norm(values, j) * bottom[j]);
        // Past this, rounding cannot tell the sample from a pole.
        if (!(bottom[j] * mild_noise * problem.unit < 1) || !is_finite(top[j])) top[j] = infinity<Real>();
    }
    return top;
}

/// The same for the fit as it is evaluated.
template <class Scalar>
Vector<RealOf<Scalar>> sensitivity(const Problem<Scalar>& problem, const Indices& points, const Fit<Scalar>& fit) {
    using Real = RealOf<Scalar>;
    Vector<Real> noise = plain_sensitivity(problem, points, fit);
    const std::vector<DeflatedQuotient<Scalar>> columns = deflated_columns(problem, fit);
    for (Index j = 0; j < noise.size() && !columns.empty(); ++j) {
        if (!any_applies_at(columns, problem.z[points[j]])) continue;
        noise[j] = 0;
        for (const DeflatedQuotient<Scalar>& column : columns) {
            const auto [top, bottom] = column.sides_at(fit.t, problem.z[points[j]]);
            const Real condition = bottom.size / magnitude(bottom.value);
            // The product over the dropped nodes has rounding too.
            const Real factors = square_root(Real(count(column.numerator.dropped) + count(column.denominator.dropped)));
            const Real size = (top.size + magnitude(top.value) * (condition + factors)) / magnitude(bottom.value);
            noise[j] += problem.w[points[j]] * times_power_of_two(size, top.exponent - bottom.exponent);
            if (!(condition * mild_noise * problem.unit < 1) || !is_finite(noise[j])) noise[j] = infinity<Real>();
        }
    }
    return noise;
}

/// The weights on a support that belong to polynomials of at most some degree, which may have given roots. The first
/// support points may be interpolation points: the coefficients of the space then leave their weights alone.
template <class Scalar> class Space {
public:
    /// Each row of `influence` says how the weights move something that matters. A short degree is described by its
    /// Lagrange basis on the most influential support points; a null space of powers would lose digits.
    Space(const Vector<Scalar>& t, int degree, Span span, const Matrix<Scalar>& influence,
          const Vector<Scalar>& interpolation, const Poles<Scalar>& roots)
        : t_(t), span_(span), is_short_(degree + 1 < t.size()), full_(!is_short_ && roots.empty()),
          prescribed_(zero_matrix<Scalar>(t.size(), interpolation.size())) {
        for (Index e = 0; e < interpolation.size(); ++e) prescribed_(e, e) = Scalar(1);
        if (full_) return;
        Logs potential = times_polynomial(to_the(node_products(t, t).logs(), -1), t, roots);
        Indices upper;
        for (Index k = 0; k < t.size(); ++k) {
            potential[k] += log_squared(norm(column(influence, k)));
            if (span == Span::any || im(t[k]) >= 0) upper.push_back(k);
        }
        const Vector<Scalar> nodes = clear_of(roots, choose_nodes(rows_at(t, upper), rows_at(potential, upper),
                                                                  degree + 1 - count(roots), span, 2, interpolation));
        embed_ = transfer(nodes, t, {}, roots.empty() ? Unbounded<Scalar>() : polynomial_at(t, roots));
        restrict_ =
            transfer(t, nodes, {}, roots.empty() ? Unbounded<Scalar>() : polynomial_at(nodes, roots).reciprocals());
        for (Index e = 0; e < interpolation.size(); ++e)
            for (Index k = interpolation.size(); k < t.size(); ++k)
                prescribed_(k, e) = divided(embed_.matrix(k, e), embed_.matrix(e, e));
        basis_ = columns_from(paired(embed_.matrix, nodes, span), interpolation.size());
        normalize_columns(basis_);
    }

    /// From rows that act on the weights to rows that act on coefficients in this space.
    [[nodiscard]] Matrix<Scalar> restricted(Matrix<Scalar> rows) const {
        return full_ ? columns_from(paired(std::move(rows), t_, span_), prescribed_.cols()) : product(rows, basis_);
    }
    [[nodiscard]] Matrix<Scalar> basis() const { return full_ ? restricted(identity<Scalar>(t_.size())) : basis_; }
    /// For each interpolation point, the weights of the polynomial that has the weight 1 there, and no coefficients.
    [[nodiscard]] const Matrix<Scalar>& prescribed() const { return prescribed_; }

    /// Rounding raises the degree and breaks the symmetry; this takes both back.
    void conform(Matrix<Scalar>& weights) const {
        if (!full_) {
            weights = product(embed_.matrix, product(restrict_.matrix, weights));
            scale_by_power_of_two(weights, embed_.exponent + restrict_.exponent);
        }
        if (span_ == Span::real) symmetrize(t_, weights);
        for (Index k = 0; k < weights.cols() && is_short_; ++k) cancel_leading_coefficient(column(weights, k));
    }

private:
    /// What is left of it must be so little that an evaluation takes it for 0, and not for a root very far away.
    void cancel_leading_coefficient(Column<Scalar> weights) const {
        Index heaviest = 0;
        for (Index k = 1; k < weights.size(); ++k)
            if (taxicab(weights[k]) > taxicab(weights[heaviest])) heaviest = k;
        const Scalar sum = std::accumulate(weights.data(), weights.data() + weights.size(), Scalar(0));
        if (span_ == Span::any || im(t_[heaviest]) == 0)
            weights[heaviest] -= span_ == Span::any ? sum : Scalar(re(sum));
        else
            for (const Index k : {heaviest, heaviest + 1}) weights[k] -= re(sum) / 2;
    }

    /// Real coefficients may put a node on the real axis, away from the samples. At a root it would tell nothing.
    [[nodiscard]] Vector<Scalar> clear_of(const Poles<Scalar>& roots, Vector<Scalar> nodes) const {
        for (Index k = 0; k < nodes.size() && span_ == Span::real && !roots.empty(); ++k) {
            RealOf<Scalar> step = 1;
            for (const Scalar& t : t_)
                if (t != nodes[k]) step = std::min(step, RealOf<Scalar>(magnitude(Scalar(t - nodes[k])) / 2));
            const auto is_near = [&](const ComplexOf<Scalar>& root) {
                return 2 * magnitude(ComplexOf<Scalar>(root - nodes[k])) < step;
            };
            while (im(nodes[k]) == 0 && nodes[k] + step != nodes[k] && std::any_of(roots.begin(), roots.end(), is_near))
                nodes[k] += step;
        }
        return nodes;
    }

    Vector<Scalar> t_;
    Span span_;
    bool is_short_, full_;
    Matrix<Scalar> prescribed_, basis_;
    Transfer<Scalar> embed_, restrict_;
};

template <class Scalar> struct Spaces {
    Space<Scalar> numerator;
    Space<Scalar> denominator;
    Interpolation<Scalar> interpolation;

    [[nodiscard]] Fit<Scalar> conformed(Fit<Scalar> fit) const {
        denominator.conform(fit.beta);
        interpolation.impose_on(fit);
        numerator.conform(fit.alpha);
        interpolation.impose_on(fit);
        return fit;
    }
};

template <class Scalar>
Spaces<Scalar> spaces_of(const Problem<Scalar>& problem, const Indices& points, const Fit<Scalar>& fit) {
    const auto [m, n] = fit.degree;
    const Poles<Scalar> fixed = problem.fixed_poles_of(fit.degree);
    Matrix<Scalar> rows = m == n && fixed.empty() ? Matrix<Scalar>() : cardinal_rows(rows_at(problem.z, points), fit);
    Space<Scalar> denominator(fit.t, n, problem.span, rows, {}, fixed);
    if (m < n) scale_rows(rows, rows_at(problem.w, points));
    const Interpolation<Scalar> interpolation =
        problem.interpolation.are_support_of(fit) ? problem.interpolation : Interpolation<Scalar>();
    return {Space<Scalar>(fit.t, m, problem.span, rows, interpolation.z, {}), std::move(denominator), interpolation};
}

/// Polynomials, a column each, as 2^exponent times barycentric weights on some nodes.
template <class Scalar> struct Polynomials {
    Vector<Scalar> nodes;
    Matrix<Scalar> weights;
    int exponent = 0;
};

/// Times the factors of these roots, on as many more nodes, which are chosen among z for the weights y.
template <class Scalar>
Polynomials<Scalar> times_roots(Polynomials<Scalar> given, const Poles<Scalar>& roots, const Vector<Scalar>& z,
                                const Logs& log_y, Span span) {
    if (roots.empty()) return given;
    const Vector<Scalar> nodes = choose_nodes(z, log_y, given.nodes.size() + count(roots), span, 1);
    const Transfer<Scalar> carry = transfer(given.nodes, nodes, {}, polynomial_at(nodes, roots));
    return {nodes, product(carry.matrix, given.weights), given.exponent + carry.exponent};
}

template <class Scalar> struct Ratio {
    Polynomials<Scalar> p, q;

    /// The denominator keeps its size, up to a factor that depends on the nodes alone.
    [[nodiscard]] Fit<Scalar> on(const Vector<Scalar>& t, Degree degree) const {
        const Transfer<Scalar> bottom = transfer(q.nodes, t);
        const bool same_nodes = p.nodes.size() == q.nodes.size() &&
                                std::equal(p.nodes.data(), p.nodes.data() + p.nodes.size(), q.nodes.data());
        const Transfer<Scalar> top = same_nodes ? bottom : transfer(p.nodes, t);
        Fit<Scalar> fit{t, product(top.matrix, p.weights), product(bottom.matrix, q.weights), degree};
        scale_by_power_of_two(fit.alpha, p.exponent + top.exponent - q.exponent - bottom.exponent);
        return fit;
    }
};

/// p/q on the support with least noise. The denominator wants nodes for the weight 1/|q|, the numerator for w/|q|.
template <class Scalar>
Fit<Scalar> on_best_support(const Problem<Scalar>& problem, const Indices& points, const Ratio<Scalar>& ratio,
                            Degree degree) {
    using Real = RealOf<Scalar>;
    constexpr int heavy_noise = 10'000; // below this, weights that any program can evaluate are worth their noise
    const Vector<Scalar> z = rows_at(problem.z, points);
    const Logs inverse_q = inverse_denominator_logs(z, Fit<Scalar>{ratio.q.nodes, {}, ratio.q.weights, 0});
    const Logs weights = problem.weighted ? logs_of(rows_at(problem.w, points)) : Logs(Logs::Zero(z.size()));
    const auto on_nodes_for = [&](double power_of_w) {
        const Vector<Scalar> t = choose_nodes(z, times_power(inverse_q, weights, power_of_w), terms_of(degree),
                                              problem.span, 2, problem.interpolation.z);
        Fit<Scalar> fit = ratio.on(t, degree);
        fit.normalize();
        return fit;
    };
    Fit<Scalar> best;
    Real least = infinity<Real>();
    for (const double halves : {1, 0, 2}) {
        Fit<Scalar> fit = on_nodes_for(halves / 2);
        const Real noise = problem.weighted ? largest_part(plain_sensitivity(problem, points, fit)) : Real(0);
        if (best.t.size() == 0 || noise < least) {
            best = std::move(fit);
            least = noise;
        }
        if (least <= mild_noise * problem.scale) break;
    }
    if (least > heavy_noise * problem.scale && !deflated_columns(problem, best).empty()) {
        // No nodes serve both sides. The long side gets its own, and the short one is evaluated deflated.
        Fit<Scalar> fit = on_nodes_for(degree.numerator > degree.denominator ? 1 : 0);
        fit.degree = terms_of(degree) - 1; // its short side is exact as it comes, and would only lose by conforming
        fit = spaces_of(problem, points, fit).conformed(fit);
        fit.degree = degree;
        if (largest_part(sensitivity(problem, points, fit)) * mild_noise < least) return fit;
    }
    return spaces_of(problem, points, best).conformed(best);
}

/// The same function, on support points that suit it. The type may be higher.
template <class Scalar>
Fit<Scalar> resupported(const Problem<Scalar>& problem, const Indices& points, const Fit<Scalar>& fit, Degree degree) {
    return on_best_support(problem, points, Ratio<Scalar>{{fit.t, fit.alpha}, {fit.t, fit.beta}}, degree);
}

} // namespace ratmax::detail
