#include "mapping/core/time.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace mapping {
namespace chrono = std::chrono;

WallTime Now::wall_at(Instant instant) const { return wall + chrono::round<chrono::milliseconds>(instant - steady); }

Instant Now::steady_at_past(WallTime past) const {
    const WallTime earliest = wall - chrono::years{20};
    return steady - (wall - std::clamp(past, earliest, wall));
}

Instant StoredTime::placed(const Now& now) const { return std::min(now.steady_at_past(wall), loaded); }

std::string rfc3339(WallTime time, bool milliseconds) {
    const auto midnight = chrono::floor<chrono::days>(time);
    const chrono::year_month_day date{midnight};
    const chrono::hh_mm_ss clock{time - midnight};
    return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}{}Z", int{date.year()}, unsigned{date.month()},
                       unsigned{date.day()}, clock.hours().count(), clock.minutes().count(), clock.seconds().count(),
                       milliseconds ? fmt::format(".{:03}", clock.subseconds().count()) : "");
}

} // namespace mapping
