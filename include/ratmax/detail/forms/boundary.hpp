// A passive fit away from its samples. A form must follow it there too, or lose its passivity.
#pragma once

#include <ratmax/detail/constraints/region.hpp>
#include <ratmax/result.hpp>

namespace ratmax::detail {

inline bool limits_values(const Options& options) { return options.max_gain || options.positive_real; }

/// Points of the axis or circle at doubling distances from each pole, out to well beyond them all.
template <class Real>
Vector<std::complex<Real>> boundary_points(const Vector<std::complex<Real>>& poles, const Options& options) {
    using Complex = std::complex<Real>;
    constexpr int beyond = 16;
    if (!limits_values(options)) return {};
    const Region region{options.discrete_time};
    Real farthest = region.is_disk || poles.size() == 0 ? 1 : 0;
    for (const Complex& pole : poles) farthest = std::max(farthest, taxicab(region.to_line(pole)));
    std::vector<Complex> points{region.from_line(Complex(0)),
                                region.from_line(Complex(farthest / square_root(epsilon<Real>())))};
    for (const Complex& pole : poles) {
        const Complex x = region.to_line(pole);
        points.push_back(region.from_line(Complex(re(x))));
        for (Real distance = im(x) / 2; distance > 0 && distance < beyond * farthest; distance *= 2)
            for (const int side : {-1, 1}) points.push_back(region.from_line(Complex(re(x) + side * distance)));
    }
    return to_vector(points);
}

} // namespace ratmax::detail
