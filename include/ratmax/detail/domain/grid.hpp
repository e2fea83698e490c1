// All samples of a domain, and the ways in which they grow.
#pragma once

#include <ratmax/detail/domain/error_curves.hpp>
#include <ratmax/detail/domain/proposals.hpp>
#include <ratmax/detail/problem/gather.hpp>
#include <ratmax/detail/problem/problem.hpp>

#include <set>

namespace ratmax::detail {

/// The most samples that are taken of a domain, whatever f does.
inline constexpr Index domain_sample_limit = 50'000;

/// Of those, so many are kept for what validation grids find.
inline constexpr Index room_for_findings = 4'000;

template <class Scalar> class Grid {
public:
    using Real = RealOf<Scalar>;

    Grid(const Pieces<Scalar>& pieces, Oracle<Scalar>& oracle, Index terms) {
        constexpr Index least_per_piece = 8;
        constexpr Index room_to_grow = 4;
        constexpr Index first_points = 96;
        constexpr Index first_per_term = 6;
        if (count(pieces) * least_per_piece * room_to_grow > domain_sample_limit)
            refuse("the domain has too many sides or parts for the limit of " + std::to_string(domain_sample_limit) +
                       " samples",
                   "give samples of your own");
        const Index each = std::max(least_per_piece, (first_points + first_per_term * terms) /
                                                         std::min(count(pieces), 2 + count(pieces) / room_to_grow));
        for (const Piece<Scalar>& piece : pieces) tracks_.emplace_back(piece, oracle, each + each % 2);
        if (largest([](const Node<Scalar>& node) { return node.w; }) == 0)
            refuse("W is zero on the whole domain", "give a weight that is positive somewhere");
    }

    [[nodiscard]] const std::vector<Track<Scalar>>& tracks() const { return tracks_; }

    [[nodiscard]] Index size() const {
        Index total = 0;
        for (const Track<Scalar>& track : tracks_) total += track.size();
        return total;
    }

    /// How far out the samples go towards every infinite end; infinite if there is none.
    [[nodiscard]] Real reach() const {
        Real least = infinity<Real>();
        for (const Track<Scalar>& track : tracks_) {
            if (!is_finite(track.piece().from)) least = std::min(least, taxicab(track.nodes().front().z));
            if (!is_finite(track.piece().to)) least = std::min(least, taxicab(track.nodes().back().z));
        }
        return least;
    }

    [[nodiscard]] bool is_full() const { return full_; }
    [[nodiscard]] const Real& unresolved_jump() const { return jump_; }

    /// The largest jump in f that stands alone. Beside the steepest gap of a root, the next ones are nearly as steep.
    [[nodiscard]] Real largest_step() const {
        constexpr int alone = 8;
        Real step = 0;
        for (const Track<Scalar>& track : tracks_) {
            const auto& nodes = track.nodes();
            const auto change = [&nodes](Index j, Scalar Node<Scalar>::*part) {
                return j < 0 || j + 1 >= count(nodes) ? Real(0)
                                                      : magnitude(Scalar(nodes[j + 1].*part - nodes[j].*part));
            };
            const auto jumps = [&](Index j, Scalar Node<Scalar>::*part) {
                return change(j, part) > alone * std::max(change(j - 2, part), change(j + 2, part));
            };
            for (Index j = 0; j + 1 < track.size(); ++j)
                if (!track.can_split(j) && jumps(j, &Node<Scalar>::f) && !jumps(j, &Node<Scalar>::z))
                    step = std::max(step, Real(std::min(nodes[j].w, nodes[j + 1].w) * change(j, &Node<Scalar>::f)));
        }
        return step;
    }

    /// The growth that stays bounded under the weight, if the domain is infinite.
    [[nodiscard]] Growth growth() const {
        Growth growth;
        for (const Track<Scalar>& track : tracks_)
            if (track.bounded_power() < growth.most.value_or(degree_limit)) growth.most = track.bounded_power();
        return growth;
    }

    /// The type, less a pole that could not lie off the domain.
    [[nodiscard]] Degree without_forced_pole(Degree type) const {
        for (const Track<Scalar>& track : tracks_)
            if (!is_complex<Scalar> && !is_finite(track.piece().from) && !is_finite(track.piece().to))
                type.denominator -= type.denominator % 2;
        return type;
    }

    /// The error of r = 0.
    [[nodiscard]] Real scale() const {
        return largest([](const Node<Scalar>& node) { return node.size(); });
    }

    /// Along the domain, and a point that two pieces share only once.
    [[nodiscard]] Table<Scalar> table() const {
        std::vector<const Node<Scalar>*> listed;
        std::set<std::pair<Real, Real>> ends;
        for (const Track<Scalar>& track : tracks_)
            for (Index j = 0; j < track.size(); ++j) {
                const Node<Scalar>& node = track.nodes()[track.piece().reversed ? track.size() - 1 - j : j];
                if ((j > 0 && j + 1 < track.size()) || ends.emplace(re(node.z), im(node.z)).second)
                    listed.push_back(&node);
            }
        Table<Scalar> table{Vector<Scalar>(count(listed)), Matrix<Scalar>(count(listed), 1),
                            Vector<Real>(count(listed))};
        for (Index j = 0; j < count(listed); ++j) {
            table.points[j] = listed[j]->z;
            table.values(j, 0) = listed[j]->f;
            table.weights[j] = listed[j]->w;
        }
        return table;
    }

    /// Each of these returns whether it added a sample.
    bool resolve_function(const Real& floor) {
        const Real above_noise = std::max(floor, Real(at_rounding_units * epsilon<Real>() * scale()));
        jump_ = 0;
        return grow(std::numeric_limits<int>::max(), [&](Track<Scalar>& track, Parameters<Scalar>& parameters) {
            jump_ = std::max(jump_, propose_for_roughness(track, above_noise, parameters));
        });
    }

    bool halve_gaps() {
        return grow(1, [](Track<Scalar>& track, Parameters<Scalar>& parameters) {
            for (Index j = 0; j + 1 < track.size(); ++j) track.propose_middle(j, parameters);
        });
    }

    bool resolve_support(const Vector<Scalar>& support) {
        constexpr int most_passes = 2;
        return grow(most_passes, [&](Track<Scalar>& track, Parameters<Scalar>& parameters) {
            propose_between_support(track, support, parameters);
        });
    }

    bool resolve_poles(const Vector<ComplexOf<Scalar>>& poles) {
        constexpr int most_passes = 12;
        return grow(most_passes, [&](Track<Scalar>& track, Parameters<Scalar>& parameters) {
            propose_near_poles(track, poles, parameters);
        });
    }

    /// Finds the maxima of r's error between the samples, and returns the largest. They are found to `accuracy`, or
    /// more loosely if they rise well above `expected`, since r will then be fitted again.
    Real find_maximum(const Barycentric<Scalar>& r, const Real& expected, const Real& accuracy) {
        constexpr int most_passes = 40;
        constexpr int above_accuracy = 64; // a smaller swing may be rounding
        constexpr double loosest = 0.1;    // as a share of the rise
        ErrorCurves<Scalar> curves(r);
        Real level = 0;
        for (const Track<Scalar>& track : tracks_) level = std::max(level, largest_part(curves.on(track)));
        const Real swing = std::max(level, Real(above_accuracy * accuracy));
        grow(1, [&](Track<Scalar>& track, Parameters<Scalar>& parameters) {
            propose_at_swings(track, curves.signed_on(track), swing, parameters);
        });
        grow(most_passes, [&](Track<Scalar>& track, Parameters<Scalar>& parameters) {
            const Vector<Real>& errors = curves.on(track);
            level = std::max(level, largest_part(errors));
            const Real rise = std::max(Real(level - expected), Real(0));
            if (is_finite(level))
                propose_at_peaks(track, errors.data(), r.support_points(), std::min(level, expected),
                                 std::max(accuracy, Real(rise * std::min(rise / level, Real(loosest)))), parameters);
        });
        return level;
    }

    /// Applies a rule to each track until it proposes nothing new.
    template <class Rule> bool grow(int most_passes, const Rule& propose) {
        const Index before = size();
        for (Track<Scalar>& track : tracks_)
            for (int pass = 0; pass < most_passes; ++pass) {
                Parameters<Scalar> parameters;
                propose(track, parameters);
                std::sort(parameters.begin(), parameters.end());
                parameters.erase(std::unique(parameters.begin(), parameters.end()), parameters.end());
                const bool fits = size() + count(parameters) <= limit_;
                full_ = full_ || !fits;
                if (!fits || track.add(std::move(parameters)) == 0) break;
            }
        return size() > before;
    }

    /// Makes this copy of a grid the start of a validation grid, with `room` for more points yet.
    void add_fresh_points(Index room) {
        constexpr Index most_per_gap = 3;
        constexpr double margin = 0.1; // of a part, so that no two points nearly coincide
        const Index seed = size();
        const Index per_gap = std::min(domain_sample_limit / size(), most_per_gap);
        for (Track<Scalar>& track : tracks_) {
            Parameters<Scalar> parameters;
            for (Index j = 0; j + 1 < track.size(); ++j)
                for (Index part = 0; part < per_gap; ++part) {
                    const double place = margin + (1 - 2 * margin) * fraction_from(scrambled(seed) + parameters.size());
                    const Real& from = track.nodes()[j].t;
                    parameters.push_back(from +
                                         (track.nodes()[j + 1].t - from) *
                                             Real((static_cast<double>(part) + place) / static_cast<double>(per_gap)));
                }
            track.add(std::move(parameters));
            track.insert(track.probed());
        }
        limit_ = 2 * size() + room;
        full_ = false;
    }

    /// Takes nodes from a validation grid, a list for each track.
    void adopt(const std::vector<typename Track<Scalar>::Nodes>& nodes) {
        for (Index k = 0; k < count(tracks_); ++k) {
            if (size() + count(nodes[k]) <= limit_ + room_for_findings / 2) tracks_[k].adopt(nodes[k]);
            else full_ = true;
        }
    }

    /// Takes the first of each list alone, if it lies between samples.
    void insert_first(const std::vector<typename Track<Scalar>::Nodes>& nodes) {
        for (Index k = 0; k < count(tracks_); ++k)
            if (!nodes[k].empty() && size() < domain_sample_limit && nodes[k][0].t > tracks_[k].nodes().front().t &&
                nodes[k][0].t < tracks_[k].nodes().back().t)
                tracks_[k].insert({nodes[k][0]});
    }

private:
    template <class Size> [[nodiscard]] Real largest(const Size& size_of) const {
        Real result = 0;
        for (const Track<Scalar>& track : tracks_)
            for (const Node<Scalar>& node : track.nodes()) result = std::max(result, size_of(node));
        return result;
    }

    std::vector<Track<Scalar>> tracks_;
    Index limit_ = domain_sample_limit - room_for_findings;
    Real jump_ = 0;
    bool full_ = false;
};

} // namespace ratmax::detail
