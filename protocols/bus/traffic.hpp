// What a bus has carried, and what has been learnt from it.
#pragma once

#include "protocols/bus/link_estimator.hpp"
#include "protocols/bus/rival.hpp"

namespace protocols {

struct Counts {
    std::uint64_t requests = 0;
    std::uint64_t replies = 0;
    std::uint64_t late_replies = 0; ///< that came after the wait for them was over
    std::uint64_t timeouts = 0;
    std::uint64_t echoes = 0;
    std::uint64_t bytes_heard = 0; ///< echoes and a server's greeting aside
    std::uint64_t frames_heard = 0;
    std::uint64_t garbage = 0;          ///< bytes that were no frame of any protocol
    std::uint64_t unprompted_bytes = 0; ///< those of them that came when nothing had been asked
    std::array<std::uint64_t, rejection_names.size()> rejected{}; ///< noise in bytes, the rest in frames

    void reject(Rejection why, std::size_t count = 1) { rejected.at(static_cast<std::size_t>(why)) += count; }
};

/// What has been added since.
Counts operator-(Counts later, const Counts& earlier);

/// It outlives a Channel, so that nothing is forgotten when a port is opened again.
struct Traffic : Counts {
    struct Entry {
        Instant time;
        bool sent;
        Frame frame;
    };
    static constexpr std::size_t kept_frames = 20;

    std::deque<Entry> recent;
    Instant last_frame = mapping::long_ago; ///< that was heard
    LinkEstimator link;
    Rival rival;
};

} // namespace protocols
