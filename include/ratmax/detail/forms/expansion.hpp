// The partial fractions of one function.
#pragma once

#include <ratmax/detail/forms/regression.hpp>

namespace ratmax::detail {

/// polynomial(z) + sum(residues_k / (z - poles_k))
template <class Number, class Complex, class Scalar>
Number sum_of_fractions(const Vector<Complex>& poles, const Complex* residues, const Scalar* polynomial, Index terms,
                        const Number& z) {
    Complex sum(0);
    for (Index k = 0; k < poles.size() && (is_finite(z) || is_nan(z)); ++k)
        sum += times(residues[k], inverse(Complex(Complex(z) - poles[k])));
    return horner(polynomial, terms, z) + convert<Number>(sum);
}

/// A Form for the Regression.
template <class Scalar> struct Expansion {
    using Real = RealOf<Scalar>;
    using Complex = ComplexOf<Scalar>;
    using Work = ComplexOf<Working<Scalar>>;

    Vector<Complex> poles;
    Index powers = 0; ///< the terms of the polynomial
    bool is_real = false;
    Symmetry symmetry = Symmetry::none;
    Vector<Complex> residues = {};
    Vector<Scalar> polynomial = {};
    Real error = infinity<Real>();

    template <class Number> [[nodiscard]] Matrix<Number> values(const Vector<Number>& z) const {
        Matrix<Number> result(z.size(), 1);
        for (Index j = 0; j < z.size(); ++j)
            result(j) = sum_of_fractions(poles, residues.data(), polynomial.data(), polynomial.size(), z[j]);
        return result;
    }

    [[nodiscard]] Matrix<Work> basis(const Vector<Work>& z) const {
        Matrix<Work> columns(z.size(), poles.size() + powers);
        for (Index k = 0; k < columns.cols(); ++k)
            for (Index j = 0; j < z.size(); ++j)
                columns(j, k) = k < poles.size()    ? fraction(z[j], convert<Work>(poles[k]))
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
    [[nodiscard]] Work fraction(const Work& z, const Work& pole) const {
        const Work term = inverse(Work(z - pole));
        if (!is_real || im(pole) == 0) return term;
        const Work mirrored = inverse(Work(z - conjugate(pole)));
        return im(pole) > 0 ? Work(term + mirrored) : times(Work(0, 1), Work(mirrored - term));
    }

    [[nodiscard]] Index place_of(const Complex& pole, Index from = 0) const {
        return std::find(poles.data() + from, poles.data() + poles.size(), pole) - poles.data();
    }

    [[nodiscard]] Work residue(const Matrix<Work>& x, Index k) const {
        if (!is_real || im(poles[k]) == 0) return x(k);
        const Index partner = place_of(conjugate(poles[k]));
        return im(poles[k]) > 0 ? Work(re(x(k)), re(x(partner))) : Work(re(x(partner)), -re(x(k)));
    }

    /// Leaves the even part, or the odd one.
    void mirror() {
        const bool odd = symmetry == Symmetry::odd;
        const Real sign = odd ? 1 : -1;
        for (Index i = odd ? 0 : 1; i < polynomial.size(); i += 2) polynomial[i] = Scalar(0);
        for (Index k = 0; k < poles.size(); ++k) {
            const Index image = place_of(-poles[k], k);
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
            const Complex term = times(convert<Complex>(expansion.residues(k)),
                                       inverse(Complex(Complex(z) - convert<Complex>(expansion.poles[k]))));
            sum += term;
            slack += units_per_term * taxicab(convert<Fine>(term)) + taxicab(convert<Fine>(sum)) / 2;
        }
        const Fine value = horner(polynomial.data(), polynomial.size(), z) + convert<Fine>(sum);
        return std::pair(value, RealOf<Fine>(slack + taxicab(value) / 2));
    });
}

/// A pole that is at infinity but for rounding goes into the polynomial part, if the error allows. With a limit on
/// the gain, even a far pole matters.
template <class Scalar> Expansion<Scalar> expansion_of(const Result<Scalar>& fit) {
    using Real = RealOf<Scalar>;
    const std::vector<Barycentric<Scalar>> functions{fit.function};
    const Regression regression(functions, fit.samples, fit);
    const Index terms = regression.numerator_terms();
    const auto with_poles = [&](const Vector<ComplexOf<Scalar>>& poles) {
        return regression.fitted(Expansion<Scalar>{poles, std::max<Index>(terms - poles.size(), 0), regression.is_real,
                                                   fit.options.symmetry});
    };
    Expansion<Scalar> best = with_poles(regression.poles());
    if (!is_finite(best.error)) best = with_poles(regression.off_the_samples(best.poles));
    const Real extent = largest_part(fit.samples.points);
    while (best.poles.size() > 0 && !fit.options.max_gain) {
        const Real farthest = largest_part(best.poles);
        const Real far_out =
            regression.keeps_error(best.error) ? Real(1 / square_root(square_root(epsilon<Real>()))) : Real(4);
        if (!(farthest > extent * far_out)) break;
        Indices nearer;
        for (Index k = 0; k < best.poles.size(); ++k)
            if (std::max(taxicab(re(best.poles[k])), taxicab(im(best.poles[k]))) < farthest / 2) nearer.push_back(k);
        Expansion<Scalar> fewer = with_poles(rows_at(best.poles, nearer));
        if (!(fewer.error <= std::max(best.error, regression.rounding()))) break;
        best = std::move(fewer);
    }
    return best;
}

} // namespace ratmax::detail
