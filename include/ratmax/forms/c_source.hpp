// A form as a self-contained C99 function.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/forms/c_barycentric.hpp>
#include <ratmax/detail/forms/c_error.hpp>
#include <ratmax/detail/forms/c_names.hpp>
#include <ratmax/forms/partial_fractions.hpp>
#include <ratmax/forms/polynomial_ratio.hpp>

namespace ratmax {

struct CSource {
    /// `T name(T x)`, or `T _Complex name(T _Complex z)` for a complex fit. It includes no header.
    std::string text;
    /// The weighted maximum error of that function, with constants and arithmetic in T. It is measured on the samples,
    /// rounded to T; on a domain it holds at any argument.
    double error = 0;
};

namespace detail {

template <class Scalar> bool has_every_other_power(const Vector<Scalar>& ascending) {
    for (Index i = ascending.size() - 2; i >= 0; i -= 2)
        if (ascending[i] != Scalar(0)) return false;
    return ascending.size() > 2;
}

template <class T, class Scalar>
ComplexExpression write_horner(CProgram<T>& c, const Vector<Scalar>& ascending, const ComplexExpression& z,
                               const std::string& name) {
    const CArithmetic<T, is_complex<Scalar>> in_c(c);
    const Index top = ascending.size() - 1;
    const Index step = !is_complex<Scalar> && has_every_other_power(ascending) ? 2 : 1;
    const ComplexExpression power =
        step == 1 ? z : ComplexExpression{c.once(z.first.text + z.first.text, [&z] { return z.first * z.first; }), {}};
    ComplexExpression sum = in_c.assign(name, in_c.constant(ascending[top]));
    for (Index i = top - step; i >= 0; i -= step)
        sum = in_c.assign(name, in_c.sum(in_c.product(sum, power), in_c.constant(ascending[i])));
    return top % step == 1 ? in_c.assign(name, in_c.product(sum, z)) : sum;
}

/// The size of the argument up to which neither Horner sum can overflow, nor in complex arithmetic its square.
template <class T, class Scalar> double reach_of_horner(const PolynomialRatio<Scalar>& form) {
    const int room = std::numeric_limits<T>::max_exponent / (is_complex<Scalar> ? 2 : 1) - digits<float> / 2;
    int exponent = std::numeric_limits<T>::max_exponent;
    for (const Vector<Scalar>* side : {&form.numerator, &form.denominator})
        for (int i = 1; i < side->size(); ++i)
            if ((*side)[i] != Scalar(0))
                exponent = std::min(exponent, (room - exponent_of(taxicab((*side)[i]))) / i - int(is_complex<Scalar>));
    return std::ldexp(1.0, exponent);
}

/// The same quotient from Horner sums in 1 / z, for an argument of this size.
template <class T, class Scalar>
ComplexExpression write_far_ratio(CProgram<T>& c, const PolynomialRatio<Scalar>& form, const Expression& size) {
    const CArithmetic<T, is_complex<Scalar>> in_c(c);
    ComplexExpression step = in_c.argument();
    if (is_complex<Scalar>) step = in_c.assign("w", {step.first / size, step.second / size});
    step = in_c.assign("w", in_c.inverse(step));
    if (is_complex<Scalar>) step = in_c.assign("w", {step.first / size, step.second / size});
    const auto reversed = [](const Vector<Scalar>& ascending) {
        Index terms = ascending.size();
        while (terms > 1 && ascending[terms - 1] == Scalar(0)) --terms;
        Vector<Scalar> descending(terms);
        std::reverse_copy(ascending.data(), ascending.data() + terms, descending.data());
        return descending;
    };
    const Vector<Scalar> top = reversed(form.numerator);
    const Vector<Scalar> bottom = reversed(form.denominator);
    const ComplexExpression p = write_horner(c, top, step, "p");
    const ComplexExpression q = write_horner(c, bottom, step, "q");
    ComplexExpression r = in_c.assign("r", in_c.quotient(p, q));
    for (Index i = 0; i < std::abs(top.size() - bottom.size()); ++i)
        r = in_c.assign("r", in_c.product(r, top.size() > bottom.size() ? in_c.argument() : step));
    return r;
}

/// The terms of a repeated pole, from `first` to `last`, as a Horner sum in 1 / (z - pole). For a real argument and a
/// complex pole, its real part is half of what the pair gives.
template <bool IsComplex, class T, class Scalar>
ComplexExpression write_repeated_pole(CProgram<T>& c, const PartialFractions<Scalar>& form, Index first, Index last) {
    const CArithmetic<T, IsComplex> in_c(c);
    const ComplexExpression opposite = in_c.constant(ComplexOf<Scalar>(-form.poles[first]));
    const ComplexExpression gap = is_complex<Scalar> ? in_c.sum(in_c.argument(), opposite)
                                                     : ComplexExpression{c.x() + opposite.first, opposite.second};
    const ComplexExpression step = in_c.assign("w", in_c.inverse(in_c.assign("g", gap)));
    ComplexExpression sum = in_c.assign("h", in_c.constant(form.residues[last]));
    for (Index k = last - 1; k >= first; --k)
        sum = in_c.assign("h", in_c.sum(in_c.product(sum, step), in_c.constant(form.residues[k])));
    return in_c.assign("h", in_c.product(sum, step));
}

/// `write` adds a form's operations to a program. Where they overflow far out on a domain, on which the function has
/// settled by then, the argument is held back.
template <class T, class Form, class Write>
CSource written_in_c(const Form& form, const std::string& name, const Write& write) {
    static_assert(std::is_same_v<T, float> || std::is_same_v<T, double>, "c_source writes float or double");
    check_c_identifier(name);
    const auto& samples = form.survey;
    const auto size_at = [&samples](Index j) {
        return static_cast<T>(std::max(taxicab(re(samples.points[j])), taxicab(im(samples.points[j]))));
    };
    CProgram<T> c(is_complex<typename decltype(form.samples.points)::Scalar>);
    const ComplexExpression result = c.either_way(write(c));
    const auto source = [&](T limit, double error, const std::string& where) {
        return CSource{"/* Weighted maximum error " + c.printed(error, 5) + " on the " + where + ".\n   " +
                           c.conditions + " */\n" + c.text(name, result, limit),
                       error};
    };
    if (samples.points.size() == 0) {
        const double error = c_error_on<T>(form.samples, c.tape(), result);
        require_finite_error(error, "c_source");
        return source(infinity<T>(), error, "samples of the fit");
    }
    for (T limit = infinity<T>();;) {
        const CError measured(c.tape(), result, limit, samples);
        const Vector<double>& errors = measured.errors();
        const double error = measured.on_domain(static_cast<double>(form.error));
        if (is_finite(error))
            return source(limit, error,
                          "domain of the fit,\n   wherever " + c.type() + " holds the argument and the value");
        T failing = infinity<T>();
        for (Index j = 0; j < errors.size(); ++j)
            if (!is_finite(errors[j])) failing = std::min(failing, size_at(j));
        const bool may_hold = !is_finite(limit);
        limit = 0;
        for (Index j = 0; j < errors.size() && may_hold; ++j)
            if (size_at(j) < failing) limit = std::max(limit, size_at(j));
        if (!(limit > 1)) require_finite_error(error, "c_source");
    }
}

} // namespace detail

/// Returns a C function with this name, in float or double. This form divides for each support point. It is the
/// slowest, and keeps the fit's error at any degree. All forms refuse a name that C or C++ does not allow or has taken.
template <class T = double, class Scalar> CSource c_source(const Result<Scalar>& fit, const std::string& name) {
    return detail::written_in_c<T>(
        fit, name, [&fit](detail::CProgram<T>& c) { return detail::BarycentricWriter<T, Scalar>(c, fit).write(); });
}

/// The same from polynomial_ratio(fit): two Horner sums and a division, in 1 / x where they would overflow.
template <class T = double, class Scalar>
CSource c_source(const PolynomialRatio<Scalar>& form, const std::string& name) {
    return detail::written_in_c<T>(form, name, [&form](detail::CProgram<T>& c) {
        const double reach = detail::reach_of_horner<T>(form);
        const auto farthest =
            std::max(detail::largest_part(form.samples.points), detail::largest_part(form.survey.points));
        if (farthest > reach && reach < std::numeric_limits<T>::max()) {
            const detail::Expression size = c.size_of_argument("s");
            c.return_if_above(size, static_cast<T>(reach), [&] { return detail::write_far_ratio(c, form, size); });
        }
        const detail::CArithmetic<T, detail::is_complex<Scalar>> in_c(c);
        const auto p = detail::write_horner(c, form.numerator, in_c.argument(), "p");
        const auto q = detail::write_horner(c, form.denominator, in_c.argument(), "q");
        return in_c.quotient(p, q);
    });
}

/// The same from partial_fractions(fit): a term for each pole, or for each conjugate pair of a real function.
template <class T = double, class Scalar>
CSource c_source(const PartialFractions<Scalar>& form, const std::string& name) {
    return detail::written_in_c<T>(form, name, [&form](detail::CProgram<T>& c) {
        detail::ComplexExpression sum = detail::write_horner(c, form.polynomial, {c.x(), c.y()}, "s");
        auto& [real, imaginary] = sum;
        for (detail::Index k = 0; k < form.poles.size(); ++k) {
            const auto pole = form.poles[k];
            const auto residue = form.residues[k];
            if (!detail::is_complex<Scalar> && pole.imag() < 0) continue;
            if (const detail::Index first = k; detail::order_in(form.orders, k + 1) > 1) {
                while (detail::order_in(form.orders, k + 1) > 1) ++k;
                const bool is_pair = !detail::is_complex<Scalar> && pole.imag() > 0;
                const auto terms = is_pair ? detail::write_repeated_pole<true>(c, form, first, k)
                                           : detail::write_repeated_pole<detail::is_complex<Scalar>>(c, form, first, k);
                real = c.assign("s", real + (is_pair ? terms.first + terms.first : terms.first));
                if (detail::is_complex<Scalar>) imaginary = c.assign("si", imaginary + terms.second);
                continue;
            }
            const auto u = c.assign("u", c.x() + c.constant(detail::RealOf<Scalar>(-pole.real())));
            if constexpr (detail::is_complex<Scalar>) {
                const auto v = c.assign("v", c.y() + c.constant(detail::RealOf<Scalar>(-pole.imag())));
                const auto size = c.assign("t", u * u + v * v);
                real = c.assign("s", real + (u * c.constant(residue.real()) + v * c.constant(residue.imag())) / size);
                imaginary = c.assign(
                    "si", imaginary + (u * c.constant(residue.imag()) - v * c.constant(residue.real())) / size);
            } else if (pole.imag() == 0) {
                real = c.assign("s", real + c.constant(residue.real()) / u);
            } else {
                const auto top =
                    u * c.constant(Scalar(2 * residue.real())) + c.constant(Scalar(-2 * residue.imag() * pole.imag()));
                real = c.assign("s", real + top / (u * u + c.constant(detail::squared(pole.imag()))));
            }
        }
        return sum;
    });
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
