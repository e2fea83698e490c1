// First guesses: AAA and Lawson on a subset of the samples.
#pragma once

#include <ratmax/detail/aaa/iteration.hpp>
#include <ratmax/detail/bounds/alternation.hpp>

namespace ratmax::detail {

/// AAA knows nothing of real coefficients, so it is given the conjugate samples too.
template <class Scalar> Problem<Scalar> unfolded(Problem<Scalar> problem) {
    if (problem.span == Span::any) return problem;
    Indices both = first_indices(problem.size());
    for (Index j = 0; j < problem.size(); ++j)
        if (im(problem.z[j]) != 0) both.push_back(j);
    Problem<Scalar> whole = problem.on(both);
    for (Index j = problem.size(); j < whole.size(); ++j) {
        whole.z[j] = conjugate(whole.z[j]);
        for (Index k = 0; k < whole.columns(); ++k) whole.f(j, k) = conjugate(whole.f(j, k));
    }
    return whole;
}

/// A few generic combinations of many functions have the same poles, and are all that AAA needs to see.
template <class Scalar> Problem<Scalar> sketched(Problem<Scalar> problem) {
    constexpr Index enough_columns = 6;
    if (problem.columns() <= enough_columns) return problem;
    Matrix<Scalar> mix(problem.columns(), enough_columns);
    for (Index k = 0; k < enough_columns; ++k) mix.col(k) = generic_vector<Scalar>(problem.columns(), k);
    multiply(mix.data(), square_root(RealOf<Scalar>(3) / enough_columns),
             mix.size()); // keeps the rows' norms, on average
    problem.f = product(problem.f, mix);
    return problem;
}

/// Columns are scaled alike, or points in a cluster would drown the rest. One step of inverse iteration blends the last
/// singular vectors by 1/sigma^2, which is what a step function needs: each of its two alone fits only one side.
template <class Scalar> Vector<Scalar> balanced_null_vector(Matrix<Scalar> r) {
    using Real = RealOf<Scalar>;
    Vector<Real> units(r.cols());
    for (Index k = 0; k < r.cols(); ++k) {
        units[k] = 1 / norm(column(r, k), k + 1);
        multiply(column(r, k), units[k], k + 1);
    }
    Vector<Scalar> x = generic_vector<Scalar>(r.cols());
    approach_last_singular_vector(r, x, 1);
    for (Index k = 0; k < x.size(); ++k) x[k] *= units[k];
    return x;
}

template <class Scalar> struct GreedyStart {
    Indices points;       ///< the subset that AAA saw
    Fit<Scalar> last;     ///< of the degree asked for, or of the first that reached `enough`
    Fit<Scalar> shaped;   ///< the one whose denominator has the degree asked for, or else the last
    RealOf<Scalar> error; ///< of the last, on all samples
    RealOf<Scalar> subset_error = 0;
};

/// AAA on an even spread of the samples, to which the places that it turns out to have missed are added.
template <class Scalar>
GreedyStart<Scalar> greedy_start(const Problem<Scalar>& problem, Degree degree, const RealOf<Scalar>& enough) {
    using Real = RealOf<Scalar>;
    constexpr int most_rounds = 8;
    const Index terms = terms_of(degree);
    const Index greedy_terms = degree.denominator == 0 ? 1 : terms;
    GreedyStart<Scalar> start{spread(problem.size(), 8 * terms + 16), {}, {}, 0};
    for (int round = 0; round < most_rounds; ++round) {
        const Problem<Scalar> subset = unfolded(problem.on(start.points));
        const Problem<Scalar> sketch = sketched(subset);
        Greedy<Scalar> greedy(sketch);
        start.shaped = greedy.fit();
        for (Index k = 0; k < greedy_terms && greedy.step(balanced_null_vector<Scalar>); ++k) {
            if (k <= degree.denominator) start.shaped = greedy.fit();
            if (greedy.residual().level <= enough) break;
        }
        start.last = greedy.support().empty() ? zero_fit<Scalar>(problem.columns())
                                              : interpolant(subset, greedy.support(), greedy.fit().beta);
        start.subset_error = greedy.residual().level;
        const Residual<Scalar> residual = scan(problem, start.last);
        start.error = residual.level;
        const Real seen = std::max(greedy.residual().level, enough);
        // A spurious real pole makes a narrow spike that more points would only move.
        const bool spiked = round >= 1 && seen > enough && !keeps_one_sign(problem, start.last, residual);
        if (residual.level <= 4 * seen || spiked || count(start.points) == problem.size() || round + 1 == most_rounds) {
            const Indices high = joined(peaks(residual.size, Real(0), 3 * terms), spread(problem.size(), terms + 4));
            if (count(start.points) < problem.size() && degree.denominator > 0) start.points = subdivided(high, 2);
            if (count(start.points) < 4 * terms) start.points = joined(start.points, spread(problem.size(), 4 * terms));
            break;
        }
        const Index stride = problem.size() / count(start.points) + 1;
        start.points = joined(start.points, peaks(residual.size, Real(2 * seen), 2 * terms));
        start.points = joined(start.points, with_neighbours(peaks(residual.size, Real(2 * seen), 2 + terms / 8),
                                                            2 * stride, problem.size()));
    }
    return start;
}

/// Lawson's iteration on the weights of the duality bound, which it raises. Unlike the polish it can move a pole
/// anywhere in one step, so it is the global phase. It runs on a subset, which the peaks of its error keep joining.
template <class Scalar> class Reweighting {
public:
    using Real = RealOf<Scalar>;

    Reweighting(const Problem<Scalar>& problem, Indices points, Logs weights, Degree degree)
        : problem_(problem), points_(std::move(points)), weights_(std::move(weights)), degree_(degree) {}

    /// A few steps and a scan. False after a breakdown.
    bool round(int steps, const Real& damping) {
        constexpr int inverse_steps = 4;
        fit_.emplace(problem_, points_, weights_, degree_);
        auto iterate = fit_->minimize(inverse_steps, Real(1e-2));
        for (int step = 1; step < steps && iterate.level > problem_.rounding && is_finite(iterate.mean); ++step) {
            fit_->reweigh(factors(iterate, damping));
            iterate = fit_->minimize(inverse_steps, Real(1e-2));
        }
        if (!is_finite(iterate.mean)) return false;
        mean_ = iterate.mean;
        const Fit<Scalar> fit = conforming_fit(problem_, points_, fit_->polynomials());
        const Residual<Scalar> residual = scan(problem_, fit);
        last_ = measured(problem_, fit, residual);
        last_.duals = duals_of(points_, iterate.share);
        if (!(iterate.level > 0)) return false;
        weights_ = fit_->log_weights() + logs_of(factors(iterate, damping)) / 2;
        if (last_.usable()) widen(fit, peaks(residual.size, Real(iterate.mean * Real(1.2)), 2 * terms_of(degree_)));
        return true;
    }

    [[nodiscard]] const Candidate<Scalar>& last() const { return last_; }
    [[nodiscard]] const Indices& points() const { return points_; }
    /// About the bound that the last weights give.
    [[nodiscard]] const Real& mean() const { return mean_; }
    [[nodiscard]] Real lower_bound() const { return fit_ ? fit_->lower_bound() : Real(0); }

private:
    static Vector<Real> factors(const typename WeightedFit<Scalar>::Iterate& iterate, const Real& damping) {
        Vector<Real> result(iterate.error.size());
        for (Index j = 0; j < result.size(); ++j)
            result[j] = std::min(Real(iterate.error[j] / iterate.mean), Real(1000)) + damping;
        return result;
    }

    /// A new point gets an average share of the weight.
    void widen(const Fit<Scalar>& fit, const Indices& high) {
        const Indices more = joined(points_, high);
        if (more.size() == points_.size()) return;
        Logs weights = inverse_denominator_logs(rows_at(problem_.z, more), fit);
        const Indices places = places_in(more, points_);
        Logs shares(weights_.size());
        for (Index i = 0; i < shares.size(); ++i) shares[i] = weights_[i] - weights[places[i]];
        weights += shares.maxCoeff() - 2;
        for (Index i = 0; i < shares.size(); ++i) weights[places[i]] = weights_[i];
        points_ = more;
        weights_ = weights;
    }

    const Problem<Scalar>& problem_;
    Indices points_;
    Logs weights_;
    Degree degree_;
    std::optional<WeightedFit<Scalar>> fit_;
    Candidate<Scalar> last_;
    Real mean_ = 0;
};

} // namespace ratmax::detail
