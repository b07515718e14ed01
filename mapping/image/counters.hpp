// The guarded counters of one inverter.
#pragma once

#include "mapping/image/daily_guard.hpp"
#include "mapping/image/record.hpp"

namespace mapping {

class Counters {
public:
    /// What one reading did to its counter.
    struct Step {
        enum class Cause : std::uint8_t { none, first, rise, correction, new_day };
        Cause cause = Cause::none;
        Decimal from{};
        Decimal to{};
    };

    struct Output {
        std::optional<Decimal> rated_power;
        bool producing = false;
        bool low = true;
    };

    Step offer(Point point, Decimal reading, const Output& output, Instant now);

    [[nodiscard]] CounterRecords records(const Now& now) const;
    void restore(const CounterRecords& records, const Now& now);

private:
    Step offer_lifetime(Point point, Decimal reading, const Circumstances& at);
    Step offer_daily(Point point, Decimal reading, const Circumstances& at);

    std::map<Point, CounterGuard> lifetime_;
    std::map<Point, DailyGuard> daily_;
};

} // namespace mapping
