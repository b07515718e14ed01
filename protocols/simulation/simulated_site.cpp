#include "protocols/simulation/simulated_site.hpp"

#include <algorithm>

namespace protocols {
namespace {

using namespace std::chrono_literals;

constexpr std::uint8_t telnet_escape = 0xFF;
/// It will echo, it will send no go-ahead, and both sides are to be binary.
constexpr auto telnet_opening =
    std::to_array<std::uint8_t>({0xFF, 0xFB, 0x01, 0xFF, 0xFB, 0x03, 0xFF, 0xFD, 0x00, 0xFF, 0xFB, 0x00});

} // namespace

SimulatedSite::SimulatedSite(SimulatedBus bus, SiteFaults faults, Instant now)
    : bus_(std::move(bus)), faults_(std::move(faults)),
      logger_due_(faults_.logger ? now + faults_.logger_from : mapping::never),
      logger_leaves_(faults_.logger_until ? now + *faults_.logger_until : mapping::never) {}

Instant SimulatedSite::across_the_link(Instant time) const { return std::max(time + faults_.latency / 2, stall_ends_); }

void SimulatedSite::connect(Instant now) {
    downward_.clear();
    command_.clear();
    stall_ends_ = mapping::long_ago;
    Bytes opening;
    if (faults_.telnet) {
        append(opening, telnet_opening);
    }
    opening.insert(opening.end(), faults_.banner.begin(), faults_.banner.end());
    downward_.push_back({across_the_link(now), opening});
}

/// A command is the escape, a verb and an option. An escape that a client forgot to double costs it data.
Bytes SimulatedSite::without_telnet(ByteView bytes) {
    Bytes data;
    for (const std::uint8_t byte : bytes) {
        if (command_.empty() && byte != telnet_escape) {
            data.push_back(byte);
            continue;
        }
        command_.push_back(byte);
        if (command_ == Bytes{telnet_escape, telnet_escape}) {
            data.push_back(byte);
        }
        if (command_.size() == 3 || (command_.size() == 2 && (byte < 0xFB || byte == telnet_escape))) {
            command_.clear();
        }
    }
    return data;
}

void SimulatedSite::hear(ByteView bytes, Instant now) {
    Bytes request = faults_.telnet ? without_telnet(bytes) : Bytes{bytes.begin(), bytes.end()};
    if (request.empty()) {
        return;
    }
    Instant arrives = across_the_link(now);
    if (faults_.stall > Duration{} && now >= stall_ends_ && ++requests_ % faults_.stall_every == 0) {
        stall_ends_ = now + faults_.latency + faults_.stall;
        arrives = requests_ / faults_.stall_every % 2 == 0 ? stall_ends_ : arrives;
    }
    arrives = std::max(arrives, port_free_);
    port_free_ = arrives + wire_time(request.size(), bus_.protocol().timing.format);
    upward_.push_back({arrives, std::move(request)});
}

bool SimulatedSite::put_on_wire(Instant end, Bytes bytes, bool audible) {
    const Instant start = end - wire_time(bytes.size(), bus_.protocol().timing.format);
    bool clean = true;
    // Rounding must not make one piece of a reply collide with the next.
    for (auto other = wire_.upper_bound(start + 1us); other != wire_.end(); ++other) {
        if (other->second.start + 1us < end) {
            Bytes& theirs = other->second.bytes;
            collide(theirs, Bytes(theirs.size(), 0x00));
            collide(bytes, Bytes(bytes.size(), 0x00));
            clean = false;
        }
    }
    wire_.emplace(end, Transmission{start, std::move(bytes), audible});
    return clean;
}

void SimulatedSite::transmit(const Bytes& request, Instant start, bool audible) {
    if (put_on_wire(start + wire_time(request.size(), bus_.protocol().timing.format), request, audible)) {
        for (auto& [end, bytes] : bus_.replies_to(request, start)) {
            put_on_wire(end, std::move(bytes), true);
        }
    }
}

/// It keeps the protocol's spacing and waits for its replies, but knows nothing of another master.
void SimulatedSite::run_logger() {
    const Instant now = logger_due_;
    if (round_.empty()) {
        std::ranges::move(bus_.logger_requests(), std::back_inserter(round_));
        round_began_ = now;
    }
    if (round_.empty() || now >= logger_leaves_) {
        logger_due_ = mapping::never;
        return;
    }
    transmit(bus_.protocol().codec->encode(round_.front()), now, true);
    round_.pop_front();
    logger_due_ = std::max(now + bus_.protocol().timing.spacing, std::prev(wire_.end())->first + 20ms);
    if (round_.empty()) {
        logger_due_ = std::max(logger_due_, round_began_ + faults_.logger.value_or(Duration{}));
    }
}

Instant SimulatedSite::due() const {
    return std::min({logger_due_, upward_.empty() ? mapping::never : upward_.front().time,
                     wire_.empty() ? mapping::never : wire_.begin()->first,
                     downward_.empty() ? mapping::never : downward_.front().time});
}

Bytes SimulatedSite::take(Instant now) {
    Bytes arrived;
    for (Instant time = due(); time <= now; time = due()) {
        if (!wire_.empty() && time == wire_.begin()->first) {
            const Transmission ended = std::move(wire_.extract(wire_.begin()).mapped());
            Bytes bytes;
            for (const std::uint8_t byte : ended.audible ? ByteView{ended.bytes} : ByteView{}) {
                bytes.insert(bytes.end(), faults_.telnet && byte == telnet_escape ? 2 : 1, byte);
            }
            downward_.push_back({across_the_link(time), std::move(bytes)});
        } else if (!upward_.empty() && time == upward_.front().time) {
            transmit(upward_.front().bytes, time, bus_.echoes());
            upward_.pop_front();
        } else if (time == logger_due_) {
            run_logger();
        } else {
            append(arrived, downward_.front().bytes);
            downward_.pop_front();
        }
    }
    return arrived;
}

} // namespace protocols
