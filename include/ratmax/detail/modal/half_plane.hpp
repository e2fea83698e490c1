// From a caller's system to the one that is reduced, and back. That one is stable in the left half-plane, has numbers
// near 1, and has at least as many outputs as inputs.
#pragma once

#include <ratmax/detail/constraints/ports.hpp>
#include <ratmax/detail/constraints/region.hpp>
#include <ratmax/detail/forms/realization.hpp>
#include <ratmax/detail/modal/mode_sum.hpp>

namespace ratmax::detail {

template <class Real> struct HalfPlane {
    using Complex = std::complex<Real>;

    Region region;
    Ports ports;
    int point_exponent = 0; ///< not used in discrete time
    int value_exponent = 0;
    bool is_float = false; ///< whether the caller's numbers are

    [[nodiscard]] Real unit() const { return is_float ? Real(epsilon<float>()) : epsilon<Real>(); }

    /// The disk's point -1 belongs at infinity, and goes to where no pole can tell the difference.
    [[nodiscard]] Complex from_caller(const Complex& z) const {
        if (!region.is_disk) return times_power_of_two(z, -point_exponent);
        return z == Complex(-1) ? Complex(0, 1 / epsilon<Real>()) : divided(z - Real(1), z + Real(1));
    }

    [[nodiscard]] Complex to_caller(const Complex& s) const {
        return region.is_disk ? divided(s + Real(1), -s + Real(1)) : times_power_of_two(s, point_exponent);
    }

    /// Rows that hold the caller's matrix row by row.
    [[nodiscard]] Matrix<Complex> values_from_caller(const Matrix<Complex>& given) const {
        Matrix<Complex> values(given.rows(), given.cols());
        for (Index entry = 0; entry < values.cols(); ++entry)
            std::copy_n(column(given, ports.place(entry % ports.rows(), entry / ports.rows())).data(), given.rows(),
                        column(values, entry).data());
        scale_by_power_of_two(values, -value_exponent);
        return values;
    }

    /// What the caller's numbers will make of a sum.
    [[nodiscard]] ModeSum<Real> rounded(const ModeSum<Real>& given) const {
        ModeSum<Real> sum = stored(given);
        scale_by_power_of_two(sum.constant, -value_exponent);
        for (Mode<Real>& mode : sum.modes) {
            mode.pole = from_caller(mode.pole);
            scale_by_power_of_two(output_side(mode), -value_exponent - point_exponent);
            if (!region.is_disk) continue;
            scale(output_side(mode), times(-mode.pole + Real(1), -mode.pole + Real(1)) / Real(2));
            add_value_at_one(sum.constant, mode, -1);
        }
        return sum;
    }

    /// Without an error, and without a term in s.
    [[nodiscard]] Realization<Real> realization(const ModeSum<Real>& given) const {
        ModeSum<Real> sum = stored(given);
        const Index size = sum.states();
        Realization<Real> model{zero_matrix<Real>(size, size),
                                Matrix<Real>(size, ports.inputs),
                                Matrix<Real>(ports.outputs, size),
                                is_transposed() ? adjoint_of(sum.constant) : sum.constant,
                                0,
                                region.is_disk};
        Index k = 0;
        for (Mode<Real>& mode : sum.modes) {
            const Vector<Complex>&c = output_side(mode), &b = input_side(mode);
            for (const bool is_second : {false, true}) {
                if (is_second && !mode.is_pair) break;
                model.A(k, k) = re(mode.pole);
                if (is_second) model.A(k, k - 1) = -(model.A(k - 1, k) = im(mode.pole));
                for (Index i = 0; i < b.size(); ++i) model.B(k, i) = is_second ? Real(-im(b[i])) : re(b[i]);
                for (Index o = 0; o < c.size(); ++o)
                    model.C(o, k) = (mode.is_pair ? 2 : 1) * (is_second ? im(c[o]) : re(c[o]));
                ++k;
            }
        }
        return model;
    }

private:
    [[nodiscard]] bool is_transposed() const { return ports.outputs < ports.inputs; }
    Vector<Complex>& output_side(Mode<Real>& mode) const { return is_transposed() ? mode.b : mode.c; }
    Vector<Complex>& input_side(Mode<Real>& mode) const { return is_transposed() ? mode.c : mode.b; }

    /// Adds or subtracts a mode's value at s = 1, which is the disk's infinity.
    static void add_value_at_one(Matrix<Real>& constant, const Mode<Real>& mode, int sign) {
        const Complex factor = inverse(-mode.pole + Real(1)) * Real(mode.is_pair ? 2 * sign : sign);
        for (Index i = 0; i < constant.cols(); ++i)
            for (Index o = 0; o < constant.rows(); ++o)
                constant(o, i) += re(times(times(mode.c[o], mode.b[i]), factor));
    }

    /// In the caller's plane, units and precision. The inputs drive each mode by a vector of length 1, as netlists
    /// expect.
    [[nodiscard]] ModeSum<Real> stored(ModeSum<Real> sum) const {
        const auto round = [this](auto&& numbers) {
            for (Index i = 0; i < numbers.size() && is_float; ++i) {
                auto& x = numbers.data()[i];
                x = from_parts<std::decay_t<decltype(x)>>(static_cast<float>(re(x)), static_cast<float>(im(x)));
            }
        };
        for (Mode<Real>& mode : sum.modes) {
            if (region.is_disk) {
                add_value_at_one(sum.constant, mode, 1);
                scale(mode.c, inverse(times(-mode.pole + Real(1), -mode.pole + Real(1))) * Real(2));
            }
            mode.pole = to_caller(mode.pole);
            if (im(mode.pole) < 0) mode = conjugate_of(mode);
            if (const Real length = norm(input_side(mode)); length > 0) {
                scale(input_side(mode), Real(1 / length));
                scale(output_side(mode), length);
            }
            scale_by_power_of_two(output_side(mode), value_exponent + point_exponent);
            round(Column<Complex>(&mode.pole, 1));
            round(mode.c);
            round(mode.b);
        }
        scale_by_power_of_two(sum.constant, value_exponent);
        round(sum.constant);
        return sum;
    }
};

} // namespace ratmax::detail
