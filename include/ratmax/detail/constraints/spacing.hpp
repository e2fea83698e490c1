// How far apart the samples of a response lie, at each frequency.
#pragma once

#include <ratmax/detail/numerics/scalar.hpp>

#include <memory>
#include <utility>

namespace ratmax::detail {

class Spacing {
public:
    /// If `mirrored`, each sample stands for the negative frequency too. On a circle, frequencies that differ by the
    /// `period` are the same.
    Spacing(std::vector<double> frequencies, bool mirrored, double period = 0)
        : mirrored_(mirrored), period_(mirrored ? 0 : period) {
        constexpr double same = 1e-12; // as a share of the frequency: conjugates that rounding has parted
        for (double& frequency : frequencies) frequency = mirrored ? std::abs(frequency) : frequency;
        std::sort(frequencies.begin(), frequencies.end());
        const auto are_same = [](double a, double b) { return b - a <= same * std::abs(b); };
        frequencies.erase(std::unique(frequencies.begin(), frequencies.end(), are_same), frequencies.end());
        if (frequencies.size() > 1 && period_ > 0) unroll(frequencies, same * period_);
        if (frequencies.size() > 1) frequencies_ = std::make_shared<const std::vector<double>>(std::move(frequencies));
    }

    /// The sum of the distances to the two nearest samples, which on an even grid is its step. Beyond the band it stays
    /// as it is at the end.
    [[nodiscard]] double at(double frequency) const {
        if (!frequencies_) return 0;
        const std::vector<double>& all = *frequencies_;
        if (period_ > 0) frequency -= period_ * std::round((frequency - (all.front() + all.back()) / 2) / period_);
        frequency = std::clamp(mirrored_ ? std::abs(frequency) : frequency, all.front(), all.back());
        const Index above = std::lower_bound(all.begin(), all.end(), frequency) - all.begin();
        double least = infinity<double>();
        for (Index j = std::max<Index>(above - 2, 0); j <= above && j + 1 < count(all); ++j)
            least = std::min(least, std::abs(frequency - all[j]) + std::abs(frequency - all[j + 1]));
        return least;
    }

private:
    /// Cuts the circle open at its widest gap. Unless that is the outside of a band, the samples go on across the cut.
    void unroll(std::vector<double>& ascending, double same) const {
        if (ascending.front() + period_ - ascending.back() <= same) ascending.pop_back();
        std::vector<double> gaps(ascending.size());
        std::adjacent_difference(ascending.begin(), ascending.end(), gaps.begin());
        gaps[0] = ascending.front() + period_ - ascending.back();
        const auto widest = std::max_element(gaps.begin(), gaps.end());
        const auto start = ascending.begin() + (widest - gaps.begin());
        std::for_each(ascending.begin(), start, [this](double& frequency) { frequency += period_; });
        std::rotate(ascending.begin(), start, ascending.end());
        const double opening = std::exchange(*widest, 0);
        if (opening > 2 * *std::max_element(gaps.begin(), gaps.end())) return;
        const double before = ascending.back() - period_;
        ascending.push_back(ascending.front() + period_);
        ascending.insert(ascending.begin(), before);
    }

    std::shared_ptr<const std::vector<double>> frequencies_;
    bool mirrored_ = false;
    double period_ = 0;
};

} // namespace ratmax::detail
