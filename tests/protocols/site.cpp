#include "tests/protocols/site.hpp"

#include <algorithm>
#include <utility>

namespace tests {

Site::Site(SimulatedBus bus, SiteFaults faults, bool server)
    : site_(std::move(bus), std::move(faults), now_), server_(server) {}

void Site::start() {
    master_.reset();
    telnet_ = Telnet{};
    site_.connect(now_);
    master_ = std::make_unique<Master>(*this, settings, seen, traffic);
}

void Site::send(ByteView bytes) {
    sent.push_back({now_, {bytes.begin(), bytes.end()}});
    telnet_.send(bytes);
    Bytes wire = telnet_.take_output();
    if (!tuned()) {
        std::ranges::fill(wire, 0xF8);
    }
    site_.hear(wire, now_);
}

void Site::receive(Bytes bytes) {
    if (server_) {
        bytes = telnet_.receive(bytes);
        site_.hear(telnet_.take_output(), now_);
    } else if (!tuned()) {
        // What a receiver makes of another speed. It hears its own echo truly, whatever the inverters make of that.
        const bool echo = site_.bus().echoes() && !sent.empty() && bytes == Bytes(sent.back().bytes.size(), 0xF8);
        bytes = echo ? sent.back().bytes : Bytes(bytes.size(), 0x80);
    }
    if (!bytes.empty()) {
        deliver(bytes);
    }
}

void Site::run_for(Duration duration) {
    const Instant end = now_ + duration;
    for (Instant next; (next = std::min(site_.due(), alarm_)) <= end;) {
        now_ = std::max(now_, next);
        if (next == site_.due()) {
            receive(site_.take(now_));
        } else {
            alarm_ = mapping::never;
            wake();
        }
    }
    now_ = end;
}

bool Site::run_until(const std::function<bool()>& done, Duration limit) {
    for (const Instant end = now_ + limit; now_ < end && !done();) {
        run_for(std::min<Duration>(100ms, end - now_));
    }
    return done();
}

bool Site::run_until_reporting(std::size_t inverters, Duration limit, Point point) {
    const auto known = [point](const auto& entry) {
        return entry.second.values.contains(point) && is_known(entry.second.values.at(point));
    };
    return run_until([&] { return std::cmp_greater_equal(std::ranges::count_if(seen.inverters, known), inverters); },
                     limit);
}

int Site::sent_since(Instant time) const {
    return static_cast<int>(std::ranges::count_if(sent, [time](const Sent& one) { return one.time >= time; }));
}

int Site::sent_with(std::string_view start) const {
    return static_cast<int>(
        std::ranges::count_if(sent, [start](const Sent& one) { return to_hex(one.bytes).starts_with(start); }));
}

void Site::Log::read(const std::string& serial, const Readings& readings) {
    Recorder::read(serial, readings);
    for (const mapping::Reading& reading : readings) {
        values.push_back({inverters.at(serial).paces.at(reading.point).last, serial, reading});
    }
}

SimulatedBus bus_of(std::string_view protocol, const std::vector<std::string>& models,
                    const SimulatedBus::Manner& manner, const Sky& sky) {
    SimulatedBus bus = SimulatedBus::of(protocol_named(protocol), models, models.size(), sky);
    bus.set_manner(manner);
    return bus;
}

SimulatedBus danfoss_at(const std::vector<std::string>& addresses, std::string_view model) {
    const Protocol& comlynx = protocol_named("comlynx");
    SimulatedBus bus{comlynx};
    for (int index = 0; const std::string& address : addresses) {
        auto inverter = comlynx.simulate(model, index++, still_sky);
        inverter->move_to(comlynx.parse_address(address).value());
        bus.add(std::move(inverter));
    }
    return bus;
}

bool blames_wiring(std::string_view message) {
    return message.contains("wiring") || message.contains("A and B") || message.contains("cable") ||
           message.contains("nois");
}

} // namespace tests
