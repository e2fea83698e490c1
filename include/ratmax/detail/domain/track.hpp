// A track is the samples along one piece of a domain: its ends, a first grid, and the splitting of gaps.
#pragma once

#include <ratmax/detail/domain/geometric_probe.hpp>
#include <ratmax/detail/problem/scaling.hpp>

namespace ratmax::detail {

template <class Scalar> class Track {
public:
    using Real = RealOf<Scalar>;
    using Nodes = std::vector<Node<Scalar>>;

    Track(Piece<Scalar> piece, Oracle<Scalar>& oracle, Index first_points)
        : piece_(std::move(piece)), oracle_(&oracle) {
        constexpr int usual_depth = 4 * std::min(digits<Real>, 128); // in halvings: enough for a fourth root
        const Real first_offset = Real(1) / 4;
        constexpr int loop_parts = 1024;
        constexpr double pi = 3.141592653589793;
        // An infinite piece has a core on which its first grid lies, and is sampled geometrically beyond.
        const Real reach = std::max({Real(1), is_finite(piece_.from) ? taxicab(piece_.from) : Real(0),
                                     is_finite(piece_.to) ? taxicab(piece_.to) : Real(0)});
        const Real low = is_finite(piece_.from) ? piece_.from : Real(-2 * reach);
        const Real high = is_finite(piece_.to) ? piece_.to : Real(2 * reach);
        const Real half = high / 2 - low / 2;
        if (!is_normal(half))
            refuse("the domain from " + to_text(piece_.from) + " to " + to_text(piece_.to) +
                       " lies at the end of the range of numbers",
                   "scale the variable");
        least_gap_ = times_power_of_two(half, -usual_depth);
        closing_gap_ = half / loop_parts;
        farthest_ = times_power_of_two(reach, -least_exponent<RealOf<Working<Scalar>>> - 2 * digits<Real>);
        nodes_ = {end_near(piece_.from, piece_.from_is_end, is_finite(piece_.from) ? Real(half * first_offset) : low),
                  end_near(piece_.to, piece_.to_is_end, is_finite(piece_.to) ? Real(-half * first_offset) : high)};
        std::vector<Real> grid{Real(0)};
        for (Index j = 1; j < first_points; ++j) {
            const double angle = pi * (static_cast<double>(j) / static_cast<double>(first_points) - one_half);
            grid.push_back(low / 2 + high / 2 + half * Real(std::sin(angle)));
        }
        const auto noisy_ends = std::exchange(noisy_, {}); // so coarse a grid meets little of it
        add(grid);
        noisy_ = noisy_ends;
        if (piece_.from_is_end && piece_.to_is_end && nodes_.front().t < 0 && nodes_.back().t > 0)
            for (const Real& side : {low, high}) probe_towards(Real(0), Real(side * first_offset));
        fill_scales();
    }

    [[nodiscard]] const Piece<Scalar>& piece() const { return piece_; }
    [[nodiscard]] const Nodes& nodes() const { return nodes_; }
    [[nodiscard]] Index size() const { return count(nodes_); }
    /// What the geometric probes saw on every scale. These are not among the nodes.
    [[nodiscard]] const Nodes& probed() const { return probed_; }
    /// The highest power of z that stays bounded under the weight.
    [[nodiscard]] int bounded_power() const { return bounded_power_; }

    /// Whether floating point has room for another point in the gap after node j.
    [[nodiscard]] bool can_split(Index j) const {
        constexpr int least_units = 4;
        const Node<Scalar>& a = nodes_[j];
        const Node<Scalar>& b = nodes_[j + 1];
        const bool points_differ = !piece_.path || b.t - a.t > closing_gap_ ||
                                   taxicab(Scalar(b.z - a.z)) > least_units * epsilon<Real>() * taxicab(a.z);
        const Real middle = a.t / 2 + b.t / 2;
        return points_differ && b.t - a.t > least_gap_ && a.t < middle && middle < b.t;
    }

    void propose_middle(Index j, std::vector<Real>& parameters) const {
        if (j < 0 || j + 1 >= size() || !can_split(j)) return;
        const Real& a = nodes_[j].t;
        const Real& b = nodes_[j + 1].t;
        const Real geometric = square_root(taxicab(a)) * square_root(taxicab(b));
        parameters.push_back(spans_scales(a, b) ? (a > 0 ? geometric : Real(-geometric)) : Real(a / 2 + b / 2));
    }

    /// Samples f at those of the parameters that are new and lie between nodes, and returns how many did.
    Index add(std::vector<Real> parameters) {
        std::sort(parameters.begin(), parameters.end());
        Nodes more;
        auto next = parameters.begin();
        for (Index j = 0; j < size(); ++j)
            for (; next != parameters.end() && *next < nodes_[j].t; ++next)
                if (j > 0 && *next > nodes_[j - 1].t && can_split(j - 1) && !is_noisy(*next) && oracle_->goes_on())
                    more.push_back(sample(*next));
        return insert(more);
    }

    /// Takes those of these ascending nodes that are new, and returns how many were.
    Index insert(const Nodes& more) {
        Nodes merged;
        merged.reserve(nodes_.size() + more.size());
        auto next = more.begin();
        for (Index j = 0; j <= size(); ++j) {
            for (; next != more.end() && (j == size() || next->t < nodes_[j].t); ++next)
                if ((merged.empty() || next->z != merged.back().z) && (j == size() || next->z != nodes_[j].z))
                    merged.push_back(*next);
            if (j < size()) merged.push_back(nodes_[j]);
        }
        nodes_.swap(merged);
        for (Index j = 0; j + 1 < size() && !is_complex<Scalar> && oracle_->is_relative(); ++j)
            oracle_->check_sign(nodes_[j], nodes_[j + 1]);
        return size() - count(merged);
    }

    /// Takes ascending nodes from a validation grid. Towards infinity, the samples move out a stretch at a time.
    void adopt(Nodes more) {
        const auto stretched = [this](const Real& end) {
            return std::min(times_power_of_two(taxicab(end), digits<Real>), farthest_);
        };
        for (Node<Scalar>& node : more) {
            if (node.t < nodes_.front().t && -node.t > stretched(nodes_.front().t))
                node = sample(-stretched(nodes_.front().t));
            if (node.t > nodes_.back().t && node.t > stretched(nodes_.back().t))
                node = sample(stretched(nodes_.back().t));
        }
        insert(more);
        fill_scales();
    }

    /// At a gap that cannot be split: refuses an f whose growth towards it does not slow down. At an end, f has its
    /// value, or a geometric probe has judged it.
    void check_bounded(Index j, const Real& floor) {
        constexpr int strides_per_mantissa = 5;
        constexpr double steadily = 0.8;
        constexpr double beyond_noise = 1.05;
        const Real stride = times_power_of_two(Real(1), digits<Real> / strides_per_mantissa);
        const Real step = (nodes_[j + 1].t - nodes_[j].t) * stride;
        if (nodes_[j].t - step * stride <= nodes_.front().t || nodes_[j + 1].t + step * stride >= nodes_.back().t)
            return;
        for (const int side : {-1, 1}) {
            const Node<Scalar>& inner = nodes_[side < 0 ? j : j + 1];
            const Real middle = magnitude(sample(inner.t + side * step).f);
            const Real outer = magnitude(sample(inner.t + side * step * stride).f);
            if ((middle - outer) * inner.w > floor && magnitude(inner.f) - middle > (middle - outer) * Real(steadily) &&
                magnitude(inner.f) > outer * Real(beyond_noise))
                Oracle<Scalar>::refuse_unbounded("f", to_text(inner.z));
        }
    }

private:
    static bool spans_scales(const Real& a, const Real& b) {
        constexpr int ratio = 3;
        return (a > 0 && b / ratio > a) || (b < 0 && a / ratio < b);
    }

    [[nodiscard]] bool is_noisy(const Real& t) const {
        return std::any_of(noisy_.begin(), noisy_.end(),
                           [&t](const auto& range) { return range.first < t && t < range.second; });
    }

    Node<Scalar> sample(const Real& t) {
        for (const Node<Scalar>& limit : limits_)
            if (t / limit.t > 1) return oracle_->sample(piece_, t, &limit.f);
        return oracle_->sample(piece_, t);
    }

    void fill_scales() {
        std::vector<Real> middles;
        do {
            middles.clear();
            for (Index j = 0; j + 1 < size(); ++j)
                if (spans_scales(nodes_[j].t, nodes_[j + 1].t)) propose_middle(j, middles);
        } while (add(middles) > 0);
    }

    /// Learns from a geometric probe how fine the samples must be able to get, or how far out they must go; and returns
    /// the point for that. Towards a point at which f is undefined, the piece ends there.
    Node<Scalar> probe_towards(const Real& goal, const Real& offset) {
        GeometricProbe<Scalar> probe(piece_, *oracle_, goal, offset);
        if (probe.ends_in_noise) noisy_.emplace_back(std::minmax(goal, probe.points.back().t));
        if (probe.held) limits_.push_back(*probe.held);
        bounded_power_ = std::min(bounded_power_, probe.bounded_power().value_or(bounded_power_));
        if (is_finite(goal)) least_gap_ = std::min(least_gap_, Real(probe.settled_offset() * epsilon<Real>()));
        // The solver cannot hold weights that are further apart than its range.
        const Real heaviest =
            times_power_of_two(probe.points[0].w, -least_exponent<RealOf<Working<Scalar>>> - digits<Real>);
        for (Index j = 1; j < count(probe.points) && !is_finite(goal) && heaviest > 0; ++j)
            if (probe.points[j].w > heaviest) farthest_ = std::min(farthest_, taxicab(probe.points[j - 1].t));
        const Real wanted =
            std::min(std::max(GeometricProbe<Scalar>::usual_end(offset), probe.settled_offset()), farthest_);
        const auto last = std::find_if(probe.points.begin(), probe.points.end() - 1, [&](const Node<Scalar>& point) {
            return is_finite(goal) ? taxicab(Real(point.t - goal)) <= least_gap_ : taxicab(point.t) >= wanted;
        });
        const bool ends = is_finite(goal) && !oracle_->probe(piece_, goal).is_defined();
        probed_.insert(probed_.end(), probe.points.begin(), ends ? last + 1 : probe.points.end());
        std::sort(probed_.begin(), probed_.end(),
                  [](const Node<Scalar>& a, const Node<Scalar>& b) { return a.t < b.t; });
        return *last;
    }

    /// The end itself if f is defined there, and otherwise as near as is called for.
    Node<Scalar> end_near(const Real& end, bool may_be_undefined, const Real& offset) {
        if (is_finite(end) && !may_be_undefined) return sample(end);
        const Node<Scalar> point = probe_towards(end, offset);
        return is_finite(end) && oracle_->probe(piece_, end).is_defined() ? sample(end) : point;
    }

    Piece<Scalar> piece_;
    Oracle<Scalar>* oracle_;
    Nodes nodes_, probed_;
    Nodes limits_;                             ///< beyond each, f is taken to stay as it is there
    std::vector<std::pair<Real, Real>> noisy_; ///< ranges in which f is its own rounding
    Real least_gap_ = 0;
    Real closing_gap_ = 0; ///< equal points further apart than this in the parameter close a loop
    Real farthest_ = 0;    ///< a sample further out would leave the input checks no room for those in the core
    int bounded_power_ = degree_limit;
};

} // namespace ratmax::detail
