// The outline of a kernel's making: sample, fit, lay out, round, tune, and measure.
#pragma once

#include <ratmax/detail/kernel/tuner.hpp>

#include <chrono>
#include <list>

namespace ratmax::detail {

template <class T> struct Made {
    std::string function;
    Circuit circuit;
    double ulps = 0;
    T worst_at = 0;
    std::int64_t arguments = 0; ///< on which it was measured, if they are a sample
};

template <class T, class Fine> class KernelMaker {
public:
    explicit KernelMaker(const Specification<T, Fine>& whole)
        : whole_(whole), spec_(one_side(whole)), points_(spec_), evaluator_(spec_) {
        step_ = {0, whole.type, infinity<double>(), 0};
    }

    Made<T> make(const std::string& name) {
        const Specification<T, Fine>& measured = is_mirrored() ? spec_ : whole_;
        const ExactFitter<T, Fine> fitter(spec_, points_);
        LayoutSearch<T, Fine> layouts(spec_, points_, fitter);
        const auto candidates = layouts.finalists([this] { poll(); });
        if (candidates.empty()) refuse_range();
        TuningDomain<T, Fine> domain(evaluator_);
        std::list<Tuner<T, Fine>> tuners;
        for (const CandidateLayout<T, Fine>& candidate : candidates) {
            tuners.emplace_back(points_, candidate, evaluator_, domain);
            if (!report(tuners.back().level())) break;
        }
        const Tuner<T, Fine>& winner = tournament(tuners);
        if (!is_finite(winner.level())) refuse_range();
        const Vector<Fine> coefficients = convert_all<Fine>(to_vector(winner.coefficients()));
        LayoutWriter<T, Fine> writer(spec_.options, points_.zeros, winner.candidate().layout, coefficients);
        if (spec_.options.symmetry == Symmetry::odd) writer.keep_sign_of_zero();
        Made<T> made{writer.text(name), writer.circuit()};
        // An error that is known to occur spares a close look at all lower ones.
        made.worst_at = std::clamp(winner.worst_at(), measured.from, measured.to);
        made.ulps = std::nextafter(spec_.ulps(made.circuit.at(made.worst_at), spec_.truth(made.worst_at)), -1.0);
        measure(made, measured);
        if (!is_finite(made.ulps)) refuse_range();
        return made;
    }

private:
    using Clock = std::chrono::steady_clock;

    [[noreturn]] static void refuse_range() {
        refuse("every kernel of the type has a pole on the interval, or passes the range of its numbers",
               "give a shorter interval, a lower degree, or scale the argument");
    }

    /// The longer one, which holds the mirror image of the other.
    static Specification<T, Fine> one_side(Specification<T, Fine> spec) {
        if (spec.is_symmetric() && spec.from < 0 && spec.to > 0) (spec.to >= -spec.from ? spec.from : spec.to) = 0;
        return spec;
    }

    /// Whether f has the symmetry to the last digit, so that one side tells of both.
    [[nodiscard]] bool is_mirrored() const {
        const bool odd = spec_.options.symmetry == Symmetry::odd;
        const Fine largest = largest_part(to_vector(points_.f));
        bool exactly = true;
        for (Index j = -1; j < points_.size() && spec_.is_symmetric(); ++j) {
            const T x = j < 0 ? 0 : points_.x[j];
            if (-x < whole_.from || -x > whole_.to) continue;
            const Fine image = whole_.truth(-x);
            const Fine mismatch = taxicab(Fine(whole_.truth(x) - (odd ? Fine(-image) : image)));
            if (mismatch > Fine(gross_mismatch) * largest)
                refuse_asymmetry("f is not " + std::string(odd ? "odd" : "even") + " at " + to_text(x),
                                 spec_.options.symmetry);
            exactly = exactly && mismatch == 0;
        }
        return exactly;
    }

    /// Each round has the same budget, and drops the worse half.
    const Tuner<T, Fine>& tournament(std::list<Tuner<T, Fine>>& tuners) {
        constexpr double scans = 300;
        // Some ten seconds. On a sample of doubles, tuning soon fits the sample more than the function.
        constexpr double most_work = UlpEvaluator<T, Fine>::takes_all ? 8e9 : 1e9;
        constexpr double nothing_to_gain = 0.51; // a correctly rounded result has half an ulp
        constexpr Index most_tuned = 8;
        const auto keep_best = [&tuners](Index wanted) {
            tuners.sort([](const auto& a, const auto& b) { return a.cost() < b.cost(); });
            while (count(tuners) > wanted) tuners.pop_back();
        };
        keep_best(most_tuned);
        const double budget = spec_.options.effort * std::min(scans * tuners.front().work_of_scan(), most_work);
        const double rounds = 1 + std::ceil(std::log2(static_cast<double>(tuners.size())));
        for (int round = 0; round < rounds; ++round) {
            for (Tuner<T, Fine>& tuner : tuners) {
                const double end = evaluator_.work + budget / rounds / static_cast<double>(tuners.size());
                while (evaluator_.work < end && tuner.level() > nothing_to_gain && !stopped_) {
                    const double before = tuner.level();
                    tuner.try_a_move();
                    if (tuner.level() < before) report(tuner.level());
                    else poll();
                }
            }
            keep_best((count(tuners) + 1) / 2);
        }
        return tuners.front();
    }

    /// On every float; or on the doubles that it was tuned on, and as many fresh ones.
    void measure(Made<T>& made, const Specification<T, Fine>& spec) {
        using Measuring = UlpEvaluator<T, Fine>;
        Measuring evaluator(spec);
        Runner<T> runner(made.circuit);
        const auto note = [&made](T x, const Fine&, double ulps) {
            std::tie(made.ulps, made.worst_at) = std::tie(ulps, x);
            return is_finite(ulps);
        };
        for (int sample = 0; sample < (Measuring::takes_all ? 1 : 2); ++sample)
            for (Index k = 0; k < evaluator.blocks(); ++k) {
                const Block block = evaluator.block(k, sample);
                if (!evaluator.scan(runner, Measuring::takes_all ? evaluator.without_curves(block) : block, made.ulps,
                                    note))
                    return;
                made.arguments += Block::size;
                poll();
            }
        step_.error = made.ulps;
        report(made.ulps);
    }

    bool report(double ulps) {
        step_.error = std::min(step_.error, ulps);
        if (spec_.options.on_step) stopped_ = !spec_.options.on_step(step_) || stopped_;
        ++step_.index;
        last_report_ = Clock::now();
        return !stopped_;
    }

    /// The clock decides only when the caller hears from us, so a search that is not stopped repeats exactly.
    void poll() {
        constexpr std::chrono::milliseconds interval(200);
        if (spec_.options.on_step && Clock::now() > last_report_ + interval) report(step_.error);
    }

    const Specification<T, Fine>& whole_;
    Specification<T, Fine> spec_;
    DesignPoints<T, Fine> points_;
    UlpEvaluator<T, Fine> evaluator_;
    Step step_;
    Clock::time_point last_report_ = Clock::now();
    bool stopped_ = false;
};

} // namespace ratmax::detail
