// The names that a generated C function may not have.
#pragma once

#include <ratmax/detail/refuse.hpp>

#include <string_view>

namespace ratmax::detail {

inline bool is_listed(std::string_view list, std::string_view name) {
    return list.find(" " + std::string(name) + " ") != std::string_view::npos;
}

/// A compiler may replace a call to any of these by its own version.
inline bool is_in_c_library(std::string_view name) {
    // Each also with c before it, for complex, and with the letters of a type after it.
    constexpr std::string_view mathematical =
        " abs acos acosh acospi arg asin asinh asinpi atan atan2 atan2pi atanh atanpi cbrt ceil compoundn conj"
        " copysign cos cosh cospi drem erf erfc exp exp10 exp10m1 exp2 exp2m1 expm1 fabs fdim finite floor fma fmax"
        " fmaximum fmin fminimum fmod fpclassify frexp gamma hypot ilogb imag isfinite isinf isnan isnormal j0 j1 jn"
        " ldexp lgamma llrint llround log log10 log10p1 log1p log2 log2p1 logb logp1 lrint lround modf nan nearbyint"
        " nextafter nextdown nexttoward nextup pow pow10 pown powr proj real remainder remquo rint rootn round"
        " roundeven rsqrt scalb scalbln scalbn signbit significand sin sincos sinh sinpi sqrt tan tanh tanpi tgamma"
        " trunc y0 y1 yn ";
    constexpr std::string_view others =
        " abort aligned_alloc alloca asctime assert atexit atof atoi atol atoll bcmp bcopy bsearch bzero calloc"
        " clearerr clock complex ctime difftime div errno exit fclose feof ferror fflush ffs fgetc fgetpos fgets fopen"
        " fork fprintf fputc fputs fread free freopen fscanf fseek fsetpos ftell fwrite getc getchar getenv gets"
        " gmtime I imaxabs index isalnum isalpha isascii isblank iscntrl isdigit isgraph islower isprint ispunct"
        " isspace isupper isxdigit labs ldiv llabs lldiv localeconv localtime longjmp malloc memchr memcmp memcpy"
        " memmove memset mktime perror printf putc putchar puts qsort raise rand realloc remove rename rewind rindex"
        " scanf setbuf setjmp setlocale setvbuf signal snprintf sprintf srand sscanf stderr stdin stdout strcat strchr"
        " strcmp strcoll strcpy strcspn strdup strerror strftime strlen strncat strncmp strncpy strndup strpbrk"
        " strrchr strspn strstr strtod strtof strtok strtol strtold strtoll strtoul strtoull system time tmpfile"
        " tmpnam tolower toupper ungetc vfprintf vprintf vsnprintf vsprintf ";
    for (const std::string_view type : {"", "f", "l", "f16", "f32", "f64", "f128"}) {
        if (name.size() <= type.size() || name.substr(name.size() - type.size()) != type) continue;
        const std::string_view stem = name.substr(0, name.size() - type.size());
        if (is_listed(mathematical, stem) || (stem[0] == 'c' && is_listed(mathematical, stem.substr(1)))) return true;
    }
    return is_listed(others, name);
}

/// What the usual headers define, or GCC by itself, that is not a function.
inline bool is_c_macro_or_type(std::string_view name) {
    constexpr std::string_view whole =
        " BUFSIZ CHAR_BIT DECIMAL_DIG EDOM EILSEQ EOF ERANGE EXIT_FAILURE EXIT_SUCCESS FILE FP_ILOGB0 FP_ILOGBNAN"
        " FP_INFINITE FP_NAN FP_NORMAL FP_SUBNORMAL FP_ZERO HUGE HUGE_VAL HUGE_VALF HUGE_VALL INFINITY MATH_ERREXCEPT"
        " MATH_ERRNO MAXFLOAT NAN NDEBUG NULL WIN32 double_t float_t i386 isgreater isgreaterequal isless islessequal"
        " islessgreater isunordered linux math_errhandling offsetof ptrdiff_t signgam size_t std sun unix ";
    constexpr std::string_view constants = " 1_PI 2_PI 2_SQRTPI E LN10 LN2 LOG10E LOG2E PI PI_2 PI_4 SQRT1_2 SQRT2 ";
    constexpr std::string_view types =
        " CHAR DBL FLT INT LDBL LLONG LONG RAND SCHAR SHRT SIZE UCHAR UINT ULLONG ULONG USHRT ";
    constexpr std::string_view limits = " DECIMAL_DIG DIG EPSILON EVAL_METHOD MANT_DIG MAX MAX_10_EXP MAX_EXP MIN"
                                        " MIN_10_EXP MIN_EXP RADIX ROUNDS TRUE_MIN ";
    const std::size_t bar = name.find('_');
    if (bar == std::string_view::npos || is_listed(whole, name)) return is_listed(whole, name);
    const std::string_view head = name.substr(0, bar);
    const std::string_view tail = name.substr(bar + 1);
    if (head == "M") return is_listed(constants, tail.substr(0, tail.find_first_of("fl")));
    return is_listed(types, head) && is_listed(limits, tail);
}

inline void check_c_identifier(const std::string& name) {
    constexpr std::string_view reserved =
        " alignas alignof asm auto bool break case char const constexpr continue default do double else enum extern"
        " false float for goto if inline int long main nullptr register restrict return short signed sizeof static"
        " static_assert struct switch thread_local true typedef typeof typeof_unqual union unsigned void volatile"
        " while ";
    // The text is pasted into C++ as often as into C.
    constexpr std::string_view reserved_in_cpp =
        " and and_eq bitand bitor catch char16_t char32_t char8_t class co_await co_return co_yield compl concept"
        " const_cast consteval constinit decltype delete dynamic_cast explicit export friend mutable namespace new"
        " noexcept not not_eq operator or or_eq private protected public reinterpret_cast requires static_cast template"
        " this throw try typeid typename using virtual wchar_t xor xor_eq ";
    const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
    const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
    if (name.empty()) refuse("name is empty", "give a C identifier");
    for (std::size_t i = 0; i < name.size(); ++i) {
        const char c = name[i];
        if (!(c == '_' || is_capital(c) || (c >= 'a' && c <= 'z') || (i > 0 && is_digit(c))))
            refuse(entry("name", static_cast<std::ptrdiff_t>(i)) + " cannot stand there in a C identifier",
                   "use letters, digits and _, and start with a letter");
    }
    const bool implementations = name.size() > 1 && name[0] == '_' && (name[1] == '_' || is_capital(name[1]));
    if (implementations || is_listed(reserved, name) || is_listed(reserved_in_cpp, name))
        refuse("name \"" + name + "\" is reserved in C or C++", "give another identifier");
    if (is_in_c_library(name) || is_c_macro_or_type(name))
        refuse("name \"" + name + "\" belongs to the C library", "give another, such as my_" + name);
}

} // namespace ratmax::detail
