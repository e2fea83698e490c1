// Fit a working set of the samples, evaluate on all of them, add the peaks of the error, and again.
#pragma once

#include <ratmax/detail/problem/candidate.hpp>

namespace ratmax::detail {

/// Where a fit on the working set errs more than it could see.
template <class Scalar> struct Missed {
    std::shared_ptr<const Residual<Scalar>> residual; ///< on all samples; null if the fit has missed nothing
    RealOf<Scalar> floor;                             ///< peaks above this join
    Index most_peaks;
    Index most_with_neighbours; ///< since the next fit's peaks will lie a little aside
    Index reach;                ///< of those neighbours, in samples
};

/// fit_on_points() is called after each change of `points`, and returns what it has Missed.
template <class Scalar, class FitOnPoints>
void grow_working_set(const Problem<Scalar>& problem, Indices& points, int most_rounds,
                      const FitOnPoints& fit_on_points) {
    for (int round = 1;; ++round) {
        const Missed<Scalar> missed = fit_on_points(round);
        if (!missed.residual || round == most_rounds || count(points) == problem.size()) return;
        const Vector<RealOf<Scalar>>& errors = missed.residual->size;
        points = joined(
            joined(points, peaks(errors, missed.floor, missed.most_peaks)),
            with_neighbours(peaks(errors, missed.floor, missed.most_with_neighbours), missed.reach, problem.size()));
    }
}

} // namespace ratmax::detail
