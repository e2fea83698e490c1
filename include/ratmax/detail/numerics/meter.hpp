// Counts the operations of the dense algebra. The count is the search's budget, and the pulse of a long step.
#pragma once

#include <functional>

namespace ratmax::detail {

/// Unwinds a step that the caller has cancelled, as far as whoever holds the best fit so far.
struct Cancelled {};

template <class Work> void until_cancelled(const Work& work) {
    try {
        work();
    } catch (const Cancelled&) {
        return;
    }
}

class Meter {
public:
    /// Asked now and then; false once the work at hand is to be abandoned.
    std::function<bool()> goes_on;

    [[nodiscard]] double spent() const { return spent_; }

    [[nodiscard]] bool is_wanted() const { return !goes_on || goes_on(); }

    /// For work that must be finished in any case. Returns what goes_on said.
    bool note(double operations) {
        constexpr double between_questions = 1e5; // a tenth of a second in software arithmetic
        spent_ += operations;
        if (!goes_on || spent_ < asked_at_ + between_questions) return true;
        asked_at_ = spent_;
        return goes_on();
    }

    void spend(double operations) {
        if (!note(operations)) throw Cancelled();
    }

private:
    double spent_ = 0;
    double asked_at_ = 0;
};

} // namespace ratmax::detail
