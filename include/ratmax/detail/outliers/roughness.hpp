// How far each sample lies from the polynomial through its neighbours, and what is usual around it.
#pragma once

#include <ratmax/detail/problem/problem.hpp>

namespace ratmax::detail {

/// On each side of a sample.
inline constexpr Index roughness_reach = 3;

/// The sample itself, and then its neighbours in the order of the samples. Points that a symmetry has folded onto each
/// other count once. An end has few, since in a high difference it would hardly count.
template <class Scalar>
void stencil_at(const Vector<Scalar>& z, Index j, std::initializer_list<Index> sides, Indices& stencil) {
    const RealOf<Scalar> same = square_root(epsilon<Scalar>());
    stencil.assign(1, j);
    for (const Index side : sides) {
        const Index full = count(stencil) + roughness_reach;
        for (Index i = j + side; i >= 0 && i < z.size() && std::abs(i - j) <= 4 * roughness_reach; i += side) {
            const auto is_same = [&](Index other) { return taxicab(Scalar(z[i] - z[other])) <= same * taxicab(z[i]); };
            if (std::none_of(stencil.begin(), stencil.end(), is_same)) stencil.push_back(i);
            if (count(stencil) == full) break;
        }
    }
}

/// Sets the factors of the divided difference on the stencil, up to a common one, and returns its largest in f.
template <class Scalar>
RealOf<Scalar> divided_difference(const Vector<Scalar>& z, const Matrix<Scalar>& f, const Indices& stencil,
                                  Vector<Scalar>& factors) {
    const RealOf<Scalar> unit = 1 / taxicab(Scalar(z[stencil[1]] - z[stencil[0]]));
    factors.setOnes(count(stencil));
    for (Index a = 0; a < factors.size(); ++a) {
        for (const Index other : stencil)
            if (other != stencil[a]) factors[a] = times(factors[a], Scalar((z[stencil[a]] - z[other]) * unit));
        factors[a] = inverse(factors[a]);
    }
    RealOf<Scalar> largest = 0;
    for (Index k = 0; k < f.cols(); ++k) {
        Scalar sum(0);
        for (Index a = 0; a < factors.size(); ++a) sum += times(factors[a], f(stencil[a], k));
        largest = std::max(largest, magnitude(sum));
    }
    return largest;
}

/// The largest weighted divided difference in each row of f, scaled so that white noise keeps its size.
template <class Scalar> Vector<RealOf<Scalar>> roughness_of(const Problem<Scalar>& problem, const Matrix<Scalar>& f) {
    using Real = RealOf<Scalar>;
    Vector<Real> roughness = Vector<Real>::Zero(problem.size());
    Indices stencil;
    Vector<Scalar> factors;
    for (Index j = 0; j < problem.size(); ++j) {
        stencil_at(problem.z, j, {1, -1}, stencil);
        if (stencil.size() == 1) continue;
        const Real difference = divided_difference(problem.z, f, stencil, factors);
        const Real scaled = problem.w[j] * difference / norm(factors);
        if (is_finite(scaled)) roughness[j] = scaled;
        problem.meter->note(operations<Scalar>(factors.size(), factors.size() + f.cols()));
    }
    return roughness;
}

/// The weighted distance of a sample from the polynomial through its neighbours on one side.
template <class Scalar>
RealOf<Scalar> extrapolation_error(const Problem<Scalar>& problem, const Matrix<Scalar>& f, Index j, Index side) {
    Indices stencil;
    Vector<Scalar> factors;
    stencil_at(problem.z, j, {side}, stencil);
    if (stencil.size() == 1) return infinity<RealOf<Scalar>>();
    const RealOf<Scalar> difference = divided_difference(problem.z, f, stencil, factors);
    return problem.w[j] * difference / magnitude(factors[0]);
}

/// The size that this share of some are below.
template <class Real> Real quantile_of(const Real* first, const Real* last, double share) {
    std::vector<Real> sizes(first, last);
    const auto place = sizes.begin() + static_cast<Index>(share * static_cast<double>(sizes.size()));
    std::nth_element(sizes.begin(), place, sizes.end());
    return *place;
}

/// The same among those around each sample, or among all if that is higher.
template <class Real> Vector<Real> local_quantiles(const Vector<Real>& sizes, double share) {
    constexpr Index window = 64; // far more than a run of bad samples, or the peak of a resonance
    constexpr Index block = 8;   // of samples that share one
    const Real overall = quantile_of(sizes.data(), sizes.data() + sizes.size(), share);
    const Index length = std::min(window, sizes.size());
    Vector<Real> local(sizes.size());
    for (Index j = 0; j < sizes.size(); j += block) {
        const Real* first = &sizes[std::clamp<Index>(j + (block - length) / 2, 0, sizes.size() - length)];
        std::fill_n(&local[j], std::min(block, sizes.size() - j),
                    std::max(overall, quantile_of(first, first + length, share)));
    }
    return local;
}

} // namespace ratmax::detail
