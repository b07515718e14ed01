// Learns how late replies come over one link and how they pause, and so how long to wait.
#pragma once

#include "protocols/bus/line.hpp"
#include "protocols/bus/recent_longest.hpp"

#include <deque>

namespace protocols {

/// A reply's delay runs from the end of its request to its own first byte, so it is the inverter's and the link's
/// together. No wait is ever shorter than the vendor's time.
class LinkEstimator {
public:
    /// The longest stall that is waited out. A reply that comes later is still recognised, and asked for again.
    static constexpr Duration longest_stall = std::chrono::seconds{6};

    void saw_reply(Duration delay, Instant now);
    /// A pause inside a frame that was given up, and then turned out to be whole.
    void saw_gap(Duration gap, Instant now) { gap_.add(gap, now); }
    void saw_timeout() { ++timeouts_; }
    void saw_bytes() { timeouts_ = 0; }

    /// For a request that most likely nobody answers: long enough for all but a stall.
    [[nodiscard]] Duration usual_wait(Duration reply_time, const Line& line) const;
    /// For a request to an inverter that is there: long enough for the stalls seen lately, and longer after a miss.
    [[nodiscard]] Duration patient_wait(Duration reply_time, const Line& line) const;
    /// The silence after which a frame that has begun is given up.
    [[nodiscard]] Duration longest_pause(Duration byte_gap, const Line& line) const;

    /// The delay that three replies in four stay within. Both are 0 until a reply has come.
    [[nodiscard]] Duration usual_delay() const { return usual_; }
    [[nodiscard]] Duration longest_delay() const { return longest_.value(); }

private:
    [[nodiscard]] Duration latency(const Line& line) const;

    std::deque<Duration> delays_;
    Duration shortest_{};
    Duration usual_{};
    RecentLongest longest_{std::chrono::minutes{10}};
    RecentLongest gap_{std::chrono::minutes{10}};
    int timeouts_ = 0; ///< since the last byte
};

} // namespace protocols
