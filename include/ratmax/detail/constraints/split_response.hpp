// A square response, apart from what it does at infinity. If it goes like L s or L / s there, it can be positive real
// only with a Hermitian L; and a term L s then has no real part, but would drown that of the rest in rounding.
#pragma once

#include <ratmax/detail/constraints/real_part.hpp>

namespace ratmax::detail {

/// The power of s that a fit with so many finite poles goes like. None, unless a positive real function can.
template <class Complex> std::optional<int> growth_of(const Fit<Complex>& fit, Index poles) {
    const Index top = fit.t.size() - 1;
    const Index growth = fit.degree.numerator - poles;
    if (std::abs(growth) > 1 || std::max<Index>(fit.degree.numerator, poles) < top) return {};
    return static_cast<int>(growth);
}

template <class Real> class SplitResponse {
public:
    using Complex = std::complex<Real>;

    const int growth;
    const bool mirrored;
    const AddedLoss<Real> loss;
    /// Without the skew part of L, and without a term in s.
    Fit<Complex> rest;
    /// L and its skew part, each as one row; empty if the growth is 0.
    Matrix<Complex> leading, skew;
    /// How far a rounding of the weights by their own size could move L.
    Real sensitivity = 0;

    /// The fit must have a growth_of. Its values at the first so many support points are `exact`.
    SplitResponse(const Fit<Complex>& fit, const Poles<Real>& poles, Region region, Index ports,
                  const LossSize<Real>& size, Index exact)
        : growth(growth_of(fit, count(poles)).value_or(0)), mirrored(is_mirrored(fit)),
          loss(size, poles, region, growth, mirrored), rest(fit), ports_(ports), exact_(exact) {
        if (growth == 0) return;
        find_leading(fit);
        skew = leading;
        add_multiple(skew, Complex(-1), hermitian_part(leading, 0, ports));
        remove_skew(rest);
        if (growth > 0) take_off_term_in_s();
    }

    /// To the fit itself: makes L Hermitian, and adds so many times the loss.
    void repair(Fit<Complex>& fit, const Real& times_loss) const {
        if (growth != 0) remove_skew(fit);
        add_to_diagonal(fit, [&](const Complex& t) { return Complex(loss.at(t) * times_loss); });
    }

    [[nodiscard]] Fit<Complex> rest_with(const Real& times_loss) const {
        Fit<Complex> fit = rest;
        add_to_diagonal(fit, [&](const Complex& t) { return Complex(loss.proper_at(t) * times_loss); });
        return fit;
    }

private:
    /// A function g with the fit's poles has the weights g(t) beta.
    template <class Function> void add_to_diagonal(Fit<Complex>& fit, const Function& g) const {
        for (Index k = 0; k < fit.t.size(); ++k) {
            const Complex weight = times(g(fit.t[k]), fit.beta(k));
            for (Index i = 0; i < ports_; ++i) fit.alpha(k, i * (ports_ + 1)) += weight;
        }
    }

    /// By a function with the fit's poles that goes like s^growth. One that grows can spare the exact values.
    void remove_skew(Fit<Complex>& fit) const {
        Vector<Complex> weights(fit.t.size());
        for (Index k = 0; k < weights.size(); ++k)
            weights[k] = times(growth > 0 ? fit.t[k] : Complex(loss.at(fit.t[k]) / loss.leading()), fit.beta(k));
        if (growth > 0 && exact_ > 0) {
            const Complex all = std::accumulate(weights.begin(), weights.end(), Complex(0));
            std::fill_n(weights.data(), exact_, Complex(0));
            const Complex factor = divided(all, std::accumulate(weights.begin(), weights.end(), Complex(0)));
            for (Complex& weight : weights) weight = times(weight, mirrored ? Complex(re(factor)) : factor);
        }
        for (Index c = 0; c < skew.size(); ++c)
            for (Index k = 0; k < weights.size() && skew(c) != Complex(0); ++k)
                fit.alpha(k, c) -= times(weights[k], skew(c));
    }

    /// The weights of the short side have the sum 0, so there their products with t lead.
    void find_leading(const Fit<Complex>& fit) {
        Matrix<Complex> above = fit.alpha;
        Matrix<Complex> below = fit.beta;
        scale_rows(growth > 0 ? below : above, fit.t);
        const Complex unit = inverse(std::accumulate(below.data(), below.data() + below.size(), Complex(0)));
        leading.resize(1, above.cols());
        for (Index c = 0; c < above.cols(); ++c) {
            leading(c) = times(std::accumulate(&above(0, c), &above(0, c) + above.rows(), Complex(0)), unit);
            if (mirrored) leading(c) = Complex(re(leading(c)));
        }
        const Real size = norm(leading);
        for (Index k = 0; k < fit.t.size(); ++k)
            sensitivity += (row_norm(above, k) + size * magnitude(below(k))) * magnitude(unit);
    }

    /// Both sides are then of the denominator's degree, and need one support point less.
    void take_off_term_in_s() {
        Matrix<Complex> of_s = rest.beta;
        scale_rows(of_s, rest.t);
        add_products(rest.alpha, -1, of_s, hermitian_part(leading, 0, ports_));
        rest = without_heaviest_support_point(rest);
    }

    Index ports_, exact_;
};

} // namespace ratmax::detail
