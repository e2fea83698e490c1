// The constraint that no resonance be narrower than the samples can see.
#pragma once

#include <ratmax/detail/constraints/least_depth.hpp>
#include <ratmax/detail/constraints/spacing.hpp>
#include <ratmax/result.hpp>

namespace ratmax::detail {

template <class Scalar> class Resolved : public LeastDepth<Scalar> {
public:
    static bool is_requested(const Options& options) { return options.resolved; }

    /// At a third of the spacing, the nearest sample sees more than half of a pole's peak. A pole that is still
    /// narrower than the spacing may be the device's, or may follow the noise and err between the samples. So the whole
    /// spacing is preferred. As the rule, it would triple the error on a device that has a narrow resonance.
    Resolved(const Problem<Scalar>& problem, const Options& options, const Units& units)
        : LeastDepth<Scalar>(options, units), spacing_(spacing_of(problem, this->region_)) {
        if (options.positive_real) lowest_ = lowest_frequency(problem, this->region_);
        this->is_costly = spacing_.at(0) > 0;
        Resolved whole = *this;
        whole.share_ = 1;
        this->preferred = std::make_shared<Resolved>(whole);
    }

private:
    static Spacing spacing_of(const Problem<Scalar>& problem, Region region) {
        std::vector<double> frequencies;
        for (const Scalar& z : problem.z) frequencies.push_back(region.frequency(convert<ComplexOf<Scalar>>(z)));
        return {std::move(frequencies), problem.span == Span::real, region.period()};
    }

    static double lowest_frequency(const Problem<Scalar>& problem, Region region) {
        double lowest = infinity<double>();
        for (const Scalar& z : problem.z)
            lowest = std::min(lowest, std::abs(region.frequency(convert<ComplexOf<Scalar>>(z))));
        return lowest;
    }

    [[nodiscard]] RealOf<Scalar> least(const ComplexOf<Scalar>& pole) const override {
        const Region& region = this->region_;
        const double frequency = region.frequency(pole);
        const double fading = std::abs(frequency) < lowest_ ? std::abs(frequency) / lowest_ : 1;
        return std::min(fading * share_ * spacing_.at(frequency),
                        region.is_disk ? region.radius<double>() / 2 : infinity<double>());
    }

    Spacing spacing_;
    double share_ = 1.0 / 3;
    /// An impedance with a series capacitor has a pole at 0, so below this frequency the least depth fades to nothing.
    double lowest_ = 0;
};

template <class Scalar>
void check_on_the_boundary(const Samples<Scalar, Matrix<Scalar>>& table, const Options& options) {
    using Real = RealOf<Working<Scalar>>;
    constexpr double beside = 1e-4; // of a point's size, which even a table of few digits keeps to
    for (Index j = 0; j < table.points.size(); ++j) {
        const auto z = convert<std::complex<Real>>(table.points[j]);
        if (table.weights[j] > 0 && taxicab(Region{options.discrete_time}.depth(z)) > beside * taxicab(z))
            refuse("options.resolved needs a frequency response, and " + entry("Z", j) + " is not on the " +
                       (options.discrete_time ? "unit circle" : "imaginary axis"),
                   options.discrete_time ? "give points exp(i omega), or turn options.discrete_time off"
                                         : "give points i omega, or set options.discrete_time for the unit circle");
    }
}

} // namespace ratmax::detail
