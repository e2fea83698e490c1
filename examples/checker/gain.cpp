// Let M be the highest gain of a stable R on the real line, and theta the phase of the all-pass function with R's
// poles. Then the gain is at least M cos(d / 2) wherever theta is within d of its value at the peak: that is the
// inequality of Bernstein and Szego for rational functions (Borwein, Erdelyi and Zhang). So a gap over which theta
// grows by d holds no peak above a level, if the gain at both its ends is below cos(d / 4) times that level. Gaps are
// halved until it is.
#include "gain.hpp"

namespace checker {
namespace {

const Complex i_unit(0, 1);

class Sweep {
public:
    Sweep(const Claim& claim, const Quotient& r, const Balls& poles, Ball level)
        : claim_(claim), r_(r), poles_(poles), level_(std::move(level)) {}

    Outcome run(double most_work) {
        const auto side = static_cast<double>(rank());
        const double terms = static_cast<double>(r_.denominator.nodes.size());
        points_left_ = most_work / ((3 * terms + side) * static_cast<double>(r_.numerators.size()) +
                                    8 * (terms + side * side * side));
        const Ball whole_turn = Ball(-1, r_.bits).angle() * (2.0 * static_cast<double>(poles_.size()));
        Point low = at(Ball(-1, r_.bits));
        Point high = at(Ball(1, r_.bits));
        Outcome outcome = clear(low, high);
        // The last gap is that through infinity.
        while (outcome == Outcome::proved && !is_clear(low, high, whole_turn - (high.theta - low.theta))) {
            if (points_left_ < 0) return Outcome::undecided;
            constexpr double outwards = 4;
            Point lower = at(low.x * outwards);
            Point higher = at(high.x * outwards);
            if ((outcome = clear(lower, low)) == Outcome::proved) outcome = clear(high, higher);
            low = std::move(lower);
            high = std::move(higher);
        }
        return outcome;
    }

private:
    struct Point {
        Ball x, theta;
        Balls gram; ///< R^H R or R R^H, whichever is smaller
    };

    [[nodiscard]] std::size_t outputs() const { return r_.numerators.size() / claim_.inputs; }
    [[nodiscard]] std::size_t rank() const { return std::min(outputs(), claim_.inputs); }

    Point at(const Ball& x) {
        --points_left_;
        const Ball s = x * i_unit;
        const Ball v = claim_.discrete_time ? (1 + s) / (1 - s) : s;
        const Ball unit = 1 / r_.below(v);
        Balls values;
        for (const Polynomial& p : r_.numerators) values.push_back(p(v) * unit);
        const auto entry = [&](std::size_t along, std::size_t k) -> const Ball& {
            return outputs() >= claim_.inputs ? values[along * claim_.inputs + k] : values[k * claim_.inputs + along];
        };
        Point point{x, 0, Balls(rank() * rank())};
        for (const Ball& pole : poles_) point.theta = point.theta + (x - pole).angle() * 2;
        for (std::size_t k = 0; k < point.gram.size(); ++k)
            for (std::size_t along = 0; along < values.size() / rank(); ++along)
                point.gram[k] = point.gram[k] + entry(along, k / rank()).conjugate() * entry(along, k % rank());
        return point;
    }

    [[nodiscard]] bool is_below(const Point& point, const Ball& level) const {
        Balls rest(point.gram.size());
        for (std::size_t k = 0; k < rest.size(); ++k)
            rest[k] = (k % (rank() + 1) == 0 ? level * level : Ball(0)) - point.gram[k];
        return is_positive_definite(std::move(rest), rank());
    }

    [[nodiscard]] bool is_clear(const Point& a, const Point& b, const Ball& turn) const {
        constexpr double under_a_turn = 6;
        const Ball lower = level_ * (turn / 4).cosine();
        return turn < under_a_turn && is_below(a, lower) && is_below(b, lower);
    }

    Outcome clear(const Point& a, const Point& b) {
        if (is_clear(a, b, b.theta - a.theta)) return Outcome::proved;
        const Ball x = ((a.x + b.x) / 2).centre();
        if (!is_below(a, level_) || !is_below(b, level_) || !(a.x < x && x < b.x)) return Outcome::failed;
        if (points_left_ < 0) return Outcome::undecided;
        const Point middle = at(x);
        const Outcome first = clear(a, middle);
        return first == Outcome::proved ? clear(middle, b) : first;
    }

    const Claim& claim_;
    const Quotient& r_;
    const Balls& poles_;
    Ball level_;
    double points_left_ = 0;
};

} // namespace

bool is_positive_definite(Balls matrix, std::size_t size) {
    for (std::size_t k = 0; k < size; ++k) {
        if (!(0 < matrix[k * size + k])) return false;
        for (std::size_t i = k + 1; i < size; ++i) {
            const Ball factor = matrix[k * size + i].conjugate() / matrix[k * size + k].real();
            for (std::size_t j = i; j < size; ++j)
                matrix[i * size + j] = matrix[i * size + j] - factor * matrix[k * size + j];
        }
    }
    return true;
}

std::optional<Balls> stable_poles(const Claim& claim, const Quotient& r, int growth) {
    const int degree = r.denominator.degree() + static_cast<int>(r.fixed.size());
    // On the axis, the poles of an even or an odd function stand on both sides.
    if (r.is_folded && !claim.discrete_time && (degree > 0 || r.power != 0)) return {};
    for (const Polynomial& p : r.numerators)
        if (!p.is_zero() && p.degree() + int(r.power > 0) > degree + growth) return {};
    std::optional<Balls> poles = enclosed_roots(r.denominator, r.bits);
    if (!poles) return {};
    poles->insert(poles->end(), r.fixed.begin(), r.fixed.end());
    for (Ball& pole : *poles) {
        const Ball s = claim.discrete_time ? (pole - 1) / (pole + 1) : pole;
        if (!(s < 0)) return {};
        pole = s / i_unit;
    }
    return poles;
}

Outcome prove_gain(const Claim& claim, const Quotient& r, const Balls& poles, const Ball& level, double most_work) {
    return Sweep(claim, r, poles, level).run(most_work);
}

} // namespace checker
