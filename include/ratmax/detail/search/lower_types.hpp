// Fits of a lower type than the one that was asked for.
#pragma once

#include <ratmax/detail/problem/checks.hpp>
#include <ratmax/detail/search/search.hpp>

namespace ratmax::detail {

/// More unknowns than samples can determine buy nothing.
template <class Scalar> Degree clipped(const Problem<Scalar>& problem, Degree degree) {
    const Index points = problem.points_with_conjugates(terms_of(degree));
    return problem.growth.held(
        {std::min<Index>(degree.numerator, std::max<Index>(points - 1, problem.interpolation.least_degree())),
         std::min<Index>(degree.denominator, points - 1)});
}

/// The least degree from `degree` on at which type_at(degree) has room.
template <class TypeAt> int least_degree_for(Degree least, const TypeAt& type_at, int degree = 0) {
    while (degree < degree_limit && !has_room(least, type_at(degree))) ++degree;
    return degree;
}

/// Steps down from a type, first by so many `fewer` poles. attempt(type) returns how many more to drop; 0 ends it.
template <class Attempt> void try_lower_types(Degree least, Degree type, int fewer, const Attempt& attempt) {
    while (fewer > 0 && type.denominator > least.denominator) {
        type = {std::max(type.numerator - fewer, least.numerator),
                std::max(type.denominator - fewer, least.denominator)};
        fewer = attempt(type);
    }
}

/// From this error, a few more degrees reach rounding.
template <class Real> Real near_rounding(const Tolerances<Real>& problem) {
    constexpr int units_of_the_data = 8;
    constexpr int units_of_aaa = 1000;
    if (!problem.settings.stop_at_rounding) return 0;
    return units_of_the_data * problem.rounding() + units_of_aaa * problem.noise();
}

/// If AAA has come near rounding below the type asked for, the lowest degree that reaches rounding is the answer: more
/// degrees would only add spurious poles. If the solution is `exhausted`, it is not the answer yet, and `aaa` has
/// become the start at the type itself.
template <class Scalar> Solution<Scalar> lowest_type_at_rounding(const Task<Scalar>& task, AaaStart<Scalar>& aaa) {
    constexpr int most_degrees = 4;
    const Problem<Scalar>& problem = task.problem;
    const int top = static_cast<int>(terms_of(task.type)) - 1;
    // Where the growth at infinity is all that is allowed, the lower types keep it.
    const bool keeps_growth = problem.growth.most == task.type.numerator - task.type.denominator;
    const auto type_at = [&](int degree) {
        if (keeps_growth) return lowered(task.type, top - degree);
        return problem.growth.held({std::min(degree, task.type.numerator), std::min(degree, task.type.denominator)});
    };
    Solution<Scalar> low{task.type, {}, {}, {}};
    const int first = aaa.subset_error <= near_rounding(problem)
                          ? least_degree_for(problem.least_type(), type_at, aaa.last.fit.degree.numerator)
                          : top;
    for (int degree = first; degree < top;) {
        const Degree type = type_at(degree);
        Search<Scalar> search({problem, type, task.cutoff, task.progress});
        Candidate<Scalar> next = search.run([&] { search.descend(search.lawson_start(aaa)); }).best;
        const bool halved = next.error < low.best.error / 2;
        if (halved || (next.error < low.best.error && !problem.at_rounding(low.best.error))) low.best = std::move(next);
        const bool ends =
            problem.at_rounding(low.best.error) && (!halved || low.best.error <= mild_noise * problem.rounding());
        if (ends || low.best.error <= task.cutoff.enough || (task.progress.stopped() && low.best.usable())) return low;
        degree = degree + 1 - first == most_degrees || (type.numerator != type.denominator && !keeps_growth)
                     ? top
                     : degree + 1;
        aaa = aaa_start(problem, type_at(degree), RealOf<Scalar>(0));
    }
    low.exhausted = true;
    return low;
}

} // namespace ratmax::detail
