// Requests and replies over a Line: how long to wait, what each frame is, and when to keep silent.
#pragma once

#include "protocols/bus/ledger.hpp"
#include "protocols/bus/receiver.hpp"
#include "protocols/bus/task.hpp"

namespace protocols {

struct Timing {
    LineFormat format;
    Duration byte_gap;  ///< the longest pause inside a frame
    Duration spacing{}; ///< the least time from one request to the next; longer at a lower baud rate
    Duration quiet{};   ///< the least time from a reply's last byte to the next request
};

struct ChannelSettings {
    std::optional<int> baud{};
    std::optional<Duration> timeout{}; ///< replaces every reply time
    bool listen_only = false;
    std::optional<Parity> parity{};
    std::optional<int> stop_bits{};

    /// A protocol's own format, with what these settings replace.
    [[nodiscard]] LineFormat format(const LineFormat& usual) const {
        return {baud.value_or(usual.baud), parity.value_or(usual.parity), stop_bits.value_or(usual.stop_bits)};
    }
};

struct Answer {
    std::vector<Frame> frames;
    bool garbled = false;  ///< bytes came that were no frame
    bool withheld = false; ///< the request was never sent, since the bus is not ours
    Duration took{};       ///< from the start of the request to the last byte heard

    [[nodiscard]] bool anything() const { return garbled || !frames.empty(); }
};

class Channel {
public:
    /// Nothing is sent for this long after a port has opened. A SolaX in meter mode asks at least once a second.
    static constexpr Duration first_listen = std::chrono::milliseconds{1550};

    /// Frames of all `codecs` are recognised, whichever is in use.
    Channel(Line& line, std::span<const Codec* const> codecs, ChannelSettings settings, Traffic& traffic);

    /// Must come before anything else.
    void use(const Codec& codec, const Timing& timing);
    [[nodiscard]] Instant now() const { return line_.now(); }
    [[nodiscard]] const Traffic& traffic() const { return traffic_; }
    [[nodiscard]] const LineFormat& format() const { return timing_.format; }
    /// What `use` would put the wire at for a protocol's `usual` format. Nothing if the wire is beyond our reach.
    [[nodiscard]] std::optional<LineFormat> format_for(const LineFormat& usual) const {
        return line_.sets_format() ? std::optional{settings_.format(usual)} : std::nullopt;
    }
    [[nodiscard]] bool remote() const { return line_.remote(); }
    /// Whether the bus is another master's.
    [[nodiscard]] bool hushed() const { return settings_.listen_only || traffic_.rival.present(now()); }
    [[nodiscard]] Instant listens_until() const { return std::max(made_, line_.opened()) + first_listen; }

    /// Ends at the first reply. Where one is `expected`, stalls are waited out and silence counts as a time-out.
    Task<Answer> ask(const Frame& request, Duration reply_time, bool expected = true);
    /// For a request that many or none may answer: listens for the whole reply time. While nothing at all comes, it
    /// listens `longer` too, in case the link is slower than it is known to be.
    Task<Answer> gather(const Frame& request, Duration reply_time, Duration longer = {});
    /// Leaves the wire alone for `turn`, whatever the link's latency, so that the reply may well come as a late one.
    Task<Answer> sound(const Frame& request, Duration turn);
    /// Listens until the next request may go. False if a different reply to the last request has come by then.
    Task<bool> stays_the_only(Frame reply);
    /// Waits until something has been heard, the deadline passes or the line is woken.
    Task<> listen(Instant deadline);
    /// Listens until the deadline, or until the bus turns out to be another master's.
    Task<> look_out(Instant deadline);

    /// Replies that have come after their exchange ended, each given out once.
    std::vector<Frame> take_late() { return take_late(receiver_.codec()); }
    std::vector<Frame> take_late(const Codec& codec);
    /// The frames of another master and its inverters, each given out once.
    std::vector<Heard::Arrival> take_overheard() { return std::exchange(overheard_, {}); }
    /// Counts a frame that was framed soundly but made no sense.
    void reject(Rejection why) { traffic_.reject(why); }

private:
    enum class Wait : std::uint8_t { patient, usual, whole, turn };
    /// The exchange under way.
    struct Exchange {
        Wait wait;
        Duration reply_time;
        Instant sent;
        Instant deadline;
        Answer answer{};
        std::size_t garbage = 0;
        std::optional<Heard::Arrival> doubtful{};
        Duration doubtful_delay{};
    };

    Task<Answer> exchange(Frame request, Wait wait, Duration reply_time, Duration longer);
    Task<> await_turn();
    Task<> await_replies();
    void sort(Heard heard);
    void sort_garbage(const Heard& heard);
    void take_back_garbage(std::size_t size);
    void sort_frame(Heard::Arrival& arrival);
    void take_answer(Heard::Arrival& arrival);
    void take_doubtful(Heard::Arrival& arrival, Instant asked);
    void keep_late(Heard::Arrival& arrival, Duration delay);
    void take_stranger(Heard::Arrival& arrival);
    void remember(const Frame& frame, bool sent);
    [[nodiscard]] Duration first_byte_wait(Wait wait, Duration reply_time) const;
    [[nodiscard]] Instant pause_begins() const;

    Line& line_;
    ChannelSettings settings_;
    Traffic& traffic_;
    Timing timing_{};
    Receiver receiver_;
    Ledger ledger_;
    std::optional<Exchange> exchange_;
    std::vector<Heard::Arrival> late_;
    std::optional<Frame> repeat_; ///< the latest reply to a request that had had one
    std::vector<Heard::Arrival> overheard_;
    std::deque<Instant> strays_; ///< when replies came that nobody here had asked for
    std::size_t bytes_received_ = 0;
    Instant made_;
    Instant last_sent_ = mapping::long_ago;
    Instant speed_changed_ = mapping::long_ago;
};

} // namespace protocols
