// A problem's constraints, asked together.
#pragma once

#include <ratmax/detail/problem/constraint.hpp>

namespace ratmax::detail {

template <class Scalar> struct Constraints {
    using Real = RealOf<Scalar>;

    std::vector<std::shared_ptr<const Constraint<Scalar>>> list;

    [[nodiscard]] bool empty() const { return list.empty(); }
    [[nodiscard]] bool are_costly() const {
        return std::any_of(list.begin(), list.end(), [](const auto& constraint) { return constraint->is_costly; });
    }

    /// `nearby` is what was found of a similar fit.
    [[nodiscard]] Inspection<Real> inspect(const Fit<Scalar>& fit, const Poles<Real>& fixed,
                                           const Feasibility<Real>& nearby, Check check, Meter& meter) const {
        constexpr int work_of_roots = 400; // some thirty sweeps, none of them vectorised
        Inspection<Real> found{{true, -1, true}};
        if (empty()) return found;
        found.fit = as_complex(fit);
        found.verified = check == Check::exact;
        found.poles = found.verified ? poles_of<Wider<Scalar>>(fit, nearby.poles, fixed)
                                     : poles_of<Scalar>(fit, nearby.poles, fixed);
        found.fixed = fixed;
        const auto peaks = std::make_shared<std::vector<Peaks<Real>>>(list.size());
        found.peaks = peaks;
        found.repair_cost = repair_cost();
        meter.note(work_of_roots * operations<double>(fit.t.size(), fit.t.size()));
        for (Index k = 0; k < count(list) && found.admissible; ++k) {
            Violation<Real> own =
                list[k]->violation(found, (*(nearby.peaks ? nearby.peaks : found.peaks))[k], check, meter);
            found.admissible = own.admissible && is_finite(own.amount);
            (*peaks)[k] = std::move(own.peaks);
            if (!own.has_repair) found.repair_cost = infinity<Real>();
            found.violation = std::max(found.violation, own.amount);
        }
        return found;
    }

    [[nodiscard]] Cuts<Real> linearise(const Inspection<Real>& base, const Cuts<Real>& active) const {
        Cuts<Real> all;
        for (Index k = 0; k < count(list) && base.peaks; ++k)
            append(all, list[k]->linearise(base, (*base.peaks)[k], owned_by(k, active)), k);
        return all;
    }

    [[nodiscard]] Cuts<Real> cut_off(const Inspection<Real>& base, const Inspection<Real>& trial) const {
        Cuts<Real> all;
        for (Index k = 0; k < count(list) && trial.peaks && base.peaks; ++k)
            append(all, list[k]->cut_off(base, trial, (*trial.peaks)[k]), k);
        return all;
    }

    /// Each is repaired as if it had the largest violation.
    void repair_values(Fit<Scalar>& fit, const Feasibility<Real>& found) const {
        for (const auto& constraint : list) constraint->repair_values(fit, found);
    }

    static Cuts<Real> owned_by(Index k, const Cuts<Real>& cuts) {
        Cuts<Real> own;
        for (const Cut<Real>& cut : cuts)
            if (cut.owner == k) own.push_back(cut);
        return own;
    }

private:
    [[nodiscard]] Real repair_cost() const {
        std::optional<Real> sum;
        for (const auto& constraint : list)
            if (constraint->limits_values) sum = sum.value_or(Real(0)) + constraint->repair_cost;
        return sum.value_or(infinity<Real>());
    }

    static void append(Cuts<Real>& all, const Cuts<Real>& more, Index owner) {
        for (const Cut<Real>& cut : more) all.emplace_back(cut).owner = owner;
    }
};

} // namespace ratmax::detail
