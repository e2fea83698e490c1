// The constraint that R + R^H be positive semidefinite on the whole stability boundary, as for a passive impedance. Its
// violation is the multiple of an AddedLoss that would make it so.
#pragma once

#include <ratmax/detail/constraints/level_crossings.hpp>
#include <ratmax/detail/constraints/split_response.hpp>
#include <ratmax/detail/problem/checks.hpp>
#include <ratmax/detail/problem/problem.hpp>

namespace ratmax::detail {

template <class Scalar> class PositiveReal : public Constraint<Scalar> {
public:
    using Real = RealOf<Scalar>;
    using Complex = std::complex<Real>;

    static constexpr int most_growth = 1;

    static bool is_requested(const Options& options) { return options.positive_real; }

    PositiveReal(const Problem<Scalar>& problem, const Options& options, const Units& units)
        : region_{options.discrete_time, -units.point}, ports_(options.inputs), unit_(problem.unit),
          size_(LossSize<Real>::of(problem.z, problem.w, problem.scale, ports_)) {
        if (options.max_gain)
            size_.gain = static_cast<Real>(std::ldexp(static_cast<long double>(*options.max_gain), -units.value));
        allow_for(problem.interpolation);
        this->is_costly = this->limits_values = true;
        if (problem.interpolation.empty()) this->repair_cost = problem.scale;
        this->repair_direction = identity<Real>(ports_);
    }

    /// A rough check looks on a grid that follows the poles, and an exact one finds the level crossings too. Each peak
    /// is raised by what rounding to the caller's type may add.
    [[nodiscard]] Violation<Real> violation(const Inspection<Real>& at, const Peaks<Real>& nearby, Check check,
                                            Meter& meter) const override {
        if (largest_part(at.fit.alpha) == 0) return {};
        const Poles<Real> poles = at.all_poles();
        if (!growth_of(at.fit, count(poles))) return {false};
        const SplitResponse<Real> split(at.fit, poles, region_, ports_, size_);
        const BoundaryCurve<Real> curve =
            real_part_curve([&split](const Vector<Complex>& z) { return values_of(split.rest, z); }, split.loss,
                            split.growth, split.mirrored, poles, region_, ports_);
        std::vector<Real> places = places_of(nearby);
        // Far from all poles, a small impedance still has features at the scale of its samples.
        for (const Complex& t : at.fit.t)
            if (const Real x = re(region_.to_line(t)); is_finite(x)) places.push_back(x);
        const auto between_crossings = [&](const Real& level) {
            return LevelCrossings<Real>::of_real_part(split.rest_with(Real(level - 1)), curve, meter);
        };
        Peaks<Real> found = check == Check::exact ? all_peaks<Real>(curve, Real(1), places, between_crossings, meter)
                                                  : curve.peaks(Real(1), places, meter);
        allow_for_rounding(found, split, curve);
        Real amount = highest_of(found).height - 1;
        if (split.growth == 0) return {true, amount, found};
        const Real rounding = rounding_units * unit_ * split.sensitivity;
        if (split.growth > 0)
            amount = std::max(
                amount, Real((caution_ * rounding - least_real_part(split.leading, 0, ports_)) / split.loss.leading()));
        if (!(largest_part(split.skew) > rounding)) return {true, amount, found};
        // A pole that has gone to infinity is a limit of the type, and no function to repair.
        return {at.fit.degree.numerator != at.fit.degree.denominator,
                std::max(amount, Real(largest_part(split.skew) / split.loss.leading())), found};
    }

    [[nodiscard]] Cuts<Real> linearise(const Inspection<Real>& base, const Peaks<Real>& peaks,
                                       const Cuts<Real>& active) const override {
        if (peaks.empty()) return {};
        const Cutter cutter(*this, base, base);
        Cuts<Real> cuts;
        for (const Cut<Real>& old : active)
            if (region_.is_disk || re(old.at) == 0)
                cuts.emplace_back(cutter.on_boundary(old.at).cut(old.direction)).multiplier = old.multiplier;
        cutter.add_cuts(cuts, peaks, Real(Ports{ports_, ports_}.within_reach() * cutter.level()));
        cutter.add_symmetry_cuts(cuts);
        return cuts;
    }

    [[nodiscard]] Cuts<Real> cut_off(const Inspection<Real>& base, const Inspection<Real>& trial,
                                     const Peaks<Real>& peaks) const override {
        Cuts<Real> cuts;
        if (!peaks.empty()) Cutter(*this, base, trial).add_cuts(cuts, peaks, Real(1));
        return cuts;
    }

    /// Under a limit on the gain, which the loss obeys too, the result is a weighted mean of the two.
    void repair_values(Fit<Scalar>& fit, const Feasibility<Real>& found) const override {
        if (largest_part(fit.alpha) == 0) return;
        Fit<Complex> whole = as_complex(fit);
        SplitResponse<Real>(whole, found.all_poles(), region_, ports_, size_)
            .repair(whole, Real(found.violation + rounding_units * epsilon<Real>()));
        if (is_finite(size_.gain)) scale(whole.alpha, Real(1 / (1 + found.violation)));
        fit.alpha = convert_all<Scalar>(whole.alpha);
    }

    /// No such function comes nearer to a sample than the negative eigenvalues of its real part are to 0. That holds
    /// outside the region as on its boundary.
    [[nodiscard]] Bound<Scalar> bound_by_samples(const Problem<Scalar>& problem) const override {
        constexpr int units_of_eigenvalues = 16;
        Bound<Scalar> bound;
        const Real blur = region_.is_disk ? Real(2 * unit_ * region_.radius<Real>()) : Real(0);
        for (Index j = 0; j < problem.size(); ++j) {
            const Matrix<Complex> value = convert_all<Complex>(block_of(problem.f, j, 0, 1, problem.columns()));
            if (region_.depth(Complex(problem.z[j])) > blur ||
                !(-least_real_part(value, 0, ports_) * square_root(Real(ports_)) * problem.w[j] > bound.value))
                continue;
            Real square = 0;
            for (const Vector<Complex>& direction : RealPart<Real>(value, 0, ports_).directions_below(0))
                square += squared(re(dot(direction, value)));
            const Real distance =
                problem.w[j] * (square_root(square) - units_of_eigenvalues * epsilon<Real>() * norm(value));
            if (distance > bound.value) bound = {distance, {j}, Logs::Zero(1), {}, rows_at(problem.z, {j})};
        }
        return bound;
    }

private:
    static constexpr int rounding_units = 2; // of the weights, and of the evaluation

    /// The real part is not negative at interpolation points on the boundary and outside the region. Where it is 0
    /// there is no room for rounding, so then the constraint holds only up to that.
    void allow_for(const Interpolation<Scalar>& exact) {
        constexpr int units_of_slack = 32;
        const Matrix<Complex> values = convert_all<Complex>(exact.f);
        for (Index e = 0; e < exact.size(); ++e) {
            const auto z = convert<Complex>(exact.z[e]);
            if (region_.depth(z) > same_point_units * unit_ * taxicab(z)) continue;
            const Real least = least_real_part(values, e, ports_);
            const Real slack = units_of_slack * unit_ * row_norm(values, e);
            if (least < -slack)
                refuse(
                    "F at a point of options.exact_at has a negative real part, which options.positive_real rules out",
                    "leave the point out, or mend F there");
            if (least <= slack) caution_ = -units_of_slack;
        }
    }

    void allow_for_rounding(Peaks<Real>& peaks, const SplitResponse<Real>& split,
                            const BoundaryCurve<Real>& curve) const {
        const Fit<Complex>& fit = split.rest;
        Vector<Complex> z(count(peaks));
        for (Index j = 0; j < z.size(); ++j) z[j] = curve.point(peaks[j].x);
        const Matrix<Complex> values = values_of(fit, z);
        // Taking the term in s off has left its rounding behind.
        const Real taken_off = split.growth > 0 ? Real(norm(split.leading) * largest_part(fit.t)) : Real(0);
        Vector<Real> sizes(z.size());
        for (Index j = 0; j < z.size(); ++j) sizes[j] = row_norm(values, j) + taken_off;
        const Vector<Real> rounding = sensitivity_at(fit, z, sizes);
        for (Index j = 0; j < z.size(); ++j)
            peaks[j].height += caution_ * rounding_units * unit_ * rounding[j] / split.loss.real_part(z[j]);
    }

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

    /// Makes the cuts of one trial.
    class Cutter {
    public:
        Cutter(const PositiveReal& constraint, const Inspection<Real>& base, const Inspection<Real>& trial)
            : constraint_(constraint), base_(base.fit), trial_(trial.fit), allowed_(std::max(base.violation, Real(0))),
              split_(trial.fit, trial.all_poles(), constraint.region_, constraint.ports_, constraint.size_) {
            constexpr int beyond = 1024; // times the poles: near enough to infinity, and the sums still have digits
            for (const Complex& pole : trial.all_poles()) far_ = std::max(far_, taxicab(pole));
            far_ *= beyond;
        }

        [[nodiscard]] Real level() const { return 1 + allowed_; }

        [[nodiscard]] Place on_boundary(Complex z) const {
            if (split_.growth != 0) z = Complex(0, std::clamp(im(z), Real(-far_), far_));
            const Matrix<Complex> rest = values_of(split_.rest, to_vector<Complex>({z}));
            Matrix<Complex> whole = rest;
            if (split_.growth > 0) add_multiple(whole, z, split_.leading);
            return place(z, rest, whole, split_.loss.real_part(z));
        }

        /// At the peaks and on the term in s, for each eigenvalue whose height is above `least`.
        void add_cuts(Cuts<Real>& cuts, const Peaks<Real>& peaks, const Real& least) const {
            const auto add = [&](const Place& place, const std::optional<Real>& height) {
                const RealPart<Real> part(place.rest, 0, constraint_.ports_);
                const Real rounding = height ? Real(*height - 1 + part.least() / place.loss) : Real(0);
                for (Vector<Complex>& direction : part.directions_below(Real((1 + rounding - least) * place.loss)))
                    cuts.push_back(place.cut(std::move(direction), rounding));
            };
            for (const Peak<Real>& peak : peaks)
                if (peak.height > least && is_finite(peak.height))
                    add(on_boundary(constraint_.region_.from_line(Complex(peak.x))), peak.height);
            if (split_.growth > 0) add(at_infinity(), {});
        }

        /// A descent must be able to end inside each cut, so an equation is two steep ones with a little room between.
        void add_symmetry_cuts(Cuts<Real>& cuts) const {
            if (split_.growth == 0) return;
            const Index ports = constraint_.ports_;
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
            const Real power = split_.growth > 0 ? far_ : Real(1 / far_);
            Matrix<Complex> value = split_.leading;
            scale(value, power);
            return place(Complex(far_), value, value, Real(split_.loss.leading() * power));
        }

        [[nodiscard]] Place place(const Complex& z, Matrix<Complex> rest, Matrix<Complex> whole,
                                  const Real& loss) const {
            const Complex unit = inverse(denominator_at(base_, z));
            return {z, std::move(rest), std::move(whole), loss, allowed_, unit, times(denominator_at(trial_, z), unit)};
        }

        const PositiveReal& constraint_;
        const Fit<Complex>&base_, &trial_;
        Real allowed_;
        SplitResponse<Real> split_;
        Real far_ = 1;
    };

    Region region_;
    Index ports_;
    Real unit_;
    LossSize<Real> size_;
    int caution_ = 1; ///< how many times rounding counts against a fit
};

/// Refuses what no positive real function but 0 can be.
inline void check_positive_real(const Options& options, Index columns) {
    if (!options.positive_real) return;
    if (columns != Index{options.inputs} * options.inputs)
        refuse("options.positive_real needs a square matrix, and options.inputs is " + std::to_string(options.inputs) +
                   " for " + std::to_string(columns) + " functions",
               "set it to the number of ports");
    if (options.symmetry == Symmetry::odd)
        refuse("an odd function has a negative real part wherever it has a positive one",
               "leave out options.symmetry or options.positive_real");
}

inline void check_positive_real(const Options& options, Degree type) {
    if (options.positive_real && type.numerator < type.denominator - int(!options.discrete_time))
        refuse("no function of type (" + std::to_string(type.numerator) + ", " + std::to_string(type.denominator) +
                   ") but 0 is positive real, since it falls off too fast",
               "give a numerator of the denominator's degree, or leave out options.positive_real");
}

} // namespace ratmax::detail
