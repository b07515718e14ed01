// The guarded counters of one device.
#pragma once

#include "mapping/image/daily_guard.hpp"
#include "mapping/image/record.hpp"

namespace mapping {

class Counters {
public:
    /// What one reading did to its counter.
    struct Step {
        /// `catch_up` is a rise that was doubtful.
        enum class Cause : std::uint8_t { none, first, rise, catch_up, correction, new_day };
        Cause cause = Cause::none;
        Decimal from{};
        Decimal to{};
        // The rest only for a lifetime counter.
        Decimal landing{};   ///< the first of the readings that have led to `to`
        Instant confirmed{}; ///< when `from` was last read
        Decimal most_per_hour{};
    };

    Step offer(Point point, Decimal reading, const Circumstances& at, const Now& now);

    /// Of a lifetime counter, whether or not it is on disk yet.
    [[nodiscard]] std::optional<Decimal> total(Point point) const;
    [[nodiscard]] CounterRecords records(const Now& now) const;
    void restore(const CounterRecords& records, const Now& now);

private:
    /// Nothing for a reading that is held back.
    std::optional<Step> offer_lifetime(Point point, Decimal reading, const Circumstances& at);
    std::optional<Step> offer_daily(Point point, Decimal reading, const Circumstances& at);

    std::map<Point, CounterGuard> lifetime_;
    std::map<Point, DailyGuard> daily_;
    std::map<Point, StoredTime> stored_; ///< of the counters that have not moved since the restart
};

} // namespace mapping
