// Polynomials in Lagrange form: where to put the nodes, and how to move from one set of nodes to another.
#pragma once

#include <ratmax/detail/numerics/dense.hpp>
#include <ratmax/detail/numerics/field.hpp>
#include <ratmax/detail/numerics/kernels.hpp>

namespace ratmax::detail {

/// Natural logarithms of squared sizes. Weights on polynomials span more than any floating-point range, and need
/// few digits, so they are held this way in every precision.
using Logs = Vector<double>;

inline constexpr double one_half = 0.5;

/// The logarithms of a b^power.
inline Logs times_power(Logs a, const Logs& b, double power = 1) {
    add_multiple(a, power, b);
    return a;
}

/// The logarithms of a^power.
inline Logs to_the(Logs a, double power) {
    scale(a, power);
    return a;
}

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

/// The natural logarithm to within 0.006, in operations that a compiler vectorises.
inline double rough_log(double x) {
    constexpr double bulge = 0.3466; // of log2 over its chord on [1, 2]
    constexpr std::uint64_t fraction_mask = (std::uint64_t{1} << fraction_bits) - 1;
    constexpr double integers = fraction_mask + 1; // from here on, the fraction's bits count ones
    const std::uint64_t bits = same_bits<std::uint64_t>(x);
    const double exponent =
        same_bits<double>(bits >> fraction_bits | same_bits<std::uint64_t>(integers)) - (integers + exponent_bias);
    const double fraction = same_bits<double>((bits & fraction_mask) | same_bits<std::uint64_t>(1.0)) - 1;
    return (exponent + fraction * (1 + bulge - bulge * fraction)) * (log_of_four / 2);
}

/// log |z_j - node|^2, well enough to choose nodes by.
template <class Scalar> void set_log_gaps(double* logs, const Vector<Scalar>& z, const Scalar node) {
    constexpr double out_of_range = 700;
    const Scalar* points = z.data();
    const Index size = z.size();
    for (Index j = 0; j < size; ++j) logs[j] = rough_log(static_cast<double>(squared(Scalar(points[j] - node))));
    for (Index j = 0; j < size; ++j)
        if (logs[j] < -out_of_range) logs[j] = log_squared(Scalar(points[j] - node));
}

template <class Scalar> Logs log_gaps(const Vector<Scalar>& z, const Scalar& node) {
    Logs logs(z.size());
    set_log_gaps(logs.data(), z, node);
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

    void normalize(Index j) {
        const int shift = exponent_of(taxicab(mantissa[j]));
        mantissa[j] *= times_power_of_two(RealOf<Scalar>(1), -shift);
        exponent[j] += shift;
    }

    /// By a factor of any size.
    void multiply(Index j, const Scalar& factor) {
        const int shift = exponent_of(taxicab(factor));
        mantissa[j] = times(mantissa[j], times_power_of_two(factor, -shift));
        exponent[j] += shift;
        normalize(j);
    }

    void divide_by(const Unbounded& other) {
        for (Index j = 0; j < mantissa.size(); ++j) {
            mantissa[j] = times(mantissa[j], inverse(other.mantissa[j]));
            exponent[j] -= other.exponent[j];
        }
    }

    void multiply_by(const Unbounded& other) {
        for (Index j = 0; j < mantissa.size(); ++j) {
            mantissa[j] = times(mantissa[j], other.mantissa[j]);
            exponent[j] += other.exponent[j];
        }
    }

    [[nodiscard]] Unbounded reciprocals() const {
        Unbounded ones{Vector<Scalar>::Ones(mantissa.size()), std::vector<int>(mantissa.size(), 0)};
        ones.divide_by(*this);
        return ones;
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
    constexpr Index in_range = 128; // so many ordinary gaps can be multiplied
    const Real tiny = std::numeric_limits<Real>::min() / epsilon<Real>();
    Unbounded<Scalar> products{Vector<Scalar>::Ones(z.size()), std::vector<int>(z.size(), 0)};
    std::vector<Real> least(z.size(), Real(1));
    Scalar* mantissa = products.mantissa.data();
    for (Index k = 0; k < nodes.size(); ++k) {
        // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): a copy stays in a register
        const Scalar node = nodes[k];
        for (Index j = 0; j < z.size(); ++j) {
            const Scalar gap = z[j] - node;
            const Real real_part = taxicab(gap) == 0 ? Real(1) : re(gap);
            const Scalar next = times(mantissa[j], from_parts<Scalar>(real_part, im(gap)));
            const Real size = taxicab(next);
            mantissa[j] = next;
            least[j] = size < least[j] ? size : least[j];
        }
        for (Index j = 0; j < z.size() && (k + 1) % in_range == 0; ++j) products.normalize(j);
    }
    for (Index j = 0; j < z.size(); ++j) {
        if (!(least[j] > tiny && is_finite(Real(taxicab(mantissa[j]) / epsilon<Real>())))) {
            mantissa[j] = Scalar(1);
            products.exponent[j] = 0;
            for (const Scalar& node : nodes)
                if (z[j] != node) products.multiply(j, z[j] - node);
        }
        products.normalize(j);
    }
    return products;
}

/// Values of the monic polynomial with these roots. They must be closed under conjugation if Scalar is real.
template <class Scalar>
Unbounded<Scalar> polynomial_at(const Vector<Scalar>& z, const std::vector<ComplexOf<Scalar>>& roots) {
    const Vector<ComplexOf<Scalar>> points = convert_all<ComplexOf<Scalar>>(z);
    Unbounded<ComplexOf<Scalar>> values = node_products(points, to_vector(roots));
    for (Index j = 0; j < z.size(); ++j)
        if (std::find(roots.begin(), roots.end(), points[j]) != roots.end()) values.mantissa[j] = ComplexOf<Scalar>(0);
    return {convert_all<Scalar>(values.mantissa), std::move(values.exponent)};
}

/// The logarithms of a times that polynomial to a power.
template <class Scalar>
Logs times_polynomial(Logs a, const Vector<Scalar>& z, const std::vector<ComplexOf<Scalar>>& roots, double power = 1) {
    return roots.empty() ? a : times_power(std::move(a), polynomial_at(z, roots).logs(), power);
}

/// Leja points that come in conjugate pairs, with real points where a pair would nearly coincide or does not fit.
template <class Scalar>
Vector<Scalar> conjugate_leja_nodes(const Vector<Scalar>& z, Logs potential, Index wanted, std::vector<Scalar> nodes) {
    using Real = RealOf<Scalar>;
    constexpr double worse = 5; // a partner e^2.5 times worse than the best next point is not worth its place
    // Among many, neighbours come that much nearer too, and real points between them would ruin the condition.
    constexpr Index many = 128;
    const double crowded = worse + (wanted < many ? 0 : log_squared(static_cast<double>(wanted)));
    Logs gaps(z.size());
    Logs next;
    while (count(nodes) < wanted) {
        const Index best = index_of_largest(potential);
        const double height = potential[best];
        const Scalar node = z[best];
        set_log_gaps(gaps.data(), z, node);
        next = potential;
        add_multiple(next, 1, gaps);
        const bool near_axis = im(node) == 0 || height + log_squared(Real(2 * im(node))) < next.maxCoeff() - crowded;
        if (!near_axis && count(nodes) + 2 <= wanted && height > log_of_zero / 2) {
            nodes.push_back(node);
            nodes.push_back(conjugate(node));
            set_log_gaps(potential.data(), z, conjugate(node));
            add_multiple(potential, 1, next);
            continue;
        }
        // To the right, since the poles of a stable system are not there, and as clear of other nodes as the point is
        // of the axis.
        Real x = near_axis ? re(node) : Real(re(node) + im(node));
        const auto crowds = [&](const Scalar& other) { return 2 * taxicab(Scalar(other - x)) <= im(node); };
        while (std::any_of(nodes.begin(), nodes.end(), crowds))
            x += x + im(node) / 2 > x ? im(node) : x == 0 ? Real(1) : Real(taxicab(x) / 2);
        nodes.emplace_back(x);
        add_multiple(potential, 1, log_gaps(z, Scalar(x)));
    }
    return to_vector(nodes);
}

/// Nodes among z for which the weighted Lagrange basis is well conditioned: Leja points, then `sweeps` rounds of
/// exchanges towards Fekete points. Those already `taken` come first.
template <class Scalar>
Vector<Scalar> choose_nodes(const Vector<Scalar>& z, Logs potential, Index wanted, Span span, int sweeps,
                            const Vector<Scalar>& taken = {}) {
    constexpr double highest_log = -log_of_zero / 8; // so that a node once taken stays below all others
    for (double& height : potential) height = is_finite(height) ? std::clamp(height, -highest_log, highest_log) : 0;
    std::vector<Scalar> nodes(taken.data(), taken.data() + taken.size());
    nodes.reserve(wanted);
    for (const Scalar& node : nodes) add_multiple(potential, 1, log_gaps(z, node));
    if constexpr (is_complex<Scalar>)
        if (span == Span::real) return conjugate_leja_nodes(z, std::move(potential), wanted, std::move(nodes));
    wanted -= taken.size();
    constexpr double worth_exchanging = 0.3;
    Indices chosen(wanted);
    Matrix<double> gaps(z.size(), wanted);
    for (Index k = 0; k < wanted; ++k) {
        chosen[k] = index_of_largest(potential);
        set_log_gaps(&gaps(0, k), z, z[chosen[k]]);
        add_multiple(potential, 1, column(gaps, k));
    }
    for (bool moved = true; moved && sweeps > 0; --sweeps) {
        moved = false;
        for (Index k = 0; k < wanted; ++k) {
            add_multiple(potential, -1, column(gaps, k));
            const Index best = index_of_largest(potential);
            if (potential[best] > potential[chosen[k]] + worth_exchanging) {
                chosen[k] = best;
                set_log_gaps(&gaps(0, k), z, z[best]);
                moved = true;
            }
            add_multiple(potential, 1, column(gaps, k));
        }
    }
    for (const Index j : chosen) nodes.push_back(z[j]);
    return to_vector(nodes);
}

/// From columns for single nodes to columns whose real combinations have conjugate weights on conjugate nodes.
template <class Scalar> Matrix<Scalar> paired(Matrix<Scalar> columns, const Vector<Scalar>& nodes, Span span) {
    for (Index k = 0; k < nodes.size() && span == Span::real; ++k) {
        if (im(nodes[k]) == 0) continue;
        for (Index j = 0; j < columns.rows(); ++j) {
            const Scalar difference = columns(j, k) - columns(j, k + 1);
            columns(j, k) += columns(j, k + 1);
            columns(j, k + 1) = from_parts<Scalar>(-im(difference), re(difference));
        }
        ++k;
    }
    return columns;
}

/// Makes weights on conjugate nodes exactly conjugate.
template <class Scalar> void symmetrize(const Vector<Scalar>& nodes, Matrix<Scalar>& weights) {
    for (Index k = 0; k < nodes.size(); ++k) {
        const Index partner = im(nodes[k]) == 0 ? k : k + 1;
        for (Index i = 0; i < weights.cols(); ++i) {
            weights(k, i) = (weights(k, i) + conjugate(weights(partner, i))) / RealOf<Scalar>(2);
            weights(partner, i) = conjugate(weights(k, i));
        }
        k = partner;
    }
}

/// 2^exponent matrix takes a polynomial's barycentric weights on one set of nodes to its weights on another.
template <class Scalar> struct Transfer {
    Matrix<Scalar> matrix;
    int exponent = 0;
};

/// If the polynomial is in another variable, `at` holds its values at the new nodes. If it is to be multiplied by a
/// function, `factor` holds that one's.
template <class Scalar>
Transfer<Scalar> transfer(const Vector<Scalar>& from, const Vector<Scalar>& to, const Vector<Scalar>& at = {},
                          const Unbounded<Scalar>& factor = {}) {
    const Vector<Scalar>& z = at.size() > 0 ? at : to;
    Unbounded<Scalar> factors = node_products(z, from);
    factors.divide_by(node_products(to, to));
    if (factor.mantissa.size() > 0) factors.multiply_by(factor);
    Transfer<Scalar> result{cauchy_rows(z, from), factors.largest_exponent()};
    scale_rows(result.matrix, factors.in_units_of(result.exponent));
    return result;
}

} // namespace ratmax::detail
