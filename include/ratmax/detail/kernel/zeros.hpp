// f's zeros on the interval. An error in ulps is bounded only if the kernel has them too.
#pragma once

#include <ratmax/detail/kernel/specification.hpp>

namespace ratmax::detail {

/// high + low, which places a zero between two of T's numbers.
template <class T> struct Place {
    T high = 0;
    T low = 0;

    bool operator==(const Place& other) const { return high == other.high && low == other.low; }
};

template <class T> struct Zero {
    Place<T> place;
    int order = 1;
};

/// How often Z has the factor x - zero, or under a symmetry x^2 - zero^2. An odd Z has the factor x besides.
template <class T> int factors_of(const Zero<T>& zero, const KernelOptions& options) {
    return options.symmetry != Symmetry::none && zero.place.high == 0 ? zero.order / 2 : zero.order;
}

template <class T, class Fine> class ZeroFinder {
public:
    explicit ZeroFinder(const Specification<T, Fine>& spec) : spec_(spec) {}

    /// Those that show on these ascending arguments: as a value of 0, a change of sign, or a dip that reaches 0.
    [[nodiscard]] std::vector<Place<T>> among(const std::vector<T>& x) const {
        std::vector<Fine> f(x.size());
        std::transform(x.begin(), x.end(), f.begin(), [this](T at) { return spec_.truth(at); });
        std::vector<Place<T>> places;
        for (Index j = 0; j < count(x); ++j) {
            const Index before = std::max<Index>(j - 1, 0);
            const Index after = std::min(j + 1, count(x) - 1);
            if (f[j] == 0 && after > j && f[after] == 0)
                refuse("f is 0 both at " + to_text(x[j]) + " and at " + to_text(x[after]) +
                           ", and no kernel is 0 on a stretch",
                       "write f so that it does not cancel or underflow there, or give a shorter interval");
            if (f[j] == 0) places.push_back({x[j], 0});
            else if (f[after] != 0 && (f[j] < 0) != (f[after] < 0)) places.push_back(crossing(x[j], x[after]));
            else if (f[before] / f[j] > 1 && f[after] / f[j] >= 1 && after > j) add_dip(x[before], x[after], places);
        }
        return places;
    }

    /// With their orders. Refuses an f that is too noisy beside one.
    [[nodiscard]] std::vector<Zero<T>> with_orders(const std::vector<Place<T>>& places) const {
        std::vector<Zero<T>> zeros;
        for (const Place<T>& place : places) {
            check_accuracy(place.high);
            Fine room = Fine(spec_.to) - Fine(spec_.from);
            for (const Place<T>& other : places)
                if (!(other == place)) room = std::min(room, taxicab(Fine(Fine(other.high) - Fine(place.high))));
            zeros.push_back({place, order_at(place, room)});
        }
        return zeros;
    }

private:
    [[nodiscard]] Fine size_at(Rank rank) const { return taxicab(spec_.truth(number_of_rank<T>(rank))); }

    [[nodiscard]] Place<T> crossing(T from, T to) const {
        const auto [a, b] = neighbours_at_change(from, to, [this](T x) { return spec_.truth(x) < 0; });
        if (std::min(size_at(rank_of(a)), size_at(rank_of(b))) > std::max(size_at(rank_of(from)), size_at(rank_of(to))))
            refuse("f is not bounded near " + to_text(a), "leave the point out of the interval");
        const auto [high, other] = size_at(rank_of(a)) <= size_at(rank_of(b)) ? std::pair(a, b) : std::pair(b, a);
        // The root of the parabola through three neighbours: a line would be off by an ulp of f(high).
        const T beyond = std::clamp<T>(high + (high - other), spec_.from, spec_.to);
        const Fine value = spec_.truth(high);
        const auto slope_to = [&, at = high](T x) { return Fine((spec_.truth(x) - value) / Fine(x - at)); };
        const Fine bend = beyond == high ? Fine(0) : Fine((slope_to(beyond) - slope_to(other)) / Fine(beyond - other));
        constexpr int steps = 8; // each gains the ratio of an ulp to the distance of the next zero
        const Fine slope = slope_to(other);
        Fine low = -value / slope;
        for (int step = 0; step < steps; ++step) low = -value / (slope + bend * (low - Fine(other - high)));
        return {high, static_cast<T>(low)};
    }

    /// By ternary search. A dip may pass through 0 and come back. One that only touches 0 can be told from a minimum
    /// just above it only at one of T's numbers.
    void add_dip(T from, T to, std::vector<Place<T>>& places) const {
        const int sign = spec_.truth(from) < 0 ? -1 : 1;
        const auto height = [&](Rank rank) { return Fine(spec_.truth(number_of_rank<T>(rank)) * sign); };
        Rank low = rank_of(from);
        Rank high = rank_of(to);
        for (Rank third = 0; (third = (high / 2 - low / 2) / 2) > 0;) {
            if (height(low + third) < height(high - third)) high -= third;
            else low += third;
        }
        for (Rank rank = low + 1; rank <= high; ++rank)
            if (height(rank) < height(low)) low = rank;
        const T lowest = number_of_rank<T>(low);
        if (height(low) == 0) places.push_back({lowest, 0});
        if (height(low) < 0) places.insert(places.end(), {crossing(from, lowest), crossing(lowest, to)});
    }

    /// Over a few of T's numbers a smooth f is a polynomial of low degree, so a high difference there is its noise.
    void check_accuracy(T zero) const {
        constexpr int points = 16;
        constexpr int order = 8;
        constexpr double noise_gain = 128; // of such a difference, about
        constexpr double most_ulps = 256;
        const Rank first =
            std::min(std::max(rank_of(zero) - points / 2, rank_of(spec_.from)), rank_of(spec_.to) - points);
        const auto spacing = [](Rank rank) { return ulp_of<T>(Fine(number_of_rank<T>(rank))); };
        if (zero == 0 || first < rank_of(spec_.from)) return;
        // Evenly spaced, also across a power of two.
        const Rank wide = spacing(first) > spacing(first + points) ? first : first + points;
        const Fine step = spacing(wide) * (wide == first ? 1 : -1);
        std::vector<Fine> differences;
        for (int j = 0; j < points; ++j) {
            const auto x = static_cast<T>(Fine(Fine(number_of_rank<T>(wide)) + step * j));
            if (x < spec_.from || x > spec_.to) return;
            differences.push_back(spec_.truth(x));
        }
        const Fine ulp = ulp_of<T>(largest_part(to_vector(differences)));
        for (int k = 0; k < order; ++k) {
            std::adjacent_difference(differences.begin(), differences.end(), differences.begin());
            differences.erase(differences.begin());
        }
        const Fine noise = largest_part(to_vector(differences)) / Fine(noise_gain);
        if (noise > Fine(most_ulps) * ulp)
            refuse("f is not accurate near its zero at " + to_text(zero) + ": its values there scatter by about " +
                       to_text(static_cast<float>(noise)) + ", which is far more than an ulp of the kernel",
                   "give an f that keeps its relative accuracy at its zeros, as one in a wider type does");
    }

    /// From how f grows between two distances that are far below the `room` to the next zero.
    [[nodiscard]] int order_at(const Place<T>& place, const Fine& room) const {
        constexpr double share_of_length = 1.0 / 16384;
        constexpr int least_ulps = 16; // unless the next zero is nearer
        constexpr int parts_of_room = 64;
        constexpr int most_tries = 3;
        constexpr double whole_enough = 0.05;
        const Fine side = place.high - spec_.from < spec_.to - place.high ? 1 : -1;
        Fine reach = room;
        double order = 0;
        for (int tries = 0; tries < most_tries; ++tries) {
            const Fine ulp = ulp_of<T>(Fine(place.high));
            reach = std::max(Fine(reach * Fine(share_of_length)),
                             std::clamp(Fine(room / parts_of_room), ulp, Fine(least_ulps * ulp)));
            const auto logs = [&](const Fine& distance) {
                using std::log;
                const T at = std::clamp(static_cast<T>(Fine(place.high + side * distance)), spec_.from, spec_.to);
                return std::pair(static_cast<double>(log(taxicab(Fine(Fine(at) - place.high - place.low)))),
                                 static_cast<double>(log(size_at(rank_of(at)))));
            };
            const auto [near, near_size] = logs(reach);
            const auto [far, far_size] = logs(2 * reach);
            order = far > near ? (far_size - near_size) / (far - near) : 1;
            if (std::abs(order - std::round(order)) < whole_enough && std::round(order) >= 1)
                return static_cast<int>(std::lround(order));
        }
        refuse("f passes 0 at " + to_text(place.high) + " by a jump or like a root, as no kernel can",
               "leave the point out of the interval, or substitute for the argument");
    }

    const Specification<T, Fine>& spec_;
};

} // namespace ratmax::detail
