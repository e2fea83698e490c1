// A form as a self-contained C99 function.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/forms/c_program.hpp>
#include <ratmax/forms/partial_fractions.hpp>
#include <ratmax/forms/polynomial_ratio.hpp>

namespace ratmax {

struct CSource {
    /// `T name(T x)`, or `T _Complex name(T _Complex z)` for a complex fit. It includes no header.
    std::string text;
    /// The weighted maximum error of that function on the samples, with points, constants and arithmetic in T.
    double error = 0;
};

namespace detail {

/// The real and the imaginary part; a real program leaves the second empty.
template <class T> using Parts = std::pair<Expression<T>, Expression<T>>;

template <class T, class Scalar>
Parts<T> write_horner(CProgram<T>& c, const Vector<Scalar>& ascending, const std::string& name) {
    const Index top = ascending.size() - 1;
    Parts<T> sum{c.assign(name, c.constant(re(ascending[top]))), {}};
    auto& [real, imaginary] = sum;
    if (is_complex<Scalar>) imaginary = c.assign(name + "i", c.constant(im(ascending[top])));
    for (Index i = top - 1; i >= 0; --i) {
        if constexpr (is_complex<Scalar>) {
            const Expression<T> next = c.assign("t", real * c.x() - imaginary * c.y() + c.constant(re(ascending[i])));
            imaginary = c.assign(name + "i", real * c.y() + imaginary * c.x() + c.constant(im(ascending[i])));
            real = c.assign(name, next);
        } else {
            real = c.assign(name, real * c.x() + c.constant(ascending[i]));
        }
    }
    return sum;
}

template <class T, class Scalar>
CSource finish_c(const CProgram<T>& c, const Parts<T>& result, const Samples<Scalar>& samples,
                 const std::string& name) {
    using Number = Working<Scalar>;
    Vector<Number> values(samples.points.size());
    for (Index j = 0; j < values.size(); ++j)
        values[j] = from_parts<Number>(result.first.values[j], is_complex<Scalar> ? result.second.values[j] : T(0));
    const auto error = static_cast<double>(largest_error(samples.weights, samples.values, values));
    return {c.text(name, result.first, result.second, error), error};
}

template <class T> inline constexpr bool is_c_type = std::is_same_v<T, float> || std::is_same_v<T, double>;

} // namespace detail

/// Two Horner sums and a division. Refuses a name that is not a C identifier.
template <class T, class Scalar> CSource c_source(const PolynomialRatio<Scalar>& form, const std::string& name) {
    static_assert(detail::is_c_type<T>, "c_source writes float or double");
    detail::check_c_identifier(name);
    detail::CProgram<T> c(form.samples.points);
    const auto [p, pi] = detail::write_horner(c, form.numerator, "p");
    const auto [q, qi] = detail::write_horner(c, form.denominator, "q");
    if constexpr (detail::is_complex<Scalar>) {
        const auto size = c.assign("t", q * q + qi * qi);
        return detail::finish_c(c, {(p * q + pi * qi) / size, (pi * q - p * qi) / size}, form.samples, name);
    } else {
        return detail::finish_c(c, {p / q, {}}, form.samples, name);
    }
}

/// A term for each pole, or for each conjugate pair of a real function.
template <class T, class Scalar> CSource c_source(const PartialFractions<Scalar>& form, const std::string& name) {
    static_assert(detail::is_c_type<T>, "c_source writes float or double");
    detail::check_c_identifier(name);
    detail::CProgram<T> c(form.samples.points);
    detail::Parts<T> sum = detail::write_horner(c, form.polynomial, "s");
    auto& [real, imaginary] = sum;
    for (detail::Index k = 0; k < form.poles.size(); ++k) {
        const auto pole = form.poles[k];
        const auto residue = form.residues[k];
        if (!detail::is_complex<Scalar> && pole.imag() < 0) continue;
        const auto u = c.assign("u", c.x() + c.constant(detail::RealOf<Scalar>(-pole.real())));
        if constexpr (detail::is_complex<Scalar>) {
            const auto v = c.assign("v", c.y() + c.constant(detail::RealOf<Scalar>(-pole.imag())));
            const auto size = c.assign("t", u * u + v * v);
            real = c.assign("s", real + (u * c.constant(residue.real()) + v * c.constant(residue.imag())) / size);
            imaginary =
                c.assign("si", imaginary + (u * c.constant(residue.imag()) - v * c.constant(residue.real())) / size);
        } else if (pole.imag() == 0) {
            real = c.assign("s", real + c.constant(residue.real()) / u);
        } else {
            const auto top =
                u * c.constant(Scalar(2 * residue.real())) + c.constant(Scalar(-2 * residue.imag() * pole.imag()));
            real = c.assign("s", real + top / (u * u + c.constant(detail::squared(pole.imag()))));
        }
    }
    return detail::finish_c(c, sum, form.samples, name);
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
