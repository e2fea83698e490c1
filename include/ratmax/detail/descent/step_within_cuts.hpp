// Finds a model's step within the cuts of the constraints, by conjugate gradients with projection.
#pragma once

#include <ratmax/detail/descent/norm_model.hpp>
#include <ratmax/detail/descent/simplex_program.hpp>

namespace ratmax::detail {

template <class Real> class StepWithinCuts {
public:
    Matrix<Real> x; ///< the step

    StepWithinCuts(const QuadraticModel<Real>& model, Meter& meter)
        : x(zero_matrix<Real>(model.gradient.size(), 1)), model_(model), meter_(meter), program_(meter),
          normals_(x.size(), 0), gradient_(model.gradient), modelled_(x) {}

    /// Their values are those after the coefficients have made this `change`, unless it is empty.
    void add_cuts(const Cuts<Real>& cuts, const Matrix<Real>& change = {}) {
        std::vector<Matrix<Real>> slopes = model_.slopes_of(cuts);
        for (Index j = 0; j < count(cuts); ++j) {
            Waiting next{cuts[j], std::move(slopes[j])};
            Cut<Real>& cut = next.cut;
            if (change.size() > 0) cut.value -= dot(next.slopes, change);
            // No cut on the poles may rule out the fit that the step starts from.
            if (cut.direction.size() == 0) cut.value = std::min(cut.value, Real(0));
            if (is_finite(cut.value) && is_finite(norm(next.slopes))) waiting_.push_back(std::move(next));
        }
    }

    /// Goes on from the last step, until the projected gradient has fallen far enough.
    void solve(int most_steps) {
        constexpr double accuracy = 0.1;
        constexpr double soon = 0.25;   // of the last line search
        constexpr double inside = 0.01; // of the step's length, for what is not linear in the constraints
        x = projected(x);
        Matrix<Real> direction = zero_matrix<Real>(x.size(), 1);
        Matrix<Real> last = direction;
        add_multiple(modelled_, Real(-1), x);
        if (norm(modelled_) > 0) add_multiple(gradient_, Real(-1), model_.curvature(modelled_));
        Real first = 0;
        Real last_fall = infinity<Real>();
        int step = 0;
        for (; step < most_steps; ++step) {
            Matrix<Real> down = x;
            add_multiple(down, Real(-reach_), gradient_);
            down = projected(std::move(down));
            note_multipliers();
            add_multiple(down, Real(-1), x);
            scale(down, Real(1 / reach_));
            const Real fall = -dot(gradient_, down);
            first = std::max(first, dot(down, down));
            if (!(fall > 0) || !(dot(down, down) > squared(accuracy) * first)) break;
            // Polak and Ribiere's share of the last direction; none if that would soon run into a cut.
            scale(direction, std::max(Real((dot(down, down) - dot(down, last)) / last_fall), Real(0)));
            add_multiple(direction, Real(1), down);
            if (!(dot(gradient_, direction) < 0) || room_along(direction) < soon * reach_) direction = down;
            last_fall = dot(down, down);
            last = std::move(down);
            const Matrix<Real> bent = model_.curvature(direction);
            const Real best = -dot(gradient_, direction) / dot(direction, bent);
            const Real length = std::min(best, room_along(direction));
            add_multiple(x, length, direction);
            add_multiple(gradient_, length, bent);
            reach_ = std::min(Real(1), best);
        }
        modelled_ = x;
        margin_ = inside * norm(x);
        x = projected(x);
    }

    /// The cuts on the values that hold the step back. A multiplier is the share of the error that a cut costs for each
    /// unit of its value.
    [[nodiscard]] Cuts<Real> active_cuts() const {
        Cuts<Real> active;
        for (const Cut<Real>& cut : cuts_)
            if (cut.multiplier > 0 && cut.direction.size() > 0) active.push_back(cut);
        return active;
    }

private:
    /// Most cuts never matter, so each waits until a step comes near it.
    struct Waiting {
        Cut<Real> cut;
        Matrix<Real> slopes; ///< by the coefficients
    };

    /// The simplex program has a cut of zeros, and the others so steep that they are met exactly.
    static constexpr double penalty = 1e5;

    /// The distance of a step from each cut, negative inside. A step is to end a little inside.
    [[nodiscard]] Matrix<Real> distances(const Matrix<Real>& step) const {
        constexpr double deepest = 0.01; // in the units of a cut
        Matrix<Real> all = inner(normals_, step, meter_);
        for (Index i = 0; i < all.size(); ++i)
            all(i) += cuts_[i].value / lengths_[i] + std::min(margin_, Real(deepest / lengths_[i]));
        return all;
    }

    [[nodiscard]] Real room_along(const Matrix<Real>& direction) const {
        constexpr double grazing = 1e-3; // a cosine
        const Matrix<Real> from = distances(x);
        const Matrix<Real> rises = inner(normals_, direction, meter_);
        const Real least = grazing * norm(direction);
        Real room = infinity<Real>();
        for (Index i = 0; i < rises.size(); ++i)
            if (rises(i) > least) room = std::min(room, Real(std::max(Real(-from(i)), Real(0)) / rises(i)));
        return room;
    }

    /// Hands those to the program that this step leaves little of their room. Returns whether there were any.
    bool take_cuts_near(const Matrix<Real>& step) {
        constexpr double little = 0.2;
        constexpr Index most_at_once = 16; // the farthest often settle the rest
        if (waiting_.empty()) return false;
        const Matrix<Real> change = model_.change_by(step);
        Vector<Real> excess(count(waiting_));
        for (Index i = 0; i < excess.size(); ++i)
            excess[i] =
                waiting_[i].cut.value * (waiting_[i].cut.value < 0 ? 1 - little : 1) + dot(waiting_[i].slopes, change);
        const Indices chosen = highest(excess, most_at_once);
        Matrix<Real> more(x.size(), 0);
        for (auto i = chosen.rbegin(); i != chosen.rend(); ++i) {
            if (!(excess[*i] > 0)) continue;
            Matrix<Real> normal = model_.whitened(waiting_[*i].slopes);
            lengths_.push_back(1 / normalize_columns(normal)[0]);
            cuts_.emplace_back(std::move(waiting_[*i].cut)).multiplier = 0;
            waiting_.erase(waiting_.begin() + *i);
            more = side_by_side(more, normal);
        }
        if (more.cols() == 0) return false;
        normals_ = side_by_side(normals_, more);
        if (program_.size() == 0) more = side_by_side(zero_matrix<Real>(x.size(), 1), more);
        scale(more, Real(penalty));
        program_.add_cuts(adjoint_of(more), std::vector<Real>(more.cols()));
        constants_.resize(cuts_.size());
        return true;
    }

    /// The nearest step within all cuts.
    Matrix<Real> projected(const Matrix<Real>& wanted) {
        constexpr double accuracy = 1e-6; // of the largest violation; a cut far from the samples is very steep
        Matrix<Real> step = wanted;
        take_cuts_near(step);
        while (!cuts_.empty()) {
            const Matrix<Real> outside = distances(wanted);
            for (Index i = 0; i < outside.size(); ++i) {
                program_.raise(i + 1, penalty * outside(i) - constants_[i]);
                constants_[i] += penalty * outside(i) - constants_[i];
            }
            program_.solve(Real(0),
                           Real(accuracy * std::max(*std::max_element(constants_.begin(), constants_.end()), Real(0))));
            step = program_.solution();
            const bool moved = norm(step) > 0;
            add_multiple(step, Real(1), wanted);
            if (!moved || !take_cuts_near(step)) break;
        }
        return step;
    }

    void note_multipliers() {
        for (Cut<Real>& cut : cuts_) cut.multiplier = 0;
        for (Index a = 0; a < count(program_.active()); ++a)
            if (const Index i = program_.active()[a] - 1; i >= 0)
                cuts_[i].multiplier = program_.multipliers()[a] * penalty / reach_ / lengths_[i];
    }

    const QuadraticModel<Real>& model_;
    Meter& meter_;
    std::vector<Waiting> waiting_;
    Cuts<Real> cuts_;
    SimplexProgram<Real> program_;
    Matrix<Real> normals_; ///< of those cuts, in the step's coordinates and of length 1
    std::vector<Real> lengths_, constants_;
    Matrix<Real> gradient_; ///< of the model, at the step `modelled_`
    Matrix<Real> modelled_;
    Real reach_ = 1; ///< how far the last line search went, in units of the gradient
    Real margin_ = 0;
};

} // namespace ratmax::detail
