// Poles and residues: the form for shifted linear solves.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/forms/expansion.hpp>

namespace ratmax {

/// sum(residues[k] / (z - poles[k])^orders[k]) + sum(polynomial[i] z^i)
template <class Scalar> struct PartialFractions {
    detail::Vector<detail::ComplexOf<Scalar>> poles;
    detail::Vector<detail::ComplexOf<Scalar>> residues;
    /// Never empty: a function that vanishes at infinity has the one coefficient 0.
    detail::Vector<Scalar> polynomial;
    /// The weighted maximum error of this form: measured on the samples, or on a domain with its rounding allowed for.
    detail::RealOf<Scalar> error = 0;
    Samples<Scalar> samples;
    Samples<Scalar> survey;
    /// All 1, but that a repeated fixed pole has a term for each order from 1 up.
    std::vector<int> orders = {};

    template <class Points> auto operator()(const Points& z) const {
        return detail::at_each<Scalar>(z, [this](const auto& point) { return detail::sum_of_fractions(*this, point); });
    }
};

/// Returns the fit as poles, residues and a polynomial. With real coefficients, its terms are exactly real or exactly
/// conjugate. Free poles are taken as simple; what a multiple pole loses shows in the form's error.
template <class Scalar> PartialFractions<Scalar> partial_fractions(const Result<Scalar>& fit) {
    const detail::Expansion<Scalar> expansion = detail::expansion_of(fit);
    detail::require_finite_error(expansion.error, "partial_fractions");
    const detail::RealOf<Scalar> error =
        fit.survey.points.size() > 0 ? detail::error_on_domain(expansion, fit.survey, fit.error) : expansion.error;
    detail::require_finite_error(error, "partial_fractions");
    return {expansion.poles, expansion.residues, expansion.polynomial, error,
            fit.samples,     fit.survey,         expansion.orders};
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
