// The lower bound on the error of every model with so many states, from the samples alone.
//
// Take every other sample for a row, at a point a, and the rest for columns, at points b. The blocks
// K_ab (H(a) - H(b)), where K is the Cauchy matrix 1 / (a - b) with any scaling of its rows and columns, are a Loewner
// matrix. That of a model has no more rank than the model has states. That of an error is E K - K E, whose norm is at
// most the weighted error times ||K / w_a|| + ||K / w_b||. So the next singular value of the samples' Loewner matrix,
// over that sum, is a bound. On a line or a circle the points interlace, and K can be scaled to be unitary.
#pragma once

#include <ratmax/detail/constraints/ports.hpp>
#include <ratmax/detail/modal/graded_svd.hpp>
#include <ratmax/detail/modal/orthonormal_basis.hpp>
#include <ratmax/detail/modal/problem.hpp>
#include <ratmax/detail/numerics/measure.hpp>
#include <ratmax/detail/numerics/points.hpp>

namespace ratmax::detail {

template <class Real> class LoewnerMatrix {
public:
    using Complex = std::complex<Real>;

    /// The samples are distinct, an even number, and in their order along the curve.
    LoewnerMatrix(const Vector<Complex>& points, const Matrix<Complex>& values, const Vector<Real>& weights,
                  Index outputs)
        : outputs_(outputs), inputs_(values.cols() / outputs), cauchy_(points.size() / 2, points.size() / 2) {
        const Index size = cauchy_.rows();
        Vector<Real> factors(points.size());
        for (Index j = 0; j < points.size(); ++j) {
            Real logarithm = std::log(weights[j]);
            for (Index k = 0; k < points.size(); ++k)
                if (k != j) logarithm += ((j + k) % 2 == 1 ? 1 : -1) * std::log(magnitude(points[j] - points[k]));
            factors[j] = std::exp(logarithm / 2);
        }
        Matrix<Complex> over_rows(size, size), over_columns(size, size);
        Indices even(size), odd(size);
        for (Index b = 0; b < size; ++b) {
            odd[b] = (even[b] = 2 * b) + 1;
            for (Index a = 0; a < size; ++a) {
                cauchy_(a, b) = inverse(points[2 * a] - points[2 * b + 1]) * Real(factors[2 * a] * factors[2 * b + 1]);
                over_rows(a, b) = cauchy_(a, b) / weights[2 * a];
                over_columns(a, b) = cauchy_(a, b) / weights[2 * b + 1];
            }
        }
        adjoint_ = adjoint_of(cauchy_);
        at_rows_ = rows_at(values, even);
        at_columns_ = rows_at(values, odd);
        norms_ = largest_singular_value(over_rows) + largest_singular_value(over_columns);
        for (Index j = 0; j < points.size(); ++j)
            rounding_ =
                std::max(rounding_, Real(at_rounding_units * epsilon<Real>() * weights[j] * row_norm(values, j)));
    }

    /// Subspace iteration finds the singular value from below, so the bound holds however far it has come.
    [[nodiscard]] Real bound(Index states) const {
        constexpr Index least_more = 8;
        constexpr int passes = 2;
        const Index columns = inputs_ * cauchy_.rows();
        if (states >= columns) return 0;
        Meter unmetered;
        Matrix<Complex> block = generic<Complex>(columns, std::min(columns, states + least_more + states / 4), 1);
        Matrix<Complex> triangle;
        for (int product = 0; product < 2 * passes; ++product) {
            block = times_block(block, product % 2 == 1);
            // The bound rests on the last block but one being orthonormal, which takes a second time.
            for (int again = 0; again < (product + 2 == 2 * passes ? 2 : 1); ++again)
                triangle = orthonormalize(block, unmetered);
        }
        if (!all_finite(triangle)) return 0;
        const Vector<Real> values = graded_svd(triangle).values;
        const Real doubt = static_cast<Real>(triangle.cols()) * square_root(epsilon<Real>());
        const Real bound = states < values.size() ? Real(values[states] / norms_ * (1 - doubt) - rounding_) : Real(0);
        return bound > 0 ? bound : Real(0);
    }

private:
    /// Or minus its adjoint. A column holds one vector over the points for each input, or output.
    [[nodiscard]] Matrix<Complex> times_block(const Matrix<Complex>& block, bool is_adjoint) const {
        const Matrix<Complex>& cauchy = is_adjoint ? adjoint_ : cauchy_;
        const auto times_cauchy = [&cauchy](const Matrix<Complex>& x) {
            Matrix<Complex> y = zero_matrix<Complex>(x.rows(), x.cols());
            const Index size = cauchy.rows();
            add_block<Complex>({y.data(), size}, 1, entries_of(cauchy), {x.data(), size}, size, size, x.size() / size);
            return y;
        };
        Matrix<Complex> result = times_values(is_adjoint ? at_columns_ : at_rows_, times_cauchy(block), is_adjoint);
        add_multiple(result, Complex(-1),
                     times_cauchy(times_values(is_adjoint ? at_rows_ : at_columns_, block, is_adjoint)));
        return result;
    }

    [[nodiscard]] Matrix<Complex> times_values(const Matrix<Complex>& values, const Matrix<Complex>& x,
                                               bool is_adjoint) const {
        const Index size = values.rows();
        Matrix<Complex> y = zero_matrix<Complex>(size * (is_adjoint ? inputs_ : outputs_), x.cols());
        for (Index k = 0; k < x.cols(); ++k)
            for (Index entry = 0; entry < values.cols(); ++entry) {
                const Index output = entry % outputs_ * size;
                const Index input = entry / outputs_ * size;
                for (Index j = 0; j < size; ++j)
                    if (is_adjoint) y(input + j, k) += times(conjugate(values(j, entry)), x(output + j, k));
                    else y(output + j, k) += times(values(j, entry), x(input + j, k));
            }
        return y;
    }

    Index outputs_, inputs_;
    Matrix<Complex> cauchy_, adjoint_, at_rows_, at_columns_;
    Real norms_ = 0;
    Real rounding_ = 0;
};

/// Of many samples, some at equal steps of the phase of the fit's poles, and some evenly spread.
template <class Real> Indices telling_samples(const ModalProblem<Real>& problem, const OrthonormalBasis<Real>& basis) {
    constexpr Index least = 320; // the work is cubic in their number
    const Index most = std::max(least, 3 * basis.b.size());
    const Index size = problem.points.size();
    if (size <= most) return first_indices(size);
    const auto phase_of = [&](const std::complex<Real>& s) { return basis.phase_at(im(s)); };
    const Real first = phase_of(problem.points[0]);
    const Real turn = phase_of(problem.points[size - 1]) - first;
    Indices chosen;
    const Index by_phase = most * 3 / 4;
    for (Index step = 0; step < by_phase; ++step) {
        const Real phase = first + turn * static_cast<Real>(step) / static_cast<Real>(by_phase);
        chosen.push_back(std::partition_point(problem.points.begin(), problem.points.end() - 1,
                                              [&](const auto& s) { return phase_of(s) < phase; }) -
                         problem.points.begin());
    }
    chosen = joined(chosen, {});
    return joined(chosen, spread(size, most - count(chosen)));
}

/// Against real models. `points` are the problem's, in the plane in which the states are counted.
template <class Real>
Real loewner_bound(const ModalProblem<Real>& problem, const Vector<std::complex<Real>>& points, const Indices& chosen,
                   Index states) {
    using Complex = std::complex<Real>;
    constexpr double same = 1e-12; // conjugates that rounding has parted
    Indices order;
    for (const Index j : chosen)
        if (order.empty() || magnitude(points[j] - points[order.back()]) > same * magnitude(points[j]))
            order.push_back(j);
    Indices images;
    std::copy_if(order.rbegin(), order.rend(), std::back_inserter(images), [&](Index j) { return im(points[j]) != 0; });
    order.insert(order.begin(), images.begin(), images.end());
    order.resize(order.size() / 2 * 2);
    if (order.empty()) return 0;
    Vector<Complex> all = rows_at(points, order);
    Matrix<Complex> values = rows_at(problem.values, order);
    for (Index j = 0; j < count(images); ++j) {
        all[j] = conjugate(all[j]);
        for (Index entry = 0; entry < values.cols(); ++entry) values(j, entry) = conjugate(values(j, entry));
    }
    normalize_by_power_of_two(all);
    return LoewnerMatrix<Real>(all, values, rows_at(problem.weights, order), problem.outputs).bound(states);
}

} // namespace ratmax::detail
