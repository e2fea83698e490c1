// What the caller asks of a fit besides its type. The solver knows no constraint by name.
#pragma once

#include <ratmax/detail/problem/stable.hpp>

#include <variant>

namespace ratmax::detail {

/// Each kind admits a fit, repairs the poles of a start, and adds cuts to a step. It serves every precision.
using Constraint = std::variant<Stable>;

class Constraints {
public:
    Constraints() = default;
    explicit Constraints(const Options& options) {
        if (options.stable) all_.emplace_back(Stable());
    }

    [[nodiscard]] bool empty() const { return all_.empty(); }

    template <class Scalar> [[nodiscard]] bool admit(const Fit<Scalar>& fit, const RealOf<Scalar>& unit) const {
        bool admitted = true;
        for_each([&](const auto& constraint) { admitted = admitted && constraint.admits(fit, unit); });
        return admitted;
    }

    template <class Scalar>
    void repair(Poles<Scalar>& poles, const Fit<Scalar>& fit, const RealOf<Scalar>& unit) const {
        for_each([&](const auto& constraint) { constraint.repair(poles, fit, unit); });
    }

    template <class Scalar> [[nodiscard]] Cuts<Scalar> cuts(const Fit<Scalar>& fit, const RealOf<Scalar>& unit) const {
        Cuts<Scalar> all{Matrix<Scalar>(0, fit.t.size()), {}};
        for_each([&](const auto& constraint) { constraint.add_cuts(all, fit, unit); });
        return all;
    }

private:
    template <class Visit> void for_each(const Visit& visit) const {
        for (const Constraint& constraint : all_) std::visit(visit, constraint);
    }

    std::vector<Constraint> all_;
};

} // namespace ratmax::detail
