// Decides which power-limit requests become writes, so that an eager controller cannot wear out an EEPROM.
#pragma once

#include "mapping/control/outcome.hpp"
#include "mapping/image/device.hpp"

#include <deque>

namespace mapping {

struct WearLimits {
    Duration spacing = std::chrono::seconds{60};
    int writes_per_day = 50; ///< in any 24 hours
};

/// The part of a governor that outlives a restart.
struct LimitRecord {
    LimitRequest request;
    std::optional<Decimal> own;      ///< the inverter's limit before ours
    std::optional<Decimal> fallback; ///< where a timed limit returns to
    std::optional<WallTime> ends;
    std::vector<WallTime> writes;
};

/// One per inverter. It does no I/O: the caller performs the writes that it hands out, and reports back.
class LimitGovernor {
public:
    struct Write {
        Decimal percent;
        std::string origin;
        bool ends_timed_limit = false;
    };

    explicit LimitGovernor(WearLimits limits) : limits_(limits) {}

    /// The outcome, if it is known without a write. A request that is not enabled returns to the inverter's own limit.
    std::optional<Outcome> request(const LimitRequest& request, const std::string& origin, const Device& inverter,
                                   Instant now);
    /// The write that is due, already counted against the budget. `finish` must follow, once the device shows
    /// what was read back. Storing `record` before sending keeps the budget and the time-out through a crash.
    std::optional<Write> next_write(const Device& inverter, Instant now);
    void finish(const Outcome& outcome);
    /// Gives up a deferred write whose inverter has fallen silent.
    std::optional<Write> drop_if_silent(const Device& inverter);

    /// What model 123 reads back: the last request, or the limit in force if that request has failed or been lost.
    [[nodiscard]] LimitRequest shown(const Device& inverter) const;
    [[nodiscard]] LimitRecord record(const Now& now) const;
    void restore(const LimitRecord& record, const Now& now);

private:
    /// The inverter's limit as last read, and whether an unanswered write may have changed it since.
    struct Present {
        Decimal percent;
        bool certain;
    };

    [[nodiscard]] std::optional<Present> present(const Device& inverter) const;
    std::optional<Outcome> impose(const LimitRequest& request, const std::string& origin, Present current, Instant now);
    std::optional<Outcome> release(const std::string& origin, Present current, Instant now);
    std::optional<Outcome> aim(const Write& write, Present current, Instant now);
    [[nodiscard]] bool settled_at(Decimal percent, Present current) const;
    [[nodiscard]] bool wants_lasting_limit() const { return request_.enabled && request_.timeout.count() == 0; }
    [[nodiscard]] Instant next_allowed() const;
    void forget_old_writes(Instant now);
    /// The inverter is known to be at `percent`, with no write to come.
    void rest_at(Decimal percent);

    WearLimits limits_;
    LimitRequest request_;
    bool staged_ = false; ///< a client has written registers that it will read back
    std::optional<Decimal> own_;
    std::optional<Decimal> fallback_;
    Instant ends_ = never;
    int failed_ends_ = 0;
    Instant next_end_ = long_ago;   ///< after one that failed
    Instant unanswered_ = long_ago; ///< about when the last write ended, if nobody knows what became of it
    Instant last_turn_ = long_ago;  ///< of `next_write`
    std::optional<Write> waiting_;
    std::optional<Write> writing_;
    std::deque<Instant> writes_;
};

} // namespace mapping
