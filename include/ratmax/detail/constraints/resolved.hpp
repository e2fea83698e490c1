// The constraint that no resonance be narrower than the samples can see.
#pragma once

#include <ratmax/detail/constraints/least_depth.hpp>
#include <ratmax/detail/constraints/spacing.hpp>
#include <ratmax/result.hpp>

namespace ratmax::detail {

/// The least depth at which the samples see a pole.
class VisibleDepth {
public:
    /// At a third of the spacing, the nearest sample sees more than half of a pole's peak.
    double share = 1.0 / 3;

    template <class Scalar>
    VisibleDepth(const Vector<Scalar>& points, Region region, bool mirrored, bool positive_real)
        : region_(region), spacing_(frequencies_of(points), mirrored, region.period()) {
        if (!positive_real) return;
        lowest_ = infinity<double>();
        for (const double frequency : frequencies_of(points)) lowest_ = std::min(lowest_, std::abs(frequency));
    }

    [[nodiscard]] bool has_spacing() const { return spacing_.at(0) > 0; }

    template <class Complex> [[nodiscard]] double at(const Complex& pole) const {
        const double frequency = region_.frequency(pole);
        const double fading = std::abs(frequency) < lowest_ ? std::abs(frequency) / lowest_ : 1;
        return std::min(fading * share * spacing_.at(frequency),
                        region_.is_disk ? region_.radius<double>() / 2 : infinity<double>());
    }

private:
    template <class Scalar> [[nodiscard]] std::vector<double> frequencies_of(const Vector<Scalar>& points) const {
        std::vector<double> frequencies;
        for (const Scalar& z : points) frequencies.push_back(region_.frequency(convert<ComplexOf<Scalar>>(z)));
        return frequencies;
    }

    Region region_;
    Spacing spacing_;
    /// An impedance with a series capacitor has a pole at 0, so below this frequency the least depth fades to nothing.
    double lowest_ = 0;
};

template <class Scalar> class Resolved : public LeastDepth<Scalar> {
public:
    static bool is_requested(const Options& options) { return options.resolved; }

    /// A visible pole that is still narrower than the spacing may be the device's, or may follow the noise and err
    /// between the samples. So the whole spacing is preferred. As the rule, it would triple the error on a device that
    /// has a narrow resonance.
    Resolved(const Problem<Scalar>& problem, const Options& options, const Units& units)
        : LeastDepth<Scalar>(options, units),
          depth_(problem.z, this->region_, problem.span == Span::real, options.positive_real) {
        this->is_costly = depth_.has_spacing();
        Resolved whole = *this;
        whole.depth_.share = 1;
        this->preferred = std::make_shared<Resolved>(whole);
    }

private:
    [[nodiscard]] RealOf<Scalar> least(const ComplexOf<Scalar>& pole) const override { return depth_.at(pole); }

    VisibleDepth depth_;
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
