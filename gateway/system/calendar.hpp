// The site's calendar, which is that of the system's time zone, or of the variable TZ.
#pragma once

#include "mapping/core/time.hpp"

#include <ctime>

namespace gateway {

inline std::chrono::sys_days local_day(mapping::WallTime time) {
    const auto seconds = static_cast<std::time_t>(mapping::whole_seconds(time.time_since_epoch()));
    std::tm local{};
    ::localtime_r(&seconds, &local);
    return std::chrono::floor<std::chrono::days>(time + std::chrono::seconds{local.tm_gmtoff});
}

} // namespace gateway
