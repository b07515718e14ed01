#include "protocols/simulation/simulated_bus.hpp"

#include <algorithm>

namespace protocols {

void collide(Bytes& bytes, ByteView other) {
    bytes.resize(std::max(bytes.size(), other.size()), 0xFF);
    for (std::size_t i = 0; i < other.size(); ++i) {
        if (bytes[i] != other[i]) {
            bytes[i] = static_cast<std::uint8_t>((bytes[i] & other[i]) ^ (0x91 + i));
        }
    }
}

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

void SimulatedBus::set_manner(const Manner& manner) {
    manner_ = manner;
    random_.seed(manner.seed);
}

std::vector<Frame> SimulatedBus::logger_requests() const {
    std::vector<Frame> requests;
    for (const auto& inverter : inverters_) {
        std::ranges::move(inverter->logger_requests(), std::back_inserter(requests));
    }
    return requests;
}

bool SimulatedBus::happens(double share) {
    return share > 0 && static_cast<double>(random_()) < share * static_cast<double>(std::minstd_rand::max());
}

void SimulatedBus::spoil(Bytes& reply) {
    if (const auto frames = happens(manner_.errors) ? frames_in(*protocol_->codec, reply) : std::vector<Frame>{};
        !frames.empty() && protocol_->error_reply) {
        reply = protocol_->codec->encode(protocol_->error_reply(frames.front(), static_cast<unsigned>(random_())));
    }
    if (happens(manner_.damage) && !reply.empty()) {
        const auto place = reply.begin() + static_cast<std::ptrdiff_t>(random_() % reply.size());
        if (random_() % 2 == 0) {
            reply.erase(place);
        } else {
            *place ^= static_cast<std::uint8_t>(1 + random_() % 255);
        }
    }
}

std::vector<SimulatedBus::Burst> SimulatedBus::hear(ByteView bytes, Instant now) {
    auto bursts = replies_to(bytes, now);
    if (echo_) {
        bursts.insert(bursts.begin(), {last_byte_, {bytes.begin(), bytes.end()}});
    }
    return bursts;
}

std::vector<SimulatedBus::Burst> SimulatedBus::replies_to(ByteView bytes, Instant now) {
    if (now - last_byte_ > protocol_->timing.byte_gap) {
        deframer_ = Deframer{*protocol_->codec};
    }
    last_byte_ = now + wire_time(bytes.size(), protocol_->timing.format);
    std::vector<Burst> bursts;
    auto pieces = deframer_.feed(bytes);
    if (protocol_->codec->cut_at_pause != nullptr) {
        std::ranges::move(deframer_.flush(), std::back_inserter(pieces));
    }
    for (const Piece& piece : pieces) {
        if (piece.frame && protocol_->codec->is_request(*piece.frame)) {
            answer(*piece.frame, last_byte_, bursts);
        }
    }
    return bursts;
}

void SimulatedBus::answer(const Frame& request, Instant now, std::vector<Burst>& bursts) {
    const LineFormat format = protocol_->timing.format;
    std::vector<SimulatedInverter::Reply> replies;
    for (const auto& inverter : inverters_) {
        if (auto reply = inverter->hear(request, now)) {
            reply->delay = manner_.delay.value_or(reply->delay);
            spoil(reply->bytes);
            replies.push_back(std::move(*reply));
        }
    }
    std::ranges::stable_sort(replies, {}, &SimulatedInverter::Reply::delay);
    // Those that begin together garble each other. One that finds the bus busy backs off, and so stays hidden.
    std::vector<SimulatedInverter::Reply> heard;
    for (auto& reply : replies) {
        if (heard.empty() || reply.delay >= heard.back().delay + wire_time(heard.back().bytes.size(), format)) {
            heard.push_back(std::move(reply));
        } else if (reply.delay - heard.back().delay < wire_time(1, format)) {
            collide(heard.back().bytes, reply.bytes);
        }
    }
    for (const auto& [delay, bytes] : heard) {
        Instant start = now + delay;
        for (std::size_t done = 0; done < bytes.size(); done += manner_.piece, start += manner_.gap) {
            const auto part = ByteView{bytes}.subspan(done, std::min(manner_.piece, bytes.size() - done));
            bursts.push_back({start + wire_time(done + part.size(), format), {part.begin(), part.end()}});
        }
    }
}

} // namespace protocols
