// A primal-dual interior-point method (the direction of Helmberg, Kojima and Monteiro) for
//     maximise s  subject to  sum_j y_j M_j - s D >= 0,  y >= 0,  sum y = 1,
// where M_j = A_j^H A_j - B_j^H B_j has low rank and D is the mean of the B_j^H B_j.
#pragma once

#include <ratmax/detail/numerics/factorizations.hpp>

namespace ratmax::detail {

template <class Scalar> class SemidefiniteProgram {
public:
    using Real = RealOf<Scalar>;

    /// `rows` holds the A_j above the B_j, each in blocks of one row for every j.
    SemidefiniteProgram(Matrix<Scalar> rows, Index points)
        : rows_(std::move(rows)), adjoint_(rows_.adjoint()), points_(points), size_(rows_.cols()),
          y_(Vector<Real>::Constant(points, 1 / Real(points))), z_(Vector<Real>::Ones(points)),
          x_(identity_minus(Real(0), zero_matrix<Scalar>(size_, size_))) {
        multiply(x_.data(), 1 / Real(points), x_.size());
        d_ = combination(y_, 0, 1);
    }

    [[nodiscard]] const Vector<Real>& weights() const { return y_; }
    /// The multiplier of the matrix inequality: x x^H, if one vector x is best.
    [[nodiscard]] const Matrix<Scalar>& multiplier() const { return x_; }

    /// Stops at this duality gap, or at `share` of the optimum.
    void solve(const Real& gap_wanted, const Real& share) {
        constexpr int most_steps = 50;
        Real centring = Real(0.3);
        for (int step = 0; step < most_steps; ++step) {
            const Matrix<Scalar> slack = slack_at(y_, s_);
            const Real gap = re(dot(x_.data(), slack.data(), slack.size())) + dot(y_.data(), z_.data(), points_);
            if (step > 4 && (gap < std::max(gap_wanted, Real(-s_ * share)) || s_ > -gap_wanted)) return;
            const Real length = advance(slack, centring * gap / Real(points_ + size_));
            if (!(length > Real(1e-3))) return;
            centring = std::clamp(squared(Real(1 - length)) * 2, Real(0.08), Real(0.6));
        }
    }

private:
    [[nodiscard]] Real sign_of(Index row) const { return 2 * row < rows_.rows() ? 1 : -1; }

    /// sum_j y_j (of_a A_j^H A_j + of_b B_j^H B_j)
    [[nodiscard]] Matrix<Scalar> combination(const Vector<Real>& y, int of_a, int of_b) const {
        Vector<Real> factors(rows_.rows());
        for (Index row = 0; row < factors.size(); ++row)
            factors[row] = y[row % points_] * (sign_of(row) > 0 ? of_a : of_b);
        Matrix<Scalar> scaled = rows_;
        scale_rows(scaled, factors);
        return product(adjoint_, scaled);
    }

    [[nodiscard]] Matrix<Scalar> slack_at(const Vector<Real>& y, const Real& s) const {
        return plus(combination(y, 1, -1), Real(-s), d_);
    }

    static Matrix<Scalar> plus(Matrix<Scalar> a, const Real& factor, const Matrix<Scalar>& b) {
        add_multiple(a.data(), Scalar(factor), b.data(), a.size());
        return a;
    }

    /// Re trace(M_j c) for every j, then -Re trace(D c).
    [[nodiscard]] Vector<Real> traces(const Matrix<Scalar>& c) const {
        const Matrix<Scalar> applied = product(c, adjoint_);
        Vector<Real> result = Vector<Real>::Zero(points_ + 1);
        for (Index row = 0; row < rows_.rows(); ++row)
            result[row % points_] += sign_of(row) * re(dot(column(adjoint_, row), column(applied, row), size_));
        result[points_] = -re(dot(d_.data(), c.data(), c.size()));
        return result;
    }

    /// The upper triangle of the Newton equations in (y, s).
    [[nodiscard]] Matrix<Real> normal_matrix(const Matrix<Scalar>& inverse) const {
        Matrix<Real> normal = zero_matrix<Real>(points_ + 1, points_ + 1);
        const Matrix<Scalar> by_x = product(x_, adjoint_);
        const Matrix<Scalar> by_inverse = product(inverse, adjoint_);
        for (Index row = 0; row < rows_.rows(); ++row)
            for (Index block = 0, j = row % points_; block < rows_.rows(); block += points_) {
                Matrix<Scalar> both = zero_matrix<Scalar>(j + 1, 2);
                add_columns(column(both, 0), 1, &rows_(block, 0), rows_.rows(), j + 1, column(by_x, row), size_);
                add_columns(column(both, 1), 1, &rows_(block, 0), rows_.rows(), j + 1, column(by_inverse, row), size_);
                const Real sign = sign_of(row) * sign_of(block);
                for (Index i = 0; i <= j; ++i) normal(i, j) += sign * re(times(both(i, 0), conjugate(both(i, 1))));
            }
        const Vector<Real> last = traces(product(product(x_, d_), inverse));
        for (Index i = 0; i <= points_; ++i) normal(i, points_) = -last[i];
        for (Index j = 0; j < points_; ++j) normal(j, j) = normal(j, j) * (1 + 256 * epsilon<Real>()) + z_[j] / y_[j];
        return normal;
    }

    /// Most of the way to the boundary of both cones, and at most 1.
    static Real safe_length(const Matrix<Scalar>& a, const Matrix<Scalar>& da, const Vector<Real>& v, const Real* dv) {
        Real length = Real(1.1);
        for (Index j = 0; j < v.size(); ++j)
            if (v[j] + length * dv[j] < 0) length = -v[j] / dv[j];
        for (; length > Real(1e-3); length *= Real(0.8)) {
            Matrix<Scalar> moved = plus(a, length, da);
            if (cholesky(moved)) return length * Real(0.9);
        }
        return 0;
    }

    /// One Newton step towards the point of the central path at mu. Returns the shorter step length.
    Real advance(const Matrix<Scalar>& slack, const Real& mu) {
        Matrix<Scalar> factor = slack;
        if (!cholesky(factor)) return 0;
        const Matrix<Scalar> inverse = gram_matrix(Matrix<Scalar>(inverse_of_upper(factor).adjoint()), Span::any);
        Matrix<Real> normal = normal_matrix(inverse);
        if (!cholesky(normal)) return 0;
        Vector<Real> move = traces(inverse) * mu;
        for (Index j = 0; j < points_; ++j) move[j] += mu / y_[j];
        move[points_] += 1;
        Vector<Real> ones = Vector<Real>::Ones(points_ + 1);
        ones[points_] = 0;
        solve_upper_adjoint(normal, move.data(), move.size());
        solve_upper_adjoint(normal, ones.data(), ones.size());
        add_multiple(move.data(), Real(-dot(ones.data(), move.data(), move.size()) / squared(norm(ones))), ones.data(),
                     move.size());
        solve_upper(normal, move.data(), move.size());

        const Matrix<Scalar> slack_move = slack_at(move, move[points_]);
        const Matrix<Scalar> skew = product(product(x_, slack_move), inverse);
        Matrix<Scalar> x_move(size_, size_);
        for (Index k = 0; k < size_; ++k)
            for (Index i = 0; i < size_; ++i)
                x_move(i, k) = inverse(i, k) * mu - x_(i, k) - (skew(i, k) + conjugate(skew(k, i))) * Real(0.5);
        Vector<Real> z_move(points_);
        for (Index j = 0; j < points_; ++j) z_move[j] = (mu - z_[j] * move[j]) / y_[j] - z_[j];
        const Real primal = safe_length(x_, x_move, z_, z_move.data());
        const Real dual = safe_length(slack, slack_move, y_, move.data());
        if (!all_finite(move)) return 0;
        x_ = plus(x_, primal, x_move);
        add_multiple(z_.data(), primal, z_move.data(), points_);
        add_multiple(y_.data(), dual, move.data(), points_);
        s_ += dual * move[points_];
        return std::min(primal, dual);
    }

    Matrix<Scalar> rows_, adjoint_;
    Index points_, size_;
    Vector<Real> y_, z_;
    Matrix<Scalar> x_, d_;
    Real s_ = -2;
};

} // namespace ratmax::detail
