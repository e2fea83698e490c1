// One step of differential correction (Cheney and Loeb; Barrodale, Powell and Roberts), by cutting planes in Newton's
// metric. With u = dd/d and v = w (f dd - dn)/d, it finds the changes dn and dd that minimise
//     g + (metric)/2   subject to   Re(s^H (e + v)) / level <= 1 + Re u + g
// for a growing set of cuts, each a sample and a direction s. For real data the directions are +-1 and the metric is
// faint, so this is the classical linear program.
#pragma once

#include <ratmax/detail/descent/simplex_program.hpp>
#include <ratmax/detail/lawson/elimination.hpp>
#include <ratmax/detail/problem/candidate.hpp>
#include <ratmax/detail/problem/stability.hpp>

namespace ratmax::detail {

/// The metric is stiffness sum h (|v / level|^2 + (1 - curvature) |u|^2). With the multipliers as h, stiffness 1 and
/// curvature 2, it is the Hessian of the Lagrangian.
template <class Real> struct Metric {
    Indices points;
    Vector<Real> h;
    Real stiffness = 1;
    Real curvature = 0;
    Real guard = 0; ///< the weight of guard_rows
};

template <class Scalar> class Correction {
public:
    using Real = RealOf<Scalar>;

    Correction(const Problem<Scalar>& problem, const Fit<Scalar>& fit, const Residual<Scalar>& residual,
               const Spaces<Scalar>& spaces, const Metric<Real>& metric)
        : problem_(problem), fit_(fit), residual_(residual), spaces_(spaces), unit_(1 / square_root(metric.stiffness)) {
        const Matrix<Scalar> rows = cardinal_rows(rows_at(problem.z, metric.points), fit);
        choose_directions(rows, metric.h);
        const Vector<Real> roots = metric.h.cwiseSqrt();
        Matrix<Scalar> top = numerator_rows(rows, metric.points);
        Matrix<Scalar> bottom = denominator_rows(rows);
        scale_rows(top, roots);
        scale_rows(bottom, roots);
        Matrix<Scalar> values = problem.weighted_values(metric.points);
        multiply(values.data(), Real(1 / residual.level), values.size());
        Matrix<Scalar> spent = bottom;
        const Matrix<Scalar> change = orthonormalize(spent, problem.span);
        Matrix<Scalar> guards = denominator_rows(metric.guard > 0 ? guard_rows(fit) : Matrix<Scalar>(0, fit.t.size()));
        multiply(guards.data(), Real(metric.guard * unit_), guards.size());
        elimination_ = eliminate_numerators(std::move(top), bottom, values, stacked(change, guards), problem.span);
        if (metric.curvature > 0 && change.cols() > 0) bend(change, metric.curvature);
    }

    /// Cuts along the present error at these samples. Those among `previous` start out active.
    void start(const Indices& points, const Duals<Real>& previous) {
        Matrix<Scalar> directions = rows_at(residual_.error, points);
        std::vector<Real> constants;
        for (Index j = 0; j < count(points); ++j) {
            const Real size = residual_.size[points[j]];
            for (Index k = 0; k < directions.cols(); ++k) directions(j, k) /= size;
            constants.push_back(size / residual_.level - 1);
        }
        program_.add_cuts(gradients(points, directions), constants);
        Indices cuts;
        std::vector<Real> multipliers;
        for (Index i = 0; i < count(previous.points); ++i) {
            const auto at = std::lower_bound(points.begin(), points.end(), previous.points[i]);
            if (at == points.end() || *at != previous.points[i]) continue;
            cuts.push_back(at - points.begin());
            multipliers.push_back(previous.shares[i]);
        }
        program_.start_from(cuts, multipliers);
    }

    void solve(const Real& share, const Real& floor) {
        program_.solve(share, floor);
        x_ = program_.solution();
    }

    /// The share of the error that the model expects the step to remove.
    [[nodiscard]] Real gain() const { return -program_.minimum(); }
    [[nodiscard]] Real level() const { return program_.level(); }

    /// The fit after `length` times the step; its weights are not rescaled, so denominators can be compared.
    [[nodiscard]] Fit<Scalar> stepped(const Real& length) const {
        const Index numerators = elimination_.coupling.rows();
        Vector<Scalar> step(x_.size() / parts());
        for (Index i = 0; i < step.size(); ++i)
            step[i] = from_parts<Scalar>(x_[parts() * i], parts() == 2 ? Real(-x_[2 * i + 1]) : Real(0)) *
                      Real(length * unit_);
        Vector<Scalar> b = step.tail(step.size() - numerators);
        solve_upper(elimination_.misfit, b.data(), b.size());
        const Matrix<Scalar> alpha = product(spaces_.numerator.basis(), elimination_.numerators_for(b, step.data()));
        Fit<Scalar> next = fit_;
        add_multiple(next.alpha.data(), Scalar(residual_.level), alpha.data(), alpha.size());
        add_multiple(next.beta.data(), Scalar(1), product(directions_, b).data(), next.beta.size());
        spaces_.conform(next);
        return next;
    }

    /// The true value at each sample of what the cuts model, after the full step.
    [[nodiscard]] Vector<Real> constraint_values(const Residual<Scalar>& trial) const {
        Vector<Real> values(problem_.size());
        const Real inverse_level = 1 / residual_.level;
        if constexpr (is_complex<Scalar>) {
            for (Index j = 0; j < values.size(); ++j)
                values[j] = squared(trial.denominator[j]) / squared(residual_.denominator[j]);
            values.array() = values.array().sqrt() * (trial.size.array() * inverse_level - Real(1));
        } else {
            values.array() = trial.denominator.array() / residual_.denominator.array();
            values.array() = values.array().abs() * trial.size.array() * inverse_level - values.array();
        }
        return values;
    }

    /// Teaches the model what the trial showed. A cut whose error has hardly turned is moved to its true value, which
    /// is the second-order correction of sequential quadratic programming. Each violator without such a cut gets one.
    void refine(const Residual<Scalar>& trial, const Vector<Real>& values, const Indices& violators) {
        const Real aligned = Real(0.95);
        Indices covered;
        for (Index cut = 0; cut < program_.size(); ++cut) {
            const Index j = cut_points_[cut];
            const Scalar turn = turn_at(trial, j);
            Real cosine = 0;
            for (Index k = 0; k < problem_.columns(); ++k)
                cosine += re(times(conjugate(cut_directions_(cut, k)), times(turn, trial.error(j, k))));
            if (!(cosine > aligned)) continue;
            covered.push_back(j);
            if (!problem_.alternates()) program_.raise(cut, values[j] - program_.value(cut));
        }
        std::sort(covered.begin(), covered.end());
        Indices points;
        for (const Index j : violators)
            if (is_finite(values[j]) && trial.size[j] > 0 && !std::binary_search(covered.begin(), covered.end(), j))
                points.push_back(j);
        if (points.empty()) return;
        Matrix<Scalar> directions = rows_at(trial.error, points);
        Vector<Scalar> turns(count(points));
        for (Index i = 0; i < turns.size(); ++i) turns[i] = turn_at(trial, points[i]);
        scale_rows(directions, turns);
        const Matrix<Real> slopes = gradients(points, directions);
        std::vector<Real> constants;
        for (Index i = 0; i < turns.size(); ++i)
            constants.push_back(values[points[i]] - dot(column(slopes, i), x_.data(), x_.size()));
        program_.add_cuts(slopes, constants);
    }

    [[nodiscard]] Duals<Real> duals() const {
        Duals<Real> duals;
        for (Index a = 0; a < count(program_.active()); ++a)
            if (program_.multipliers()[a] > 0) duals.points.push_back(cut_points_[program_.active()[a]]);
        duals.points = joined(duals.points, {});
        duals.shares.assign(duals.points.size(), Real(0));
        for (Index a = 0; a < count(program_.active()); ++a) {
            if (!(program_.multipliers()[a] > 0)) continue;
            const auto at =
                std::lower_bound(duals.points.begin(), duals.points.end(), cut_points_[program_.active()[a]]);
            duals.shares[at - duals.points.begin()] += program_.multipliers()[a];
        }
        return duals;
    }

private:
    /// Real unknowns for each coefficient.
    [[nodiscard]] Index parts() const { return is_complex<Scalar> && problem_.span == Span::any ? 2 : 1; }

    /// The factor that makes the trial's error at a sample the unit vector along e + v.
    [[nodiscard]] Scalar turn_at(const Residual<Scalar>& trial, Index j) const {
        const Scalar ratio = times(trial.denominator[j], conjugate(residual_.denominator[j]));
        return ratio * Real(1 / (magnitude(ratio) * trial.size[j]));
    }

    /// Scaling n and d together changes nothing, so dd keeps to the directions in which u has mean zero.
    void choose_directions(const Matrix<Scalar>& rows, const Vector<Real>& h) {
        const Matrix<Scalar>& basis = spaces_.denominator.basis();
        const Matrix<Scalar> columns = product(rows, basis);
        const Vector<Scalar> conjugate_means = adjoint_product(columns, convert_all<Scalar>(h), problem_.span);
        Vector<Real> leverage(basis.cols());
        for (Index k = 0; k < basis.cols(); ++k)
            leverage[k] = magnitude(conjugate_means[k]) / norm(column(columns, k), columns.rows());
        const Index pivot = index_of_largest(leverage);
        directions_.resize(basis.rows(), basis.cols() - 1);
        for (Index k = 0; k < directions_.cols(); ++k) {
            const Index from = k < pivot ? k : k + 1;
            const Scalar ratio = conjugate(times(conjugate_means[from], inverse(conjugate_means[pivot])));
            std::copy_n(column(basis, from), basis.rows(), column(directions_, k));
            add_multiple(column(directions_, k), Scalar(-ratio), column(basis, pivot), basis.rows());
        }
    }

    [[nodiscard]] Matrix<Scalar> numerator_rows(const Matrix<Scalar>& rows, const Indices& points) const {
        Matrix<Scalar> top = product(rows, spaces_.numerator.basis());
        if (problem_.weighted) scale_rows(top, rows_at(problem_.w, points));
        return top;
    }

    [[nodiscard]] Matrix<Scalar> denominator_rows(const Matrix<Scalar>& rows) const {
        return product(rows, directions_);
    }

    /// Takes curvature |u|^2 off the metric, or as much of it as leaves the metric safely positive.
    void bend(Matrix<Scalar> change, const Real& curvature) {
        divide_by_upper(change, elimination_.misfit);
        const Matrix<Scalar> gram = gram_matrix(change, problem_.span);
        Real amount = std::min(curvature, Real(Real(0.95) / power_estimate(gram, 10)));
        for (int attempt = 0; attempt < 4; ++attempt, amount *= Real(0.8)) {
            Matrix<Scalar> factor = identity_minus(amount, gram);
            if (!cholesky(factor)) continue;
            elimination_.misfit = product(factor, elimination_.misfit);
            return;
        }
    }

    /// The cuts' gradients, in coordinates in which the metric is the identity. Records the cuts.
    Matrix<Real> gradients(const Indices& points, const Matrix<Scalar>& directions) {
        const Index size = count(points);
        const Matrix<Scalar> rows = cardinal_rows(rows_at(problem_.z, points), fit_);
        Matrix<Scalar> top = numerator_rows(rows, points);
        divide_by_upper(top, elimination_.numerator);
        const Matrix<Scalar> values = problem_.weighted_values(points);
        Matrix<Scalar> numerators(size, elimination_.coupling.rows());
        Vector<Scalar> along = Vector<Scalar>::Constant(size, Scalar(-1));
        for (Index k = 0; k < problem_.columns(); ++k)
            for (Index j = 0; j < size; ++j) {
                const Scalar s = conjugate(directions(j, k));
                along[j] += times(s, values(j, k)) / residual_.level;
                for (Index i = 0; i < top.cols(); ++i) numerators(j, k * top.cols() + i) = -times(s, top(j, i));
            }
        Matrix<Scalar> bottom = denominator_rows(rows);
        scale_rows(bottom, along);
        add_multiple(bottom.data(), Scalar(1), product(numerators, elimination_.coupling).data(), bottom.size());
        divide_by_upper(bottom, elimination_.misfit);

        Matrix<Real> slopes(parts() * (numerators.cols() + bottom.cols()), size);
        for (Index i = 0; i < numerators.cols() + bottom.cols(); ++i) {
            const Scalar* entries =
                i < numerators.cols() ? column(numerators, i) : column(bottom, i - numerators.cols());
            for (Index j = 0; j < size; ++j) slopes(parts() * i, j) = re(entries[j]) * unit_;
            for (Index j = 0; j < size && parts() == 2; ++j) slopes(2 * i + 1, j) = im(entries[j]) * unit_;
        }
        cut_points_.insert(cut_points_.end(), points.begin(), points.end());
        cut_directions_ = stacked(cut_directions_, directions);
        return slopes;
    }

    const Problem<Scalar>& problem_;
    const Fit<Scalar>& fit_;
    const Residual<Scalar>& residual_;
    const Spaces<Scalar>& spaces_;
    Real unit_;
    Matrix<Scalar> directions_;
    Elimination<Scalar> elimination_;
    SimplexProgram<Real> program_;
    Indices cut_points_;
    Matrix<Scalar> cut_directions_ = Matrix<Scalar>(0, problem_.columns());
    Vector<Real> x_;
};

} // namespace ratmax::detail
