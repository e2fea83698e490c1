// The blocks on which a kernel is tuned: all of those where its error comes near the largest, and a few of the rest.
#pragma once

#include <ratmax/detail/kernel/ulp_evaluator.hpp>

#include <map>

namespace ratmax::detail {

struct Blocks {
    std::vector<const Block*> all;             ///< the likeliest to err come first
    std::vector<const Block*> representatives; ///< those that stand for a region far below the largest error
};

template <class T, class Fine> class TuningDomain {
public:
    explicit TuningDomain(UlpEvaluator<T, Fine>& evaluator) : evaluator_(evaluator) {
        constexpr Index most_regions = 1024;
        constexpr Index per_region = 2;
        region_size_ = (evaluator.blocks() + most_regions - 1) / most_regions;
        for (Index first = 0; first < evaluator.blocks(); first += region_size_) {
            const Index size = std::min(region_size_, evaluator.blocks() - first);
            const Index representatives = std::min(size, per_region);
            representatives_.emplace_back();
            for (Index k = 0; k < representatives; ++k)
                representatives_.back().push_back(evaluator.block(first + (2 * k + 1) * size / (2 * representatives)));
        }
    }

    /// `noise` is the part of the error that is rounding, in ulps.
    Blocks for_kernel(Runner<T>& runner, double noise) {
        constexpr double unseen = 0.3; // of the noise: what a region may add to what its representatives saw
        constexpr double drift = 0.05; // of the error: what tuning may shift from one region to another
        constexpr Index most_blocks = UlpEvaluator<T, Fine>::takes_all ? 1 << 16 : 1 << 14;
        std::multimap<double, Index, std::greater<>> regions;
        for (Index region = 0; region < count(representatives_); ++region) {
            double seen = 0;
            for (const Block& representative : representatives_[region])
                seen = std::max(seen, evaluator_.estimate(runner, representative));
            regions.emplace(seen, region);
        }
        Blocks blocks;
        for (const auto& [seen, region] : regions) {
            const bool is_hot = seen >= regions.begin()->first * (1 - drift) - unseen * noise;
            for (const Block& block :
                 is_hot&& count(blocks.all) < most_blocks ? whole(region) : representatives_[region]) {
                blocks.all.push_back(&block);
                if (!is_hot) blocks.representatives.push_back(&block);
            }
        }
        return blocks;
    }

private:
    const std::vector<Block>& whole(Index region) {
        std::vector<Block>& blocks = wholes_[region];
        for (Index k = region * region_size_ + count(blocks);
             k < std::min((region + 1) * region_size_, evaluator_.blocks()); ++k)
            blocks.push_back(evaluator_.block(k));
        return blocks;
    }

    UlpEvaluator<T, Fine>& evaluator_;
    Index region_size_ = 0;
    std::vector<std::vector<Block>> representatives_;
    std::map<Index, std::vector<Block>> wholes_;
};

} // namespace ratmax::detail
