// A transform is a change of problem. It reduces the samples to a simpler problem, and lifts what the solver finds
// there back to the problem that was asked.
#pragma once

#include <ratmax/detail/problem/gather.hpp>
#include <ratmax/detail/problem/problem.hpp>

namespace ratmax::detail {

using IndexPairs = std::vector<std::pair<Index, Index>>;

/// Samples on their way to a Problem. Rows keep their numbers, so that a refusal can name them.
template <class Scalar> struct SampleSet {
    const Table<Scalar>* table; ///< the caller's own, until it has to change
    Indices counted;            ///< the rows that are still in use
    RealOf<Scalar> unit;        ///< the epsilon of the caller's type
    Interpolation<Scalar> exact = {};
    Growth growth = {};
    Intervals<RealOf<Scalar>> intervals = {};
    Span span = Span::any;
    Units units = {};
    Indices images = {}; ///< for each row, another that it stands for too, or else itself; -1 if it was dropped
    std::shared_ptr<Table<Scalar>> copy = {};
    Objective objective = Objective::minimax;
    IndexPairs merged = {}; ///< in the order of the calls of merge

    Table<Scalar>& own(Table<Scalar> changed) {
        table = (copy = std::make_shared<Table<Scalar>>(std::move(changed))).get();
        return *copy;
    }
    Table<Scalar>& writable() { return copy ? *copy : own(*table); }

    /// One row is to stand for an equal one too. In a sum of squares it then counts for both.
    void merge(Index kept, Index dropped) {
        merged.emplace_back(kept, dropped);
        if (objective != Objective::least_squares) return;
        Vector<RealOf<Scalar>>& weights = writable().weights;
        weights[kept] = magnitude(std::complex(weights[kept], weights[dropped]));
    }
};

/// The weighted error of a lifted fit must be that of the reduced one, so that bounds carry over.
template <class Scalar> class Transform {
public:
    virtual ~Transform() = default;

    /// Samples that do not allow it are refused if the caller asked for it. Otherwise it returns false.
    virtual bool reduce(SampleSet<Scalar>& samples) const = 0;
    /// The highest reduced type whose functions are all of this type. A negative degree says that there is none.
    [[nodiscard]] virtual Degree reduce_type(Degree type) const { return type; }

    /// The fit's first support points are so many `exact_points`.
    virtual void lift(Fit<Scalar>& /*fit*/, Units& /*units*/, Index /*exact_points*/) const {}
    virtual void lift_exact(Interpolation<Scalar>& /*exact*/, Units& /*units*/) const {}
    [[nodiscard]] virtual Degree lift_type(Degree type) const { return type; }

    /// How much the rounding of `reduce` may have added to a bound.
    [[nodiscard]] virtual RealOf<Scalar> rounding(const Problem<Scalar>& /*reduced*/,
                                                  const Fit<Scalar>& /*fit*/) const {
        return 0;
    }
};

/// They reduce in the order of the list, and lift in the opposite order.
template <class Scalar> struct Transforms {
    std::vector<std::shared_ptr<const Transform<Scalar>>> list;

    void reduce(SampleSet<Scalar>& samples) const {
        for (const auto& one : list) one->reduce(samples);
    }
    [[nodiscard]] Degree reduce_type(Degree type) const {
        for (const auto& one : list) type = one->reduce_type(type);
        return type;
    }

    void lift(Fit<Scalar>& fit, Units& units, Index exact_points) const {
        for (auto one = list.rbegin(); one != list.rend(); ++one) (*one)->lift(fit, units, exact_points);
    }
    void lift_exact(Interpolation<Scalar>& exact, Units& units) const {
        for (auto one = list.rbegin(); one != list.rend(); ++one) (*one)->lift_exact(exact, units);
    }
    [[nodiscard]] Degree lift_type(Degree type) const {
        for (auto one = list.rbegin(); one != list.rend(); ++one) type = (*one)->lift_type(type);
        return type;
    }
    /// The least n for which the type (n, n) holds a reduced fit of this type.
    [[nodiscard]] int lift_degree(Degree type) const { return static_cast<int>(terms_of(lift_type(type))) - 1; }
};

} // namespace ratmax::detail
