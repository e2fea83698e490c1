// The best R for each type worth trying, in exact arithmetic, where the kernel is Z(x) R(x), or Z(x) R(x^2).
#pragma once

#include <ratmax/detail/kernel/design_points.hpp>
#include <ratmax/forms/polynomial_ratio.hpp>
#include <ratmax/minimax.hpp>

#include <deque>

namespace ratmax::detail {

template <class Fine> struct ExactFit {
    Barycentric<Fine> r;
    Degree type;
    Vector<double> bias; ///< the size of its error in ulps, at each argument of the design points
    double error = infinity<double>();
};

template <class T, class Fine> class ExactFitter {
public:
    ExactFitter(const Specification<T, Fine>& spec, const DesignPoints<T, Fine>& points)
        : spec_(spec), points_(points), t_(points.size()), values_(points.size()), weights_(points.size()) {
        for (Index j = 0; j < points.size(); ++j) {
            t_[j] = variable({points.x[j], 0});
            const Fine factor = factor_at(points.x[j]);
            weights_[j] = taxicab(factor) / points.ulp[j];
            values_[j] = factor == 0 ? Fine(0) : Fine(points.f[j] / factor);
        }
    }

    /// What R is a function of.
    [[nodiscard]] Fine variable(const Place<T>& place) const {
        const Fine x = Fine(place.high) + Fine(place.low);
        return spec_.is_symmetric() ? Fine(x * x) : x;
    }

    /// The highest type of R.
    [[nodiscard]] Degree type() const {
        const int power = spec_.is_symmetric() ? 2 : 1;
        int taken = spec_.options.symmetry == Symmetry::odd ? 1 : 0;
        for (const Zero<T>& zero : points_.zeros) taken += power * factors_of(zero, spec_.options);
        if (taken > spec_.type.numerator)
            refuse("f's zeros need a numerator of degree " + std::to_string(taken) + ", and type.numerator is " +
                       std::to_string(spec_.type.numerator),
                   "give a higher degree, or a shorter interval");
        return {(spec_.type.numerator - taken) / power, spec_.type.denominator / power};
    }

    /// The lowest type that loses next to nothing, with its neighbours: spare operations can buy a better layout.
    [[nodiscard]] std::deque<ExactFit<Fine>> first_fits(const std::function<void()>& poll) const {
        constexpr double negligible = 0.02; // ulps
        constexpr double hardly_more = 1.02;
        constexpr Index most_kept = 5;
        std::deque<ExactFit<Fine>> fits{fitted(type())};
        const double enough = std::max(negligible, is_finite(fits[0].error) ? fits[0].error * hardly_more : 0);
        while ((fits.back().error <= enough || !is_finite(fits.back().error)) && add_lower(fits, 1)) poll();
        while (count(fits) > most_kept) fits.pop_front();
        return fits;
    }

    /// Adds the types below the last, by so many degrees on either side, the better one last. False if there is none.
    bool add_lower(std::deque<ExactFit<Fine>>& fits, int by) const {
        const auto [m, n] = fits.back().type;
        if (m > 0) fits.push_back(fitted({std::max(m - by, 0), n}));
        if (n > 0) fits.push_back(fitted({m, std::max(n - by, 0)}));
        if (m > 0 && n > 0 && fits.end()[-2].error < fits.back().error) std::swap(fits.end()[-2], fits.back());
        return m > 0 || n > 0;
    }

private:
    [[nodiscard]] Fine factor_at(T x) const {
        Fine factor = spec_.options.symmetry == Symmetry::odd ? x : 1;
        for (const Zero<T>& zero : points_.zeros) {
            const auto from = [&](int sign) { return Fine(Fine(x) - sign * zero.place.high - sign * zero.place.low); };
            for (int k = factors_of(zero, spec_.options); k > 0; --k)
                factor *= spec_.is_symmetric() ? Fine(from(1) * from(-1)) : from(1);
        }
        return factor;
    }

    /// Of the arguments that R can hardly tell apart, the heaviest. Hundreds of them lie that near 0.
    [[nodiscard]] Indices distinct() const {
        constexpr double apart = 1e-12;
        const Fine least = Fine(apart) * (t_.maxCoeff() - t_.minCoeff());
        Indices kept;
        for (Index j = 0, first = 0; j < t_.size(); ++j) {
            if (j == 0 || taxicab(Fine(t_[j] - t_[first])) > least) kept.push_back(first = j);
            else if (weights_[j] > weights_[kept.back()]) kept.back() = j;
        }
        return kept;
    }

    /// Its error is infinite if it has a pole on the interval.
    [[nodiscard]] ExactFit<Fine> fitted(Degree type) const {
        constexpr double near_enough = 1e-3; // it is fitted again for its layout
        Options options;
        options.tolerance = near_enough;
        const Indices kept = distinct();
        Vector<Fine> weights = rows_at(weights_, kept);
        normalize_by_power_of_two(weights);
        const Result<Fine> best = minimax(rows_at(values_, kept), rows_at(t_, kept), type, weights, options);
        const int degree = best.function.degree();
        ExactFit<Fine> fit{best.function,
                           {std::min(type.numerator, degree), std::min(type.denominator, degree)},
                           convert_all<double>(sample_errors(weights_, values_, best(t_)))};
        for (const auto& pole : poles(best))
            if (im(pole) == 0 && t_.minCoeff() <= re(pole) && re(pole) <= t_.maxCoeff()) return fit;
        fit.error = largest_part(fit.bias);
        return fit;
    }

    const Specification<T, Fine>& spec_;
    const DesignPoints<T, Fine>& points_;
    Vector<Fine> t_, values_, weights_;
};

} // namespace ratmax::detail
