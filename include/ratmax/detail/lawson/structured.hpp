// The linearised problem of a frequency response, through its normal equations: the fast path of Lawson's step.
#pragma once

#include <ratmax/detail/lawson/linearised.hpp>
#include <ratmax/detail/structured/normal_equations.hpp>

namespace ratmax::detail {

/// Whether that path is open to a problem, and faster than the orthogonal factorisation.
template <class Scalar> bool is_structured(const Problem<Scalar>& problem, Degree type) {
    constexpr Index least_terms = 20; // below, setting it up costs more than it saves
    return problem.settings.use_structure && terms_of(type) >= least_terms && has_even_odd_basis(problem, type);
}

/// The same for a step on all samples, and not on a working set. That gains from it at any degree.
template <class Scalar> bool is_structured_on_all(const Problem<Scalar>& problem, Degree type) {
    return problem.settings.use_structure && type.denominator > 1 && has_even_odd_basis(problem, type);
}

/// Whether a step by orthogonal factorisation is affordable instead.
template <class Scalar> bool can_afford_qr(const Problem<Scalar>& problem, Index points, Degree type) {
    constexpr double most_work = 1e9;
    return operations<Scalar>(points, terms_of(type), terms_of(type) * problem.columns()) < most_work;
}

/// Of the data. Below this, the normal equations may lose the digits of an error.
inline constexpr double fine_error = 1e-4;
/// The same for least squares, whose steps correct themselves.
inline constexpr double fine_rms = 1e-5;
/// Below this they resolve none.
inline constexpr double unresolved_error = 1e-6;

/// Serves iterate_lawson as Linearised does.
template <class Real> class StructuredLinearised {
public:
    using Complex = std::complex<Real>;

    StructuredLinearised(const Problem<Complex>& problem, const Indices& points, const Logs& log_y, Degree type)
        : meter_(*problem.meter), basis_(rows_at(problem.z, points), log_y, type.denominator),
          f_(parts_of(rows_at(problem.f, points))), w_(rows_at(problem.w, points)), own_y_(size()), sizes_(size()),
          equations_(basis_, f_, w_, meter_), scale_(problem.scale) {
        const Logs logs = times_power(log_y, basis_.node_logs);
        const double highest = logs.maxCoeff();
        for (Index j = 0; j < size(); ++j) own_y_[j] = std::exp(logs[j] - highest);
        sizes_.setZero();
        for (Index k = 0; k < f_.cols(); ++k)
            for (Index j = 0; j < size(); ++j) sizes_[j] += squared(Real(f_(j, k) * w_[j]));
        factor(Vector<Real>::Ones(size()));
    }
    StructuredLinearised(const StructuredLinearised&) = delete;

    [[nodiscard]] Index size() const { return basis_.size(); }
    [[nodiscard]] Index terms() const { return basis_.terms(); }

    void factor(const Vector<Real>& roots) { update(roots); }

    /// False once the basis is ill conditioned under the new weights.
    bool update(const Vector<Real>& roots) {
        y_.resize(size());
        Vector<Real> heights(size());
        for (Index j = 0; j < size(); ++j) {
            y_[j] = own_y_[j] * squared(roots[j]);
            heights[j] = y_[j] * sizes_[j];
        }
        misfit_.resize(0, 0);
        if (!equations_.reweight(y_)) return false;
        Matrix<Real> misfit = equations_.gram_under(heights);
        add_multiple(misfit, Real(-1), equations_.fitted_part());
        denominator_ = equations_.gram_under(y_);
        if (basis_.has_zero()) denominator_(0, 0) = squared(epsilon<Real>()); // so that this term is never the last
        for (const double share : {1e-6, 1e-5, 1e-4, 1e-3}) {
            Matrix<Real> shifted = misfit;
            add_multiple(shifted, shift_ = squared(Real(scale_ * share)), denominator_);
            if (!cholesky(shifted, meter_)) continue;
            if (cholesky(denominator_, meter_)) misfit_ = std::move(shifted);
            break;
        }
        return misfit_.size() > 0;
    }

    /// The singular values are measured on the samples. There are none after a breakdown.
    Minimisers<Real> solve(const Matrix<Real>& block, int most_steps, const Real& accuracy) {
        constexpr double agreement = 2e-3;
        squares_ = {};
        if (misfit_.size() == 0) return {};
        const Singular<Real> last = last_singular_vectors(over_upper(misfit_, denominator_, meter_),
                                                          product(denominator_, block), most_steps, accuracy, meter_);
        Minimisers<Real> minimisers{upper_solution(denominator_, last.vectors), {}, last.values};
        minimisers.p.assign(f_.cols() / 2, Matrix<Real>(terms(), block.cols()));
        Squares<Real> squares{Matrix<Real>(size(), block.cols()), Matrix<Real>(size(), block.cols())};
        for (Index which = 0; which < block.cols(); ++which) {
            if (basis_.has_zero()) minimisers.q(0, which) = 0;
            const Matrix<Real> beta = block_of(minimisers.q, 0, which, terms(), 1);
            const Matrix<Real> alpha = equations_.numerators(beta);
            for (Index k = 0; k < alpha.cols(); ++k) std::copy_n(&alpha(0, k), terms(), &minimisers.p[k](0, which));
            const Matrix<Real> sums = basis_.sums(side_by_side(beta, alpha), meter_);
            const Vector<Real> misfits = squared_misfits(f_, w_, sums);
            minimisers.sigma[which] =
                std::max(square_root(dot(y_, misfits)), which > 0 ? minimisers.sigma[which - 1] : Real(0));
            for (Index j = 0; j < size(); ++j) {
                squares.misfit(j, which) = own_y_[j] * misfits[j];
                squares.denominator(j, which) = own_y_[j] * (squared(sums(j, 0)) + squared(sums(j, 1)));
            }
        }
        const Real measured = squared(minimisers.sigma[0]);
        is_accurate_ = taxicab(Real(squared(last.values[0]) - shift_ - measured)) < agreement * measured;
        squares_ = std::move(squares);
        return minimisers;
    }

    /// Whether the last solve measured the singular value that it predicted. If not, rounding has taken its digits.
    [[nodiscard]] bool is_accurate() const { return is_accurate_; }

    /// Of the last solve.
    [[nodiscard]] const Squares<Real>& squares_of(const Minimisers<Real>&) const { return squares_; }

    [[nodiscard]] Logs leverages(const Logs& log_y) {
        Vector<Real> y(size());
        for (Index j = 0; j < size(); ++j) y[j] = own_y_[j] * std::exp(log_y[j]);
        if (!equations_.reweight(y)) return Logs::Ones(size());
        Logs sums = equations_.leverages();
        for (Index j = 0; j < size(); ++j) sums[j] *= y[j] * squared(w_[j]);
        return sums;
    }

    [[nodiscard]] Ratio<Complex> ratio(const Minimisers<Real>& minimisers, Index which) const {
        Matrix<Real> alpha(terms(), count(minimisers.p));
        for (Index k = 0; k < alpha.cols(); ++k) std::copy_n(&minimisers.p[k](0, which), terms(), &alpha(0, k));
        return {{basis_.t, basis_.weights(alpha)},
                {basis_.t, basis_.weights(block_of(minimisers.q, 0, which, terms(), 1))}};
    }

private:
    Meter& meter_;
    EvenOddBasis<Real> basis_;
    Matrix<Real> f_;
    Vector<Real> w_, own_y_, y_;
    Vector<Real> sizes_; ///< |w f|^2
    NormalEquations<Real> equations_;
    Real scale_;
    Real shift_ = 0; ///< of the squared singular values, which keeps rounding from making the least negative
    Matrix<Real> misfit_, denominator_; ///< Cholesky factors
    Squares<Real> squares_;
    bool is_accurate_ = false;
};

} // namespace ratmax::detail
