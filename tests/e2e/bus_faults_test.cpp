#include "tests/e2e/rig/gateway.hpp"

#include <algorithm>

namespace e2e {

TEST_CASE("an unplugged adapter is let go at once and taken up again") {
    Wire wire{solax(captures::solax_live_50)};
    const Broker broker;
    Gateway gateway{one_bus(wire.port()) + broker.section()};
    REQUIRE(broker.shows(solax_topics + "state", "energy_total", "2398.3"));
    const auto holds_device = [&] {
        return std::ranges::any_of(gateway.process().open_files(),
                                   [&](const std::string& file) { return file.starts_with(wire.device()); });
    };
    REQUIRE(holds_device());
    REQUIRE(gateway.command({"health"}).status == 0);

    wire.unplug();
    CHECK(eventually([&] { return !holds_device(); }, 2s));
    CHECK(gateway.serves(1, sunspec_watts, -0x0B, 2s));
    CHECK(broker.shows(solax_topics + "availability", "", "offline"));
    CHECK(broker.shows(solax_topics + "state", "ac_power", "null"));
    CHECK(field(broker.last(solax_topics + "state"), "link") == "lost");
    CHECK(field(broker.last(solax_topics + "state"), "energy_total") == "2398.3");
    CHECK(gateway.body("/metrics").contains(R"(pvgate_link{serial="XMU062AA000001",link="lost"} 1)"));
    const auto health = gateway.command({"health"});
    CHECK(health.status == 1);
    CHECK(health.out.contains("roof: the port is down"));
    REQUIRE(gateway.logs("no such device"));
    gateway.stays_calm(4s);

    wire.plug();
    CHECK(gateway.serves(1, sunspec_watts, 555, recovery));
    CHECK(broker.shows(solax_topics + "availability", "", "online"));
}

TEST_CASE("a port that is missing at the start is waited for") {
    Wire wire{solax(captures::solax_live_50, false)};
    wire.unplug();
    Gateway gateway{one_bus(wire.port(), "auto")};
    REQUIRE(gateway.logs("no such device; is the adapter plugged in?"));
    CHECK(gateway.get("/healthz").starts_with("HTTP/1.1 503"));
    gateway.stays_calm(4s);
    wire.plug();
    CHECK(gateway.serves(1, sunspec_watts, 555, recovery));
    CHECK(gateway.get("/healthz").starts_with("HTTP/1.1 200"));
}

TEST_CASE("a serial server that resets is connected to again") {
    Wire wire{solax(captures::solax_live_50), Wire::Kind::server};
    Gateway gateway{one_bus(wire.port())};
    REQUIRE(gateway.serves(1, sunspec_watts, 555));
    wire.unplug();
    REQUIRE(gateway.logs("connection refused"));
    CHECK(gateway.word(1, sunspec_watts) == -0x0B);
    gateway.stays_calm(4s);
    wire.plug();
    CHECK(gateway.serves(1, sunspec_watts, 555, recovery));
}

TEST_CASE("a serial server that goes dead without closing gets a new connection") {
    Wire wire{solax(captures::solax_live_50), Wire::Kind::server};
    Gateway gateway{one_bus(wire.port())};
    REQUIRE(gateway.serves(1, sunspec_watts, 555));
    wire.set_frozen(true);
    REQUIRE(gateway.logs("is lost"));
    CHECK(gateway.word(1, sunspec_watts) == -0x0B);
    gateway.stays_calm(8s);
    wire.set_frozen(false);
    CHECK(gateway.serves(1, sunspec_watts, 555, recovery));
}

TEST_CASE("noise is counted and never becomes a value or holds up another bus") {
    Wire noisy{solax(captures::solax_live_50)};
    const Wire quiet{danfoss()};
    const Broker broker;
    Gateway gateway{one_bus(noisy.port()) +
                    fmt::format("  - {{port: {}, addresses: [2.12.55], interval: 1s}}\n", quiet.port()) +
                    "inverters:\n  XMU062AA000001: {unit: 1}\n" + broker.section()};
    REQUIRE(gateway.serves(1, sunspec_watts, 555));
    REQUIRE(gateway.serves(2, sunspec_watts, 4321));
    noisy.set_noise(true);
    REQUIRE(gateway.logs("is lost"));
    const auto readings = broker.heard("pvgate/pvgate/010001N101/state").size();
    gateway.stays_calm(6s);
    CHECK(broker.heard("pvgate/pvgate/010001N101/state").size() >= readings + 5);
    CHECK(std::stol(field(gateway.body("/api/status"), "noise")) > 1000);
    noisy.set_noise(false);
    CHECK(gateway.serves(1, sunspec_watts, 555, recovery));
    for (const auto& message : broker.heard(solax_topics + "state")) {
        const std::string power = field(message.payload, "ac_power");
        CHECK((power == "555" || power == "null"));
    }
}

TEST_CASE("silence from no output is night: healthy and served with zero power") {
    Wire wire{solax(captures::solax_live_50)};
    const Broker broker;
    const Gateway gateway{one_bus(wire.port()) + broker.section()};
    REQUIRE(broker.shows(solax_topics + "state", "energy_total", "2398.3"));
    // This capture is of another unit, whose total of 1.8 kWh must not get through.
    wire.play(solax(captures::solax_live_52));
    REQUIRE(gateway.serves(1, sunspec_watts, 0));
    wire.play({});
    REQUIRE(broker.shows(solax_topics + "state", "link", "asleep"));
    const std::string state = broker.last(solax_topics + "state");
    CHECK(field(state, "state") == "sleeping");
    CHECK(field(state, "ac_power") == "0");
    CHECK(field(state, "ac_voltage_l1") == "null");
    CHECK(field(state, "energy_total") == "2398.3");
    CHECK(broker.last(solax_topics + "availability") == "online");
    CHECK(gateway.word(1, 40108) == 2);
    CHECK(field(gateway.body("/api/inverters"), "link") == "asleep");
    CHECK(gateway.command({"health"}).status == 0);
}

} // namespace e2e
