// The degree of data that do not tell theirs. Rough least-squares fits at rising degrees, each from the last, show
// where the error is small enough, or where it has stopped falling.
#pragma once

#include <ratmax/detail/search/degrees.hpp>
#include <ratmax/detail/search/local_minima.hpp>
#include <ratmax/result.hpp>

#include <map>

namespace ratmax::detail {

/// Whether neighbouring errors have little to do with each other, as those of white noise have.
template <class Scalar> bool is_white(const Residual<Scalar>& residual) {
    constexpr double little = 0.3; // a correlation
    const Matrix<Scalar>& errors = residual.error;
    for (const Index lag : {1, 2}) {
        RealOf<Scalar> sum = 0;
        for (Index k = 0; k < errors.cols(); ++k) {
            Scalar products(0);
            for (Index j = lag; j < errors.rows(); ++j) products += times(conjugate(errors(j - lag, k)), errors(j, k));
            sum += magnitude(products);
        }
        if (sum > little * squared(norm(residual.size))) return false;
    }
    return true;
}

/// What the RMS error of a finished fit will be, from that of a rough one.
template <class Real> struct Forecast {
    Real floor = 0; ///< what a limit on the values costs at any degree
    Real factor = 1;

    [[nodiscard]] Real of(const Real& rough) const {
        return square_root(Real(squared(floor) + squared(Real(factor * rough))));
    }
};

struct Choice {
    int degree = 0;
    Limit limit = Limit::none; ///< none if the error is small enough
};

template <class Scalar> class DegreeChoice {
public:
    using Real = RealOf<Scalar>;

    /// `enough` is an RMS error. The problem and the degrees must outlive this.
    DegreeChoice(const Problem<Scalar>& problem, const Degrees<Scalar>& degrees, const Real& enough, Progress& progress)
        : problem_(problem), degrees_(degrees), enough_(enough), progress_(progress),
          most_(highest_degree(degrees.most)) {}

    /// It may be asked again under another forecast, and keeps the fits that it has made.
    Choice choose(const Forecast<Real>& forecast) {
        constexpr int fine_parts = 32; // a high degree need not be the very lowest
        forecast_ = forecast;
        Choice choice = climb();
        const Real to_beat = score(choice.degree);
        int turn = 0;
        for (auto low = probes_.find(choice.degree); !progress_.stopped(); low = probes_.find(choice.degree)) {
            const int missed = low == probes_.begin() ? degrees_.least - 1 : std::prev(low)->first;
            if (choice.limit == Limit::max_degree || choice.degree - missed <= 1 + choice.degree / fine_parts) break;
            const int degree = between(missed, choice, turn++ % 2 == 0);
            if (error_at(degree) <= enough_) choice = {degree, Limit::none};
            else if (choice.limit != Limit::none && score(degree) <= to_beat) choice.degree = degree;
        }
        return choice;
    }

    [[nodiscard]] const Candidate<Scalar>& fit_at(int degree) { return probe(degree).fit; }

    [[nodiscard]] int next_after(int degree) const { return std::min(raised_by(degree, growth), most_); }

    /// Lower is better. More poles must earn their place: beyond what they gain by following noise, which generalised
    /// cross-validation (Craven and Wahba) takes off, twice as many must lower the error by a good part.
    [[nodiscard]] Real score(int degree, const Real& error) const {
        constexpr double least_order = 0.5; // of convergence, in the number of terms
        return error * (std::pow(degree + 2, least_order) / std::max(freedom_left(degree), least_freedom));
    }

private:
    /// From one degree to the next, as shares of it: near the end, and while the error is large.
    static constexpr double growth = 0.3;
    static constexpr double fast_growth = 0.5;

    /// With less left over, a fit all but interpolates, and its error tells nothing.
    static constexpr double least_freedom = 0.1;

    struct Probe {
        Candidate<Scalar> fit;
        Real rms, unconstrained;
    };

    /// The share of the equations that the unknowns leave over. A pole counts about twice, since it seeks out noise.
    [[nodiscard]] double freedom_left(int degree) const {
        const Degree type = degrees_.type_at(degree);
        const double equations = static_cast<double>(problem_.size()) * (problem_.span == Span::real ? 2 : 1);
        const double linear = 1 - (type.numerator + 1) / equations;
        const double left = linear - type.denominator / equations / static_cast<double>(problem_.columns());
        return left > 0 ? left * left / linear : 0;
    }

    [[nodiscard]] int highest_degree(int most) const {
        int degree = degrees_.least;
        while (degree < most && freedom_left(degree + 1) > least_freedom) ++degree;
        return degree;
    }

    const Probe& probe(int degree) {
        const auto above = probes_.lower_bound(degree);
        if (above != probes_.end() && above->first == degree) return above->second;
        const Degree type = degrees_.type_at(degree);
        const Probe* low = above == probes_.begin() ? nullptr : &std::prev(above)->second;
        if (low != nullptr && low->fit.fit.degree == type) return probes_[degree] = *low;
        progress_.begin_type(type);
        LocalMinima<Scalar> minima(problem_, type, progress_);
        if (low != nullptr && low->fit.usable()) minima.from_lower(low->fit);
        else minima.from_spread_poles();
        if (low != nullptr && !(rms_of(minima.best) < low->rms)) minima.best = low->fit;
        return probes_[degree] = {minima.best, rms_of(minima.best), minima.unconstrained};
    }

    Real error_at(int degree) { return forecast_.of(probe(degree).rms); }
    Real score(int degree) { return score(degree, error_at(degree)); }

    /// The error, less what the unknowns have gained by following noise.
    Real validated(int degree) { return error_at(degree) / std::max(freedom_left(degree), least_freedom); }

    /// Whether much of the data is still to be fitted, and will be in the end. While a delay has too few poles, each
    /// pair takes one more turn of it, so the squared error falls at an even pace.
    bool is_on_the_way(int before, int degree) {
        constexpr double large = 0.05; // of the data
        constexpr double most = 0.5;   // which broad poles leave untouched, so that no pace shows yet
        constexpr int slack = 2;
        const Probe& now = probe(degree);
        if (!now.fit.usable()) return true;
        if (!(now.rms > std::max(Real(large * size_), forecast_.floor)) || is_held_by_poles(now)) return false;
        if (before == degree || (now.rms > most * size_ && !is_white(*now.fit.residual))) return true;
        const Real pace = (squared(Real(validated(before) / validated(degree))) - 1) / (degree - before);
        return pace * slack * highest_degree(degree_limit) > 1;
    }

    [[nodiscard]] bool is_held_by_poles(const Probe& at) const {
        constexpr int far_less = 10;
        return !problem_.constraints.empty() && at.unconstrained * far_less < at.rms;
    }

    /// Goes up until the error is small enough, or the degree is well past the one with the best score.
    Choice climb() {
        constexpr int first_degree = 2;
        int best = std::clamp(first_degree, degrees_.least, most_);
        int least_error = best;
        for (int degree = best, before = best;;) {
            if (score(degree) < score(best) || has_left_a_plateau(degree)) best = degree;
            if (validated(degree) < validated(least_error)) least_error = degree;
            if (error_at(degree) <= enough_ && best == degree) return {degree};
            if (progress_.stopped()) return {least_error};
            const bool goes_on = is_on_the_way(before, degree);
            if (error_at(degree) <= enough_ || (!goes_on && degree >= std::min(horizon(best), most_) && best < degree))
                return {best, cause(best, degree)};
            if (degree == most_) return {least_error, most_ == degrees_.most ? Limit::max_degree : Limit::samples};
            before = std::exchange(degree, std::min(next_degree(degree, best, goes_on), most_));
        }
    }

    /// Whether a degree scores better than all from half of it on. Those far below it fitted too little to compare.
    bool has_left_a_plateau(int degree) {
        auto low = probes_.upper_bound(degree / 2);
        if (low == probes_.begin()) return false;
        for (--low; low->first < degree; ++low)
            if (!(score(degree) < score(low->first))) return false;
        return true;
    }

    int next_degree(int degree, int best, bool goes_on) {
        if (!goes_on && degree > best) return degree + (horizon(best) - degree + 1) / 2 * 2;
        return raised_by(degree, goes_on ? fast_growth : growth);
    }

    /// In pairs.
    static int raised_by(int degree, double share) {
        return degree + 2 * std::max(1, static_cast<int>(std::lround(share * degree / 2)));
    }

    /// An instrument's error is not white, and only a long look tells it from a feature that needs many poles.
    int horizon(int best) {
        const Candidate<Scalar>& fit = probe(best).fit;
        return fit.usable() && is_white(*fit.residual) ? raised_by(best, growth) : raised_by(best, 2 * growth) + 4;
    }

    Limit cause(int best, int last) {
        if (forecast_.floor > forecast_.factor * probe(best).rms) return Limit::max_gain;
        return is_held_by_poles(probe(last)) ? Limit::poles : Limit::noise;
    }

    /// Where the error will be small enough, if it falls geometrically; or else halfway.
    int between(int missed, Choice reached, bool interpolates) {
        constexpr int steepest = 8; // a deeper fall is the sudden one to exact data, and tells nothing of the way
        double share = one_half;
        if (interpolates && reached.limit == Limit::none && missed >= degrees_.least && is_finite(error_at(missed)))
            share = log_squared(Real(error_at(missed) / enough_)) /
                    log_squared(Real(error_at(missed) / std::max(error_at(reached.degree), Real(enough_ / steepest))));
        return std::clamp(missed + static_cast<int>(std::ceil(share * (reached.degree - missed))), missed + 1,
                          reached.degree - 1);
    }

    const Problem<Scalar>& problem_;
    const Degrees<Scalar>& degrees_;
    Real enough_;
    Progress& progress_;
    int most_;
    const Real size_ = norm(problem_.weighted_values(first_indices(problem_.size()))) /
                       std::sqrt(static_cast<double>(problem_.size()));
    Forecast<Real> forecast_;
    std::map<int, Probe> probes_;
};

} // namespace ratmax::detail
