// Runs a kernel on billions of arguments. They go in blocks, on most of which a parabola predicts f to a small part of
// an ulp. f itself is called where it does not, and wherever the error is high enough to matter.
#pragma once

#include <ratmax/detail/kernel/layout.hpp>

namespace ratmax::detail {

/// A circuit with its coefficients in place.
template <class T> class Runner {
public:
    explicit Runner(const Circuit& circuit) : circuit_(&circuit), slots_(circuit.tape.slots(Batch<T>::all)) {}

    void set(const std::vector<T>& coefficients) {
        for (Index i = 0; i < count(coefficients); ++i)
            if (Batch<T>& slot = slots_[circuit_->slots[i]]; slot.at[0] != coefficients[i])
                std::fill_n(slot.at, Batch<T>::size, coefficients[i]);
    }

    Batch<T>& arguments() { return slots_[Tape::x]; }

    const Batch<T>& run() {
        circuit_->tape.run(slots_);
        return slots_[circuit_->result];
    }

private:
    const Circuit* circuit_;
    std::vector<Batch<T>> slots_;
};

/// Evenly spaced arguments in one binade.
struct Block {
    static constexpr int size = 1024;
    Rank first = 0;
    /// f is base + (c0 + c1 i + c2 i^2) / scale^2 at the i-th argument, and an ulp is at least 1 / scale^2.
    double base = 0;
    std::array<double, 2> scale{}; ///< in two factors, since one could overflow; 0 if f is not smooth enough
    std::array<double, 3> c{};
};

template <class T, class Fine> class UlpEvaluator {
public:
    /// Floats are few enough to take them all. Doubles are an odd stride apart, so that all their digits vary.
    static constexpr bool takes_all = std::is_same_v<T, float>;
    static constexpr Rank stride = takes_all ? 1 : (1 << 20) - 1;
    /// In ulps, by how much the parabola may miss f. For a double, f itself has only a few digits more.
    static constexpr double tolerance = takes_all ? 1.0 / 1024 : 1.0 / 256;
    /// And so by how much an estimate may be off.
    static constexpr double doubt = 4 * tolerance;
    /// A call of f costs about as much as this many runs of the kernel.
    static constexpr int work_of_call = takes_all ? 16 : 64;

    explicit UlpEvaluator(const Specification<T, Fine>& spec)
        : spec_(spec), low_(rank_of(spec.from)), high_(rank_of(spec.to)) {}

    /// Counted in arguments at which the kernel was run.
    double work = 0;

    [[nodiscard]] Index blocks() const {
        constexpr Index sampled = 1 << 16;
        return takes_all ? (aligned(high_) - aligned(low_)) / span + 1 : sampled;
    }

    /// The k-th, roughly from left to right. Of a sample, the first half is spread by value and the second over the
    /// binades, and each `sample` has other arguments.
    [[nodiscard]] Block block(Index k, std::uint64_t sample = 0) {
        if (takes_all) return predicted(aligned(low_) + k * span);
        const Index half = blocks() / 2;
        const std::uint64_t seed = scrambled(sample * blocks() + k + 1);
        // The first and the last lie on the ends.
        const long double share = std::clamp((k % half + fraction_from(seed) - 1) / (half - 2.0L), 0.0L, 1.0L);
        const Rank rank = k < half ? rank_of(static_cast<T>(spec_.from * (1 - share) + spec_.to * share))
                                   : static_cast<Rank>(low_ * (1 - share) + high_ * share);
        return predicted(aligned(std::clamp(rank, low_, high_)) + static_cast<Rank>(seed % Block::size));
    }

    /// The same near 0, where most floats lie, if f is a line there to a millionth of an ulp. Otherwise one that calls
    /// f throughout, since even a line may have a narrow spike.
    [[nodiscard]] Block without_curves(Block block) const {
        constexpr double straight = 1e-6;
        constexpr T near_zero = 1.0 / 1024; // of the interval's reach
        const bool is_near_zero = std::abs(argument(block.first, 0)) < near_zero * std::max(-spec_.from, spec_.to);
        if (!is_near_zero || std::abs(block.c[2]) * Block::size * Block::size > straight) block.scale = {};
        return block;
    }

    /// About the largest error on the block.
    double estimate(Runner<T>& runner, const Block& block) {
        double most = 0;
        if (block.scale[0] == 0)
            scan(runner, block, most, [&most](T, const Fine&, double ulps) {
                most = ulps;
                return true;
            });
        for (int start = 0; start < Block::size && block.scale[0] != 0; start += batch)
            most = std::max(most, screen(runner, block, start));
        return most;
    }

    /// Calls found(x, f(x), ulps) for each argument whose error is above `floor`, which it may raise. False, as soon as
    /// that returns false.
    template <class Found> bool scan(Runner<T>& runner, const Block& block, const double& floor, const Found& found) {

        const double shrink = 1 - 4 * static_cast<double>(epsilon<float>());
        const bool smooth = block.scale[0] != 0;
        for (int start = 0; start < Block::size; start += batch) {
            if (smooth && screen(runner, block, start) < floor * shrink - doubt) continue;
            if (!smooth) run_plainly(runner, block, start);
            for (int j = 0; j < batch; ++j) {
                if (smooth && std::abs(errors_.at[j]) < floor * shrink - doubt) continue;
                const T x = runner.arguments().at[j];
                const Fine truth = spec_.truth(x);
                const double ulps = spec_.ulps(results_->at[j], truth);
                work += work_of_call;
                if (ulps > floor && !found(x, truth, ulps)) return false;
            }
        }
        return true;
    }

private:
    static constexpr int batch = Batch<T>::size;
    static constexpr Rank span = Block::size * (takes_all ? 1 : stride + 1);

    static Rank aligned(Rank rank) { return rank - (rank % span + span) % span; }

    [[nodiscard]] T argument(Rank first, int i) const {
        return number_of_rank<T>(std::clamp(first + i * stride, low_, high_));
    }

    Block predicted(Rank first) {
        constexpr int last = Block::size - 1;
        constexpr int middle = Block::size / 2;
        constexpr int checked = Block::size / 5; // where a cubic term would show most
        Block block{first};
        if (first < low_ || first + last * stride > high_) return block;
        const auto f = [&](int i) { return spec_.truth(argument(first, i)); };
        const Fine start = f(0);
        const Fine end = f(last);
        const Fine slope = (f(middle) - start) / middle;
        const Fine bend = ((end - start) / last - slope) / (last - middle);
        const Fine rise = slope - bend * middle;
        const Fine least = std::min(taxicab(start), taxicab(end)) - taxicab(bend) * middle * middle;
        const Fine ulp = ulp_of<T>(least);
        work += 4 * work_of_call;
        if (!(least > 0) || (start < 0) != (end < 0) ||
            !(taxicab(Fine(f(checked) - start - checked * (rise + checked * bend))) < ulp * Fine(tolerance)))
            return block;
        block.base = static_cast<T>(start);
        const int exponent = 1 - exponent_of(ulp);
        block.scale = {std::ldexp(1.0, exponent / 2), std::ldexp(1.0, exponent - exponent / 2)};
        block.c = {static_cast<double>((start - block.base) / ulp), static_cast<double>(rise / ulp),
                   static_cast<double>(bend / ulp)};
        return block;
    }

    void run_plainly(Runner<T>& runner, const Block& block, int start) {
        runner.arguments().fill([&](int j) { return argument(block.first, start + j); });
        results_ = &runner.run();
        work += batch;
    }

    /// Runs one batch, and returns the largest of its errors by the parabola. A block's scale can only overstate them.
    double screen(Runner<T>& runner, const Block& block, int start) {
        const Rank first = block.first + start * stride;
        // A number's bits are its rank, with the sign set apart.
        const auto bits = same_bits<BitsOf<T>>(number_of_rank<T>(first));
        const auto step = static_cast<BitsOf<T>>(first < 0 ? -stride : stride);
        vectorised([&] { runner.arguments().fill([=](int j) { return same_bits<T>(BitsOf<T>(bits + j * step)); }); });
        results_ = &runner.run();
        work += batch;
        const float most = vectorised([&, r = results_->at] {
            errors_.fill([r, start, base = block.base, scale = block.scale, c = block.c](int j) {
                const double i = start + j;
                return static_cast<float>((r[j] - base) * scale[0] * scale[1] - (c[0] + i * (c[1] + i * c[2])));
            });
            return errors_.largest();
        });
        return is_nan(most) ? infinity<double>() : most;
    }

    const Specification<T, Fine>& spec_;
    Rank low_, high_;
    const Batch<T>* results_ = nullptr;
    Batch<float> errors_;
};

} // namespace ratmax::detail
