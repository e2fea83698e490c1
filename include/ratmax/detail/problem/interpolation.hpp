// The points at which a fit must equal the data. They are its first support points, where r is alpha / beta, so each
// only ties one numerator weight to a denominator weight.
#pragma once

#include <ratmax/detail/problem/fit.hpp>

namespace ratmax::detail {

/// With real coefficients, a point off the real axis is followed by its conjugate.
template <class Scalar> struct Interpolation {
    Vector<Scalar> z;
    Matrix<Scalar> f; ///< a row a point

    [[nodiscard]] Index size() const { return z.size(); }
    [[nodiscard]] bool empty() const { return size() == 0; }
    /// The lowest degree of a numerator that can meet them all, whatever the denominator.
    [[nodiscard]] int least_degree() const { return std::max(static_cast<int>(size()) - 1, 0); }

    [[nodiscard]] bool are_support_of(const Fit<Scalar>& fit) const {
        return fit.t.size() >= size() && std::equal(z.data(), z.data() + size(), fit.t.data());
    }

    [[nodiscard]] bool are_held_by(const Fit<Scalar>& fit) const {
        constexpr int rounding_units = 4;
        if (!are_support_of(fit)) return false;
        for (Index k = 0; k < f.cols(); ++k)
            for (Index e = 0; e < size(); ++e) {
                const Scalar wanted = times(f(e, k), fit.beta(e));
                if (fit.beta(e) == Scalar(0) || !(taxicab(Scalar(fit.alpha(e, k) - wanted)) <=
                                                  rounding_units * epsilon<Scalar>() * taxicab(wanted)))
                    return false;
            }
        return true;
    }

    void impose_on(Fit<Scalar>& fit) const {
        for (Index k = 0; k < f.cols(); ++k)
            for (Index e = 0; e < size(); ++e) fit.alpha(e, k) = times(f(e, k), fit.beta(e));
    }

    /// The polynomial through them; 0 if there are none.
    [[nodiscard]] Fit<Scalar> simplest_fit(Index columns) const {
        if (empty()) return zero_fit<Scalar>(columns);
        Unbounded<Scalar> beta{Vector<Scalar>::Ones(size()), std::vector<int>(size(), 0)};
        beta.divide_by(node_products(z, z));
        Fit<Scalar> fit{z, f, beta.in_units_of(beta.largest_exponent()), {size() - 1, 0}};
        impose_on(fit);
        return fit;
    }

    /// The sign of prod(x - z_e) at a real x. Two fits that interpolate differ by a multiple of that product.
    [[nodiscard]] int sign_at(const Scalar& x) const {
        int sign = 1;
        for (const Scalar& point : z) sign *= int(re(x) > re(point)) - int(re(x) < re(point));
        return sign;
    }
};

} // namespace ratmax::detail
