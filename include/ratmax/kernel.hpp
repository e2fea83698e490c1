// From a function to C that can be pasted into a math library, with its error in ulps.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/forms/c_names.hpp>
#include <ratmax/detail/kernel/make_kernel.hpp>
#include <ratmax/shapes.hpp>

namespace ratmax {

/// Later releases may add fields.
template <class T> class Kernel {
public:
    /// C99: `T name(T x)`. With `fma` it calls fmaf or fma, and otherwise nothing.
    std::string text;
    /// The largest error in ulps of the true value: on every float of the interval, or on a sample of its doubles.
    double ulps = 0;
    T worst_at = 0;
    /// Sums, products and quotients. A fused multiply-add is one, and the comparisons for a range are not counted.
    int operations = 0;

    Kernel() = default;
    Kernel(std::string source, detail::Made<T> made)
        : text(std::move(source)), ulps(made.ulps), worst_at(made.worst_at), operations(made.circuit.tape.operations()),
          circuit_(std::move(made.circuit)) {}

    /// What the text returns, to the last bit.
    T operator()(T x) const { return circuit_.at(x); }

private:
    detail::Circuit circuit_;
};

namespace detail {

inline constexpr int kernel_degree_limit = 64;

template <class T, class Fine> void check(const Specification<T, Fine>& spec) {
    check_degree(spec.type);
    if (terms_of(spec.type) > kernel_degree_limit + 1)
        refuse("type is past a kernel's limit of degree " + std::to_string(kernel_degree_limit),
               "give a lower degree, and fit in pieces");
    check_effort(spec.options.effort);
    if (!(rounded_up<T>(spec.options.range.first) <= rounded_down<T>(spec.options.range.second)) ||
        spec.options.range.first > std::numeric_limits<T>::max() ||
        spec.options.range.second < -std::numeric_limits<T>::max())
        refuse("options.range is empty, reversed or NaN", "give the least result first, and the greatest second");
    if (!is_finite(spec.from) || !is_finite(spec.to))
        refuse("the Interval passes the range of the kernel's type",
               "give finite ends, and return f's limit beyond them");
    if (!(spec.from < spec.to))
        refuse("the Interval holds fewer than two numbers of the kernel's type", "give a longer one");
    const volatile T least = std::numeric_limits<T>::min();
    if (rank_of(T(least / 2)) == 0)
        refuse("this thread flushes subnormal numbers to 0, so a kernel cannot be measured",
               "link without -ffast-math");
}

template <class T, class Fine> std::string comment_on(const Made<T>& made, const Specification<T, Fine>& spec) {
    using C = CProgram<T>;
    constexpr int shown_digits = 5;
    const auto number = [](double value, int significant_digits) {
        return C::printed(value, significant_digits, std::defaultfloat);
    };
    const auto exactly = [&](T x) { return number(x, std::numeric_limits<T>::max_digits10); };
    const double last_digit = made.ulps > 0 ? std::pow(10.0, std::floor(std::log10(made.ulps)) + 1 - shown_digits) : 1;
    const std::string ulps = number(std::ceil(made.ulps / last_digit) * last_digit, shown_digits) + " ulps";
    const std::string where = UlpEvaluator<T, Fine>::takes_all
                                  ? "At most " + ulps + ", measured on every float of"
                                  : ulps + " on a sample of " + std::to_string(made.arguments) + " doubles in";
    return "/* " + where + " [" + exactly(spec.from) + ", " + exactly(spec.to) + "].\n   The worst argument is " +
           exactly(made.worst_at) + ". It takes " + std::to_string(made.circuit.tape.operations()) + " operations" +
           (spec.options.fma ? ", a fused multiply-add being one" : "") + ".\n   " + C::conditions + " */\n";
}

template <class T, class Fine> Kernel<T> kernel_for(const Specification<T, Fine>& spec, const std::string& name) {
    check(spec);
    check_c_identifier(name);
    Made<T> made = KernelMaker<T, Fine>(spec).make(name);
    std::string text = (spec.options.fma ? "#include <math.h>\n\n" : "") + comment_on(made, spec) + made.function;
    return {std::move(text), std::move(made)};
}

} // namespace detail

/// Returns C for f on the interval, as a function with this name in T, which is float or double. It has at most this
/// type, and the fewest ulps that a search finds. f is called in the interval's type, which must be wider than T.
template <class T, class Function, class Real>
Kernel<T> kernel(Function&& f, const Interval<Real>& interval, Degree type, const std::string& name,
                 const KernelOptions& options = KernelOptions()) {
    static_assert(std::is_same_v<T, float> || std::is_same_v<T, double>, "a kernel is in float or double");
    static_assert(detail::digits<Real> > detail::digits<T> &&
                      detail::digits<detail::ReturnOf<Function, Real>> > detail::digits<T>,
                  "f and the interval must be wider than the kernel: for double, use Interval<long double>");
    static_assert(!detail::is_complex<detail::ReturnOf<Function, Real>>, "a kernel is real");
    using Fine = std::conditional_t<(detail::digits<detail::Wider<T>> > detail::digits<T>), detail::Wider<T>, Real>;
    const auto& range = interval.pieces.at(0);
    return detail::kernel_for(detail::Specification<T, Fine>{[&f](T x) { return detail::as_number<Fine>(f(Real(x))); },
                                                             detail::rounded_up<T>(range.from),
                                                             detail::rounded_down<T>(range.to), type, options},
                              name);
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
