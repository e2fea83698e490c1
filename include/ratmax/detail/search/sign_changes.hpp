// Real data get a fit whose denominator keeps one sign, unless f truly has a pole between samples.
#pragma once

#include <ratmax/detail/descent/best.hpp>

namespace ratmax::detail {

/// A fit whose denominator changes sign must be so many times better.
inline constexpr int sign_change_margin = 10;

/// Whether the samples themselves run off to infinity wherever the denominator changes sign.
template <class Scalar> bool is_in_the_data(const Problem<Scalar>& problem, const Candidate<Scalar>& sign_changing) {
    if (!problem.alternates() || !sign_changing.usable()) return false;
    const std::vector<signed char> signs = denominator_signs(problem, sign_changing.fit, *sign_changing.residual);
    const auto rise = [&](Index j) {
        return RealOf<Scalar>(re(problem.f(j + 1) - problem.f(j)) * problem.w[j] / sign_changing.error);
    };
    for (Index j = 0; j + 1 < problem.size(); ++j) {
        if (signs[j] == signs[j + 1]) continue;
        if (j == 0 || j + 2 == problem.size()) return false;
        const RealOf<Scalar> direction = rise(j) > 0 ? -1 : 1;
        if (!(std::min(direction * rise(j - 1), direction * rise(j + 1)) > squared(sign_change_margin))) return false;
    }
    return true;
}

/// Whether the duality bound shows that the sign-changing fit is about the best of all.
template <class Scalar> bool is_backed(const Problem<Scalar>& problem, const Solution<Scalar>& solution) {
    constexpr double about = 1.01;
    return problem.at_rounding(solution.sign_changing.error) ||
           solution.sign_changing.error <=
               solution.bounds.duality.value * about + gap_rounding_units * problem.rounding();
}

/// Whether no search for a one-signed fit is called for any more.
template <class Scalar> bool sign_change_wins(const Problem<Scalar>& problem, const Solution<Scalar>& solution) {
    const RealOf<Scalar> rival = solution.sign_changing.worst() * sign_change_margin;
    return rival < solution.bounds.against(true) || (rival < solution.best.error && is_backed(problem, solution) &&
                                                     is_in_the_data(problem, solution.sign_changing));
}

template <class Scalar> bool prefers_sign_change(const Problem<Scalar>& problem, const Solution<Scalar>& solution) {
    const RealOf<Scalar> rival = solution.sign_changing.worst() * sign_change_margin;
    return !problem.at_rounding(solution.best.error) && rival < solution.best.error &&
           (is_backed(problem, solution) || sign_change_wins(problem, solution) ||
            rival * sign_change_margin < solution.best.error);
}

} // namespace ratmax::detail
