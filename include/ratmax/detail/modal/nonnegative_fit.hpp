// Least squares over all positive measures on an interval: Lawson and Hanson's method, whose columns are the poles at
// which the gradient has a peak.
#pragma once

#include <ratmax/detail/modal/point_masses.hpp>
#include <ratmax/detail/modal/pole_range.hpp>
#include <ratmax/detail/numerics/triangles.hpp>

namespace ratmax::detail {

/// Each sample gives two equations: for the part of the value along a direction, and for that across it.
template <class Real> struct TurnedRows {
    using Complex = std::complex<Real>;

    Vector<Complex> points;
    Vector<Complex> directions; ///< of length 1
    Vector<Real> along, across; ///< the weights

    /// The two left sides, as the parts of one number.
    [[nodiscard]] Complex of(Index j, const Complex& value) const {
        const Complex turned = times(conjugate(directions[j]), value);
        return {along[j] * re(turned), across[j] * im(turned)};
    }

    /// The transpose of that.
    [[nodiscard]] Complex multiplier(Index j, const Complex& residual) const {
        return times(directions[j], Complex(along[j] * re(residual), across[j] * im(residual)));
    }
};

template <class Real> class NonnegativeFit {
public:
    using Complex = std::complex<Real>;

    PointMasses<Real> measure;
    /// Re sum conj(y) / (z - x) is 0 at the measure's poles x, and as the fit converges it is positive at no other.
    Vector<Complex> multipliers;
    /// About what its positive peaks, times the measure's mass, take from the multipliers' bound.
    Real gap = infinity<Real>();

    /// Goes on from a measure.
    NonnegativeFit(TurnedRows<Real> rows, Vector<Complex> values, const PoleRange<Real>& range, bool has_constant,
                   PointMasses<Real> start, Meter& meter)
        : measure(std::move(start)), rows_(std::move(rows)), values_(std::move(values)), range_(range),
          grid_(range.grid(rows_.points)), fixed_(has_constant ? 1 : 0), meter_(meter),
          cauchy_(rows_.points.size(), count(grid_)) {
        meter_.spend(4 * cost_of_fraction * static_cast<double>(cauchy_.size())); // with that of the grid
        for (Index k = 0; k < cauchy_.cols(); ++k) {
            for (Index j = 0; j < cauchy_.rows(); ++j) cauchy_(j, k) = fraction(rows_.points[j], grid_[k]);
            scale(column(cauchy_, k),
                  Real(1 / norm_of_entries(cauchy_.rows(), [&](Index j) { return rows_.of(j, cauchy_(j, k)); })));
        }
        solve();
        solve();
    }

    /// Adds the poles that would lower the residual. False once the `gap` is below this share of its square.
    bool improve(const Real& share) {
        Real size = 0;
        for (Index k = 0; k < count(measure.poles); ++k) size += measure.masses[k] * length_of_column(measure.poles[k]);
        const std::vector<Real> old = measure.poles;
        gap = 0;
        for (const auto& [pole, height] : peaks()) {
            const Real own = height * std::max(size, length_);
            gap = std::max(gap, own);
            if (!(own > share * squared(length_)) || std::find(old.begin(), old.end(), pole) != old.end()) continue;
            measure.poles.push_back(pole);
            measure.masses.push_back(0);
        }
        if (measure.poles == old) return false;
        solve();
        solve(); // the rounding of a large change would swamp the multipliers
        return measure.poles != old;
    }

private:
    static constexpr double cost_of_fraction = 20; // in multiply-adds

    /// What is taken off the fraction of a far pole, which is otherwise too like the constant.
    [[nodiscard]] Real shift(const Real& x) const {
        return fixed_ > 0 && taxicab(x) > range_.outside ? Real(1 / x) : Real(0);
    }

    [[nodiscard]] Complex fraction(const Complex& z, const Real& x) const {
        return shift(x) != 0 ? times(z / x, inverse(z - x)) : inverse(z - x);
    }

    [[nodiscard]] Real length_of_column(const Real& x) const {
        return norm_of_entries(values_.size(), [&](Index j) { return rows_.of(j, fraction(rows_.points[j], x)); });
    }

    /// Of the gradient over the length of the column, found by Newton's method from the grid's and from the measure's
    /// poles.
    [[nodiscard]] std::vector<std::pair<Real, Real>> peaks() const {
        const Matrix<Real> heights = real_inner(cauchy_, Matrix<Complex>(multipliers));
        meter_.spend(operations<Real>(2 * cauchy_.rows(), cauchy_.cols()));
        std::vector<Real> starts = measure.poles;
        for (const Index k : detail::peaks(copy_of_column(heights), Real(-infinity<Real>()), heights.size()))
            starts.push_back(grid_[k]);
        std::vector<std::pair<Real, Real>> found(starts.size());
        std::transform(starts.begin(), starts.end(), found.begin(), [this](const Real& x) { return climbed(x); });
        std::sort(found.begin(), found.end());
        const auto are_same = [this](const auto& a, const auto& b) {
            return b.first - a.first <= same * cell_at(a.first);
        };
        found.erase(std::unique(found.begin(), found.end(), are_same), found.end());
        return found;
    }

    static constexpr double same = 1e-8; // places, as a share of the grid's step

    [[nodiscard]] Real cell_at(const Real& x) const {
        if (grid_.size() < 2) return 0;
        const auto above = std::upper_bound(grid_.begin() + 1, grid_.end() - 1, x);
        return above[0] - above[-1];
    }

    [[nodiscard]] std::pair<Real, Real> climbed(Real x) const {
        constexpr int most_steps = 10;
        std::pair<Real, Real> top(x, -infinity<Real>());
        Real reach = cell_at(x) / 2;
        for (int step = 0; step < most_steps; ++step) {
            meter_.spend(2 * cost_of_fraction * static_cast<double>(values_.size()));
            Real height = 0, slope = 0, bend = 0, square = 0;
            for (Index j = 0; j < values_.size(); ++j) {
                const Complex inverse_gap = inverse(rows_.points[j] - x);
                const Complex value = fraction(rows_.points[j], x);
                const Complex term = times(conjugate(multipliers[j]), value);
                square += squared(rows_.of(j, value));
                const Complex rate = inverse_gap - shift(x); // its logarithmic derivative
                height += re(term);
                slope += re(times(term, rate));
                bend += re(times(term, times(rate, rate) + times(inverse_gap, inverse_gap) + squared(shift(x))));
            }
            height /= square_root(square);
            if (!(height > top.second)) {
                reach = taxicab(Real(x - top.first)) / 2;
                x = (x + top.first) / 2;
                continue;
            }
            top = {x, height};
            x = range_.clamped(x + std::clamp(bend < 0    ? Real(-slope / bend)
                                              : slope > 0 ? reach
                                                          : Real(-reach),
                                              Real(-reach), reach));
            if (!(taxicab(Real(x - top.first)) > same * cell_at(x))) break;
        }
        return top;
    }

    /// Moves the masses towards their least-squares values, and drops each pole whose mass reaches 0 on the way.
    void solve() {
        const Index size = fixed_ + count(measure.poles);
        Matrix<Complex> columns(values_.size(), size + 1);
        meter_.spend(2 * cost_of_fraction * static_cast<double>(columns.size()));
        for (Index j = 0; j < values_.size(); ++j) {
            const Complex& z = rows_.points[j];
            if (fixed_ > 0) columns(j, 0) = rows_.of(j, Complex(1));
            for (Index k = fixed_; k < size; ++k) columns(j, k) = rows_.of(j, fraction(z, measure.poles[k - fixed_]));
            columns(j, size) = rows_.of(j, values_[j] - measure.at(z));
        }
        Matrix<Real> equations = in_field<Real>(columns);
        Matrix<Real> change = change_for(orthonormalize(equations, meter_));
        change(size) = -1;
        const Matrix<Complex> excess = times_real(columns, change);
        length_ = norm(excess);
        multipliers.resize(values_.size());
        for (Index j = 0; j < values_.size(); ++j) multipliers[j] = rows_.multiplier(j, -excess(j));
        PointMasses<Real> moved{{}, {}, measure.constant + (fixed_ > 0 ? change(0) : Real(0))};
        for (Index k = 0; k < count(measure.poles); ++k) {
            moved.constant += shift(measure.poles[k]) * change(fixed_ + k);
            if (!(measure.masses[k] + change(fixed_ + k) > 0)) continue;
            moved.poles.push_back(measure.poles[k]);
            moved.masses.push_back(measure.masses[k] + change(fixed_ + k));
        }
        measure = std::move(moved);
    }

    /// From the triangle of the equations, whose last column is the residual.
    [[nodiscard]] Matrix<Real> change_for(Matrix<Real> triangle) const {
        const Index size = triangle.cols() - 1;
        Matrix<Real> change = zero_matrix<Real>(size + 1, 1);
        const auto mass = [&](Index k) { return measure.masses[k - fixed_] + change(k); };
        for (Indices kept = first_indices(size); !kept.empty();) {
            const Index left = count(kept);
            meter_.spend(4 * operations<Real>(left, left));
            Column<Real> rest = column(triangle, size, left);
            Vector<Real> step = rest;
            solve_upper(triangle, column(step, 0));
            Real length = 1;
            Index blocking = -1;
            for (Index k = fixed_; k < left; ++k) {
                if (step[k] > 0 || mass(kept[k]) + length * step[k] > 0) continue;
                length = step[k] < 0 ? Real(mass(kept[k]) / -step[k]) : Real(0);
                blocking = k;
            }
            for (Index k = 0; k < left && length > 0; ++k) change(kept[k]) += length * step[k];
            if (blocking < 0) break;
            change(kept[blocking]) = -measure.masses[kept[blocking] - fixed_];
            kept.erase(kept.begin() + blocking);
            scale(rest, Real(1 - length));
            remove_column(triangle, blocking, left, rest);
        }
        return change;
    }

    TurnedRows<Real> rows_;
    Vector<Complex> values_;
    PoleRange<Real> range_;
    std::vector<Real> grid_;
    Index fixed_; ///< the unknowns that may have either sign
    Meter& meter_;
    Matrix<Complex> cauchy_;
    Real length_ = 0; ///< of the residual
};

} // namespace ratmax::detail
