// The edge is mapped to the unit circle, where R less its term in s is K + sum c / (u - pole). Along the circle, the
// second derivative of a term is at most |c| (2 / d^3 + 1 / d^2), at the distance d from its pole. So over an arc of
// length h, the real part falls below the chord between its ends by at most h^2 / 8 times the sum of those. Arcs are
// halved until the ends have that much to spare.
#include "gain.hpp"

namespace checker {
namespace {

class Arcs {
public:
    /// The poles are points x of the upper half-plane.
    Arcs(const Claim& claim, const Quotient& r, const Balls& poles, Ball slack)
        : ports_(claim.inputs), slack_(std::move(slack)), bits_(r.bits), growing_(r.numerators.size()),
          constant_(growing_.size()) {
        Balls in_v;
        for (const Ball& x : poles) {
            const Ball s = x * Complex(0, 1);
            poles_.push_back((1 + s) / (1 - s));
            in_v.push_back(claim.discrete_time ? poles_.back() : s);
        }
        const Ball leading = r.denominator.leading_coefficient();
        for (std::size_t c = 0; c < constant_.size(); ++c) {
            const Polynomial& p = r.numerators[c];
            const Ball top = p.leading_coefficient() / leading;
            const int growth = p.degree() - static_cast<int>(poles.size());
            growing_[c] = growth > 0 ? top : Ball(0);
            // Where u is infinite, s is 1.
            const Ball one(1, r.bits);
            constant_[c] = !claim.discrete_time ? p(one) / r.below(one) - growing_[c] : growth == 0 ? top : Ball(0);
        }
        for (std::size_t k = 0; k < poles.size(); ++k) {
            const Ball slope = claim.discrete_time ? Ball(1) : 2 / ((1 - in_v[k]) * (1 - in_v[k]));
            const Ball unit = slope / leading / product_over(in_v, in_v[k], k);
            Balls& residues = residues_.emplace_back();
            for (const Polynomial& p : r.numerators) residues.push_back(p(in_v[k]) * unit);
            sizes_.push_back(size_of(residues));
        }
    }

    [[nodiscard]] bool has_lossless_growth(double share) const {
        const Ball allowed = size_of(growing_) * share;
        Balls skew(growing_.size());
        for (std::size_t k = 0; k < skew.size(); ++k) skew[k] = growing_[k] - growing_[transposed(k)].conjugate();
        return allowed.is_zero() || (size_of(skew) <= allowed && is_above(growing_, 0 - allowed));
    }

    Outcome run(double most_work) {
        constexpr double per_pole = 16; // products, besides one for each entry
        constexpr double past_pi = 3.1416;
        const auto entries = static_cast<double>(constant_.size());
        points_left_ = most_work / ((entries + per_pole) * static_cast<double>(poles_.size() + ports_));
        if (!std::all_of(sizes_.begin(), sizes_.end(), [](const Ball& size) { return std::isfinite(size.ceiling()); }))
            return Outcome::failed;
        const Ball end(past_pi, bits_);
        return clear(at(0 - end), at(end));
    }

private:
    struct Point {
        Ball angle;
        Balls values;
    };

    static Ball size_of(const Balls& entries) {
        Ball squares = 0;
        for (const Ball& entry : entries) squares = squares + entry.squared_size();
        return squares.root();
    }

    [[nodiscard]] std::size_t transposed(std::size_t k) const { return k % ports_ * ports_ + k / ports_; }

    Point at(const Ball& angle) {
        --points_left_;
        const Ball u = angle.turn();
        Point point{angle, constant_};
        for (std::size_t k = 0; k < poles_.size(); ++k) {
            const Ball term = 1 / (u - poles_[k]);
            for (std::size_t c = 0; c < constant_.size(); ++c)
                point.values[c] = point.values[c] + residues_[k][c] * term;
        }
        return point;
    }

    /// Whether the real part's eigenvalues are.
    [[nodiscard]] bool is_above(const Balls& values, const Ball& level) const {
        Balls part(values.size());
        for (std::size_t k = 0; k < part.size(); ++k)
            part[k] = (values[k] + values[transposed(k)].conjugate()) / 2 - (k == transposed(k) ? level : Ball(0));
        return is_positive_definite(std::move(part), ports_);
    }

    [[nodiscard]] bool is_clear(const Point& a, const Point& b) const {
        const Ball half = (b.angle - a.angle) / 2;
        const Ball middle = (a.angle + half).turn();
        Ball bend = 0;
        for (std::size_t k = 0; k < poles_.size(); ++k) {
            const Ball d = (middle - poles_[k]).size() - half;
            if (!(0 < d)) return false;
            bend = bend + sizes_[k] * (2 / d + 1) / (d * d);
        }
        const Ball level = bend * half * half / 2 - slack_;
        return is_above(a.values, level) && is_above(b.values, level);
    }

    Outcome clear(const Point& a, const Point& b) {
        if (is_clear(a, b)) return Outcome::proved;
        const Ball angle = ((a.angle + b.angle) / 2).centre();
        if (!is_above(a.values, 0 - slack_) || !(a.angle < angle && angle < b.angle)) return Outcome::failed;
        if (points_left_ < 0) return Outcome::undecided;
        const Point middle = at(angle);
        if (!is_above(middle.values, 0 - slack_)) return Outcome::failed;
        const Outcome first = clear(a, middle);
        return first == Outcome::proved ? clear(middle, b) : first;
    }

    std::size_t ports_;
    Ball slack_;
    slong bits_;
    Balls growing_, constant_; ///< the matrix of the term in s, and K
    Balls poles_, sizes_;
    std::vector<Balls> residues_;
    double points_left_ = 0;
};

} // namespace

Outcome prove_real_part(const Claim& claim, const Quotient& r, const Balls& poles, const Ball& slack, double share,
                        double most_work) {
    if (r.is_zero()) return Outcome::proved;
    if (r.power != 0) return Outcome::failed;
    Arcs arcs(claim, r, poles, slack);
    return arcs.has_lossless_growth(share) ? arcs.run(most_work) : Outcome::failed;
}

} // namespace checker
