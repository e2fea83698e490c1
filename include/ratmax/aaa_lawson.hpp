// The algorithm of Nakatsukasa and Trefethen, step for step.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/aaa.hpp>
#include <ratmax/lawson.hpp>

namespace ratmax {

/// Returns a Result after AAA up to this degree, and then Lawson's iteration. F and Z are as for minimax. The degree is
/// one number. Unlike minimax, it proves nothing about its answer.
template <class Values, class Points>
auto aaa_lawson(Values&& F, const Points& Z, Degree degree, const LawsonOptions& options = LawsonOptions()) {
    static_assert(detail::are_samples<Values, Points>());
    detail::check_degree(degree);
    detail::check(options);
    if (degree.numerator != degree.denominator)
        detail::refuse("degree has two different parts", "give one degree, or call minimax");
    const detail::Index size = detail::vector_length(Z, "Z");
    if (size > 0)
        detail::check_matrix_size(size,
                                  detail::lawson_matrices * std::min<detail::Index>(size, degree.denominator + 1));
    auto table = detail::gather(F, Z, detail::Unweighted());
    AaaOptions greedy;
    greedy.max_degree = degree.denominator;
    greedy.cleanup = false;
    const auto start = detail::aaa_table(table, greedy);
    auto result = detail::lawson_table(std::move(table), start.function, options);
    result.degree = degree;
    return result;
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
