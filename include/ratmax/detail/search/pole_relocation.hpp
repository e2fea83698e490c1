// Starts for least squares: Sanathanan and Koerner's iteration finds the poles, and the constraints repair them.
#pragma once

#include <ratmax/detail/search/least_squares_start.hpp>

namespace ratmax::detail {

/// The iterate with the least error, which obeys no constraint.
template <class Scalar> struct Relocation {
    Ratio<Scalar> ratio;
    RealOf<Scalar> rms = infinity<Scalar>();

    [[nodiscard]] bool empty() const { return ratio.q.nodes.size() == 0; }
    [[nodiscard]] Poles<Scalar> free_poles(const Problem<Scalar>& problem, Degree type) const {
        return free_poles_of(problem, Fit<Scalar>{ratio.q.nodes, {}, ratio.q.weights, type});
    }
};

/// From the weights log_y + push, as iterate_sanathanan_koerner takes them.
template <class Scalar>
Relocation<Scalar> relocate_poles(const Problem<Scalar>& problem, Degree type, const Logs& log_y, const Logs& push) {
    using Real = RealOf<Scalar>;
    constexpr double settled = 0.2;
    constexpr double progress = 0.97;
    constexpr Index terms_per_idle_step = 32; // many poles may travel for long before the error shows it
    const Index most_idle_steps = 2 + terms_of(type) / terms_per_idle_step;
    const Indices points = first_indices(problem.size());
    Relocation<Scalar> best;
    int idle = 0;
    const auto note = [&](const auto& system, const auto& last) {
        const Squares<Real>& squares = system.squares_of(last.minimisers);
        Real sum = 0;
        for (Index j = 0; j < problem.size(); ++j) sum += squares.misfit(j, 0) / squares.denominator(j, 0);
        const Real rms = square_root(Real(sum / Real(problem.size())));
        idle = rms < progress * best.rms ? 0 : idle + 1;
        if (rms < best.rms) best = {system.ratio(last.minimisers, 0), rms};
        return idle < most_idle_steps && !problem.at_rounding(rms) && problem.meter->is_wanted();
    };
    if constexpr (std::is_same_v<Scalar, std::complex<double>>) {
        if (is_structured_on_all(problem, type)) {
            const bool has_choice = can_afford_qr(problem, problem.size(), type);
            const Real finest = (has_choice ? fine_rms : unresolved_error) * problem.scale;
            iterate_sanathanan_koerner<Real>(
                log_y, push, settled,
                [&](const Logs& weights) { return StructuredLinearised<Real>(problem, points, weights, type); },
                [&](const auto& system, const auto& last) { return note(system, last) && best.rms > finest; });
            if (!best.empty() && (best.rms > finest || !has_choice)) return best;
            idle = 0;
        }
    }
    const Logs first =
        best.empty() ? log_y : inverse_denominator_logs(problem.z, {best.ratio.q.nodes, {}, best.ratio.q.weights, 0});
    over_field<Scalar>(problem.span, [&](auto field) {
        using Field = decltype(field);
        iterate_sanathanan_koerner<Field>(
            first, best.empty() ? push : Logs(Logs::Zero(push.size())), settled,
            [&](const Logs& weights) {
                return Linearised<Scalar, Field>(equations_on(problem, points, weights, type), Care::rough,
                                                 *problem.meter, true);
            },
            note);
    });
    return best;
}

/// The function with these free poles, once they are admissible, whose numerator is as near to 0 as exact values let it
/// be. Gauss and Newton's first step from there is the linear fit of the numerator.
template <class Scalar>
Candidate<Scalar> without_numerator(const Problem<Scalar>& problem, const Vector<Scalar>& support, Poles<Scalar> poles,
                                    Degree type) {
    poles = all_poles_from(problem, support, std::move(poles), type);
    const Logs potential = times_power(weights_of_poles(problem, poles), logs_of(problem.w), one_half);
    const Vector<Scalar> t =
        choose_nodes(problem.z, potential, terms_of(type), problem.span, 1, problem.interpolation.z);
    Fit<Scalar> fit{t, zero_matrix<Scalar>(t.size(), problem.columns()), with_roots(t, poles).weights, type};
    fit = spaces_of(problem, even_subset(problem, type, 2), fit).conformed(fit);
    Candidate<Scalar> start = evaluate(problem, fit);
    poles.resize(poles.size() - problem.fixed_poles.size());
    start.poles = std::move(poles);
    if (start.usable()) start.learn(problem.inspect(fit, start));
    return start;
}

} // namespace ratmax::detail
