// What the solver sees of a constraint: a violation, a repair, and cuts. None of them depends on what is minimised.
//
// A constraint on the poles admits a fit or refuses it, and a descent never leaves what it admits. A constraint on the
// values reports by how much it is violated. A descent may begin outside it, and then steps restore it.
#pragma once

#include <ratmax/detail/problem/bound.hpp>

#include <memory>

namespace ratmax::detail {

template <class Scalar> struct Problem;
template <class Scalar> struct Candidate;

/// Something that must stay below 0, near one fit. If the sums of a fit at the point `at` change by dd and dn_k, it
/// changes by Re(bottom dd + top sum_k conj(direction_k) dn_k). A cut on the values measures the rise of the violation
/// from v, that of the fit or else 0, in units of 1 + v.
template <class Real> struct Cut {
    using Complex = std::complex<Real>;

    Complex at;
    Real value = 0;
    Complex bottom;
    Complex top = {};
    Vector<Complex> direction = {}; ///< of length 1; empty for a cut on the poles
    Real multiplier = 0;            ///< that it had in the last step
    Index owner = 0;                ///< the place of its constraint in the list
};

template <class Real> using Cuts = std::vector<Cut<Real>>;

/// A local maximum of what a constraint limits, at the parameter x of the stability boundary.
template <class Real> struct Peak {
    Real x = 0;
    Real height = 0;
};

template <class Real> using Peaks = std::vector<Peak<Real>>;

/// What one constraint has found.
template <class Real> struct Violation {
    bool admissible = true;
    Real amount = -1; ///< as a share of the limit; negative within it
    Peaks<Real> peaks = {};
    bool has_repair = true; ///< at the constraint's repair_cost
};

/// What all of them have found.
template <class Real> struct Feasibility {
    bool admissible = false;
    Real violation = -1;                 ///< the largest
    bool verified = false;               ///< whether the check was exact
    Real repair_cost = infinity<Real>(); ///< the error that a repair may add, for each unit of violation
    std::shared_ptr<const std::vector<Peaks<Real>>> peaks = {}; ///< for each constraint, once it has been inspected
    Poles<Real> poles = {};                                     ///< those that are free to move
    Poles<Real> fixed = {};

    [[nodiscard]] Poles<Real> all_poles() const { return with_more(poles, fixed); }

    [[nodiscard]] Real error_of_repair() const { return violation > 0 ? Real(violation * repair_cost) : Real(0); }
};

/// With the fit.
template <class Real> struct Inspection : Feasibility<Real> { Fit<std::complex<Real>> fit = {}; };

/// Of a conjugate pair in a fit with real coefficients, one pole stands for both.
template <class Real> Poles<Real> poles_to_watch(const Inspection<Real>& at) {
    const bool mirrored = is_mirrored(at.fit);
    Poles<Real> poles;
    for (const std::complex<Real>& pole : at.poles)
        if (!mirrored || im(pole) >= 0) poles.push_back(pole);
    return poles;
}

/// A step makes do with a rough check. A fit that may be returned gets an exact one.
enum class Check { rough, exact };

template <class Scalar> class Constraint {
public:
    using Real = RealOf<Scalar>;

    /// Whether it is on the values, and not on the poles.
    bool limits_values = false;
    /// Whether it usually costs error, which then leaves a gap that no restart closes.
    bool is_costly = false;
    /// The error that repair_values may add, for each unit of violation. If infinite, steps alone restore it.
    Real repair_cost = infinity<Real>();
    /// The row of values, if any, whose multiples a repair adds to the fit.
    Matrix<Real> repair_direction;
    /// A stricter constraint, which takes its place where that costs little error.
    std::shared_ptr<const Constraint> preferred;

    virtual ~Constraint() = default;

    /// `nearby` are the peaks of a similar fit.
    [[nodiscard]] virtual Violation<Real> violation(const Inspection<Real>& at, const Peaks<Real>& nearby, Check check,
                                                    Meter& meter) const = 0;

    /// For a step from `base`, with its own cuts that were `active` in the last one.
    [[nodiscard]] virtual Cuts<Real> linearise(const Inspection<Real>& base, const Peaks<Real>& peaks,
                                               const Cuts<Real>& active) const = 0;

    /// The cuts that a trial step from `base` has broken. `peaks` are the trial's.
    [[nodiscard]] virtual Cuts<Real> cut_off(const Inspection<Real>& base, const Inspection<Real>& trial,
                                             const Peaks<Real>& peaks) const = 0;

    /// Moves the poles of a start to where they are admissible. Of `like`, only the support and the degree are set.
    virtual void repair_poles(Poles<Real>& /*poles*/, const Fit<std::complex<Real>>& /*like*/) const {}
    /// Takes the violation away that was found. It must make none of another constraint larger.
    virtual void repair_values(Fit<Scalar>& /*fit*/, const Feasibility<Real>& /*found*/) const {}

    /// Lower bounds against the functions that obey it: from the samples alone, and from the multipliers of a descent.
    [[nodiscard]] virtual Bound<Scalar> bound_by_samples(const Problem<Scalar>& /*problem*/) const { return {}; }
    [[nodiscard]] virtual Bound<Scalar> bound_by_multipliers(const Problem<Scalar>& /*problem*/,
                                                             const Candidate<Scalar>& /*at*/,
                                                             const Cuts<Real>& /*active*/, Degree /*type*/,
                                                             const Real& /*known*/) const {
        return {};
    }
};

} // namespace ratmax::detail
