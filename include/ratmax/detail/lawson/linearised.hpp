// The linearised problem: minimise sum y |w (f q - p)|^2 / sum y |q|^2 for given weights y >= 0. Its minimiser is a
// Lawson iterate, and its minimum is a lower bound on the squared minimax error (Zhang, Yang, Yang and Zhang).
#pragma once

#include <ratmax/detail/lawson/elimination.hpp>
#include <ratmax/detail/problem/support.hpp>

namespace ratmax::detail {

/// p and q get Lagrange bases of their own, chosen for the weights, so no fit's conditioning plays a part.
template <class Scalar> class WeightedFit {
public:
    using Real = RealOf<Scalar>;

    /// `offsets`, if given, are taken off the first column's weighted values.
    WeightedFit(const Problem<Scalar>& problem, Indices points, const Logs& log_y, Degree degree,
                const Vector<Real>& offsets = {})
        : problem_(problem), points_(std::move(points)), degree_(degree), log_y_(log_y),
          values_(problem.weighted_values(points_)) {
        const Vector<Scalar> z = rows_at(problem.z, points_);
        const Vector<Real> w = rows_at(problem.w, points_);
        bottom_ = lagrange_basis(z, log_y, degree.denominator);
        top_ = problem.weighted || degree.numerator != degree.denominator
                   ? lagrange_basis(z, Logs(log_y + logs_of(w)), degree.numerator)
                   : bottom_;
        if (problem.weighted) scale_rows(top_.rows, w);
        for (Index j = 0; j < offsets.size(); ++j) values_(j, 0) -= offsets[j];
        b_ = generic_vector<Scalar>(degree.denominator + 1);
        factor();
    }

    [[nodiscard]] const Indices& points() const { return points_; }
    [[nodiscard]] const Logs& log_weights() const { return log_y_; }
    /// The rows sqrt(y) w p and sqrt(y) q, for p and q in their bases, and the values w f.
    [[nodiscard]] const Matrix<Scalar>& numerator_rows() const { return top_.rows; }
    [[nodiscard]] const Matrix<Scalar>& denominator_rows() const { return bottom_.rows; }
    [[nodiscard]] const Matrix<Scalar>& values() const { return values_; }

    /// Multiplies each y by its factor.
    void reweigh(const Vector<Real>& factors) {
        const Vector<Real> roots = factors.cwiseSqrt();
        scale_rows(top_.rows, roots);
        scale_rows(bottom_.rows, roots);
        log_y_ += logs_of(roots);
        factor();
    }

    /// The minimiser on the points.
    struct Iterate {
        Vector<Real> error; ///< |w (f - p/q)|
        Vector<Real> share; ///< y |q|^2, with sum 1
        Real level;         ///< the largest error
        Real mean;          ///< the root of the minimum, from above
    };

    /// Few steps of inverse iteration leave a blend of the last singular vectors, which breaks symmetry.
    Iterate minimize(int most_steps, const Real& accuracy) {
        for (int step = 0; step < most_steps; ++step) {
            Vector<Scalar> change = b_;
            b_ = product(gram_, b_);
            solve_upper_adjoint(elimination_.misfit, b_.data(), b_.size());
            multiply(b_.data(), Real(1 / norm(b_)), b_.size());
            solve_upper(elimination_.misfit, b_.data(), b_.size());
            multiply(b_.data(), Real(1 / norm(b_)), b_.size());
            add_multiple(change.data(), Scalar(-1), b_.data(), b_.size());
            if (!(norm(change) > accuracy)) break;
        }
        return choose(b_);
    }

    /// Takes this denominator in place of the minimiser's.
    Iterate choose(const Vector<Scalar>& b) {
        b_ = b;
        const Vector<Scalar> q = product(bottom_.rows, b_);
        const Matrix<Scalar> p = product(top_.rows, elimination_.numerators_for(b_));
        Iterate iterate{Vector<Real>(q.size()), Vector<Real>(q.size()), 0, 0};
        const Real total = squared(norm(q));
        for (Index j = 0; j < q.size(); ++j) {
            Real misfit = 0;
            for (Index k = 0; k < p.cols(); ++k) misfit += squared(Scalar(times(values_(j, k), q[j]) - p(j, k)));
            iterate.share[j] = squared(q[j]) / total;
            iterate.error[j] = square_root(Real(misfit / squared(q[j])));
            if (!is_finite(iterate.error[j])) iterate.error[j] = problem_.scale / epsilon<Real>();
            iterate.level = std::max(iterate.level, iterate.error[j]);
            iterate.mean += misfit / total;
        }
        iterate.mean = square_root(iterate.mean);
        return iterate;
    }

    [[nodiscard]] PolynomialPair<Scalar> polynomials() const {
        return {top_.nodes,
                product(top_.weights, elimination_.numerators_for(b_)),
                bottom_.nodes,
                product(bottom_.weights, b_),
                bottom_.exponent - top_.exponent,
                degree_};
    }

    /// The root of the minimum from below, less an allowance for rounding that grows with the bases' condition.
    [[nodiscard]] Real lower_bound() const {
        const Index equations = count(points_) * (problem_.span == Span::real ? 2 : 1);
        if (equations <= degree_.numerator + 1) return 0;
        Matrix<Scalar> rows = bottom_.rows;
        const Matrix<Scalar> bottom = orthonormalize(rows, problem_.span);
        const Real condition = condition_of(bottom) + condition_of(elimination_.numerator);
        if (!(condition * square_root(epsilon<Real>()) < 1)) return 0;
        Matrix<Scalar> ratio = bottom;
        divide_by_upper(ratio, elimination_.misfit);
        const Real accuracy = std::max(Real(problem_.tolerance / 32), Real(64 * epsilon<Real>()));
        const Real least = 1 / square_root(above_largest_eigenvalue(gram_matrix(ratio, problem_.span),
                                                                    std::min(accuracy, Real(1e-7))));
        const Real allowance = epsilon<Real>() * problem_.scale * (4 + condition);
        return least > allowance ? Real(least - allowance) : Real(0);
    }

private:
    struct Basis {
        Vector<Scalar> nodes;
        Matrix<Scalar> weights; ///< from coefficients to barycentric weights on the nodes
        Matrix<Scalar> rows;    ///< sqrt(y) times each basis polynomial, over 2^exponent
        int exponent = 0;
    };

    [[nodiscard]] Basis lagrange_basis(const Vector<Scalar>& z, const Logs& potential, int degree) const {
        Basis basis;
        basis.nodes = choose_nodes(z, potential, degree + 1, problem_.span, 1);
        Unbounded<Scalar> factors = node_products(z, basis.nodes);
        for (Index j = 0; j < z.size(); ++j) {
            const double power = log_y_[j] / log_of_four;
            factors.mantissa[j] *= Real(std::exp2(power - std::floor(power)));
            factors.exponent[j] += static_cast<int>(std::floor(power));
        }
        basis.exponent = factors.largest_exponent();
        basis.rows = cauchy_rows(z, basis.nodes);
        scale_rows(basis.rows, factors.in_units_of(basis.exponent));
        basis.weights = weight_basis(basis.nodes, problem_.span);
        if (problem_.span == Span::real) basis.rows = product(basis.rows, basis.weights);
        for (Index k = 0; k <= degree; ++k) {
            const Real unit = 1 / norm(column(basis.rows, k), z.size());
            multiply(column(basis.rows, k), unit, z.size());
            multiply(column(basis.weights, k), unit, degree + 1);
        }
        return basis;
    }

    void factor() {
        elimination_ =
            eliminate_numerators(top_.rows, bottom_.rows, values_, Matrix<Scalar>(0, b_.size()), problem_.span);
        gram_ = gram_matrix(bottom_.rows, problem_.span);
    }

    /// The Frobenius norm of R^-1, once R's columns have length 1.
    static Real condition_of(Matrix<Scalar> r) {
        for (Index k = 0; k < r.cols(); ++k) multiply(column(r, k), Real(1 / norm(column(r, k), k + 1)), k + 1);
        return norm(inverse_of_upper(r));
    }

    const Problem<Scalar>& problem_;
    Indices points_;
    Degree degree_;
    Logs log_y_;
    Matrix<Scalar> values_;
    Basis top_, bottom_;
    Elimination<Scalar> elimination_;
    Matrix<Scalar> gram_;
    Vector<Scalar> b_;
};

} // namespace ratmax::detail
