// Makes a sum of modes meet its exact values.
#pragma once

#include <ratmax/detail/modal/limits.hpp>
#include <ratmax/detail/modal/newton_equations.hpp>
#include <ratmax/detail/numerics/measure.hpp>

namespace ratmax::detail {

/// Real, linear conditions on a sum's coefficients: rows of its basis, and the values that they are to give.
template <class Real> struct Conditions { Matrix<Real> basis, values; };

/// Where several singular values or eigenvalues are exactly on a limit at 0, the skew part of the slope among them
/// would take one of them beyond it at once. So the slope is to be what it is now, less that part.
template <class Real>
void add_level_slope(Conditions<Real>& conditions, const ModalProblem<Real>& problem, const ModeSum<Real>& sum,
                     Index at) {
    using Complex = std::complex<Real>;
    const Real on_it = square_root(epsilon<Real>()) * row_norm(problem.exact_values, at);
    const Index size = 2 * count(sum.modes);
    const Matrix<Complex> basis = sum.basis(to_vector<Complex>({0}), true);
    Matrix<Complex> row = zero_matrix<Complex>(1, basis.cols());
    for (Index k = 0; k < size; ++k) row(k) = basis(size + 2 + k);
    Matrix<Complex> slope = times_real(row, sum.coefficients());
    slope.resize(sum.outputs(), sum.inputs());
    Spectrum<Real> spectrum(sum.outputs(), sum.inputs());
    Meter unmetered;
    bool is_needed = false;
    for (const AxisLimit<Real>& limit : limits_of(problem)) {
        const Vector<Real>& sizes = spectrum.of(problem.exact_values, at, limit.measure, true);
        const auto [left, right] =
            spectrum.directions(std::lower_bound(sizes.begin(), sizes.end(), limit.level - on_it) - sizes.begin());
        if (left.cols() < 2) continue;
        Matrix<Complex> skew = inner(left, product(slope, right), unmetered);
        add_multiple(skew, Complex(-1), adjoint_of(skew));
        add_multiple(slope, Complex(-one_half), product(product(left, skew), adjoint_of(right)));
        is_needed = true;
    }
    if (!is_needed) return;
    slope.resize(1, slope.size());
    conditions = {stacked(conditions.basis, in_field<Real>(row)), stacked(conditions.values, in_field<Real>(slope))};
}

/// Changes the vectors c and the constant, as little as the samples can see. Each output's are a linear problem.
template <class Real> ModeSum<Real> with_exact_values(const ModalProblem<Real>& problem, ModeSum<Real> sum) {
    using Complex = std::complex<Real>;
    constexpr Index enough = 2048;
    constexpr double heavier = 1e7; // than all samples together; each pass leaves about that share of the miss
    constexpr int passes = 16;
    if (problem.exact_points.size() == 0) return sum;
    const Indices some = spread(problem.points.size(), enough);
    Conditions<Real> conditions{in_field<Real>(sum.basis(problem.exact_points, true)),
                                in_field<Real>(problem.exact_values)};
    for (Index j = 0; j < problem.exact_points.size(); ++j)
        if (problem.exact_points[j] == Complex(0)) add_level_slope(conditions, problem, sum, j);
    Matrix<Complex> sampled = sum.basis(rows_at(problem.points, some), true);
    scale_rows(sampled, rows_at(problem.weights, some));
    const Matrix<Complex> exact = convert_all<Complex>(conditions.basis);
    Vector<Real> weights = Vector<Real>::Ones(exact.rows() + sampled.rows());
    for (Index j = 0; j < exact.rows(); ++j) {
        Real square = 0;
        for (Index k = 0; k <= 2 * count(sum.modes); ++k)
            if (exact(j, k) != Complex(0)) square += squared(exact(j, k) / norm(column(sampled, k)));
        weights[j] = is_normal(square) ? Real(heavier / square) : Real(0);
    }
    std::vector<Unknown> linear;
    const std::vector<Unknown> all = all_unknowns(sum, problem.has_constant);
    for (Index o = 0; o < sum.outputs(); ++o)
        std::copy_if(all.begin(), all.end(), std::back_inserter(linear),
                     [o](const Unknown& one) { return one.output == o; });
    const ModeSum<Real> start = sum;
    const Jacobian<Real> jacobian(start, linear);
    const WeightedEquations<Real> equations(jacobian, stacked(exact, sampled), weights, 4 * epsilon<Real>(),
                                            count(linear) / sum.outputs());
    for (int pass = 0; pass < passes; ++pass) {
        Matrix<Complex> miss = convert_all<Complex>(conditions.values);
        add_multiple(miss, Complex(-1), times_real(exact, sum.coefficients()));
        sum = jacobian.moved(sum, equations.step_for(stacked(miss, zero_matrix<Complex>(count(some), miss.cols()))));
    }
    return sum;
}

/// To within the rounding of its terms, each by this unit.
template <class Real>
bool meets_exact_values(const ModalProblem<Real>& problem, const ModeSum<Real>& sum, const Real& unit) {
    auto miss = sum.values(problem.exact_points);
    add_multiple(miss, std::complex<Real>(-1), problem.exact_values);
    const auto basis = sum.basis(problem.exact_points);
    const Matrix<Real> coefficients = sum.coefficients();
    for (Index j = 0; j < miss.rows(); ++j) {
        Real size = largest_part(problem.values);
        for (Index k = 0; k < basis.cols(); ++k) size += magnitude(basis(j, k)) * row_norm(coefficients, k);
        if (!(row_norm(miss, j) <= at_rounding_units * unit * size)) return false;
    }
    return true;
}

} // namespace ratmax::detail
