// How long to leave a broker alone that turns us away, or that keeps throwing us out.
#pragma once

#include "gateway/system/clock.hpp"

#include <algorithm>

namespace gateway {

class Backoff {
public:
    /// A connection that lasts this long shows that the trouble is over.
    static constexpr Duration settled = std::chrono::seconds{30};
    static constexpr Duration shortest = std::chrono::seconds{1};

    /// 1, 1, 2, 4 and then 8 s, so that a fault still ends within 10 s of its cause.
    Duration next() { return shortest * (1 << std::clamp(failures_++ - 1, 0, 3)); }
    void reset() { failures_ = 0; }

private:
    int failures_ = 0;
};

} // namespace gateway
