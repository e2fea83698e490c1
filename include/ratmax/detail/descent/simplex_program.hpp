// The convex program of one step: minimise |x|^2 / 2 + max_j (c_j + g_j . x). Its dual is a quadratic over the simplex,
// solved by an active-set method (Wolfe; Kiwiel), which goes on from where it was when cuts are added or moved.
#pragma once

#include <ratmax/detail/numerics/points.hpp>
#include <ratmax/detail/numerics/triangles.hpp>

namespace ratmax::detail {

template <class Real> class SimplexProgram {
public:
    explicit SimplexProgram(Meter& meter) : meter_(meter) {}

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

    [[nodiscard]] Matrix<Real> solution() const {
        Matrix<Real> x = zero_matrix<Real>(gradients_.rows(), 1);
        for (Index a = 0; a < count(active_); ++a) add_multiple(x, -y_[a], column(gradients_, active_[a]));
        return x;
    }

    /// A row of `gradients` a cut.
    void add_cuts(const Matrix<Real>& gradients, const std::vector<Real>& constants) {
        if (constants_.empty()) shift_ = squared(norm(gradients)) / Real(gradients.size() + 1) + epsilon<Real>();
        constants_.insert(constants_.end(), constants.begin(), constants.end());
        if (gradients_.cols() < size()) enlarge(gradients_, gradients.cols(), size() + size() / 2);
        for (Index k = 0; k < gradients.cols(); ++k)
            for (Index j = 0; j < gradients.rows(); ++j) gradients_(k, size() - gradients.rows() + j) = gradients(j, k);
        gram_.resize(size());
    }

    void raise(Index cut, const Real& amount) { constants_[cut] += amount; }

    /// Before the first solve: starts from these multipliers, as far as their cuts are independent.
    void start_from(const Indices& cuts, const std::vector<Real>& multipliers) {
        constexpr double independent = 1e-7;
        complete_gram(cuts);
        for (Index i = 0; i < count(cuts); ++i) {
            if (activate(cuts[i]) >= independent) y_.back() = multipliers[i];
            else deactivate(count(active_) - 1);
        }
        normalize();
    }

    /// Stops once no cut exceeds the level by more than `floor`, or that `share` of the predicted reduction.
    void solve(const Real& share, const Real& floor) {
        constexpr Index pivots_per_cut = 6; // only cycling needs more
        if (active_.empty())
            start_from({std::max_element(constants_.begin(), constants_.end()) - constants_.begin()}, {Real(1)});
        complete_gram(active_);
        price();
        for (Index pivots_left = pivots_per_cut * size();;) {
            settle();
            price();
            const Real enough = std::max(Real(share * -minimum()), floor);
            const Index worst = index_of_largest(values_);
            if (pivots_left-- == 0 || !(values_[worst] - level_ > enough)) return;
            if (is_active(worst)) return; // rounding has the last word
            const Indices rivals = rivals_of(worst, enough);
            complete_gram(rivals);
            activate(worst);
            enter_from(rivals, enough);
        }
    }

private:
    [[nodiscard]] bool is_active(Index cut) const {
        return std::find(active_.begin(), active_.end(), cut) != active_.end();
    }

    /// The most violated cuts. A large program looks at all cuts only once for so many (multiple pricing).
    [[nodiscard]] Indices rivals_of(Index worst, const Real& enough) const {
        constexpr Index active_per_rival = 16;
        constexpr Index most_rivals = 8;
        Indices rivals{worst};
        if (count(active_) < 2 * active_per_rival) return rivals;
        for (const Index cut : highest(values_, std::min(count(active_) / active_per_rival, most_rivals)))
            if (cut != worst && values_[cut] - level_ > enough && !is_active(cut)) rivals.push_back(cut);
        return rivals;
    }

    /// After the first has entered, so do the others that stay violated, the worst first.
    void enter_from(const Indices& rivals, const Real& enough) {
        for (Indices rest(rivals.begin() + 1, rivals.end()); !rest.empty();) {
            settle();
            find_level();
            for (const Index cut : rest) {
                values_[cut] = constants_[cut];
                for (Index a = 0; a < count(active_); ++a) values_[cut] -= y_[a] * gram_[cut][active_[a]];
            }
            const auto worst = rest.begin() + index_of_largest(rows_at(values_, rest));
            if (!(values_[*worst] - level_ > enough)) return;
            activate(*worst);
            rest.erase(worst);
        }
    }

    /// Products with every cut are made only for cuts that may become active, and for several at once.
    void complete_gram(const Indices& cuts) {
        for (const Index first : cuts) {
            const Index known = gram_[first].size();
            if (known == size()) continue;
            Indices alike;
            for (const Index cut : cuts)
                if (gram_[cut].size() == known) alike.push_back(cut);
            meter_.spend(operations<Real>(size() - known, gradients_.rows(), count(alike)));
            Matrix<Real> own(gradients_.rows(), count(alike));
            for (Index k = 0; k < own.cols(); ++k)
                std::copy_n(column(gradients_, alike[k]).data(), own.rows(), column(own, k).data());
            Matrix<Real> products(size() - known, own.cols());
            set_inner(block_at(products), entries_of(gradients_, 0, known), entries_of(own), own.rows(),
                      products.rows(), own.cols());
            for (Index k = 0; k < own.cols(); ++k) {
                enlarge(gram_[alike[k]], size(), 1);
                std::copy_n(&products(0, k), products.rows(), &gram_[alike[k]][known]);
            }
        }
    }

    void price() {
        meter_.spend(2 * operations<Real>(size(), count(active_)));
        values_.resize(size());
        std::copy(constants_.begin(), constants_.end(), values_.data());
        for (Index a = 0; a < count(active_); ++a) add_multiple(values_, -y_[a], gram_[active_[a]]);
        find_level();
    }

    void find_level() {
        level_ = 0;
        for (Index a = 0; a < count(active_); ++a) level_ += y_[a] * values_[active_[a]];
    }

    /// Extends the Cholesky factor of the active Gram matrix, to which `shift_` is added throughout: on the simplex
    /// that changes nothing, and it leaves the matrix singular only if the cuts are affinely dependent. A dependent cut
    /// gets a tiny pivot, so the next move is along the dependence until another cut leaves. Returns the pivot's share.
    Real activate(Index cut) {
        constexpr Index least_room = 32;
        constexpr int tiny_units = 64;
        const Index a = count(active_);
        if (a == factor_.cols()) {
            enlarge(factor_, 2 * a + least_room, 2 * a + least_room);
            move_.resize(factor_.rows());
            enlarge(normal_, factor_.rows(), 1);
            active_.reserve(factor_.rows());
            y_.reserve(factor_.rows());
        }
        const Vector<Real>& products = gram_[cut];
        for (Index i = 0; i < a; ++i) factor_(i, a) = products[active_[i]] + shift_;
        solve_upper_adjoint(factor_, column(factor_, a, a));
        const Real whole = products[cut] + shift_;
        Real share = std::max(Real(1 - dot(column(factor_, a, a), column(factor_, a, a)) / whole),
                              Real(tiny_units * epsilon<Real>()));
        factor_(a, a) = square_root(Real(share * whole));
        normal_[a] = (1 - dot(column(factor_, a, a), column(normal_, 0, a))) / factor_(a, a);
        active_.push_back(cut);
        y_.push_back(0);
        return share;
    }

    void deactivate(Index position) {
        remove_column(factor_, position, count(active_), column(normal_, 0));
        active_.erase(active_.begin() + position);
        y_.erase(y_.begin() + position);
    }

    /// Moves y until the active cuts have one value, dropping those whose multiplier reaches zero.
    void settle() {
        while (active_.size() > 1) {
            const Index a = count(active_);
            meter_.spend(2 * operations<Real>(a, a, 2));
            Column<Real> move = column(move_, 0, a);
            const Column<Real> normal = column(normal_, 0, a);
            for (Index i = 0; i < a; ++i) move[i] = values_[active_[i]] - level_;
            solve_upper_adjoint(factor_, move);
            const Real common = dot(normal, move) / dot(normal, normal); // keeps the sum of y
            add_multiple(move, -common, normal);
            solve_upper(factor_, move);
            Real length = 1;
            Index blocking = -1;
            for (Index i = 0; i < a; ++i)
                if (y_[i] + length * move[i] < 0) {
                    length = -y_[i] / move[i];
                    blocking = i;
                }
            for (Index i = 0; i < a; ++i) {
                y_[i] = std::max(Real(y_[i] + length * move[i]), Real(0));
                values_[active_[i]] += length * (level_ + common - values_[active_[i]]);
            }
            if (blocking < 0) break;
            deactivate(blocking);
        }
        normalize();
    }

    void normalize() {
        const Real total = std::accumulate(y_.begin(), y_.end(), Real(0));
        for (Real& y : y_) y /= total;
    }

    Meter& meter_;
    Matrix<Real> gradients_; ///< a cut a column
    std::vector<Real> constants_, y_;
    Vector<Real> values_;
    std::vector<Vector<Real>> gram_;
    Indices active_;
    Matrix<Real> factor_;
    Vector<Real> normal_; ///< factor_^-T times ones
    Vector<Real> move_;
    Real shift_ = 1;
    Real level_ = 0;
};

} // namespace ratmax::detail
