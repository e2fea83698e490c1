// Newton's step on a weighted p-norm of a response's errors. The normal equations are all of the Hessian but the
// curvature along each error. So they give coordinates in which conjugate gradients soon supply the rest.
#pragma once

#include <ratmax/detail/descent/norm_model.hpp>
#include <ratmax/detail/structured/normal_equations.hpp>

namespace ratmax::detail {

/// A response with a basis and its normal equations. Coefficients are a column for D, and then one for each numerator.
template <class Real> struct StructuredProblem {
    using Complex = std::complex<Real>;

    const Problem<Complex>& problem;
    const Matrix<Real> f = parts_of(problem.f);
    const EvenOddBasis<Real> basis;
    Matrix<Real> values = f;
    NormalEquations<Real> equations{basis, values, problem.w, *problem.meter};

    StructuredProblem(const Problem<Complex>& given, const Logs& log_y, Degree type)
        : problem(given), basis(given.z, log_y, type.denominator) {}

    [[nodiscard]] Fit<Complex> fit_of(const Matrix<Real>& coefficients) const {
        const Matrix<Complex> weights = basis.weights(coefficients);
        return {basis.t, columns_from(weights, 1), block_of(weights, 0, 0, weights.rows(), 1), basis.t.size() - 1};
    }

    [[nodiscard]] Matrix<Real> coefficients_of(const Fit<Complex>& fit) const {
        Fit<Complex> moved = Ratio<Complex>{{fit.t, fit.alpha}, {fit.t, fit.beta}}.on(basis.t, fit.degree);
        moved.normalize();
        return side_by_side(basis.coefficients(moved.beta), basis.coefficients(moved.alpha));
    }

    /// The size of the error at each sample, from the sums there.
    [[nodiscard]] Vector<Real> errors(const Matrix<Real>& sums) const {
        Vector<Real> squares = squared_misfits(f, problem.w, sums);
        for (Index j = 0; j < f.rows(); ++j) squares[j] /= squared(sums(j, 0)) + squared(sums(j, 1));
        take_roots(column(squares, 0));
        return squares;
    }
};

template <class Real> class NewtonStep final : public QuadraticModel<Real> {
public:
    using Complex = std::complex<Real>;

    /// The share of the mass that is spread evenly, so that no sample drops out of the equations.
    static constexpr double padding = 1e-2;

    /// See Iterate::model.
    NewtonStep(StructuredProblem<Real>& on, const Matrix<Real>& sums, const Vector<Real>& errors, const Real& level,
               const Vector<Real>& masses, double power)
        : on_(on), meter_(*on.problem.meter), y_(errors.size()), heights_(Vector<Real>::Zero(errors.size())),
          level_(level), power_(power) {
        const double least = (power > 2 ? padding : 0) / static_cast<double>(errors.size());
        Indices active;
        for (Index j = 0; j < errors.size(); ++j) {
            y_[j] = (masses[j] + least) / (squared(sums(j, 0)) + squared(sums(j, 1))) / squared(level);
            if (masses[j] * power > least && errors[j] > 0) active.push_back(j);
        }
        // With the fit's own values in place of the data, the normal equations are those of Gauss and Newton.
        Vector<Real> inverses(errors.size());
        for (Index j = 0; j < errors.size(); ++j) inverses[j] = 1 / (squared(sums(j, 0)) + squared(sums(j, 1)));
        const auto x = column(sums, 0), y = column(sums, 1);
        for (Index k = 0; k < on.f.cols(); k += 2) {
            const auto a = column(sums, k + 2), b = column(sums, k + 3);
            for (Index j = 0; j < errors.size(); ++j) on.values(j, k) = (a[j] * x[j] + b[j] * y[j]) * inverses[j];
            for (Index j = 0; j < errors.size(); ++j) on.values(j, k + 1) = (b[j] * x[j] - a[j] * y[j]) * inverses[j];
        }
        for (Index k = 0; k < on.f.cols(); ++k)
            for (Index j = 0; j < errors.size(); ++j)
                heights_[j] += y_[j] * squared(Real(on.values(j, k) * on.problem.w[j]));
        cauchy_ = rows_at(on.basis.cauchy, active);
        slopes_.resize(count(active), sums.cols());
        pulls_.resize(count(active));
        stiffness_.resize(count(active));
        for (Index i = 0; i < count(active); ++i) {
            const Index j = active[i];
            const auto put = [&](Index k, const Complex& slope) {
                slopes_(i, k) = re(slope) * on.basis.factors(j, 0);
                slopes_(i, k + 1) = -im(slope) * on.basis.factors(j, 1);
            };
            const Complex unit = inverse(Complex(sums(j, 0), sums(j, 1)));
            const Complex factor = unit * Real(squared(on.problem.w[j]) / level / errors[j]);
            Complex along(0);
            for (Index k = 2; k < sums.cols(); k += 2) {
                const Complex value = times(Complex(sums(j, k), sums(j, k + 1)), unit);
                const Complex slope =
                    times(conjugate(Complex(value - Complex(on.f(j, k - 2), on.f(j, k - 1)))), factor);
                put(k, slope);
                along -= times(slope, value);
            }
            put(0, along);
            pulls_[i] = masses[j] * errors[j] / level;
            stiffness_[i] = masses[j] * (power - 2);
        }
    }

    /// With `damping` times the mean of |dD / D|^2 added, or as much more as makes it definite. False if the basis does
    /// not suit the weights, or rounding has spoilt the equations.
    bool factor(double& damping) {
        constexpr int most_tries = 12;
        if (!on_.equations.reweight(y_)) return false;
        Matrix<Real> undamped = on_.equations.gram_under(heights_);
        add_multiple(undamped, Real(-1), on_.equations.fitted_part());
        const Matrix<Real> change = on_.equations.gram_under(y_);
        for (int tries = 0; tries < most_tries; ++tries) {
            const double more = std::ldexp(damping, tries);
            root_ = undamped;
            add_multiple(root_, Real(more * squared(level_)), change);
            if (!cholesky(root_, meter_)) continue;
            this->gradient = whitened(summed(pulls_));
            damping = more;
            return true;
        }
        return false;
    }

    [[nodiscard]] std::vector<Matrix<Real>> slopes_of(const Cuts<Real>& cuts) const override {
        Vector<Complex> z(count(cuts));
        for (Index j = 0; j < z.size(); ++j) z[j] = cuts[j].at;
        const Matrix<Complex> sums = on_.basis.slopes_at(z);
        std::vector<Matrix<Real>> all;
        for (Index j = 0; j < z.size(); ++j) {
            const Cut<Real>& cut = cuts[j];
            Matrix<Real>& slopes = all.emplace_back(sums.rows(), 1 + cut.direction.size());
            for (Index k = 0; k < slopes.cols(); ++k) {
                const Complex factor = k == 0 ? cut.bottom : times(cut.top, conjugate(cut.direction[k - 1]));
                for (Index i = 0; i < sums.rows(); ++i)
                    slopes(i, k) = re(factor) * re(sums(i, j)) - im(factor) * im(sums(i, j));
            }
        }
        return all;
    }

    [[nodiscard]] Matrix<Real> whitened(const Matrix<Real>& slopes) const override {
        Matrix<Real> bottom = block_of(slopes, 0, 0, slopes.rows(), 1);
        Matrix<Real> top = zero_matrix<Real>(slopes.rows(), on_.f.cols() / 2);
        if (slopes.cols() > 1) {
            top = on_.equations.whitened(columns_from(slopes, 1));
            add_multiple(bottom, Real(1), on_.equations.coupled_back(on_.equations.coloured(top)));
        }
        if (on_.basis.has_zero()) bottom(0) = 0;
        solve_upper_adjoint(root_, column(bottom, 0));
        return reshaped(side_by_side(bottom, top), bottom.size() + top.size());
    }

    [[nodiscard]] Matrix<Real> change_by(const Matrix<Real>& x) const override {
        const Matrix<Real> both = reshaped(x, root_.rows());
        const Matrix<Real> bottom = upper_solution(root_, block_of(both, 0, 0, both.rows(), 1));
        Matrix<Real> top = on_.equations.whitened(on_.equations.coupled(bottom));
        add_multiple(top, Real(1), columns_from(both, 1));
        return side_by_side(bottom, on_.equations.coloured(top));
    }

    [[nodiscard]] Matrix<Real> curvature(const Matrix<Real>& x) const override {
        if (power_ == 2) return x;
        Matrix<Real> sums = zero_matrix<Real>(slopes_.rows(), slopes_.cols());
        add_products(sums, 1, cauchy_, reshaped(change_by(x), cauchy_.cols()), &meter_);
        Vector<Real> rises = Vector<Real>::Zero(sums.rows());
        for (Index k = 0; k < sums.cols(); ++k)
            for (Index i = 0; i < sums.rows(); ++i) rises[i] += stiffness_[i] * slopes_(i, k) * sums(i, k);
        Matrix<Real> result = whitened(summed(rises));
        add_multiple(result, Real(1), x);
        return result;
    }

private:
    /// The slopes of the active errors by the coefficients, combined.
    [[nodiscard]] Matrix<Real> summed(const Vector<Real>& factors) const {
        Matrix<Real> scaled = slopes_;
        scale_rows(scaled, factors);
        return reshaped(inner(cauchy_, scaled, meter_), 2 * cauchy_.cols());
    }

    StructuredProblem<Real>& on_;
    Meter& meter_;
    Vector<Real> y_, heights_;
    Real level_;
    double power_;
    Matrix<Real> cauchy_, slopes_; ///< for the samples whose mass counts; the slopes are by their sums
    Vector<Real> pulls_, stiffness_;
    Matrix<Real> root_; ///< of the denominator's part, once the numerators are eliminated
};

} // namespace ratmax::detail
