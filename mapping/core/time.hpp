// Time as values: callers read the clocks and hand the result down.
#pragma once

#include <chrono>
#include <string>

namespace mapping {

using Duration = std::chrono::nanoseconds;
using Instant = std::chrono::time_point<std::chrono::steady_clock, Duration>;
using WallTime = std::chrono::sys_time<std::chrono::milliseconds>;

/// Before and after every real instant, yet far enough from the ends of the range to add to and subtract from.
inline constexpr Instant long_ago = Instant{} - std::chrono::years{50};
inline constexpr Instant never = Instant{} + std::chrono::years{200};

/// Both clocks at one moment. Every decision uses `steady`; `wall` only labels data and bridges a restart.
struct Now {
    Instant steady;
    WallTime wall;

    [[nodiscard]] WallTime wall_at(Instant instant) const;
    /// Places a stored time on the steady clock. One that lies in the future counts as now.
    [[nodiscard]] Instant steady_at_past(WallTime past) const;
};

/// A time from an earlier run. It is placed anew at each use, since the wall clock may be set only after the start.
struct StoredTime {
    WallTime wall;
    Instant loaded;

    [[nodiscard]] Instant placed(const Now& now) const;
};

/// "2026-06-21T12:00:00Z", or with milliseconds.
std::string rfc3339(WallTime time, bool milliseconds = false);

inline double to_seconds(Duration duration) { return std::chrono::duration<double>(duration).count(); }
inline long long whole_seconds(Duration duration) { return std::chrono::floor<std::chrono::seconds>(duration).count(); }

} // namespace mapping
