// Where the poles of a reduced model may lie.
#pragma once

#include <ratmax/detail/constraints/resolved.hpp>
#include <ratmax/detail/modal/half_plane.hpp>

namespace ratmax::detail {

/// Keeps the poles as deep as the fit's options ask. Without `resolved`, a pole that the samples cannot see is still
/// kept from becoming far sharper than any of the fit's, since it would spike between them.
template <class Real> class PoleConfinement {
public:
    using Complex = std::complex<Real>;

    PoleConfinement(const HalfPlane<Real>& plane, const Options& options, const Vector<Complex>& points,
                    const std::vector<Complex>& poles)
        : plane_(plane), visible_(points, plane.region, true, options.positive_real), margin_(options.stability_margin),
          is_resolved_(options.resolved) {
        for (const Complex& pole : poles)
            damping_ = std::min(damping_, Real(-re(pole) / magnitude(pole) / far_sharper));
    }

    void operator()(Mode<Real>& mode, const Mode<Real>& from) const {
        constexpr int clearance_units = 16;
        const Real unit = clearance_units * plane_.unit();
        mode.pole.real(std::min(re(mode.pole), Real(re(from.pole) / far_sharper)));
        Complex z = plane_.to_caller(mode.pole);
        const Region& region = plane_.region;
        const Real least_sharp = region.depth(plane_.to_caller({-damping_ * magnitude(mode.pole), im(mode.pole)}));
        const Real visible = is_resolved_ ? visible_.at(z) : std::min(Real(visible_.at(z)), least_sharp);
        const Real least = std::max(margin_, visible) + unit * (region.is_disk ? Real(1) : magnitude(z));
        if (region.depth(z) < least) mode.pole = plane_.from_caller(region.at_depth(z, least));
    }

private:
    static constexpr int far_sharper = 4;

    HalfPlane<Real> plane_;
    VisibleDepth visible_;
    Real margin_;
    Real damping_ = Real(1) / far_sharper;
    bool is_resolved_;
};

} // namespace ratmax::detail
