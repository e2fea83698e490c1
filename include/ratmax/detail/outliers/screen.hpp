// Finds the samples that stand far out from a rough least-squares fit of the rest.
#pragma once

#include <ratmax/detail/outliers/bad_runs.hpp>
#include <ratmax/detail/search/degree_choice.hpp>

namespace ratmax::detail {

/// Takes nearly all weight off the rough samples, and off the smooth middle of a run. False if there are none.
template <class Scalar> bool fade_rough_samples(Problem<Scalar>& problem, const Vector<RealOf<Scalar>>& roughness) {
    using Real = RealOf<Scalar>;
    constexpr double quartile = 0.25; // a bad sample makes its neighbours rough too, which would raise the median
    constexpr double least_share = 1e-6;
    const Vector<Real> usual = local_quantiles(roughness, quartile);
    bool any = false;
    for (Index j = 0; j < problem.size(); ++j) {
        const Real around = std::min(largest_in(roughness, j - roughness_reach, j + 1),
                                     largest_in(roughness, j, j + roughness_reach + 1));
        const Real most = ordinary_spread * std::max(usual[j], Real(at_rounding_units * problem.rounding()));
        if (!(around > most)) continue;
        problem.w[j] *= std::max(squared(Real(most / around)), Real(least_share));
        any = problem.weighted = true;
    }
    return any;
}

/// Ascending. The first fit goes no further than the caller's will, with its `degrees` and the RMS error that is
/// `enough`, and clears most data. If any sample stands out from it, a closer fit of the rest follows, with
/// `more_degrees`: that may find a resonance by its flanks, which explains the sample.
template <class Scalar>
Indices find_outliers(const Problem<Scalar>& problem, const Degrees<Scalar>& degrees,
                      const Degrees<Scalar>& more_degrees, const RealOf<Scalar>& enough, Progress& progress) {
    using Real = RealOf<Scalar>;
    constexpr int most_rounds = 4;
    constexpr int closer = 100;
    constexpr Index fewest_samples = 20; // fewer do not show what is ordinary
    if (problem.size() < fewest_samples) return {};
    const Vector<Real> roughness = roughness_of(problem, problem.f);
    Problem<Scalar> rest = problem;
    if (!fade_rough_samples(rest, roughness)) return {};
    Indices found;
    for (int round = 0; round < most_rounds; ++round) {
        // The choice leaves it no poles to spare, which would follow the bad samples.
        DegreeChoice<Scalar> choices(rest, round == 0 ? degrees : more_degrees,
                                     round == 0 ? enough : Real(enough / closer), progress);
        const Candidate<Scalar>& rough = choices.fit_at(choices.choose({}).degree);
        const Candidate<Scalar> all = rough.usable() ? evaluate(problem, rough.fit) : rough;
        if (!all.usable() || progress.stopped()) break;
        const Indices bad = BadRuns<Scalar>(problem, roughness, all).samples();
        if (std::exchange(found, bad) == bad || bad.empty()) break;
        Indices kept;
        for (Index j = 0; j < problem.size(); ++j)
            if (!std::binary_search(bad.begin(), bad.end(), j)) kept.push_back(j);
        rest = problem.on(kept);
    }
    return found;
}

} // namespace ratmax::detail
