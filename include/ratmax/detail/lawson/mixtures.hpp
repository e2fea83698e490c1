// The last singular vectors as functions on all samples: where their blend errs most, and which mixture errs least.
#pragma once

#include <ratmax/detail/problem/candidate.hpp>

namespace ratmax::detail {

template <class Scalar> class Mixtures {
public:
    /// On a common support t, w (f d - n) and d are linear in the vector. Errors are kept in this `unit`. One vector
    /// alone needs no more than the scan that `first` holds.
    Mixtures(const Problem<Scalar>& problem, const std::vector<Ratio<Scalar>>& vectors, std::vector<double> shares,
             const Candidate<Scalar>& first, const RealOf<Scalar>& unit)
        : problem_(problem), vectors_(vectors), shares_(std::move(shares)),
          misfits_(problem.size() * problem.columns(), count(vectors)), denominators_(problem.size(), count(vectors)) {
        for (Index k = 0; k < count(vectors); ++k) {
            Residual<Scalar> residual =
                count(vectors) == 1 ? *first.residual : scan(problem, vectors[k].on(first.fit.t, first.fit.degree));
            scale_rows(residual.error, residual.denominator);
            scale(residual.error, RealOf<Scalar>(1 / unit));
            std::copy_n(residual.error.data(), misfits_.rows(), &misfits_(0, k));
            std::copy_n(residual.denominator.data(), problem.size(), &denominators_(0, k));
        }
    }

    /// The blend's |d|^2, and its error, at every sample.
    [[nodiscard]] Vector<double> denominator() const { return blended(denominators_, shares_); }
    [[nodiscard]] Vector<double> errors() const { return errors_of(misfits_, denominators_, shares_); }

    /// The best of some combinations, drawn with the blend's covariance; for the seed 0, also of the vectors.
    [[nodiscard]] Ratio<Scalar> best(Index draws, Index seed) const {
        const Index size = count(vectors_);
        const Matrix<Scalar> drawn = generic<Scalar>(size, draws, seed + 1);
        Matrix<Scalar> chosen = block_of(identity<Scalar>(size), 0, 0, size, 1);
        double least = infinity<double>();
        for (Index k = seed == 0 ? -size : 0; k < draws; ++k) {
            Matrix<Scalar> mix(size, 1);
            for (Index i = 0; i < size; ++i) {
                const Scalar entry =
                    k < 0 ? Scalar(i == k + size ? 1 : 0) : drawn(i, k) * RealOf<Scalar>(std::sqrt(shares_[i]));
                mix(i) = problem_.span == Span::real ? Scalar(re(entry)) : entry;
            }
            problem_.meter->spend(operations<Scalar>(misfits_.rows() + problem_.size(), size));
            const double level = largest_part(errors_of(product(misfits_, mix), product(denominators_, mix), {1}));
            if (level < least) chosen = mix;
            least = std::min(least, level);
        }
        Ratio<Scalar> sum = vectors_[0];
        for (Index i = 0; i < size; ++i) {
            const Scalar factor = chosen(i) - Scalar(i == 0 ? 1 : 0);
            add_multiple(sum.p.weights, factor, vectors_[i].p.weights);
            add_multiple(sum.q.weights, factor, vectors_[i].q.weights);
        }
        return sum;
    }

private:
    /// sum_k share_k |column k|^2 at each sample, over all functions.
    [[nodiscard]] Vector<double> blended(const Matrix<Scalar>& columns, const std::vector<double>& shares) const {
        Vector<double> sums = Vector<double>::Zero(problem_.size());
        for (Index k = 0; k < columns.cols(); ++k)
            for (Index first = 0; first < columns.rows(); first += sums.size())
                for (Index j = 0; j < sums.size(); ++j)
                    sums[j] += shares[k] * static_cast<double>(squared(columns(first + j, k)));
        return sums;
    }

    [[nodiscard]] Vector<double> errors_of(const Matrix<Scalar>& misfits, const Matrix<Scalar>& denominators,
                                           const std::vector<double>& shares) const {
        Vector<double> errors = blended(misfits, shares);
        const Vector<double> below = blended(denominators, shares);
        for (Index j = 0; j < errors.size(); ++j) errors[j] /= below[j];
        take_roots(column(errors, 0));
        return errors;
    }

    const Problem<Scalar>& problem_;
    const std::vector<Ratio<Scalar>>& vectors_;
    std::vector<double> shares_;
    Matrix<Scalar> misfits_, denominators_;
};

} // namespace ratmax::detail
