// Moves a few coefficients by a few ulps, and keeps the change if the largest error, as evaluated, falls.
#pragma once

#include <ratmax/detail/kernel/hard_arguments.hpp>
#include <ratmax/detail/kernel/rounding.hpp>
#include <ratmax/detail/kernel/tuning_domain.hpp>

namespace ratmax::detail {

template <class T, class Fine> class Tuner {
public:
    Tuner(const DesignPoints<T, Fine>& points, const CandidateLayout<T, Fine>& candidate,
          UlpEvaluator<T, Fine>& evaluator, TuningDomain<T, Fine>& domain)
        : candidate_(candidate), evaluator_(evaluator), runner_(candidate.circuit) {
        Rounder<T, Fine> rounder(points, candidate);
        coefficients_ = rounder.rounded();
        for (Index i = 0; i < count(coefficients_); ++i)
            if (candidate.circuit.slots[i] != 0 && coefficients_[i] != 0) movable_.push_back(i);
        for (Index j = 0; j < points.size(); ++j) guards_.push_back(Hard::entry(points.x[j], points.f[j], 0));
        runner_.set(coefficients_);
        noise_ = rounder.noise();
        blocks_ = domain.for_kernel(runner_, noise_);
        floor_ = evaluator_.estimate(runner_, *blocks_.all[0]) / 2 - UlpEvaluator<T, Fine>::doubt;
        if (passes_scan()) learn();
    }

    [[nodiscard]] const CandidateLayout<T, Fine>& candidate() const { return candidate_; }
    [[nodiscard]] const std::vector<T>& coefficients() const { return coefficients_; }
    /// The largest error on the tuning domain, in ulps.
    [[nodiscard]] double level() const { return level_; }
    [[nodiscard]] T worst_at() const { return worst_at_; }
    [[nodiscard]] double cost() const { return level_ * candidate_.handicap; }
    [[nodiscard]] double work_of_scan() const { return static_cast<double>(blocks_.all.size()) * Block::size; }

    void try_a_move() {
        evaluator_.work += Batch<T>::size;
        const std::vector<T> trial = moved();
        runner_.set(trial);
        if (!hard_.pass(runner_, level_, evaluator_.work) || !passes_scan() || !spares_scouts()) return;
        coefficients_ = trial;
        learn();
    }

private:
    using Hard = HardArguments<T>;
    static constexpr Index most_hard = 8192;

    double random() { return fraction_from(++seed_); }

    std::vector<T> moved() {
        constexpr double another = 0.6; // the chance of one more coefficient
        constexpr double further = 0.4; // and of one more ulp
        std::vector<T> trial = coefficients_;
        for (bool more = !movable_.empty(); more; more = random() < another) {
            T& coefficient = trial[movable_[static_cast<Index>(random() * static_cast<double>(movable_.size()))]];
            Rank ulps = 1;
            while (random() < further) ++ulps;
            coefficient = number_of_rank<T>(rank_of(coefficient) + (2 * random() < 1 ? ulps : -ulps));
        }
        return trial;
    }

    /// Whether the runner's errors are below the level on all blocks. If so, the highest are in `found_`.
    bool passes_scan() {
        found_.clear();
        double floor = floor_;
        const auto note = [&](T x, const Fine& truth, double ulps) {
            found_.push_back(Hard::entry(x, truth, ulps));
            if (!(ulps < level_)) return false;
            if (count(found_) == 2 * most_hard) {
                Hard::keep_highest(found_, most_hard);
                floor = found_.back().ulps;
            }
            return true;
        };
        const auto passes = [&](const Block* block) { return evaluator_.scan(runner_, *block, floor, note); };
        if (std::all_of(blocks_.all.begin(), blocks_.all.end(), passes)) return true;
        hard_.add(found_.back());
        guards_.push_back(found_.back());
        return false;
    }

    /// Whether the representatives' errors leave room below the level for what the rest of their regions may add.
    bool spares_scouts() {
        constexpr double unseen = 0.2; // of the noise
        const double ceiling = std::max(level_ - unseen * noise_, level_ * (1 - unseen));
        const auto note = [&](T x, const Fine& truth, double ulps) {
            guards_.push_back(Hard::entry(x, truth, ulps, ceiling / level_));
            hard_.add(guards_.back());
            return false;
        };
        return std::all_of(blocks_.representatives.begin(), blocks_.representatives.end(),
                           [&](const Block* block) { return evaluator_.scan(runner_, *block, ceiling, note); });
    }

    /// After a scan that has passed.
    void learn() {
        constexpr int lowering_parts = 4; // of the way from the level, where too few were hard
        while (found_.empty()) {
            floor_ = floor_ / 2 - UlpEvaluator<T, Fine>::doubt;
            level_ = infinity<double>();
            passes_scan();
        }
        Hard::keep_highest(found_, most_hard);
        level_ = found_.front().ulps;
        worst_at_ = found_.front().x;
        floor_ = count(found_) == most_hard ? found_.back().ulps : floor_ - (level_ - floor_) / lowering_parts;
        found_.insert(found_.end(), guards_.begin(), guards_.end());
        hard_.assign(found_);
    }

    const CandidateLayout<T, Fine>& candidate_;
    UlpEvaluator<T, Fine>& evaluator_;
    Runner<T> runner_;
    std::vector<T> coefficients_;
    Indices movable_;
    Blocks blocks_;
    double noise_ = 0;
    Hard hard_;
    std::vector<typename Hard::Entry> found_;
    std::vector<typename Hard::Entry> guards_; ///< design points, and all that have ruled a change out
    double level_ = infinity<double>();
    T worst_at_ = 0;
    double floor_ = 0; ///< lower errors do not make an argument hard
    std::uint64_t seed_ = 0;
};

} // namespace ratmax::detail
