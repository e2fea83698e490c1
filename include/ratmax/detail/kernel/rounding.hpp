// Rounds a candidate's coefficients to T one by one, and after each fits the rest again.
#pragma once

#include <ratmax/detail/descent/simplex_program.hpp>
#include <ratmax/detail/kernel/candidate_layouts.hpp>

namespace ratmax::detail {

template <class T, class Fine> class Rounder {
public:
    /// Where the evaluation is noisy there is less room for the fit's own error, so there it weighs more.
    Rounder(const DesignPoints<T, Fine>& points, const CandidateLayout<T, Fine>& candidate)
        : points_(points), circuit_(candidate.circuit), coefficients_(candidate.coefficients), weights_(points.size()) {
        constexpr double least_room = 0.05; // of the noise, whose estimate is no better than that
        Analysis<T, Fine> analysis(circuit_, coefficients_);
        Vector<double> noises(points.size());
        for (Index j = 0; j < points.size(); ++j) {
            analysis.at(points.x[j]);
            noises[j] = analysis.noise(points.ulp[j]);
        }
        noise_ = largest_part(noises);
        const double level = noise_ + std::max({candidate.fit->error, least_room * noise_, epsilon<double>()});
        for (Index j = 0; j < points.size(); ++j) weights_[j] = 1 / Fine(level - noises[j]);
        for (Index i = 0; i < coefficients_.size(); ++i)
            if (circuit_.slots[i] != 0) free_.push_back(i);
        // The scale of P and Q has been chosen.
        if (candidate.layout.monic == Monic::neither)
            free_.erase(std::remove(free_.begin(), free_.end(), candidate.layout.q_begin()), free_.end());
    }

    /// The highest estimate for rounding alone, in ulps.
    [[nodiscard]] double noise() const { return noise_; }

    /// The one whose rounding matters most goes first, while most are left to make up for it. It is tried both ways.
    std::vector<T> rounded() {
        refit();
        refit();
        while (!free_.empty()) {
            const Matrix<Fine> slopes = linearised().slopes;
            Vector<Fine> harm(count(free_));
            for (Index k = 0; k < harm.size(); ++k) harm[k] = largest_part(column(slopes, k));
            const auto next = free_.begin() + index_of_largest(harm);
            const Index i = *next;
            free_.erase(next);
            Vector<Fine> down = coefficients_;
            down[i] = rounded_down<T>(coefficients_[i]);
            coefficients_[i] = rounded_up<T>(coefficients_[i]);
            const Fine level_if_up = refit();
            down.swap(coefficients_);
            if (!(refit() < level_if_up)) down.swap(coefficients_);
        }
        std::vector<T> all(coefficients_.size());
        std::transform(coefficients_.begin(), coefficients_.end(), all.begin(),
                       [](const Fine& c) { return static_cast<T>(c); });
        return all;
    }

private:
    /// The weighted errors, and their slopes per ulp of each free coefficient.
    struct Linear {
        Vector<Fine> errors;
        Matrix<Fine> slopes;
    };

    [[nodiscard]] Linear linearised() const {
        Analysis<T, Fine> analysis(circuit_, coefficients_);
        Linear linear{Vector<Fine>(points_.size()), Matrix<Fine>(points_.size(), count(free_))};
        for (Index j = 0; j < points_.size(); ++j) {
            linear.errors[j] = (analysis.at(points_.x[j]) - points_.f[j]) / points_.ulp[j] * weights_[j];
            for (Index k = 0; k < count(free_); ++k)
                linear.slopes(j, k) = analysis.slope(circuit_.slots[free_[k]]) * ulp_of<T>(coefficients_[free_[k]]) /
                                      points_.ulp[j] * weights_[j];
        }
        return linear;
    }

    /// One step of Newton's method for the least maximum, kept if it lowers that. Returns the maximum.
    Fine refit() {
        constexpr double trusted = 0.05; // a change of a coefficient by this share costs as much as the error
        constexpr double leeway = 100;   // so the program's own penalty on the step is a hundredth of the error at most
        constexpr double accuracy = 1e-3;
        constexpr int most_halvings = 3;
        Meter meter;
        Linear linear = linearised();
        Fine level = largest_part(linear.errors);
        const Index points = points_.size();
        const Index unknowns = count(free_);
        if (unknowns == 0 || !is_normal(level) || !all_finite(linear.slopes)) return level;
        Matrix<Fine> q = zero_matrix<Fine>(points + unknowns, unknowns);
        for (Index k = 0; k < unknowns; ++k) {
            std::copy_n(&linear.slopes(0, k), points, &q(0, k));
            q(points + k, k) = level * epsilon<T>() / Fine(trusted);
        }
        const Matrix<Fine> r = orthonormalize(q, meter);
        const double unit = std::sqrt(leeway * static_cast<double>(points));
        Matrix<double> gradients(2 * points, unknowns);
        std::vector<double> constants(2 * points);
        for (Index j = 0; j < points; ++j) {
            constants[points + j] = -(constants[j] = static_cast<double>(linear.errors[j] / level));
            for (Index k = 0; k < unknowns; ++k)
                gradients(points + j, k) = -(gradients(j, k) = static_cast<double>(q(j, k)) * unit);
        }
        SimplexProgram<double> program(meter);
        program.add_cuts(gradients, constants);
        program.solve(accuracy, accuracy);
        const Matrix<Fine> step = upper_solution(r, convert_all<Fine>(program.solution()));
        const Vector<Fine> before = coefficients_;
        for (int halvings = 0; halvings <= most_halvings; ++halvings) {
            for (Index k = 0; k < unknowns; ++k)
                coefficients_[free_[k]] +=
                    times_power_of_two(Fine(step(k) * level * unit), -halvings) * ulp_of<T>(before[free_[k]]);
            const Vector<Fine> errors = linearised().errors;
            if (all_finite(errors) && largest_part(errors) < level) return largest_part(errors);
            coefficients_ = before;
        }
        return level;
    }

    const DesignPoints<T, Fine>& points_;
    const Circuit& circuit_;
    Vector<Fine> coefficients_;
    Vector<Fine> weights_;
    Indices free_;
    double noise_ = 0;
};

} // namespace ratmax::detail
