// A primal-dual interior-point method (the direction of Helmberg, Kojima and Monteiro) for
//     maximise s  subject to  sum_j y_j M_j - s D >= 0,  y >= 0,  sum y = 1,
// where M_j = A_j^T A_j - B_j^T B_j has low rank and D is the mean of the B_j^T B_j.
#pragma once

#include <ratmax/detail/numerics/triangles.hpp>

namespace ratmax::detail {

template <class Real> class SemidefiniteProgram {
public:
    /// `rows` holds two rows of A_j and then two of B_j, for each j in turn.
    SemidefiniteProgram(Matrix<Real> rows, Meter& meter)
        : rows_(std::move(rows)), adjoint_(adjoint_of(rows_)), meter_(meter), points_(rows_.rows() / rows_per_point),
          y_(Vector<Real>::Constant(points_, 1 / Real(points_))), z_(Vector<Real>::Ones(points_)),
          x_(identity_minus(1 - y_[0], identity<Real>(rows_.cols()))), d_(combination(y_, 0, 1)) {}

    /// The weights, once the gap is this small or it is plain that s stays below 0.
    Vector<Real> solve(const Real& gap_wanted) {
        constexpr int least_steps = 5; // before the first point's infeasibility has died away, the gap says nothing
        constexpr int most_steps = 50;
        constexpr double least_centring = 0.08;
        constexpr double most_centring = 0.6;
        constexpr double plain = 0.1; // a gap of this share of s
        Real centring = most_centring / 2;
        for (int step = 0; step < most_steps; ++step) {
            const Matrix<Real> slack = plus(combination(y_, 1, -1), -s_, d_);
            const Real gap = dot(x_, slack) + dot(y_, z_);
            if (step >= least_steps && (gap < std::max(gap_wanted, Real(-s_ * plain)) || s_ > -gap_wanted)) break;
            const Real length = advance(slack, centring * gap / Real(points_ + x_.cols()));
            if (!(length > shortest_step)) break;
            centring = std::clamp(Real(squared(Real(1 - length)) * 2), Real(least_centring), Real(most_centring));
        }
        return y_;
    }

private:
    static constexpr double shortest_step = 1e-3;

    static constexpr Index rows_per_point = 4;

    /// Of a point's four terms, those of A_j less those of B_j.
    static Real signed_sum(const Real* terms) { return terms[0] + terms[1] - terms[2] - terms[3]; }

    /// sum_j y_j (of_a A_j^T A_j + of_b B_j^T B_j)
    [[nodiscard]] Matrix<Real> combination(const Vector<Real>& y, int of_a, int of_b) const {
        Vector<Real> factors(rows_.rows());
        for (Index row = 0; row < factors.size(); ++row)
            factors[row] = y[row / rows_per_point] * (row % rows_per_point < 2 ? of_a : of_b);
        Matrix<Real> scaled = rows_;
        scale_rows(scaled, factors);
        Matrix<Real> sum = inner(rows_, scaled, meter_, true);
        mirror_upper(sum);
        return sum;
    }

    static Matrix<Real> plus(Matrix<Real> a, const Real& factor, const Matrix<Real>& b) {
        add_multiple(a, factor, b);
        return a;
    }

    /// trace(M_j c) for every j, then -trace(D c).
    [[nodiscard]] Vector<Real> traces(const Matrix<Real>& c) const {
        meter_.spend(operations<Real>(rows_.rows(), c.rows(), c.cols()));
        const Matrix<Real> applied = product(rows_, c);
        Vector<Real> terms = Vector<Real>::Zero(rows_.rows());
        for (Index k = 0; k < rows_.cols(); ++k)
            for (Index row = 0; row < rows_.rows(); ++row) terms[row] += rows_(row, k) * applied(row, k);
        Vector<Real> result(points_ + 1);
        for (Index j = 0; j < points_; ++j) result[j] = signed_sum(&terms[rows_per_point * j]);
        result[points_] = -dot(d_, c);
        return result;
    }

    /// The upper triangle of the Newton equations in (y, s).
    [[nodiscard]] Matrix<Real> normal_matrix(const Matrix<Real>& inverse) const {
        constexpr int ridge_units = 256; // of rounding, so that equal constraints do not make it singular
        const std::array sides{product(rows_, x_), product(rows_, inverse)};
        Matrix<Real> normal = zero_matrix<Real>(points_ + 1, points_ + 1);
        Matrix<Real> both(rows_.rows(), 2 * rows_per_point);
        for (Index b = 0; b < points_; ++b) {
            const Index rows = rows_per_point * (b + 1);
            meter_.spend(operations<Real>(rows, rows_.cols(), both.cols()));
            for (Index k = 0; k < both.cols(); ++k) std::fill_n(&both(0, k), rows, Real(0));
            for (const Index side : {0, 1})
                add_block(block_at(both, 0, rows_per_point * side), 1, entries_of(sides[side]),
                          entries_of(adjoint_, 0, rows_per_point * b), rows, rows_.cols(), rows_per_point);
            const auto term = [&both](Index row, Index k) {
                return Real(both(row, k) * both(row, rows_per_point + k));
            };
            for (Index row = 0; row < rows; ++row)
                both(row, 0) = term(row, 0) + term(row, 1) - term(row, 2) - term(row, 3);
            for (Index a = 0; a <= b; ++a) normal(a, b) = signed_sum(&both(rows_per_point * a, 0));
        }
        const Vector<Real> last = traces(product(product(x_, d_), inverse));
        for (Index j = 0; j <= points_; ++j) normal(j, points_) = -last[j];
        for (Index j = 0; j < points_; ++j)
            normal(j, j) = normal(j, j) * (1 + ridge_units * epsilon<Real>()) + z_[j] / y_[j];
        return normal;
    }

    /// Most of the way to the boundary of both cones, and at most 1.
    Real safe_length(const Matrix<Real>& a, const Matrix<Real>& da, const Vector<Real>& v,
                     const Vector<Real>& dv) const {
        constexpr double most_of_the_way = 0.9;
        constexpr double backing_off = 0.8;
        Real length = 1 / most_of_the_way;
        for (Index j = 0; j < v.size(); ++j)
            if (v[j] + length * dv[j] < 0) length = -v[j] / dv[j];
        for (; length > shortest_step; length *= backing_off) {
            Matrix<Real> moved = plus(a, length, da);
            if (cholesky(moved, meter_)) return length * most_of_the_way;
        }
        return 0;
    }

    /// One Newton step towards the point of the central path at mu. Returns the shorter step length.
    Real advance(const Matrix<Real>& slack, const Real& mu) {
        Matrix<Real> factor = slack;
        if (!cholesky(factor, meter_)) return 0;
        factor = adjoint_of(over_upper(identity<Real>(factor.cols()), factor, meter_));
        const Matrix<Real> inverse = inner(factor, factor, meter_);
        Matrix<Real> normal = normal_matrix(inverse);
        if (!cholesky(normal, meter_)) return 0;
        Vector<Real> move = traces(inverse);
        for (Index j = 0; j <= points_; ++j) move[j] = mu * move[j] + (j < points_ ? Real(mu / y_[j]) : Real(1));
        Vector<Real> ones = Vector<Real>::Ones(points_ + 1);
        ones[points_] = 0;
        solve_within(normal, column(move, 0), column(ones, 0));
        if (!all_finite(move)) return 0;

        const Matrix<Real> slack_move = plus(combination(move, 1, -1), -move[points_], d_);
        const Matrix<Real> skew = product(product(x_, slack_move), inverse);
        Matrix<Real> x_move = x_;
        for (Index k = 0; k < x_.cols(); ++k)
            for (Index i = 0; i < x_.rows(); ++i)
                x_move(i, k) = inverse(i, k) * mu - x_(i, k) - (skew(i, k) + skew(k, i)) / 2;
        Vector<Real> z_move(points_);
        for (Index j = 0; j < points_; ++j) z_move[j] = (mu - z_[j] * move[j]) / y_[j] - z_[j];
        const Real primal = safe_length(x_, x_move, z_, z_move);
        const Real dual = safe_length(slack, slack_move, y_, move);
        x_ = plus(x_, primal, x_move);
        add_multiple(z_, primal, z_move);
        add_multiple(y_, dual, column(move, 0, points_));
        s_ += dual * move[points_];
        return std::min(primal, dual);
    }

    Matrix<Real> rows_, adjoint_;
    Meter& meter_;
    Index points_;
    Vector<Real> y_, z_;
    Matrix<Real> x_, d_;
    Real s_ = -2;
};

} // namespace ratmax::detail
