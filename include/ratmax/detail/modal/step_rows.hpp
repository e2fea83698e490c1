// The rows of the power sum that one step lowers: samples, exact values, and places at which a limit is watched.
//
// A limit joins them by Huard's method of centres: where it is just met, it counts as high as the present error. So the
// steps are drawn inside it, and the less so the higher the power.
#pragma once

#include <ratmax/detail/modal/limits.hpp>

namespace ratmax::detail {

template <class Real> struct StepRows {
    using Complex = std::complex<Real>;

    /// Up to twice so many samples all get a row.
    static constexpr Index enough_samples = 1000;

    Vector<Complex> points;
    Matrix<Complex> targets, residual;
    std::vector<RowHeights<Real>> heights;
    Real top = 0;   ///< the highest of those
    Real error = 0; ///< on all samples, with the price of what is left to repair

    StepRows() = default;

    /// A limit counts `stiffness` times as much as the samples beside it would make it, but no more than the heaviest.
    StepRows(const ModalProblem<Real>& problem, const std::vector<AxisLimit<Real>>& limits, const ModeSum<Real>& sum,
             const Real& power, const Real& stiffness) {
        constexpr int firmer = 4; // than a sample
        // The weight of an exact value rises with the power, until the equations would lose too many digits.
        constexpr int least_exactness = 8, most_exactness = 2500;
        const Real exactness = firmer * std::clamp(power, Real(least_exactness), Real(most_exactness));
        const Matrix<Complex> on_all = problem.residual(sum);
        const Real level = top = error = problem.largest_of(on_all);
        if (!is_finite(level)) return;
        const Indices samples = working_set(problem, sum, on_all);
        std::vector<Complex> chosen;
        const auto add = [&](const Complex& z, const RowHeights<Real>& row) {
            chosen.push_back(z);
            heights.push_back(row);
        };
        for (const Index j : samples) add(problem.points[j], {problem.weights[j]});
        for (const Complex& z : problem.exact_points) add(z, {exactness * problem.weight_near(z), 0, Measure::squares});
        const Real heaviest = largest_part(problem.weights);
        for (const AxisLimit<Real>& limit : limits) {
            const Approach<Real> approach(sum, limit, std::max(level, epsilon<Real>()) / heaviest);
            error += limit.price * std::max(approach.excess, Real(0));
            for (const Real& frequency : approach.frequencies) {
                const Complex s(0, frequency);
                const Real weight = firmer * std::min(heaviest, Real(stiffness * problem.weight_near(s)));
                add(s, {weight, level - weight * limit.level, limit.measure});
            }
        }
        points = to_vector(chosen);
        targets = rows_at(problem.values, samples);
        if (problem.exact_points.size() > 0) targets = stacked(targets, problem.exact_values);
        targets = stacked(targets, zero_matrix<Complex>(points.size() - targets.rows(), targets.cols()));
        residual = residual_of(sum);
        Spectrum<Real> spectrum(sum.outputs(), sum.inputs());
        for (Index j = count(samples); j < points.size(); ++j) {
            const auto& [weight, offset, measure] = heights[j];
            if (measure == Measure::squares) error += weight / exactness * row_norm(residual, j);
            else if (error > level) top = std::max(top, Real(offset + weight * spectrum.largest(residual, j, measure)));
        }
    }

    [[nodiscard]] Matrix<Complex> residual_of(const ModeSum<Real>& sum) const {
        Matrix<Complex> difference = sum.values(points);
        add_multiple(difference, Complex(-1), targets);
        return difference;
    }

private:
    /// All samples; or of many, an even spread and those that err most.
    static Indices working_set(const ModalProblem<Real>& problem, const ModeSum<Real>& sum,
                               const Matrix<Complex>& on_all) {
        const Index enough = std::max(enough_samples, 4 * sum.states() / sum.inputs());
        if (on_all.rows() <= 2 * enough) return first_indices(on_all.rows());
        Vector<Real> errors(on_all.rows());
        for (Index j = 0; j < errors.size(); ++j) errors[j] = problem.weights[j] * row_norm(on_all, j);
        return joined(joined(spread(errors.size(), enough), highest(errors, enough / 2)),
                      peaks(errors, Real(0), enough / 2));
    }
};

} // namespace ratmax::detail
