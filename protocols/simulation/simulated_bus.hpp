// Simulated inverters on one pair of wires: replies paced at the baud rate, and collisions.
#pragma once

#include "protocols/common/protocol.hpp"

namespace protocols {

class SimulatedBus {
public:
    /// Bytes that reach the master together, as from a USB adapter.
    struct Burst {
        Instant time;
        Bytes bytes;
    };

    explicit SimulatedBus(const Protocol& protocol) : protocol_(&protocol), deframer_(*protocol.codec) {}

    /// `count` inverters, one of each model in turn and then more of the last. `first` numbers the first of them.
    static SimulatedBus of(const Protocol& protocol, std::span<const std::string> models, std::size_t count,
                           const Sky& sky, int first = 0);

    void add(std::unique_ptr<SimulatedInverter> inverter) { inverters_.push_back(std::move(inverter)); }
    /// Makes the master hear itself, as some adapters do.
    void set_echo(bool echo) { echo_ = echo; }
    [[nodiscard]] const Protocol& protocol() const { return *protocol_; }
    [[nodiscard]] std::vector<std::uint16_t> fixed_addresses() const;

    /// What the master will hear for bytes that it began to send at `now`, in order of time.
    std::vector<Burst> hear(ByteView bytes, Instant now);

private:
    void answer(const Frame& request, Instant now, std::vector<Burst>& bursts);

    const Protocol* protocol_;
    Deframer deframer_;
    std::vector<std::unique_ptr<SimulatedInverter>> inverters_;
    bool echo_ = false;
    Instant last_byte_ = mapping::long_ago;
};

} // namespace protocols
