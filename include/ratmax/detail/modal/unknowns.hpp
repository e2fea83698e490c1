// The real numbers in a sum of modes that a step may change, and the derivatives by them.
#pragma once

#include <ratmax/detail/modal/mode_sum.hpp>
#include <ratmax/detail/numerics/points.hpp>

namespace ratmax::detail {

/// The real or imaginary part of a pole, or of an entry of c, b or the constant. The derivative by it is a function of
/// the basis times a matrix of rank 1, whose two vectors are each the mode's own or a unit vector.
struct Unknown {
    static constexpr Index own = -1;

    Index mode; ///< that after the last stands for the constant
    Index output, input;
    bool is_imaginary = false;

    [[nodiscard]] bool is_pole() const { return output == own && input == own; }

    template <class Sum> [[nodiscard]] auto& in(Sum& sum) const {
        if (mode == count(sum.modes)) return sum.constant(output, input);
        auto& of = sum.modes[mode];
        auto& number = is_pole() ? of.pole : input == own ? of.c[output] : of.b[input];
        using Part = std::remove_reference_t<decltype(sum.constant(0, 0))>;
        return reinterpret_cast<Part*>(&number)[is_imaginary ? 1 : 0];
    }
};

/// In the order of the poles' sizes, so that neighbours in the list overlap most. The largest entry of each b is held,
/// since c can make up for it.
template <class Real> std::vector<Unknown> all_unknowns(const ModeSum<Real>& sum, bool has_constant) {
    std::vector<Unknown> unknowns;
    Indices order = first_indices(count(sum.modes));
    sort_by(order, [&sum](Index k) { return magnitude(sum.modes[k].pole); });
    for (const Index k : order) {
        const Mode<Real>& mode = sum.modes[k];
        const auto add = [&](Index output, Index input) {
            unknowns.push_back({k, output, input});
            if (mode.is_pair) unknowns.push_back({k, output, input, true});
        };
        const auto is_smaller = [](const auto& a, const auto& b) { return squared(a) < squared(b); };
        const Index held = std::max_element(mode.b.begin(), mode.b.end(), is_smaller) - mode.b.begin();
        add(Unknown::own, Unknown::own);
        for (Index o = 0; o < sum.outputs(); ++o) add(o, Unknown::own);
        for (Index i = 0; i < sum.inputs(); ++i)
            if (i != held) add(Unknown::own, i);
    }
    for (Index entry = 0; entry < sum.constant.size() && has_constant; ++entry)
        unknowns.push_back({count(sum.modes), entry % sum.outputs(), entry / sum.outputs()});
    return unknowns;
}

/// Of a sum's coefficients, with those of the derivatives by the poles, by some of its unknowns.
template <class Real> class Jacobian {
public:
    using Complex = std::complex<Real>;

    const std::vector<Unknown> unknowns;

    /// The sum must outlive it.
    Jacobian(const ModeSum<Real>& sum, std::vector<Unknown> chosen)
        : unknowns(std::move(chosen)), sum_(sum), size_(count(sum.modes)), zero_(sum),
          left_(&Mode<Real>::c, sum, sum.outputs()), right_(&Mode<Real>::b, sum, sum.inputs()) {
        zero_.constant.setZero();
        for (Mode<Real>& mode : zero_.modes) {
            mode.pole = Complex(0);
            mode.c.setZero();
            mode.b.setZero();
        }
    }

    [[nodiscard]] ModeSum<Real> moved(ModeSum<Real> from, const Matrix<Real>& step, const Real& length = 1) const {
        for (Index q = 0; q < count(unknowns); ++q) unknowns[q].in(from) += length * step(q);
        return from;
    }

    /// The change of the coefficients.
    [[nodiscard]] Matrix<Real> times_step(const Matrix<Real>& step) const {
        const ModeSum<Real> change = moved(zero_, step);
        Matrix<Real> x = zero_matrix<Real>(2 * (2 * size_ + 1), sum_.constant.size());
        for (Index k = 0; k < size_; ++k) {
            const Mode<Real>&mode = sum_.modes[k], &by = change.modes[k];
            ModeSum<Real>::add_residue(x, k, Complex(1), by.c, mode.b);
            ModeSum<Real>::add_residue(x, k, Complex(1), mode.c, by.b);
            ModeSum<Real>::add_residue(x, size_ + 1 + k, by.pole, mode.c, mode.b);
        }
        for (Index entry = 0; entry < x.cols(); ++entry) x(2 * size_, entry) = change.constant(entry);
        return x;
    }

    /// The transpose of that.
    [[nodiscard]] Matrix<Real> transposed_times(const Matrix<Real>& x) const {
        ModeSum<Real> slopes = zero_;
        for (Index k = 0; k < size_; ++k) {
            const Mode<Real>& mode = sum_.modes[k];
            Mode<Real>& slope = slopes.modes[k];
            for (Index i = 0, entry = 0, moving = 2 * (size_ + 1 + k); i < sum_.inputs(); ++i)
                for (Index o = 0; o < sum_.outputs(); ++o, ++entry) {
                    const Complex given(x(2 * k, entry), x(2 * k + 1, entry));
                    slope.c[o] += times(given, conjugate(mode.b[i]));
                    slope.b[i] += times(given, conjugate(mode.c[o]));
                    slope.pole +=
                        times(Complex(x(moving, entry), x(moving + 1, entry)), conjugate(times(mode.c[o], mode.b[i])));
                }
        }
        for (Index entry = 0; entry < x.cols(); ++entry) slopes.constant(entry) = x(2 * size_, entry);
        Matrix<Real> column(count(unknowns), 1);
        for (Index q = 0; q < column.size(); ++q) column(q) = unknowns[q].in(slopes);
        return column;
    }

    /// The lower triangle of J^T gram J, for so many unknowns from `first` on. An entry is the product of three numbers
    /// from small tables, so its cost does not grow with the samples or the ports.
    [[nodiscard]] Matrix<Real> normal_matrix(const Matrix<Real>& gram, Index first, Index size) const {
        std::vector<std::array<Index, 4>> places; // of the function, the two vectors, and the power of i
        for (Index q = first; q < first + size; ++q) {
            const Unknown& u = unknowns[q];
            places.push_back({2 * (u.is_pole() ? size_ + 1 + u.mode : u.mode),
                              u.output == Unknown::own ? u.mode : size_ + u.output,
                              u.input == Unknown::own ? u.mode : size_ + u.input, Index(u.is_imaginary)});
        }
        Matrix<Real> normal = zero_matrix<Real>(size, size);
        for (Index q = 0; q < size; ++q) {
            const auto [g, c, b, turns] = places[q];
            for (Index p = q; p < size; ++p) {
                const auto [f, other_c, other_b, other_turns] = places[p];
                const Real real_real = gram(f, g), imaginary_imaginary = gram(f + 1, g + 1);
                const Real real_imaginary = gram(f, g + 1), imaginary_real = gram(f + 1, g);
                const Complex crossed = times(Complex(real_real + imaginary_imaginary, imaginary_real - real_imaginary),
                                              times(left_.conjugated(other_c, c), right_.conjugated(other_b, b)));
                const Complex straight =
                    times(Complex(real_real - imaginary_imaginary, -imaginary_real - real_imaginary),
                          times(left_.plain(other_c, c), right_.plain(other_b, b)));
                const Complex both = other_turns > 0 ? crossed - straight : crossed + straight;
                normal(p, q) = (turns == other_turns ? re(both) : turns > 0 ? Real(-im(both)) : im(both)) / 2;
            }
        }
        return normal;
    }

private:
    /// u^H v and u^T v, among the modes' vectors and then the unit vectors.
    struct Products {
        Matrix<Complex> conjugated, plain;

        Products(Vector<Complex> Mode<Real>::*side, const ModeSum<Real>& sum, Index length) {
            Matrix<Complex> vectors(length, count(sum.modes));
            for (Index k = 0; k < vectors.cols(); ++k) std::copy_n((sum.modes[k].*side).data(), length, &vectors(0, k));
            vectors = side_by_side(vectors, identity<Complex>(length));
            Matrix<Complex> images = vectors;
            for (Index i = 0; i < images.size(); ++i) images(i) = conjugate(images(i));
            Meter unmetered;
            conjugated = inner(vectors, vectors, unmetered);
            plain = inner(images, vectors, unmetered);
        }
    };

    const ModeSum<Real>& sum_;
    Index size_;
    ModeSum<Real> zero_;
    Products left_, right_;
};

} // namespace ratmax::detail
