// Sanathanan and Koerner's iteration, which is Lawson's with other weights. Each step solves the linearised problem,
// and takes 1 / |q|^2 for the next weights. It ends near the least-squares fit, and can move a pole anywhere.
#pragma once

#include <ratmax/detail/lawson/iteration.hpp>

#include <optional>

namespace ratmax::detail {

/// The first step is at the weights log_y + push, or nearer to log_y if those break down. make_system(log_y) serves as
/// for iterate_lawson, and goes_on(system, iterate) sees each step. It ends when a step changes log y by less than
/// `settled` in the mean. Returns the last weights; none if no step held, or if goes_on ended it.
template <class Field, class MakeSystem, class GoesOn>
std::optional<Logs> iterate_sanathanan_koerner(Logs log_y, Logs push, double settled, const MakeSystem& make_system,
                                               const GoesOn& goes_on) {
    constexpr int most_steps = 40;
    constexpr int most_breakdowns = 4;
    constexpr Index vectors = 4;
    constexpr int inverse_steps = 4;
    constexpr double accuracy = 1e-2;
    constexpr int most_sharpness = 10;
    constexpr double faintest = 1e-6; // of the mean of y |q|^2: a pole on a sample gets no infinite weight
    // The mean change of log y while the poles still travel along the band. A step moves only a few of them, so
    // momentum then saves most of the steps.
    constexpr double travelling = 3;
    constexpr double momentum = 0.7;
    std::optional<Logs> found;
    for (int step = 1, breakdowns = 0; step <= most_steps && breakdowns < most_breakdowns; ++step) {
        auto system = make_system(Logs(log_y + push));
        LawsonIterate<Field> last{
            system.solve(generic<Field>(system.terms(), std::min(vectors, system.terms())), inverse_steps, accuracy),
            {}};
        last.blend = Blend::of(system.squares_of(last.minimisers), last.minimisers.sigma, Logs::Zero(log_y.size()),
                               std::min(step, most_sharpness));
        breakdowns = last.blend.shares.empty() ? breakdowns + 1 : 0;
        if (breakdowns > 0) {
            push /= 2;
            continue;
        }
        if (!goes_on(system, last)) return {};
        log_y += push;
        Logs pull(log_y.size());
        for (Index j = 0; j < pull.size(); ++j)
            pull[j] = -std::log(last.blend.weight[j] * static_cast<double>(pull.size()) + faintest);
        if (pull.mean() < settled) return Logs(log_y + pull);
        push = pull + (found ? momentum * std::min(1.0, pull.mean() / travelling) : 0) * push;
        found = log_y;
    }
    return found;
}

} // namespace ratmax::detail
