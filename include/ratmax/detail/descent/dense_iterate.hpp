// The iterate of a descent on the 2-norm, for any problem: Gauss and Newton's steps by orthogonal factorisation.
#pragma once

#include <ratmax/detail/descent/conditioning.hpp>
#include <ratmax/detail/descent/norm_model.hpp>
#include <ratmax/detail/descent/preconditioned_basis.hpp>

namespace ratmax::detail {

/// With the fit's own values in place of the data, the metric of a correction step is Gauss and Newton's matrix. Of
/// very many samples it needs only some, since the gradient alone decides where the steps end.
template <class Scalar> class DenseModel final : public QuadraticModel<RealOf<Scalar>> {
public:
    using Real = RealOf<Scalar>;

    /// All samples have the same mass, and `level` is the root mean square of the errors.
    DenseModel(const Problem<Scalar>& problem, const Candidate<Scalar>& at, const Real& level, double damping)
        : points_(metric_points(problem, at)), own_(with_own_values(problem, at, points_)),
          at_(with_error(at.fit, Real(level * std::sqrt(damping)))),
          basis_(own_, at_, metric_on(points_, problem.size(), damping)) {
        constexpr Index slab = 4096; // samples
        const Index columns = problem.columns();
        const Matrix<Scalar>& errors = at.residual->error;
        Matrix<Scalar> sums = zero_matrix<Scalar>(columns + 1, at.fit.t.size());
        for (Index first = 0; first < problem.size(); first += slab) {
            Vector<Scalar> z(std::min(slab, problem.size() - first));
            std::copy_n(&problem.z[first], z.size(), z.data());
            Matrix<Scalar> pulls = zero_matrix<Scalar>(z.size(), columns + 1);
            for (Index k = 0; k < columns; ++k)
                for (Index i = 0, j = first; i < z.size(); ++i, ++j) {
                    const Scalar share = errors(j, k) / level / level / Real(problem.size());
                    pulls(i, k) = share * Real(problem.w[j] * at_.error);
                    pulls(i, columns) += times(share, conjugate(Scalar(problem.f(j, k) * problem.w[j] - errors(j, k))));
                }
            add_multiple(sums, Scalar(1), inner(pulls, cardinal_rows(z, at.fit), *problem.meter));
        }
        const Matrix<Real> slopes = basis_.slopes(
            block_of(sums, 0, 0, columns, sums.cols()), identity<Scalar>(columns),
            stacked(block_of(sums, columns, 0, 1, sums.cols()), zero_matrix<Scalar>(columns - 1, sums.cols())));
        this->gradient = inner(slopes, Matrix<Real>(Matrix<Real>::Ones(columns, 1)), *problem.meter);
    }
    DenseModel(const DenseModel&) = delete;

    [[nodiscard]] std::vector<Matrix<Real>> slopes_of(const Cuts<Real>& cuts) const override {
        const Matrix<Real> columns = cuts.empty() ? Matrix<Real>() : adjoint_of(basis_.gradients(cuts));
        std::vector<Matrix<Real>> all;
        for (Index j = 0; j < columns.cols(); ++j) all.push_back(block_of(columns, 0, j, columns.rows(), 1));
        return all;
    }

    [[nodiscard]] Fit<Scalar> stepped(const Matrix<Real>& x, const Real& length) const {
        return basis_.stepped(x, length);
    }

private:
    static Indices metric_points(const Problem<Scalar>& problem, const Candidate<Scalar>& at) {
        Indices even = thinned(problem.size(), at.fit.degree);
        if (count(even) == problem.size()) return even;
        return joined(even,
                      with_neighbours(sensitive_points(problem, at), problem.size() / count(even), problem.size()));
    }

    static Problem<Scalar> with_own_values(const Problem<Scalar>& problem, const Candidate<Scalar>& at,
                                           const Indices& points) {
        Problem<Scalar> own = problem.on(points);
        for (Index k = 0; k < own.columns(); ++k)
            for (Index i = 0; i < own.size(); ++i) own.f(i, k) -= at.residual->error(points[i], k) / own.w[i];
        return own;
    }

    static Candidate<Scalar> with_error(const Fit<Scalar>& fit, const Real& error) {
        Candidate<Scalar> candidate;
        candidate.fit = fit;
        candidate.error = error;
        return candidate;
    }

    /// Each point stands for the samples that are nearer to it than to the next.
    static Metric metric_on(const Indices& points, Index samples, double damping) {
        Vector<double> shares(count(points));
        for (Index i = 0; i < shares.size(); ++i) {
            const Index between = (i + 1 < shares.size() ? points[i + 1] : samples) - (i > 0 ? points[i - 1] : -1);
            shares[i] = static_cast<double>(between) / static_cast<double>(2 * samples);
        }
        return {{first_indices(shares.size()), shares}, damping, 0, shares};
    }

    Indices points_;
    Problem<Scalar> own_;
    Candidate<Scalar> at_;
    PreconditionedBasis<Scalar> basis_;
};

/// A real fit whose denominator keeps one sign goes on keeping it.
template <class Scalar> class DenseIterate final : public Iterate<Scalar> {
public:
    using Real = RealOf<Scalar>;

    DenseIterate(const Problem<Scalar>& problem, const Fit<Scalar>& start)
        : problem_(problem), now_(evaluate(problem, start)), one_signed_(now_.one_signed) {}

    [[nodiscard]] Fit<Scalar> fit() const override { return now_.fit; }
    [[nodiscard]] const Vector<Real>& errors() const override { return now_.residual->size; }

    bool mend_support(const Vector<Real>& /*masses*/, bool insist) override {
        std::optional<Candidate<Scalar>> moved = conditioning_.improved(
            problem_, now_, joined(peaks_of(now_), even_subset(problem_, now_.fit.degree)), insist);
        if (!moved || !is_allowed(*moved)) return false;
        now_ = std::move(*moved);
        return true;
    }

    const QuadraticModel<Real>* model(const Real& level, const Vector<Real>& /*masses*/, double /*power*/,
                                      double& damping) override {
        return all_finite(model_.emplace(problem_, now_, level, damping).gradient) ? &*model_ : nullptr;
    }

    void aim(const Matrix<Real>& change) override { direction_ = change; }

    const Vector<Real>& try_length(const Real& length) override {
        trial_ = evaluate(problem_, model_->stepped(direction_, length));
        return is_allowed(trial_) ? trial_.residual->size : refused_;
    }

    [[nodiscard]] Fit<Scalar> trial() const override { return trial_.fit; }
    void move_to_trial() override { now_ = std::move(trial_); }

private:
    [[nodiscard]] bool is_allowed(const Candidate<Scalar>& trial) const {
        return trial.usable() && (trial.one_signed || !one_signed_);
    }

    const Problem<Scalar>& problem_;
    Candidate<Scalar> now_, trial_;
    bool one_signed_;
    Conditioning<Scalar> conditioning_;
    std::optional<DenseModel<Scalar>> model_;
    Matrix<Real> direction_;
    const Vector<Real> refused_ = Vector<Real>::Constant(1, infinity<Real>());
};

} // namespace ratmax::detail
