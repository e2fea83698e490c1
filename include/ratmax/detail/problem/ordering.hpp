// Finds repeated points, and puts neighbours next to each other.
#pragma once

#include <ratmax/detail/numerics/scalar.hpp>

#include <cstdint>
#include <iterator>

namespace ratmax::detail {

template <class Scalar> std::uint64_t hash_of(const Scalar& z) {
    std::uint64_t hash = 0;
    for (const double part : {static_cast<double>(re(z)), static_cast<double>(im(z))}) {
        const std::uint64_t bits = same_bits<std::uint64_t>(part);
        hash = scrambled(hash ^ (bits << 1U == 0 ? 0 : bits)); // -0 is 0
    }
    return hash;
}

/// Pairs (earlier, later) of equal points, among those listed.
template <class Scalar> std::vector<std::pair<Index, Index>> repeats(const Vector<Scalar>& z, const Indices& listed) {
    std::vector<std::pair<Index, Index>> found;
    const auto not_ascending = [&z](Index a, Index b) { return !precedes(z[a], z[b]); };
    if (std::adjacent_find(listed.begin(), listed.end(), not_ascending) == listed.end()) return found;
    // A sieve of bits fits in the cache where a table of all points would not; few points get through it.
    constexpr std::size_t cached_bits = 1U << 17U;
    std::size_t bits = 64;
    while (bits < 16 * listed.size() || bits < std::min(cached_bits, 64 * listed.size())) bits *= 2;
    std::vector<bool> seen(bits);
    std::vector<bool> seen_twice(bits);
    std::vector<std::uint32_t> slots(listed.size());
    for (Index i = 0; i < count(listed); ++i) {
        const std::size_t slot = slots[i] = static_cast<std::uint32_t>(hash_of(z[listed[i]]) & (bits - 1));
        (seen[slot] ? seen_twice : seen)[slot] = true;
    }
    std::vector<std::pair<Scalar, Index>> suspects;
    for (Index i = 0; i < count(listed); ++i)
        if (seen_twice[slots[i]]) suspects.emplace_back(z[listed[i]], listed[i]);
    std::sort(suspects.begin(), suspects.end(), [](const auto& a, const auto& b) {
        return a.first == b.first ? a.second < b.second : precedes(a.first, b.first);
    });
    for (Index first = 0, next = 1; next < count(suspects); ++next) {
        if (suspects[next].first == suspects[first].first)
            found.emplace_back(suspects[first].second, suspects[next].second);
        else first = next;
    }
    return found;
}

/// The place on a slanted axis, which a point shares only with itself and its conjugate.
template <class Scalar> RealOf<Scalar> along_slant(const Scalar& z) {
    constexpr double golden_section = 0.618;
    return re(z) + golden_section * taxicab(im(z));
}

/// Along a curve, the next point is nearly always nearer than the fourth next, which is nearer than the twelfth. This
/// asks so of at least `percent` of the points.
template <class Scalar> bool follows_curves(const Vector<Scalar>& z, const Indices& order, int percent) {
    constexpr Index reach = 12;
    const Index stride = 1 + count(order) / 512;
    Index probes = 0;
    Index in_order = 0;
    for (Index j = 0; j + reach < count(order); j += stride, ++probes) {
        const auto distance = [&](Index ahead) { return taxicab(Scalar(z[order[j + ahead]] - z[order[j]])); };
        in_order += static_cast<Index>(distance(1) <= distance(2) && distance(2) < distance(4) &&
                                       distance(4) < distance(reach));
    }
    return probes > 0 && 100 * in_order >= percent * probes;
}

/// Puts complex samples in an order that depends on them alone, and not on the order in which they came. It halves the
/// set along its longer side, again and again, as a k-d tree does; a part that is one curve is followed instead.
template <class Scalar> class NeighbourOrder {
public:
    using Real = RealOf<Scalar>;

    NeighbourOrder(const Vector<Scalar>& z, const Matrix<Scalar>& f) : z_(z), f_(f) {}

    void arrange(Index* first, Index* last, int depth = 0) const {
        constexpr int most_curves_log2 = 4;
        if (last - first < 2) return;
        Scalar low = z_[*first];
        Scalar high = low;
        for (const Index* j = first; j != last; ++j) {
            low = from_parts<Scalar>(std::min(re(low), re(z_[*j])), std::min(im(low), im(z_[*j])));
            high = from_parts<Scalar>(std::max(re(high), re(z_[*j])), std::max(im(high), im(z_[*j])));
        }
        const Scalar middle = low / Real(2) + high / Real(2);
        const Way longer = re(high) - re(low) >= im(high) - im(low) ? Way::rightwards : Way::upwards;
        const Indices some = depth <= most_curves_log2 ? some_of(first, last) : Indices();
        for (const Way way : {longer, Way::around})
            if (is_one_curve(some, way, middle)) {
                sort(first, last, way, middle);
                // An arc about 0 goes anticlockwise, as the frequencies of a response do.
                if (way != Way::around && is_clockwise(z_[*first], z_[first[(last - first) / 2]]))
                    std::reverse(first, last);
                return;
            }
        Index* half = first + (last - first) / 2;
        std::nth_element(first, half, last, [&](Index a, Index b) {
            return precedes_among({place(a, longer, middle), a}, {place(b, longer, middle), b});
        });
        arrange(first, half, depth + 1);
        arrange(half, last, depth + 1);
    }

private:
    enum class Way { rightwards, upwards, around };
    using Placed = std::pair<Real, Index>;

    static bool is_clockwise(const Scalar& a, const Scalar& b) { return re(a) * im(b) < im(a) * re(b); }

    /// Around the middle, it rises with the angle: from 0 to 4 in a whole turn.
    [[nodiscard]] Real place(Index j, Way way, const Scalar& middle) const {
        if (way != Way::around) return way == Way::rightwards ? re(z_[j]) : im(z_[j]);
        const Scalar offset = z_[j] / Real(4) - middle / Real(4);
        const Real height = taxicab(offset) > 0 ? Real(im(offset) / taxicab(offset)) : Real(0);
        return re(offset) < 0 ? Real(2 - height) : height < 0 ? Real(4 + height) : height;
    }

    /// Folding may leave one point twice, with values that differ.
    [[nodiscard]] bool precedes_among(const Placed& a, const Placed& b) const {
        if (a.first != b.first) return a.first < b.first;
        if (z_[a.second] != z_[b.second]) return precedes(z_[a.second], z_[b.second]);
        for (Index k = 0; k < f_.cols(); ++k)
            if (f_(a.second, k) != f_(b.second, k)) return precedes(f_(a.second, k), f_(b.second, k));
        return false;
    }

    /// Samples mostly come along their curve already, in one direction or the other and from any start.
    void sort(Index* first, Index* last, Way way, const Scalar& middle) const {
        const auto ascending = [this](const Placed& a, const Placed& b) {
            return a.first != b.first ? a.first < b.first : precedes_among(a, b);
        };
        std::vector<Placed> placed(last - first);
        std::transform(first, last, placed.begin(), [&](Index j) { return Placed{place(j, way, middle), j}; });
        if (ascending(placed[placed.size() / 2], placed[placed.size() / 2 - 1]))
            std::reverse(placed.begin(), placed.end());
        std::rotate(placed.begin(), std::min_element(placed.begin(), placed.end(), ascending), placed.end());
        if (!std::is_sorted(placed.begin(), placed.end(), ascending))
            std::sort(placed.begin(), placed.end(), ascending);
        std::transform(placed.begin(), placed.end(), first, [](const Placed& entry) { return entry.second; });
    }

    /// About a hundred of the points, chosen by their hashes.
    [[nodiscard]] Indices some_of(const Index* first, const Index* last) const {
        constexpr Index enough = 128;
        const std::uint64_t most = std::numeric_limits<std::uint64_t>::max() / (1 + (last - first) / enough);
        Indices some;
        std::copy_if(first, last, std::back_inserter(some), [&](Index j) { return hash_of(z_[j]) <= most; });
        return some;
    }

    [[nodiscard]] bool is_one_curve(Indices some, Way way, const Scalar& middle) const {
        constexpr int nearly_all = 97;
        if (some.size() > 1) sort(some.data(), some.data() + some.size(), way, middle);
        return follows_curves(z_, some, nearly_all);
    }

    const Vector<Scalar>& z_;
    const Matrix<Scalar>& f_;
};

/// Where the samples' own order comes from.
enum class Listed { by_the_caller, along_a_domain };

/// Real points must ascend for the alternation theorem. For complex points any order would do, but a search is faster
/// along curves, and can end at another local best in another order.
template <class Scalar>
void order_as_neighbours(const Vector<Scalar>& z, [[maybe_unused]] const Matrix<Scalar>& f, Indices& order,
                         [[maybe_unused]] Listed listed) {
    if constexpr (is_complex<Scalar>) {
        constexpr int most = 80;
        if (listed == Listed::by_the_caller || !follows_curves(z, order, most))
            NeighbourOrder<Scalar>(z, f).arrange(order.data(), order.data() + order.size());
    } else {
        const auto ascending = [&](Index a, Index b) { return z[a] != z[b] ? z[a] < z[b] : f(a, 0) < f(b, 0); };
        if (!std::is_sorted(order.begin(), order.end(), ascending)) std::sort(order.begin(), order.end(), ascending);
    }
}

} // namespace ratmax::detail
