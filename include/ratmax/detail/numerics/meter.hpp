// Counts the operations of the dense algebra, for the search's budget and for polling within a long step.
#pragma once

#include <functional>
#include <utility>

namespace ratmax::detail {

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

    /// For work that may be abandoned. Outside until_cancelled nobody holds a fit to fall back on, so there it goes on.
    void spend(double operations) {
        if (!note(operations) && is_cancellable_) throw Cancelled();
    }

    /// Runs the work, and returns early if the caller cancels it.
    template <class Work> void until_cancelled(const Work& work) {
        const Scope scope{is_cancellable_, std::exchange(is_cancellable_, true)};
        try {
            work();
        } catch (const Cancelled&) {
            return;
        }
    }

private:
    struct Cancelled {};

    /// Puts a flag back as it was.
    struct Scope {
        bool& flag;
        bool before;
        ~Scope() { flag = before; }
    };

    bool is_cancellable_ = false;
    double spent_ = 0;
    double asked_at_ = 0;
};

} // namespace ratmax::detail
