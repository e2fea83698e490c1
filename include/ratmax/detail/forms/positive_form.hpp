// Keeps the form of a positive real fit positive real, although its poles and coefficients are rounded.
#pragma once

#include <ratmax/detail/constraints/real_part.hpp>

namespace ratmax::detail {

/// A form's coefficients have a column for each entry of a square matrix. Those of a term in s are the last row.
template <class Real> class PositiveForm {
public:
    using Complex = std::complex<Real>;
    using Basis = std::function<Matrix<Complex>(const Vector<Complex>&)>;

    const AddedLoss<Real> loss;

    /// `unit` is the epsilon that the coefficients will be rounded to.
    PositiveForm(Basis basis, Poles<Real> poles, int growth, bool is_real, const Options& options,
                 const LossSize<Real>& size, const Real& unit)
        : loss(size, poles, {options.discrete_time}, growth, is_real), basis_(std::move(basis)),
          poles_(std::move(poles)), growth_(growth), is_real_(is_real), region_{options.discrete_time},
          ports_(options.inputs), unit_(unit) {}

    /// Adds as much of the loss as the real part lacks. `of_loss` are its coefficients.
    void repair(Matrix<Complex>& x, const Matrix<Complex>& of_loss) const {
        constexpr double little_more = 1.01; // since the loss's own coefficients are rounded too
        Matrix<Complex> proper = x;
        Real lack = 0;
        if (growth_ > 0) {
            const Index last = x.rows() - 1;
            const Matrix<Complex> leading = hermitian_part(x, last, ports_);
            for (Index k = 0; k < x.cols(); ++k) {
                x(last, k) = leading(k);
                proper(last, k) = Complex(0);
            }
            lack = (rounding_units * unit_ * norm(leading) - least_real_part(leading, 0, ports_)) / loss.leading();
        }
        lack = std::max({lack, lack_on_boundary(proper), Real(0)});
        for (Index i = 0; i < ports_; ++i)
            add_multiple(column(x, i * (ports_ + 1)), Complex(lack * little_more), of_loss);
        for (Index i = 0; i < ports_ && growth_ > 0; ++i) x(x.rows() - 1, i * (ports_ + 1)).imag(0);
    }

private:
    static constexpr int rounding_units = 2; // of the coefficients, and of the evaluation

    [[nodiscard]] Real lack_on_boundary(const Matrix<Complex>& x) const {
        const BoundaryCurve<Real> curve =
            real_part_curve([&](const Vector<Complex>& z) { return product(basis_(z), x); }, loss, growth_, is_real_,
                            poles_, region_, ports_);
        Meter unmetered;
        Real lack = 0;
        for (const Peak<Real>& peak : curve.peaks(Real(1), {}, unmetered)) {
            const Complex z = curve.point(peak.x);
            const Matrix<Complex> terms = basis_(to_vector<Complex>({z}));
            Real rounding = 0;
            for (Index k = 0; k < x.rows(); ++k) rounding += magnitude(terms(k)) * row_norm(x, k);
            lack = std::max(lack, Real(peak.height - 1 + rounding_units * unit_ * rounding / loss.real_part(z)));
        }
        return lack;
    }

    Basis basis_;
    Poles<Real> poles_;
    int growth_;
    bool is_real_;
    Region region_;
    Index ports_;
    Real unit_;
};

} // namespace ratmax::detail
