// One step of differential correction (Cheney and Loeb; Barrodale, Powell and Roberts), by cutting planes in Newton's
// metric. With u = dd/d and v = w (f dd - dn)/d, it finds the changes dn and dd that minimise
//     g + (metric)/2   subject to   Re(s^H (e + v)) / level <= 1 + Re u + g
// for a growing set of cuts, each a sample and a direction s. For real data the directions are +-1 and the metric is
// faint, so this is the classical linear program.
#pragma once

#include <ratmax/detail/descent/chart.hpp>
#include <ratmax/detail/descent/simplex_program.hpp>

namespace ratmax::detail {

template <class Scalar> class Correction {
public:
    using Real = RealOf<Scalar>;

    /// Cuts along the present error at these samples; those among `warm` start out active.
    Correction(const Problem<Scalar>& problem, const Candidate<Scalar>& at, const Metric& metric, const Indices& points,
               const Duals& warm)
        : problem_(problem), residual_(*at.residual), chart_(problem, at, metric), program_(*problem.meter) {
        Vector<Scalar> turns(count(points));
        std::vector<Real> constants;
        for (Index i = 0; i < turns.size(); ++i) {
            turns[i] = 1 / residual_.size[points[i]];
            constants.push_back(residual_.size[points[i]] / residual_.level - 1);
        }
        program_.add_cuts(gradients(points, residual_, turns), constants);
        Indices cuts;
        std::vector<Real> multipliers;
        const Indices places = places_in(points, warm.points);
        for (Index i = 0; i < count(places); ++i) {
            if (places[i] == count(points) || points[places[i]] != warm.points[i]) continue;
            cuts.push_back(places[i]);
            multipliers.emplace_back(warm.shares[i]);
        }
        program_.start_from(cuts, multipliers);
    }

    /// The constraints' cuts count against the gain like any other, so a step ends a little inside them.
    void confine(Cuts<Scalar> cuts) {
        constexpr double firmness = 4; // so a step that gains 1% stays a quarter of that inside
        for (Real& slack : cuts.slack) slack = -slack * firmness;
        Matrix<Real> slopes = chart_.gradients(cuts.rows);
        scale(slopes, Real(firmness));
        program_.add_cuts(slopes, cuts.slack);
        cut_points_.resize(program_.size(), no_sample);
        cut_directions_ = stacked(cut_directions_, zero_matrix<Scalar>(slopes.rows(), problem_.columns()));
    }

    void solve(const Real& share, const Real& floor) {
        program_.solve(share, floor);
        x_ = program_.solution();
    }

    /// The share of the error that the model expects the step to remove.
    [[nodiscard]] Real gain() const { return -program_.minimum(); }
    [[nodiscard]] Real level() const { return program_.level(); }

    /// The fit after `length` times the step.
    [[nodiscard]] Fit<Scalar> stepped(const Real& length) const { return chart_.stepped(x_, length); }

    /// The true value at each sample of what the cuts model, after the full step.
    [[nodiscard]] Vector<Real> constraint_values(const Residual<Scalar>& trial) const {
        Vector<Real> values(problem_.size());
        const Real inverse_level = 1 / residual_.level;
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
        for (Index cut = 0; cut < program_.size(); ++cut) {
            const Index j = cut_points_[cut];
            if (j == no_sample) continue;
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
        std::vector<Real> constants;
        for (Index i = 0; i < rises.size(); ++i) constants.push_back(values[points[i]] - rises(i));
        program_.add_cuts(slopes, constants);
    }

    [[nodiscard]] Duals duals() const {
        std::map<Index, double> shares;
        for (Index a = 0; a < count(program_.active()); ++a) {
            const auto share = static_cast<double>(program_.multipliers()[a]);
            const Index j = cut_points_[program_.active()[a]];
            if (share > 0 && j != no_sample) shares[j] += share;
        }
        return duals_of(shares);
    }

private:
    /// In place of the point of a constraint's cut.
    static constexpr Index no_sample = -1;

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
        return chart_.gradients(points, directions);
    }

    const Problem<Scalar>& problem_;
    const Residual<Scalar>& residual_;
    Chart<Scalar> chart_;
    SimplexProgram<Real> program_;
    Indices cut_points_;
    Matrix<Scalar> cut_directions_ = Matrix<Scalar>(0, problem_.columns());
    Matrix<Real> x_;
};

} // namespace ratmax::detail
