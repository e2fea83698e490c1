// The linearised problem: minimise sum y |w (f q - p)|^2 / sum y |q|^2 for given weights y >= 0. It is the paper's
// (3.4) with another normalisation, which makes its minimum a lower bound (Zhang, Yang, Yang and Zhang).
#pragma once

#include <ratmax/detail/lawson/elimination.hpp>
#include <ratmax/detail/numerics/svd.hpp>
#include <ratmax/detail/problem/support.hpp>

namespace ratmax::detail {

/// Polynomials that span one side of a fit, and their rows: sqrt(y) times their values at the points.
template <class Scalar> struct Basis {
    Polynomials<Scalar> polynomials;
    Matrix<Scalar> rows;
    /// The error of the rows, in units of rounding of their columns: 1, unless they have cancelled or underflowed.
    RealOf<Scalar> row_error = 1;
    /// The first nodes may be interpolation points, at which the polynomials vanish. These are the rows of a weight of
    /// 1 at each.
    Matrix<Scalar> prescribed = {};

    template <class Field> [[nodiscard]] Polynomials<Scalar> combined(const Matrix<Field>& coefficients) const {
        return {polynomials.nodes, product(polynomials.weights, convert_all<Scalar>(coefficients)),
                polynomials.exponent};
    }
};

/// A Lagrange basis on nodes that are chosen for the weights, so that no fit's conditioning plays a part. Its rows are
/// multiplied by w, unless that is empty. All its polynomials have the `roots`.
template <class Scalar>
Basis<Scalar> lagrange_basis(const Vector<Scalar>& z, const Logs& log_y, const Vector<RealOf<Scalar>>& w, int degree,
                             Span span, const Vector<Scalar>& interpolation, const Poles<Scalar>& roots) {
    using Real = RealOf<Scalar>;
    constexpr int usual_cancellation = 4; // within a conjugate pair, which every allowance for rounding covers
    degree -= static_cast<int>(roots.size());
    const Logs potential = times_polynomial(w.size() > 0 ? times_power(log_y, logs_of(w)) : log_y, z, roots);
    const Vector<Scalar> nodes = choose_nodes(z, potential, degree + 1, span, 1, interpolation);
    Unbounded<Scalar> factors = node_products(z, nodes);
    if (!roots.empty()) factors.multiply_by(polynomial_at(z, roots));
    for (Index j = 0; j < w.size(); ++j) factors.multiply(j, Scalar(w[j]));
    for (Index j = 0; j < z.size(); ++j) {
        const double power = log_y[j] / log_of_four;
        factors.mantissa[j] *= Real(std::exp2(power - std::floor(power)));
        factors.exponent[j] += static_cast<int>(std::floor(power));
    }
    Basis<Scalar> basis{{nodes, paired(identity<Scalar>(degree + 1), nodes, span), -factors.largest_exponent()},
                        cauchy_rows(z, nodes)};
    Vector<Real> errors(degree + 1);
    for (Index k = 0; k <= degree; ++k)
        errors[k] = largest_part(column(basis.rows, k)) * Real(std::numeric_limits<Real>::min() / epsilon<Real>());
    scale_rows(basis.rows, factors.in_units_of(factors.largest_exponent()));
    for (Index k = 0; k <= degree && span == Span::real; ++k)
        errors[k] += norm(column(basis.rows, k)) / usual_cancellation;
    basis.prescribed = block_of(basis.rows, 0, 0, z.size(), interpolation.size());
    basis.rows = columns_from(paired(std::move(basis.rows), nodes, span), interpolation.size());
    basis.polynomials.weights = columns_from(std::move(basis.polynomials.weights), interpolation.size());
    const Vector<Real> units = normalize_columns(basis.rows);
    for (Index k = 0; k < units.size(); ++k) {
        scale(column(basis.polynomials.weights, k), units[k]);
        basis.row_error = std::max(basis.row_error, Real(errors[interpolation.size() + k] * units[k]));
    }
    basis.polynomials = times_roots(std::move(basis.polynomials), roots, z, log_y, span);
    return basis;
}

/// The rows of w p and of q, and the values w f.
template <class Scalar> struct Equations {
    Basis<Scalar> own_top; ///< empty where the bottom serves both sides
    Basis<Scalar> bottom;
    Matrix<Scalar> values;
    InterpolationRows<Scalar> interpolation = {};

    [[nodiscard]] bool same_rows() const { return own_top.rows.rows() == 0; }
    [[nodiscard]] const Basis<Scalar>& top() const { return same_rows() ? bottom : own_top; }

    /// Once both bases are final.
    void interpolate(const Interpolation<Scalar>& exact) {
        if (exact.empty()) return;
        const Polynomials<Scalar>& p = own_top.polynomials;
        const Polynomials<Scalar>& q = bottom.polynomials;
        Unbounded<Scalar> factors = node_products(exact.z, q.nodes);
        factors.divide_by(node_products(exact.z, p.nodes));
        interpolation = {own_top.prescribed, product(cauchy_rows(exact.z, q.nodes), q.weights), exact.f};
        scale_rows(interpolation.link, factors.in_units_of(p.exponent - q.exponent));
    }
};

template <class Scalar>
Equations<Scalar> equations_on(const Problem<Scalar>& problem, const Indices& points, const Logs& log_y,
                               Degree degree) {
    const Vector<Scalar> z = rows_at(problem.z, points);
    Equations<Scalar> equations{{},
                                lagrange_basis(z, log_y, {}, degree.denominator, problem.span, {}, problem.fixed_poles),
                                problem.weighted_values(points)};
    if (problem.weighted || degree.numerator != degree.denominator || !problem.interpolation.empty() ||
        !problem.fixed_poles.empty())
        equations.own_top =
            lagrange_basis(z, log_y, problem.weighted ? rows_at(problem.w, points) : Vector<RealOf<Scalar>>(),
                           degree.numerator, problem.span, problem.interpolation.z, {});
    equations.interpolate(problem.interpolation);
    return equations;
}

/// Some solutions, a column each: the coefficients of q, and of each function's p.
template <class Field> struct Minimisers {
    Matrix<Field> q;
    std::vector<Matrix<Field>> p;
    Vector<RealOf<Field>> sigma; ///< ascending
};

/// y |w (f q - p)|^2 and y |q|^2 for the equations' own y, with a row for each point and a column for each minimiser.
template <class Real> struct Squares { Matrix<Real> misfit, denominator; };

template <class Scalar, class Field> class Linearised {
public:
    using Real = RealOf<Scalar>;

    /// One that `is_final` cannot be updated, and needs the memory of one column only.
    Linearised(Equations<Scalar> equations, Care care, Meter& meter, bool is_final = false)
        : equations_(std::move(equations)), care_(care), meter_(meter), is_final_(is_final) {
        factor(Vector<Real>::Ones(size()));
    }

    [[nodiscard]] Index size() const { return equations_.values.rows(); }
    [[nodiscard]] Index terms() const { return equations_.bottom.rows.cols(); }
    [[nodiscard]] bool is_accurate() const { return true; }
    [[nodiscard]] const Equations<Scalar>& equations() const { return equations_; }
    [[nodiscard]] const Elimination<Field>& elimination() const { return now_; }
    /// The triangle for which sum y |q|^2 = |denominator b|^2.
    [[nodiscard]] const Matrix<Field>& denominator() const { return denominator_; }

    /// Gives the equations' rows these factors, in place of any before.
    void factor(const Vector<Real>& roots) {
        roots_ = roots;
        Matrix<Scalar> rows = equations_.top().rows;
        scale_rows(rows, roots);
        top_ = in_field<Field>(rows);
        if (!equations_.same_rows()) {
            rows = equations_.bottom.rows;
            scale_rows(rows, roots);
        }
        rests_.clear();
        whitened_ = false;
        InterpolationRows<Scalar> interpolation = equations_.interpolation;
        scale_rows(interpolation.rows, roots);
        now_ = base_ = eliminate_numerators(top_, rows, equations_.values, interpolation, Matrix<Field>(), care_,
                                            meter_, is_final_ ? nullptr : &rests_);
        if (!equations_.same_rows()) bottom_ = in_field<Field>(std::move(rows));
        denominator_ = base_denominator_ = equations_.same_rows() ? base_.numerator : orthonormalize(bottom_, meter_);
    }

    /// The same from the Gram matrix of the rows that factor() left orthonormal, at a fraction of the cost. False, with
    /// nothing changed, once those are ill conditioned.
    bool update(const Vector<Real>& roots) {
        Vector<Real> change(top_.rows());
        for (Index i = 0; i < change.size(); ++i) {
            const Index j = std::is_same_v<Scalar, Field> ? i : i / 2;
            change[i] = roots[j] / roots_[j];
        }
        constexpr double least_pivot = 1e-4; // squaring costs as many digits, which an iterate can spare
        const auto changed = [&change](Matrix<Field> rows) {
            scale_rows(rows, change);
            return rows;
        };
        for (Index k = 0; k < count(rests_) && !whitened_; ++k)
            rests_[k] = over_upper(std::move(rests_[k]), base_.misfit, meter_);
        whitened_ = true;
        const Matrix<Field> top = changed(top_);
        Matrix<Field> upper = gram(top, meter_);
        Matrix<Field> below = equations_.same_rows() ? Matrix<Field>() : gram(changed(bottom_), meter_);
        if (!cholesky(upper, meter_, Real(least_pivot)) || !cholesky(below, meter_, Real(least_pivot))) return false;
        Elimination<Field> next{times_upper(upper, base_.numerator, meter_), {}, zero_matrix<Field>(terms(), terms())};
        for (Index k = 0; k < count(rests_); ++k) {
            const Matrix<Field> rest = changed(rests_[k]);
            const Matrix<Field> shared = adjoint_of(over_upper(inner(rest, top, meter_), upper, meter_));
            // The misfit's Gram matrix is rest^H rest - shared^H shared, where shared = upper^-H top^H rest.
            add_multiple(next.misfit, Field(1), gram(rest, meter_));
            add_multiple(next.misfit, Field(-1), gram(shared, meter_));
            next.coupling.push_back(product(upper, base_.coupling[k]));
            add_products(next.coupling[k], 1, shared, base_.misfit, &meter_);
        }
        if (!cholesky(next.misfit, meter_, Real(least_pivot))) return false;
        next.misfit = times_upper(std::move(next.misfit), base_.misfit, meter_);
        now_ = std::move(next);
        denominator_ =
            equations_.same_rows() ? now_.numerator : times_upper(std::move(below), base_denominator_, meter_);
        return true;
    }

    /// The last singular vectors, from the guesses in `block`.
    [[nodiscard]] Minimisers<Field> solve(const Matrix<Field>& block, int most_steps, const Real& accuracy) const {
        const Singular<Field> last = last_singular_vectors(over_upper(now_.misfit, denominator_, meter_),
                                                           product(denominator_, block), most_steps, accuracy, meter_);
        Minimisers<Field> minimisers{upper_solution(denominator_, last.vectors), {}, last.values};
        for (const Matrix<Field>& coupling : now_.coupling)
            minimisers.p.push_back(upper_solution(now_.numerator, product(coupling, minimisers.q)));
        return minimisers;
    }

    /// The paper's (3.6), for one function and one basis: the coefficients have length 1, in place of sum y |q|^2.
    [[nodiscard]] Minimisers<Field> solve_in_coefficients() const {
        // The triangle of diag(y)^(1/2) [-C, diag(f) C], where C is the Cauchy matrix.
        Matrix<Field> r(2 * terms(), 2 * terms());
        r << now_.numerator, -now_.coupling[0], zero_matrix<Field>(terms(), terms()), now_.misfit;
        const Singular<Field> gamma = last_singular_vector(r, meter_);
        return {gamma.vectors.bottomRows(terms()), {gamma.vectors.topRows(terms())}, gamma.values};
    }

    [[nodiscard]] Squares<Real> squares_of(const Minimisers<Field>& minimisers) const {
        meter_.spend(operations<Field>(top_.rows(), minimisers.q.size(), count(minimisers.p) + 1));
        const InterpolationRows<Scalar>& interpolation = equations_.interpolation;
        const Matrix<Scalar> q = from_field<Scalar>(product(bottom_rows_, minimisers.q));
        Squares<Real> squares{zero_matrix<Real>(size(), q.cols()), Matrix<Real>(size(), q.cols())};
        for (Index i = 0; i < q.size(); ++i) squares.denominator(i) = squared(q(i));
        for (Index k = 0; k < count(minimisers.p); ++k) {
            Matrix<Scalar> p =
                from_field<Scalar>(product(equations_.same_rows() ? bottom_rows_ : top_rows_, minimisers.p[k]));
            if (!interpolation.empty())
                add_products(p, 1, interpolation.rows,
                             product(interpolation.weights(k), convert_all<Scalar>(minimisers.q)));
            for (Index which = 0; which < q.cols(); ++which)
                for (Index j = 0; j < size(); ++j)
                    squares.misfit(j, which) +=
                        squared(Scalar(times(equations_.values(j, k), q(j, which)) - p(j, which)));
        }
        return squares;
    }

    /// How large a denominator of sum y |q|^2 = 1 can make each point's y |q|^2, given the present weights' logs.
    [[nodiscard]] Logs leverages(const Logs& log_y) const {
        const Matrix<Scalar> rows = from_field<Scalar>(over_upper(bottom_rows_, denominator_, meter_));
        Logs sums = Logs::Zero(size());
        for (Index k = 0; k < rows.cols(); ++k)
            for (Index j = 0; j < size(); ++j) sums[j] += static_cast<double>(squared(rows(j, k)));
        for (Index j = 0; j < size(); ++j) sums[j] *= std::exp(log_y[j]);
        return sums;
    }

    [[nodiscard]] Ratio<Scalar> ratio(const Minimisers<Field>& minimisers, Index which) const {
        Matrix<Field> p(now_.numerator.cols(), count(minimisers.p));
        for (Index k = 0; k < p.cols(); ++k)
            std::copy_n(column(minimisers.p[k], which).data(), p.rows(), column(p, k).data());
        const Matrix<Field> q = block_of(minimisers.q, 0, which, terms(), 1);
        Ratio<Scalar> result{equations_.top().combined(p), equations_.bottom.combined(q)};
        for (Index k = 0; k < p.cols() && !equations_.interpolation.empty(); ++k)
            add_multiple(column(result.p.weights, k, equations_.interpolation.link.rows()), Scalar(1),
                         product(equations_.interpolation.weights(k), convert_all<Scalar>(q)));
        return result;
    }

private:
    Equations<Scalar> equations_;
    Care care_;
    Meter& meter_;
    bool is_final_;
    Matrix<Field> bottom_rows_ = in_field<Field>(equations_.bottom.rows);
    Matrix<Field> top_rows_ = equations_.same_rows() ? Matrix<Field>() : in_field<Field>(equations_.top().rows);
    Vector<Real> roots_;               ///< the factors for which the next three are orthonormal
    Matrix<Field> top_, bottom_;       ///< the rows of w p and of q
    std::vector<Matrix<Field>> rests_; ///< the rows of the misfit, once whitened_
    bool whitened_ = false;
    Elimination<Field> base_, now_;
    Matrix<Field> base_denominator_, denominator_;
};

} // namespace ratmax::detail
