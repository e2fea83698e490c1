// One step of differential correction (Cheney and Loeb; Barrodale, Powell and Roberts), by cutting planes in Newton's
// metric. With u = dd/d and v = w (f dd - dn)/d, it finds the changes dn and dd that minimise
//     g + (metric)/2   subject to   Re(s^H (e + v)) / level <= 1 + Re u + g
// for a growing set of cuts, each a sample and a direction s. For real data the directions are +-1 and the metric
// fades as the steps converge, so near the end this is the classical linear program.
#pragma once

#include <ratmax/detail/descent/active_constraints.hpp>
#include <ratmax/detail/descent/preconditioned_basis.hpp>
#include <ratmax/detail/descent/simplex_program.hpp>

namespace ratmax::detail {

template <class Scalar> class CuttingPlanes {
public:
    using Real = RealOf<Scalar>;

    /// Cuts along the present error at these samples; those among `warm` start out active, as do the
    /// constraints' cuts that have a multiplier.
    CuttingPlanes(const Problem<Scalar>& problem, const Candidate<Scalar>& at, const Metric& metric,
                  const Indices& points, const Multipliers& warm, const Cuts<Real>& constraints)
        : problem_(problem), residual_(*at.residual), basis_(problem, at, metric), program_(*problem.meter),
          error_(at.error), violation_(at.violation) {
        Vector<Scalar> turns(count(points));
        std::vector<Real> constants(points.size());
        for (Index i = 0; i < turns.size(); ++i) {
            turns[i] = 1 / residual_.size[points[i]];
            constants[i] = residual_.size[points[i]] / error_ - 1;
        }
        const Matrix<Real> slopes = gradients(points, residual_, turns);
        usual_slope_ = norm(slopes) / square_root(Real(slopes.rows()));
        program_.add_cuts(slopes, constants);
        add_cuts(constraints, false);
        Indices cuts;
        std::vector<Real> multipliers;
        cuts.reserve(warm.points.size());
        multipliers.reserve(warm.points.size());
        const Indices places = places_in(points, warm.points);
        for (Index i = 0; i < count(places); ++i) {
            if (places[i] == count(points) || points[places[i]] != warm.points[i]) continue;
            cuts.push_back(places[i]);
            multipliers.emplace_back(warm.shares[i]);
        }
        for (const ConstraintCut& own : constraint_cuts_) {
            if (!(own.cut.multiplier > 0)) continue;
            cuts.push_back(own.place);
            multipliers.push_back(own.cut.multiplier / own.penalty);
        }
        program_.start_from(cuts, multipliers);
    }

    /// The constraints' cuts count against the predicted reduction like any other, so a step ends a little inside them.
    /// Their values are those after the step if `at_trial`.
    void add_cuts(const Cuts<Real>& cuts, bool at_trial) {
        constexpr double immovable = 1e-7; // of a sample's slope; so flat a cut lies at an interpolation point
        if (cuts.empty()) return;
        const Matrix<Real> slopes = adjoint_of(basis_.gradients(cuts));
        Indices kept;
        std::vector<Real> penalties, constants;
        for (Index j = 0; j < count(cuts); ++j) {
            const Real slope = norm(column(slopes, j));
            if (!is_finite(slope) || !is_finite(cuts[j].value) ||
                !(slope * problem_.scale > immovable * usual_slope_ * error_))
                continue;
            const Real penalty = penalty_of(cuts[j], slope);
            if (cuts[j].direction.size() > 0)
                constraint_cuts_.push_back({cuts[j], program_.size() + count(kept), penalty});
            kept.push_back(j);
            penalties.push_back(penalty);
            // No cut on the poles may rule out the fit that the step starts from.
            const Real constant = cuts[j].value - (at_trial ? dot(column(slopes, j), x_) : Real(0));
            constants.push_back(penalty * (cuts[j].direction.size() > 0 ? constant : std::min(constant, Real(0))));
        }
        Matrix<Real> scaled = rows_at(adjoint_of(slopes), kept);
        scale_rows(scaled, to_vector(penalties));
        program_.add_cuts(scaled, constants);
        cut_points_.resize(program_.size(), no_sample);
        cut_directions_ = stacked(cut_directions_, zero_matrix<Scalar>(scaled.rows(), problem_.columns()));
    }

    void solve(const Real& share, const Real& floor) {
        program_.solve(share, floor);
        x_ = program_.solution();
    }

    /// The share of the error that the model expects the step to remove.
    [[nodiscard]] Real predicted_reduction() const { return -program_.minimum(); }
    [[nodiscard]] Real level() const { return program_.level(); }

    /// The fit after `length` times the step.
    [[nodiscard]] Fit<Scalar> stepped(const Real& length) const { return basis_.stepped(x_, length); }

    /// The true value at each sample of what the cuts model, after the full step.
    [[nodiscard]] Vector<Real> true_values(const Residual<Scalar>& trial) const {
        Vector<Real> values(problem_.size());
        const Real inverse_level = 1 / error_;
        if constexpr (is_complex<Scalar>) {
            for (Index j = 0; j < values.size(); ++j)
                values[j] = squared(trial.denominator[j]) / squared(residual_.denominator[j]);
            take_roots(column(values, 0));
            for (Index j = 0; j < values.size(); ++j) values[j] *= trial.size[j] * inverse_level - 1;
        } else {
            values.array() = trial.denominator.array() / residual_.denominator.array();
            values.array() = values.array().abs() * trial.size.array() * inverse_level - values.array();
        }
        return values;
    }

    /// Teaches the model what the trial showed. A cut whose error has hardly turned is moved to its true value, which
    /// is the second-order correction of sequential quadratic programming. Each violator without such a cut gets one.
    void refine(const Residual<Scalar>& trial, const Vector<Real>& values, const Indices& violators) {
        constexpr double hardly_turned = 0.95; // a cosine
        Indices covered;
        covered.reserve(program_.size());
        for (Index cut = 0; cut < program_.size(); ++cut) {
            const Index j = cut_points_[cut];
            if (j == no_sample || !(problem_.alternates() || problem_.settings.second_order_correction)) continue;
            Scalar along(0);
            for (Index k = 0; k < problem_.columns(); ++k)
                along += times(conjugate(cut_directions_(cut, k)), trial.error(j, k));
            if (!(re(times(along, turn_at(trial, j))) > hardly_turned)) continue;
            covered.push_back(j);
            if (!problem_.alternates()) program_.raise(cut, values[j] - program_.value(cut));
        }
        covered = joined(covered, {});
        Indices points;
        std::vector<Scalar> turns;
        for (const Index j : violators) {
            if (!is_finite(values[j]) || !(trial.size[j] > 0) || std::binary_search(covered.begin(), covered.end(), j))
                continue;
            points.push_back(j);
            turns.push_back(turn_at(trial, j));
        }
        if (points.empty()) return;
        const Matrix<Real> slopes = gradients(points, trial, to_vector(turns));
        const Matrix<Real> rises = product(slopes, x_);
        std::vector<Real> constants(points.size());
        for (Index i = 0; i < rises.size(); ++i) constants[i] = values[points[i]] - rises(i);
        program_.add_cuts(slopes, constants);
    }

    [[nodiscard]] Multipliers multipliers() const {
        Indices points;
        std::vector<double> shares;
        points.reserve(program_.active().size());
        shares.reserve(program_.active().size());
        for (Index a = 0; a < count(program_.active()); ++a) {
            const auto share = static_cast<double>(program_.multipliers()[a]);
            const Index j = cut_points_[program_.active()[a]];
            if (!(share > 0) || j == no_sample) continue;
            points.push_back(j);
            shares.push_back(share);
        }
        return multipliers_of(points, shares);
    }

    /// The cuts on the values that hold the step back, with multipliers on the scale of multipliers().
    [[nodiscard]] Cuts<Real> active_cuts() const {
        Cuts<Real> cuts;
        const Indices& active = program_.active();
        for (const ConstraintCut& own : constraint_cuts_) {
            const Index a = std::find(active.begin(), active.end(), own.place) - active.begin();
            if (a == count(active) || !(program_.multipliers()[a] > 0)) continue;
            cuts.push_back(own.cut);
            cuts.back().multiplier = program_.multipliers()[a] * own.penalty;
        }
        return cuts;
    }

private:
    struct ConstraintCut {
        Cut<Real> cut;
        Index place; ///< in the program
        Real penalty;
    };

    /// In place of the point of a constraint's cut.
    static constexpr Index no_sample = -1;

    /// What a cut is multiplied by: enough to be as steep as a sample's, whatever its units. One on the values is no
    /// steeper, since the room that this leaves saves many rounds.
    [[nodiscard]] Real penalty_of(const Cut<Real>& cut, const Real& slope) const {
        constexpr double softest = 0.5;
        constexpr int for_poles = 4;
        if (cut.direction.size() == 0) return for_poles * std::max(Real(1), Real(usual_slope_ / slope));
        return violation_ > 0 ? penalty_when_restoring(violation_)
                              : std::max(Real(softest), Real(usual_slope_ / slope));
    }

    /// The factor that makes the trial's error at a sample the unit vector along e + v.
    [[nodiscard]] Scalar turn_at(const Residual<Scalar>& trial, Index j) const {
        const Scalar ratio = times(trial.denominator[j], conjugate(residual_.denominator[j]));
        return ratio * Real(1 / (magnitude(ratio) * trial.size[j]));
    }

    /// Of new cuts along these turns of an error, which it records.
    Matrix<Real> gradients(const Indices& points, const Residual<Scalar>& along, const Vector<Scalar>& turns) {
        Matrix<Scalar> directions = rows_at(along.error, points);
        scale_rows(directions, turns);
        cut_points_.insert(cut_points_.end(), points.begin(), points.end());
        cut_directions_ = stacked(cut_directions_, directions);
        return basis_.gradients(points, directions);
    }

    const Problem<Scalar>& problem_;
    const Residual<Scalar>& residual_;
    PreconditionedBasis<Scalar> basis_;
    SimplexProgram<Real> program_;
    Real error_, violation_;
    Indices cut_points_;
    Matrix<Scalar> cut_directions_ = Matrix<Scalar>(0, problem_.columns());
    std::vector<ConstraintCut> constraint_cuts_;
    Real usual_slope_ = 0;
    Matrix<Real> x_;
};

} // namespace ratmax::detail
