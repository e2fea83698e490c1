// Where stable poles lie: the left half-plane, or in discrete time a disk about 0.
#pragma once

#include <ratmax/detail/numerics/scalar.hpp>

namespace ratmax::detail {

struct Region {
    bool is_disk = false;
    int radius_exponent = 0; ///< the unit disk, once the points are scaled by this power of two

    template <class Real> [[nodiscard]] Real radius() const { return times_power_of_two(Real(1), radius_exponent); }

    /// The distance from the boundary; negative outside.
    template <class Real> [[nodiscard]] Real depth(const std::complex<Real>& z) const {
        return is_disk ? Real(radius<Real>() - magnitude(z)) : Real(-re(z));
    }

    /// The direction in which the depth falls.
    template <class Real> [[nodiscard]] std::complex<Real> outward(const std::complex<Real>& z) const {
        return is_disk && magnitude(z) > 0 ? z / magnitude(z) : std::complex<Real>(1);
    }

    /// The point moved straight in or out.
    template <class Real> [[nodiscard]] std::complex<Real> at_depth(const std::complex<Real>& z, const Real& to) const {
        return is_disk ? outward(z) * Real(radius<Real>() - to) : std::complex<Real>(-to, im(z));
    }

    /// The length along the boundary from the point of frequency 0 to the point beside z.
    template <class Real> [[nodiscard]] double frequency(const std::complex<Real>& z) const {
        return is_disk ? std::arg(convert<std::complex<double>>(z)) * radius<double>() : static_cast<double>(im(z));
    }

    /// The length of the whole boundary; 0 for the axis, which does not close.
    [[nodiscard]] double period() const { return is_disk ? 2 * std::acos(-1.0) * radius<double>() : 0; }

    /// A Moebius map, which takes the boundary to the real line and the region to the upper half-plane.
    template <class Real> [[nodiscard]] std::complex<Real> to_line(const std::complex<Real>& z) const {
        const std::complex<Real> s = is_disk ? divided(z - radius<Real>(), z + radius<Real>()) : z;
        return {im(s), -re(s)};
    }

    template <class Real> [[nodiscard]] std::complex<Real> from_line(const std::complex<Real>& x) const {
        const std::complex<Real> s(-im(x), re(x));
        return is_disk ? divided(s + Real(1), -s + Real(1)) * radius<Real>() : s;
    }

    /// The derivative of from_line.
    template <class Real> [[nodiscard]] std::complex<Real> slope_at(const std::complex<Real>& x) const {
        const std::complex<Real> below(1 + im(x), -re(x));
        return is_disk ? divided(std::complex<Real>(0, 2 * radius<Real>()), times(below, below))
                       : std::complex<Real>(0, 1);
    }
};

} // namespace ratmax::detail
