// Another master on the same wires: what it speaks, its pace, and when it can be taken to have left.
#pragma once

#include "protocols/bus/recent_longest.hpp"
#include "protocols/wire/frame.hpp"

#include <set>

namespace protocols {

/// No data logger is known to poll less often.
inline constexpr mapping::Duration slowest_logger = std::chrono::minutes{5};

class Rival {
public:
    /// A sign of a master that speaks `codec`; null for Modbus RTU. `request` is the frame, if it was one of its own.
    void heard(const Codec* codec, const Frame* request, mapping::Instant now);

    [[nodiscard]] bool present(mapping::Instant now) const { return now < leaves_; }
    [[nodiscard]] const Codec* codec() const { return codec_; }
    /// How long it must have been quiet before the bus counts as free.
    [[nodiscard]] mapping::Duration patience() const { return leaves_ - last_; }

private:
    const Codec* codec_ = nullptr;
    mapping::Instant first_ = mapping::long_ago;
    mapping::Instant last_ = mapping::long_ago;
    mapping::Instant leaves_ = mapping::long_ago;
    RecentLongest pause_{std::chrono::minutes{30}};
    std::set<Bytes> requests_; ///< until its pace is known
    int repeats_ = 0;
};

} // namespace protocols
