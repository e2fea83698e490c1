// Rough least-squares fits of one type from several starts. They obey the constraints on the poles, and no others.
#pragma once

#include <ratmax/detail/descent/gauss_newton.hpp>
#include <ratmax/detail/search/aaa_start.hpp>
#include <ratmax/detail/search/pole_relocation.hpp>
#include <ratmax/detail/search/sign_changes.hpp>

namespace ratmax::detail {

template <class Scalar> class LocalMinima {
public:
    using Real = RealOf<Scalar>;

    /// Very many samples are thinned.
    const Problem<Scalar> problem;
    /// On those samples. Not usable while no start has led anywhere.
    Candidate<Scalar> best;
    /// The least RMS error of any fit that was met on the way, whatever its poles.
    Real unconstrained = infinity<Real>();

    LocalMinima(const Problem<Scalar>& whole, Degree type, Progress& progress)
        : problem(with_free_values(whole.on(thinned(whole.size(), type)))), type_(type), progress_(progress) {}

    void from_spread_poles() {
        const int stretches = (type_.denominator - problem.least_type().denominator) / poles_at_a_place();
        const Logs even = weights_of_poles(problem, spread_poles(problem, stretches, 0));
        from_weights(times_polynomial(even, problem.z, problem.fixed_poles, -1),
                     weights_of_poles(problem, spread_poles(problem, stretches, one_half)) - even);
    }

    void from_aaa(const AaaStart<Scalar>& aaa) {
        from_weights(weights_from(problem, aaa, problem.z), Logs::Zero(problem.size()));
    }

    /// With more poles where its errors lie. The result is no worse than that fit.
    void from_lower(Candidate<Scalar> low) {
        constexpr double progress = 0.9;
        if (low.residual->size.size() != problem.size()) low = evaluate(problem, low.fit);
        if (!low.usable()) return from_spread_poles();
        const int added = type_.denominator - low.fit.degree.denominator;
        Poles<Scalar> roots = poles_beside_errors(problem, low.residual->size, added / poles_at_a_place());
        if (count(roots) < added) roots.push_back(cancelling_roots(problem, low, 1)[0][0]);
        from_weights(inverse_denominator_logs(problem.z, low.fit) + weights_of_poles(problem, roots),
                     Logs::Zero(problem.size()));
        if (rms_of(best) < progress * rms_of(low) || progress_.stopped()) return;
        const Candidate<Scalar> start = raised(problem, low, admissible_poles(problem, low.fit.t, roots, added), type_);
        if (start.one_signed == low.one_signed) descend(start);
    }

    void descend(const Candidate<Scalar>& start) {
        constexpr Patience rough{0.03, 8, Check::rough}; // enough to compare starts and degrees
        if (!start.usable() || !start.admissible) return;
        Candidate<Scalar> found = GaussNewton<Scalar>({problem, type_, {}, progress_}, start, rough).run().best;
        if (rms_of(found) < rms_of(best)) best = std::move(found);
    }

private:
    static Problem<Scalar> with_free_values(Problem<Scalar> problem) {
        auto& list = problem.constraints.list;
        const auto limits_values = [](const auto& constraint) { return constraint->limits_values; };
        list.erase(std::remove_if(list.begin(), list.end(), limits_values), list.end());
        return problem;
    }

    [[nodiscard]] int poles_at_a_place() const { return problem.has_real_coefficients() ? 2 : 1; }

    void from_weights(const Logs& log_y, const Logs& push) {
        Relocation<Scalar> found;
        problem.meter->until_cancelled([&] { found = relocate_poles(problem, type_, log_y, push); });
        if (found.empty()) return;
        unconstrained = std::min(unconstrained, found.rms);
        const Candidate<Scalar> start =
            without_numerator(problem, found.ratio.q.nodes, found.free_poles(problem, type_), type_);
        if (start.one_signed) descend(start);
        if (is_complex<Scalar> || !(found.rms * sign_change_margin < rms_of(best))) return;
        const Candidate<Scalar> as_found =
            evaluate_and_check(problem, on_best_support(problem, first_indices(problem.size()), found.ratio, type_));
        if (as_found.one_signed || is_in_the_data(problem, as_found) ||
            found.rms * squared(sign_change_margin) < rms_of(best))
            descend(as_found);
    }

    Degree type_;
    Progress& progress_;
};

} // namespace ratmax::detail
