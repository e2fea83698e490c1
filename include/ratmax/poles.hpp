// Poles, zeros and residues. Each function returns an Eigen vector of complex numbers.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/numerics/dense.hpp>
#include <ratmax/detail/numerics/roots.hpp>
#include <ratmax/detail/taylor.hpp>
#include <ratmax/result.hpp>

namespace ratmax {

namespace detail {

/// A support point with two zero weights is a root of both sides, and neither a pole nor a zero.
template <class Scalar> Indices used_support(const Barycentric<Scalar>& r) {
    Indices used;
    for (Index k = 0; k <= r.degree(); ++k)
        if (r.numerator_weights()[k] != Scalar(0) || r.denominator_weights()[k] != Scalar(0)) used.push_back(k);
    return used;
}

/// Those of options.fixed_poles, in the next precision; none for a function that cannot have them, such as 0.
template <class Scalar>
Vector<ComplexOf<Wider<Scalar>>> fixed_poles_of(const Barycentric<Scalar>& r,
                                                const std::vector<std::complex<double>>& fixed) {
    if (count(fixed) >= count(used_support(r)) || largest_part(r.numerator_weights()) == 0) return {};
    return convert_all<ComplexOf<Wider<Scalar>>>(to_vector(fixed));
}

/// In the next precision, and sorted as they will be once rounded. The `fixed` ones are not looked for, since rounding
/// splits a multiple root.
template <class Scalar>
auto fine_roots(const Barycentric<Scalar>& r, const Vector<Scalar>& weights, int max_degree,
                const std::vector<std::complex<double>>& fixed = {}) {
    const Indices used = used_support(r);
    const bool zero = largest_part(r.numerator_weights()) == 0;
    const auto known = fixed_poles_of(r, fixed);
    auto roots = finite_roots<Wider<Scalar>>(rows_at(r.support_points(), used), rows_at(weights, used),
                                             zero ? 0 : max_degree, {}, convert_all<ComplexOf<Working<Scalar>>>(known));
    enlarge(roots, roots.size() + known.size(), 1);
    std::copy(known.begin(), known.end(), roots.end() - known.size());
    Indices in_range;
    for (Index k = 0; k < roots.size(); ++k)
        if (is_finite(convert<ComplexOf<Scalar>>(roots[k]))) in_range.push_back(k);
    roots = rows_at(roots, in_range);
    std::sort(roots.data(), roots.data() + roots.size(), [](const auto& a, const auto& b) {
        return precedes(convert<ComplexOf<Scalar>>(a), convert<ComplexOf<Scalar>>(b));
    });
    return roots;
}

template <class Scalar>
Vector<ComplexOf<Scalar>> poles_up_to(const Barycentric<Scalar>& r, int max_degree,
                                      const std::vector<std::complex<double>>& fixed = {}) {
    return convert_all<ComplexOf<Scalar>>(fine_roots(r, r.denominator_weights(), max_degree, fixed));
}

template <class Scalar> Vector<ComplexOf<Scalar>> zeros_up_to(const Barycentric<Scalar>& r, int max_degree) {
    return convert_all<ComplexOf<Scalar>>(fine_roots(r, r.numerator_weights(), max_degree));
}

template <class Scalar> bool has_real_coefficients(const Barycentric<Scalar>& r) {
    return is_self_conjugate(r.support_points(), r.numerator_weights()) &&
           is_self_conjugate(r.support_points(), r.denominator_weights());
}

template <class Scalar>
Vector<ComplexOf<Scalar>> residues_up_to(const Barycentric<Scalar>& r, int max_degree,
                                         const std::vector<std::complex<double>>& fixed = {}) {
    using Fine = ComplexOf<Wider<Scalar>>;
    for (const std::complex<double>& pole : fixed)
        if (std::count(fixed.begin(), fixed.end(), pole) > 1)
            refuse("fit has a repeated pole, which has a coefficient for each order",
                   "take them from partial_fractions");
    const Vector<Fine> poles = fine_roots(r, r.denominator_weights(), max_degree, fixed);
    const bool real = has_real_coefficients(r);
    Vector<ComplexOf<Scalar>> residues(poles.size());
    for (Index k = 0; k < poles.size(); ++k) {
        const bool mirrored = real && im(poles[k]) < 0;
        const TaylorSums<Fine> sums = taylor_sums(quotient_of(r), mirrored ? conjugate(poles[k]) : poles[k], 1);
        const Fine residue = sums.numerator[0] / sums.denominator[1] * sums.unit;
        residues[k] = convert<ComplexOf<Scalar>>(mirrored                    ? conjugate(residue)
                                                 : real && im(poles[k]) == 0 ? Fine(re(residue))
                                                                             : residue);
    }
    return residues;
}

/// The column that tells the shared poles: any that is not zero.
template <class Scalar> const Barycentric<Scalar>& telling_column(const std::vector<Barycentric<Scalar>>& functions) {
    if (functions.empty()) refuse("fit holds no function", "pass the result of minimax_columns");
    return *std::max_element(functions.begin(), functions.end(), [](const auto& a, const auto& b) {
        return largest_part(a.numerator_weights()) < largest_part(b.numerator_weights());
    });
}

} // namespace detail

/// The finite poles, sorted by real and then imaginary part. With real coefficients they are exactly real or conjugate.
template <class Scalar> auto poles(const Barycentric<Scalar>& r) { return detail::poles_up_to(r, r.degree()); }
/// The finite zeros, sorted likewise.
template <class Scalar> auto zeros(const Barycentric<Scalar>& r) { return detail::zeros_up_to(r, r.degree()); }
/// The residue at each pole, in the order of poles(r).
template <class Scalar> auto residues(const Barycentric<Scalar>& r) { return detail::residues_up_to(r, r.degree()); }

/// The same for a fit, which is better: it knows its type, so it cannot mistake a root at infinity for a far one.
/// Its fixed poles are exactly as they were given.
template <class Scalar> auto poles(const Result<Scalar>& fit) {
    return detail::poles_up_to(fit.function, fit.degree.denominator, fit.options.fixed_poles);
}
template <class Scalar> auto zeros(const Result<Scalar>& fit) {
    return detail::zeros_up_to(fit.function, fit.degree.numerator);
}
template <class Scalar> auto residues(const Result<Scalar>& fit) {
    return detail::residues_up_to(fit.function, fit.degree.denominator, fit.options.fixed_poles);
}

/// The poles that all columns share.
template <class Scalar> auto poles(const ColumnsResult<Scalar>& fit) {
    return detail::poles_up_to(detail::telling_column(fit.functions), fit.degree.denominator, fit.options.fixed_poles);
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
