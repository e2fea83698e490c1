// What a stable R obeys on the edge, it obeys beyond it too. In the Frobenius norm, for any X = sum c u v^H with c >=
// 0,
//     |F - R| |X|  >=  Re <X, F> - G sum c |u| |v|        if R has a gain of at most G, and
//     |F - R| |X|  >=  -Re <X, F>                          if R is positive real and each v is u.
// Vectors that are found in plain arithmetic make this the distance of F from all such R.
#include "kind.hpp"

#include <Eigen/SVD>

namespace checker {
namespace {

/// For square matrices, which need no QR. That is slow to compile.
auto svd_of(const Eigen::MatrixXcd& square) {
#if EIGEN_VERSION_AT_LEAST(3, 4, 90)
    return Eigen::JacobiSVD<Eigen::MatrixXcd, int(Eigen::NoQRPreconditioner) | int(Eigen::ComputeFullU) |
                                                  int(Eigen::ComputeFullV)>(square);
#else
    return Eigen::JacobiSVD<Eigen::MatrixXcd, Eigen::NoQRPreconditioner>(square,
                                                                         Eigen::ComputeFullU | Eigen::ComputeFullV);
#endif
}

/// One sample, in units of the limit on the gain if there is one, and the X for it.
class Excess {
public:
    Excess(const Kind& kind, std::size_t j)
        : kind_(kind), inputs_(static_cast<Eigen::Index>(kind.claim.inputs)),
          outputs_(static_cast<Eigen::Index>(kind.columns()) / inputs_),
          rough_(Eigen::MatrixXcd::Zero(std::max(outputs_, inputs_), std::max(outputs_, inputs_))), x_(kind.columns()) {
        const Claim& claim = kind.claim;
        const Ball unit = kind.power_of(claim.points[j]) * claim.max_gain.value_or(1);
        weight_ = unit.size() * claim.weights[j];
        for (Eigen::Index k = 0; k < outputs_ * inputs_; ++k) {
            f_.push_back(claim.values[k][j] / unit);
            rough_(k / inputs_, k % inputs_) = f_.back().middle();
        }
    }

    Outcome of_gain(double level) && {
        if (!rough_.allFinite()) return Outcome::failed;
        const auto svd = svd_of(rough_);
        Ball allowed = 0;
        for (Eigen::Index s = 0; s < std::min(outputs_, inputs_); ++s) {
            const Ball c = kind_.ball(std::max(svd.singularValues()[s] - 1, 0.0));
            allowed = allowed + c * length(&svd.matrixU()(0, s), outputs_) * length(&svd.matrixV()(0, s), inputs_);
            add(c, &svd.matrixU()(0, s), &svd.matrixV()(0, s));
        }
        return judge(1, allowed, level);
    }

    Outcome of_real_part(double level) && {
        const double shift = static_cast<double>(4 * inputs_) * rough_.cwiseAbs().maxCoeff(); // above every eigenvalue
        Eigen::MatrixXcd positive = -(rough_ + rough_.adjoint());
        positive.diagonal().array() += shift;
        if (!positive.allFinite()) return Outcome::failed;
        const auto svd = svd_of(positive);
        for (Eigen::Index s = 0; s < inputs_; ++s)
            add(kind_.ball(std::max(svd.singularValues()[s] - shift, 0.0)), &svd.matrixU()(0, s), &svd.matrixU()(0, s));
        return judge(-1, 0, level);
    }

private:
    [[nodiscard]] Ball length(const Complex* entries, Eigen::Index size) const {
        Ball sum = 0;
        for (Eigen::Index i = 0; i < size; ++i) sum = sum + kind_.ball(entries[i]).squared_size();
        return sum.root();
    }

    void add(const Ball& c, const Complex* u, const Complex* v) {
        for (Eigen::Index k = 0; k < outputs_ * inputs_; ++k)
            x_[k] = x_[k] + c * u[k / inputs_] * std::conj(v[k % inputs_]);
    }

    [[nodiscard]] Outcome judge(double sign, const Ball& allowed, double level) const {
        Ball along = 0;
        Ball squares = 0;
        for (std::size_t k = 0; k < f_.size(); ++k) {
            along = along + x_[k].conjugate() * f_[k];
            squares = squares + x_[k].squared_size();
        }
        const Ball surplus = (along.real() * sign - allowed) * weight_ - squares.root() * level;
        return 0 < surplus ? Outcome::proved : surplus <= 0 ? Outcome::failed : Outcome::undecided;
    }

    const Kind& kind_;
    Eigen::Index inputs_, outputs_;
    Eigen::MatrixXcd rough_;
    Balls f_, x_;
    Ball weight_;
};

} // namespace

Outcome prove_by_excess(const Kind& kind, double level) {
    const Claim& claim = kind.claim;
    if (!kind.evidence.excess_at) return Outcome::failed;
    const std::size_t j = *kind.evidence.excess_at;
    const Ball v = kind.v(claim.points[j]);
    if (claim.discrete_time ? !(1 - on_the_circle_units * claim.epsilon <= v.size()) : kind.is_folded() || !(0 <= v))
        return Outcome::failed;
    const Outcome by_gain = claim.max_gain ? Excess(kind, j).of_gain(level) : Outcome::failed;
    return claim.positive_real && kind.power == 0 ? std::min(by_gain, Excess(kind, j).of_real_part(level)) : by_gain;
}

} // namespace checker
