// An even or odd function is r(z) = z^power R(z^2), and R is fitted at half the degree.
#pragma once

#include <ratmax/detail/problem/exact_values.hpp>
#include <ratmax/detail/problem/support.hpp>
#include <ratmax/detail/transforms/reflection.hpp>

namespace ratmax::detail {

/// The same function, with support point j in another place.
template <class Scalar> void move_support_point(Fit<Scalar>& fit, Index j, const Scalar& place) {
    for (Matrix<Scalar>* side : {&fit.alpha, &fit.beta})
        for (Index c = 0; c < side->cols(); ++c) {
            Scalar at_place(0);
            for (Index k = 0; k < fit.t.size(); ++k) {
                Scalar& weight = (*side)(k, c);
                at_place += times(weight, divided(Scalar(place - fit.t[j]), Scalar(place - fit.t[k])));
                weight = times(weight, divided(Scalar(fit.t[k] - fit.t[j]), Scalar(fit.t[k] - place)));
            }
            (*side)(j, c) = at_place;
        }
    fit.t[j] = place;
}

/// The same, so that real coefficients stay real. `place` is real.
template <class Scalar> void move_to_real_point(Fit<Scalar>& fit, Index j, const Scalar& place) {
    const auto place_of = [&fit](const Scalar& t) {
        return Index(std::find(fit.t.data(), fit.t.data() + fit.t.size(), t) - fit.t.data());
    };
    const bool real = is_complex<Scalar> && is_self_conjugate(fit.t, copy_of_column(fit.beta));
    const Scalar left = fit.t[j];
    Indices real_columns;
    for (Index c = 0; c < fit.alpha.cols() && real; ++c)
        if (is_self_conjugate(fit.t, copy_of_column(fit.alpha, c))) real_columns.push_back(c);
    move_support_point(fit, j, place);
    if (!real) return;
    if (im(left) != 0) move_support_point(fit, place_of(conjugate(left)), Scalar(along_slant(left)));
    for (Index k = 0; k < fit.t.size(); ++k) {
        const Index image = place_of(conjugate(fit.t[k]));
        const auto conform = [&](Scalar* weights) {
            weights[k] = image == k ? Scalar(re(weights[k])) : conjugate(weights[image]);
        };
        conform(fit.beta.data());
        for (const Index c : real_columns) conform(&fit.alpha(0, c));
    }
}

/// An odd number of support points must include 0. In an even number no pair may nearly meet there, or its two terms
/// would cancel. Only a point with a fair share of the denominator at the new place can move without loss of digits.
template <class Scalar> void arrange_about_zero(Fit<Scalar>& fit, bool needs_zero, Index exact_points) {
    using Real = RealOf<Scalar>;
    constexpr int evenly = 9; // -3, -1, 1, 3, squared
    constexpr int far_nearer = 16;
    constexpr double fair = 1e-3;
    Vector<Real> nearness(fit.t.size());
    for (Index k = 0; k < nearness.size(); ++k) nearness[k] = -taxicab(fit.t[k]);
    const Index nearest = index_of_largest(nearness);
    const Real distance = -std::exchange(nearness[nearest], -infinity<Real>());
    const Real place = needs_zero ? Real(0) : Real((fit.t.size() > 1 ? Real(-nearness.maxCoeff()) : Real(1)) / evenly);
    if (needs_zero ? distance == 0 : !(distance * far_nearer < place)) return;
    Vector<Real> shares(fit.t.size());
    for (Index k = 0; k < shares.size(); ++k)
        shares[k] =
            taxicab(fit.beta(k)) / taxicab(Scalar(fit.t[k] - place)) * Real(needs_zero && k < exact_points ? fair : 1);
    if (needs_zero) move_to_real_point(fit, index_of_largest(shares), Scalar(place));
    else if (shares[nearest] > shares.maxCoeff() * Real(fair)) move_to_real_point(fit, nearest, Scalar(place));
}

template <class Scalar> class Parity : public Transform<Scalar> {
public:
    using Real = RealOf<Scalar>;

    /// The power is 0 for an even function. An odd one has 1, or -1 if it has a pole at 0. A detected symmetry may be
    /// about another `centre` than z = 0, and another `offset` than f = 0.
    Parity(Origin origin, int power, const Real& centre = 0, const Real& offset = 0)
        : origin_(origin), power_(power), centre_(centre), offset_(offset) {}

    /// z is scaled before it is squared, which could overflow.
    bool reduce(SampleSet<Scalar>& samples) const override {
        Table<Scalar>& table = samples.writable();
        for (Scalar& z : table.points) z -= centre_;
        for (Index i = 0; i < table.values.size(); ++i) table.values(i) -= offset_;
        const int exponent = exponent_of(largest_part(rows_at(table.points, samples.counted)));
        scale_by_power_of_two(table.points, -exponent);
        if (!fold(samples, {origin_, false, power_ == 0 ? 1 : -1, times_power_of_two(taxicab(centre_), -exponent)}))
            return false;
        square_exact(samples.exact, exponent, same_point_units * samples.unit * largest_part(table.values));
        Index kept = 0;
        for (const Index j : samples.counted) {
            const Real distance = magnitude(table.points[j]);
            if (square_row(table.points, table.values, j)) samples.counted[kept++] = j;
            table.weights[j] = times_to_the(table.weights[j], distance, power_);
        }
        if (kept == 0) refuse("Z has no point but 0, where every odd function is 0", "give more samples");
        samples.counted.resize(kept);
        const auto square = [&](const Real& x) { return squared(times_power_of_two(Real(x - centre_), -exponent)); };
        for (auto& ends : samples.intervals)
            ends = {square(std::clamp(centre_, ends.first, ends.second)),
                    std::max(square(ends.first), square(ends.second))};
        std::optional<int>& most = samples.growth.most;
        if (most) most = (*samples.growth.under(power_ == 0 ? Symmetry::even : Symmetry::odd).most - power_) / 2;
        samples.units.point += 2 * exponent;
        samples.units.value -= power_ * exponent;
        return true;
    }

    [[nodiscard]] Degree reduce_type(Degree type) const override {
        return {(type.numerator + 2 - int(power_ > 0)) / 2 - 1, (type.denominator + 2 - int(power_ < 0)) / 2 - 1};
    }
    [[nodiscard]] Degree lift_type(Degree type) const override {
        return {2 * type.numerator + int(power_ > 0), 2 * type.denominator + int(power_ < 0)};
    }

    /// r gets as few support points as its type needs, in pairs t and -t. For z / (z^2 - t^2) and t / (z^2 - t^2) are
    /// half the sum and the difference of 1 / (z - t) and 1 / (z + t).
    void lift(Fit<Scalar>& fit, Units& units, Index exact_points) const override {
        scale_by_power_of_two(fit.t, lift_units(units));
        if (largest_part(fit.alpha) == 0) {
            fit = zero_fit<Scalar>(fit.alpha.cols());
            return;
        }
        const Index size = terms_of(lift_type(fit.degree));
        arrange_about_zero(fit, size % 2 == 1, exact_points);
        const int lower_power = int(power_ < 0) - int(size % 2 == 0);
        Fit<Scalar> whole{Vector<Scalar>(size), Matrix<Scalar>(size, fit.alpha.cols()), Matrix<Scalar>(size, 1),
                          lift_type(fit.degree)};
        for (Index k = 0, next = 0; k < fit.t.size(); ++k) {
            const Scalar t = principal_root(fit.t[k]);
            const Index place = t == Scalar(0) ? size - 1 : std::exchange(next, next + 2);
            const auto put = [&](Scalar* weights, const Scalar& weight, int power) {
                weights[place] = times_to_the(weight, t, power) * Real(t == Scalar(0) ? 2 : 1);
                if (t != Scalar(0)) weights[place + 1] = power == 0 ? weights[place] : Scalar(-weights[place]);
            };
            put(whole.t.data(), Scalar(1), 1);
            put(whole.beta.data(), fit.beta(k), lower_power);
            for (Index c = 0; c < fit.alpha.cols(); ++c) put(&whole.alpha(0, c), fit.alpha(k, c), lower_power + power_);
        }
        fit = std::move(whole);
    }

    /// The same for a search that goes on without the symmetry. It has no use for pairs, whose terms cancel unless they
    /// are summed together, so the support is chosen among these points of the whole problem.
    [[nodiscard]] Fit<Scalar> lift_among(const Problem<Scalar>& whole, const Indices& points,
                                         const Fit<Scalar>& reduced, const Units& units, Degree type) const {
        const auto centred = [&](const Scalar& z) { return times_power_of_two(Scalar(z - centre_), -units.point / 2); };
        const auto squares_of = [&](Vector<Scalar> z) {
            for (Scalar& point : z) point = squared(centred(point));
            return z;
        };
        // The type is lowered on both sides alike, as far as the lifted one allows.
        const Degree own = lift_type(reduced.degree);
        type = lowered(type, std::min(type.numerator - std::max(own.numerator, offset_ == 0 ? 0 : own.denominator),
                                      type.denominator - own.denominator));
        const Vector<Scalar> among = rows_at(whole.z, points);
        const Logs potential = times_power(inverse_denominator_logs(squares_of(among), reduced),
                                           logs_of(rows_at(whole.w, points)), one_half);
        const Vector<Scalar> t = choose_nodes(among, potential, terms_of(type), Span::any, 2);
        const Matrix<Scalar> carry = transfer(reduced.t, t, squares_of(t)).matrix;
        Fit<Scalar> fit{t, product(carry, reduced.alpha), product(carry, reduced.beta), type};
        for (Index k = 0; k < t.size() && power_ == 1; ++k)
            fit.alpha(k) = fit.alpha(k) * centred(t[k]) + offset_ * fit.beta(k);
        fit.normalize();
        return spaces_of(whole, points, fit).conformed(fit);
    }

    void lift_exact(Interpolation<Scalar>& exact, Units& units) const override {
        scale_by_power_of_two(exact.z, lift_units(units));
        for (Scalar& z : exact.z) z = principal_root(z);
        for (Index i = 0; i < exact.f.size(); ++i)
            exact.f(i) = times_to_the(exact.f(i), exact.z[i % exact.size()], power_);
    }

    /// The rounding of z^2 does about as much to a bound as it does to the fit's own errors.
    [[nodiscard]] Real rounding(const Problem<Scalar>& reduced, const Fit<Scalar>& fit) const override {
        constexpr int units_moved = 4; // of which a square's rounding is at most half
        Problem<Scalar> moved = reduced;
        scale(moved.z, Real(1 + units_moved * epsilon<Real>()));
        Matrix<Scalar> change = scan(reduced, fit).error;
        add_multiple(change, Scalar(-1), scan(moved, fit).error);
        return all_finite(change) ? Real(largest_part(change) / 2) : infinity<Real>();
    }

private:
    /// Returns the odd power of two that has no root, and so must go into z^2 itself.
    int lift_units(Units& units) const {
        units.value += power_ * (units.point / 2);
        return std::exchange(units.point, units.point / 2) % 2;
    }

    /// Turns a row of f at z into one of R at z^2. False so near 0 that an odd function is 0 there, whatever R is.
    bool square_row(Vector<Scalar>& z, Matrix<Scalar>& f, Index j) const {
        const Scalar root = is_on_the_right(z[j]) ? z[j] : Scalar(-z[j]);
        if (power_ != 0 && (root == Scalar(0) || 2 * exponent_of(taxicab(root)) < least_exponent<Real>)) return false;
        for (Index k = 0; k < f.cols(); ++k) f(j, k) = times_to_the(f(j, k), z[j], -power_);
        z[j] = times(root, root);
        return true;
    }

    /// An odd function is exact at 0 by itself, or cannot be.
    void square_exact(Interpolation<Scalar>& exact, int exponent, const Real& negligible) const {
        scale_by_power_of_two(exact.z, -exponent);
        Indices kept;
        for (Index e = 0; e < exact.size(); ++e) {
            if (square_row(exact.z, exact.f, e)) kept.push_back(e);
            else if (row_norm(exact.f, e) > negligible)
                refuse_asymmetry(exact_entry(e) + " is 0, and F there is not", Symmetry::odd);
        }
        exact = {rows_at(exact.z, kept), rows_at(exact.f, kept)};
    }

    Origin origin_;
    int power_;
    Real centre_, offset_;
};

} // namespace ratmax::detail
