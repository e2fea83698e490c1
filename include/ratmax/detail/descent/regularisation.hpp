// What a limit on the gain adds to the metric of a step. Its cuts have curvature too, and without these terms a step
// could do anything where there are no samples.
#pragma once

#include <ratmax/detail/problem/problem.hpp>

namespace ratmax::detail {

/// Points on the stability boundary, each with the term share |dr / limit|^2.
template <class Scalar> struct Regularisation {
    std::vector<Scalar> z;
    std::vector<RealOf<Scalar>> shares;
};

/// The cuts that held the last step back have their multipliers. The gain peaks and the poles share `even` between
/// them. A real fit's basis has no room for points off the real axis.
template <class Scalar>
Regularisation<Scalar> regularisation_for([[maybe_unused]] const Problem<Scalar>& problem,
                                          [[maybe_unused]] const Inspection<RealOf<Scalar>>& base,
                                          [[maybe_unused]] const Cuts<RealOf<Scalar>>& held,
                                          [[maybe_unused]] double even) {
    Regularisation<Scalar> all;
    if constexpr (is_complex<Scalar>) {
        using Real = RealOf<Scalar>;
        if (base.peaks.empty()) return all;
        const Region& region = problem.constraints.gain->region;
        for (const GainPeak<Real>& peak : base.peaks) all.z.push_back(region.from_line(Scalar(peak.x)));
        for (const Scalar& pole : base.poles)
            if (problem.span == Span::any || im(pole) >= 0) all.z.push_back(region.at_depth(pole, Real(0)));
        all.shares.resize(all.z.size(), Real(even / static_cast<double>(all.z.size())));
        for (const Cut<Real>& cut : held) {
            all.z.push_back(cut.at);
            all.shares.push_back(cut.multiplier);
        }
    }
    return all;
}

} // namespace ratmax::detail
