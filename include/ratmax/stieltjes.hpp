// The best sum of fractions with real poles in an interval and positive residues: a rational Stieltjes function.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/modal/fewest_poles.hpp>
#include <ratmax/detail/modal/verdict.hpp>
#include <ratmax/forms/partial_fractions.hpp>
#include <ratmax/minimax.hpp>
#include <ratmax/shapes.hpp>

namespace ratmax {

/// constant + sum(residues[k] / (z - poles[k])). Its lower_bound is against all such sums, with any number of poles in
/// the interval. Later releases may add fields.
template <class Scalar> struct StieltjesSum : detail::base::ModalVerdict<detail::RealOf<Scalar>> {
    /// Ascending.
    detail::Vector<detail::RealOf<Scalar>> poles;
    detail::Vector<detail::RealOf<Scalar>> residues;
    detail::RealOf<Scalar> constant = 0;

    template <class Points> auto operator()(const Points& z) const {
        return detail::at_each<Scalar>(z, [this](const auto& point) {
            using Value = std::decay_t<decltype(point)>;
            using Real = detail::RealOf<Value>;
            Value sum(static_cast<Real>(constant));
            for (detail::Index k = 0; k < poles.size() && (detail::is_finite(point) || detail::is_nan(point)); ++k)
                sum += detail::inverse(Value(point - Real(poles[k]))) * Real(residues[k]);
            return sum;
        });
    }
};

namespace detail {

/// A FreeFit. It has no poles if the best function has no partial fractions.
template <class Scalar>
StieltjesFit<RealOf<Scalar>> free_fit(const Table<Scalar>& table, Degree type, Progress& progress) {
    Options options;
    options.real_coefficients = true;
    options.effort = 0;
    options.on_step = [&progress](const Step&) { return progress.poll() && !progress.stopped(); };
    StieltjesFit<RealOf<Scalar>> free;
    try {
        const Result<Scalar> fit = only_column(fit_table(table, type, options, Objective::minimax));
        const auto form = partial_fractions(fit);
        free.lower_bound = std::max(fit.lower_bound, fit.pole_free_lower_bound);
        free.measure.constant = re(form.polynomial[0]);
        for (Index k = 0; k < form.poles.size(); ++k) {
            free.measure.poles.push_back(re(form.poles[k]));
            free.measure.masses.push_back(re(form.residues[k]));
        }
    } catch (const std::invalid_argument&) {
        return {};
    }
    return free;
}

/// The nearest number of another type that lies within the ends.
template <class To, class From> To rounded_within(const From& x, const From& from, const From& to) {
    auto near = static_cast<To>(x);
    if (static_cast<From>(near) < from) near += taxicab(near) * epsilon<To>();
    if (static_cast<From>(near) > to) near -= taxicab(near) * epsilon<To>();
    return near;
}

template <class Scalar, class End>
StieltjesSum<Scalar> stieltjes_table(const Table<Scalar>& table, const Goal& goal, const Range<End>& interval,
                                     const ModalOptions& options) {
    using Real = RealOf<Scalar>;
    using Fine = ModalReal<Scalar>;
    using Point = WithPrecision<Scalar, Fine>;
    const int shortfall = goal.degree.denominator - goal.degree.numerator;
    if (shortfall != 0 && shortfall != 1)
        refuse("the type is (" + std::to_string(goal.degree.numerator) + ", " +
                   std::to_string(goal.degree.denominator) +
                   "), and a sum of fractions has the type (n, n), or (n - 1, n) without a constant",
               "give one of those");
    const Table<Point> fine = in_precision<Point>(table);
    const auto inward = [&interval](const End& end) {
        using Both = CommonScalar<CommonScalar<End, Real>, Fine>;
        const auto from = static_cast<Both>(interval.from), to = static_cast<Both>(interval.to);
        return rounded_within<Fine>(static_cast<Both>(rounded_within<Real>(static_cast<Both>(end), from, to)), from,
                                    to);
    };
    const PoleRange<Fine> range{inward(interval.from), inward(interval.to)};
    if (!(range.from < range.to))
        refuse("the Interval is narrower than the rounding of its ends", "give a wider one, or shift the variable");
    Progress progress(options.on_step);
    const StieltjesFit<Fine> fit =
        stieltjes_fit<Fine>(in_precision<std::complex<Fine>>(table), range, goal, options, progress,
                            std::max(epsilon<Fine>(), static_cast<Fine>(epsilon<Real>())),
                            [&](Index poles) { return free_fit(fine, Degree(poles - shortfall, poles), progress); });
    std::vector<Real> poles, residues;
    for (Index k = 0; k < count(fit.measure.poles); ++k) {
        if (!(Real(fit.measure.masses[k]) > 0)) continue;
        poles.emplace_back(fit.measure.poles[k]);
        residues.emplace_back(fit.measure.masses[k]);
    }
    StieltjesSum<Scalar> sum{{}, to_vector(poles), to_vector(residues), Real(fit.measure.constant)};
    const auto fitted = sum(table.points);
    const Vector<Real> errors = sample_errors(table.weights, table.values, fitted);
    require_finite_error(largest_part(errors), "stieltjes");
    return {modal_verdict(table, fitted, errors, fit.lower_bound, goal, progress.stopped()), sum.poles, sum.residues,
            sum.constant};
}

} // namespace detail

/// Returns the StieltjesSum with its poles in the interval that minimises max W[j] |F[j] - sum(Z[j])|. F, Z, W and the
/// goal are as for minimax. Degree n allows n poles and a constant, and the type {n - 1, n} no constant. It may return
/// fewer poles. The interval may be infinite.
template <class Values, class Points, class End, class Weights, std::enable_if_t<detail::is_weights<Weights>, int> = 0>
auto stieltjes(Values&& F, const Points& Z, const Goal& goal, const Interval<End>& interval, Weights&& W,
               const ModalOptions& options = ModalOptions()) {
    detail::check(goal);
    detail::check(options);
    if constexpr (detail::are_samples<Values, Points, Weights>())
        return detail::stieltjes_table<detail::ScalarFor<Values, Points>, End>(detail::gather(F, Z, W), goal,
                                                                               interval.pieces.at(0), options);
}

/// The same with all weights 1.
template <class Values, class Points, class End>
auto stieltjes(Values&& F, const Points& Z, const Goal& goal, const Interval<End>& interval,
               const ModalOptions& options = ModalOptions()) {
    return stieltjes(F, Z, goal, interval, detail::Unweighted(), options);
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>
