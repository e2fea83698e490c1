// Finds the samples that stand far out from a rough least-squares fit of the rest.
#pragma once

#include <ratmax/detail/numerics/measure.hpp>
#include <ratmax/detail/outliers/bad_runs.hpp>
#include <ratmax/detail/search/automatic.hpp>

namespace ratmax::detail {

/// Takes nearly all weight off the rough samples, and off the smooth middle of a run. False if there are none.
template <class Scalar> bool fade_rough_samples(Problem<Scalar>& problem, const Vector<RealOf<Scalar>>& roughness) {
    using Real = RealOf<Scalar>;
    constexpr double quartile = 0.25; // a bad sample makes its neighbours rough too, which would raise the median
    // As a share of the roughest, or of a typical value. Precise data are rougher than usual at every resonance.
    constexpr double slight = 1e-3;
    const Vector<Real> usual = local_quantiles(roughness, quartile);
    const Vector<Real> sizes =
        sample_errors(problem.w, problem.f, zero_matrix<Scalar>(problem.size(), problem.columns()));
    const Real typical = quantile_of(sizes.data(), sizes.data() + sizes.size(), one_half);
    const Real harmless = std::max(Real(slight * std::min(largest_part(roughness), typical)),
                                   Real(ordinary_spread * at_rounding_units * problem.rounding()));
    bool any = false;
    for (Index j = 0; j < problem.size(); ++j) {
        const Real around = std::min(largest_in(roughness, j - roughness_reach, j + 1),
                                     largest_in(roughness, j, j + roughness_reach + 1));
        const Real most = std::max(Real(ordinary_spread * usual[j]), harmless);
        if (!(around > most)) continue;
        problem.w[j] *= squared(Real(most / around));
        any = problem.weighted = true;
    }
    return any;
}

/// Ascending. The first fits go no further than the caller's will, with its `degrees` and the RMS error that is
/// `enough`, and clear most data. If any sample stands out from them, a close fit of the rest follows, with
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
    const Real coarse = std::max(enough, expectation_of(problem).enough);
    const Real close = std::max(Real(enough / closer), near_rounding(problem));
    Indices found;
    for (int round = 0; round < most_rounds; ++round) {
        // The choice leaves it no poles to spare, which would follow the bad samples.
        DegreeChoice<Scalar> choices(rest, round == 0 ? degrees : more_degrees, close, progress);
        Indices bad;
        // A coarse fit may miss the resonances that were faded, and a close one may follow the faded samples.
        for (Real error = round == 0 ? coarse : close;; error = std::max(Real(error / closer), close)) {
            const Candidate<Scalar>& rough = choices.fit_at(choices.choose({0, close / error}).degree);
            const Candidate<Scalar> all = rough.usable() ? evaluate(problem, rough.fit) : rough;
            if (!all.usable() || progress.stopped()) return found;
            bad = joined(bad, BadRuns<Scalar>(problem, roughness, all).samples());
            if (error <= close || rms_of(all) <= enough) break;
        }
        if (std::exchange(found, bad) == bad || bad.empty()) break;
        Indices kept;
        for (Index j = 0; j < problem.size(); ++j)
            if (!std::binary_search(bad.begin(), bad.end(), j)) kept.push_back(j);
        rest = problem.on(kept);
    }
    return found;
}

} // namespace ratmax::detail
