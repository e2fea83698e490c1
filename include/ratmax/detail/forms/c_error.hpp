// The error of a generated C function, on samples and on a domain.
#pragma once

#include <ratmax/detail/forms/c_program.hpp>
#include <ratmax/detail/forms/common.hpp>

namespace ratmax::detail {

/// On samples, each rounded to T.
template <class T, class Scalar>
double c_error_on(const Samples<Scalar>& samples, const Tape& tape, const ComplexExpression& result) {
    constexpr int size = Batch<T>::size;
    Vector<Working<Scalar>> values(samples.points.size());
    std::vector<Batch<T>> slots = tape.slots(Batch<T>::all);
    for (Index first = 0; first < values.size(); first += size) {
        const Index length = std::min<Index>(size, values.size() - first);
        for (Index i = 0; i < length; ++i) {
            slots[Tape::x].at[i] = static_cast<T>(re(samples.points[first + i]));
            slots[Tape::y].at[i] = static_cast<T>(im(samples.points[first + i]));
        }
        tape.run(slots);
        for (Index i = 0; i < length; ++i)
            values[first + i] =
                from_parts<Working<Scalar>>(slots[result.first.slot].at[i], slots[result.second.slot].at[i]);
    }
    return static_cast<double>(largest_error(samples.weights, samples.values, values));
}

/// On a domain, from its survey.
template <class T, class Scalar> class CError {
public:
    /// The argument's parts are held to +-`limit`.
    CError(const Tape& tape, const ComplexExpression& result, T limit, const Samples<Scalar>& samples)
        : tape_(tape), slot_(result.first.slot), limit_(limit), samples_(samples), errors_(samples.points.size()),
          misses_(errors_.size()) {
        using Fine = Wider<Working<Scalar>>;
        const RealOf<Fine> least = std::numeric_limits<T>::min() / epsilon<T>();
        std::vector<Traced<T>> slots = tape.slots(Traced<T>::constant);
        bool has_point = false;
        for (Index j = 0; j < errors_.size(); ++j) {
            slots[Tape::x] = argument(re(samples.points[j]));
            slots[Tape::y] = argument(im(samples.points[j]));
            tape.run(slots);
            const Traced<T> x = slots[slot_];
            const Traced<T> y = is_complex<Scalar> ? slots[result.second.slot] : Traced<T>();
            const auto miss = [&](const RealOf<Fine>& real, const RealOf<Fine>& imaginary) {
                return Fine(convert<Fine>(samples.values[j]) - from_parts<Fine>(real, imaginary));
            };
            RealOf<Fine> size = magnitude(miss(x.value, y.value));
            if (is_finite(size)) size = magnitude(miss(x.exact, y.exact)) + RealOf<Fine>(std::hypot(x.slack, y.slack));
            // Under `relative`, a zero at 0 or at infinity brings the survey to values at which T has lost its digits.
            // And on an infinite domain it may go beyond the numbers of T.
            const bool underflows = taxicab(samples.values[j]) < least && samples.weights[j] * least > 1;
            const bool overflows =
                std::max(taxicab(samples.points[j]), taxicab(samples.values[j])) > std::numeric_limits<T>::max();
            errors_[j] = samples.weights[j] == 0 || underflows || overflows ? 0
                         : is_nan(size)                                     ? infinity<double>()
                                        : static_cast<double>(samples.weights[j] * size);
            has_point = has_point || !(underflows || overflows);
            misses_[j] = static_cast<double>(re(miss(x.exact, y.exact)));
        }
        if (!has_point) errors_.setConstant(infinity<double>());
    }

    /// At each point, with the worst that rounding can do near it.
    [[nodiscard]] const Vector<double>& errors() const { return errors_; }

    /// That worst is seldom met. So a real function of a float is run on every argument in the gaps where it is
    /// highest, until it is near what was found or the budget ends.
    [[nodiscard]] double on_domain(double fit_error) const {
        constexpr double near_enough = 1.125;
        constexpr double between_points = 1 + 1.0 / 64; // for the part of the error that is not rounding
        constexpr std::int64_t budget = 40'000'000;     // a few tenths of a second
        const double worst = largest_between(samples_.points, errors_, fit_error);
        if (is_complex<Scalar> || !std::is_same_v<T, float> || !is_normal(worst)) return worst;
        const double padding = worst / largest_part(errors_);
        std::vector<std::pair<double, Index>> gaps;
        double found = 0;
        for (Index j = 0; j + 1 < errors_.size(); ++j) {
            gaps.emplace_back(padding * std::max(errors_[j], errors_[j + 1]), j);
            found = std::max(found, static_cast<double>(samples_.weights[j]) * taxicab(misses_[j]));
        }
        std::sort(gaps.rbegin(), gaps.rend());
        std::int64_t left = budget;
        for (const auto& [bound, j] : gaps) {
            const std::int64_t from = rank_of(static_cast<float>(re(samples_.points[j])));
            const std::int64_t to = rank_of(static_cast<float>(re(samples_.points[j + 1])));
            left -= std::abs(to - from);
            if (bound <= found * near_enough || left < 0)
                return std::min(worst, std::max(bound, found * between_points));
            found = std::max(found, std::min(bound, largest_in_gap(j, std::min(from, to), std::max(from, to))));
        }
        return std::min(worst, found * between_points);
    }

private:
    [[nodiscard]] Traced<T> argument(const RealOf<Scalar>& part) const {
        const T value = static_cast<T>(part);
        if (taxicab(value) > limit_) return {std::copysign(limit_, value), std::copysign(limit_, value), 0};
        return {value, static_cast<Wider<T>>(part), 0};
    }

    /// In so short a gap, the weight and what exact arithmetic misses by lie between their values at its ends.
    [[nodiscard]] double largest_in_gap(Index j, std::int64_t from, std::int64_t to) const {
        constexpr int size = Batch<float>::size;
        std::vector<Batch<float>> rounded = tape_.slots(Batch<float>::all);
        std::vector<Batch<double>> exact = tape_.slots(Batch<double>::all);
        const auto limit = static_cast<float>(limit_);
        double lowest = 0;
        double highest = 0;
        for (; from <= to; from += size) {
            for (int i = 0; i < size; ++i)
                exact[Tape::x].at[i] = rounded[Tape::x].at[i] =
                    std::clamp(number_of_rank<float>(std::min(from + i, to)), -limit, limit);
            tape_.run(rounded);
            tape_.run(exact);
            for (int i = 0; i < size; ++i) {
                const double lost = exact[slot_].at[i] - rounded[slot_].at[i];
                if (!(lost >= lowest)) lowest = is_nan(lost) ? -infinity<double>() : lost;
                if (lost > highest) highest = lost;
            }
        }
        return static_cast<double>(std::max(samples_.weights[j], samples_.weights[j + 1])) *
               std::max(std::max(misses_[j], misses_[j + 1]) + highest,
                        -(std::min(misses_[j], misses_[j + 1]) + lowest));
    }

    const Tape& tape_;
    Index slot_;
    T limit_;
    const Samples<Scalar>& samples_;
    Vector<double> errors_;
    Vector<double> misses_; ///< f less the function in exact arithmetic
};

} // namespace ratmax::detail
