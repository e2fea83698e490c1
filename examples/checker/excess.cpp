// A stable R has a gain of at most G on the edge and beyond it. For any X = sum c u v^H with c >= 0, then,
//     |F - R| |X|  >=  Re <X, F> - G sum c |u| |v|
// in the Frobenius norm. F's singular vectors, found in plain arithmetic, make this the distance of F from the limit.
#include "kind.hpp"

#include <Eigen/SVD>

namespace checker {

Outcome prove_by_excess(const Kind& kind, double level) {
    const Claim& claim = kind.claim;
    if (!claim.max_gain || !kind.evidence.excess_at) return Outcome::failed;
    const std::size_t j = *kind.evidence.excess_at;
    const Ball v = kind.v(claim.points[j]);
    if (claim.discrete_time ? !(1 - on_the_circle_units * claim.epsilon <= v.size()) : kind.is_folded() || !(0 <= v))
        return Outcome::failed;
    const auto inputs = static_cast<Eigen::Index>(claim.inputs);
    const auto outputs = static_cast<Eigen::Index>(kind.columns()) / inputs;
    // In units of the limit.
    Balls f;
    Eigen::MatrixXcd rough(outputs, inputs);
    for (Eigen::Index k = 0; k < outputs * inputs; ++k) {
        f.push_back(claim.values[k][j] / kind.factor(claim.points[j]) / *claim.max_gain);
        rough(k / inputs, k % inputs) = f.back().middle();
    }
    if (!rough.allFinite()) return Outcome::failed;
    // Square, so that the SVD needs no QR, which is slow to compile.
    rough.conservativeResizeLike(Eigen::MatrixXcd::Zero(std::max(outputs, inputs), std::max(outputs, inputs)));
#if EIGEN_VERSION_AT_LEAST(3, 4, 90)
    const Eigen::JacobiSVD<Eigen::MatrixXcd,
                           int(Eigen::NoQRPreconditioner) | int(Eigen::ComputeFullU) | int(Eigen::ComputeFullV)>
        svd(rough);
#else
    const Eigen::JacobiSVD<Eigen::MatrixXcd, Eigen::NoQRPreconditioner> svd(rough,
                                                                            Eigen::ComputeFullU | Eigen::ComputeFullV);
#endif
    const auto length = [&kind](const Complex* entries, Eigen::Index size) {
        Ball sum = 0;
        for (Eigen::Index i = 0; i < size; ++i) sum = sum + kind.ball(entries[i]).squared_size();
        return sum.root();
    };
    Balls x(f.size());
    Ball margin = 0;
    for (Eigen::Index s = 0; s < std::min(outputs, inputs); ++s) {
        const Ball c = kind.ball(std::max(svd.singularValues()[s] - 1, 0.0));
        margin = margin - c * length(&svd.matrixU()(0, s), outputs) * length(&svd.matrixV()(0, s), inputs);
        for (Eigen::Index k = 0; k < outputs * inputs; ++k)
            x[k] = x[k] + c * svd.matrixU()(k / inputs, s) * std::conj(svd.matrixV()(k % inputs, s));
    }
    Ball squares = 0;
    for (std::size_t k = 0; k < f.size(); ++k) {
        margin = margin + x[k].conjugate() * f[k];
        squares = squares + x[k].squared_size();
    }
    const Ball surplus = margin.real() * *claim.max_gain * claim.weights[j] * kind.factor(claim.points[j]).size() -
                         squares.root() * level;
    return 0 < surplus ? Outcome::proved : surplus <= 0 ? Outcome::failed : Outcome::undecided;
}

} // namespace checker
