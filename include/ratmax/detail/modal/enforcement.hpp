// Makes a sum of modes meet its exact values, and proves that it keeps its limits on the whole axis.
#pragma once

#include <ratmax/detail/modal/enclosure.hpp>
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

/// So many times the sizes of the terms count against the limit, or if negative in its favour.
template <class Real> bool is_proved(const ModeSum<Real>& sum, const AxisLimit<Real>& limit, const Real& rounding) {
    using Complex = std::complex<Real>;
    constexpr Index least_places = 20000;
    constexpr Index places_per_state = 1024; // a sum that needs more is all but on the limit throughout
    const std::vector<Complex> poles = sum.poles();
    const Matrix<Real> coefficients = sum.coefficients();
    Fractions<Real> along{Vector<Complex>::Ones(count(poles) + 1), Vector<Complex>::Zero(count(poles) + 1),
                          Matrix<Complex>(count(poles) + 1, sum.constant.size())};
    Real farthest = 1;
    for (Index k = 0, term = 0; k <= count(sum.modes); ++k)
        for (const int side : {1, -1}) {
            if (side < 0 && (k == count(sum.modes) || !sum.modes[k].is_pair)) break;
            for (Index entry = 0; entry < coefficients.cols(); ++entry)
                along.numerators(term, entry) = {coefficients(2 * k, entry), side * coefficients(2 * k + 1, entry)};
            if (term == count(poles)) break;
            along.alpha[term] = -poles[term];
            along.beta[term] = Complex(0, -1);
            farthest = std::max(farthest, magnitude(poles[term++]));
        }
    if (limit.measure == Measure::negative_real_part) along = along.real_part(sum.inputs());
    // Beyond the end, the modes together are smaller than `rest`.
    const Real end = farthest / squared(epsilon<Real>());
    const Real rest = 4 * norm(coefficients) * static_cast<Real>(count(poles)) / end;
    Spectrum<Real> spectrum(sum.outputs(), sum.inputs());
    return along.stays_below(
        [&](const Matrix<Complex>& rows, Index j) { return spectrum.largest(rows, j, limit.measure); },
        limit.level - (rounding > 0 ? rest : Real(0)), rounding, Real(0), end,
        least_places + places_per_state * count(poles));
}

/// `rounded` is what becomes of a sum in the caller's numbers, whose epsilon is `unit`. Returns one whose rounded form
/// keeps every promise, or none. An exact value may lie on a limit, so with those a limit holds to within rounding.
template <class Real>
std::optional<ModeSum<Real>> enforced(const ModalProblem<Real>& problem, ModeSum<Real> sum,
                                      const std::function<ModeSum<Real>(const ModeSum<Real>&)>& rounded,
                                      const Real& unit) {
    constexpr int most_attempts = 16;
    constexpr int growth = 8;
    constexpr double unseen = 1e-5; // as a share of the error
    constexpr double lossless =
        1e-3; // of the data; far more than a proof needs even of a sum that is on its limit throughout
    constexpr int rounding_units = 8;
    const Real rounding =
        problem.exact_points.size() > 0 ? -at_rounding_units * unit : rounding_units * epsilon<Real>();
    const std::vector<AxisLimit<Real>> limits = limits_of(problem);
    const Real error = problem.error_of(sum);
    Real room = unseen * error + unit * problem.largest_of(problem.values);
    const Real most_room = is_finite(error) ? error + lossless * problem.largest_of(problem.values) : Real(-1);
    for (int attempt = 0; attempt < most_attempts && room <= most_room; ++attempt, room *= growth) {
        sum = with_exact_values(problem, std::move(sum));
        const ModeSum<Real> stored = rounded(sum);
        if (!meets_exact_values(problem, stored, unit)) break;
        const auto broken = std::find_if(limits.begin(), limits.end(), [&](const AxisLimit<Real>& limit) {
            return !is_proved(stored, limit, rounding);
        });
        if (broken == limits.end()) return sum;
        const Real excess = Approach<Real>(stored, *broken, room / broken->price).excess;
        broken->repair(sum, std::max(excess, Real(0)) + room / broken->price);
    }
    return {};
}

} // namespace ratmax::detail
