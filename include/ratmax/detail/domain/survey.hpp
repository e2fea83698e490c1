// The check of a fit on points that played no part in it: random ones in every gap, the ladders' rungs, and more
// wherever those show the error to wiggle near its largest.
#pragma once

#include <ratmax/detail/domain/grid.hpp>
#include <ratmax/detail/numerics/points.hpp>

namespace ratmax::detail {

template <class Scalar> class Survey {
public:
    using Real = RealOf<Scalar>;

    /// The error is found to `accuracy`. Differences up to `noise` mean nothing.
    Survey(Grid<Scalar> grid, const Barycentric<Scalar>& r, const Real& accuracy, const Real& noise)
        : grid_(std::move(grid)), r_(r), accuracy_(accuracy), noise_(noise) {
        constexpr int most_passes = 40;
        constexpr Index room_for_wiggles = 20'000;
        grid_.add_fresh_points(room_for_wiggles);
        for (const Track<Scalar>& track : grid_.tracks())
            maximum_ = std::max(maximum_, largest_part(errors_on(track, r_)));
        grid_.grow(most_passes, [this](Track<Scalar>& track, Parameters<Scalar>& parameters) {
            const Vector<Real> errors = errors_on(track, r_);
            maximum_ = std::max(maximum_, largest_part(errors));
            if (is_finite(maximum_) && maximum_ > at_rounding_units * noise_ / noise_units)
                propose(track, errors, parameters);
        });
        for (const Track<Scalar>& track : grid_.tracks()) {
            errors_.push_back(errors_on(track, r_));
            maximum_ = std::max(maximum_, largest_part(errors_.back()));
        }
    }

    /// The units of rounding by which a well-behaved f and r may differ from one point to the next.
    static constexpr int noise_units = 8;

    [[nodiscard]] const Real& maximum() const { return maximum_; }
    /// False if the wiggles were too many to follow.
    [[nodiscard]] bool is_complete() const { return !grid_.is_full(); }
    [[nodiscard]] Table<Scalar> table() const { return grid_.table(); }

    /// For each track, the local maxima of the error that reach `floor`.
    [[nodiscard]] std::vector<typename Track<Scalar>::Nodes> peaks_from(const Real& floor) const {
        std::vector<typename Track<Scalar>::Nodes> found(errors_.size());
        for (Index k = 0; k < count(errors_); ++k)
            for (const Index j : peaks(errors_[k], Real(-1), errors_[k].size()))
                if (errors_[k][j] >= floor) found[k].push_back(grid_.tracks()[k].nodes()[j]);
        return found;
    }

private:
    void propose(const Track<Scalar>& track, const Vector<Real>& errors, Parameters<Scalar>& parameters) const {
        constexpr int unseen = 4; // a wiggle may be so many times higher than any node shows
        const auto& nodes = track.nodes();
        const Index last = track.size() - 1;
        if (last < cubic) return;
        std::vector<Real> wiggle(track.size());
        for (Index j = 1; j < last; ++j) {
            if (!(std::max({errors[j - 1], errors[j], errors[j + 1]}) > maximum_ / 2)) continue;
            const Real variation =
                std::max(taxicab(Real(errors[j] - errors[j - 1])), taxicab(Real(errors[j] - errors[j + 1])));
            wiggle[j] = std::min(variation, surprise(
                                                nodes, [&errors](Index i) { return errors[i]; }, j, cubic, noise_));
            if (!(errors[j] > errors[j - 1] && errors[j] >= errors[j + 1])) continue;
            // As high as a concave curve through the three could go.
            const Real ratio = (nodes[j + 1].t - nodes[j].t) / (nodes[j].t - nodes[j - 1].t);
            const Real rise = std::max(Real((errors[j] - errors[j - 1] - noise_) * ratio),
                                       Real((errors[j] - errors[j + 1] - noise_) / ratio));
            if (errors[j] + rise > maximum_ + accuracy_)
                propose_at_peak(track, errors.data(), j, accuracy_, parameters);
        }
        for (Index j = 0; j < last; ++j) {
            const Real around =
                *std::max_element(&wiggle[std::max<Index>(j - 1, 0)], &wiggle[std::min(j + 2, last)] + 1);
            if (around > accuracy_ && std::max(errors[j], errors[j + 1]) + unseen * around > maximum_)
                track.propose_middle(j, parameters);
        }
    }

    Grid<Scalar> grid_;
    Barycentric<Scalar> r_;
    Real accuracy_, noise_;
    Real maximum_ = 0;
    std::vector<Vector<Real>> errors_;
};

} // namespace ratmax::detail
