// A constant and a sum of modes c b^T / (z - p), with real coefficients: what `reduce` and `stieltjes` both fit.
#pragma once

#include <ratmax/detail/numerics/dense.hpp>
#include <ratmax/detail/numerics/field.hpp>

namespace ratmax::detail {

template <class Real> struct Mode {
    std::complex<Real> pole;
    Vector<std::complex<Real>> c, b;
    /// A pair adds its conjugate, and takes two states. All numbers of any other mode are real.
    bool is_pair = false;
};

/// A pair is the same either way.
template <class Real> Mode<Real> conjugate_of(Mode<Real> mode) {
    mode.pole = conjugate(mode.pole);
    for (auto* side : {&mode.c, &mode.b})
        for (std::complex<Real>& entry : *side) entry = conjugate(entry);
    return mode;
}

/// It has at least as many outputs as inputs. Its values have a row a point, which holds the matrix column by column.
///
/// They are a basis times real coefficients. Both come in twos, for the real and the imaginary part of a residue: first
/// those of the modes, then the constant's, and then those of the modes' derivatives by their poles.
template <class Real> struct ModeSum {
    using Complex = std::complex<Real>;

    std::vector<Mode<Real>> modes;
    Matrix<Real> constant;

    [[nodiscard]] Index outputs() const { return constant.rows(); }
    [[nodiscard]] Index inputs() const { return constant.cols(); }
    [[nodiscard]] Index states() const { return count(poles()); }

    /// With the conjugates.
    [[nodiscard]] std::vector<Complex> poles() const {
        std::vector<Complex> all;
        for (const Mode<Real>& mode : modes) {
            all.push_back(mode.pole);
            if (mode.is_pair) all.push_back(conjugate(mode.pole));
        }
        return all;
    }

    [[nodiscard]] Matrix<Complex> basis(const Vector<Complex>& z, bool with_derivatives = false) const {
        const Index size = count(modes);
        Matrix<Complex> columns = zero_matrix<Complex>(z.size(), 2 * ((with_derivatives ? 2 : 1) * size + 1));
        const auto set = [&columns](Index j, Index k, const Complex& own, const Complex& image, bool is_pair) {
            columns(j, 2 * k) = own + image;
            if (is_pair) columns(j, 2 * k + 1) = Complex(im(image) - im(own), re(own) - re(image));
        };
        for (Index k = 0; k < size; ++k)
            for (Index j = 0; j < z.size(); ++j) {
                const Mode<Real>& mode = modes[k];
                const Complex own = inverse(z[j] - mode.pole);
                const Complex image = mode.is_pair ? inverse(z[j] - conjugate(mode.pole)) : Complex(0);
                set(j, k, own, image, mode.is_pair);
                if (with_derivatives) set(j, size + 1 + k, times(own, own), times(image, image), mode.is_pair);
            }
        std::fill_n(columns.data() + 2 * size * z.size(), z.size(), Complex(1));
        return columns;
    }

    /// Adds factor c b^T to the two rows of coefficients at place k.
    static void add_residue(Matrix<Real>& coefficients, Index k, const Complex& factor, const Vector<Complex>& c,
                            const Vector<Complex>& b) {
        for (Index i = 0, entry = 0; i < b.size(); ++i) {
            const Complex right = times(factor, b[i]);
            for (Index o = 0; o < c.size(); ++o, ++entry) {
                const Complex residue = times(c[o], right);
                coefficients(2 * k, entry) += re(residue);
                coefficients(2 * k + 1, entry) += im(residue);
            }
        }
    }

    [[nodiscard]] Matrix<Real> coefficients() const {
        Matrix<Real> x = zero_matrix<Real>(2 * (count(modes) + 1), constant.size());
        for (Index k = 0; k < count(modes); ++k) add_residue(x, k, Complex(1), modes[k].c, modes[k].b);
        for (Index entry = 0; entry < constant.size(); ++entry) x(2 * count(modes), entry) = constant(entry);
        return x;
    }

    [[nodiscard]] Matrix<Complex> values(const Vector<Complex>& z) const {
        return times_real(basis(z), coefficients());
    }
};

} // namespace ratmax::detail
