// The convex program of one step: minimise |x|^2 / 2 + max_j (c_j + g_j . x). Its dual is a quadratic over the simplex,
// solved by an active-set method (Wolfe; Kiwiel), which goes on from where it was when cuts are added or moved.
#pragma once

#include <ratmax/detail/numerics/factorizations.hpp>

namespace ratmax::detail {

template <class Real> class SimplexProgram {
public:
    [[nodiscard]] Index size() const { return count(constants_); }
    [[nodiscard]] const Indices& active() const { return active_; }
    /// The multipliers y of the active cuts: positive, with sum 1.
    [[nodiscard]] const std::vector<Real>& multipliers() const { return y_; }
    /// c_j + g_j . x at the solution.
    [[nodiscard]] const Real& value(Index cut) const { return values_[cut]; }
    /// The value that the active cuts share.
    [[nodiscard]] const Real& level() const { return level_; }

    /// The minimum, from below.
    [[nodiscard]] Real minimum() const {
        Real at_zero = 0;
        for (Index a = 0; a < count(active_); ++a) at_zero += y_[a] * constants_[active_[a]];
        return (at_zero + level_) / 2;
    }

    [[nodiscard]] Vector<Real> solution() const {
        Vector<Real> x = Vector<Real>::Zero(gradients_.rows());
        for (Index a = 0; a < count(active_); ++a)
            add_multiple(x.data(), Real(-y_[a]), column(gradients_, active_[a]), x.size());
        return x;
    }

    /// A column of `gradients` a cut.
    void add_cuts(const Matrix<Real>& gradients, const std::vector<Real>& constants) {
        const Index before = size();
        constants_.insert(constants_.end(), constants.begin(), constants.end());
        gradients_.conservativeResize(gradients.rows(), size());
        std::copy_n(gradients.data(), gradients.size(), column(gradients_, before));
        Matrix<Real> transposed(gradients.cols(), gradients.rows());
        for (Index j = 0; j < gradients.cols(); ++j)
            for (Index i = 0; i < gradients.rows(); ++i) transposed(j, i) = gradients(i, j);
        rows_ = stacked(rows_, transposed);
        gram_.resize(size());
        values_.resize(size());
        if (before == 0) shift_ = squared(norm(gradients)) / Real(gradients.size() + 1) + epsilon<Real>();
    }

    void raise(Index cut, const Real& amount) { constants_[cut] += amount; }

    /// Before the first solve: starts from these multipliers, as far as their cuts are independent.
    void start_from(const Indices& cuts, const std::vector<Real>& multipliers) {
        Real total = 0;
        for (Index i = 0; i < count(cuts); ++i) {
            if (activate(cuts[i]) < Real(1e-7)) {
                active_.pop_back();
                y_.pop_back();
                continue;
            }
            y_.back() = multipliers[i];
            total += multipliers[i];
        }
        for (Real& y : y_) y /= total;
    }

    /// Stops once no cut exceeds the level by more than `share` of the gain, or by more than `floor`.
    void solve(const Real& share, const Real& floor) {
        if (active_.empty())
            start_from({std::max_element(constants_.begin(), constants_.end()) - constants_.begin()}, {Real(1)});
        price();
        const Index most_pivots = 50 + 4 * size();
        for (Index pivot = 0; pivot < most_pivots; ++pivot) {
            settle();
            price();
            const Index worst = std::max_element(values_.begin(), values_.end()) - values_.begin();
            if (!(values_[worst] - level_ > std::max(Real(share * -minimum()), floor))) return;
            if (std::find(active_.begin(), active_.end(), worst) != active_.end()) return; // rounding has the last word
            activate(worst);
        }
        settle();
        price();
    }

private:
    /// Products with every cut, made only for cuts that become active.
    const std::vector<Real>& gram_column(Index cut) {
        std::vector<Real>& products = gram_[cut];
        const Index known = count(products);
        if (known == size()) return products;
        products.resize(size());
        add_columns(&products[known], 1, &rows_(known, 0), rows_.rows(), size() - known, column(gradients_, cut),
                    gradients_.rows());
        return products;
    }

    void price() {
        values_ = constants_;
        for (Index a = 0; a < count(active_); ++a)
            add_multiple(values_.data(), Real(-y_[a]), gram_column(active_[a]).data(), size());
        level_ = 0;
        for (Index a = 0; a < count(active_); ++a) level_ += y_[a] * values_[active_[a]];
    }

    /// Extends the Cholesky factor of the active Gram matrix, to which `shift_` is added throughout: on the simplex
    /// that changes nothing, and it leaves the matrix singular only if the cuts are affinely dependent. A dependent cut
    /// gets a tiny pivot, so the next move is along the dependence until another cut leaves. Returns the pivot's share.
    Real activate(Index cut) {
        const Index a = count(active_);
        if (a == factor_.cols()) factor_.conservativeResize(2 * a + 32, 2 * a + 32);
        const std::vector<Real>& products = gram_column(cut);
        Real* entries = column(factor_, a);
        for (Index i = 0; i < a; ++i) entries[i] = products[active_[i]] + shift_;
        solve_upper_adjoint(factor_, entries, a);
        const Real whole = products[cut] + shift_;
        Real share = std::max(Real(1 - dot(entries, entries, a) / whole), Real(64 * epsilon<Real>()));
        entries[a] = square_root(Real(share * whole));
        active_.push_back(cut);
        y_.push_back(0);
        return share;
    }

    void deactivate(Index position) {
        const Index last = count(active_) - 1;
        active_.erase(active_.begin() + position);
        y_.erase(y_.begin() + position);
        for (Index k = position; k < last; ++k) std::copy_n(column(factor_, k + 1), k + 2, column(factor_, k));
        for (Index k = position; k < last; ++k) {
            const Real length = square_root(Real(squared(factor_(k, k)) + squared(factor_(k + 1, k))));
            const Real cosine = factor_(k, k) / length;
            const Real sine = factor_(k + 1, k) / length;
            for (Index i = k; i < last; ++i) {
                const Real upper = factor_(k, i);
                factor_(k, i) = cosine * upper + sine * factor_(k + 1, i);
                factor_(k + 1, i) = cosine * factor_(k + 1, i) - sine * upper;
            }
        }
    }

    /// Moves y until the active cuts have one value, dropping those whose multiplier reaches zero.
    void settle() {
        while (active_.size() > 1) {
            const Index a = count(active_);
            move_.resize(a);
            ones_.assign(a, Real(1));
            for (Index i = 0; i < a; ++i) move_[i] = values_[active_[i]] - level_;
            solve_upper_adjoint(factor_, move_.data(), a);
            solve_upper_adjoint(factor_, ones_.data(), a);
            const Real common = dot(ones_.data(), move_.data(), a) / dot(ones_.data(), ones_.data(), a);
            add_multiple(move_.data(), Real(-common), ones_.data(), a);
            solve_upper(factor_, move_.data(), a);
            Real length = 1;
            Index blocking = -1;
            for (Index i = 0; i < a; ++i)
                if (y_[i] + length * move_[i] < 0) {
                    length = -y_[i] / move_[i];
                    blocking = i;
                }
            for (Index i = 0; i < a; ++i) {
                y_[i] = std::max(Real(y_[i] + length * move_[i]), Real(0));
                values_[active_[i]] += length * (level_ + common - values_[active_[i]]);
            }
            if (blocking < 0) break;
            deactivate(blocking);
        }
        Real total = 0;
        for (const Real& y : y_) total += y;
        for (Real& y : y_) y /= total;
    }

    Matrix<Real> gradients_, rows_; ///< a cut a column, and the same transposed
    std::vector<Real> constants_, values_;
    std::vector<std::vector<Real>> gram_;
    Indices active_;
    std::vector<Real> y_, move_, ones_;
    Matrix<Real> factor_;
    Real shift_ = 1;
    Real level_ = 0;
};

} // namespace ratmax::detail
