// Fits the coefficients of a form to the values of a fit, by least squares. That makes up for the rounding of the
// poles, which a formula would pass on many times over.
#pragma once

#include <ratmax/detail/constraints/gain_curve.hpp>
#include <ratmax/detail/forms/boundary.hpp>
#include <ratmax/detail/forms/common.hpp>
#include <ratmax/detail/forms/positive_form.hpp>
#include <ratmax/detail/numerics/field.hpp>
#include <ratmax/detail/numerics/points.hpp>
#include <ratmax/detail/numerics/triangles.hpp>

namespace ratmax::detail {

/// By modified Gram-Schmidt, with one step of refinement.
template <class Field> Matrix<Field> least_squares_solution(const Matrix<Field>& a, const Matrix<Field>& b) {
    Meter meter;
    Matrix<Field> q = a;
    const Matrix<Field> r = orthonormalize(q, meter);
    const Matrix<Field> overlaps = overlaps_of(q, 0, q.cols());
    Matrix<Field> x = Matrix<Field>::Zero(a.cols(), b.cols());
    for (int pass = 0; pass < 2; ++pass) {
        Matrix<Field> rest = b;
        add_products(rest, -1, a, x);
        Matrix<Field> parts = inner(q, rest, meter);
        for (Index k = 0; k < b.cols(); ++k) solve_upper_adjoint(overlaps, column(parts, k));
        add_multiple(x, Field(1), upper_solution(r, parts));
    }
    return x;
}

/// A Form has `poles`, so many `powers` of z from the constant up, and an `error`. basis(z) has a row a point and a
/// column an unknown; take(x) sets the unknowns, a column a function; values(z) is laid out like the data; and
/// scale_by(factor) scales it.
template <class Scalar, class Values> class Regression {
public:
    using Real = RealOf<Scalar>;
    using Complex = ComplexOf<Scalar>;
    using Work = ComplexOf<Working<Scalar>>;

    const std::vector<Barycentric<Scalar>>& functions;
    const Samples<Scalar, Values>& samples;
    const Verdict<Real>& verdict;
    const bool is_real = std::all_of(functions.begin(), functions.end(), has_real_coefficients<Scalar>);

    Regression(const std::vector<Barycentric<Scalar>>& fitted, const Samples<Scalar, Values>& on,
               const Verdict<Real>& found)
        : functions(fitted), samples(on), verdict(found),
          scale_(largest_error(on.weights, on.values, zero_matrix<Scalar>(on.values.rows(), on.values.cols()))) {}

    [[nodiscard]] Vector<Complex> poles() const {
        return poles_up_to(telling_column(functions), verdict.degree.denominator, verdict.options.fixed_poles);
    }

    [[nodiscard]] bool is_fixed(const Complex& pole) const {
        const std::vector<std::complex<double>>& fixed = verdict.options.fixed_poles;
        return std::any_of(fixed.begin(), fixed.end(), [&](const auto& one) { return convert<Complex>(one) == pole; });
    }

    /// One more than the highest degree of a numerator; 0 if they are all 0.
    [[nodiscard]] Index numerator_terms() const {
        Index terms = 0;
        for (const Barycentric<Scalar>& r : functions)
            if (largest_part(r.numerator_weights()) > 0)
                terms = std::max(
                    terms, deflated<Wider<Scalar>>(r.support_points(), r.numerator_weights(), verdict.degree.numerator)
                               .nodes.size());
        return terms;
    }

    [[nodiscard]] Real rounding() const { return at_rounding_units * epsilon<Real>() * scale_; }
    /// Whether a form with this error is as good as the fit.
    [[nodiscard]] bool keeps_error(const Real& error) const { return error <= verdict.error * Real(1.01) + rounding(); }

    /// A pole that has rounded onto a sample moves beside it, and its conjugate with it.
    [[nodiscard]] Vector<Complex> off_the_samples(Vector<Complex> poles) const {
        for (Complex& pole : poles) {
            const auto is_met = [&pole](const Scalar& z) {
                return re(z) == re(pole) && taxicab(im(z)) == taxicab(im(pole));
            };
            if (std::any_of(samples.points.begin(), samples.points.end(), is_met))
                pole -= Complex(epsilon<Real>() * (taxicab(pole) + epsilon<Real>() * largest_part(samples.points)));
        }
        return poles;
    }

    /// With a constraint on the values, the form follows the fit along the whole boundary too. Far from the samples the
    /// fit may have few digits, and then that counts for less.
    template <class Form> [[nodiscard]] Form fitted(const Form& blank) const {
        const Vector<Complex> boundary = boundary_points(blank.poles, verdict.options);
        Form best = fitted(blank, boundary, 1);
        for (const double say : {1e-4, 1e-8}) {
            if (boundary.size() == 0 || keeps_error(best.error)) break;
            if (Form other = fitted(blank, boundary, say); other.error < best.error) best = std::move(other);
        }
        return best;
    }

private:
    using Fine = RealOf<Work>;

    /// Many samples are thinned, and the places where that shows are put back.
    template <class Form>
    [[nodiscard]] Form fitted(Form form, const Vector<Complex>& boundary, double say_of_boundary) const {
        constexpr int most_rounds = 6;
        const Index size = samples.points.size();
        const Index enough = 4096 + 16 * form.poles.size();
        Indices points = spread(size, enough);
        const std::optional<PositiveForm<Fine>> positive = positive_form(form);
        const Vector<Fine> boundary_weights = weights_along(boundary, say_of_boundary, positive);
        for (int round = 1;; ++round) {
            Rows rows = rows_for(points, boundary, boundary_weights);
            const Matrix<Work> basis = form.basis(rows.z);
            Matrix<Work> x = solution(basis, rows);
            if (positive) {
                rows.values.resize(rows.z.size(), 1);
                for (Index j = 0; j < rows.z.size(); ++j) rows.values(j) = positive->loss.at(rows.z[j]);
                positive->repair(x, solution(basis, rows));
            }
            form.take(x);
            keep_within_limit(form, boundary);
            const Vector<Real> errors = sample_errors(samples.weights, samples.values, form.values(samples.points));
            form.error = largest_part(errors);
            if (count(points) == size || round == most_rounds || keeps_error(form.error) || !all_finite(errors))
                return form;
            points = joined(points, with_neighbours(highest(errors, 64), size / enough, size));
        }
    }

    /// The form must outlive it.
    template <class Form> [[nodiscard]] std::optional<PositiveForm<Fine>> positive_form(const Form& form) const {
        const Options& options = verdict.options;
        const Index ports = options.inputs;
        if (!options.positive_real || form.poles.size() + form.powers == 0 || form.powers > 2 ||
            count(functions) != ports * ports)
            return {};
        const Vector<Work> poles = convert_all<Work>(form.poles);
        return PositiveForm<Fine>([&form](const Vector<Work>& z) { return form.basis(z); },
                                  {poles.begin(), poles.end()}, static_cast<int>(form.powers) - 1, is_real, options,
                                  LossSize<Fine>::of(samples.points, samples.weights, Fine(scale_), ports),
                                  Fine(epsilon<Real>()));
    }

    /// A miss on the boundary counts as a share of the limit on the gain; or else of the fit, and the loss that it can
    /// afford there.
    [[nodiscard]] Vector<Fine> weights_along(const Vector<Complex>& boundary, double say,
                                             const std::optional<PositiveForm<Fine>>& positive) const {
        Vector<Fine> weights =
            Vector<Fine>::Constant(boundary.size(), Fine(scale_) * Fine(say / verdict.options.max_gain.value_or(1)));
        const Matrix<Complex> values = positive ? values_at(boundary) : Matrix<Complex>();
        for (Index j = 0; j < boundary.size() && positive; ++j)
            weights[j] = Fine(scale_) * say /
                         (Fine(row_norm(values, j)) + magnitude(positive->loss.at(convert<Work>(boundary[j]))));
        return weights;
    }

    /// Scales away what the form adds to the gain. That is at most its difference from the fit, and where allowing for
    /// so much would show, the form's own peak is looked for.
    template <class Form> void keep_within_limit(Form& form, const Vector<Complex>& boundary) const {
        constexpr int unseen = 2; // between the points, the difference may be so many times larger
        if (!verdict.options.max_gain) return;
        const auto limit = static_cast<Real>(verdict.options.max_gain.value_or(1));
        Real violation = unseen *
                         largest_error(Vector<Real>(Vector<Real>::Ones(boundary.size())), values_at(boundary),
                                       form.values(boundary)) /
                         limit;
        const Real harmless = verdict.options.exact_at.empty()
                                  ? Real(verdict.error * square_root(square_root(epsilon<Real>())))
                                  : Real(0);
        if (violation * scale_ > harmless + rounding()) {
            const Options& options = verdict.options;
            const GainCurve<Real> curve([&form](const Vector<Complex>& z) { return form.values(z); }, is_real,
                                        {form.poles.begin(), form.poles.end()}, form.poles.size(),
                                        Region{options.discrete_time},
                                        {count(functions) / options.inputs, options.inputs});
            Meter unmetered;
            const Real peak = highest_of(curve.peaks(limit, {}, unmetered)).height;
            violation =
                std::clamp(Real(peak / limit - 1 + at_rounding_units * epsilon<Real>() / 4), Real(0), violation);
        }
        form.scale_by(Real(1 / (1 + violation)));
    }

    template <class Number> [[nodiscard]] Matrix<Number> values_at(const Vector<Number>& z) const {
        Matrix<Number> values(z.size(), count(functions));
        for (Index k = 0; k < values.cols(); ++k)
            std::copy_n(functions[k](z).data(), z.size(), values.data() + k * z.size());
        return values;
    }

    /// The exact points come last.
    struct Rows {
        Vector<Work> z;
        Vector<Fine> weights;
        Matrix<Work> values;
        Index exact = 0;
    };

    [[nodiscard]] Rows rows_for(const Indices& points, const Vector<Complex>& boundary,
                                const Vector<Fine>& along) const {
        const Options& options = verdict.options;
        std::vector<Complex> z;
        std::vector<Fine> weights;
        const auto add = [&](const Complex& point, const Fine& weight) {
            // Under a symmetry each point stands for its mirror image too.
            for (int side = 1; side >= (options.symmetry == Symmetry::none ? 1 : -1); side -= 2) {
                z.push_back(point * Real(side));
                weights.push_back(weight);
            }
        };
        for (const Index j : points)
            if (samples.weights[j] > 0) add(Complex(samples.points[j]), Fine(samples.weights[j]));
        for (Index j = 0; j < boundary.size(); ++j) add(boundary[j], along[j]);
        const Vector<Complex> others = to_vector(z);
        for (const std::complex<double>& given : options.exact_at)
            add(convert<Complex>(given), Fine(weights[nearest_node(others, convert<Complex>(given))]));
        const Vector<Complex> all = to_vector(z);
        Rows rows{convert_all<Work>(all), to_vector(weights), convert_all<Work>(values_at(all)),
                  count(z) - others.size()};
        normalize_by_power_of_two(rows.weights);
        return rows;
    }

    [[nodiscard]] Matrix<Work> solution(Matrix<Work> basis, const Rows& rows) const {
        constexpr double ridge_units = 0.25;
        constexpr int exact_exponent = digits<Fine> / 2; // rows so much heavier are met to rounding
        const Index unknowns = basis.cols();
        scale_rows(basis, rows.weights);
        const Vector<Fine> units = normalize_columns(basis);
        Matrix<Work> values = rows.values;
        scale_rows(values, rows.weights);
        Vector<Fine> stress = Vector<Fine>::Ones(rows.z.size());
        std::fill(stress.end() - rows.exact, stress.end(), times_power_of_two(Fine(1), exact_exponent));
        scale_rows(basis, stress);
        scale_rows(values, stress);
        // The rows below the samples' are a faint ridge, against coefficients that only cancel.
        Matrix<Work> ridge = identity<Work>(unknowns);
        scale(ridge, Fine(Fine(epsilon<Real>()) * ridge_units));
        basis = stacked(basis, ridge);
        values = stacked(values, zero_matrix<Work>(unknowns, values.cols()));
        Matrix<Work> x = over_field<Work>(is_real ? Span::real : Span::any, [&](auto field) {
            return convert_all<Work>(
                least_squares_solution(in_field<decltype(field)>(basis), in_field<decltype(field)>(values)));
        });
        scale_rows(x, units);
        return x;
    }

    Real scale_; ///< the error of r = 0
};

} // namespace ratmax::detail
