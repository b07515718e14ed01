// A simulated bus as a gateway meets it: behind a slow link or a serial server, and with a data logger on it.
#pragma once

#include "protocols/simulation/simulated_bus.hpp"

#include <map>

namespace protocols {

struct SiteFaults {
    Duration latency{};   ///< there and back
    Duration stall{};     ///< how long the link stands still; nothing is lost, and all keeps its order
    int stall_every = 12; ///< requests. A stall holds up the reply and the request in turn.
    std::string banner{}; ///< sent on each connection
    bool telnet = false;
    std::optional<Duration> logger{}; ///< the time from one round of another master to the next
    Duration logger_from{};
    std::optional<Duration> logger_until{};
};

/// Transmissions that overlap on the wire garble each other.
class SimulatedSite {
public:
    SimulatedSite(SimulatedBus bus, SiteFaults faults, Instant now);

    [[nodiscard]] const SimulatedBus& bus() const { return bus_; }
    /// A gateway has connected. What was on its way to the one before is lost.
    void connect(Instant now);
    /// What the gateway sends.
    void hear(ByteView bytes, Instant now);
    /// When `take` next has something to do.
    [[nodiscard]] Instant due() const;
    /// What has reached the gateway by now.
    Bytes take(Instant now);

private:
    struct Transmission {
        Instant start;
        Bytes bytes;
        bool audible;
    };

    [[nodiscard]] Instant across_the_link(Instant time) const;
    Bytes without_telnet(ByteView bytes);
    void transmit(const Bytes& request, Instant start, bool audible);
    bool put_on_wire(Instant end, Bytes bytes, bool audible);
    void run_logger();

    SimulatedBus bus_;
    SiteFaults faults_;
    std::deque<SimulatedBus::Burst> upward_;    ///< by when they reach the wire
    std::multimap<Instant, Transmission> wire_; ///< by their end
    std::deque<SimulatedBus::Burst> downward_;  ///< by when they reach the gateway
    Instant port_free_ = mapping::long_ago;
    Instant stall_ends_ = mapping::long_ago;
    int requests_ = 0;
    Bytes command_; ///< of telnet, while it is not whole
    std::deque<Frame> round_;
    Instant round_began_;
    Instant logger_due_;
    Instant logger_leaves_;
};

} // namespace protocols
