// The AAA iteration (Nakatsukasa, Sete and Trefethen): the one loop behind aaa, minimax and TargetError.
#pragma once

#include <ratmax/detail/aaa/loewner.hpp>
#include <ratmax/detail/numerics/svd.hpp>
#include <ratmax/detail/problem/residual.hpp>

namespace ratmax::detail {

template <class Real> struct AaaPlan {
    int max_degree = 0;
    Real enough = 0; ///< an error this small ends it
    /// Not the paper's last singular vector, but a blend of the last few by 1/sigma^2. A step function needs that:
    /// each of its two alone fits only one side. The columns are scaled alike, or a cluster would drown the rest.
    bool blend = false;
};

template <class Scalar> struct Interpolant {
    Indices support;
    Fit<Scalar> fit;
    RealOf<Scalar> error = infinity<Scalar>();
};

/// The function that takes the data's values at the support points, whatever its weights.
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
    Matrix<Scalar> x = last_singular_vectors(r, generic<Scalar>(r.cols(), 1), 1, 0, meter).vectors;
    scale_rows(x, units);
    return x;
}

/// Each step adds the sample of largest error to the support, and is shown to `goes_on`.
template <class Scalar>
Interpolant<Scalar> iterate_aaa(const Problem<Scalar>& problem, const AaaPlan<RealOf<Scalar>>& plan,
                                const std::function<bool(const Interpolant<Scalar>&)>& goes_on) {
    Interpolant<Scalar> last{{}, zero_fit<Scalar>(problem.columns())};
    for (Index k = 0; k < problem.columns(); ++k)
        last.fit.alpha(0, k) = std::accumulate(&problem.f(0, k), &problem.f(0, k) + problem.size(), Scalar(0)) /
                               RealOf<Scalar>(problem.size());
    Residual<Scalar> residual = scan(problem, last.fit);
    Loewner<Scalar> loewner(problem);
    until_cancelled([&] {
        for (int degree = 0; degree <= plan.max_degree; ++degree) {
            for (const Index j : loewner.removed()) residual.size[j] = -1;
            const Index worst = index_of_largest(residual.size);
            if (residual.size[worst] < 0) return;
            loewner.add_support(worst);
            const Matrix<Scalar> beta = null_vector(loewner.triangle(), plan.blend, *problem.meter);
            if (!all_finite(beta) || largest_part(beta) == 0) return;
            last = {loewner.support(), interpolating(problem, loewner.support(), beta)};
            residual = scan(problem, last.fit);
            last.error = residual.level;
            if (!goes_on(last) || last.error <= plan.enough) return;
        }
    });
    return last;
}

} // namespace ratmax::detail
