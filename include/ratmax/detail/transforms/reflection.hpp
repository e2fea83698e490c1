// From the caller's samples to the fewer that a symmetry leaves. Rows keep their numbers, for the refusals.
#pragma once

#include <ratmax/detail/numerics/mirror.hpp>
#include <ratmax/detail/problem/exact_values.hpp>
#include <ratmax/detail/problem/ordering.hpp>
#include <ratmax/detail/problem/scaling.hpp>

namespace ratmax::detail {

/// Calls judge(i, j, mismatch) for each two samples that came from different `sides` and now lie within `same` of each
/// other. If it says that they agree, the lighter is dropped.
template <class Scalar>
void merge_images(const Table<Scalar>& table, Indices& counted, const std::vector<bool>& sides,
                  const RealOf<Scalar>& same, const std::function<bool(Index, Index, const RealOf<Scalar>&)>& judge) {
    using Real = RealOf<Scalar>;
    constexpr Index neighbours = 8;
    std::vector<std::pair<Real, Index>> along;
    for (const Index j : counted) along.emplace_back(along_slant(table.points[j]), j);
    std::sort(along.begin(), along.end());
    std::vector<bool> dropped(table.points.size());
    for (Index a = 0; a < count(along); ++a) {
        const Index i = along[a].second;
        const Real near = same * taxicab(table.points[i]);
        for (Index b = a + 1; b < std::min(count(along), a + neighbours) && along[b].first - along[a].first <= near;
             ++b) {
            const Index j = along[b].second;
            if (sides[i] == sides[j] || taxicab(Scalar(table.points[i] - table.points[j])) > near) continue;
            Real mismatch = 0;
            for (Index k = 0; k < table.values.cols(); ++k)
                mismatch = std::max(mismatch, taxicab(Scalar(table.values(i, k) - table.values(j, k))));
            const bool drop_i = table.weights[i] == table.weights[j] ? sides[i] : table.weights[i] < table.weights[j];
            if (judge(i, j, mismatch) && !dropped[drop_i ? j : i]) dropped[drop_i ? i : j] = true;
        }
    }
    counted.erase(std::remove_if(counted.begin(), counted.end(), [&](Index j) { return dropped[j]; }), counted.end());
}

/// Reflects the samples into the upper half-plane. Those that real coefficients could not come near are refused.
template <class Scalar> void fold_conjugates(Table<Scalar>& table, Indices& counted) {
    using Real = RealOf<Scalar>;
    const Real same = same_point_units * epsilon<Real>();
    const Real contradiction = Real(gross_mismatch) * largest_part(table.values);
    const char* const cure =
        "real_coefficients needs F(conj z) = conj F(z): mend the data, give one side only, or turn it off";
    std::vector<bool> below(table.points.size());
    for (const Index j : counted) {
        below[j] = im(table.points[j]) < 0;
        if (below[j]) table.points[j] = conjugate(table.points[j]);
        for (Index k = 0; k < table.values.cols(); ++k) {
            if (below[j]) table.values(j, k) = conjugate(table.values(j, k));
            if (im(table.points[j]) <= same * taxicab(table.points[j]) &&
                taxicab(im(table.values(j, k))) > contradiction)
                refuse(entry("Z", j) + " is real and " + entry("F", j) + " is not", cure);
        }
    }
    merge_images(table, counted, below, same, [&](Index i, Index j, const Real& mismatch) {
        if (mismatch > contradiction)
            refuse(entry("Z", j) + " is the conjugate of " + entry("Z", i) + ", but " + entry("F", j) +
                       " is not the conjugate of " + entry("F", i),
                   cure);
        return mismatch <= same * row_norm(table.values, i);
    });
}

/// Turns a row of f at z into one of R at z^2. False so near 0 that an odd function is 0 there, whatever R is.
template <class Work> bool fold_row(Vector<Work>& z, Matrix<Work>& f, Index j, int power) {
    const Work root = is_on_the_right(z[j]) ? z[j] : Work(-z[j]);
    if (power != 0 && (root == Work(0) || 2 * exponent_of(taxicab(root)) < least_exponent<RealOf<Work>>)) return false;
    for (Index k = 0; k < f.cols(); ++k) f(j, k) = times_to_the(f(j, k), z[j], -power);
    z[j] = times(root, root);
    return true;
}

/// Turns samples of f into those of R, with z in units of 2^exponent. `unit` is the rounding of the caller's type.
template <class Work>
void fold_parity(Table<Work>& table, Indices& counted, int power, int exponent, const RealOf<Work>& unit) {
    using Real = RealOf<Work>;
    const Symmetry symmetry = power == 0 ? Symmetry::even : Symmetry::odd;
    scale_by_power_of_two(table.points, -exponent);
    Real scale = 0;
    for (const Index j : counted) scale = std::max(scale, Real(table.weights[j] * row_norm(table.values, j)));
    std::vector<bool> left(table.points.size());
    Indices kept;
    for (const Index j : counted) {
        const Real distance = magnitude(table.points[j]);
        left[j] = !is_on_the_right(table.points[j]);
        if (fold_row(table.points, table.values, j, power)) kept.push_back(j);
        else if (distance == 0 && table.weights[j] * row_norm(table.values, j) > Real(gross_mismatch) * scale)
            refuse_asymmetry(entry("Z", j) + " is 0, and " + entry("F", j) + " is not", symmetry);
        if (power != 0)
            table.weights[j] = power > 0 ? Real(table.weights[j] * distance) : Real(table.weights[j] / distance);
    }
    if (kept.empty()) refuse("Z has no point but 0, where every odd function is 0", "give more samples");
    counted.swap(kept);
    const Real same = same_point_units * unit;
    merge_images(table, counted, left, same, [&](Index i, Index j, const Real& mismatch) {
        const auto [lighter, heavier] = std::minmax(table.weights[i], table.weights[j]);
        if (mismatch * lighter > Real(gross_mismatch) * scale)
            refuse_asymmetry(entry("Z", j) + " is minus " + entry("Z", i) + ", but " + entry("F", j) + " is not " +
                                 (power == 0 ? "" : "minus ") + entry("F", i),
                             symmetry);
        return mismatch * heavier <= same * scale;
    });
}

/// The same for the exact points. An odd function is exact at 0 by itself, or cannot be.
template <class Work>
Interpolation<Work> folded_interpolation(Interpolation<Work> interpolation, int power, int exponent,
                                         const RealOf<Work>& rounding) {
    scale_by_power_of_two(interpolation.z, -exponent);
    Indices kept;
    for (Index e = 0; e < interpolation.size(); ++e) {
        if (fold_row(interpolation.z, interpolation.f, e, power)) kept.push_back(e);
        else if (row_norm(interpolation.f, e) > rounding)
            refuse_asymmetry(exact_entry(e) + " is 0, and F there is not", Symmetry::odd);
    }
    return {rows_at(interpolation.z, kept), rows_at(interpolation.f, kept)};
}

} // namespace ratmax::detail
