// Its own program, since only it is built with OpenMP: the large scans give the same bits on any number of threads.
#include "problems/case.hpp"

#include <ratmax/barycentric.hpp>
#include <ratmax/detail/problem/residual.hpp>

#include <omp.h>

int main() try {
    using namespace problems;
    ratmax::detail::Problem<Complex> problem;
    problem.z = cloud(100003, 1);
    problem.f = cloud(100003, 2);
    problem.w = Reals::Ones(100003);
    const ratmax::detail::Fit<Complex> fit{problem.z.head(9), cloud(9, 3), cloud(9, 4), 8};
    const ratmax::Barycentric<Complex> r(fit.t, fit.alpha, fit.beta);
    omp_set_num_threads(1);
    const Points values = r(problem.z);
    const Reals errors = scan(problem, fit).size;
    omp_set_num_threads(3);
    return values.allFinite() && values == r(problem.z) && errors == scan(problem, fit).size ? 0 : 1;
} catch (const std::exception&) {
    return 1;
}
