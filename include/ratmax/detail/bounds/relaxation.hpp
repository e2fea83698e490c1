// The best weights for the duality bound, as a semidefinite program. It closes the gap where the multipliers of a
// local best are not the right ones (symmetry, a best of lower degree), and its own multiplier points to new starts.
#pragma once

#include <ratmax/detail/bounds/alternation.hpp>
#include <ratmax/detail/bounds/semidefinite_program.hpp>

namespace ratmax::detail {

/// For one function only: the program's matrices would grow with the columns.
template <class Scalar> class Relaxation {
public:
    using Real = RealOf<Scalar>;

    /// Seeks weights that prove `level`, on points weighted for the denominator of `near`.
    Relaxation(const Problem<Scalar>& problem, const Indices& points, const Fit<Scalar>& near, const Real& level,
               Degree degree)
        : problem_(problem), degree_(degree),
          fit_(problem, points, inverse_denominator_logs(rows_at(problem.z, points), near), degree) {
        SemidefiniteProgram<Scalar> program(whitened_rows(level), count(points));
        program.solve(problem.tolerance / 8 + 4 * epsilon<Real>() * problem.scale / level, Real(0.01));
        fit_.reweigh(program.weights());
        shares_ = program.weights();
        const Index terms = degree.denominator + 1;
        spread_ = program.multiplier().bottomRightCorner(terms, terms);
        if (!cholesky(spread_)) spread_.resize(0, 0);
    }

    [[nodiscard]] Real lower_bound() const {
        return WeightedFit<Scalar>(problem_, fit_.points(), fit_.log_weights(), degree_).lower_bound();
    }

    [[nodiscard]] const Indices& points() const { return fit_.points(); }

    /// The points that carry weight, and the neighbours to which the heaviest might pass it.
    [[nodiscard]] Indices wanted_points() const {
        const auto heaviest = [this](Index wanted) {
            Indices chosen;
            for (const Index i : highest(shares_, wanted))
                if (shares_[i] * Real(count(points())) > Real(1e-3)) chosen.push_back(points()[i]);
            return chosen;
        };
        return joined(heaviest(6 * terms_of(degree_)),
                      with_neighbours(heaviest(3 * terms_of(degree_)), 1, problem_.size()));
    }

    /// The best of a few denominators drawn from the multiplier, as a Gaussian with that covariance would give them.
    [[nodiscard]] Candidate<Scalar> start(int seed) {
        const int draws = seed == 0 ? 8 : 1; // later starts are for variety
        Vector<Scalar> best;
        Real least = infinity<Real>();
        for (int draw = 0; draw < draws && spread_.size() > 0; ++draw) {
            Vector<Scalar> b = generic_vector<Scalar>(spread_.cols(), 2 * (8 * seed + draw));
            const Vector<Scalar> turn = generic_vector<Scalar>(spread_.cols(), 2 * (8 * seed + draw) + 1);
            add_multiple(b.data(), within(problem_.span, from_parts<Scalar>(0, 1)), turn.data(), b.size());
            b = adjoint_product(spread_, b, problem_.span);
            solve_upper(whitener_, b.data(), b.size());
            const Real level = fit_.choose(b).level;
            if (level < least) {
                least = level;
                best = b;
            }
        }
        if (best.size() == 0) return {};
        fit_.choose(best);
        Candidate<Scalar> candidate = measured(problem_, conforming_fit(problem_, fit_.points(), fit_.polynomials()));
        candidate.duals = duals_of(fit_.points(), shares_);
        return candidate;
    }

private:
    /// The rows of w (f q - p) / level above those of q, in coordinates in which together they are orthonormal.
    Matrix<Scalar> whitened_rows(const Real& level) {
        const Index size = count(fit_.points());
        const Index numerators = degree_.numerator + 1;
        const Matrix<Scalar>& q = fit_.denominator_rows();
        Matrix<Scalar> rows = zero_matrix<Scalar>(2 * size, numerators + q.cols());
        for (Index j = 0; j < size; ++j) {
            for (Index k = 0; k < numerators; ++k) rows(j, k) = fit_.numerator_rows()(j, k);
            for (Index k = 0; k < q.cols(); ++k) {
                rows(j, numerators + k) = times(fit_.values()(j, 0), q(j, k)) / level;
                rows(size + j, numerators + k) = q(j, k);
            }
        }
        whitener_ = orthonormalize(rows, problem_.span).bottomRightCorner(q.cols(), q.cols());
        multiply(rows.data(), square_root(Real(size)), rows.size());
        if (problem_.span == Span::any) return rows;
        Matrix<Scalar> parts(4 * size, rows.cols());
        for (Index k = 0; k < rows.cols(); ++k)
            for (Index j = 0; j < 2 * size; ++j) {
                parts(j + j / size * size, k) = re(rows(j, k));
                parts(j + j / size * size + size, k) = im(rows(j, k));
            }
        return parts;
    }

    const Problem<Scalar>& problem_;
    Degree degree_;
    WeightedFit<Scalar> fit_;
    Vector<Real> shares_;
    Matrix<Scalar> whitener_, spread_;
};

} // namespace ratmax::detail
