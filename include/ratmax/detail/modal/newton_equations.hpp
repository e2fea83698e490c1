// The Gauss-Newton equations for a sum of modes, solved by conjugate gradients. Lawson's weighted least-squares problem
// preconditions them, which leaves a condition number of about the power.
#pragma once

#include <ratmax/detail/modal/power_sum.hpp>
#include <ratmax/detail/modal/unknowns.hpp>

#include <Eigen/Cholesky>

namespace ratmax::detail {

/// The weighted least-squares problem for a change of the values, with Marquardt's damping. It is solved exactly while
/// the unknowns are few, and otherwise for each block of neighbours by itself.
template <class Real> class WeightedEquations {
public:
    using Complex = std::complex<Real>;

    Matrix<Real> gram;    ///< of the basis
    Vector<Real> damping; ///< of each unknown

    /// The Jacobian must outlive it.
    WeightedEquations(const Jacobian<Real>& jacobian, const Matrix<Complex>& basis, const Vector<Real>& weights,
                      const Real& share, Index most_together)
        : damping(count(jacobian.unknowns)), jacobian_(jacobian), weighted_(basis) {
        scale_rows(weighted_, weights);
        gram = real_inner(weighted_, basis);
        const Index blocks = (damping.size() + most_together - 1) / most_together;
        for (Index block = 0; block < blocks; ++block) {
            const Index first = damping.size() * block / blocks;
            factor(jacobian.normal_matrix(gram, first, damping.size() * (block + 1) / blocks - first), first, share);
        }
    }

    [[nodiscard]] bool is_exact() const { return blocks_.size() <= 1; }

    [[nodiscard]] Matrix<Real> solution(Matrix<Real> x) const {
        Real* next = x.data();
        for (const Factor& block : blocks_) {
            Column<Real> part(next, block.cols());
            block.solveInPlace(part);
            next += block.cols();
        }
        return x;
    }

    /// The step whose change of the values comes nearest to this one.
    [[nodiscard]] Matrix<Real> step_for(const Matrix<Complex>& change) const {
        return solution(jacobian_.transposed_times(real_inner(weighted_, change)));
    }

private:
    using Factor = Eigen::LLT<Matrix<Real>>;

    /// Rounding may have left the matrix indefinite, and then it is damped more.
    void factor(Matrix<Real> normal, Index first, Real share) {
        constexpr int growth = 16;
        Vector<Real> diagonal(normal.cols());
        for (Index q = 0; q < normal.cols(); ++q) diagonal[q] = is_normal(normal(q, q)) ? normal(q, q) : Real(1);
        Factor& block = blocks_.emplace_back();
        do {
            for (Index q = 0; q < normal.cols(); ++q)
                normal(q, q) = diagonal[q] + (damping[first + q] = share * diagonal[q]);
        } while (block.compute(normal).info() != Eigen::Success && (share *= growth) < 1);
    }

    const Jacobian<Real>& jacobian_;
    Matrix<Complex> weighted_;
    std::vector<Factor> blocks_;
};

/// Lowers the quadratic model of the power sum, until an iteration adds little to what it has gained.
template <class Real>
Matrix<Real> newton_step(const Jacobian<Real>& jacobian, const WeightedEquations<Real>& equations,
                         const PowerSum<Real>& sum, const Matrix<std::complex<Real>>& active_basis) {
    constexpr int usual_most = 40;
    constexpr int most_with_blocks = 12; // which converge more slowly, so that another step gains more
    const int most_iterations = equations.is_exact() ? usual_most : most_with_blocks;
    constexpr double little = 0.01; // of the mean gain so far (Nash and Sofer)
    Matrix<Real> rest = jacobian.transposed_times(real_inner(active_basis, sum.gradient));
    scale(rest, Real(-1));
    Matrix<Real> step = zero_matrix<Real>(rest.rows(), 1);
    Matrix<Real> direction = step;
    Real gained = 0;
    Real before = 1;
    for (int iterations = 1; iterations <= most_iterations; ++iterations) {
        const Matrix<Real> preconditioned = equations.solution(rest);
        const Real size = dot(rest, preconditioned);
        scale(direction, Real(size / std::exchange(before, size)));
        add_multiple(direction, Real(1), preconditioned);
        const Matrix<Real> coefficients = jacobian.times_step(direction);
        auto change = times_real(active_basis, coefficients);
        sum.steepen(change);
        Matrix<Real> pull = real_inner(active_basis, change);
        add_products(pull, 1, equations.gram, coefficients);
        pull = jacobian.transposed_times(pull);
        for (Index q = 0; q < pull.size(); ++q) pull(q) += equations.damping[q] * direction(q);
        const Real length = size / dot(direction, pull);
        if (!is_normal(length)) break;
        add_multiple(step, length, direction);
        add_multiple(rest, Real(-length), pull);
        gained += length * size;
        if (length * size * iterations < little * gained) break;
    }
    return step;
}

} // namespace ratmax::detail
