#include "protocols/simulation/simulated_bus.hpp"

#include <algorithm>

namespace protocols {
namespace {

constexpr std::size_t burst_size = 32;

/// Two transmitters at once: where they differ, the receiver sees neither.
void collide(Bytes& bytes, const Bytes& other) {
    bytes.resize(std::max(bytes.size(), other.size()), 0xFF);
    for (std::size_t i = 0; i < other.size(); ++i) {
        if (bytes[i] != other[i]) {
            bytes[i] = static_cast<std::uint8_t>((bytes[i] & other[i]) ^ (0x91 + i));
        }
    }
}

} // namespace

SimulatedBus SimulatedBus::of(const Protocol& protocol, std::span<const std::string> models, std::size_t count,
                              const Sky& sky, int first) {
    SimulatedBus bus{protocol};
    for (std::size_t i = 0; i < count; ++i) {
        bus.add(protocol.simulate(models[std::min(i, models.size() - 1)], first + static_cast<int>(i), sky));
    }
    return bus;
}

std::vector<std::uint16_t> SimulatedBus::fixed_addresses() const {
    std::vector<std::uint16_t> addresses;
    for (const auto& inverter : inverters_) {
        if (const auto address = inverter->fixed_address()) {
            addresses.push_back(*address);
        }
    }
    return addresses;
}

std::vector<SimulatedBus::Burst> SimulatedBus::hear(ByteView bytes, Instant now) {
    if (now - last_byte_ > protocol_->timing.byte_gap) {
        deframer_ = Deframer{*protocol_->codec};
    }
    last_byte_ = now + wire_time(bytes.size(), protocol_->timing.baud);
    std::vector<Burst> bursts;
    if (echo_) {
        bursts.push_back({last_byte_, {bytes.begin(), bytes.end()}});
    }
    for (const Piece& piece : deframer_.feed(bytes)) {
        if (piece.frame && protocol_->codec->is_request(*piece.frame)) {
            answer(*piece.frame, last_byte_, bursts);
        }
    }
    return bursts;
}

void SimulatedBus::answer(const Frame& request, Instant now, std::vector<Burst>& bursts) {
    const int baud = protocol_->timing.baud;
    std::vector<SimulatedInverter::Reply> replies;
    for (const auto& inverter : inverters_) {
        if (auto reply = inverter->hear(request, now)) {
            replies.push_back(std::move(*reply));
        }
    }
    std::ranges::stable_sort(replies, {}, &SimulatedInverter::Reply::delay);
    // Those that begin together garble each other. One that finds the bus busy backs off, and so stays hidden.
    std::vector<SimulatedInverter::Reply> heard;
    for (auto& reply : replies) {
        if (heard.empty() || reply.delay >= heard.back().delay + wire_time(heard.back().bytes.size(), baud)) {
            heard.push_back(std::move(reply));
        } else if (reply.delay - heard.back().delay < wire_time(1, baud)) {
            collide(heard.back().bytes, reply.bytes);
        }
    }
    for (const auto& [delay, bytes] : heard) {
        for (std::size_t done = 0; done < bytes.size(); done += burst_size) {
            const auto part = ByteView{bytes}.subspan(done, std::min(burst_size, bytes.size() - done));
            bursts.push_back({now + delay + wire_time(done + part.size(), baud), {part.begin(), part.end()}});
        }
    }
}

} // namespace protocols
