// The columns of a large response are nearly dependent. A real rotation keeps the 2-norm of every row, and brings them
// to a few that matter. Dropping the rest can only lower an error, so the bounds on those few hold for all.
#pragma once

#include <ratmax/detail/search/target.hpp>

namespace ratmax::detail {

/// Orthonormal real rows that nearly span the weighted samples, by Gram-Schmidt with pivoting. No sample is further
/// from their span than `level`; or than `noise`, once more rows have stopped helping. Empty if too many are needed.
template <class Scalar>
Matrix<RealOf<Scalar>> leading_rows(const Problem<Scalar>& problem, const RealOf<Scalar>& level,
                                    const RealOf<Scalar>& noise) {
    using Real = RealOf<Scalar>;
    constexpr Index patience = 8;
    constexpr double little_help = 0.7;
    constexpr double worth_it = 0.75; // of the columns
    Meter& meter = *problem.meter;
    // Exact values, and what a repair adds, are given such a weight that they are spanned to rounding.
    Matrix<Scalar> exact = problem.interpolation.f;
    for (const auto& constraint : problem.constraints.list) {
        Matrix<Scalar> added = convert_all<Scalar>(constraint->repair_direction);
        added.resize(1, added.size());
        if (added.size() > 0) exact = stacked(exact, added);
    }
    scale(exact, Real(level / epsilon<Real>()));
    Matrix<Real> rest =
        adjoint_of(in_field<Real>(stacked(exact, problem.weighted_values(first_indices(problem.size())))));
    Matrix<Real> basis(rest.rows(), 0);
    std::vector<Real> distances;
    while (basis.cols() <= worth_it * rest.rows()) {
        const Index rank = basis.cols();
        Vector<Real> squares(rest.cols());
        for (Index j = 0; j < rest.cols(); ++j) squares[j] = dot(column(rest, j), column(rest, j));
        const Index pivot = index_of_largest(squares);
        const Real distance = square_root(squares[pivot]);
        if (distance <= level) return adjoint_of(basis);
        Matrix<Real> next = copy_of_column(rest, pivot);
        add_products(next, -1, basis, inner(basis, next, meter)); // rounding has left a little of the others in it
        if (2 * norm(next) < distance) { // or nothing else, in a heavy row that is spanned already
            std::copy_n(next.data(), next.size(), &rest(0, pivot));
            continue;
        }
        distances.push_back(distance);
        if (rank >= patience && distances[rank - patience] <= noise &&
            distance > little_help * distances[rank - patience])
            return adjoint_of(block_of(basis, 0, 0, basis.rows(), rank - patience));
        normalize_columns(next);
        add_products(rest, -1, next, adjoint_of(inner(rest, next, meter)), &meter);
        enlarge(basis, basis.rows(), rank + 1);
        std::copy_n(next.data(), next.size(), &basis(0, rank));
    }
    return {};
}

template <class Scalar> class CompressedColumns {
public:
    using Real = RealOf<Scalar>;

    /// The problem must outlive this.
    CompressedColumns(const Problem<Scalar>& whole, Matrix<Real> rows) : whole_(whole), rows_(std::move(rows)) {}

    template <class Number> [[nodiscard]] Fit<Number> lift(Fit<Number> fit) const {
        fit.alpha = times_real(fit.alpha, rows_);
        if (whole_.span == Span::real) symmetrize(fit.t, fit.alpha);
        const Interpolation<Scalar>& exact = whole_.interpolation;
        Interpolation<Number>{convert_all<Number>(exact.z), convert_all<Number>(exact.f)}.impose_on(fit);
        return fit;
    }

    [[nodiscard]] const Matrix<Real>& rows() const { return rows_; }
    [[nodiscard]] const Problem<Scalar>& whole() const { return whole_; }
    [[nodiscard]] Problem<Scalar> reduced() const;

private:
    const Problem<Scalar>& whole_;
    Matrix<Real> rows_;
};

/// A constraint on the values, as it acts on the compressed columns.
template <class Scalar> class CompressedConstraint : public Constraint<Scalar> {
public:
    using Real = RealOf<Scalar>;
    using Complex = ComplexOf<Scalar>;

    CompressedConstraint(const CompressedColumns<Scalar>& columns, const Constraint<Scalar>& whole)
        : Constraint<Scalar>(whole), columns_(columns), whole_(whole),
          by_samples_(whole.bound_by_samples(columns.whole())) {}

    [[nodiscard]] Violation<Real> violation(const Inspection<Real>& at, const Peaks<Real>& nearby, Check check,
                                            Meter& meter) const override {
        return whole_.violation(lift(at), nearby, check, meter);
    }
    [[nodiscard]] Cuts<Real> linearise(const Inspection<Real>& base, const Peaks<Real>& peaks,
                                       const Cuts<Real>& active) const override {
        return reduce(whole_.linearise(lift(base), peaks, with_directions(active, lifting_)));
    }
    [[nodiscard]] Cuts<Real> cut_off(const Inspection<Real>& base, const Inspection<Real>& trial,
                                     const Peaks<Real>& peaks) const override {
        return reduce(whole_.cut_off(lift(base), lift(trial), peaks));
    }
    /// One that only scales the fit acts alike on any columns.
    void repair_values(Fit<Scalar>& fit, const Feasibility<Real>& found) const override {
        if (this->repair_direction.size() == 0) return whole_.repair_values(fit, found);
        fit = columns_.lift(std::move(fit));
        whole_.repair_values(fit, found);
        fit.alpha = times_real(fit.alpha, adjoint_of(columns_.rows()));
        if (columns_.whole().span == Span::real) symmetrize(fit.t, fit.alpha);
    }
    /// It names one of all the samples, and so does not serve a subset.
    [[nodiscard]] Bound<Scalar> bound_by_samples(const Problem<Scalar>& problem) const override {
        return problem.size() == columns_.whole().size() ? by_samples_ : Bound<Scalar>();
    }
    [[nodiscard]] Bound<Scalar> bound_by_multipliers(const Problem<Scalar>& problem, const Candidate<Scalar>& at,
                                                     const Cuts<Real>& active, Degree type,
                                                     const Real& known) const override {
        return whole_.bound_by_multipliers(problem, at, active, type, known);
    }

private:
    [[nodiscard]] Inspection<Real> lift(Inspection<Real> at) const {
        at.fit = columns_.lift(std::move(at.fit));
        return at;
    }
    [[nodiscard]] Cuts<Real> reduce(Cuts<Real> cuts) const { return with_directions(std::move(cuts), reducing_); }

    /// Each direction becomes its products with the columns of `map`.
    static Cuts<Real> with_directions(Cuts<Real> cuts, const Matrix<Complex>& map) {
        Matrix<Complex> directions(map.rows(), count(cuts));
        for (Index j = 0; j < count(cuts); ++j) std::copy_n(cuts[j].direction.data(), map.rows(), &directions(0, j));
        Meter unmetered;
        directions = inner(map, directions, unmetered);
        for (Index j = 0; j < count(cuts); ++j) cuts[j].direction = copy_of_column(directions, j);
        return cuts;
    }

    const CompressedColumns<Scalar>& columns_;
    const Constraint<Scalar>& whole_;
    Bound<Scalar> by_samples_;
    Matrix<Complex> lifting_ = convert_all<Complex>(columns_.rows());
    Matrix<Complex> reducing_ = adjoint_of(lifting_);
};

template <class Scalar> Problem<Scalar> CompressedColumns<Scalar>::reduced() const {
    const Matrix<Real> columns = adjoint_of(rows_);
    Problem<Scalar> problem{{whole_},          whole_.z, times_real(whole_.f, columns), whole_.w, whole_.interpolation,
                            whole_.constraints};
    problem.given_columns = whole_.columns();
    if (!problem.interpolation.empty()) problem.interpolation.f = times_real(problem.interpolation.f, columns);
    for (auto& constraint : problem.constraints.list)
        if (constraint->limits_values) constraint = std::make_shared<CompressedConstraint<Scalar>>(*this, *constraint);
    return problem;
}

/// solve(problem), on as few columns as cost no error that matters. How few that is shows only in the end, so the first
/// guess is checked. `most` is an error that the fit is to stay within if it can.
template <class Scalar>
Reached<Solution<Scalar>>
with_compressed_columns(const Problem<Scalar>& problem, const RealOf<Scalar>& most, Progress& progress,
                        const std::function<Reached<Solution<Scalar>>(const Problem<Scalar>&)>& solve) {
    using Real = RealOf<Scalar>;
    constexpr Index least_columns = 9;   // fewer have little to lose
    constexpr double usual_noise = 1e-4; // of the data: files have more digits than that
    constexpr double share_of_gap = 0.1; // that the dropped columns may add to the error
    constexpr int rounding_units = 4;    // of the rotation
    const Real harmless =
        square_root(Real(problem.tolerance * well_within)); // of the error, beside which it stands at a right angle
    Real level = std::min(Real(square_root(problem.unit) * problem.scale), Real(harmless * most));
    Real noise = is_finite(most) ? level : Real(usual_noise * problem.scale);
    for (int attempt = 0; attempt < 2 && problem.columns() >= least_columns && problem.settings.compress_columns;
         ++attempt) {
        Matrix<Real> rows;
        problem.meter->until_cancelled(
            [&] { rows = leading_rows(problem, std::max(level, Real(rounding_units * problem.noise())), noise); });
        if (rows.rows() < 2) break; // one real function has bounds of another kind
        const CompressedColumns<Scalar> columns(problem, std::move(rows));
        const Problem<Scalar> reduced = columns.reduced();
        Reached<Solution<Scalar>> reached = solve(reduced);
        Solution<Scalar>& found = reached.outcome;
        const Real seen = found.best.error;
        const Real seen_rms = rms_of(found.best);
        const Candidate<Scalar> whole = evaluate(problem, found.best.fit = columns.lift(std::move(found.best.fit)));
        found.best.residual = whole.residual;
        found.best.error = whole.error;
        if (problem.objective == Objective::least_squares) {
            // A few steps on all columns take up what the others had to give.
            if (rms_of(whole) > seen_rms * (1 + problem.tolerance) && !problem.at_rounding(whole.error))
                found = least_squares_from<Scalar>({problem, found.degree, {}, progress}, whole);
            return reached;
        }
        found.bounds.duality.value =
            std::max(Real(found.bounds.duality.value - rounding_units * problem.noise()), Real(0));
        for (const auto& constraint : reduced.constraints.list)
            found.bounds.raise(constraint->bound_by_samples(reduced));
        const Real allowed = share_of_gap * std::max(Real(problem.tolerance * seen),
                                                     std::min(Real(seen - found.bound()), Real(seen * large_gap)));
        if (progress.stopped() || !found.best.admissible || problem.at_rounding(2 * whole.error) ||
            (whole.error <= seen + allowed && (whole.error <= most || seen > most)))
            return reached;
        level = noise = harmless * seen;
    }
    return solve(problem);
}

} // namespace ratmax::detail
