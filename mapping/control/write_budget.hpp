// How often an inverter may be written to, so that an eager controller cannot wear out its EEPROM.
#pragma once

#include "mapping/core/time.hpp"

#include <deque>
#include <vector>

namespace mapping {

struct WearLimits {
    Duration spacing = std::chrono::seconds{60};
    int writes_per_day = 50; ///< in any 24 hours
};

class WriteBudget {
public:
    explicit WriteBudget(WearLimits limits) : limits_(limits) {}

    [[nodiscard]] const WearLimits& limits() const { return limits_; }
    void set_limits(WearLimits limits) { limits_ = limits; }
    [[nodiscard]] bool spent(Instant now) const;
    [[nodiscard]] Instant next_allowed() const;
    /// For a write that the budget may not stop. While those fail, each waits longer than the one before.
    [[nodiscard]] Instant next_unbudgeted() const { return next_unbudgeted_; }

    void spend(bool unbudgeted, Instant now);
    /// The last write has not reached the inverter.
    void refund() { writes_.pop_back(); }
    void note_success();

    [[nodiscard]] std::vector<WallTime> record(const Now& now) const;
    void restore(const std::vector<WallTime>& writes, const Now& now);

private:
    WearLimits limits_;
    std::deque<Instant> writes_;
    int failures_ = 0;
    Instant next_unbudgeted_ = long_ago;
};

} // namespace mapping
