// The longest of the durations seen lately.
#pragma once

#include "mapping/core/time.hpp"

#include <algorithm>

namespace protocols {

/// A duration counts for at least `memory`, and for at most twice that. Only a later one makes it forgotten, so what
/// was learnt by day still holds in the morning.
class RecentLongest {
public:
    explicit RecentLongest(mapping::Duration memory) : memory_(memory) {}

    void add(mapping::Duration duration, mapping::Instant now) {
        if (now - since_ >= memory_) {
            older_ = newer_;
            newer_ = {};
            since_ = now;
        }
        newer_ = std::max(newer_, duration);
    }
    [[nodiscard]] mapping::Duration value() const { return std::max(older_, newer_); }

private:
    mapping::Duration memory_;
    mapping::Instant since_ = mapping::long_ago;
    mapping::Duration older_{};
    mapping::Duration newer_{};
};

} // namespace protocols
