// The arguments at which a kernel has erred most. They rule out nearly every change to it, in a microsecond.
#pragma once

#include <ratmax/detail/kernel/ulp_evaluator.hpp>

namespace ratmax::detail {

template <class T> class HardArguments {
public:
    /// f(x) = nearest + rest ulp
    struct Entry {
        T x, nearest, ulp, rest;
        double ulps;
    };

    /// Its error may be this share of the level.
    template <class Fine> static Entry entry(T x, const Fine& truth, double ulps, double share = 1) {
        const T nearest = static_cast<T>(truth);
        const Fine ulp = static_cast<T>(Fine(ulp_of<T>(truth) * Fine(share)));
        return {x, nearest, static_cast<T>(ulp), static_cast<T>(Fine((truth - nearest) / ulp)), ulps};
    }

    /// Leaves the `wanted` with the largest errors, from the largest on.
    static void keep_highest(std::vector<Entry>& entries, Index wanted) {
        const auto is_higher = [](const Entry& a, const Entry& b) {
            return a.ulps != b.ulps ? a.ulps > b.ulps : a.x < b.x;
        };
        std::sort(entries.begin(), entries.end(), is_higher);
        entries.resize(std::min(wanted, count(entries)));
    }

    void assign(const std::vector<Entry>& entries) {
        groups_.clear();
        size_ = 0;
        for (const Entry& one : entries) append(one);
    }

    /// One that has ruled a change out is tried first from now on.
    void add(const Entry& one) {
        append(one);
        promote(size_ - 1);
    }

    /// Whether every error is below the level. Adds the arguments that it took to `work`.
    bool pass(Runner<T>& runner, double level, double& work) {
        const auto limit = static_cast<T>(level * (1 - 4 * static_cast<double>(epsilon<T>())));
        for (Index g = 0; g < count(groups_); ++g) {
            const Group& group = groups_[g];
            runner.arguments() = group.x;
            const T* r = runner.run().at;
            work += 2 * batch; // to read four numbers and divide is as much again
            const T most = vectorised([&] {
                errors_.fill([&](int j) { return (r[j] - group.nearest.at[j]) / group.ulp.at[j] - group.rest.at[j]; });
                return errors_.largest();
            });
            if (most < limit) continue;
            const auto fails = [limit](T error) { return !(std::abs(error) < limit); };
            if (g > 0) promote(g * batch + (std::find_if(errors_.at, errors_.at + batch, fails) - errors_.at));
            return false;
        }
        return true;
    }

private:
    static constexpr int batch = Batch<T>::size;

    struct Group {
        Batch<T> x, nearest, ulp, rest;
    };

    /// A group is filled up with copies of its first.
    void append(const Entry& one) {
        if (size_ % batch == 0)
            groups_.push_back(
                {Batch<T>::all(one.x), Batch<T>::all(one.nearest), Batch<T>::all(one.ulp), Batch<T>::all(one.rest)});
        Group& group = groups_.back();
        const Index j = size_++ % batch;
        std::tie(group.x.at[j], group.nearest.at[j], group.ulp.at[j], group.rest.at[j]) =
            std::tie(one.x, one.nearest, one.ulp, one.rest);
    }

    /// Swaps it into the first group, from the back of that on.
    void promote(Index place) {
        if (place < batch) return;
        next_ = (next_ + batch - 1) % batch;
        for (Batch<T> Group::*part : {&Group::x, &Group::nearest, &Group::ulp, &Group::rest})
            std::swap((groups_[0].*part).at[next_], (groups_[place / batch].*part).at[place % batch]);
    }

    std::vector<Group> groups_;
    Index size_ = 0;
    Index next_ = 0;
    Batch<T> errors_;
};

} // namespace ratmax::detail
