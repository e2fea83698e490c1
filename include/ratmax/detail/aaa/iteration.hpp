// The AAA iteration (Nakatsukasa, Sete and Trefethen), with the QR factors of its Loewner matrix kept up to date.
#pragma once

#include <ratmax/detail/problem/fit.hpp>

namespace ratmax::detail {

/// The Loewner matrix w_j (f_j - f_k) / (z_j - t_k), one block of rows for each function, less the rows of the support
/// points. Q keeps those rows until that would cost digits; `remaining_` is the Gram matrix of Q without them.
template <class Scalar> class Loewner {
public:
    using Real = RealOf<Scalar>;

    explicit Loewner(const Problem<Scalar>& problem) : problem_(problem), weights_(problem.w) {}

    [[nodiscard]] const Indices& support() const { return support_; }
    [[nodiscard]] const Indices& removed() const { return removed_; }

    void add_support(Index point) {
        // The difference quotient of two points that differ by rounding alone is noise.
        const Scalar at = problem_.z[point];
        const Real twin = 256 * epsilon<Real>() * taxicab(at);
        const Index terms = count(support_);
        reserve(terms + 1);
        for (Index j = 0; j < problem_.size(); ++j) {
            if (taxicab(Scalar(problem_.z[j] - at)) > twin || weights_[j] == 0) continue;
            weights_[j] = 0;
            removed_.push_back(j);
            for (Index k = 0; k < problem_.columns(); ++k) remove_row(k * problem_.size() + j, terms);
        }
        support_.push_back(point);
        append_column(terms);
    }

    /// A triangle with the matrix's singular values and right singular vectors.
    [[nodiscard]] Matrix<Scalar> triangle() {
        const Index terms = count(support_);
        const Real least_share = Real(1) / 64;
        Matrix<Scalar> shrink = remaining_.topLeftCorner(terms, terms);
        bool sound = cholesky(shrink);
        for (Index k = 0; k < terms && sound; ++k) sound = re(shrink(k, k)) > least_share;
        if (!sound) {
            stale_rows_.clear();
            for (Index k = 0; k < terms; ++k) append_column(k);
        }
        const Matrix<Scalar> r = r_.topLeftCorner(terms, terms);
        return sound ? product(shrink, r) : r;
    }

private:
    void reserve(Index terms) {
        if (terms <= r_.cols()) return;
        const Index room = std::max<Index>(16, r_.cols() + r_.cols() / 2);
        q_.conservativeResize(problem_.size() * problem_.columns(), room);
        for (Matrix<Scalar>* square : {&r_, &remaining_}) {
            Matrix<Scalar> larger = zero_matrix<Scalar>(room, room);
            for (Index k = 0; k < square->cols(); ++k)
                std::copy_n(column(*square, k), square->rows(), column(larger, k));
            square->swap(larger);
        }
    }

    void remove_row(Index row, Index terms) {
        Vector<Scalar> entries(terms);
        for (Index k = 0; k < terms; ++k) entries[k] = conjugate(q_(row, k));
        for (Index k = 0; k < terms; ++k)
            add_multiple(column(remaining_, k), Scalar(-q_(row, k)), entries.data(), k + 1);
        stale_rows_.push_back(row);
    }

    void append_column(Index k) {
        const Index point = support_[k];
        const Index size = problem_.size();
        Matrix<Scalar> cauchy = cauchy_rows(problem_.z, rows_at(problem_.z, {point}));
        scale_rows(cauchy, weights_);
        Scalar* entries = column(q_, k);
        for (Index function = 0; function < problem_.columns(); ++function) {
            const Scalar* f = column(problem_.f, function);
            const Scalar at_support = f[point];
            Scalar* block = entries + function * size;
            for (Index j = 0; j < size; ++j) block[j] = times(Scalar(f[j] - at_support), cauchy.data()[j]);
        }
        std::fill_n(column(r_, k), r_.rows(), Scalar(0));
        for (int pass = 0; pass < 2; ++pass) project_out(q_, k, entries, column(r_, k), Span::any);
        r_(k, k) = normalize_remainder(entries, q_.rows(), norm(column(r_, k), k));
        for (Index i = 0; i <= k; ++i) {
            Scalar overlap(i == k ? 1 : 0);
            for (const Index row : stale_rows_) overlap -= times(conjugate(q_(row, i)), entries[row]);
            remaining_(i, k) = overlap;
        }
    }

    const Problem<Scalar>& problem_;
    Vector<Real> weights_; ///< zero at removed points
    Indices support_, removed_;
    Indices stale_rows_;
    Matrix<Scalar> q_, r_, remaining_;
};

/// The function that takes the data's values at the support points, whatever its weights.
template <class Scalar>
Fit<Scalar> interpolant(const Problem<Scalar>& problem, const Indices& support, const Vector<Scalar>& beta) {
    Fit<Scalar> fit{rows_at(problem.z, support), rows_at(problem.f, support), beta, support.size() - 1};
    scale_rows(fit.alpha, beta);
    fit.normalize();
    return fit;
}

/// Each call of step() adds the sample of largest error to the support.
template <class Scalar> class Greedy {
public:
    explicit Greedy(const Problem<Scalar>& problem) : problem_(problem), loewner_(problem) {
        Fit<Scalar> mean = zero_fit<Scalar>(problem.columns());
        for (Index k = 0; k < problem.columns(); ++k)
            mean.alpha(0, k) = problem.f.col(k).sum() / RealOf<Scalar>(problem.size());
        residual_ = scan(problem, mean);
    }

    /// weights_from(triangle) gives the null vector. False once every sample is a support point.
    template <class NullVector> bool step(const NullVector& weights_from) {
        Vector<RealOf<Scalar>> open = residual_.size;
        for (const Index j : loewner_.removed()) open[j] = -1;
        const Index worst = index_of_largest(open);
        if (open[worst] < 0) return false;
        loewner_.add_support(worst);
        const Vector<Scalar> beta = weights_from(loewner_.triangle());
        if (!all_finite(beta) || largest_part(beta) == 0) return false;
        support_ = loewner_.support();
        fit_ = interpolant(problem_, support_, beta);
        residual_ = scan(problem_, fit_);
        return true;
    }

    [[nodiscard]] const Fit<Scalar>& fit() const { return fit_; }
    [[nodiscard]] const Residual<Scalar>& residual() const { return residual_; }
    [[nodiscard]] const Indices& support() const { return support_; }

private:
    const Problem<Scalar>& problem_;
    Loewner<Scalar> loewner_;
    Indices support_; ///< of the fit, which a failed step leaves behind
    Fit<Scalar> fit_ = zero_fit<Scalar>(problem_.columns());
    Residual<Scalar> residual_;
};

} // namespace ratmax::detail
