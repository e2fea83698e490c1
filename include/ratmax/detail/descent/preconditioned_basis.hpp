// Coordinates in which the metric of a correction step is the identity. There, u = dd/d and v = w (f dd - dn)/d.
#pragma once

#include <ratmax/detail/descent/trust_region.hpp>
#include <ratmax/detail/lawson/elimination.hpp>
#include <ratmax/detail/numerics/svd.hpp>

namespace ratmax::detail {

/// Takes curvature |change b|^2 off |misfit b|^2, or as much of it as leaves that safely positive.
template <class Field>
void subtract_curvature(Matrix<Field>& misfit, const Matrix<Field>& change, double curvature, Meter& meter) {
    using Real = RealOf<Field>;
    constexpr double safely = 0.97;
    constexpr double backing_off = 0.9; // the singular value is an estimate from above
    constexpr int attempts = 6;
    constexpr int estimating_steps = 6;
    constexpr double accuracy = 1e-2;
    const Real least = last_singular_vectors(over_upper(misfit, change, meter), generic<Field>(change.cols(), 1),
                                             estimating_steps, Real(accuracy), meter)
                           .values[0];
    const Matrix<Field> square = gram(over_upper(change, misfit, meter), meter);
    Real amount = std::min(Real(curvature), Real(safely * squared(least)));
    for (int attempt = 0; attempt < attempts; ++attempt, amount *= backing_off) {
        Matrix<Field> factor = identity_minus(amount, square);
        if (!cholesky(factor, meter)) continue;
        misfit = times_upper(std::move(factor), misfit, meter);
        return;
    }
}

template <class Scalar> class PreconditionedBasis {
public:
    using Real = RealOf<Scalar>;

    PreconditionedBasis(const Problem<Scalar>& problem, const Candidate<Scalar>& at, const Metric& metric)
        : problem_(problem), meter_(*problem.meter), at_(at), spaces_(spaces_of(problem, metric.h.points, at.fit)),
          unit_(1 / std::sqrt(metric.stiffness)) {
        const Indices& points = metric.h.points;
        Vector<Real> roots(count(points));
        Vector<Scalar> averaging(roots.size());
        for (Index j = 0; j < roots.size(); ++j) {
            const double root = std::sqrt(metric.h.shares[j]);
            roots[j] = root;
            averaging[j] = Real(root * (metric.normalisation[j] / metric.h.shares[j]));
        }
        Matrix<Scalar> rows = cardinal_rows(rows_at(problem.z, points), at.fit);
        scale_rows(rows, roots);
        normalise_by(spaces_.denominator.restricted(rows), averaging);
        const Matrix<Scalar> bottom = denominator_rows(rows);
        rows = weighted(std::move(rows), points);
        const InterpolationRows<Scalar> interpolation = interpolation_rows(rows);
        rows = spaces_.numerator.restricted(std::move(rows));
        over_field<Scalar>(problem.span, [&](auto field) {
            using Field = decltype(field);
            Matrix<Field> top = in_field<Field>(std::move(rows));
            Matrix<Field> spent = in_field<Field>(bottom);
            const Matrix<Field> change = orthonormalize(spent, meter_);
            Elimination<Field>& factors = factors_over<Field>(*this) =
                eliminate_numerators(top, bottom, values_at(points), interpolation, change, Care::rough, meter_);
            if (problem.settings.curvature && metric.curvature > 0 && change.cols() > 0)
                subtract_curvature(factors.misfit, change, metric.curvature, meter_);
        });
    }

    /// The gradients of the cuts at these samples, in these directions: a row each.
    [[nodiscard]] Matrix<Real> gradients(const Indices& points, const Matrix<Scalar>& directions) const {
        const Matrix<Scalar> rows = cardinal_rows(rows_at(problem_.z, points), at_.fit);
        const Matrix<Scalar> values = values_at(points);
        Vector<Scalar> along = Vector<Scalar>::Constant(count(points), Scalar(-1));
        for (Index k = 0; k < values.cols(); ++k)
            for (Index j = 0; j < along.size(); ++j) along[j] += times(conjugate(directions(j, k)), values(j, k));
        Matrix<Scalar> bottom = rows;
        scale_rows(bottom, along);
        return slopes(weighted(rows, points), directions, bottom);
    }

    /// The gradients of the constraints' cuts.
    [[nodiscard]] Matrix<Real> gradients(const Cuts<Real>& cuts) const {
        using Complex = ComplexOf<Scalar>;
        Vector<Complex> z(count(cuts));
        Vector<Complex> above(z.size());
        Vector<Complex> below(z.size());
        Matrix<Complex> directions = zero_matrix<Complex>(z.size(), problem_.columns());
        for (Index j = 0; j < z.size(); ++j) {
            z[j] = cuts[j].at;
            above[j] = -cuts[j].top * at_.error;
            below[j] = cuts[j].bottom;
            for (Index k = 0; k < cuts[j].direction.size(); ++k) directions(j, k) = cuts[j].direction[k];
        }
        Matrix<Complex> top = cauchy_rows(z, convert_all<Complex>(at_.fit.t));
        Matrix<Complex> bottom = top;
        scale_rows(top, above);
        scale_rows(bottom, below);
        Matrix<Real> result =
            slopes(convert_all<Scalar>(top), convert_all<Scalar>(directions), convert_all<Scalar>(bottom));
        if constexpr (!is_complex<Scalar>) {
            // A real fit has complex values on the boundary, so the imaginary parts count as well.
            const Vector<Complex> turn = Vector<Complex>::Constant(z.size(), Complex(0, -1));
            scale_rows(top, turn);
            scale_rows(directions, turn);
            add_multiple(
                result, 1,
                slopes(convert_all<Real>(top), convert_all<Real>(directions), zero_matrix<Real>(z.size(), top.cols())));
        }
        return result;
    }

    /// The gradients of Re(bottom dbeta - sum_k conj(directions_k) top dalpha_k / error), a row for each of theirs.
    [[nodiscard]] Matrix<Real> slopes(Matrix<Scalar> top, const Matrix<Scalar>& directions,
                                      Matrix<Scalar> bottom) const {
        const Matrix<Scalar> prescribed = product(top, spaces_.numerator.prescribed());
        for (Index e = 0; e < interpolation_.size(); ++e)
            for (Index k = 0; k < directions.cols(); ++k)
                for (Index j = 0; j < top.rows(); ++j)
                    bottom(j, e) -=
                        times(times(conjugate(directions(j, k)), interpolation_.f(e, k)), prescribed(j, e)) / at_.error;
        top = spaces_.numerator.restricted(std::move(top));
        bottom = denominator_rows(bottom);
        return over_field<Scalar>(problem_.span, [&](auto field) {
            using Field = decltype(field);
            const Elimination<Field>& factors = factors_over<Field>(*this);
            Matrix<Real> result(top.rows(), parts<Field> * (bottom.cols() + top.cols() * directions.cols()));
            const auto put = [&](const Matrix<Field>& block, Index first) {
                for (Index k = 0; k < block.cols(); ++k)
                    for (Index j = 0; j < block.rows(); ++j) {
                        result(j, parts<Field> * (first + k + 1) - 1) = im(block(j, k)) * unit_;
                        result(j, parts<Field> * (first + k)) = re(block(j, k)) * unit_;
                    }
            };
            Matrix<Field> below = convert_all<Field>(bottom);
            for (Index k = 0; k < directions.cols(); ++k) {
                Matrix<Field> above(top.rows(), top.cols());
                for (Index i = 0; i < top.cols(); ++i)
                    for (Index j = 0; j < top.rows(); ++j)
                        above(j, i) = -convert<Field>(times(conjugate(directions(j, k)), top(j, i)));
                above = over_upper(std::move(above), factors.numerator, meter_);
                add_products(below, 1, above, factors.coupling[k], &meter_);
                put(above, bottom.cols() + k * top.cols());
            }
            put(over_upper(std::move(below), factors.misfit, meter_), 0);
            return result;
        });
    }

    /// The fit after `length` times the step x; its weights are not rescaled, so denominators can be compared.
    [[nodiscard]] Fit<Scalar> stepped(const Matrix<Real>& x, const Real& length) const {
        Matrix<Scalar> a(at_.fit.degree.numerator + 1 - interpolation_.size(), problem_.columns());
        Matrix<Scalar> b = zero_matrix<Scalar>(ratios_.size(), 1);
        over_field<Scalar>(problem_.span, [&](auto field) {
            using Field = decltype(field);
            const Elimination<Field>& factors = factors_over<Field>(*this);
            const Real* next = x.data();
            const auto take = [&](Index size) {
                Matrix<Field> part(size, 1);
                for (Index i = 0; i < size; ++i, next += parts<Field>)
                    part(i) = from_parts<Field>(next[0], -next[parts<Field> - 1]) * Real(unit_ * length);
                return part;
            };
            const Matrix<Field> free = upper_solution(factors.misfit, take(b.size() - 1));
            for (Index i = 0; i < free.size(); ++i)
                b(pivot_) -= times(ratios_[beside_pivot(i)], b(beside_pivot(i)) = free(i));
            for (Index k = 0; k < a.cols(); ++k) {
                Matrix<Field> change = take(a.rows());
                add_products(change, 1, factors.coupling[k], free);
                solve_upper(factors.numerator, column(change, 0));
                for (Index i = 0; i < a.rows(); ++i) a(i, k) = change(i) * at_.error;
            }
        });
        Fit<Scalar> fit = at_.fit;
        add_products(fit.alpha, 1, spaces_.numerator.basis(), a);
        add_products(fit.beta, 1, spaces_.denominator.basis(), b);
        if (!interpolation_.empty()) {
            Matrix<Scalar> owed = interpolation_.f;
            scale_rows(owed, product(spaces_.denominator.basis(), b));
            add_products(fit.alpha, 1, spaces_.numerator.prescribed(), owed);
        }
        return spaces_.conformed(std::move(fit));
    }

private:
    /// Real unknowns for each coefficient.
    template <class Field> static constexpr Index parts = is_complex<Field> ? 2 : 1;

    template <class Field, class Self> static auto& factors_over(Self& self) {
        if constexpr (is_complex<Field>) return self.complex_factors_;
        else return self.real_factors_;
    }

    [[nodiscard]] Index beside_pivot(Index k) const { return k < pivot_ ? k : k + 1; }

    /// Scaling n and d together changes nothing, so dd keeps to the directions in which u has mean zero.
    void normalise_by(const Matrix<Scalar>& columns, const Vector<Scalar>& averaging) {
        ratios_.resize(columns.cols());
        Vector<Real> leverage(columns.cols());
        for (Index k = 0; k < columns.cols(); ++k) {
            const Scalar mean = dot(averaging, column(columns, k));
            ratios_[k] = problem_.span == Span::real ? Scalar(re(mean)) : mean;
            leverage[k] = magnitude(ratios_[k]) / norm(column(columns, k));
        }
        pivot_ = index_of_largest(leverage);
        const Scalar unit = inverse(ratios_[pivot_]);
        for (Index k = 0; k < ratios_.size(); ++k) ratios_[k] = times(ratios_[k], unit);
    }

    [[nodiscard]] InterpolationRows<Scalar> interpolation_rows(const Matrix<Scalar>& top) const {
        if (interpolation_.empty()) return {};
        InterpolationRows<Scalar> interpolation{
            product(top, spaces_.numerator.prescribed()),
            denominator_rows(block_of(identity<Scalar>(top.cols()), 0, 0, interpolation_.size(), top.cols())),
            interpolation_.f};
        scale(interpolation.values, Real(1 / at_.error));
        return interpolation;
    }

    [[nodiscard]] Matrix<Scalar> values_at(const Indices& points) const {
        Matrix<Scalar> values = problem_.weighted_values(points);
        scale(values, Real(1 / at_.error));
        return values;
    }

    [[nodiscard]] Matrix<Scalar> weighted(Matrix<Scalar> rows, const Indices& points) const {
        if (problem_.weighted) scale_rows(rows, rows_at(problem_.w, points));
        return rows;
    }

    [[nodiscard]] Matrix<Scalar> denominator_rows(const Matrix<Scalar>& rows) const {
        const Matrix<Scalar> all = spaces_.denominator.restricted(rows);
        Matrix<Scalar> free(all.rows(), all.cols() - 1);
        for (Index k = 0; k < free.cols(); ++k) {
            std::copy_n(column(all, beside_pivot(k)).data(), all.rows(), column(free, k).data());
            add_multiple(column(free, k), -ratios_[beside_pivot(k)], column(all, pivot_));
        }
        return free;
    }

    const Problem<Scalar>& problem_;
    Meter& meter_;
    const Candidate<Scalar>& at_;
    Spaces<Scalar> spaces_;
    const Interpolation<Scalar>& interpolation_ = problem_.interpolation;
    Real unit_;
    Vector<Scalar> ratios_; ///< of each basis function's mean to the pivot's
    Index pivot_ = 0;
    Elimination<Scalar> complex_factors_;
    Elimination<Real> real_factors_;
};

} // namespace ratmax::detail
