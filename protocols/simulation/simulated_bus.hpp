// Simulated inverters on one pair of wires: replies paced at the baud rate, and collisions.
#pragma once

#include "protocols/contract/protocol.hpp"
#include "protocols/simulation/simulated_inverter.hpp"

#include <random>

namespace protocols {

/// Two transmitters at once: where they differ, the receiver sees neither.
void collide(Bytes& bytes, ByteView other);

class SimulatedBus {
public:
    /// Bytes that reach the master together, as from a USB adapter.
    struct Burst {
        Instant time;
        Bytes bytes;
    };

    /// How the inverters answer.
    struct Manner {
        std::optional<Duration> delay{}; ///< before a reply, in place of each inverter's own
        std::size_t piece = 32;          ///< bytes that reach the master together
        Duration gap{};                  ///< between two pieces
        double errors = 0;               ///< the share of replies that are an error in place of the answer
        double damage = 0;               ///< the share of replies that have a byte changed or missing
        unsigned seed = 1;
    };

    explicit SimulatedBus(const Protocol& protocol) : protocol_(&protocol), deframer_(*protocol.codec) {}

    /// `count` inverters, one of each model in turn and then more of the last. `first` numbers the first of them.
    static SimulatedBus of(const Protocol& protocol, std::span<const std::string> models, std::size_t count,
                           const Sky& sky, int first = 0);

    void add(std::unique_ptr<SimulatedInverter> inverter) { inverters_.push_back(std::move(inverter)); }
    /// Makes the master hear itself, as some adapters do.
    void set_echo(bool echo) { echo_ = echo; }
    void set_manner(const Manner& manner);
    [[nodiscard]] bool echoes() const { return echo_; }
    /// One round of a data logger.
    [[nodiscard]] std::vector<Frame> logger_requests() const;
    [[nodiscard]] const Protocol& protocol() const { return *protocol_; }
    [[nodiscard]] std::vector<std::uint16_t> fixed_addresses() const;

    /// What the master will hear for bytes that it began to send at `now`, in order of time.
    std::vector<Burst> hear(ByteView bytes, Instant now);
    /// The same, without any echo.
    std::vector<Burst> replies_to(ByteView bytes, Instant now);

private:
    void answer(const Frame& request, Instant now, std::vector<Burst>& bursts);
    void spoil(Bytes& reply);
    bool happens(double share);

    const Protocol* protocol_;
    Deframer deframer_;
    std::vector<std::unique_ptr<SimulatedInverter>> inverters_;
    bool echo_ = false;
    Manner manner_;
    std::minstd_rand random_{manner_.seed};
    Instant last_byte_ = mapping::long_ago;
};

} // namespace protocols
