// A strictly positive real function with a fit's own poles. A multiple of it, added to the diagonal, lifts the real
// part everywhere and keeps the type. A constant would do that too, but beside a small impedance it would cost as much
// error as the largest one may lack. So each pole has a term that is as large as the samples allow.
#pragma once

#include <ratmax/detail/constraints/region.hpp>
#include <ratmax/detail/numerics/points.hpp>
#include <ratmax/detail/problem/fit.hpp>

namespace ratmax::detail {

/// How large the added loss is to be.
template <class Real> struct LossSize {
    Vector<std::complex<Real>> points;
    Vector<Real> weights;
    Real error = 1;               ///< its largest weighted size at the points
    Real gain = infinity<Real>(); ///< and the most that it may reach anywhere on the boundary

    /// On enough of the samples, for a fit to them whose error is the 2-norm over so many ports' entries.
    template <class Scalar, class Weight>
    static LossSize of(const Vector<Scalar>& z, const Vector<Weight>& w, const Real& scale, Index ports) {
        constexpr Index enough = 512;
        Indices counted;
        for (Index j = 0; j < z.size(); ++j)
            if (w[j] > 0) counted.push_back(j);
        Indices some = spread(count(counted), enough);
        for (Index& j : some) j = counted[j];
        return {convert_all<std::complex<Real>>(rows_at(z, some)), convert_all<Real>(rows_at(w, some)),
                (scale > 0 ? scale : Real(1)) / square_root(Real(ports))};
    }
};

template <class Real> class AddedLoss {
public:
    using Complex = std::complex<Real>;

    /// The poles are stable. Far out, the fit goes like s^growth, where the growth is -1, 0 or 1.
    AddedLoss(const LossSize<Real>& size, const Poles<Real>& poles, Region region, int growth, bool mirrored)
        : region_(region), growth_(growth), mirrored_(mirrored) {
        Real farthest = 0;
        for (const Complex& pole : poles) farthest = std::max(farthest, magnitude(pole));
        for (const Complex& pole : poles) {
            terms_.push_back({Shape::peak, pole});
            if (growth >= 0 && !region.is_disk && magnitude(pole) == farthest) terms_.push_back({Shape::dip, pole});
        }
        if (growth >= 0) terms_.push_back({Shape::constant});
        if (growth > 0) terms_.push_back({Shape::slope});
        Vector<Complex> sums = Vector<Complex>::Zero(size.points.size());
        Vector<Complex> values(sums.size());
        Real gain = 0;
        for (Term& term : terms_) {
            for (Index j = 0; j < values.size(); ++j) values[j] = unit_at(term, size.points[j]) * size.weights[j];
            Real largest = largest_part(values);
            for (Index j = 0; j < values.size() && mirrored && im(term.pole) != 0; ++j)
                largest =
                    std::max(largest, Real(largest_of(unit_at(term, conjugate(size.points[j]))) * size.weights[j]));
            gain += term.factor = std::min(Real(size.error / largest), size.gain);
            add_multiple(sums, Complex(term.factor), values);
        }
        const Real share = std::min(Real(size.error / largest_part(sums)), Real(size.gain / gain));
        for (Term& term : terms_) term.factor *= share;
    }

    /// Without its term in s. If it is mirrored, the values at conjugate points are exactly conjugate.
    [[nodiscard]] Complex proper_at(const Complex& z) const {
        if (mirrored_ && im(z) < 0) return conjugate(proper_at(conjugate(z)));
        Complex sum(0);
        for (const Term& term : terms_)
            if (term.shape != Shape::slope) sum += unit_at(term, z) * term.factor;
        return mirrored_ && im(z) == 0 ? Complex(re(sum)) : sum;
    }

    [[nodiscard]] Complex at(const Complex& z) const { return proper_at(z) + z * (growth_ > 0 ? leading() : Real(0)); }

    /// On the boundary, where it is a sum of squares and loses no digits.
    [[nodiscard]] Real real_part(const Complex& z) const {
        Real sum = 0;
        for (const Term& term : terms_) {
            if (term.shape == Shape::constant) sum += term.factor;
            if (term.shape == Shape::constant || term.shape == Shape::slope) continue;
            const Real above = term.shape == Shape::peak ? region_.depth(term.pole) : Real(im(z) - im(term.pole));
            sum += term.factor * squared(Real(above / magnitude(Complex(z - term.pole))));
        }
        return sum;
    }

    /// The coefficient of s^growth, if the growth is not 0.
    [[nodiscard]] Real leading() const {
        if (growth_ > 0) return terms_.back().factor;
        Real sum = 0;
        for (const Term& term : terms_) sum += term.factor * region_.depth(term.pole);
        return sum;
    }

private:
    /// Of a term's real part along the boundary. A peak and a dip lie beside their pole, and together make 1.
    enum class Shape { peak, dip, constant, slope };

    struct Term {
        Shape shape;
        Complex pole = {};
        Real factor = 0;
    };

    static Real largest_of(const Complex& z) { return std::max(taxicab(re(z)), taxicab(im(z))); }

    [[nodiscard]] Complex unit_at(const Term& term, const Complex& z) const {
        if (term.shape == Shape::constant || term.shape == Shape::slope)
            return term.shape == Shape::slope ? z : Complex(1);
        const Complex& pole = term.pole;
        const Real depth = region_.depth(pole);
        const Complex above = term.shape == Shape::dip ? Complex(z - Complex(0, im(pole)))
                              : region_.is_disk
                                  ? Complex((z + pole) * Real(depth / (2 * region_.radius<Real>() - depth)))
                                  : Complex(depth);
        return times(above, inverse(Complex(z - pole)));
    }

    Region region_;
    int growth_;
    bool mirrored_;
    std::vector<Term> terms_;
};

} // namespace ratmax::detail
