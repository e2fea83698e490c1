// What a sum of modes is fitted to, and what it must obey.
#pragma once

#include <ratmax/detail/modal/mode_sum.hpp>
#include <ratmax/detail/modal/power_sum.hpp>
#include <ratmax/detail/problem/progress.hpp>

#include <optional>

namespace ratmax::detail {

/// `automatic` takes the smallest sum that errs so many times as much as the largest.
inline constexpr double a_tenth_more = 1.1;

/// In units in which the points, the values and the weights are near 1. Its limits hold on the imaginary axis.
template <class Real> struct ModalProblem {
    using Complex = std::complex<Real>;

    Index outputs = 1;
    Vector<Complex> points; ///< by imaginary part, which is not negative, and then by real part
    Matrix<Complex> values; ///< laid out like those of a ModeSum
    Vector<Real> weights;   ///< all positive
    Vector<Complex> exact_points;
    Matrix<Complex> exact_values;
    bool has_constant = true;
    std::optional<Real> max_gain;
    bool positive_real = false;
    /// Moves a mode to the nearest that is allowed. It has come there from the second.
    std::function<void(Mode<Real>&, const Mode<Real>&)> confine;

    /// Hears of each step, with errors times 2^error_exponent, and may end the work.
    Progress* progress = nullptr;
    int error_exponent = 0;
    double effort = 1;

    [[nodiscard]] Index inputs() const { return values.cols() / outputs; }

    [[nodiscard]] Matrix<Complex> residual(const ModeSum<Real>& sum) const {
        Matrix<Complex> difference = sum.values(points);
        add_multiple(difference, Complex(-1), values);
        return difference;
    }

    /// The largest weighted singular value of a row.
    [[nodiscard]] Real largest_of(const Matrix<Complex>& rows) const {
        Spectrum<Real> spectrum(outputs, inputs());
        Real largest = 0;
        for (Index j = 0; j < rows.rows(); ++j)
            if (!(weights[j] * row_norm(rows, j) <= largest))
                largest = std::max(largest, Real(weights[j] * spectrum.largest(rows, j)));
        return largest;
    }

    [[nodiscard]] Real error_of(const ModeSum<Real>& sum) const { return largest_of(residual(sum)); }

    /// An error below this is the rounding of numbers with that epsilon.
    [[nodiscard]] Real rounding(const Real& unit) const { return at_rounding_units * unit * largest_of(values); }

    /// That of the first sample at or above this frequency, or else of the last.
    [[nodiscard]] Real weight_near(const Complex& z) const {
        const auto is_lower = [](const Complex& a, const Complex& b) { return im(a) < im(b); };
        return weights[std::lower_bound(points.begin(), points.end() - 1, z, is_lower) - points.begin()];
    }
};

} // namespace ratmax::detail
