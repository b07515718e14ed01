// The one place where the clocks are read.
#pragma once

#include "mapping/core/time.hpp"

#include <functional>

namespace gateway {

using mapping::Duration;
using mapping::Instant;
using mapping::Now;
/// For the parts that tests run in virtual time.
using Clock = std::function<Now()>;

inline Instant steady_now() { return std::chrono::steady_clock::now(); }
inline Now clock_now() {
    return {steady_now(), std::chrono::floor<std::chrono::milliseconds>(std::chrono::system_clock::now())};
}

} // namespace gateway
