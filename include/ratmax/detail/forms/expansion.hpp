// The partial fractions of one function.
#pragma once

#include <ratmax/detail/forms/regression.hpp>

namespace ratmax::detail {

/// 1 / (z - pole)^order
template <class Complex> Complex fraction_at(const Complex& z, const Complex& pole, int order) {
    const Complex first = inverse(Complex(z - pole));
    Complex term = first;
    for (int power = 1; power < order; ++power) term = times(term, first);
    return term;
}

/// A form that was filled in without orders has simple poles.
inline int order_in(const std::vector<int>& orders, Index k) { return k < count(orders) ? orders[k] : 1; }

/// polynomial(z) + sum(residues_k / (z - poles_k)^orders_k)
template <class Number, class Form> Number sum_of_fractions(const Form& form, const Number& z) {
    using Complex = typename decltype(form.poles)::Scalar;
    Complex sum(0);
    for (Index k = 0; k < form.poles.size() && (is_finite(z) || is_nan(z)); ++k)
        sum += times(form.residues[k], fraction_at(Complex(z), form.poles[k], order_in(form.orders, k)));
    return horner(form.polynomial.data(), form.polynomial.size(), z) + convert<Number>(sum);
}

/// A Form for the Regression.
template <class Scalar> struct Expansion {
    using Real = RealOf<Scalar>;
    using Complex = ComplexOf<Scalar>;
    using Work = ComplexOf<Working<Scalar>>;

    Vector<Complex> poles;
    std::vector<int> orders; ///< a repeated pole's stand together, from 1 up
    Index powers = 0;        ///< the terms of the polynomial
    bool is_real = false;
    Symmetry symmetry = Symmetry::none;
    Vector<Complex> residues = {};
    Vector<Scalar> polynomial = {};
    Real error = infinity<Real>();

    template <class Number> [[nodiscard]] Matrix<Number> values(const Vector<Number>& z) const {
        Matrix<Number> result(z.size(), 1);
        for (Index j = 0; j < z.size(); ++j) result(j) = sum_of_fractions(*this, z[j]);
        return result;
    }

    [[nodiscard]] Matrix<Work> basis(const Vector<Work>& z) const {
        Matrix<Work> columns(z.size(), poles.size() + powers);
        for (Index k = 0; k < columns.cols(); ++k)
            for (Index j = 0; j < z.size(); ++j)
                columns(j, k) = k < poles.size()    ? fraction(z[j], convert<Work>(poles[k]), orders[k])
                                : k == poles.size() ? Work(1)
                                                    : times(columns(j, k - 1), z[j]);
        return columns;
    }

    void take(const Matrix<Work>& x) {
        polynomial.setZero(std::max<Index>(powers, 1));
        residues.resize(poles.size());
        for (Index k = 0; k < powers; ++k) polynomial[k] = convert<Scalar>(x(poles.size() + k));
        for (Index k = 0; k < poles.size(); ++k) residues[k] = convert<Complex>(residue(x, k));
        if (symmetry != Symmetry::none) mirror();
    }

    void scale_by(const Real& factor) {
        scale(residues, factor);
        scale(polynomial, factor);
    }

private:
    /// The column that a pole's coefficient multiplies. For real functions a conjugate pair shares its two columns, so
    /// that real coefficients span them.
    [[nodiscard]] Work fraction(const Work& z, const Work& pole, int order) const {
        const Work term = fraction_at(z, pole, order);
        if (!is_real || im(pole) == 0) return term;
        const Work mirrored = fraction_at(z, conjugate(pole), order);
        return im(pole) > 0 ? Work(term + mirrored) : times(Work(0, 1), Work(mirrored - term));
    }

    /// The first from `from` on that has this pole and order.
    [[nodiscard]] Index place_of(const Complex& pole, int order, Index from = 0) const {
        while (from < poles.size() && (poles[from] != pole || orders[from] != order)) ++from;
        return from;
    }

    [[nodiscard]] Work residue(const Matrix<Work>& x, Index k) const {
        if (!is_real || im(poles[k]) == 0) return x(k);
        const Index partner = place_of(conjugate(poles[k]), orders[k]);
        return im(poles[k]) > 0 ? Work(re(x(k)), re(x(partner))) : Work(re(x(partner)), -re(x(k)));
    }

    /// Leaves the even part, or the odd one.
    void mirror() {
        const bool odd = symmetry == Symmetry::odd;
        for (Index i = odd ? 0 : 1; i < polynomial.size(); i += 2) polynomial[i] = Scalar(0);
        for (Index k = 0; k < poles.size(); ++k) {
            const Index image = place_of(-poles[k], orders[k], k);
            const Real sign = odd == (orders[k] % 2 == 1) ? 1 : -1;
            if (image == poles.size()) continue;
            residues[k] = (residues[k] + residues[image] * sign) / Real(2);
            residues[image] = residues[k] * sign;
        }
    }
};

template <class Scalar>
RealOf<Scalar> error_on_domain(const Expansion<Scalar>& expansion, const Samples<Scalar>& survey,
                               const RealOf<Scalar>& fit_error) {
    using Fine = Wider<Scalar>;
    using Complex = ComplexOf<Fine>;
    constexpr int units_per_term = 2; // a difference, an inverse and a product
    const Vector<Fine> polynomial = convert_all<Fine>(expansion.polynomial);
    return error_on_domain(survey, fit_error, [&](const Fine& z) {
        Complex sum(0);
        RealOf<Fine> slack =
            horner_slack(polynomial.data(), polynomial.size(), z, std::numeric_limits<RealOf<Scalar>>::min());
        for (Index k = 0; k < expansion.poles.size(); ++k) {
            const Complex term =
                times(convert<Complex>(expansion.residues(k)),
                      fraction_at(Complex(z), convert<Complex>(expansion.poles[k]), expansion.orders[k]));
            sum += term;
            slack +=
                units_per_term * expansion.orders[k] * taxicab(convert<Fine>(term)) + taxicab(convert<Fine>(sum)) / 2;
        }
        const Fine value = horner(polynomial.data(), polynomial.size(), z) + convert<Fine>(sum);
        return std::pair(value, RealOf<Fine>(slack + taxicab(value) / 2));
    });
}

/// A pole that is at infinity but for rounding goes into the polynomial part, if the error allows. In a passive
/// fit, even a far pole matters.
template <class Scalar> Expansion<Scalar> expansion_of(const Result<Scalar>& fit) {
    using Real = RealOf<Scalar>;
    const std::vector<Barycentric<Scalar>> functions{fit.function};
    const Regression regression(functions, fit.samples, fit);
    const Index terms = regression.numerator_terms();
    const auto with_poles = [&](const Vector<ComplexOf<Scalar>>& poles) {
        std::vector<int> orders(poles.size(), 1);
        for (Index k = 1; k < poles.size(); ++k)
            if (poles[k] == poles[k - 1] && regression.is_fixed(poles[k])) orders[k] += orders[k - 1];
        return regression.fitted(Expansion<Scalar>{poles, orders, std::max<Index>(terms - poles.size(), 0),
                                                   regression.is_real, fit.options.symmetry});
    };
    Expansion<Scalar> best = with_poles(regression.poles());
    if (!is_finite(best.error)) best = with_poles(regression.off_the_samples(best.poles));
    const Real extent = largest_part(fit.samples.points);
    while (best.poles.size() > 0 && !limits_values(fit.options)) {
        const Real farthest = largest_part(best.poles);
        const Real far_out =
            regression.keeps_error(best.error) ? Real(1 / square_root(square_root(epsilon<Real>()))) : Real(4);
        if (!(farthest > extent * far_out)) break;
        Indices nearer;
        for (Index k = 0; k < best.poles.size(); ++k)
            if (std::max(taxicab(re(best.poles[k])), taxicab(im(best.poles[k]))) < farthest / 2 ||
                regression.is_fixed(best.poles[k]))
                nearer.push_back(k);
        if (count(nearer) == best.poles.size()) break;
        Expansion<Scalar> fewer = with_poles(rows_at(best.poles, nearer));
        if (!(fewer.error <= std::max(best.error, regression.rounding()))) break;
        best = std::move(fewer);
    }
    return best;
}

} // namespace ratmax::detail
