// How long restarts go on. Work is counted and not timed, so results repeat.
#pragma once

#include <ratmax/detail/lawson/structured.hpp>

namespace ratmax::detail {

/// The work that had been done before any restart, and how much of that was the first descent's.
struct WorkDone {
    double start = 0;
    double first_descent = 0;
};

/// The work that all restarts of one search may take at effort 1: a few seconds in double.
inline constexpr double most_restart_work = 1e10;

/// About the work of one descent by differential correction, for so many columns.
template <class Scalar> double work_of_descent(const Problem<Scalar>& problem, Degree degree, Index columns) {
    constexpr Index overhead_in_terms = 8; // a step takes as long as if its cubic work were for so many more
    constexpr double cubes_per_descent = 1000;
    const Index size = terms_of(degree) + overhead_in_terms;
    return cubes_per_descent * (problem.span == Span::real ? operations<double>(size, size, size * columns)
                                                           : operations<Scalar>(size, size, size * columns));
}

/// At effort 1, a large fit may stop this far from its bound.
inline constexpr double large_gap = 0.01;

/// Whether the last digits of a response are left to a higher effort, because that descent would take a second or more.
template <class Scalar> bool is_large(const Problem<Scalar>& problem, Degree degree) {
    constexpr double most_work = most_restart_work / 2;
    return work_of_descent(problem, degree, std::max(problem.columns(), problem.given_columns)) >
               std::max(problem.effort, 1.0) * most_work &&
           is_structured(problem, degree);
}

class Budget {
public:
    /// A second search on the same data is `in_debt`: it gambles only with what a wide gap or much effort leaves over.
    template <class Scalar>
    Budget(const Problem<Scalar>& problem, Degree degree, bool in_debt, WorkDone first)
        : meter_(*problem.meter), first_(first), effort_(problem.effort), start_(meter_.spent()),
          descent_(work_of_descent(problem, degree, problem.columns())) {
        constexpr double descents_owed = 4;
        constexpr double when_constrained = 0.2;
        // What a constraint costs is a gap that no start closes, so under a costly one a wide gap promises less.
        if (problem.constraints.are_costly()) effort_ *= when_constrained;
        debt_ = in_debt ? descents_owed * descent_ : 0;
    }

    /// The meter's reading at which restarts end, also within the searches at lower types that they ask for.
    [[nodiscard]] double end() const { return first_.start + effort_ * most_restart_work; }

    /// Whether what is left pays for half a descent like the first. One that is cut off sooner has gained nothing.
    [[nodiscard]] bool lasts() const { return meter_.spent() + first_.first_descent / 2 < end(); }

    /// Whether to go down to one more lower type. On noise that chain has no end, and each link gains less.
    [[nodiscard]] bool reaches_lower() const {
        constexpr double least = 1e8;        // some tens of milliseconds
        constexpr double first_descents = 3; // the way back up takes a few times as long again
        return meter_.spent() - first_.start < effort_ * (least + first_descents * first_.first_descent);
    }

    /// Whether to gamble on one more start. The wider the gap between error and bound, the more there is to gain.
    [[nodiscard]] bool is_worth(double gap) const {
        constexpr double least = 4e7;  // a few milliseconds, which nobody minds
        constexpr double per_gap = 30; // so a gap of 2% is worth under 3 descents, and one of 30% a hundred
        return descent_ < effort_ * most_restart_work &&
               meter_.spent() - start_ < effort_ * (least + descent_ * squared(1 + per_gap * gap)) - debt_;
    }

private:
    const Meter& meter_;
    WorkDone first_;
    double effort_, start_, descent_, debt_;
};

} // namespace ratmax::detail
