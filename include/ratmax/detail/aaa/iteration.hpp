// The AAA iteration (Nakatsukasa, Sete and Trefethen): the one loop behind aaa, minimax and TargetError.
#pragma once

#include <ratmax/detail/aaa/loewner.hpp>
#include <ratmax/detail/numerics/svd.hpp>
#include <ratmax/detail/problem/residual.hpp>

namespace ratmax::detail {

template <class Real> struct AaaPlan {
    int max_degree = 0;
    Real enough = 0; ///< an error this small ends it
    /// Not the paper's last singular vector, but a blend of the last two by 1/sigma^2. A step function needs that:
    /// each of its two alone fits only one side. The columns are scaled alike, or a cluster would drown the rest.
    bool blend = false;
};

template <class Scalar> struct Interpolant {
    Indices support;
    Fit<Scalar> fit;
    RealOf<Scalar> error = infinity<Scalar>();
};

/// The paper's (3.2) with alpha_k = f(t_k) beta_k. It takes the data's values at the support points, whatever beta is.
template <class Scalar>
Fit<Scalar> interpolating(const Problem<Scalar>& problem, const Indices& support, const Matrix<Scalar>& beta) {
    Fit<Scalar> fit{rows_at(problem.z, support), rows_at(problem.f, support), beta, support.size() - 1};
    scale_rows(fit.alpha, beta);
    fit.normalize();
    return fit;
}

template <class Scalar> Matrix<Scalar> null_vector(Matrix<Scalar> r, bool blend, Meter& meter) {
    if (!blend) return last_singular_vector(r, meter).vectors;
    const Vector<RealOf<Scalar>> units = normalize_columns(r);
    const Matrix<Scalar> start = first_block(r);
    const Singular<Scalar> last = last_singular_vectors(r, start, 1, 0, meter);
    Matrix<Scalar> shares(start.cols(), 1);
    for (Index k = 0; k < shares.size(); ++k) {
        // The SVD leaves each vector's sign open, so it is taken from the start.
        const Scalar along = dot(column(last.vectors, k), column(start, 0));
        const RealOf<Scalar> share = squared(RealOf<Scalar>(last.values[0] / last.values[k]));
        shares(k) = along == Scalar(0) ? Scalar(share) : Scalar(along * RealOf<Scalar>(share / magnitude(along)));
    }
    Matrix<Scalar> x = product(last.vectors, shares);
    scale_rows(x, units);
    return x;
}

/// The sizes of a step's errors, for a fit with one support point more than the last.
template <class Scalar> class StepErrors {
public:
    using Real = RealOf<Scalar>;

    explicit StepErrors(const Problem<Scalar>& problem) : problem_(problem) {}

    Vector<Real> of(const Fit<Scalar>& fit, [[maybe_unused]] const Indices& removed) {
        if constexpr (std::is_floating_point_v<Real>) {
            return scan(problem_, fit).size;
        } else {
            // In software arithmetic a division costs five products, so the Cauchy matrix is kept.
            const Index last = fit.t.size() - 1;
            enlarge(cauchy_, problem_.size(), last + 1);
            std::copy_n(cauchy_rows(problem_.z, rows_at(fit.t, {last})).data(), problem_.size(), &cauchy_(0, last));
            problem_.meter->note(operations<Scalar>(problem_.size(), fit.t.size(), 2 * problem_.columns()));
            Matrix<Scalar> values = product(cauchy_, fit.alpha);
            Matrix<Scalar> below = product(cauchy_, fit.beta);
            for (Index j = 0; j < below.size(); ++j) below(j) = inverse(below(j));
            scale_rows(values, below);
            Vector<Real> errors = sample_errors(problem_.w, problem_.f, values);
            // A support point whose weight is 0 is not interpolated, so these are evaluated in full.
            const Vector<Real> at_support = scan(problem_.on(removed), fit).size;
            for (Index i = 0; i < count(removed); ++i) errors[removed[i]] = at_support[i];
            return errors;
        }
    }

private:
    const Problem<Scalar>& problem_;
    Matrix<Scalar> cauchy_;
};

/// Each step adds the sample of largest error to the support, and is shown to `goes_on`.
template <class Scalar>
Interpolant<Scalar> iterate_aaa(const Problem<Scalar>& problem, const AaaPlan<RealOf<Scalar>>& plan,
                                const std::function<bool(const Interpolant<Scalar>&)>& goes_on) {
    Interpolant<Scalar> last{{}, zero_fit<Scalar>(problem.columns())};
    for (Index k = 0; k < problem.columns(); ++k)
        last.fit.alpha(0, k) = std::accumulate(&problem.f(0, k), &problem.f(0, k) + problem.size(), Scalar(0)) /
                               RealOf<Scalar>(problem.size());
    Vector<RealOf<Scalar>> errors = scan(problem, last.fit).size;
    StepErrors<Scalar> step_errors(problem);
    Loewner<Scalar> loewner(problem);
    problem.meter->until_cancelled([&] {
        for (int degree = 0; degree <= plan.max_degree; ++degree) {
            for (const Index j : loewner.removed()) errors[j] = -1;
            const Index worst = index_of_largest(errors);
            if (errors[worst] < 0) return;
            loewner.add_support(worst);
            const Matrix<Scalar> beta = null_vector(loewner.triangle(), plan.blend, *problem.meter);
            if (!all_finite(beta) || largest_part(beta) == 0) return;
            last = {loewner.support(), interpolating(problem, loewner.support(), beta)};
            errors = step_errors.of(last.fit, loewner.removed());
            last.error = largest_part(errors);
            if (!goes_on(last) || last.error <= plan.enough) return;
        }
    });
    return last;
}

} // namespace ratmax::detail
