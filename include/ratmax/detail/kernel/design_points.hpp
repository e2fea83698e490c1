// The thousand or so arguments on which a kernel is designed, and f's zeros.
#pragma once

#include <ratmax/detail/kernel/zeros.hpp>

namespace ratmax::detail {

template <class T, class Fine> class DesignPoints {
public:
    std::vector<Zero<T>> zeros;
    /// Ascending, and none of them a zero.
    std::vector<T> x;
    std::vector<Fine> f;
    std::vector<Fine> ulp;

    explicit DesignPoints(const Specification<T, Fine>& spec) : from_(spec.from), to_(spec.to) {
        constexpr int least_points = 384;
        constexpr int points_per_coefficient = 16;
        constexpr int points_by_rank = 384;
        constexpr double pi = 3.141592653589793;
        const int points = least_points + points_per_coefficient * (spec.type.numerator + spec.type.denominator);
        for (int j = 1; j < points; ++j) {
            const Fine share = (1 - std::cos(pi * j / points)) / 2;
            add(Fine(from_) * (1 - share) + Fine(to_) * share);
        }
        for (int j = 1; j < points_by_rank; ++j) {
            const long double share = static_cast<long double>(j) / points_by_rank;
            add(number_of_rank<T>(static_cast<Rank>(rank_of(from_) * (1 - share) + rank_of(to_) * share)));
        }
        for (const T place : {from_, T(0), to_}) add_around(place);
        sort();
        find_zeros(spec);
        add_binade_edges(spec);
        for (const T at : std::exchange(x, {})) {
            const Fine value = spec.truth(at);
            if (value == 0) continue;
            x.push_back(at);
            f.push_back(value);
            ulp.push_back(ulp_of<T>(value));
        }
    }

    [[nodiscard]] Index size() const { return count(x); }

private:
    /// A zero may hide another close by, so f is looked at on every scale around each, until no more turn up.
    void find_zeros(const Specification<T, Fine>& spec) {
        const ZeroFinder<T, Fine> finder(spec);
        std::vector<Place<T>> places;
        for (std::vector<Place<T>> found = finder.among(x); found.size() > places.size(); found = finder.among(x)) {
            places = found;
            if (count(places) > spec.type.numerator) break;
            for (const Place<T>& place : places) add_around(place.high);
            sort();
        }
        zeros = finder.with_orders(places);
    }

    void add(const Fine& place) {
        if (from_ <= place && place <= to_) x.push_back(static_cast<T>(place));
    }

    void add_around(T place) {
        constexpr double ratio = 2.3; // not a power of two, at which rounding errors can hide
        constexpr int steps = 24;
        add(place);
        Fine offset = Fine(to_) - Fine(from_);
        for (int step = 0; step < steps; ++step) {
            offset /= Fine(ratio);
            add(place - offset);
            add(place + offset);
        }
    }

    void sort() {
        std::sort(x.begin(), x.end());
        x.erase(std::unique(x.begin(), x.end()), x.end());
    }

    /// An error in ulps is highest just below a power of two.
    void add_binade_edges(const Specification<T, Fine>& spec) {
        sort();
        const auto ulp_at = [&spec](T at) { return ulp_of<T>(spec.truth(at)); };
        for (Index j = count(x) - 1; j > 0; --j) {
            const Fine left = ulp_at(x[j - 1]);
            const Fine right = ulp_at(x[j]);
            if (left != 2 * right && right != 2 * left) continue;
            const auto [a, b] = neighbours_at_change(x[j - 1], x[j], [&](T at) { return ulp_at(at) == left; });
            x.push_back(left < right ? a : b);
        }
        sort();
    }

    T from_, to_;
};

} // namespace ratmax::detail
