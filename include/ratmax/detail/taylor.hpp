// Taylor series of the two sides of a barycentric quotient, sound at and next to support points.
#pragma once

#include <ratmax/barycentric.hpp>

namespace ratmax::detail {

template <class Scalar> Quotient<Scalar> quotient_of(const Barycentric<Scalar>& r) {
    return {r.support_points().data(), r.numerator_weights().data(), r.denominator_weights().data(), r.degree() + 1};
}

/// Coefficients in h of both sums at z + unit h, each times the gap to the nearest support point.
template <class Number> struct TaylorSums {
    Vector<Number> numerator, denominator;
    RealOf<Number> unit = 1;
};

template <class Number, class Scalar>
TaylorSums<Number> taylor_sums(const Quotient<Scalar>& r, const Number& z, int order) {
    struct Term {
        Number node, gap, alpha, beta;
    };
    std::vector<Term> terms;
    for (Index k = 0; k < r.terms; ++k)
        if (r.alpha[k] != Scalar(0) || r.beta[k] != Scalar(0))
            terms.push_back({convert<Number>(r.t[k]), z - convert<Number>(r.t[k]), convert<Number>(r.alpha[k]),
                             convert<Number>(r.beta[k])});
    std::partial_sort(terms.begin(), terms.begin() + std::min<Index>(2, count(terms)), terms.end(),
                      [](const Term& a, const Term& b) { return taxicab(a.gap) < taxicab(b.gap); });
    TaylorSums<Number> sums{Vector<Number>::Zero(order + 1), Vector<Number>::Zero(order + 1)};
    if (terms.size() > 1) sums.unit = times_power_of_two(sums.unit, exponent_of(taxicab(terms[1].gap)) - 1);
    sums.numerator[0] = terms[0].alpha;
    sums.denominator[0] = terms[0].beta;
    for (Index k = 1; k < count(terms); ++k) {
        const Number cauchy = inverse(terms[k].gap);
        const Number ratio = -cauchy * sums.unit;
        Number coefficient = times(terms[0].gap, cauchy);
        for (int i = 0; i <= order; ++i) {
            sums.numerator[i] += times(terms[k].alpha, coefficient);
            sums.denominator[i] += times(terms[k].beta, coefficient);
            if (i == 0) coefficient = times(Number(terms[k].node - terms[0].node), cauchy);
            coefficient = times(coefficient, ratio);
        }
    }
    return sums;
}

} // namespace ratmax::detail
