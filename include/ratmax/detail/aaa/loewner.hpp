// AAA's matrix, with its QR factors kept up to date.
#pragma once

#include <ratmax/detail/numerics/points.hpp>
#include <ratmax/detail/numerics/triangles.hpp>
#include <ratmax/detail/problem/problem.hpp>

namespace ratmax::detail {

/// The Loewner matrix w_j (f_j - f_k) / (z_j - t_k), one block of rows for each function, less the rows of the support
/// points. It is held as Q R, where Q is only nearly orthonormal: it loses rows, and keeps its rounding. Its Gram
/// matrix allows for both, until that would cost digits.
template <class Scalar> class Loewner {
public:
    using Real = RealOf<Scalar>;

    explicit Loewner(const Problem<Scalar>& problem) : problem_(problem), weights_(row_weights(problem)) {}

    [[nodiscard]] const Indices& support() const { return support_; }
    [[nodiscard]] const Indices& removed() const { return removed_; }

    void add_support(Index point) {
        constexpr int twin_units = 256; // the difference quotient of points that differ by rounding alone is noise
        const Scalar at = problem_.z[point];
        const Real twin = twin_units * epsilon<Real>() * taxicab(at);
        const Index terms = count(support_);
        if (terms == r_.cols()) make_room();
        const auto is_twin = [z = problem_.z.data(), at, twin](Index j) { return taxicab(Scalar(z[j] - at)) <= twin; };
        for_each_rare(problem_.size(), is_twin, [&](Index j) {
            if (weights_[j] == 0) return;
            weights_[j] = 0;
            removed_.push_back(j);
            for (Index k = 0; k < problem_.columns(); ++k) remove_row(k * problem_.size() + j, terms);
        });
        support_.push_back(point);
        root_ = block_of(gram_, 0, 0, terms, terms);
        bool sound = cholesky(root_, *problem_.meter);
        // A small pivot blurs each singular value only by a share of itself.
        for (Index k = 0; k < terms && sound; ++k) sound = squared(squared(root_(k, k))) > epsilon<Real>();
        enlarge(root_, terms + 1, terms + 1);
        factor_from(sound ? terms : 0);
    }

    /// A triangle with the matrix's singular values and right singular vectors.
    [[nodiscard]] Matrix<Scalar> triangle() {
        constexpr int most_shrinkage = 64; // of a column, whose rounding stays: the shortcut costs less than two digits
        Matrix<Scalar> upper = times_upper(root_, r_, *problem_.meter);
        for (Index k = 0; k < upper.cols(); ++k) {
            if (norm(column(upper, k, k + 1)) * most_shrinkage > norm(column(r_, k, k + 1))) continue;
            factor_from(0);
            return times_upper(root_, r_, *problem_.meter);
        }
        return upper;
    }

private:
    /// Under weights that span many decades, the rounding of the largest rows would drown all others. Any scaling of
    /// the rows has the same exact null vectors, so there they are all brought to the same size.
    static Vector<Real> row_weights(const Problem<Scalar>& problem) {
        constexpr Index probes = 32;
        if (!problem.weighted || problem.w.minCoeff() > square_root(epsilon<Real>()) * problem.w.maxCoeff())
            return problem.w;
        Vector<Real> sizes = Vector<Real>::Zero(problem.size());
        for (const Index i : spread(problem.size(), probes))
            for (Index k = 0; k < problem.columns(); ++k)
                for (Index j = 0; j < problem.size(); ++j)
                    if (const Real gap = taxicab(Scalar(problem.z[j] - problem.z[i])); gap > 0)
                        sizes[j] = std::max(sizes[j], Real(taxicab(Scalar(problem.f(j, k) - problem.f(i, k))) / gap));
        for (Real& size : sizes) size = 1 / size;
        return all_finite(sizes) && sizes.minCoeff() > 0 ? sizes : problem.w;
    }

    void make_room() {
        constexpr Index least_room = 16;
        const Index room = std::max(least_room, r_.cols() + r_.cols() / 2);
        enlarge(q_, problem_.size() * problem_.columns(), room);
        enlarge(r_, room, room);
        enlarge(gram_, room, room);
        support_.reserve(room);
        removed_.reserve(room);
    }

    void remove_row(Index row, Index terms) {
        Vector<Scalar> entries(terms);
        for (Index k = 0; k < terms; ++k) {
            const Scalar entry = std::exchange(q_(row, k), Scalar(0));
            entries[k] = conjugate(entry);
            add_scaled(&gram_(0, k), Scalar(-entry), entries.data(), k + 1);
        }
    }

    void factor_from(Index first) {
        for (Index k = first; k < count(support_); ++k) {
            fill_column(k);
            std::fill_n(&gram_(0, k), gram_.rows(), Scalar(0));
            std::fill_n(&r_(0, k), r_.rows(), Scalar(0));
            orthogonalize(k);
            gram_(k, k) = Scalar(1);
            std::copy_n(&gram_(0, k), k, &root_(0, k));
            solve_upper_adjoint(root_, column(root_, k, k));
            root_(k, k) = square_root(Real(1 - re(dot(column(root_, k, k), column(root_, k, k)))));
            for (Index i = 0; i < k; ++i) root_(k, i) = Scalar(0);
        }
    }

    void fill_column(Index k) {
        const Index size = problem_.size();
        const Matrix<Scalar> cauchy = cauchy_rows(problem_.z, rows_at(problem_.z, {support_[k]}));
        for (Index function = 0; function < problem_.columns(); ++function) {
            const Scalar at_support = problem_.f(support_[k], function);
            const Scalar* f = &problem_.f(0, function);
            Scalar* entries = &q_(function * size, k);
            for (Index j = 0; j < size; ++j)
                entries[j] = times(Scalar(f[j] - at_support), Scalar(cauchy(j) * weights_[j]));
        }
    }

    /// Classical Gram-Schmidt. What column k still has in common with the others is rounding, which is cheaper to
    /// record than to take out, unless it is much of the column.
    void orthogonalize(Index k) {
        constexpr double harmless = 1.0 / 16;
        constexpr int most_passes = 3;
        constexpr Index cached_bytes = 200'000; // of Q's rows, which then pass from memory once for both products
        constexpr Index least_rows = 64;
        const Index stride = least_rows * (1 + cached_bytes / Index(least_rows * sizeof(Scalar)) / (k + 1));
        Column<Scalar> overlaps = column(gram_, k, k);
        Matrix<Scalar> parts(k, 1);
        Matrix<Scalar> some(k, 1);
        set_inner(block_at(parts), entries_of(q_), entries_of(q_, 0, k), q_.rows(), k, 1);
        solve_upper_adjoint(root_, column(parts, 0));
        for (int pass = 1;; ++pass) {
            problem_.meter->spend(operations<Scalar>(q_.rows(), k, 3));
            solve_upper(root_, column(parts, 0));
            add_multiple(column(r_, k, k), Scalar(1), parts);
            for (Index first = 0; first < q_.rows(); first += stride) {
                const Index rows = std::min(stride, q_.rows() - first);
                add_block(block_at(q_, first, k), -1, entries_of(q_, first), entries_of(parts), rows, k, 1);
                set_inner(block_at(some), entries_of(q_, first), entries_of(q_, first, k), rows, k, 1);
                add_multiple(overlaps, Scalar(1), some);
            }
            std::copy_n(overlaps.data(), k, parts.data());
            solve_upper_adjoint(root_, column(parts, 0));
            const Real length = norm(column(q_, k));
            const bool apart = !(norm(parts) > harmless * length);
            if (apart || pass == most_passes) {
                const Real least = least_remainder(norm(column(r_, k, k)), length);
                const Real unit = apart && length > least ? Real(1 / length) : Real(0);
                scale(column(q_, k), unit);
                scale(overlaps, unit);
                r_(k, k) = unit > 0 ? length : least;
                return;
            }
            scale(overlaps, Real(0));
        }
    }

    const Problem<Scalar>& problem_;
    Vector<Real> weights_; ///< zero at removed points
    Indices support_, removed_;
    Matrix<Scalar> q_, r_;
    Matrix<Scalar> gram_, root_; ///< the upper triangle of Q^H Q, and its Cholesky factor
};

} // namespace ratmax::detail
