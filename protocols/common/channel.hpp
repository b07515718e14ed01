// Requests and replies over a Line: timing, echoes, the count of what was dropped, and when to keep silent.
#pragma once

#include "protocols/common/frame.hpp"
#include "protocols/common/line.hpp"
#include "protocols/common/modbus_watch.hpp"
#include "protocols/common/task.hpp"

#include <deque>

namespace protocols {

struct Timing {
    int baud;
    Duration byte_gap;  ///< the longest pause inside a frame
    Duration spacing{}; ///< the least time from one request to the next
};

/// What a bus has carried. It outlives a Channel, so that the counts run on when a port is opened again.
struct Traffic {
    struct Entry {
        Instant time;
        bool sent;
        Frame frame;
    };
    static constexpr std::size_t kept_frames = 20;

    std::uint64_t requests = 0;
    std::uint64_t replies = 0;
    std::uint64_t timeouts = 0;
    std::uint64_t echoes = 0;
    std::uint64_t bytes_heard = 0; ///< echoes aside
    std::uint64_t frames_heard = 0;
    std::array<std::uint64_t, rejection_names.size()> rejected{}; ///< noise in bytes, the rest in frames
    std::deque<Entry> recent;
};

struct ChannelSettings {
    std::optional<int> baud{};
    std::optional<Duration> timeout{}; ///< replaces every reply time
    bool listen_only = false;
};

struct Answer {
    std::vector<Frame> frames;
    bool garbled = false; ///< bytes came that were no frame

    [[nodiscard]] bool anything() const { return garbled || !frames.empty(); }
};

class Channel {
public:
    /// How long a Modbus master must have been quiet before we speak again.
    static constexpr Duration hush_time = std::chrono::seconds{60};

    Channel(Line& line, const Codec& codec, const Timing& timing, ChannelSettings settings, Traffic& traffic);

    void use(const Codec& codec, const Timing& timing);
    [[nodiscard]] Instant now() const { return line_.now(); }
    [[nodiscard]] bool hushed() const { return now() < hushed_until_; }

    /// Ends at the first reply. Silence counts as a time-out only where a reply was `expected`.
    Task<Answer> ask(const Frame& request, Duration reply_time, bool expected = true) {
        return exchange(request, reply_time, false, expected);
    }
    /// For a request that many or none may answer: listens for the whole reply time.
    Task<Answer> gather(const Frame& request, Duration reply_time) {
        return exchange(request, reply_time, true, false);
    }
    /// Waits until there is something to look at, the deadline passes or the line is woken.
    Task<Answer> listen(Instant deadline);
    /// Listens like that, and counts any frame as unexpected.
    Task<> idle(Instant deadline);
    /// Counts a frame that was framed soundly but made no sense.
    void reject(Rejection why, std::size_t count = 1) { traffic_.rejected.at(static_cast<std::size_t>(why)) += count; }

private:
    Task<Answer> exchange(Frame request, Duration reply_time, bool broadcast, bool expected);
    Answer sort(std::vector<Piece> pieces);
    void keep_replies(const Frame& request, Answer heard, Answer& answer);
    void remember(const Frame& frame, bool sent);
    [[nodiscard]] Instant pause_begins() const { return last_byte_ + timing_.byte_gap + line_.latency(); }

    Line& line_;
    const Codec* codec_;
    Timing timing_;
    ChannelSettings settings_;
    Traffic& traffic_;
    Deframer deframer_;
    ModbusWatch modbus_;
    std::optional<Frame> last_request_; ///< while its echo may still come
    Instant last_sent_ = mapping::long_ago;
    Instant last_byte_ = mapping::long_ago;
    Instant hushed_until_ = mapping::long_ago;
};

} // namespace protocols
