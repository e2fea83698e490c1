// Arb's balls as values. Every result contains the exact one.
#pragma once

#if __has_include(<flint/acb.h>)
#include <flint/acb.h>
#include <flint/arb_mat.h>
#else
#include <acb.h>
#include <arb_mat.h>
#endif

#include <complex>
#include <vector>

namespace checker {

/// A complex ball. An operation works at the higher precision of its operands, so a plain number needs none.
class Ball {
public:
    static constexpr slong least_bits = 64;

    Ball(std::complex<double> z = 0, slong bits = least_bits) : bits_(bits) {
        acb_init(value_);
        acb_set_d_d(value_, z.real(), z.imag());
    }
    Ball(double x) : Ball(std::complex<double>(x)) {}
    Ball(const Ball& other) : Ball(0, other.bits_) { acb_set(value_, other.value_); }
    Ball(Ball&& other) noexcept : Ball(0, other.bits_) { acb_swap(value_, other.value_); }
    Ball& operator=(Ball other) noexcept {
        acb_swap(value_, other.value_);
        bits_ = other.bits_;
        return *this;
    }
    ~Ball() { acb_clear(value_); }

    friend Ball operator+(const Ball& a, const Ball& b) { return a.with(acb_add, b); }
    friend Ball operator-(const Ball& a, const Ball& b) { return a.with(acb_sub, b); }
    friend Ball operator*(const Ball& a, const Ball& b) { return a.with(acb_mul, b); }
    friend Ball operator/(const Ball& a, const Ball& b) { return a.with(acb_div, b); }

    [[nodiscard]] Ball conjugate() const {
        return made([this](acb_ptr out) { acb_conj(out, value_); });
    }
    [[nodiscard]] Ball real() const {
        return made([this](acb_ptr out) { acb_set_arb(out, re()); });
    }
    [[nodiscard]] Ball size() const {
        return made([this](acb_ptr out) { acb_abs(acb_realref(out), value_, bits_); });
    }
    [[nodiscard]] Ball squared_size() const { return (*this * conjugate()).real(); }

    [[nodiscard]] Ball angle() const {
        return made([this](acb_ptr out) { acb_arg(acb_realref(out), value_, bits_); });
    }
    /// The centre alone, and every number within `radius` of the ball.
    [[nodiscard]] Ball centre() const {
        return made([this](acb_ptr out) { acb_get_mid(out, value_); });
    }
    [[nodiscard]] Ball widened(const Ball& radius) const {
        return made([&](acb_ptr out) {
            acb_set(out, value_);
            arb_add_error(acb_realref(out), radius.re());
            arb_add_error(acb_imagref(out), radius.re());
        });
    }

    // These take the real part.
    [[nodiscard]] Ball cosine() const {
        return made([this](acb_ptr out) { arb_cos(acb_realref(out), re(), bits_); });
    }
    /// exp(i x)
    [[nodiscard]] Ball turn() const {
        return made([this](acb_ptr out) { arb_sin_cos(acb_imagref(out), acb_realref(out), re(), bits_); });
    }
    [[nodiscard]] Ball root() const {
        return made([this](acb_ptr out) { arb_sqrtpos(acb_realref(out), re(), bits_); });
    }
    [[nodiscard]] Ball power_of_two() const {
        return made([this](acb_ptr out) { arb_pow(acb_realref(out), Ball(2).re(), re(), bits_); });
    }
    friend Ball max(const Ball& a, const Ball& b) {
        return a.with([](acb_ptr out, acb_srcptr x, acb_srcptr y,
                         slong bits) { arb_max(acb_realref(out), acb_realref(x), acb_realref(y), bits); },
                      b);
    }
    /// Each is true only if it holds for all numbers of the two balls.
    friend bool operator<(const Ball& a, const Ball& b) { return arb_lt(a.re(), b.re()) != 0; }
    friend bool operator<=(const Ball& a, const Ball& b) { return arb_le(a.re(), b.re()) != 0; }
    /// A double that no number of the ball is above.
    [[nodiscard]] double ceiling() const {
        Ball end;
        arb_get_ubound_arf(arb_midref(acb_realref(end.value_)), re(), bits_);
        return acb_is_finite(value_) != 0 ? arf_get_d(arb_midref(end.re()), ARF_RND_CEIL) : HUGE_VAL;
    }

    [[nodiscard]] bool may_be_zero() const { return acb_contains_zero(value_) != 0; }
    [[nodiscard]] bool is_zero() const { return acb_is_zero(value_) != 0; }
    /// Roughly; for choices that the proof does not rest on.
    [[nodiscard]] double log2_size() const {
        constexpr double of_zero = -1e15;
        const Ball length = size();
        const arf_struct* middle = arb_midref(length.re());
        if (arf_is_special(middle) != 0) return of_zero;
        const slong exponent = arf_abs_bound_lt_2exp_si(middle);
        Ball scaled;
        arf_mul_2exp_si(arb_midref(acb_realref(scaled.value_)), middle, -exponent);
        return static_cast<double>(exponent) + std::log2(scaled.middle().real());
    }
    [[nodiscard]] std::complex<double> middle() const {
        return {arf_get_d(arb_midref(re()), ARF_RND_NEAR), arf_get_d(arb_midref(im()), ARF_RND_NEAR)};
    }

    [[nodiscard]] arb_srcptr re() const { return acb_realref(value_); }
    [[nodiscard]] arb_srcptr im() const { return acb_imagref(value_); }

private:
    template <class Fill> [[nodiscard]] Ball made(const Fill& fill) const {
        Ball out(0, bits_);
        fill(out.value_);
        return out;
    }

    template <class Operation> [[nodiscard]] Ball with(const Operation& operation, const Ball& other) const {
        Ball out(0, std::max(bits_, other.bits_));
        operation(out.value_, value_, other.value_, out.bits_);
        return out;
    }

    acb_t value_;
    slong bits_;
};

using Balls = std::vector<Ball>;

/// Of real balls; zero at first.
class Matrix {
public:
    Matrix(slong rows, slong columns) { arb_mat_init(value_, rows, columns); }
    Matrix(const Matrix&) = delete;
    Matrix(Matrix&& other) noexcept : Matrix(0, 0) { arb_mat_swap(value_, other.value_); }
    Matrix& operator=(const Matrix&) = delete;
    ~Matrix() { arb_mat_clear(value_); }

    [[nodiscard]] slong rows() const { return arb_mat_nrows(value_); }
    [[nodiscard]] slong columns() const { return arb_mat_ncols(value_); }
    arb_ptr operator()(slong i, slong j) { return arb_mat_entry(value_, i, j); }
    operator arb_mat_struct*() { return value_; }
    operator const arb_mat_struct*() const { return value_; }

private:
    arb_mat_t value_;
};

} // namespace checker
