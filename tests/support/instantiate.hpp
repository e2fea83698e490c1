// Lets the tests compile the library's heavy parts once. KIND is `template` to compile them here, and `extern template`
// to say that another file does.
#pragma once

#include <ratmax/aaa.hpp>
#include <ratmax/domains.hpp>
#include <ratmax/lawson.hpp>

// NOLINTBEGIN(bugprone-macro-parentheses)
#define RATMAX_ENTRIES(KIND, S)                                                                                        \
    namespace ratmax::detail {                                                                                         \
    KIND ColumnsResult<S> fit_table(Table<S>, const Goal&, const Options&, Objective);                                 \
    KIND Result<S> fit_domain(const Pieces<S>&, const Subject<S>&, const Goal&, const Options&);                       \
    KIND Result<S> aaa_table(Table<S>, const AaaOptions&);                                                             \
    KIND Result<S> lawson_table(Table<S>, const Barycentric<S>&, const LawsonOptions&);                                \
    }

/// What float data share with double, and what tests call with a Progress of their own.
#define RATMAX_SOLVER(KIND, S)                                                                                         \
    namespace ratmax::detail {                                                                                         \
    KIND ColumnsResult<S> solve_table(Table<S>, const Goal&, const Options&, Progress&, const Settings&, Objective);   \
    KIND Result<S> solve_domain(const Pieces<S>&, const Subject<S>&, const Goal&, const Options&, Progress&,           \
                                const Settings&);                                                                      \
    KIND Solution<S> solve_type(Task<S>);                                                                              \
    KIND Solution<S> solve_again(const Task<S>&, const Solution<S>&);                                                  \
    KIND Reached<Solution<S>> solve_target(const Problem<S>&, const Degrees<S>&, const double&, Progress&);            \
    KIND Reached<Solution<S>> solve_automatic(const Problem<S>&, const Degrees<S>&, const Expectation<double>&,        \
                                              Progress&);                                                              \
    KIND Solution<S> solve_least_squares(Task<S>);                                                                     \
    KIND Solution<S> least_squares_from(const Task<S>&, const Candidate<S>&);                                          \
    KIND Indices find_outliers(const Problem<S>&, const Degrees<S>&, const Degrees<S>&, const double&, Progress&);     \
    KIND AaaStart<S> aaa_start(const Problem<S>&, Degree, const double&);                                              \
    KIND DegreeEstimate<double> estimate_degree(const Problem<S>&, const double&, int);                                \
    }
// NOLINTEND(bugprone-macro-parentheses)

#if defined(RATMAX_PRECOMPILED)
RATMAX_SOLVER(extern template, double)
RATMAX_SOLVER(extern template, std::complex<double>)
#endif
