// The Remez exchange, for one real function. It is not sure to work, as the polish is, but its steps are longer and
// far cheaper, so it goes first.
#pragma once

#include <ratmax/detail/bounds/alternation.hpp>

#include <utility>

namespace ratmax::detail {

template <class Scalar> class Exchange {
public:
    using Real = RealOf<Scalar>;

    /// The bounds are those of `type`, which may be above the start's own.
    Exchange(const Problem<Scalar>& problem, const Candidate<Scalar>& start, Degree type, Bounds<Real>& bounds)
        : problem_(problem), degree_(start.fit.degree), type_(type), bounds_(bounds) {
        next_reference(start.fit, scan(problem, start.fit), start.one_signed);
    }

    /// Of the best iterate whose denominator keeps one sign, or does not.
    [[nodiscard]] const Real& error(bool one_signed) const { return kept(one_signed).error; }

    /// Levels the error on the reference, and moves the reference to the new extrema. False once that stops helping.
    bool step() {
        constexpr int most_inverse_steps = 200;
        constexpr int patience = 2;
        if (reference_.empty()) return false;
        WeightedFit<Scalar> levelled(problem_, reference_, weights_, degree_,
                                     shifted_ ? expected_errors_ : Vector<Real>());
        const auto iterate = levelled.minimize(most_inverse_steps, problem_.tolerance / 1024);
        if (!is_finite(iterate.level)) return false;
        const Fit<Scalar> fit =
            conforming_fit(problem_, joined(reference_, skeleton(problem_, degree_)), levelled.polynomials());
        const Residual<Scalar> residual = scan(problem_, fit);
        const bool one_signed = keeps_one_sign(problem_, fit, residual);
        if (!one_signed && expected_errors_.size() > 0) return !std::exchange(shifted_, true);
        const Real level = residual.size[reference_[index_of_largest(iterate.share)]];
        const bool risen = level > level_;
        level_ = level;
        levelled_reference_ = reference_;
        Candidate<Scalar>& best = one_signed ? one_signed_ : crossing_;
        if (!(residual.level < best.error) && !(one_signed && risen)) ++misses_;
        if (residual.level < best.error)
            best = {fit, residual.level, 0, one_signed, duals_of(reference_, iterate.share)};
        next_reference(fit, residual, one_signed);
        return misses_ < patience && residual.level > level_ * (1 + problem_.tolerance / 8);
    }

    void update_duality() {
        if (!levelled_reference_.empty() && degree_ == type_)
            bounds_.any = std::max(bounds_.any, reference_bound(problem_, levelled_reference_, type_));
    }

    /// Unusable if there was no such iterate.
    [[nodiscard]] Candidate<Scalar> best(bool one_signed) const {
        if (!kept(one_signed).usable()) return {};
        Candidate<Scalar> best = measured(problem_, kept(one_signed).fit);
        best.duals = kept(one_signed).duals;
        return best;
    }

private:
    [[nodiscard]] const Candidate<Scalar>& kept(bool one_signed) const { return one_signed ? one_signed_ : crossing_; }

    void next_reference(const Fit<Scalar>& fit, const Residual<Scalar>& residual, bool one_signed) {
        Alternation<Real> alternation = alternation_bound(problem_, fit, residual, type_);
        bounds_.one_signed = std::max(bounds_.one_signed, alternation.bound);
        reference_ = std::move(alternation.points);
        if (!is_finite(residual.level)) return;
        // Among functions whose denominators change sign where this one's does, the error itself must alternate.
        const Index wanted = degree_.numerator + degree_.denominator + 2;
        if (!one_signed || degree_ != type_) reference_ = alternant(Vector<Real>(residual.error.col(0)), wanted);
        const bool alternates = !reference_.empty();
        if (!alternates && levelled_reference_.empty()) reference_ = completed_reference(fit, residual, wanted);
        if (reference_.empty()) return;
        weights_ = reference_weights(problem_, reference_);
        expected_errors_.resize(one_signed && alternates ? count(reference_) : 0);
        if (expected_errors_.size() == 0) return;
        // The levelled errors are the eigenvalues of a symmetric pencil, and the least need not be the one-signed one.
        // If it is not, a shift by this fit's Rayleigh quotient picks the one that is near it.
        const Logs logs = weights_ - inverse_denominator_logs(rows_at(problem_.z, reference_), fit);
        Real sum = 0;
        Real total = 0;
        for (Index j = 0; j < logs.size(); ++j) {
            const Real share = Real(std::exp(logs[j] - logs.maxCoeff()));
            sum += share * residual.size[reference_[j]];
            total += share;
        }
        for (Index j = 0; j < logs.size(); ++j)
            expected_errors_[j] = (residual.error(reference_[j], 0) > 0 ? sum : Real(-sum)) / total;
    }

    /// A start may be an extremum or two short. They are put where a change of the error could be largest unseen.
    [[nodiscard]] Indices completed_reference(const Fit<Scalar>& fit, const Residual<Scalar>& residual,
                                              Index wanted) const {
        const Vector<Real> errors = residual.error.col(0);
        Indices reference = alternant(errors, wanted - 1);
        if (reference.empty() && wanted > 2) reference = alternant(errors, wanted - 2);
        if (reference.empty() || problem_.size() < wanted) return {};
        const Indices among = subdivided(joined(reference, {0, problem_.size() - 1}), 3);
        const Vector<Scalar> z = rows_at(problem_.z, among);
        Logs potential = 2 * inverse_denominator_logs(z, fit) + logs_of(rows_at(problem_.w, among));
        for (const Index j : reference) potential += log_gaps(z, problem_.z[j]);
        for (Index missing = wanted - count(reference); missing > 0; --missing) {
            const Index best = index_of_largest(Vector<double>(potential));
            potential += log_gaps(z, z[best]);
            reference = joined(reference, {among[best]});
        }
        return count(reference) == wanted ? reference : Indices();
    }

    const Problem<Scalar>& problem_;
    Degree degree_, type_;
    Bounds<Real>& bounds_;
    Candidate<Scalar> one_signed_, crossing_;
    Real level_ = 0;
    Indices reference_, levelled_reference_;
    Logs weights_;
    Vector<Real> expected_errors_;
    int misses_ = 0;
    bool shifted_ = false;
};

} // namespace ratmax::detail
