// What the gateway makes of a bus that is shared, slow or silent: the links in the image, and the advice.
#include "gateway/bus/feed.hpp"
#include "protocols/registry.hpp"
#include "tests/gateway/plant.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/virtual_line.hpp"

namespace gateway {
namespace {

using namespace std::chrono_literals;
using mapping::Link;
using protocols::BusState;

/// A master, its feed and the image in virtual time, on simulated inverters under a sun that stands still.
struct FedBus {
    FedBus(const std::string& protocol_name, std::size_t inverters, bool listen_only = false)
        : protocol(*protocols::find_protocol(protocol_name)),
          bus(protocols::SimulatedBus::of(protocol, protocol.models, inverters, {.speed = 0})) {
        log::set_level(log::Level::error);
        config.buses.push_back(
            {.name = "roof", .master = {.protocol = &protocol, .channel = {.listen_only = listen_only}}});
        image.emplace(config.image_settings(),
                      mapping::Image::Events{[](const auto&, auto) {}, [](const auto&, bool) {}}, clock());
        feed.emplace(config.buses[0], *image, clock);
        feed->port_changed("");
        master.emplace(line, config.buses[0].master, *feed, traffic);
    }

    /// Whether `holds` did, each second.
    bool run(Duration duration, const std::function<bool()>& holds = [] { return true; }) {
        bool held = true;
        for (const Instant end = line.now() + duration; line.now() < end;) {
            line.run_for(1s);
            feed->review(*master, traffic);
            image->tick(clock());
            held = holds() && held;
        }
        return held;
    }
    /// Another master's round, which begins now.
    void logger_polls() {
        Instant time = line.now();
        for (const protocols::Frame& frame : bus.logger_requests()) {
            const protocols::Bytes request = protocol.codec->encode(frame);
            line.inject(time, request);
            for (const auto& burst : bus.replies_to(request, time)) {
                line.inject(burst.time, burst.bytes);
                time = burst.time + 20ms;
            }
        }
    }
    [[nodiscard]] bool all(Link link) const {
        return !image->members().empty() && std::ranges::all_of(image->members(), [link](const auto& entry) {
            return entry.second.device().link() == link &&
                   entry.second.device().number("ac_power").has_value() == (link != Link::lost);
        });
    }

    const protocols::Protocol& protocol;
    protocols::SimulatedBus bus;
    tests::VirtualLine line{bus};
    Clock clock = [this] {
        return Now{line.now(),
                   mapping::WallTime{std::chrono::floor<std::chrono::milliseconds>(line.now().time_since_epoch())}};
    };
    Config config;
    std::optional<mapping::Image> image;
    std::optional<Feed> feed;
    protocols::Traffic traffic;
    std::optional<protocols::Master> master;
};

} // namespace

TEST_CASE("beside a slow logger an inverter stays online until polls have been missed") {
    const Duration period = GENERATE(5s, 60s, 300s);
    const bool listen_only = GENERATE(true, false);
    INFO(period / 1s << " s, listen_only " << listen_only);
    FedBus site{"comlynx", 1, listen_only};
    for (int round = 0; round < 8; ++round) {
        site.logger_polls();
        site.run(3s);
        CHECK(site.run(period - 3s, [&] { return site.all(Link::online); }));
        CHECK(site.feed->advice().empty() == listen_only);
    }
    CHECK(site.traffic.requests == 0);
    CHECK(site.run(2 * period - 1s, [&] { return site.all(Link::online); }));
    site.line.connect({});
    site.run(std::max<Duration>(period, 30s));
    CHECK(site.all(Link::lost));
}

TEST_CASE("an inverter's own network port may go at dusk, but not by day") {
    const bool dusk = GENERATE(true, false);
    const std::string protocol = GENERATE("solarmax", "delta");
    FedBus site{protocol, 1};
    site.config.buses[0].port.server.emplace();
    site.feed.emplace(site.config.buses[0], *site.image, site.clock);
    site.run(20s);
    REQUIRE(site.all(Link::online));
    site.feed->read(site.feed->known().at(0).serial, {{"ac_power", mapping::Decimal{dusk ? 0 : 2000}}});
    site.master.reset();
    site.feed->port_changed("connection refused");
    site.line.run_for(1min);
    site.image->tick(site.clock());
    const bool asleep = dusk && protocol == "solarmax";
    CHECK(site.all(asleep ? Link::asleep : Link::lost));
    CHECK(site.feed->port_is_asleep() == asleep);
}

TEST_CASE("another master is the bus's problem for as long as it is there") {
    FedBus site{"solax", 1};
    site.run(30s);
    REQUIRE(site.all(Link::online));
    for (int round = 0; round < 10; ++round) {
        site.logger_polls();
        site.run(5s);
    }
    CHECK(site.feed->advice().starts_with("another master is polling this bus"));
    CHECK(site.all(Link::online));
    site.run(2min);
    CHECK(site.master->state() == BusState::polling);
    CHECK(site.feed->advice().empty());
    CHECK(site.all(Link::online));
}

TEST_CASE("a search among colliding replies is no problem") {
    FedBus site{"comlynx", 3};
    CHECK(site.run(2min, [&] { return site.feed->advice().empty(); }));
    CHECK(site.image->members().size() == 3);
}

TEST_CASE("a bus that has never answered gets advice, which ends with the first value") {
    FedBus site{"jfy", 1};
    site.line.connect({});
    CHECK(site.run(25s, [&] { return site.feed->advice().empty(); }));
    site.run(10s);
    CHECK(site.feed->advice().starts_with("nothing heard; inverters are silent in the dark"));
    site.line.connect([&](protocols::ByteView bytes, Instant now) { return site.bus.hear(bytes, now); });
    site.run(20s);
    CHECK(site.all(Link::online));
    CHECK(site.feed->advice().empty());
}

TEST_CASE("on a bus that has had an inverter, silence gets no advice and garble does") {
    FedBus site{"comlynx", 1};
    site.run(30s);
    site.line.connect({});
    CHECK(site.run(10min, [&] { return site.feed->advice().empty(); }));
    site.line.connect([](protocols::ByteView, Instant now) {
        return tests::VirtualLine::Bursts{{now + 100ms, protocols::Bytes(20, 0xF8)}};
    });
    site.run(1min);
    INFO(site.feed->advice());
    CHECK(site.feed->advice().contains("bytes heard but no valid frame"));
}

TEST_CASE_METHOD(ControlledPlant, "a bus whose only inverter is forgotten at night is not said to have a fault") {
    REQUIRE(image.find(serial) != nullptr);
    line.connect({});
    run(5s, [] {});
    image.forget(serial);
    run(5min, [] {});
    CHECK(image.members().empty());
    CHECK(feed.advice().empty());
}

} // namespace gateway
