// A barycentric function's error at one point in twice the working precision, without a wider type.
#pragma once

#include <ratmax/detail/numerics/kernels.hpp>

namespace ratmax::detail {

/// A sum that keeps what rounding takes off it (Ogita, Rump and Oishi).
template <class Scalar> class CompensatedSum {
public:
    Scalar high{}, low{};

    void add(const Scalar& x) { add_product(x, Scalar(1)); }

    void add_product(const Scalar& a, const Scalar& b) {
        std::array<double, 2> x{re(high), re(low)};
        std::array<double, 2> y{im(high), im(low)};
        add_to(x, re(a), re(b));
        if constexpr (is_complex<Scalar>) {
            add_to(x, -im(a), im(b));
            add_to(y, re(a), im(b));
            add_to(y, im(a), re(b));
        }
        high = from_parts<Scalar>(x[0], y[0]);
        low = from_parts<Scalar>(x[1], y[1]);
    }

private:
    /// Volatile, since -ffast-math would simplify every remainder to 0.
    static void add_to(std::array<double, 2>& sum, double a, double b) {
        const volatile double product = a * b;
        const volatile double total = sum[0] + product;
        const volatile double taken = total - sum[0];
        const volatile double kept = total - taken;
        const volatile double lost_of_sum = sum[0] - kept;
        const volatile double lost_of_product = product - taken;
        sum = {total, sum[1] + (lost_of_sum + lost_of_product + std::fma(a, b, -product))};
    }
};

/// f - r(z). Not finite at a support point, where the plain formula loses nothing.
template <class Scalar> Scalar compensated_miss(const Quotient<Scalar>& r, const Scalar& z, const Scalar& f) {
    CompensatedSum<Scalar> miss;
    CompensatedSum<Scalar> bottom;
    for (Index k = 0; k < r.terms; ++k) {
        CompensatedSum<Scalar> gap{z, {}};
        gap.add(-r.t[k]);
        const Scalar cauchy = inverse(gap.high);
        CompensatedSum<Scalar> rest{Scalar(1), -times(gap.low, cauchy)};
        rest.add_product(-gap.high, cauchy);
        const Scalar correction = times(cauchy, Scalar(rest.high + rest.low));
        miss.add_product(-r.alpha[k], cauchy);
        miss.low -= times(r.alpha[k], correction);
        bottom.add_product(r.beta[k], cauchy);
        bottom.low += times(r.beta[k], correction);
    }
    miss.add_product(f, bottom.high);
    return divided(Scalar(miss.high + (miss.low + times(f, bottom.low))), Scalar(bottom.high + bottom.low));
}

} // namespace ratmax::detail
