// The orthonormal rational functions that a set of stable poles defines (Takenaka and Malmquist), in real form.
#pragma once

#include <ratmax/detail/numerics/dense.hpp>
#include <ratmax/detail/numerics/nodes.hpp>

namespace ratmax::detail {

/// The functions (sI - A)^-1 b, where A + A^T = -b b^T.
template <class Real> class OrthonormalBasis {
public:
    using Complex = std::complex<Real>;

    Matrix<Real> A, b;

    /// The poles are stable, and each with an imaginary part stands for a pair.
    explicit OrthonormalBasis(std::vector<Complex> poles) : poles_(std::move(poles)) {
        Index size = 0;
        for (const Complex& pole : poles_) size += im(pole) != 0 ? 2 : 1;
        A = zero_matrix<Real>(size, size);
        b = zero_matrix<Real>(size, 1);
        Index k = 0;
        for (const Complex& pole : poles_) {
            A(k, k) = re(pole) * (im(pole) != 0 ? 2 : 1);
            b(k) = square_root(Real(-2 * A(k, k)));
            for (Index earlier = 0; earlier < k; ++earlier) A(k, earlier) = -b(k) * b(earlier);
            if (im(pole) != 0) A(k + 1, k) = -(A(k, k + 1) = magnitude(pole));
            k += im(pole) != 0 ? 2 : 1;
        }
    }

    /// A row for each point.
    [[nodiscard]] Matrix<Complex> at(const Vector<Complex>& s) const {
        Matrix<Complex> values(s.size(), b.size());
        for (Index j = 0; j < s.size(); ++j) {
            Complex all_pass(1);
            Index k = 0;
            for (const Complex& pole : poles_) {
                Complex state = divided(all_pass, Complex(s[j] - pole)) * b(k);
                if (im(pole) != 0) {
                    state = divided(state, Complex(s[j] - conjugate(pole)));
                    values(j, k + 1) = state * A(k + 1, k);
                    state = times(state, s[j]);
                }
                all_pass -= (values(j, k) = state) * b(k);
                k += im(pole) != 0 ? 2 : 1;
            }
        }
        return values;
    }

    /// Clark's points i omega, at equal steps of the poles' phase. The real parts at them, each over the squared length
    /// of its row of the basis, sum to the exact integral of a product of three of these functions.
    [[nodiscard]] Vector<Complex> quadrature_points() const {
        constexpr int halvings = digits<Real> + 10;
        const Real quarter_turn = std::acos(Real(0));
        Real lowest = infinity<Real>();
        Real highest = 0;
        for (const Complex& pole : poles_) {
            lowest = std::min(lowest, Real(-re(pole) / static_cast<Real>(2 * b.size())));
            highest = std::max(highest, Real(magnitude(pole) * static_cast<Real>(4 * b.size())));
        }
        Vector<Complex> points(b.size());
        for (Index j = 0; j < points.size(); ++j) {
            Real above = highest;
            for (int halving = 0; halving < halvings; ++halving) {
                const Real middle = square_root(lowest) * square_root(above);
                (phase_at(middle) < (static_cast<Real>(j) + one_half) * quarter_turn ? lowest : above) = middle;
            }
            points[j] = Complex(0, lowest);
        }
        return points;
    }

    [[nodiscard]] Real phase_at(const Real& frequency) const {
        Real phase = 0;
        for (const Complex& pole : poles_)
            phase += im(pole) == 0 ? std::atan2(frequency, -re(pole))
                                   : std::atan2(-2 * re(pole) * frequency,
                                                (im(pole) - frequency) * (im(pole) + frequency) + squared(re(pole)));
        return phase;
    }

private:
    std::vector<Complex> poles_;
};

} // namespace ratmax::detail
