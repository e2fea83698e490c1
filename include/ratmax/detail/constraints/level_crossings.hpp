// Where a curve on the boundary crosses a level (Boyd and Balakrishnan; Bruinsma and Steinbuch). A singular value of R
// equals the level, or an eigenvalue of its real part is 0, at the real roots of the polynomial
//     det(M(x)) (q(x) conj q(conj x))^rank,    where M is level^2 I - R(conj x)^H R(x), or R(x) + R(conj x)^H.
// So between two neighbours among them the curve is above the level throughout, or nowhere. Aberth's iteration finds
// them from the barycentric form, at a fraction of the cost of a Hamiltonian matrix and with no residues to lose
// digits.
#pragma once

#include <ratmax/detail/constraints/boundary_curve.hpp>

namespace ratmax::detail {

template <class Real> class LevelCrossings {
public:
    using Complex = std::complex<Real>;

    /// Each returns places between the crossings.
    static std::vector<Real> of_gain(const Fit<Complex>& fit, const BoundaryCurve<Real>& curve, const Real& level,
                                     Meter& meter) {
        return LevelCrossings(Quantity::gain, fit, curve, level).midpoints(meter);
    }
    static std::vector<Real> of_real_part(const Fit<Complex>& fit, const BoundaryCurve<Real>& curve, Meter& meter) {
        return LevelCrossings(Quantity::real_part, fit, curve, Real(1)).midpoints(meter);
    }

private:
    enum class Quantity { gain, real_part };

    LevelCrossings(Quantity quantity, const Fit<Complex>& fit, const BoundaryCurve<Real>& curve, const Real& level)
        : quantity_(quantity), fit_(fit), curve_(curve), weights_(adjoint_of(fit.alpha)) {
        for (Index i = 0; i < weights_.size(); ++i) weights_(i) = conjugate(weights_(i)) / level;
    }

    /// The places halfway between the real parts of all roots. So no threshold decides which of them are real. A gap
    /// over decades is halved in its logarithm too, or a peak near its lower end would be approached too slowly.
    [[nodiscard]] std::vector<Real> midpoints(Meter& meter) const {
        std::vector<Real> places;
        for (const Complex& root : roots(meter))
            if (is_finite(root)) places.push_back(re(root));
        std::sort(places.begin(), places.end());
        constexpr int wide = 4; // a ratio
        std::vector<Real> between;
        for (Index j = 0; j + 1 < count(places); ++j) {
            const Real &a = places[j], &b = places[j + 1];
            between.push_back((a + b) / 2);
            if (a > 0 ? b > wide * a : b < 0 && a < wide * b)
                between.push_back(square_root(taxicab(a)) * square_root(taxicab(b)) * (a > 0 ? 1 : -1));
        }
        // The last gap is that through infinity.
        if (!places.empty()) between.insert(between.end(), {Real(2 * places.front()), Real(2 * places.back())});
        std::sort(between.begin(), between.end());
        return between;
    }

    /// R / level and its derivative in x, and the logarithmic derivative of the polynomial q in x.
    struct Local {
        Matrix<Complex> value, slope;
        Complex of_denominator;
    };

    [[nodiscard]] Local local(const Complex& x) const {
        const Fit<Complex>& fit = fit_;
        const Complex z = curve_.region.from_line(x);
        const Complex chain = curve_.region.slope_at(x);
        Matrix<Complex> cauchy(fit.t.size(), 2);
        Complex d(0);
        Complex d_slope(0);
        Complex pull(0);
        for (Index k = 0; k < fit.t.size(); ++k) {
            pull += cauchy(k, 0) = inverse(z - fit.t[k]);
            cauchy(k, 1) = -times(cauchy(k, 0), cauchy(k, 0));
            d += times(cauchy(k, 0), fit.beta(k));
            d_slope += times(cauchy(k, 1), fit.beta(k));
        }
        const Matrix<Complex> sums = product(weights_, cauchy);
        const Complex unit = inverse(d);
        const Complex turn = times(d_slope, unit);
        Matrix<Complex> both(2, sums.rows());
        for (Index k = 0; k < sums.rows(); ++k) {
            both(0, k) = times(sums(k, 0), unit);
            both(1, k) = times(times(sums(k, 1), unit) - times(both(0, k), turn), chain);
        }
        Local at{curve_.ports.matrix(both, 0), curve_.ports.matrix(both, 1), times(turn + pull, chain)};
        // The map from the line has a pole at -i, which q would inherit.
        if (curve_.region.is_disk) at.of_denominator += inverse(x + Complex(0, 1)) * Real(fit.t.size() - 1);
        return at;
    }

    /// M and -M', or the opposite of both.
    [[nodiscard]] std::pair<Matrix<Complex>, Matrix<Complex>> matrix_and_fall(const Local& here,
                                                                              const Local& image) const {
        Meter unmetered;
        if (quantity_ == Quantity::gain) {
            Matrix<Complex> falls = inner(image.slope, here.value, unmetered);
            add_multiple(falls, Complex(1), inner(image.value, here.slope, unmetered));
            return {identity_minus(1, inner(image.value, here.value, unmetered)), std::move(falls)};
        }
        std::pair both(adjoint_of(image.value), adjoint_of(image.slope));
        add_multiple(both.first, Complex(1), here.value);
        add_multiple(both.second, Complex(1), here.slope);
        scale(both.first, Real(-1));
        return both;
    }

    /// Of the whole polynomial. That of a determinant is the trace of M^-1 M'.
    [[nodiscard]] Complex logarithmic_derivative(const Complex& x) const {
        Meter unmetered;
        const Local here = local(x);
        const Local image = local(conjugate(x));
        auto [m, falls] = matrix_and_fall(here, image);
        const Matrix<Complex> r = orthonormalize(m, unmetered);
        falls = upper_solution(r, inner(m, falls, unmetered));
        Complex sum = (here.of_denominator + conjugate(image.of_denominator)) * Real(m.cols());
        for (Index k = 0; k < m.cols(); ++k) sum -= falls(k, k);
        return sum;
    }

    /// They start about the poles and their images. One off the line need only be found well enough to tell that.
    [[nodiscard]] Poles<Real> roots(Meter& meter) const {
        constexpr int most_sweeps = 100;
        constexpr double well_enough = 1e-3; // of the distance from the line
        constexpr int rounding_units = 16;
        constexpr double golden_angle = 2.399963229728653;
        Poles<Real> all;
        for (const Complex& pole : curve_.poles)
            for (Index k = 0; k < 2 * curve_.ports.rank(); ++k)
                all.push_back(
                    (k % 2 == 0 ? pole : conjugate(pole)) +
                    convert<Complex>(std::polar(one_half, 1 + golden_angle * static_cast<double>(all.size()))) *
                        im(pole));
        Indices moving = first_indices(count(all));
        for (int sweep = 0; sweep < most_sweeps && !moving.empty(); ++sweep) {
            Indices still_moving;
            for (const Index i : moving) {
                meter.spend(operations<Complex>(weights_.size(), 2, 2));
                Complex pull = logarithmic_derivative(all[i]);
                for (const Complex& other : all)
                    if (other != all[i]) pull -= inverse(all[i] - other);
                const Complex step = inverse(pull);
                if (!is_finite(step)) continue;
                all[i] -= step;
                if (taxicab(step) >
                    well_enough * taxicab(im(all[i])) + rounding_units * epsilon<Real>() * taxicab(all[i]))
                    still_moving.push_back(i);
            }
            moving = std::move(still_moving);
        }
        return all;
    }

    Quantity quantity_;
    const Fit<Complex>& fit_;
    const BoundaryCurve<Real>& curve_;
    Matrix<Complex> weights_; ///< alpha / level, transposed
};

} // namespace ratmax::detail
