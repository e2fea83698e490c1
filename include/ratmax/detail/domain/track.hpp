// The samples on one piece of a domain: its ends, a first grid, and the splitting of gaps.
#pragma once

#include <ratmax/detail/domain/oracle.hpp>

#include <optional>

namespace ratmax::detail {

template <class Scalar> class Track {
public:
    using Real = RealOf<Scalar>;

    Track(Piece<Scalar> piece, Oracle<Scalar>& oracle, Index first_points)
        : piece_(std::move(piece)), oracle_(&oracle) {
        using Limits = std::numeric_limits<Real>;
        // An infinite piece has a core on which its first grid lies, and is sampled geometrically beyond.
        const Real reach = std::max({Real(1), is_finite(piece_.from) ? taxicab(piece_.from) : Real(0),
                                     is_finite(piece_.to) ? taxicab(piece_.to) : Real(0)});
        const Real low = is_finite(piece_.from) ? piece_.from : Real(-2 * reach);
        const Real high = is_finite(piece_.to) ? piece_.to : Real(2 * reach);
        const Real half = high / 2 - low / 2;
        least_gap_ =
            std::max(times_power_of_two(half, -4 * std::min(digits<Real>, 128)), Real(Limits::min() / epsilon<Real>()));
        closing_gap_ = half / 1024;
        nodes_ = {end_near(piece_.from, piece_.from_is_end, is_finite(piece_.from) ? Real(half / 4) : low),
                  end_near(piece_.to, piece_.to_is_end, is_finite(piece_.to) ? Real(-half / 4) : high)};
        std::vector<Real> grid{Real(0)};
        for (Index j = 1; j < first_points; ++j) {
            const double angle = 3.141592653589793 * (static_cast<double>(j) / static_cast<double>(first_points) - 0.5);
            grid.push_back(low / 2 + high / 2 + half * Real(std::sin(angle)));
        }
        add(grid);
        do {
            grid.clear();
            for (Index j = 0; j + 1 < size(); ++j)
                if (spans_scales(nodes_[j].t, nodes_[j + 1].t)) propose_middle(j, grid);
        } while (add(grid) > 0);
    }

    [[nodiscard]] const Piece<Scalar>& piece() const { return piece_; }
    [[nodiscard]] const std::vector<Node<Scalar>>& nodes() const { return nodes_; }
    [[nodiscard]] Index size() const { return count(nodes_); }

    /// Whether floating point has room for another point in the gap after node j.
    [[nodiscard]] bool can_split(Index j) const {
        const Node<Scalar>& a = nodes_[j];
        const Node<Scalar>& b = nodes_[j + 1];
        const bool points_differ =
            !piece_.path || b.t - a.t > closing_gap_ || taxicab(Scalar(b.z - a.z)) > 4 * epsilon<Real>() * taxicab(a.z);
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

    /// Samples f at those of the parameters that are new, and returns how many were.
    Index add(std::vector<Real> parameters) {
        std::sort(parameters.begin(), parameters.end());
        std::vector<Node<Scalar>> merged;
        auto next = parameters.begin();
        for (Index j = 0; j < size(); ++j) {
            for (; next != parameters.end() && *next < nodes_[j].t; ++next) {
                if (j == 0 || !(*next > merged.back().t) || !can_split(j - 1) || !oracle_->goes_on()) continue;
                const Node<Scalar> node = oracle_->sample(piece_, *next);
                if (node.z != merged.back().z && node.z != nodes_[j].z) merged.push_back(node);
            }
            merged.push_back(nodes_[j]);
        }
        nodes_.swap(merged);
        for (Index j = 0; j + 1 < size() && !is_complex<Scalar> && oracle_->is_relative(); ++j)
            if ((re(nodes_[j].f) < 0) != (re(nodes_[j + 1].f) < 0)) Oracle<Scalar>::refuse_zero(nodes_[j].z);
        return size() - count(merged);
    }

    /// At a gap that cannot be split: refuses an f whose growth towards it does not slow down.
    void check_bounded(Index j, const Real& floor) {
        const Real gap = nodes_[j + 1].t - nodes_[j].t;
        const Real stride = times_power_of_two(Real(1), digits<Real> / 5);
        for (const int side : {-1, 1}) {
            const Node<Scalar>& near = nodes_[side < 0 ? j : j + 1];
            const Real far_t = near.t + side * gap * stride * stride;
            if (far_t <= nodes_.front().t || far_t >= nodes_.back().t) continue;
            const Node<Scalar> middle = oracle_->sample(piece_, near.t + side * gap * stride);
            const Node<Scalar> far = oracle_->sample(piece_, far_t);
            if (!keeps_growing(magnitude(far.f), magnitude(middle.f), magnitude(near.f), Real(floor / near.w)))
                continue;
            // Noise can pass that test by chance, but not by this much.
            if (magnitude(near.f) > magnitude(far.f) * Real(1.05)) Oracle<Scalar>::refuse_unbounded(to_text(near.z));
        }
    }

private:
    static bool spans_scales(const Real& a, const Real& b) { return (a > 0 && b > 3 * a) || (b < 0 && a < 3 * b); }

    static bool keeps_growing(const Real& first, const Real& second, const Real& third, const Real& floor) {
        return second - first > floor && third - second > (second - first) * Real(0.8);
    }

    /// The end itself if f is defined there. Otherwise as near as f can be trusted: until its changes, having died
    /// down, grow again, as those of (exp(x) - 1) / x do. `offset` leads from a finite end into the piece, and lies on
    /// the way to an infinite one.
    Node<Scalar> end_near(const Real& end, bool may_be_undefined, Real offset) {
        const bool finite = is_finite(end);
        if (finite && (!may_be_undefined || oracle_->probe(piece_, end).is_defined()))
            return oracle_->sample(piece_, end);
        const Real ratio = Real(3.7); // at powers of two, rounding errors can hide
        const Real farthest = times_power_of_two(taxicab(offset), digits<Real> + 8);
        std::vector<Node<Scalar>> approach{oracle_->sample(piece_, finite ? Real(end + offset) : offset)};
        Real largest_change = 0;
        Real last_change = 0;
        while (finite ? taxicab(offset) > least_gap_ : taxicab(offset) < farthest) {
            offset = finite ? Real(offset / ratio) : Real(offset * ratio);
            const Node<Scalar> node = oracle_->probe(piece_, finite ? Real(end + offset) : offset);
            if (!node.is_defined() || node.z == approach.back().z) break;
            const Real change = magnitude(Scalar(node.f - approach.back().f));
            const bool noisy = last_change < largest_change / 1000 &&
                               change > 2 * last_change + 16 * epsilon<Real>() * magnitude(node.f);
            if (finite && noisy) {
                approach.resize(std::max<Index>(count(approach) - 2, 1));
                break;
            }
            largest_change = std::max(largest_change, change);
            last_change = change;
            approach.push_back(node);
        }
        const Index last = count(approach) - 1;
        const auto size_at = [&](Index back) {
            return Real(approach[last - back].w * magnitude(approach[last - back].f));
        };
        if (last >= 2 && keeps_growing(size_at(2), size_at(1), size_at(0), size_at(0) / 1000))
            Oracle<Scalar>::refuse_unbounded(to_text(finite ? piece_.at(end) : Scalar(end)));
        return approach.back();
    }

    Piece<Scalar> piece_;
    Oracle<Scalar>* oracle_;
    std::vector<Node<Scalar>> nodes_;
    Real least_gap_ = 0;
    Real closing_gap_ = 0; ///< equal points further apart than this in the parameter close a loop
};

} // namespace ratmax::detail
