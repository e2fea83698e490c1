// The check of a fit on points that played no part in it: random ones in every gap, the geometric probes' points, and
// more wherever those show the error to wiggle near its largest.
#pragma once

#include <ratmax/detail/domain/grid.hpp>
#include <ratmax/detail/numerics/points.hpp>
#include <ratmax/poles.hpp>

namespace ratmax::detail {

template <class Scalar> class ValidationGrid {
public:
    using Real = RealOf<Scalar>;

    /// The error is found to `accuracy`. Differences up to `noise` mean nothing.
    ValidationGrid(Grid<Scalar> grid, const Barycentric<Scalar>& r, const Real& accuracy, const Real& noise)
        : grid_(std::move(grid)), accuracy_(accuracy), noise_(noise) {
        constexpr int most_passes = 40;
        ErrorCurves<Scalar> curves(r);
        const Real reach = grid_.reach();
        grid_.add_fresh_points(domain_sample_limit);
        if (is_finite(reach)) resolve_poles_beyond(reach, r);
        if (has_more_peaks_than(r, curves)) grid_.add_fresh_points(domain_sample_limit);
        for (const Track<Scalar>& track : grid_.tracks()) maximum_ = std::max(maximum_, largest_part(curves.on(track)));
        grid_.grow(most_passes, [&](Track<Scalar>& track, Parameters<Scalar>& parameters) {
            const Vector<Real>& errors = curves.on(track);
            maximum_ = std::max(maximum_, largest_part(errors));
            if (is_finite(maximum_) && maximum_ > at_rounding_units * noise_ / noise_units)
                propose(track, errors, parameters);
        });
        for (const Track<Scalar>& track : grid_.tracks()) {
            errors_.push_back(curves.on(track));
            maximum_ = std::max(maximum_, largest_part(errors_.back()));
        }
    }

    /// The units of rounding by which a well-behaved f and r may differ from one point to the next.
    static constexpr int noise_units = 8;

    [[nodiscard]] const Real& maximum() const { return maximum_; }
    /// False if the wiggles were too many to follow.
    [[nodiscard]] bool is_complete() const { return !grid_.is_full(); }
    /// What an incomplete validation grid may have missed: as much again as its highest peaks differ by.
    [[nodiscard]] Real shortfall() const {
        constexpr Index compared = 16;
        std::vector<Real> tops;
        for (const Vector<Real>& errors : errors_)
            for (const Index j : peaks(errors, Real(maximum_ / 2), errors.size())) tops.push_back(errors[j]);
        if (is_complete() || count(tops) < compared) return 0;
        std::nth_element(tops.begin(), tops.end() - compared, tops.end());
        return maximum_ - *(tops.end() - compared);
    }
    [[nodiscard]] Table<Scalar> table() const { return grid_.table(); }

    /// For each track, the highest local maxima of the error that reach `floor`.
    [[nodiscard]] std::vector<typename Track<Scalar>::Nodes> peaks_from(const Real& floor) const {
        std::vector<typename Track<Scalar>::Nodes> found(errors_.size());
        constexpr Index rounds_of_room = 8;
        for (Index k = 0; k < count(errors_); ++k) {
            const Indices tops = peaks(errors_[k], Real(-1), errors_[k].size());
            for (const Index i :
                 highest(rows_at(errors_[k], tops), 1 + room_for_findings / rounds_of_room / count(errors_)))
                if (errors_[k][tops[i]] >= floor) found[k].push_back(grid_.tracks()[k].nodes()[tops[i]]);
        }
        return found;
    }

private:
    /// The nodes to either side that tell of a gap.
    static constexpr Index window = 3;

    /// Beyond the samples, the geometric probes' points may be decades apart.
    void resolve_poles_beyond(const Real& reach, const Barycentric<Scalar>& r) {
        constexpr int well_inside = 16;
        std::vector<ComplexOf<Scalar>> outer;
        for (const ComplexOf<Scalar>& pole : poles(r))
            if (taxicab(pole) * well_inside > reach) outer.push_back(pole);
        if (!outer.empty()) grid_.resolve_poles(to_vector(outer));
    }

    /// Then f has wiggles of its own, among which so few points may all have missed the highest.
    [[nodiscard]] bool has_more_peaks_than(const Barycentric<Scalar>& r, ErrorCurves<Scalar>& curves) const {
        constexpr Index peaks_per_degree = 4;
        Index spare = peaks_per_degree * (r.degree() + 1 + count(grid_.tracks()));
        for (const Track<Scalar>& track : grid_.tracks()) {
            const Vector<Real>& errors = curves.on(track);
            for (Index j = 1; j + 1 < errors.size(); ++j)
                spare -= static_cast<Index>(errors[j] > std::max(errors[j - 1], errors[j + 1]) + accuracy_);
        }
        return spare < 0;
    }

    /// Whether a concave curve through the nodes before j could pass the maximum in the gap on this side of it.
    [[nodiscard]] bool may_rise(const Track<Scalar>& track, const Vector<Real>& errors, Index j, Index side) const {
        const auto& nodes = track.nodes();
        for (Index back = j - side; back >= 0 && back < track.size() && std::abs(back - j) <= window; back -= side) {
            const Real ratio = (nodes[j + side].t - nodes[j].t) / (nodes[j].t - nodes[back].t);
            if (errors[j] + (errors[j] - errors[back] - noise_) * ratio > maximum_ + accuracy_) return true;
        }
        return false;
    }

    void propose(const Track<Scalar>& track, const Vector<Real>& errors, Parameters<Scalar>& parameters) const {
        constexpr int unseen = 16; // a wiggle may be so many times higher than any node shows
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
            if (may_rise(track, errors, j, 1) || may_rise(track, errors, j, -1))
                propose_at_peak(track, errors.data(), j, accuracy_, parameters);
        }
        for (Index j = 0; j < last; ++j) {
            const Real around =
                *std::max_element(&wiggle[std::max<Index>(j - window, 0)], &wiggle[std::min(j + 1 + window, last)] + 1);
            if (around > accuracy_ && std::max(errors[j], errors[j + 1]) + unseen * around > maximum_)
                track.propose_middle(j, parameters);
        }
    }

    Grid<Scalar> grid_;

    Real accuracy_, noise_;
    Real maximum_ = 0;
    std::vector<Vector<Real>> errors_;
};

} // namespace ratmax::detail
