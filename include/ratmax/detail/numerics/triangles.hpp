// Upper triangles with a real diagonal: how they are made, and solved with.
#pragma once

#include <ratmax/detail/numerics/dense.hpp>

#include <array>

namespace ratmax::detail {

/// x <- R^-1 x, for as many leading rows and columns as x has entries. All but the triangles on the diagonal is left
/// to the tiles, here and below.
template <class Field> void solve_upper(const Matrix<Field>& r, Column<Field> x) {
    for (Index end = x.size(), first = 0; end > 0; end = first) {
        first = (end - 1) / tile_columns * tile_columns;
        for (Index k = end - 1; k >= first; --k) {
            Field rest = x[k];
            for (Index i = end - 1; i > k; --i) rest -= times(r(k, i), x[i]);
            x[k] = rest * RealOf<Field>(1 / re(r(k, k)));
        }
        add_block<Field>({x.data()}, -1, entries_of(r, 0, first), {&x[first]}, first, end - first, 1);
    }
}

/// x <- R^-H x, likewise.
template <class Field> void solve_upper_adjoint(const Matrix<Field>& r, Column<Field> x) {
    std::array<Field, tile_columns> known;
    for (Index first = 0; first < x.size(); first += tile_columns) {
        const Index end = std::min(first + tile_columns, x.size());
        set_inner<Field>({known.data()}, entries_of(r, 0, first), {x.data()}, first, end - first, 1);
        for (Index k = first; k < end; ++k) {
            Field rest = x[k] - known[k - first];
            for (Index i = first; i < k; ++i) rest -= times(conjugate(r(i, k)), x[i]);
            x[k] = rest * RealOf<Field>(1 / re(r(k, k)));
        }
    }
}

/// Solves R^H R x = b - c normal for the x with normal . x = 0, in place of b, and spoils the normal. Returns c.
template <class Real> Real solve_within(const Matrix<Real>& r, Column<Real> b, Column<Real> normal) {
    solve_upper_adjoint(r, b);
    solve_upper_adjoint(r, normal);
    Real c = dot(normal, b) / dot(normal, normal);
    add_multiple(b, -c, normal);
    solve_upper(r, b);
    return c;
}

/// Takes a column out of the leading triangle of this size. The rotations that restore its shape turn x too.
template <class Real> void remove_column(Matrix<Real>& r, Index position, Index size, Column<Real> x) {
    for (Index k = position; k + 1 < size; ++k) std::copy_n(&r(0, k + 1), k + 2, &r(0, k));
    for (Index k = position; k + 1 < size; ++k) {
        const Real length = square_root(Real(squared(r(k, k)) + squared(r(k + 1, k))));
        const Real cosine = r(k, k) / length;
        const Real sine = r(k + 1, k) / length;
        const auto rotate = [&](Real& upper, Real& lower) {
            const Real old = upper;
            upper = cosine * old + sine * lower;
            lower = cosine * lower - sine * old;
        };
        for (Index i = k; i + 1 < size; ++i) rotate(r(k, i), r(k + 1, i));
        rotate(x[k], x[k + 1]);
    }
}

/// R^-1 x
template <class Field> Matrix<Field> upper_solution(const Matrix<Field>& r, Matrix<Field> x) {
    for (Index k = 0; k < x.cols(); ++k) solve_upper(r, column(x, k));
    return x;
}

/// Adds sign times the columns of a from `from` to `to`, as R combines them, to the `width` columns from `to` on.
template <class Field>
void add_earlier_columns(Matrix<Field>& a, int sign, const Matrix<Field>& r, Index from, Index to, Index width) {
    if (from < to)
        add_block(block_at(a, 0, to), sign, entries_of(a, 0, from), entries_of(r, from, to), a.rows(), to - from,
                  width);
}

/// a R^-1
template <class Field> Matrix<Field> over_upper(Matrix<Field> a, const Matrix<Field>& r, Meter& meter) {
    for (Index k = 0; k < a.cols(); ++k) {
        meter.spend(operations<Field>(a.rows(), k));
        const Index first = k - k % tile_columns;
        if (k == first) add_earlier_columns(a, -1, r, 0, k, std::min(tile_columns, a.cols() - k));
        add_earlier_columns(a, -1, r, first, k, 1);
        scale(column(a, k), RealOf<Field>(1 / re(r(k, k))));
    }
    return a;
}

/// a R
template <class Field> Matrix<Field> times_upper(Matrix<Field> a, const Matrix<Field>& r, Meter& meter) {
    for (Index k = a.cols() - 1; k >= 0; --k) {
        meter.spend(operations<Field>(a.rows(), k));
        const Index first = k - k % tile_columns;
        scale(column(a, k), re(r(k, k)));
        add_earlier_columns(a, 1, r, first, k, 1);
        if (k == first) add_earlier_columns(a, 1, r, 0, k, std::min(tile_columns, a.cols() - k));
    }
    return a;
}

/// A projected column that is no longer than this has vanished. It becomes zero, with this as its diagonal entry of R,
/// so that R stays invertible and inverse iteration finds the null vector.
template <class Real> Real least_remainder(const Real& removed, const Real& length) {
    constexpr double below_rounding = 1.0 / 16;
    return epsilon<Real>() * below_rounding * (removed + length > 0 ? removed : epsilon<Real>());
}

/// Scales a projected column to unit length, and returns the diagonal entry of R.
template <class Field> RealOf<Field> normalize_remainder(Column<Field> x, const RealOf<Field>& removed) {
    using Real = RealOf<Field>;
    const Real length = norm(x);
    const Real least = least_remainder(removed, length);
    const bool vanished = !(length > least);
    scale(x, vanished ? Real(0) : Real(1 / length));
    return vanished ? least : length;
}

/// Modified Gram-Schmidt among the columns of a from `begin` to before `stop`.
template <class Field>
void orthonormalize_among(Matrix<Field>& a, Matrix<Field>& r, Index begin, Index stop, Meter& meter) {
    constexpr Index cached_bytes = 24'000; // of a panel, which stays in the first-level cache while Q passes
    const Index panel =
        tile_columns * std::max<Index>(cached_bytes / Index(tile_columns * sizeof(Field)) / (a.rows() + 1), 1);
    for (Index first = begin; first < stop; first += panel) {
        const Index end = std::min(first + panel, stop);
        for (Index i = begin; i < end; ++i) {
            if (i >= first) {
                meter.spend(2 * operations<Field>(a.rows(), i - begin, 2));
                r(i, i) = normalize_remainder(column(a, i), norm(column(r, i, i)));
            }
            // Row i of R is found as its mirror image below the diagonal, where it is a column.
            const Index next = std::max(first, i + 1);
            if (next == end) break;
            set_inner(block_at(r, next, i), entries_of(a, 0, next), entries_of(a, 0, i), a.rows(), end - next, 1);
            for (Index k = next; k < end; ++k) r(i, k) = conjugate(std::exchange(r(k, i), Field(0)));
            add_block(block_at(a, 0, next), -1, entries_of(a, 0, i), entries_of(r, i, next), a.rows(), 1, end - next);
        }
    }
}

/// What rounding has left those columns in common. Solving with its upper triangle turns their products with a vector
/// into what taking them out one after another would give (Swirydowicz and others).
template <class Field> Matrix<Field> overlaps_of(const Matrix<Field>& a, Index begin, Index stop) {
    const Index size = stop - begin;
    Matrix<Field> overlaps(size, size);
    set_inner(block_at(overlaps), entries_of(a, 0, begin), entries_of(a, 0, begin), a.rows(), size, size);
    for (Index i = 0; i < size; ++i) overlaps(i, i) = Field(1);
    return overlaps;
}

/// Takes them out of all later ones by whole products.
template <class Field>
void project_later_columns(Matrix<Field>& a, Matrix<Field>& r, Index begin, Index stop, Meter& meter) {
    const Index size = stop - begin;
    const Matrix<Field> overlaps = overlaps_of(a, begin, stop);
    for (Index first = stop; first < a.cols(); first += streamed_columns) {
        const Index width = std::min(streamed_columns, a.cols() - first);
        meter.spend(4 * operations<Field>(a.rows(), size, width));
        set_inner(block_at(r, begin, first), entries_of(a, 0, begin), entries_of(a, 0, first), a.rows(), size, width);
        for (Index k = first; k < first + width; ++k) {
            solve_upper_adjoint(overlaps, Column<Field>(&r(begin, k), size));
            for (Index i = begin; i < stop; ++i) r(k, i) = Field(0);
        }
        add_block(block_at(a, 0, first), -1, entries_of(a, 0, begin), entries_of(r, begin, first), a.rows(), size,
                  width);
    }
}

/// Overwrites a with Q, and r with R. Modified Gram-Schmidt, whose R is as accurate as Householder's (Bjorck, Paige).
template <class Field> void orthonormalize(Matrix<Field>& a, Matrix<Field>& r, Meter& meter) {
    constexpr Index panel_columns = 4 * tile_columns;
    r.resize(a.cols(), a.cols());
    for (Index begin = 0, stop = 0; begin < a.cols(); begin = stop) {
        stop = a.cols() - begin > 2 * panel_columns ? begin + panel_columns : a.cols();
        orthonormalize_among(a, r, begin, stop, meter);
        if (stop < a.cols()) project_later_columns(a, r, begin, stop, meter);
    }
}

template <class Field> Matrix<Field> orthonormalize(Matrix<Field>& a, Meter& meter) {
    Matrix<Field> r;
    orthonormalize(a, r, meter);
    return r;
}

/// Overwrites the upper triangle of a Hermitian matrix with the R of R^H R. False unless every pivot keeps more than
/// `least` of its diagonal entry.
template <class Field> bool cholesky(Matrix<Field>& a, Meter& meter, const RealOf<Field>& least = 0) {
    for (Index k = 0; k < a.cols(); ++k) {
        meter.spend(operations<Field>(k, k));
        const RealOf<Field> whole = re(a(k, k));
        set_inner(block_at(a, k, k), entries_of(a, 0, k), entries_of(a, 0, k), k, a.cols() - k, 1);
        const RealOf<Field> pivot = whole - re(a(k, k));
        if (!(pivot > least * whole) || !(pivot > 0) || !is_finite(pivot)) return false;
        a(k, k) = square_root(pivot);
        const RealOf<Field> unit = 1 / re(a(k, k));
        for (Index i = k + 1; i < a.cols(); ++i)
            a(k, i) = (a(k, i) - conjugate(std::exchange(a(i, k), Field(0)))) * unit;
    }
    return true;
}

} // namespace ratmax::detail
