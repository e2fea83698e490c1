// Tells, from the errors of a fit, which runs of samples are bad. docs/method.md has the rules.
#pragma once

#include <ratmax/detail/outliers/roughness.hpp>
#include <ratmax/detail/problem/candidate.hpp>

namespace ratmax::detail {

/// Normal noise passes so many times its median once in 20,000 samples, and its lower quartile in one of 18.
inline constexpr int ordinary_spread = 6;
/// From one sample of a resonance to the next, its size falls by less than this factor.
inline constexpr int abrupt_fall = 4;

/// Of the sizes from `first` to before `end`, as far as there are any.
template <class Real> Real largest_in(const Vector<Real>& sizes, Index first, Index end) {
    Real largest = 0;
    for (Index j = std::max<Index>(first, 0); j < std::min(end, sizes.size()); ++j)
        largest = std::max(largest, sizes[j]);
    return largest;
}

template <class Scalar> class BadRuns {
public:
    using Real = RealOf<Scalar>;

    /// `roughness` is that of the data.
    BadRuns(const Problem<Scalar>& problem, const Vector<Real>& roughness, const Candidate<Scalar>& fit)
        : problem_(problem), sizes_(Vector<Real>::Zero(problem.size())), mended_(problem.f) {
        const Matrix<Scalar>& errors = fit.residual->error;
        for (Index k = 0; k < errors.cols(); ++k)
            for (Index j = 0; j < sizes_.size(); ++j) sizes_[j] = std::max(sizes_[j], magnitude(errors(j, k)));
        find_runs();
        if (runs_.empty()) return;
        for (const Run& run : runs_)
            for (Index k = 0; k < errors.cols(); ++k)
                for (Index j = run.first; j < run.end; ++j) mended_(j, k) -= errors(j, k) / problem.w[j];
        // The fit may be what is wrong. So its values must make the data smooth; or, where they are rough by nature,
        // the error must be of their own roughness's size, and the fit have no pole close by, as at a kink or a peak.
        constexpr double least_factor = 0.125; // of a sample in its own roughness, which is least at an end
        const Vector<Real> left = roughness_of(problem, mended_);
        const Poles<Scalar> poles = poles_of<Scalar>(fit.fit);
        const auto is_in_doubt = [&](Run run) {
            const Index first = run.first - roughness_reach, end = run.end + roughness_reach;
            const Real before = largest_in(roughness, first, end), after = largest_in(left, first, end);
            const Real size = largest_in(sizes_, run.first, run.end);
            const bool shows = size > after && size * least_factor < before && !has_pole_near(run, poles);
            return !(after * abrupt_fall < before || shows) || may_be_singular(run);
        };
        runs_.erase(std::remove_if(runs_.begin(), runs_.end(), is_in_doubt), runs_.end());
        const Vector<Real> usual = local_quantiles(left, one_half);
        for (Run& run : runs_) trim(run, usual);
    }

    /// An exact value is never bad.
    [[nodiscard]] Indices samples() const {
        const Vector<Scalar>& exact = problem_.interpolation.z;
        Indices bad;
        for (const Run& run : runs_)
            for (Index j = run.first; j < run.end; ++j)
                if (std::find(exact.begin(), exact.end(), problem_.z[j]) == exact.end()) bad.push_back(j);
        return joined(bad, {});
    }

private:
    /// Samples from `first` to before `end`.
    struct Run {
        Index first, end;
    };

    /// A run lies between ordinary samples. Where the fit is poor, so that none are, its edges must be steeper.
    void find_runs() {
        constexpr int far_out = 10; // times its median, which normal noise passes once in 1e11 samples
        constexpr Index longest = 8;
        constexpr int levels = 9;
        Vector<Real> usual = local_quantiles(sizes_, one_half);
        for (Real& size : usual) size = std::max(size, Real(at_rounding_units * problem_.rounding()));
        std::vector<bool> is_taken(sizes_.size());
        double level = ordinary_spread;
        for (int higher = 0; higher < levels; ++higher, level *= abrupt_fall)
            for (Run run{0, 0}; run.first < sizes_.size(); run.first = run.end + 1) {
                run.end = run.first;
                while (run.end < sizes_.size() && sizes_[run.end] > level * usual[run.end]) ++run.end;
                const int fall = higher == 0 ? abrupt_fall : far_out;
                if (run.end == run.first || run.end - run.first > longest || is_taken[run.first] ||
                    !(largest_in(sizes_, run.first, run.end) > far_out * usual[run.first]) ||
                    !falls(run.first, run.first - 1, fall) || !falls(run.end - 1, run.end, fall))
                    continue;
                runs_.push_back(run);
                std::fill(is_taken.begin() + run.first, is_taken.begin() + run.end, true);
            }
    }

    /// Bad samples break away from the data at both edges of their run. Those around a kink continue their own side,
    /// and those of a cusp depart from it by degrees. `usual` is a roughness.
    void trim(Run& run, const Vector<Real>& usual) {
        constexpr int by_degrees = 3; // times the departure of the sample before
        constexpr int above_noise = 10;
        const bool is_single = run.end - run.first == 1;
        const Matrix<Scalar> fitted = block_of(mended_, run.first, 0, run.end - run.first, mended_.cols());
        const Index start = run.first;
        for (Index k = 0; k < mended_.cols(); ++k)
            for (Index j = run.first; j < run.end; ++j) mended_(j, k) = problem_.f(j, k);
        const auto continues = [&](Index j, Index side) {
            const Real departure = extrapolation_error(problem_, mended_, j, side);
            if (2 * departure < sizes_[j]) return true;
            if (is_single || j + 2 * side < 0 || j + 2 * side >= sizes_.size()) return false;
            const Real before = extrapolation_error(problem_, mended_, j + side, side);
            return before > above_noise * usual[j] && departure < by_degrees * before;
        };
        while (run.first < run.end && continues(run.first, -1)) ++run.first;
        while (run.first < run.end && continues(run.end - 1, 1)) --run.end;
        for (Index k = 0; k < mended_.cols(); ++k)
            for (Index j = run.first; j < run.end; ++j) mended_(j, k) = fitted(j - start, k);
    }

    /// Whether the error falls by this factor, and not by a step in the weights alone.
    [[nodiscard]] bool falls(Index from, Index to, int factor) const {
        return to < 0 || to == sizes_.size() ||
               sizes_[from] > factor * sizes_[to] * std::max(Real(problem_.w[from] / problem_.w[to]), Real(1));
    }

    /// Whether one is nearer to a sample of the run than the farther of the samples beside the run is.
    [[nodiscard]] bool has_pole_near(Run run, const Poles<Scalar>& poles) const {
        const Vector<Scalar>& z = problem_.z;
        for (Index j = run.first; j < run.end; ++j) {
            const Real reach = std::max(magnitude(Scalar(z[j] - z[std::max<Index>(run.first - 1, 0)])),
                                        magnitude(Scalar(z[j] - z[std::min(run.end, z.size() - 1)])));
            for (const ComplexOf<Scalar>& pole : poles)
                if (magnitude(ComplexOf<Scalar>(pole - z[j])) < reach) return true;
        }
        return false;
    }

    /// At an end of the samples, a function such as sqrt(x) runs away from any fit of the rest, but not by far more
    /// than that fit itself changes from one sample to the next.
    [[nodiscard]] bool may_be_singular(Run run) const {
        if ((run.first > 0) == (run.end < sizes_.size())) return false;
        const Index outer = run.first == 0 ? 0 : run.end - 1;
        const Index inner = run.first == 0 ? 1 : outer - 1;
        Real change = 0;
        for (Index k = 0; k < mended_.cols(); ++k)
            change = std::max(change, magnitude(Scalar(mended_(outer, k) - mended_(inner, k))));
        return sizes_[outer] < abrupt_fall * change * problem_.w[outer];
    }

    const Problem<Scalar>& problem_;
    Vector<Real> sizes_;    ///< the largest error in each row
    Matrix<Scalar> mended_; ///< the data, with the fit's values in the runs
    std::vector<Run> runs_;
};

} // namespace ratmax::detail
