// The factorisations that are written by hand, against Eigen's own, at sizes that the solver meets.
#include "bench.hpp"

#include <Eigen/Cholesky>
#include <Eigen/QR>

namespace bench {

void add_algebra() {
    namespace detail = ratmax::detail;
    using Eigen::MatrixXcd;
    for (const int terms : {9, 31}) {
        const MatrixXcd a = problems::cloud(6 * terms * terms, 1).reshaped(6 * terms, terms);
        const MatrixXcd square = a.adjoint().lazyProduct(a);
        const std::string size = "/" + std::to_string(terms);
        // The solver needs Q as well as R.
        add_timing("algebra/qr/ratmax" + size, [a] {
            detail::Meter meter;
            MatrixXcd q = a;
            return detail::orthonormalize(q, meter)(0) + q(0);
        });
        add_timing("algebra/qr/eigen" + size, [a] {
            const Eigen::HouseholderQR<MatrixXcd> qr(a);
            return MatrixXcd(qr.householderQ() * MatrixXcd::Identity(a.rows(), a.cols()))(0);
        });
        add_timing("algebra/cholesky/ratmax" + size, [square] {
            detail::Meter meter;
            MatrixXcd factor = square;
            return detail::cholesky(factor, meter) ? factor(0) : 0.0;
        });
        add_timing("algebra/cholesky/eigen" + size, [square] { return Eigen::LLT<MatrixXcd>(square).matrixLLT()(0); });
    }
}

} // namespace bench
