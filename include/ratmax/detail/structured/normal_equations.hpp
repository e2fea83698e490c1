// The normal equations of sum y |w (f D - N)|^2 in an EvenOddBasis, with the numerators eliminated. For M samples, K
// columns and the degree n, that costs M n K + K n^2 + n^3, where an orthogonal factorisation costs M n^2 K. But it
// squares the condition, so it serves only errors that are well above rounding.
//
// Since 1 / ((u - a)(u - b)) = (1 / (u - a) - 1 / (u - b)) / (a - b), the Gram matrix of the terms under any weight is
// a Loewner matrix. Its entries are (m_a - m_b) / (a - b), for the moments m_a = sum weight / (u - a).
#pragma once

#include <ratmax/detail/numerics/triangles.hpp>
#include <ratmax/detail/structured/even_odd_basis.hpp>

namespace ratmax::detail {

template <class Real> class NormalEquations {
public:
    /// `f` is laid out as by parts_of.
    NormalEquations(const EvenOddBasis<Real>& basis, const Matrix<Real>& f, const Vector<Real>& w, Meter& meter)
        : basis_(basis), f_(f), w_(w), meter_(meter), half_(basis.nodes.size()), squares_(basis.cauchy),
          gaps_(half_, half_) {
        for (Index i = 0; i < squares_.size(); ++i) squares_(i) *= squares_(i);
        for (Index b = 0; b < half_; ++b)
            for (Index a = 0; a < half_; ++a)
                gaps_(a, b) = a == b ? Real(0) : Real(1 / (basis.nodes[a] - basis.nodes[b]));
    }

    /// Sets the weights y. False if the basis is ill conditioned under them.
    bool reweight(const Vector<Real>& y) {
        constexpr double least_pivot = 1e-4; // squaring costs as many digits, which an iterate can spare
        const Index columns = f_.cols() / 2;
        const Real* even = &basis_.factors(0, 0);
        const Real* odd = &basis_.factors(0, 1);
        Vector<Real> yw(y.size());
        for (Index j = 0; j < y.size(); ++j) yw[j] = y[j] * w_[j] * w_[j];
        Matrix<Real> weights(y.size(), 3 * columns);
        for (Index k = 0; k < columns; ++k) {
            for (Index j = 0; j < y.size(); ++j) weights(j, 3 * k) = yw[j] * even[j] * even[j] * f_(j, 2 * k);
            for (Index j = 0; j < y.size(); ++j) weights(j, 3 * k + 1) = yw[j] * odd[j] * odd[j] * f_(j, 2 * k);
            for (Index j = 0; j < y.size(); ++j) weights(j, 3 * k + 2) = yw[j] * even[j] * odd[j] * f_(j, 2 * k + 1);
        }
        coupling_ = moments_of(std::move(weights));
        numerator_ = moments_of(for_both_parts(yw));
        for (const Index part : {0, 1}) {
            Matrix<Real> root = loewner(numerator_, part);
            if (!cholesky(root, meter_, Real(least_pivot))) return false;
            inverse_roots_[part] = over_upper(identity<Real>(half_), root, meter_);
        }
        if (basis_.has_zero()) inverse_roots_[0](0, 0) = 0;
        return true;
    }

    /// The matrix of sum weights |D|^2.
    [[nodiscard]] Matrix<Real> gram_under(const Vector<Real>& weights) const {
        const Moments moments = moments_of(for_both_parts(weights));
        Matrix<Real> gram = zero_matrix<Real>(2 * half_, 2 * half_);
        for (const Index part : {0, 1}) {
            const Matrix<Real> block = loewner(moments, part);
            for (Index b = 0; b < half_; ++b) std::copy_n(&block(0, b), half_, &gram(part * half_, part * half_ + b));
        }
        return gram;
    }

    /// The matrix of sum y |w N|^2 for the best numerators of a denominator: sum_k B_k^T G^-1 B_k, where G is the
    /// numerators' Gram matrix and B_k couples column k's numerator to D. Its commutator with the diagonal matrix of
    /// the nodes is X - X^T for an X of low rank, which gives all entries that belong to two different nodes.
    [[nodiscard]] Matrix<Real> fitted_part() const {
        const Index terms = 2 * half_;
        Matrix<Real> x = zero_matrix<Real>(terms, terms);
        for (const Index part : {0, 1}) {
            Matrix<Real> ones = zero_matrix<Real>(terms, 1);
            Matrix<Real> moments = ones;
            std::fill_n(&ones(part * half_), half_, Real(1));
            std::copy_n(&numerator_.first(0, part), half_, &moments(part * half_));
            Matrix<Real> left = blocks(coupling_.first, ones, transposed);
            add_multiple(left, Real(-1), for_each_column(solved(moments), transposed));
            add_products(x, 1, left, adjoint_of(for_each_column(solved(ones), transposed)), &meter_);
            const Matrix<Real> shared = coupled_back(solved(blocks(coupling_.first, ones, straight)));
            for (Index b = 0; b < half_; ++b) add_multiple(column(x, part * half_ + b), Real(1), shared);
        }
        Matrix<Real> fitted = adjoint_of(x);
        for (Index q = 0; q < terms; ++q)
            for (const Index first : {Index(0), half_})
                for (Index a = 0; a < half_; ++a)
                    fitted(first + a, q) = (x(first + a, q) - fitted(first + a, q)) * gaps_(a, q % half_);
        // The node at 0 was not chosen for the weights, and its entries lose digits that way. A product keeps them.
        if (basis_.has_zero()) {
            Matrix<Real> unit = zero_matrix<Real>(terms, 1);
            unit(half_) = 1;
            const Matrix<Real> direct = coupled_back(numerators(unit));
            for (Index p = 1; p < terms; ++p)
                if (p != half_) fitted(p, half_) = fitted(half_, p) = direct(p);
        }
        // Two products give the rest. Their vectors must be as large, entry by entry, as the terms are small.
        for (const Index part : {0, 1}) {
            Matrix<Real> probe = zero_matrix<Real>(terms, 1);
            for (Index a = Index(part == 0 && basis_.has_zero()); a < half_; ++a)
                probe(part * half_ + a) = 1 / square_root(numerator_.second(a, part));
            Matrix<Real> rest = coupled_back(numerators(probe));
            add_products(rest, -1, fitted, probe, &meter_);
            for (Index p = 0; p < terms; ++p)
                if (const Index q = part * half_ + p % half_; probe(q) > 0) fitted(p, q) = rest(p) / probe(q);
        }
        for (Index q = 0; q < terms && basis_.has_zero(); ++q) fitted(0, q) = fitted(q, 0) = 0;
        return fitted;
    }

    /// B_k beta for each k; and G^-1 times that, which is the best numerators of one denominator.
    [[nodiscard]] Matrix<Real> coupled(const Matrix<Real>& beta) const { return for_each_column(beta, straight); }
    [[nodiscard]] Matrix<Real> numerators(const Matrix<Real>& beta) const { return solved(coupled(beta)); }

    /// sum_k B_k^T alpha_k
    [[nodiscard]] Matrix<Real> coupled_back(const Matrix<Real>& alpha) const {
        const auto total = [](const Matrix<Real>& columns) {
            return product(columns, Matrix<Real>(Matrix<Real>::Ones(columns.cols(), 1)));
        };
        Matrix<Real> sum = total(blocks(coupling_.first, over_gaps(alpha), transposed));
        add_multiple(sum, Real(1), total(blocks(coupling_.second, alpha, transposed)));
        add_multiple(sum, Real(-1), over_gaps(total(blocks(coupling_.first, alpha, transposed))));
        if (basis_.has_zero()) sum(0) = 0;
        return sum;
    }

    /// R^-T x, and R^-1 x, where G = R^T R.
    [[nodiscard]] Matrix<Real> whitened(const Matrix<Real>& x) const {
        meter_.spend(operations<Real>(half_, x.size()));
        Matrix<Real> result(x.rows(), x.cols());
        for (const Index part : {0, 1})
            set_inner(block_at(result, part * half_), entries_of(inverse_roots_[part]), entries_of(x, part * half_),
                      half_, half_, x.cols());
        return result;
    }
    [[nodiscard]] Matrix<Real> coloured(const Matrix<Real>& x) const {
        meter_.spend(operations<Real>(half_, x.size()));
        Matrix<Real> result = zero_matrix<Real>(x.rows(), x.cols());
        for (const Index part : {0, 1})
            add_block(block_at(result, part * half_), 1, entries_of(inverse_roots_[part]), entries_of(x, part * half_),
                      half_, half_, x.cols());
        return result;
    }

    /// At each sample, the largest |N|^2 of a numerator with sum y |w N|^2 = 1, to within a factor of two.
    [[nodiscard]] Vector<Real> leverages() const {
        Vector<Real> sums = Vector<Real>::Zero(basis_.size());
        for (const Index part : {0, 1}) {
            const Matrix<Real> rows = times_upper(basis_.cauchy, inverse_roots_[part], meter_);
            for (Index a = 0; a < half_; ++a)
                for (Index j = 0; j < sums.size(); ++j) sums[j] += squared(Real(rows(j, a) * basis_.factors(j, part)));
        }
        return sums;
    }

private:
    /// A column for each weight: the moments, and the diagonal of the Gram matrix.
    struct Moments {
        Matrix<Real> first, second;
    };

    /// B_k has the blocks [a -x; x b], which are symmetric, so its transpose differs in a sign.
    static constexpr int straight = 1;
    static constexpr int transposed = -1;

    [[nodiscard]] Matrix<Real> for_both_parts(const Vector<Real>& weights) const {
        Matrix<Real> both = basis_.factors;
        for (Index i = 0; i < both.size(); ++i) both(i) *= both(i);
        scale_rows(both, weights);
        return both;
    }

    /// A sample on a node adds to the diagonal alone.
    [[nodiscard]] Moments moments_of(Matrix<Real> weights) const {
        Matrix<Real> second = inner(squares_, weights, meter_);
        for (Index k = 0; k < weights.cols(); ++k)
            for (const Index j : basis_.on_nodes) weights(j, k) = 0;
        return {inner(basis_.cauchy, weights, meter_), std::move(second)};
    }

    [[nodiscard]] Matrix<Real> loewner(const Moments& moments, Index part) const {
        Matrix<Real> gram(half_, half_);
        for (Index b = 0; b < half_; ++b) {
            for (Index a = 0; a < half_; ++a)
                gram(a, b) = (moments.first(a, part) - moments.first(b, part)) * gaps_(a, b);
            gram(b, b) = moments.second(b, part);
        }
        for (Index a = 0; a < half_ && part == 0 && basis_.has_zero(); ++a)
            gram(a, 0) = gram(0, a) = Real(a == 0 ? 1 : 0);
        return gram;
    }

    [[nodiscard]] Matrix<Real> solved(const Matrix<Real>& x) const { return coloured(whitened(x)); }

    [[nodiscard]] Matrix<Real> over_gaps(const Matrix<Real>& x) const {
        meter_.spend(operations<Real>(half_, x.size()));
        return reshaped(product(gaps_, reshaped(x, half_)), 2 * half_);
    }

    /// For each k, the blocks with these diagonals, times column k of x, or times its only column.
    [[nodiscard]] Matrix<Real> blocks(const Matrix<Real>& diagonals, const Matrix<Real>& x, int sign) const {
        Matrix<Real> result(2 * half_, diagonals.cols() / 3);
        for (Index k = 0; k < result.cols(); ++k) {
            const Real* even = &x(0, x.cols() > 1 ? k : 0);
            const Real* odd = even + half_;
            const Real* crossed = &diagonals(0, 3 * k + 2);
            for (Index a = 0; a < half_; ++a) result(a, k) = diagonals(a, 3 * k) * even[a] - sign * crossed[a] * odd[a];
            for (Index a = 0; a < half_; ++a)
                result(half_ + a, k) = diagonals(a, 3 * k + 1) * odd[a] + sign * crossed[a] * even[a];
        }
        return result;
    }

    /// B_k x for each k.
    [[nodiscard]] Matrix<Real> for_each_column(const Matrix<Real>& x, int sign) const {
        Matrix<Real> result = blocks(coupling_.first, over_gaps(x), sign);
        add_multiple(result, Real(1), blocks(coupling_.second, x, sign));
        add_multiple(result, Real(-1), over_gaps(blocks(coupling_.first, x, sign)));
        return result;
    }

    const EvenOddBasis<Real>& basis_;
    const Matrix<Real>& f_;
    const Vector<Real>& w_;
    Meter& meter_;
    Index half_;
    Matrix<Real> squares_; ///< of the basis's Cauchy matrix
    Matrix<Real> gaps_;    ///< 1 / (a - b) for two nodes
    Moments coupling_, numerator_;
    std::array<Matrix<Real>, 2> inverse_roots_;
};

} // namespace ratmax::detail
