// The first guess: AAA on a subset of the samples.
#pragma once

#include <ratmax/detail/aaa/iteration.hpp>
#include <ratmax/detail/problem/fixed_poles.hpp>
#include <ratmax/detail/search/working_set.hpp>

namespace ratmax::detail {

/// AAA knows nothing of real coefficients, so it is given the conjugate samples too.
template <class Scalar> Problem<Scalar> with_conjugates(const Problem<Scalar>& problem, Indices points) {
    const Index given = count(points);
    for (Index i = 0; i < given && problem.span == Span::real; ++i)
        if (im(problem.z[points[i]]) != 0) points.push_back(points[i]);
    Problem<Scalar> both = problem.on(points);
    for (Index j = given; j < both.size(); ++j) {
        both.z[j] = conjugate(both.z[j]);
        for (Index k = 0; k < both.columns(); ++k) both.f(j, k) = conjugate(both.f(j, k));
    }
    return both;
}

/// A few generic combinations of many functions have the same poles, and are all that AAA needs to see.
template <class Scalar> Problem<Scalar> sketched(Problem<Scalar> problem) {
    constexpr Index enough_columns = 6;
    constexpr double variance = 1.0 / 3; // of a generic entry; dividing by it keeps the rows' norms, on average
    if (!problem.settings.sketch_columns || problem.columns() <= enough_columns) return problem;
    Matrix<Scalar> mix = generic<Scalar>(problem.columns(), enough_columns);
    scale(mix, RealOf<Scalar>(1 / std::sqrt(variance * enough_columns)));
    problem.f = product(problem.f, mix);
    return problem;
}

/// AAA's functions tend to a constant at infinity, and follow a prescribed decay or growth only by cancellation. So it
/// is given f times or over a polynomial that makes up for that, with weights that keep the errors as they are.
template <class Scalar> Problem<Scalar> levelled(Problem<Scalar> problem) {
    using Real = RealOf<Scalar>;
    const int decay = -problem.growth.most.value_or(0);
    Vector<Real> sizes(problem.size());
    for (Index j = 0; j < sizes.size(); ++j) sizes[j] = taxicab(problem.z[j]);
    const Real core = rows_at(sizes, highest(sizes, sizes.size() - sizes.size() / 4))
                          .minCoeff(); // most samples lie at the scale of f's features, or further out
    // The roots keep off the samples: a pair beside the real line, or single ones beyond its nearer end.
    const Scalar &first = problem.z[0], &last = problem.z[problem.size() - 1];
    const bool is_paired = !is_complex<Scalar> && decay % 2 == 0;
    const Scalar root = is_complex<Scalar>               ? Scalar(-core)
                        : taxicab(first) < taxicab(last) ? Scalar(first - core)
                                                         : Scalar(last + core);
    for (Index j = 0; j < problem.size(); ++j) {
        Scalar factor =
            is_paired ? Scalar(1 + squared(Scalar(problem.z[j] / core))) : Scalar((problem.z[j] - root) / core);
        if (decay < 0) factor = inverse(factor);
        for (int done = 0; done < std::abs(decay); done += is_paired ? 2 : 1) {
            for (Index k = 0; k < problem.columns(); ++k) problem.f(j, k) = times(problem.f(j, k), factor);
            problem.w[j] /= magnitude(factor);
        }
    }
    problem.weighted = true;
    problem.growth = {};
    return problem;
}

template <class Scalar> struct AaaStart {
    Indices points;         ///< where the error will peak
    Candidate<Scalar> last; ///< evaluated; of the degree asked for, or of the first that reached `enough`
    Fit<Scalar> shaped;     ///< the one whose denominator has the degree asked for, or else the last
    RealOf<Scalar> subset_error = infinity<Scalar>();
};

/// log(1 / |q|^2) for AAA's denominator, with the fixed poles in place of some of its own.
template <class Scalar>
Logs weights_from(const Problem<Scalar>& problem, const AaaStart<Scalar>& aaa, const Vector<Scalar>& z) {
    if (problem.fixed_poles.empty()) return inverse_denominator_logs(z, aaa.shaped);
    const Poles<Scalar> free = without_the_nearest(problem, poles_of<Scalar>(aaa.shaped));
    return times_polynomial(Logs::Zero(z.size()), z, with_more(free, problem.fixed_poles), -1);
}

/// AAA on an even spread of the samples, to which the places that it turns out to have missed are added.
template <class Scalar>
AaaStart<Scalar> aaa_start(const Problem<Scalar>& problem, Degree degree, const RealOf<Scalar>& enough) {
    using Real = RealOf<Scalar>;
    constexpr int most_rounds = 8;
    constexpr Index first_per_term = 8;
    constexpr Index first_besides = 16;
    constexpr int unseen = 4; // an error so many times that on the subset means that the subset has missed something
    constexpr Index terms_per_close_look = 8;
    if (problem.settings.level_growth && problem.growth.is_exact && problem.growth.most.value_or(0) != 0)
        return aaa_start(levelled(problem), degree, enough);
    const Index terms = terms_of(degree);
    const Index sides = problem.span == Span::real ? 2 : 1;
    const AaaPlan<Real> plan{degree.denominator == 0 ? 0 : static_cast<int>(terms) - 1, enough,
                             problem.settings.blend_aaa};
    const Index first = first_per_term * terms / sides + first_besides;
    // Leaving out only a few samples saves less than the second round that it risks.
    AaaStart<Scalar> start{spread(problem.size(), !problem.settings.aaa_on_subset || 2 * problem.size() < 3 * first
                                                      ? problem.size()
                                                      : first),
                           {},
                           zero_fit<Scalar>(problem.columns())};
    grow_working_set(problem, start.points, most_rounds, [&](int round) -> Missed<Scalar> {
        const Problem<Scalar> subset = with_conjugates(problem, start.points);
        const Interpolant<Scalar> last =
            iterate_aaa<Scalar>(sketched(subset), plan, [&](const Interpolant<Scalar>& step) {
                if (step.fit.degree.denominator == degree.denominator) start.shaped = step.fit;
                return true;
            });
        if (!last.support.empty() && last.fit.degree.denominator < degree.denominator) start.shaped = last.fit;
        start.last =
            evaluate(problem, last.support.empty() ? start.shaped : interpolating(subset, last.support, last.fit.beta));
        start.subset_error = last.error;

        const Real seen = std::max(last.error, enough);
        // A spurious real pole makes a narrow spike that more points would only move.
        const bool spiked = round > 1 && seen > enough && !start.last.one_signed;
        if (start.last.error <= unseen * seen || spiked || !problem.meter->is_wanted()) return {};
        return {start.last.residual, 2 * seen, 2 * terms, 2 + terms / terms_per_close_look,
                2 * (problem.size() / count(start.points) + 1)};
    });
    if (count(start.points) < problem.size() && degree.denominator > 0)
        start.points =
            subdivided(joined(peaks_of(start.last), spread(problem.size(), terms / sides + peaks_per_term)), 2);
    if (count(start.points) * sides < peaks_per_term * terms)
        start.points = joined(start.points, spread(problem.size(), peaks_per_term * terms / sides));
    if (!problem.fixed_poles.empty()) start.last.error = infinity<Real>(); // it lacks them, and so is no rival
    return start;
}

} // namespace ratmax::detail
