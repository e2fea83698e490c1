// A state-space model and its samples, as a problem for the sum of modes.
#pragma once

#include <ratmax/detail/modal/balancing.hpp>
#include <ratmax/detail/modal/pole_confinement.hpp>

namespace ratmax::detail {

/// Of the A of a realization, with one of each pair.
template <class Real> std::vector<std::complex<Real>> upper_poles(const Matrix<Real>& A) {
    std::vector<std::complex<Real>> poles;
    for (Index k = 0; k < A.rows(); ++k) {
        if (k + 1 == A.rows() || A(k, k + 1) == 0) {
            poles.emplace_back(A(k, k));
            continue;
        }
        const Real &above = A(k, k + 1), below = -A(k + 1, k);
        poles.emplace_back(A(k, k), above == below ? above : Real(square_root(above) * square_root(below)));
        ++k;
    }
    return poles;
}

template <class Real> class Reduction {
public:
    using Complex = std::complex<Real>;

    HalfPlane<Real> plane;
    ModalProblem<Real> problem;
    Vector<Complex> callers_points; ///< in the problem's order
    Real fit_error = 0;             ///< as the problem measures it

    /// The model's term in s is kept as it is, and so comes off the samples.
    Reduction(Realization<Real> model, const Samples<Complex, Matrix<Complex>>& samples, const Options& options,
              bool is_float)
        : plane{{options.discrete_time}, {model.D.rows(), model.D.cols()}, 0, 0, is_float}, model_(std::move(model)) {
        const Matrix<Real> growing = std::exchange(model_.proportional, {});
        Matrix<Complex> values = take_samples(samples);
        for (Index entry = 0; entry < values.cols(); ++entry)
            add_multiple(column(values, entry), Complex(-growing(entry / growing.cols(), entry % growing.cols())),
                         callers_points);
        plane.value_exponent = exponent_of(largest_part(values));
        problem.error_exponent = plane.value_exponent + normalize_by_power_of_two(problem.weights);
        problem.outputs = plane.ports.rows();
        problem.values = plane.values_from_caller(values);
        const Vector<Complex> exact = convert_all<Complex>(to_vector(options.exact_at));
        problem.exact_values = values_at(problem.exact_points = exact);
        for (Complex& z : problem.exact_points) z = plane.from_caller(z);
        if (options.max_gain) problem.max_gain = times_power_of_two(Real(*options.max_gain), -plane.value_exponent);
        problem.positive_real = options.positive_real;
        problem.confine = PoleConfinement<Real>(plane, options, callers_points, poles());
        Matrix<Complex> residual = values_at(callers_points);
        add_multiple(residual, Complex(-1), problem.values);
        fit_error = problem.largest_of(residual);
    }

    [[nodiscard]] SampledResponse<Real> response() const {
        SampledResponse<Real> sampled{
            OrthonormalBasis<Real>(poles()), {}, {}, Matrix<Real>(problem.outputs, problem.inputs())};
        Vector<Complex> points = sampled.points = sampled.basis.quadrature_points();
        for (Complex& s : points) s = plane.to_caller(s);
        sampled.proper = values_at(points);
        const Matrix<Complex> far = values_at(to_vector<Complex>({plane.region.is_disk ? Real(-1) : infinity<Real>()}));
        for (Index entry = 0; entry < far.size(); ++entry) {
            sampled.constant(entry) = re(far(entry));
            for (Complex& value : column(sampled.proper, entry)) value -= re(far(entry));
        }
        return sampled;
    }

private:
    [[nodiscard]] std::vector<Complex> poles() const {
        const Index size = model_.A.rows() / model_.B.cols(); // each input has the same
        std::vector<Complex> mapped = upper_poles(block_of(model_.A, 0, 0, size, size));
        for (Complex& pole : mapped) pole = plane.from_caller(pole);
        return mapped;
    }

    [[nodiscard]] Matrix<Complex> values_at(const Vector<Complex>& z) const {
        return plane.values_from_caller(transfer_rows(model_, z));
    }

    /// Sets the points and the weights, and returns the values. The model is real, so each sample below the real axis
    /// is taken as its conjugate.
    Matrix<Complex> take_samples(const Samples<Complex, Matrix<Complex>>& samples) {
        Indices order = with_positive_weight(samples.weights);
        if (!plane.region.is_disk) plane.point_exponent = exponent_of(largest_part(rows_at(samples.points, order)));
        const auto upper = [&](Index j) { return Complex(re(samples.points[j]), taxicab(im(samples.points[j]))); };
        sort_by(order, [&](Index j) {
            const Complex s = plane.from_caller(upper(j));
            return std::pair(im(s), re(s));
        });
        problem.weights = rows_at(samples.weights, order);
        problem.points = callers_points = rows_at(samples.points, order);
        Matrix<Complex> values = rows_at(samples.values, order);
        for (Index j = 0; j < values.rows(); ++j) {
            for (Index entry = 0; entry < values.cols() && im(callers_points[j]) < 0; ++entry)
                values(j, entry) = conjugate(values(j, entry));
            problem.points[j] = plane.from_caller(callers_points[j] = upper(order[j]));
        }
        return values;
    }

    Realization<Real> model_;
};

} // namespace ratmax::detail
