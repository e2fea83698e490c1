// Looks at f on every scale on the way to an end of a piece, or to 0, as far as the numbers go or f can be trusted.
#pragma once

#include <ratmax/detail/domain/oracle.hpp>
#include <ratmax/detail/numerics/measure.hpp>
#include <ratmax/detail/numerics/nodes.hpp>

#include <optional>

namespace ratmax::detail {

template <class Scalar> class GeometricProbe {
public:
    using Real = RealOf<Scalar>;

    /// From the body of the piece towards the goal, which is not among them.
    std::vector<Node<Scalar>> points;
    /// Where f's own arithmetic gave out after f had settled. Its value there stands for all beyond.
    std::optional<Node<Scalar>> held;
    /// Whether f is noise beyond the last point.
    bool ends_in_noise = false;

    /// `offset` leads from a finite goal to the first point, and is the first point on the way to an infinite one.
    GeometricProbe(const Piece<Scalar>& piece, Oracle<Scalar>& oracle, const Real& goal, const Real& offset)
        : piece_(piece), oracle_(oracle), goal_(goal), offset_(offset), usual_end_(usual_end(offset)) {
        take(oracle_.sample(piece_, parameter(offset_)));
        if (is_finite(goal_)) close_in();
        else go_out();
    }

    /// An infinite piece is fitted at least this far out.
    static Real usual_end(const Real& start) {
        constexpr int guard_digits = 8;
        return times_power_of_two(taxicab(start), digits<Real> + guard_digits);
    }

    /// The offset from which on f changes by little. Any less is left to the validation grid.
    [[nodiscard]] Real settled_offset() const {
        Index j = count(points) - 1;
        while (j > 0 && agree(points[j - 1], points.back(), square_root(epsilon<Real>()))) --j;
        return taxicab(is_finite(goal_) ? Real(points[j].t - goal_) : points[j].t);
    }

    /// The highest power of z that stays bounded under the weight, if z runs off to infinity.
    [[nodiscard]] std::optional<int> bounded_power() const {
        constexpr double whole_number_slack = 1e-3;
        constexpr double any_power = 1e4;
        Index j = count(points) - 1;
        if (j == 0 || !(taxicab(points[j].z) * square_root(epsilon<Real>()) > taxicab(points[0].z))) return {};
        while (j > 0 && !(is_normal(points[j].w) && is_normal(points[j - 1].w))) --j;
        if (j == 0 || taxicab(points[j].z) * square_root(epsilon<Real>()) < taxicab(points[0].z)) return {};
        const double power = (log_squared(points[j - 1].w) - log_squared(points[j].w)) /
                             (log_squared(points[j].z) - log_squared(points[j - 1].z));
        if (!(std::abs(power) < any_power)) return {};
        return static_cast<int>(std::floor(power + whole_number_slack));
    }

private:
    /// Past the range of the widest built-in type, no formula has anything more to show.
    static constexpr int widest_exponent = 16384;
    static constexpr int top_exponent = std::min<long long>(std::numeric_limits<Real>::max_exponent, widest_exponent);
    /// Changes that have fallen to this share of the largest have died down.
    static constexpr double faint = 1e-3;

    [[nodiscard]] Real parameter(const Real& offset) const { return is_finite(goal_) ? Real(goal_ + offset) : offset; }
    [[nodiscard]] Real advanced(const Real& offset) const {
        constexpr double ratio = 3.7; // at powers of two, rounding errors can hide
        return is_finite(goal_) ? Real(offset / Real(ratio)) : Real(offset * Real(ratio));
    }
    /// Far out, room is left for r to exceed f.
    [[nodiscard]] bool is_in_range(const Real& offset) const {
        const int exponent = exponent_of(offset);
        return is_normal(taxicab(offset)) && exponent > -top_exponent &&
               (is_finite(goal_) || exponent < top_exponent - digits<Real> / 2);
    }
    [[nodiscard]] Node<Scalar> node_at(const Real& offset) {
        return oracle_.probe(piece_, parameter(offset), held ? &held->f : nullptr);
    }
    [[nodiscard]] Real change_to(Index j) const { return magnitude(Scalar(points[j].f - points[j - 1].f)); }

    void take(const Node<Scalar>& node) {
        points.push_back(node);
        largest_value_ = std::max(largest_value_, magnitude(node.f));
        largest_size_ = std::max(largest_size_, node.size());
    }

    /// Whether f, or else the weighted f, is the same at both to this share of its largest.
    [[nodiscard]] bool agree(const Node<Scalar>& a, const Node<Scalar>& b, const Real& share = rounding()) const {
        return magnitude(Scalar(a.f - b.f)) <= share * largest_value_ ||
               magnitude(Scalar(a.f * a.w - b.f * b.w)) <= share * largest_size_;
    }
    static Real rounding() { return at_rounding_units * epsilon<Real>(); }
    [[nodiscard]] bool has_settled() const {
        return points.size() > 1 && agree(points[points.size() - 2], points.back());
    }

    /// One step on; or a long stride, where f stays as it is. Nothing at the end of the range.
    std::optional<Node<Scalar>> next() {
        constexpr int steps_per_stride = digits<Real> / 4; // so that a power of z shows at both its ends
        if (!oracle_.goes_on()) return {};
        if (steps_owed_ == 0 && has_settled() && (is_finite(goal_) || taxicab(offset_) > usual_end_)) {
            Real offset = offset_;
            for (; steps_owed_ < steps_per_stride; ++steps_owed_) offset = advanced(offset);
            if (is_in_range(offset) && parameter(offset) != goal_) {
                const Node<Scalar> node = node_at(offset);
                if (node.is_defined() && agree(points.back(), node)) {
                    offset_ = offset;
                    steps_owed_ = 0;
                    return node;
                }
            }
        }
        steps_owed_ = std::max(steps_owed_ - 1, 0);
        offset_ = advanced(offset_);
        if (!is_in_range(offset_) || parameter(offset_) == goal_) return {};
        const Node<Scalar> node = node_at(offset_);
        return node.z == points.back().z ? std::nullopt : std::optional(node);
    }

    /// Until f's changes, having died down, grow again as noise, as those of (exp(x) - 1) / x do.
    void close_in() {
        const Node<Scalar> end = oracle_.probe(piece_, goal_);
        if (oracle_.is_zero_under_relative(end)) oracle_.refuse_undefined(end);
        Real largest_change = 0;
        while (const std::optional<Node<Scalar>> node = next()) {
            if (is_finite(end.z) && taxicab(Scalar(node->z - end.z)) < epsilon<Real>() * taxicab(end.z)) break;
            if (!node->is_defined()) {
                if (!end.is_defined()) check_bounded();
                if (has_settled() || taxicab(offset_) < rounding() * taxicab(goal_)) return;
                oracle_.refuse_undefined(*node);
            }
            take(*node);
            const Index last = count(points) - 1;
            largest_change = std::max(largest_change, change_to(last));
            if (last < 2 || !(change_to(last) < largest_change * Real(faint)) ||
                !(change_to(last) > 2 * change_to(last - 1) + rounding() * largest_value_) ||
                !is_noise(change_to(last)))
                continue;
            ends_in_noise = true;
            // Where f is defined at the goal, its noise on the way there need not be met at all.
            for (int dropped = 0;
                 points.size() > 1 &&
                 (dropped <= 2 || (end.is_defined() && change_to(count(points) - 1) < largest_change * Real(faint)));
                 ++dropped)
                points.pop_back();
            return;
        }
        if (!end.is_defined() || 2 * end.size() < points.back().size()) check_bounded();
    }

    /// Whether f strays from a line, just before the last point, by much of the change that led there.
    bool is_noise(const Real& change) {
        constexpr double stretch = 1.0 / 8192;
        constexpr int probes = 4;
        constexpr double much = 1.0 / 64;
        const Node<Scalar> last = points.back();
        const Node<Scalar> before = node_at(offset_ * Real(1 + stretch));
        for (int k = 1; k <= probes; ++k) {
            const Node<Scalar> node = node_at(offset_ * Real(1 + stretch * fraction_from(k)));
            const Scalar line = last.f + (before.f - last.f) * Real((node.t - last.t) / (before.t - last.t));
            if (!(magnitude(Scalar(node.f - line)) <= change * Real(much))) return true;
        }
        return false;
    }

    void go_out() {
        while (const std::optional<Node<Scalar>> node = next()) {
            const bool is_far = taxicab(offset_) > usual_end_;
            if (!is_finite(node->z) || (is_far && is_finite(node->f) && !is_finite(node->w))) break;
            if (is_finite(node->f) && !is_finite(node->w)) oracle_.refuse_undefined(*node);
            if (!is_finite(node->f) || has_overflowed(*node)) {
                if (hold_before(*node)) continue;
                break;
            }
            take(*node);
            if (is_far && node->w < std::numeric_limits<Real>::min() / epsilon<Real>()) break;
        }
        check_bounded();
    }

    /// The two neighbouring nodes, on the way from the last point to `beyond`, between which `holds` turns false.
    template <class Test> std::pair<Node<Scalar>, Node<Scalar>> edge_before(Node<Scalar> beyond, const Test& holds) {
        Node<Scalar> within = points.back();
        for (int halving = 0; halving < digits<Real>; ++halving) {
            const Node<Scalar> middle = node_at(within.t / 2 + beyond.t / 2);
            (holds(middle) ? within : beyond) = middle;
        }
        return {within, beyond};
    }

    /// A settled f that jumps where a low power of z overflows, as z / sqrt(1 + z^2) does, is no longer itself.
    bool has_overflowed(const Node<Scalar>& node) {
        constexpr int highest_power = 8;
        if (exponent_of(node.t) < top_exponent / highest_power || !has_settled() || agree(points.back(), node))
            return false;
        const auto [within, beyond] =
            edge_before(node, [this](const Node<Scalar>& at) { return at.is_defined() && agree(points.back(), at); });
        return !beyond.is_defined() || !agree(within, beyond, Real(rounding() / 2));
    }

    /// Ends f's range before this node. Returns whether the geometric probe can go on with f's limit.
    bool hold_before(const Node<Scalar>& failed) {
        const Node<Scalar> last =
            is_finite(failed.f) || has_settled()
                ? points.back()
                : edge_before(failed, [](const Node<Scalar>& at) { return at.is_defined(); }).first;
        const Node<Scalar> halfway = node_at(last.t / 2);
        if (last.t != points.back().t) take(last);
        if (magnitude(Scalar(last.f - halfway.f)) <= rounding() * largest_value_) held = last;
        if (held || (taxicab(last.t) > usual_end_ && agree(last, halfway))) return held.has_value();
        check_bounded(", and is not finite at " + to_text(failed.z));
        refuse("f is not finite at " + to_text(failed.z) + ", before it has settled towards " + to_text(goal_),
               "write it so that nothing overflows, or give a finite end");
    }

    /// Refuses a size whose growth does not slow down to the last.
    void check_bounded(const std::string& more = "") const {
        const auto keeps_growing = [this](const auto& size_of) {
            constexpr double steadily = 0.8;
            constexpr int parts = 3;
            constexpr int levelled = 4; // a rate so many times below the last part's
            std::vector<Real> record;
            for (const Node<Scalar>& node : points)
                record.push_back(record.empty() ? size_of(node) : std::max(record.back(), size_of(node)));
            const Index last = count(record) - 1;
            const Index part = last / parts;
            if (part == 0) return false;
            const Real rise = record[last] - record[last - part];
            const Real earlier = record[last - part] - record[last - 2 * part];
            return rise > record[last] * Real(faint) && rise > earlier * Real(steadily) &&
                   (record[last] - record[last - parts]) / parts > rise / static_cast<int>(levelled * part);
        };
        if (!keeps_growing([](const Node<Scalar>& node) { return node.size(); })) return;
        const bool f_grows = keeps_growing([](const Node<Scalar>& node) { return magnitude(node.f); });
        Oracle<Scalar>::refuse_unbounded(f_grows ? "f" : "W",
                                         to_text(is_finite(goal_) ? piece_.at(goal_) : Scalar(goal_)) + more);
    }

    const Piece<Scalar>& piece_;
    Oracle<Scalar>& oracle_;
    Real goal_, offset_, usual_end_;
    Real largest_value_ = 0;
    Real largest_size_ = 0;
    int steps_owed_ = 0; ///< single ones, along a stride that showed a change
};

} // namespace ratmax::detail
