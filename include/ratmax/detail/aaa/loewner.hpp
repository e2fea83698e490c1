// AAA's matrix, with its QR factors kept up to date.
#pragma once

#include <ratmax/detail/numerics/triangles.hpp>
#include <ratmax/detail/problem/problem.hpp>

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
        constexpr int twin_units = 256; // the difference quotient of points that differ by rounding alone is noise
        const Scalar at = problem_.z[point];
        const Real twin = twin_units * epsilon<Real>() * taxicab(at);
        const Index terms = count(support_);
        if (terms == r_.cols()) make_room();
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
        constexpr double least_pivot = 1.0 / 4096; // so the shortcut costs less than two digits
        const Index terms = count(support_);
        Matrix<Scalar> shrink = block_of(remaining_, 0, 0, terms, terms);
        bool sound = cholesky(shrink, *problem_.meter);
        for (Index k = 0; k < terms && sound; ++k) sound = squared(shrink(k, k)) > least_pivot;
        if (sound) return times_upper(std::move(shrink), r_, *problem_.meter);
        stale_rows_.clear();
        for (Index k = 0; k < terms; ++k) append_column(k);
        return block_of(r_, 0, 0, terms, terms);
    }

private:
    void make_room() {
        constexpr Index least_room = 16;
        const Index room = std::max(least_room, r_.cols() + r_.cols() / 2);
        enlarge(q_, problem_.size() * problem_.columns(), room);
        enlarge(r_, room, room);
        enlarge(remaining_, room, room);
    }

    void remove_row(Index row, Index terms) {
        Vector<Scalar> entries(terms);
        for (Index k = 0; k < terms; ++k) {
            entries[k] = conjugate(q_(row, k));
            for (Index i = 0; i <= k; ++i) remaining_(i, k) -= times(entries[i], q_(row, k));
        }
        stale_rows_.push_back(row);
    }

    void append_column(Index k) {
        const Index size = problem_.size();
        Matrix<Scalar> cauchy = cauchy_rows(problem_.z, rows_at(problem_.z, {support_[k]}));
        scale_rows(cauchy, weights_);
        for (Index function = 0; function < problem_.columns(); ++function) {
            const Scalar at_support = problem_.f(support_[k], function);
            for (Index j = 0; j < size; ++j)
                q_(function * size + j, k) = times(Scalar(problem_.f(j, function) - at_support), cauchy(j));
        }
        std::fill_n(&r_(0, k), r_.rows(), Scalar(0));
        for (int pass = 0; pass < 2 && k > 0; ++pass) { // classical Gram-Schmidt, for which twice is enough
            problem_.meter->spend(operations<Scalar>(q_.rows(), k, 2));
            Matrix<Scalar> parts = zero_matrix<Scalar>(k, 1);
            add_inner(column(parts, 0), q_, column(q_, k));
            add_product(column(q_, k), -1, q_, parts);
            add_multiple(column(r_, k, k), Scalar(1), parts);
        }
        r_(k, k) = normalize_remainder(column(q_, k), norm(column(r_, k, k)));
        for (Index i = 0; i < remaining_.rows(); ++i) remaining_(i, k) = Scalar(i == k ? 1 : 0);
        for (const Index row : stale_rows_)
            for (Index i = 0; i <= k; ++i) remaining_(i, k) -= times(conjugate(q_(row, i)), q_(row, k));
    }

    const Problem<Scalar>& problem_;
    Vector<Real> weights_; ///< zero at removed points
    Indices support_, removed_;
    Indices stale_rows_;
    Matrix<Scalar> q_, r_, remaining_;
};

} // namespace ratmax::detail
