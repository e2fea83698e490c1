// The cuts that keep a step positive real, from one trial.
#pragma once

#include <ratmax/detail/constraints/real_part_check.hpp>

namespace ratmax::detail {

template <class Real> class RealPartCuts {
public:
    using Complex = std::complex<Real>;

    /// A trial at one point, in the terms of a step from a base.
    struct Place {
        Complex at;
        Matrix<Complex> rest, whole; ///< one row each, with the same real part
        Real loss;                   ///< its real part there
        Real allowed;                ///< the multiple of that which the real part may lack
        Complex unit;                ///< 1 over the base's d
        Complex ratio;               ///< of the trial's d to that

        /// Re(u^H N u / d) |d| + allowed loss |d| >= 0, for the matrix u u^H in `direction`, over the base's |d|.
        [[nodiscard]] Cut<Real> cut(Vector<Complex> direction, const Real& rounding = 0) const {
            const Real size = magnitude(ratio);
            const Complex turn = times(conjugate(ratio), unit) / Real(size * (1 + allowed));
            return {at, size * (rounding - re(dot(direction, rest)) / loss - allowed) / (1 + allowed),
                    times(turn, Complex(-allowed, im(dot(direction, whole)) / loss)), -turn / loss,
                    std::move(direction)};
        }
    };

    RealPartCuts(const RealPartCheck<Real>& check, const Inspection<Real>& base, const Inspection<Real>& trial)
        : check_(check), base_(base.fit), trial_(trial.fit), allowed_(std::max(base.violation, Real(0))),
          split_(check.split_of(trial.fit, trial)) {
        for (const Complex& pole : trial.all_poles()) farthest_ = std::max(farthest_, taxicab(pole));
    }

    [[nodiscard]] Real level() const { return 1 + allowed_; }

    [[nodiscard]] Place on_boundary(Complex z) const {
        // Further out, a cut would be steep in the skew part of L alone, and blind to the rest.
        constexpr int beyond = 4;
        if (split_.growth != 0) z = Complex(0, std::clamp(im(z), Real(-beyond * farthest_), Real(beyond * farthest_)));
        const Matrix<Complex> rest = values_of(split_.rest, to_vector<Complex>({z}));
        Matrix<Complex> whole = rest;
        if (split_.growth > 0) add_multiple(whole, z, split_.leading);
        return place(z, rest, whole, split_.loss.real_part(z));
    }

    /// At the peaks and on the term in s, for each eigenvalue whose height is above `least`.
    void add_cuts(Cuts<Real>& cuts, const Peaks<Real>& peaks, const Real& least) const {
        const auto add = [&](const Place& place, const std::optional<Real>& height) {
            const RealPart<Real> part(place.rest, 0, check_.ports);
            const Real rounding = height ? Real(*height - 1 + part.least() / place.loss) : Real(0);
            for (Vector<Complex>& direction : part.directions_below(Real((1 + rounding - least) * place.loss)))
                cuts.push_back(place.cut(std::move(direction), rounding));
        };
        for (const Peak<Real>& peak : peaks)
            if (peak.height > least && is_finite(peak.height))
                add(on_boundary(check_.region.from_line(Complex(peak.x))), peak.height);
        if (split_.growth > 0) add(at_infinity(), {});
    }

    /// A descent must be able to end inside each cut, so an equation is two steep ones with a little room between.
    void add_symmetry_cuts(Cuts<Real>& cuts) const {
        if (split_.growth == 0) return;
        const Index ports = check_.ports;
        Place place = at_infinity();
        place.loss *= square_root(epsilon<Real>());
        place.allowed = 1;
        for (Index i = 0; i < ports; ++i)
            for (Index j = i; j < ports; ++j)
                for (const Complex& entry : {Complex(1), Complex(-1), Complex(0, 1), Complex(0, -1)}) {
                    if (im(entry) == 0 ? i == j : split_.mirrored) continue;
                    Vector<Complex> direction = Vector<Complex>::Zero(ports * ports);
                    direction[i * ports + j] = entry;
                    direction[j * ports + i] = -conjugate(entry);
                    scale(direction, Real(1 / norm(direction)));
                    cuts.push_back(place.cut(std::move(direction)));
                }
    }

private:
    /// Far out on the real axis, the response is its leading coefficient times a positive number.
    [[nodiscard]] Place at_infinity() const {
        constexpr double beyond = 1e6; // times the poles: near enough to infinity, and the sums still have digits
        const Real far = farthest_ * beyond;
        const Real power = split_.growth > 0 ? far : Real(1 / far);
        Matrix<Complex> value = split_.leading;
        scale(value, power);
        return place(Complex(far), value, value, Real(split_.loss.leading() * power));
    }

    [[nodiscard]] Place place(const Complex& z, Matrix<Complex> rest, Matrix<Complex> whole, const Real& loss) const {
        const Complex unit = inverse(denominator_at(base_, z));
        return {z, std::move(rest), std::move(whole), loss, allowed_, unit, times(denominator_at(trial_, z), unit)};
    }

    const RealPartCheck<Real>& check_;
    const Fit<Complex>& base_;
    const Fit<Complex>& trial_;
    Real allowed_;
    SplitResponse<Real> split_;
    Real farthest_ = 1;
};

} // namespace ratmax::detail
