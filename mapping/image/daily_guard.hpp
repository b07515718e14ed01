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
    /// No longer pause is taken to lie within one day.
    static constexpr Duration longest_gap = std::chrono::hours{12};
    /// A fall by day is believed when it has lasted this long.
    static constexpr Duration fall_after = std::chrono::minutes{2};

    struct Memory {
        Decimal value;  ///< what is published
        Decimal raw;    ///< the inverter's last figure
        Decimal offset; ///< value - raw: negative while yesterday's figure lingers, positive after a restart by day
        Instant last_output;
        bool night_over = false; ///< a new day has begun, and nothing has been made in it yet
    };

    /// `corrected`: what was published turns out to have been yesterday's figure.
    enum class Verdict : std::uint8_t { held, first, same_day, new_day, corrected };

    DailyGuard() = default;
    explicit DailyGuard(const Memory& memory) : memory_(memory), gap_in_doubt_(true) {}

    Verdict offer(Decimal raw, const Circumstances& at);
    /// Says when the memory that it was made with last saw production.
    void backdate(Instant last_output);

    [[nodiscard]] const std::optional<Memory>& memory() const { return memory_; }

private:
    Verdict take_first(Decimal raw, const Circumstances& at);
    Verdict begin_day(Memory& day, Decimal raw, const Circumstances& at);
    Verdict follow_fall(Memory& day, Decimal raw, const Circumstances& at);
    Verdict follow_rise(Memory& day, Decimal raw, const Circumstances& at);

    std::optional<Memory> memory_;
    std::optional<Decimal> undated_; ///< a first figure that may be yesterday's
    Instant resumed_ = long_ago;     ///< the end of the last pause that may have been a night
    Instant raw_changed_ = long_ago;
    Instant fell_ = never;
    bool offset_in_doubt_ = false; ///< the figure hidden as yesterday's may be today's
    bool gap_in_doubt_ = false;    ///< only the wall clock says how long ago the figure last moved
};

} // namespace mapping
