// Polynomials in Lagrange form: where to put the nodes, and how to move from one set of nodes to another.
#pragma once

#include <ratmax/detail/numerics/factorizations.hpp>
#include <ratmax/detail/numerics/kernels.hpp>

namespace ratmax::detail {

/// Natural logarithms of squared sizes. Weights on polynomials span more than any floating-point range, and need
/// few digits, so they are held this way in every precision.
using Logs = Eigen::ArrayXd;

inline constexpr double log_of_four = 1.3862943611198906;
/// Stands for the logarithm of zero, and can be subtracted again.
inline constexpr double log_of_zero = -1e6;

template <class Scalar> double log_squared(const Scalar& x) {
    const auto square = static_cast<double>(squared(x));
    if (is_normal(square)) return std::log(square);
    if (x == Scalar(0) || !is_finite(x)) return x == Scalar(0) ? log_of_zero : -log_of_zero;
    const int exponent = exponent_of(taxicab(x));
    return std::log(static_cast<double>(squared(times_power_of_two(x, -exponent)))) + log_of_four * exponent;
}

template <class Scalar> Logs logs_of(const Vector<Scalar>& values) {
    Logs logs(values.size());
    for (Index j = 0; j < logs.size(); ++j) logs[j] = log_squared(values[j]);
    return logs;
}

/// log |z_j - node|^2
template <class Scalar> Logs log_gaps(const Vector<Scalar>& z, const Scalar& node) {
    Logs squares(z.size());
    for (Index j = 0; j < z.size(); ++j) squares[j] = static_cast<double>(squared(Scalar(z[j] - node)));
    Logs logs = squares.log();
    for (Index j = 0; j < z.size(); ++j)
        if (squares[j] < std::numeric_limits<double>::min()) logs[j] = log_squared(Scalar(z[j] - node));
    return logs;
}

/// Numbers of any size: mantissa[j] 2^exponent[j].
template <class Scalar> struct Unbounded {
    Vector<Scalar> mantissa;
    std::vector<int> exponent;

    [[nodiscard]] Logs logs() const {
        Logs result = logs_of(mantissa);
        for (Index j = 0; j < result.size(); ++j) result[j] += log_of_four * exponent[j];
        return result;
    }

    void divide_by(const Unbounded& other) {
        for (Index j = 0; j < mantissa.size(); ++j) {
            mantissa[j] = times(mantissa[j], inverse(other.mantissa[j]));
            exponent[j] -= other.exponent[j];
        }
    }

    [[nodiscard]] int largest_exponent() const { return *std::max_element(exponent.begin(), exponent.end()); }

    /// The numbers over 2^unit.
    [[nodiscard]] Vector<Scalar> in_units_of(int unit) const {
        Vector<Scalar> values(mantissa.size());
        for (Index j = 0; j < values.size(); ++j)
            values[j] = mantissa[j] * times_power_of_two(RealOf<Scalar>(1), exponent[j] - unit);
        return values;
    }
};

/// prod_k (z_j - nodes_k) without its zero factors, to high relative accuracy.
template <class Scalar> Unbounded<Scalar> node_products(const Vector<Scalar>& z, const Vector<Scalar>& nodes) {
    using Real = RealOf<Scalar>;
    const Real small = times_power_of_two(Real(1), -100);
    const Real large = 1 / small;
    Unbounded<Scalar> products{Vector<Scalar>::Ones(z.size()), std::vector<int>(z.size(), 0)};
    const auto normalize = [&products](Index j) {
        const int exponent = exponent_of(taxicab(products.mantissa[j]));
        products.mantissa[j] *= times_power_of_two(Real(1), -exponent);
        products.exponent[j] += exponent;
    };
    for (Index k = 0; k < nodes.size(); ++k)
        for (Index j = 0; j < z.size(); ++j) {
            const Scalar next = times(products.mantissa[j], Scalar(z[j] - nodes[k]));
            const Real size = taxicab(next);
            if (size != 0) products.mantissa[j] = next;
            if (size < small || size > large) normalize(j);
        }
    for (Index j = 0; j < z.size(); ++j) normalize(j);
    return products;
}

/// Leja points that come in conjugate pairs, with real points where a pair would nearly coincide or does not fit.
template <class Scalar> Vector<Scalar> conjugate_leja_nodes(const Vector<Scalar>& z, Logs potential, Index wanted) {
    using Real = RealOf<Scalar>;
    constexpr double crowded = 5; // a partner e^2.5 times worse than the best next point is not worth its place
    std::vector<Scalar> nodes;
    while (count(nodes) < wanted) {
        Index best = 0;
        const double height = potential.maxCoeff(&best);
        const Scalar node = z[best];
        const Logs gaps = log_gaps(z, node);
        const Logs next = potential + gaps;
        const bool near_axis = im(node) == 0 || height + log_squared(Real(2 * im(node))) < next.maxCoeff() - crowded;
        if (!near_axis && count(nodes) + 2 <= wanted && height > log_of_zero / 2) {
            nodes.push_back(node);
            nodes.push_back(conjugate(node));
            potential = next + log_gaps(z, conjugate(node));
            continue;
        }
        // To the right, since the poles of a stable system are not there.
        Real x = near_axis ? re(node) : Real(re(node) + im(node));
        while (std::find(nodes.begin(), nodes.end(), Scalar(x)) != nodes.end())
            x += (taxicab(x) + im(node)) / 2 + (x == 0 ? 1 : 0);
        nodes.emplace_back(x);
        potential += log_gaps(z, Scalar(x));
    }
    return to_vector(nodes);
}

/// Nodes among z for which the weighted Lagrange basis is well conditioned: Leja points, then `sweeps` rounds of
/// exchanges towards Fekete points.
template <class Scalar>
Vector<Scalar> choose_nodes(const Vector<Scalar>& z, Logs potential, Index wanted, Span span, int sweeps) {
    for (double& height : potential)
        height = is_finite(height) ? std::clamp(height, log_of_zero / 8, -log_of_zero / 8) : 0;
    if constexpr (is_complex<Scalar>)
        if (span == Span::real) return conjugate_leja_nodes(z, potential, wanted);
    constexpr double worth_exchanging = 0.3;
    Indices chosen(wanted);
    std::vector<Logs> gaps(wanted);
    const auto highest = [&potential] {
        return std::find(potential.data(), potential.data() + potential.size() - 1, potential.maxCoeff()) -
               potential.data();
    };
    for (Index k = 0; k < wanted; ++k) {
        chosen[k] = highest();
        gaps[k] = log_gaps(z, z[chosen[k]]);
        potential += gaps[k];
    }
    for (bool moved = true; moved && sweeps > 0; --sweeps) {
        moved = false;
        for (Index k = 0; k < wanted; ++k) {
            potential -= gaps[k];
            const Index best = highest();
            if (potential[best] > potential[chosen[k]] + worth_exchanging) {
                chosen[k] = best;
                gaps[k] = log_gaps(z, z[best]);
                moved = true;
            }
            potential += gaps[k];
        }
    }
    return rows_at(z, chosen);
}

/// Columns that span the weights on these nodes; over the reals they span the weights that come in conjugate pairs.
template <class Scalar> Matrix<Scalar> weight_basis(const Vector<Scalar>& nodes, Span span) {
    Matrix<Scalar> basis = identity_minus(RealOf<Scalar>(0), zero_matrix<Scalar>(nodes.size(), nodes.size()));
    for (Index k = 0; k < nodes.size() && span == Span::real; ++k) {
        if (im(nodes[k]) == 0) continue;
        basis(k + 1, k) = Scalar(1);
        basis(k, k + 1) = from_parts<Scalar>(0, 1);
        basis(k + 1, k + 1) = from_parts<Scalar>(0, -1);
        ++k;
    }
    return basis;
}

/// Makes weights on conjugate nodes exactly conjugate.
template <class Scalar> void symmetrize(const Vector<Scalar>& nodes, Scalar* weights) {
    for (Index k = 0; k < nodes.size(); ++k) {
        const Index partner = im(nodes[k]) == 0 ? k : k + 1;
        weights[k] = (weights[k] + conjugate(weights[partner])) * RealOf<Scalar>(0.5);
        weights[partner] = conjugate(weights[k]);
        k = partner;
    }
}

/// 2^exponent matrix takes a polynomial's barycentric weights on one set of nodes to its weights on another.
template <class Scalar> struct Transfer {
    Matrix<Scalar> matrix;
    int exponent = 0;
};

template <class Scalar> Transfer<Scalar> transfer(const Vector<Scalar>& from, const Vector<Scalar>& to) {
    Unbounded<Scalar> factors = node_products(to, from);
    factors.divide_by(node_products(to, to));
    Transfer<Scalar> result{cauchy_rows(to, from), factors.largest_exponent()};
    scale_rows(result.matrix, factors.in_units_of(result.exponent));
    return result;
}

} // namespace ratmax::detail
