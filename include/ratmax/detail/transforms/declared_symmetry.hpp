// The transforms that the options ask for. An odd function is z R(z^2), or has a pole at 0 and is R(z^2) / z. Where a
// type holds both kinds, both are fitted.
#pragma once

#include <ratmax/detail/constraints/list.hpp>
#include <ratmax/detail/search/sign_changes.hpp>
#include <ratmax/detail/transforms/parity.hpp>

namespace ratmax::detail {

enum class AtZero { regular, pole };

template <class Scalar> Transforms<Working<Scalar>> declared_transforms(const Options& options, AtZero at_zero) {
    using Work = Working<Scalar>;
    Transforms<Work> transforms;
    const int power = options.symmetry == Symmetry::even ? 0 : at_zero == AtZero::pole ? -1 : 1;
    if (options.symmetry != Symmetry::none)
        transforms.list.push_back(std::make_shared<Parity<Work>>(Origin::declared, power));
    if constexpr (is_complex<Scalar>)
        if (options.real_coefficients)
            transforms.list.push_back(std::make_shared<ConjugateSymmetry<Work>>(Origin::declared));
    return transforms;
}

/// Lowers a verdict's claims to what also holds against the other kind. A pole at 0 lies between the samples and their
/// mirror images, so real functions of that kind are no rivals for the pole-free bound.
template <class Real> void hold_against(Verdict<Real>& chosen, const Verdict<Real>& other, bool other_is_pole_free) {
    const bool covers = other.degree.numerator >= chosen.degree.numerator;
    const Real enough = chosen.error * Real(1 - chosen.options.tolerance.value_or(default_tolerance<Real>()));
    const auto lower = [&](Real& bound, const Real& rival, Status certified, Status otherwise) {
        const Real both = covers ? std::min(bound, rival) : Real(0);
        if (both < std::min(bound, enough) && chosen.status == certified) chosen.status = otherwise;
        bound = both;
    };
    lower(chosen.lower_bound, other.lower_bound, Status::best, Status::best_pole_free);
    if (!other_is_pole_free) return;
    lower(chosen.pole_free_lower_bound, other.pole_free_lower_bound, Status::best_pole_free, Status::uncertified);
    chosen.degree_is_lowest = chosen.degree_is_lowest && covers && other.degree_is_lowest;
}

/// Calls fit(AtZero) for each kind of function that may be the best. `reaches_zero` says whether 0 is among the points.
template <class Scalar, class FitKind>
auto fit_each_kind(const Goal& goal, const Options& options, Objective objective, bool reaches_zero,
                   const FitKind& fit) {
    const Degree highest = allowed_type(chooses_degree(goal) ? Degree(options.max_degree) : goal.degree, options);
    // With an odd numerator and an even denominator, R itself has room for the pole.
    const bool is_included = !chooses_degree(goal) && highest.numerator % 2 == 1 && highest.denominator % 2 == 0;
    if (options.symmetry != Symmetry::odd || reaches_zero || is_included || highest.denominator == 0)
        return fit(AtZero::regular);
    const auto fit_with_pole = [&fit] {
        auto result = fit(AtZero::pole);
        result.certificate = {{}, Evidence<Scalar>(std::move(result.certificate))};
        return result;
    };
    if (highest.numerator == 0) return fit_with_pole();
    auto first = fit(AtZero::regular);
    auto second = fit_with_pole();
    const auto reaches = [&goal](const auto& result) {
        return goal.is_automatic ? result.limited_by == Limit::none && result.status != Status::stopped
                                 : goal.target && static_cast<long double>(result.error) <= *goal.target;
    };
    const auto error_of = [objective](const auto& result) {
        return objective == Objective::least_squares ? result.rms_error : result.error;
    };
    const bool is_better =
        reaches(first)
            ? is_complex<Scalar> && reaches(second) && second.degree.numerator < first.degree.numerator
            : reaches(second) || (first.status != Status::at_rounding &&
                                  error_of(second) * (is_complex<Scalar> ? 1 : sign_change_margin) < error_of(first));
    first.certificate.with_pole_at_zero = std::move(second.certificate.with_pole_at_zero);
    if (is_better) second.certificate = std::move(first.certificate);
    auto& chosen = is_better ? second : first;
    const auto& other = is_better ? first : second;
    hold_against(chosen, other, is_complex<Scalar> || is_better);
    if (other.status == Status::stopped && chosen.status == Status::uncertified) chosen.status = Status::stopped;
    return std::move(chosen);
}

} // namespace ratmax::detail
