// A barycentric basis for frequency responses, in real arithmetic. A point of the imaginary axis is z = i s, and then c
// is 1. A point of a circle about 0 is z = radius (c + i s)^2. With the support points at samples and their conjugates,
// a sum with real coefficients is, up to a factor that all sums share,
//     c E(u) + i s O(u),        where u = s^2, and E and O are real sums of terms 1 / (u - node).
// An even degree has one more support point at s = 0, which is a node of O alone.
#pragma once

#include <ratmax/detail/numerics/points.hpp>
#include <ratmax/detail/problem/support.hpp>

namespace ratmax::detail {

/// Whether samples on the imaginary axis, or on a circle about 0, can have this basis.
template <class Scalar> bool has_even_odd_basis(const Problem<Scalar>& problem, Degree type) {
    if (!std::is_same_v<Scalar, std::complex<double>> || problem.span != Span::real || !problem.interpolation.empty() ||
        !problem.fixed_poles.empty() || type.numerator != type.denominator || problem.size() <= terms_of(type))
        return false;
    const RealOf<Scalar> beside = square_root(epsilon<Scalar>());
    const RealOf<Scalar> radius = magnitude(problem.z[0]);
    bool on_axis = true;
    bool on_circle = true;
    for (const Scalar& z : problem.z) {
        on_axis = on_axis && taxicab(re(z)) <= beside * taxicab(im(z));
        on_circle = on_circle && taxicab(RealOf<Scalar>(magnitude(z) - radius)) <= beside * radius;
    }
    return on_axis || on_circle;
}

/// The same entries in so many rows.
template <class Real> Matrix<Real> reshaped(Matrix<Real> a, Index rows) {
    a.resize(rows, a.size() / rows);
    return a;
}

/// Complex columns, each as a column of real parts and one of imaginary parts.
template <class Real> Matrix<Real> parts_of(const Matrix<std::complex<Real>>& a) {
    Matrix<Real> parts(a.rows(), 2 * a.cols());
    for (Index k = 0; k < a.cols(); ++k)
        for (Index j = 0; j < a.rows(); ++j) {
            parts(j, 2 * k) = re(a(j, k));
            parts(j, 2 * k + 1) = im(a(j, k));
        }
    return parts;
}

/// |w (f D - N)|^2 at each sample, from the parts of f, and those of D and then of each N.
template <class Real>
Vector<Real> squared_misfits(const Matrix<Real>& f, const Vector<Real>& w, const Matrix<Real>& sums) {
    Vector<Real> squares = Vector<Real>::Zero(f.rows());
    const auto x = column(sums, 0), y = column(sums, 1);
    for (Index k = 0; k < f.cols(); k += 2) {
        const auto a = column(f, k), b = column(f, k + 1), c = column(sums, k + 2), d = column(sums, k + 3);
        for (Index j = 0; j < f.rows(); ++j)
            squares[j] +=
                squared(Real(a[j] * x[j] - b[j] * y[j] - c[j])) + squared(Real(a[j] * y[j] + b[j] * x[j] - d[j]));
    }
    for (Index j = 0; j < f.rows(); ++j) squares[j] *= squared(w[j]);
    return squares;
}

/// The coefficients of a sum are a column: first those of E, then those of O.
template <class Real> class EvenOddBasis {
public:
    using Complex = std::complex<Real>;

    Vector<Real> nodes;
    Vector<Complex> t;    ///< the support points
    Matrix<Real> cauchy;  ///< 1 / (u - node), with a unit row for a sample that is a node
    Indices on_nodes;     ///< those samples
    Matrix<Real> factors; ///< of E and of O at each sample: c and s, or for an even degree c / s and 1
    Logs node_logs;       ///< at each sample, log |polynomial / sum|^2

    /// On nodes for which the basis is well conditioned under the weights y.
    EvenOddBasis(const Vector<Complex>& z, const Logs& log_y, int degree)
        : factors(z.size(), 2), has_zero_(degree % 2 == 0) {
        const bool is_circle =
            std::any_of(z.begin(), z.end(), [](const Complex& at) { return 2 * taxicab(re(at)) > im(at); });
        Vector<Real> u(z.size());
        Logs potential = log_y;
        std::vector<Complex> halves(z.size()); // c + i s
        for (Index j = 0; j < z.size(); ++j) {
            const Complex& half = halves[j] =
                is_circle ? principal_root(Complex(z[j] / magnitude(z[j]))) : Complex(1, im(z[j]));
            u[j] = squared(im(half));
            factors(j, 0) = !has_zero_ ? re(half) : u[j] > 0 ? Real(re(half) / im(half)) : Real(0);
            factors(j, 1) = has_zero_ ? Real(1) : im(half);
            potential[j] += log_squared(Real(factors(j, 0) * factors(j, 1))) / 2; // a point repels its conjugate
        }
        nodes = choose_nodes(u, potential, degree / 2 + 1, Span::any, 1,
                             Vector<Real>(Vector<Real>::Zero(Index(has_zero_))));
        cauchy = cauchy_rows(u, nodes);
        node_logs = node_products(u, nodes).logs();
        std::vector<Complex> support;
        if (has_zero_) support.emplace_back(is_circle ? magnitude(z[0]) : Real(0));
        to_weights_.resize(nodes.size(), 2);
        for (Index a = 0; a < nodes.size(); ++a) {
            for (Index j = 0; j < z.size(); ++j)
                if (u[j] == nodes[a]) on_nodes.push_back(j);
            if (has_zero_ && a == 0) continue;
            const Complex half = halves[on_nodes.back()];
            const Complex turn = is_circle ? half : Complex(1);
            support.insert(support.end(), {z[on_nodes.back()], conjugate(z[on_nodes.back()])});
            to_weights_(a, 0) = times(turn, Complex(0, 1 / (2 * im(half))));
            to_weights_(a, 1) = turn / Real(-2 * re(half));
        }
        t = to_vector(support);
    }

    [[nodiscard]] Index size() const { return cauchy.rows(); }
    [[nodiscard]] Index terms() const { return 2 * nodes.size(); }
    /// Whether E lacks the first node. Its coefficient keeps a place, and is 0.
    [[nodiscard]] bool has_zero() const { return has_zero_; }

    /// Of each column of coefficients at the samples, laid out as by parts_of.
    [[nodiscard]] Matrix<Real> sums(const Matrix<Real>& coefficients, Meter& meter) const {
        Matrix<Real> parts = zero_matrix<Real>(size(), 2 * coefficients.cols());
        add_products(parts, 1, cauchy, reshaped(coefficients, nodes.size()), &meter);
        for (Index k = 0; k < parts.cols(); ++k)
            for (Index j = 0; j < size(); ++j) parts(j, k) *= factors(j, k % 2);
        return parts;
    }

    /// The barycentric weights on t.
    [[nodiscard]] Matrix<Complex> weights(const Matrix<Real>& coefficients) const {
        Matrix<Complex> all(t.size(), coefficients.cols());
        for (Index k = 0; k < all.cols(); ++k) {
            if (has_zero_) all(0, k) = -coefficients(nodes.size(), k);
            for (Index a = Index(has_zero_); a < nodes.size(); ++a) {
                all(place(a), k) =
                    to_weights_(a, 0) * coefficients(a, k) + to_weights_(a, 1) * coefficients(nodes.size() + a, k);
                all(place(a) + 1, k) = conjugate(all(place(a), k));
            }
        }
        return all;
    }

    /// The way back.
    [[nodiscard]] Matrix<Real> coefficients(const Matrix<Complex>& weights) const {
        Matrix<Real> all = zero_matrix<Real>(terms(), weights.cols());
        for (Index k = 0; k < all.cols(); ++k) {
            if (has_zero_) all(nodes.size(), k) = -re(weights(0, k));
            for (Index a = Index(has_zero_); a < nodes.size(); ++a)
                for (const Index part : {0, 1})
                    all(part * nodes.size() + a, k) = re(times(weights(place(a), k), inverse(to_weights_(a, part))));
        }
        return all;
    }

    /// What each coefficient adds to the barycentric sum at any points: a column a point.
    [[nodiscard]] Matrix<Complex> slopes_at(const Vector<Complex>& z) const {
        const Matrix<Complex> rows = cauchy_rows(z, t);
        Matrix<Complex> slopes = zero_matrix<Complex>(terms(), z.size());
        for (Index j = 0; j < z.size(); ++j) {
            if (has_zero_) slopes(nodes.size(), j) = -rows(j, 0);
            for (Index a = Index(has_zero_); a < nodes.size(); ++a)
                for (const Index part : {0, 1})
                    slopes(part * nodes.size() + a, j) = times(rows(j, place(a)), to_weights_(a, part)) +
                                                         times(rows(j, place(a) + 1), conjugate(to_weights_(a, part)));
        }
        return slopes;
    }

private:
    /// Of a node's support point, which its conjugate follows.
    [[nodiscard]] Index place(Index node) const { return 2 * node - Index(has_zero_); }

    bool has_zero_;
    Matrix<Complex> to_weights_; ///< for each node, the weight that a coefficient of E gives, and that of O
};

} // namespace ratmax::detail
