// What a source file needs in order to compile the library's heavy parts once for one scalar.
#pragma once

#include <ratmax/aaa.hpp>
#include <ratmax/domains.hpp>
#include <ratmax/lawson.hpp>

/// KIND is `template` to compile them here, and `extern template` to say that another file does.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define RATMAX_INSTANTIATE(KIND, ...)                                                                                  \
    namespace ratmax::detail {                                                                                         \
    KIND ColumnsResult<__VA_ARGS__> fit_table(Table<__VA_ARGS__>, const Goal&, const Options&);                        \
    KIND Result<__VA_ARGS__> fit_domain(const Pieces<__VA_ARGS__>&, Oracle<__VA_ARGS__>, const Goal&, const Options&); \
    KIND Result<__VA_ARGS__> aaa_table(Table<__VA_ARGS__>, const AaaOptions&);                                         \
    KIND Result<__VA_ARGS__> lawson_table(Table<__VA_ARGS__>, const Barycentric<__VA_ARGS__>&, const LawsonOptions&);  \
    }
// NOLINTEND(bugprone-macro-parentheses)
