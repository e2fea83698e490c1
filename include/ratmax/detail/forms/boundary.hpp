// A fit with a limit on its gain, away from its samples. A form must follow it there too, or lose the limit.
#pragma once

#include <ratmax/detail/constraints/gain_curve.hpp>
#include <ratmax/detail/constraints/region.hpp>
#include <ratmax/result.hpp>

namespace ratmax::detail {

/// Points of the axis or circle at doubling distances from each pole, out to well beyond them all.
template <class Real>
Vector<std::complex<Real>> boundary_points(const Vector<std::complex<Real>>& poles, const Options& options) {
    using Complex = std::complex<Real>;
    constexpr int beyond = 16;
    if (!options.max_gain) return {};
    const Region region{options.discrete_time};
    Real farthest = region.is_disk ? 1 : 0;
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

/// The highest gain of values(z) on the boundary. Each gap between the points is cut into parts, and each peak that
/// might be the highest is closed in on.
template <class Real>
Real highest_gain(const std::function<Matrix<std::complex<Real>>(const Vector<std::complex<Real>>&)>& values,
                  const Vector<std::complex<Real>>& boundary, const Options& options) {
    using Complex = std::complex<Real>;
    constexpr int parts = 4;
    constexpr double nearly = 0.9;
    const Region region{options.discrete_time};
    const auto gain_at = [&](const Real& x) {
        const Matrix<Complex> row = values(to_vector<Complex>({region.from_line(Complex(x))}));
        return Ports{row.cols() / options.inputs, options.inputs}.gain(row, 0);
    };
    std::vector<Real> ends;
    for (const Complex& point : boundary)
        if (const Real x = re(region.to_line(point)); is_finite(x)) ends.push_back(x);
    std::sort(ends.begin(), ends.end());
    std::vector<Real> x{ends[0]};
    for (Index j = 1; j < count(ends); ++j)
        for (int part = 1; part <= parts && ends[j] > ends[j - 1]; ++part)
            x.push_back(ends[j - 1] + (ends[j] - ends[j - 1]) * part / parts);
    Vector<Real> gains(count(x));
    std::transform(x.begin(), x.end(), gains.begin(), gain_at);
    Real highest = largest_part(gains);
    for (Index j = 1; j + 1 < count(x); ++j) {
        if (!(gains[j] > highest * Real(nearly) && gains[j] > gains[j - 1] && gains[j] >= gains[j + 1])) continue;
        Real top = x[j];
        Real height = gains[j];
        Real step = std::max(Real(x[j + 1] - top), Real(top - x[j - 1]));
        for (int halving = 0; halving < digits<Real> / 2; ++halving) {
            step /= 2;
            for (const Real& beside : {Real(top - step), Real(top + step)})
                if (const Real gain = gain_at(beside); gain > height) {
                    height = gain;
                    top = beside;
                }
        }
        highest = std::max(highest, height);
    }
    return highest;
}

} // namespace ratmax::detail
