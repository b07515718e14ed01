// Turns an inverter's "energy today" into a figure that starts at 0 each morning and rises until the next.
#pragma once

#include "mapping/image/counter_guard.hpp"

namespace mapping {

/// Days are told apart by the pause in production, never by the wall clock.
class DailyGuard {
public:
    /// A pause in production at least this long is a night.
    static constexpr Duration shortest_night = std::chrono::hours{4};
    /// After this long a pause, the inverter clearing its figure is its midnight rather than a restart.
    static constexpr Duration shortest_evening = std::chrono::hours{1};
    /// Yesterday's figure can survive this long into the morning.
    static constexpr Duration longest_hangover = std::chrono::hours{2};

    struct Memory {
        Decimal value;  ///< what is published
        Decimal raw;    ///< the inverter's last figure
        Decimal offset; ///< value - raw: negative while yesterday's figure lingers, positive after a restart by day
        Instant last_output;
        bool night_over = false; ///< the current pause has already begun a new day
    };

    enum class Verdict : std::uint8_t { held, first, same_day, new_day };

    DailyGuard() = default;
    DailyGuard(const Memory& memory, Instant now) : memory_(memory), day_began_(now) {}

    Verdict offer(Decimal raw, const Circumstances& at);

    [[nodiscard]] const std::optional<Memory>& memory() const { return memory_; }

private:
    void begin_day(Memory& day, Decimal raw, const Circumstances& at);
    bool continue_day(Memory& day, Decimal raw, const Circumstances& at);

    std::optional<Memory> memory_;
    Instant day_began_;
    Instant raw_changed_ = long_ago;
    int doubts_ = 0; ///< readings in a row that do not follow from the last accepted one
};

} // namespace mapping
