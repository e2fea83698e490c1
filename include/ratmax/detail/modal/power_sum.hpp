// The smooth stand-in for a largest error: the sum of a high power of heights. A matrix has a height for each of its
// singular values or eigenvalues, since near the best fit many of them are equal.
#pragma once

#include <ratmax/detail/numerics/dense.hpp>

#include <Eigen/Eigenvalues>

namespace ratmax::detail {

enum class Measure {
    singular_values,
    negative_real_part, ///< the eigenvalues of -(E + E^H) / 2
    squares             ///< of all entries, whatever the power: for a residual that is to vanish
};

/// The heights of a residual E are offset + weight * measure(E).
template <class Real> struct RowHeights {
    Real weight = 1;
    Real offset = 0;
    Measure measure = Measure::singular_values;
};

/// Of one row of values after another. Each row holds a matrix with so many outputs, column by column.
template <class Real> class Spectrum {
public:
    using Complex = std::complex<Real>;

    Spectrum(Index outputs, Index inputs) : matrix_(outputs, inputs), square_(inputs, inputs), solver_(inputs) {}

    /// Ascending.
    const Vector<Real>& of(const Matrix<Complex>& rows, Index j, Measure measure, bool with_vectors = false) {
        measure_ = measure;
        for (Index entry = 0; entry < matrix_.size(); ++entry) matrix_(entry) = rows(j, entry);
        const Index size = square_.cols();
        if (measure == Measure::negative_real_part)
            for (Index k = 0; k < size; ++k)
                for (Index i = k; i < size; ++i) square_(i, k) = (matrix_(i, k) + conjugate(matrix_(k, i))) / Real(-2);
        else set_inner(block_at(square_), entries_of(matrix_), entries_of(matrix_), matrix_.rows(), size, size);
        if (!all_finite(matrix_) || !is_finite(square_(0, 0))) return values_.setConstant(size, infinity<Real>());
        values_ =
            solver_.compute(square_, with_vectors ? Eigen::ComputeEigenvectors : Eigen::EigenvaluesOnly).eigenvalues();
        for (Index k = 0; k < size && measure != Measure::negative_real_part; ++k)
            values_[k] = square_root(std::max(values_[k], Real(0)));
        return values_;
    }

    Real largest(const Matrix<Complex>& rows, Index j, Measure measure = Measure::singular_values) {
        return of(rows, j, measure)[square_.cols() - 1];
    }

    /// Columns u and v for the last values from `first` on. A change D of the matrix raises each by Re(u^H D v).
    [[nodiscard]] std::pair<Matrix<Complex>, Matrix<Complex>> directions(Index first) const {
        Matrix<Complex> right = columns_from(solver_.eigenvectors(), first);
        Matrix<Complex> left = measure_ == Measure::negative_real_part ? right : product(matrix_, right);
        for (Index k = 0; k < left.cols(); ++k)
            scale(column(left, k), measure_ == Measure::negative_real_part ? Real(-1)
                                   : values_[first + k] > 0                ? Real(1 / values_[first + k])
                                                                           : Real(0));
        return {std::move(left), std::move(right)};
    }

private:
    Matrix<Complex> matrix_, square_;
    Eigen::SelfAdjointEigenSolver<Matrix<Complex>> solver_;
    Vector<Real> values_;
    Measure measure_ = Measure::singular_values;
};

/// The sum of (height / top)^power / power, and a quadratic model of it about one residual. The model's curvature has a
/// part that is the same for all entries of a row, which is Lawson's weight, and a steep part along the highest
/// directions (Lewis and Sendov give the Hessian of such sums).
template <class Real> class PowerSum {
public:
    using Complex = std::complex<Real>;

    Vector<Real> weights;     ///< of each row
    Indices active;           ///< the rows that have a gradient
    Matrix<Complex> gradient; ///< a row for each of those

    /// No height of this residual is far above `top`. A row with an offset may change freely in other directions than
    /// its highest, and so gets only the share `restraint` of Lawson's weight.
    PowerSum(std::vector<RowHeights<Real>> terms, const Matrix<Complex>& residual, Index outputs, const Real& power,
             const Real& top, const Real& restraint)
        : weights(Vector<Real>::Zero(residual.rows())), terms_(std::move(terms)), outputs_(outputs),
          inputs_(residual.cols() / outputs), power_(power), restraint_(restraint),
          negligible_(std::pow(Real(faint), 1 / power)) {
        Spectrum<Real> spectrum(outputs_, inputs_);
        gradient = zero_matrix<Complex>(residual.rows(), residual.cols());
        for (Index j = 0; j < residual.rows(); ++j) {
            RowHeights<Real>& term = terms_[j];
            term.weight /= top;
            term.offset /= top;
            if (term.measure == Measure::squares) add_squares(residual, j);
            else if (term.offset != 0 || may_count(residual, j)) add_heights(spectrum, residual, j);
            if (term.offset == 0) weights[j] += squared(term.weight) * Real(least_weight);
        }
        gradient = rows_at(gradient, active);
    }

    /// That of the residual which it was made from.
    [[nodiscard]] const Real& value() const { return value_; }

    /// The part of it from rows with an offset.
    [[nodiscard]] const Real& of_limits() const { return of_limits_; }

    /// Gives up once it is above that.
    [[nodiscard]] Real value_of(const Matrix<Complex>& residual) const {
        Spectrum<Real> spectrum(outputs_, inputs_);
        Real sum = 0;
        for (Index j = 0; j < residual.rows() && sum <= value_; ++j) {
            const RowHeights<Real>& term = terms_[j];
            if (term.measure == Measure::squares) sum += squared(Real(term.weight * row_norm(residual, j))) / 2;
            else if (may_count(residual, j))
                for (const Real& size : spectrum.of(residual, j, term.measure)) sum += share_of(height(term, size));
        }
        return sum;
    }

    /// Replaces a change of the active rows by the steep part of the curvature times it.
    void steepen(Matrix<Complex>& change) const {
        Matrix<Complex> matrix(outputs_, inputs_);
        Matrix<Complex> half(outputs_, inputs_);
        Matrix<Complex> within(inputs_, inputs_);
        for (Index a = 0; a < change.rows(); ++a) {
            const auto& [left, right, right_adjoint, excess] = steep_[a];
            const Index size = excess.cols();
            for (Index entry = 0; entry < matrix.size(); ++entry) matrix(entry) = change(a, entry);
            half.setZero();
            add_block(block_at(half), 1, entries_of(matrix), entries_of(right), outputs_, inputs_, size);
            set_inner(block_at(within), entries_of(left), entries_of(half), outputs_, size, size);
            for (Index k = 0; k < size; ++k)
                for (Index i = 0; i <= k; ++i) {
                    within(i, k) = (within(i, k) + conjugate(within(k, i))) * Real(excess(i, k) / 2);
                    within(k, i) = conjugate(within(i, k));
                }
            half.setZero();
            add_block(block_at(half), 1, entries_of(left), entries_of(within), outputs_, size, size);
            matrix.setZero();
            add_block(block_at(matrix), 1, entries_of(half), entries_of(right_adjoint), outputs_, size, inputs_);
            for (Index entry = 0; entry < matrix.size(); ++entry) change(a, entry) = matrix(entry);
        }
    }

private:
    /// A height whose power is below this adds nothing.
    static constexpr double faint = 1e-7;
    /// Keeps a step from running wild at the samples that do not count yet.
    static constexpr double least_weight = 1e-4;

    struct Steep {
        Matrix<Complex> left, right, right_adjoint;
        Matrix<Real> excess; ///< over the row's weight, for each two directions
    };

    static Real height(const RowHeights<Real>& term, const Real& size) { return term.offset + term.weight * size; }

    /// The Frobenius norm is above every measure.
    [[nodiscard]] bool may_count(const Matrix<Complex>& residual, Index j) const {
        return !(height(terms_[j], row_norm(residual, j)) <= negligible_);
    }

    [[nodiscard]] Real share_of(const Real& height) const {
        return height <= negligible_ ? Real(0) : Real((std::pow(height, power_) - Real(faint)) / power_);
    }

    void add_squares(const Matrix<Complex>& residual, Index j) {
        weights[j] = squared(terms_[j].weight);
        value_ += weights[j] * squared(row_norm(residual, j)) / 2;
        for (Index entry = 0; entry < residual.cols(); ++entry) gradient(j, entry) = residual(j, entry) * weights[j];
        active.push_back(j);
        steep_.emplace_back();
    }

    void add_heights(Spectrum<Real>& spectrum, const Matrix<Complex>& residual, Index j) {
        constexpr double equal = 1e-6; // heights so near have a derivative for their difference quotient
        const RowHeights<Real>& term = terms_[j];
        Vector<Real> heights = spectrum.of(residual, j, term.measure, true);
        for (Real& size : heights) {
            value_ += share_of(size = height(term, size));
            if (term.offset != 0) of_limits_ += share_of(size);
        }
        const Real highest = heights[inputs_ - 1];
        // As in an interior-point method, a row that is far below its limit is kept from leaping over it.
        if (term.offset != 0)
            weights[j] = restraint_ / power_ * squared(Real(term.weight / (2 - std::min(highest, Real(1)))));
        if (highest <= negligible_) return;
        Index first = 0;
        while (heights[first] <= std::min(negligible_, Real(highest / 2))) ++first;
        auto [left, right] = spectrum.directions(first);
        const Real* high = &heights[first];
        Vector<Real> slopes(left.cols());
        for (Index k = 0; k < slopes.size(); ++k) slopes[k] = std::pow(high[k], power_ - 1);
        weights[j] +=
            squared(term.weight) * slopes[slopes.size() - 1] / highest * (term.offset == 0 ? Real(1) : restraint_);
        Steep steep{left, right, adjoint_of(right), Matrix<Real>(left.cols(), left.cols())};
        for (Index k = 0; k < slopes.size(); ++k) {
            for (Index i = 0; i <= k; ++i) {
                const Real bend = high[k] - high[i] > equal ? Real((slopes[k] - slopes[i]) / (high[k] - high[i]))
                                                            : Real((power_ - 1) * slopes[k] / high[k]);
                steep.excess(i, k) = std::max(Real(squared(term.weight) * bend - weights[j]), Real(0));
            }
            scale(column(left, k), Real(term.weight * slopes[k]));
        }
        const Matrix<Complex> slope = product(left, steep.right_adjoint);
        for (Index entry = 0; entry < slope.size(); ++entry) gradient(j, entry) = slope(entry);
        active.push_back(j);
        steep_.push_back(std::move(steep));
    }

    std::vector<RowHeights<Real>> terms_;
    Index outputs_, inputs_;
    Real power_, restraint_, negligible_;
    Real value_ = 0, of_limits_ = 0;
    std::vector<Steep> steep_;
};

} // namespace ratmax::detail
