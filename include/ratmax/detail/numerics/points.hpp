// Small sets of samples: even spreads, and the peaks of a score.
#pragma once

#include <ratmax/detail/numerics/scalar.hpp>

namespace ratmax::detail {

/// About `wanted` of `size` indices, evenly spread, both ends included.
inline Indices spread(Index size, Index wanted) {
    wanted = std::min(size, std::max<Index>(wanted, 2));
    Indices indices(wanted);
    for (std::int64_t j = 1; j < wanted; ++j)
        indices[j] = static_cast<Index>((j * (size - 1) + (wanted - 1) / 2) / (wanted - 1));
    return indices;
}

/// The samples that count, ascending.
template <class Real> Indices with_positive_weight(const Vector<Real>& weights) {
    Indices counted;
    counted.reserve(weights.size());
    for (Index j = 0; j < weights.size(); ++j)
        if (weights[j] > 0) counted.push_back(j);
    return counted;
}

/// The union, ascending.
inline Indices joined(const Indices& some, const Indices& more) {
    Indices all(some.size() + more.size());
    if (std::is_sorted(some.begin(), some.end()) && std::is_sorted(more.begin(), more.end())) {
        std::merge(some.begin(), some.end(), more.begin(), more.end(), all.begin());
    } else {
        std::copy(more.begin(), more.end(), std::copy(some.begin(), some.end(), all.begin()));
        std::sort(all.begin(), all.end());
    }
    all.erase(std::unique(all.begin(), all.end()), all.end());
    return all;
}

/// The local maxima above `floor`. If they are more than `most`, the maxima of those maxima, which stay spread out.
template <class Real> Indices peaks(const Vector<Real>& score, const Real& floor, Index most) {
    Indices found;
    found.reserve(most);
    for (Index j = 0; j < score.size(); ++j) {
        while (j + 1 < score.size() && score[j + 1] > score[j]) ++j;
        if (score[j] > floor) found.push_back(j);
        while (j + 1 < score.size() && !(score[j + 1] > score[j])) ++j;
    }
    while (count(found) > std::max<Index>(most, 1)) {
        Indices higher;
        for (Index i = 0; i < count(found); i += 2)
            higher.push_back(i + 1 < count(found) && score[found[i + 1]] > score[found[i]] ? found[i + 1] : found[i]);
        found.swap(higher);
    }
    return found;
}

template <class Key> void sort_by(Indices& items, const Key& key) {
    std::vector<std::pair<decltype(key(0)), Index>> keyed(items.size());
    for (Index i = 0; i < count(items); ++i) keyed[i] = {key(items[i]), items[i]};
    if (!std::is_sorted(keyed.begin(), keyed.end())) std::sort(keyed.begin(), keyed.end());
    for (Index i = 0; i < count(items); ++i) items[i] = keyed[i].second;
}

/// The `wanted` highest scorers, ascending.
template <class Real> Indices highest(const Vector<Real>& score, Index wanted) {
    Indices order = first_indices(score.size());
    wanted = std::min(wanted, score.size());
    std::nth_element(order.begin(), order.begin() + wanted, order.end(),
                     [&score](Index a, Index b) { return score[a] > score[b]; });
    order.resize(wanted);
    return joined(order, {});
}

/// Ascending points, with each gap between them cut into `parts`.
inline Indices subdivided(const Indices& points, Index parts) {
    Indices more;
    more.reserve(points.size() * parts);
    for (Index i = 1; i < count(points); ++i)
        for (Index part = 1; part < parts; ++part)
            more.push_back(points[i - 1] + (points[i] - points[i - 1]) * part / parts);
    return joined(more, points);
}

/// Where each of `points` stands in `among`, which holds them all.
inline Indices places_in(const Indices& among, const Indices& points) {
    Indices places;
    places.reserve(points.size());
    for (const Index point : points)
        places.push_back(std::lower_bound(among.begin(), among.end(), point) - among.begin());
    return places;
}

/// The points, and their neighbours at distances 1, 2, 4, ... up to `reach`.
inline Indices with_neighbours(const Indices& points, Index reach, Index size) {
    Indices around;
    for (const Index j : points)
        for (Index distance = 1; distance <= reach; distance *= 2) {
            if (j >= distance) around.push_back(j - distance);
            if (j + distance < size) around.push_back(j + distance);
        }
    return joined(around, points);
}

} // namespace ratmax::detail
