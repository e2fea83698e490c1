// If for all p and q of the type, not both 0,
//     sum y |w (f q - p)|^2  -  L^2 sum y |q|^2  +  sum y' (|p / G|^2 - |q|^2)  >  0,
// then no p / q has an error of L or less at every sample and a gain of G or less at every point of the edge. The left
// side is a quadratic form in the coefficients, which is positive if all pivots of Cholesky's elimination are.
#include "kind.hpp"

namespace checker {
namespace {

/// A row a point.
using Table = std::vector<Balls>;

/// Polynomials of the degrees 0 to `degree` at the points, times a factor for each. Any would do. Newton's, with each
/// new root where the last is largest, are well conditioned, so that a low precision decides.
Table newton_basis(const Balls& v, Balls last, int degree, bool real_coefficients) {
    Table rows(v.size());
    const auto append = [&rows](const Balls& column) {
        for (std::size_t j = 0; j < rows.size(); ++j) rows[j].push_back(column[j]);
    };
    const auto times = [&v](Balls column, const Ball& root) {
        for (std::size_t j = 0; j < v.size(); ++j) column[j] = column[j] * (v[j] - root);
        return column;
    };
    for (int made = 0; made <= degree; ++made) {
        append(last);
        std::vector<double> sizes(v.size());
        std::transform(last.begin(), last.end(), sizes.begin(), [](const Ball& b) { return b.log2_size(); });
        const Ball& root = v[std::max_element(sizes.begin(), sizes.end()) - sizes.begin()];
        if (real_coefficients && root.middle().imag() != 0 && made < degree) {
            append(times(last, root.real()));
            ++made;
            last = times(times(last, root), root.conjugate());
        } else {
            last = times(last, real_coefficients ? root.real() : root);
        }
    }
    return rows;
}

/// The real matrix that takes the coefficients to the real and imaginary parts of the values.
Matrix as_real(const Table& rows, bool real_coefficients) {
    const auto size = static_cast<slong>(rows.size());
    const auto terms = static_cast<slong>(rows[0].size());
    Matrix real(2 * size, real_coefficients ? terms : 2 * terms);
    for (slong j = 0; j < size; ++j)
        for (slong k = 0; k < terms; ++k) {
            arb_set(real(j, k), rows[j][k].re());
            arb_set(real(size + j, k), rows[j][k].im());
            if (real_coefficients) continue;
            arb_neg(real(j, terms + k), rows[j][k].im());
            arb_set(real(size + j, terms + k), rows[j][k].re());
        }
    return real;
}

/// a^T b
Matrix inner(const Matrix& a, const Matrix& b, slong bits) {
    Matrix transposed(a.columns(), a.rows());
    Matrix product(a.columns(), b.columns());
    arb_mat_transpose(transposed, a);
    arb_mat_mul(product, transposed, b, bits);
    return product;
}

Outcome is_positive(Matrix& form, slong bits) {
    const slong size = form.rows();
    for (slong k = 0; k < size; ++k) {
        if (arb_is_positive(form(k, k)) == 0)
            return arb_is_nonpositive(form(k, k)) != 0 ? Outcome::failed : Outcome::undecided;
        for (slong i = k + 1; i < size; ++i) {
            arb_div(form(i, k), form(k, i), form(k, k), bits);
            for (slong j = i; j < size; ++j) arb_submul(form(i, j), form(i, k), form(k, j), bits);
        }
    }
    return Outcome::proved;
}

/// Each term of the sum is |a q - b p|^2 - |c q|^2 at a point v.
struct Terms {
    Balls v, b, c;
    Table a; ///< for each column of the data
};

/// The limit holds on the edge itself, and a point is written only to within rounding of it.
Ball on_the_edge(const Kind& kind, Complex point) {
    return kind.claim.discrete_time ? kind.ball(point) / kind.ball(point).size() : kind.ball({0, point.imag()});
}

Terms terms_of(const Kind& kind, double level) {
    const Claim& claim = kind.claim;
    const Evidence& evidence = kind.evidence;
    Terms terms;
    for (std::size_t i = 0; i < evidence.samples.size(); ++i) {
        const std::size_t j = evidence.samples[i];
        terms.v.push_back(kind.v(claim.points[j]));
        const Ball root_of_y =
            kind.ball(evidence.log2_weights[i] / 2).power_of_two() * kind.fixed_factor(terms.v.back()).size();
        terms.b.push_back(root_of_y * claim.weights[j] * kind.factor(claim.points[j]));
        terms.c.push_back(root_of_y * level);
        terms.a.emplace_back();
        for (const Numbers& f : claim.values) terms.a.back().push_back(root_of_y * claim.weights[j] * f[j]);
    }
    for (std::size_t i = 0; i < evidence.edge_points.size(); ++i) {
        const Ball root_of_y = kind.ball(evidence.edge_log2_weights[i] / 2).power_of_two();
        terms.v.push_back(on_the_edge(kind, evidence.edge_points[i]));
        terms.b.push_back(root_of_y / claim.max_gain.value());
        terms.c.push_back(root_of_y * kind.fixed_factor(terms.v.back()).size());
        terms.a.emplace_back(kind.columns());
    }
    return terms;
}

/// Whether the exact points and their values are their own conjugates, so that real polynomials can meet them.
bool are_conjugate(const Kind& kind) {
    const Numbers& z = kind.evidence.exact_points;
    const std::vector<Numbers>& values = kind.evidence.exact_values;
    const auto has_image = [&](std::size_t e, double side) {
        const std::size_t image = std::find(z.begin(), z.end(), side * std::conj(z[e])) - z.begin();
        const auto agrees = [&](const Numbers& f) {
            return f[image] == (kind.power == 0 ? 1 : side) * std::conj(f[e]);
        };
        return image < z.size() && std::all_of(values.begin(), values.end(), agrees);
    };
    for (std::size_t e = 0; e < z.size(); ++e)
        if (!has_image(e, 1) && !(kind.is_folded() && has_image(e, -1))) return false;
    return true;
}

} // namespace

// With exact points e, p = sum f_e q(e) l_e + prod(v - e) p~, where l_e are Lagrange's polynomials and p~ is free.
Outcome prove_by_duality(const Kind& kind, double level) {
    const Claim& claim = kind.claim;
    const Evidence& evidence = kind.evidence;
    const bool real = claim.real_coefficients || kind.is_real();
    const bool gain_is_norm = claim.max_gain && (claim.inputs == 1 || claim.inputs == kind.columns()) &&
                              (claim.discrete_time || !kind.is_folded());
    if (evidence.samples.empty() || (!evidence.edge_points.empty() && !gain_is_norm) ||
        (real && !(are_conjugate(kind) && kind.has_conjugate_poles())))
        return Outcome::failed;
    const Terms terms = terms_of(kind, level);
    const std::size_t size = terms.v.size();
    const Balls pins = kind.exact_points();

    // q's basis is needed at the exact points too, where it gets the least say in its roots.
    Balls v = terms.v;
    Balls factors = terms.c;
    const Ball faint = *std::min_element(factors.begin(), factors.end(),
                                         [](const Ball& a, const Ball& b) { return a.log2_size() < b.log2_size(); });
    v.insert(v.end(), pins.begin(), pins.end());
    factors.resize(v.size(), faint);
    Table q = newton_basis(v, factors, kind.type().denominator, real);
    const Matrix below = as_real({q.begin(), q.begin() + static_cast<slong>(size)}, real);
    for (std::size_t j = 0; j < q.size(); ++j)
        for (Ball& entry : q[j]) entry = entry / factors[j];

    Balls free_factors = terms.b;
    Table lagrange(size);
    for (std::size_t j = 0; j < size; ++j) {
        free_factors[j] = free_factors[j] * product_over(pins, terms.v[j]);
        for (std::size_t e = 0; e < pins.size(); ++e)
            lagrange[j].push_back(terms.b[j] * product_over(pins, terms.v[j], e) / product_over(pins, pins[e], e));
    }
    const Matrix top =
        as_real(newton_basis(terms.v, free_factors, kind.type().numerator - static_cast<int>(pins.size()), real), real);
    Matrix triangle(top.columns(), top.columns());
    if (arb_mat_cho(triangle, inner(top, top, kind.bits), kind.bits) == 0) return Outcome::undecided;

    // Each column's p~ is eliminated in turn, which leaves a form in q.
    Matrix form = inner(below, below, kind.bits);
    arb_mat_neg(form, form);
    for (std::size_t c = 0; c < kind.columns(); ++c) {
        Table rows(size);
        for (std::size_t j = 0; j < size; ++j)
            for (std::size_t k = 0; k < q[j].size(); ++k) {
                Ball entry = terms.a[j][c] * q[j][k];
                for (std::size_t e = 0; e < pins.size(); ++e)
                    entry = entry - lagrange[j][e] * kind.exact_value(c, e) * q[size + e][k];
                rows[j].push_back(std::move(entry));
            }
        const Matrix misfit = as_real(rows, real);
        Matrix absorbed(top.columns(), misfit.columns());
        arb_mat_solve_tril(absorbed, triangle, inner(top, misfit, kind.bits), 0, kind.bits);
        arb_mat_add(form, form, inner(misfit, misfit, kind.bits), kind.bits);
        arb_mat_sub(form, form, inner(absorbed, absorbed, kind.bits), kind.bits);
    }
    return is_positive(form, kind.bits);
}

} // namespace checker
