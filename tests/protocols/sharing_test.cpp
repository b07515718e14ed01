// A bus that is somebody else's: data loggers, and inverters that read a meter.
#include "tests/protocols/captures.hpp"
#include "tests/protocols/site.hpp"

namespace tests {
namespace {

using namespace captures;

std::string first_model(std::string_view protocol) { return protocol_named(protocol).models.front(); }

/// Registers the rig's JFY at address 1, as most other programs do.
void register_jfy(Rig& rig) { rig.bus.hear(jfy_frame("01 00 30 41 11" + ascii("1513000000001   ") + "01"), at(0s)); }

TEST_CASE("a logger that is already polling gets no frame of ours, however the protocol is known") {
    const std::string protocol = GENERATE("comlynx", "solax", "jfy");
    const std::string known = GENERATE("named", "remembered", "not at all");
    const bool server = GENERATE(false, true);
    INFO(protocol << ", known " << known);
    Site site{bus_of(protocol, {first_model(protocol)}), {.logger = 250ms}, server};
    if (known == "named") {
        site.settings.protocol = &protocol_named(protocol);
    } else if (known == "remembered") {
        site.settings.driver.known = {{"010001N101", "comlynx", "12.6.177"}};
    }
    site.run_for(10s);
    site.start();
    site.run_for(1min);
    CHECK(site.sent.empty());
    CHECK(site.master().state() == BusState::yielding);
    CHECK(site.seen.said("another master") == 1);
    CHECK(site.seen.reporting() == 1);
}

TEST_CASE("a meter that is read once a second is heard, whenever we start") {
    for (Duration phase = 5ms; phase < 1s; phase += 99ms) {
        Rig rig{"solax"};
        rig.settings.protocol = phase % 2ms == 0ms ? rig.settings.protocol : nullptr;
        for (Duration time = phase; time < 20s; time += 1s) {
            rig.line.inject(at(time), hex(solax_meter_probe));
        }
        rig.start(20s);
        CHECK(rig.requests.empty());
    }
}

TEST_CASE("a logger that starts later has the bus within 15 s, and we have it back when it has gone") {
    const std::string protocol = GENERATE("comlynx", "solax", "jfy");
    const Duration interval = GENERATE(0s, 5s);
    const bool echo = GENERATE(false, true);
    INFO(protocol << " at an interval of " << interval.count() << (echo ? " with echo" : ""));
    SimulatedBus bus = bus_of(protocol, {first_model(protocol)});
    bus.set_echo(echo);
    Site site{std::move(bus), {.logger = 1s, .logger_from = 30s, .logger_until = 2min}, false};
    site.settings.driver.interval = interval;
    site.start();
    site.run_for(30s);
    CHECK(site.seen.notices.empty());
    site.run_for(15s);
    site.seen.reset_paces();
    site.run_for(75s + 50s);
    CHECK(site.sent_since(at(45s)) == 0);
    CHECK(site.seen.said("another master is polling") == 1);
    CHECK(site.seen.one().paces.at("ac_power").count > 20);
    site.seen.reset_paces();
    site.run_for(40s);
    CHECK(site.seen.reporting() == 1);
    CHECK(site.seen.said("polling again") == 1);
}

TEST_CASE("a slow logger keeps the bus between its polls, and for several periods after its last") {
    const Duration period = GENERATE(30s, 1min, 5min);
    Site site{bus_of("solax", {"x1-mini"}), {.logger = period, .logger_until = 5 * period + 10s}, false};
    site.start();
    site.run_for(8 * period);
    CHECK(site.sent.empty());
    CHECK(site.run_until([&] { return !site.sent.empty(); }, 2 * period));
}

TEST_CASE("the other master is remembered when the port opens again") {
    Site site{bus_of("comlynx", {"triplelynx"}), {.logger = 1min}, true};
    site.start();
    site.run_for(70s);
    site.start();
    site.seen.reset_paces();
    site.run_for(1min);
    CHECK(site.sent.empty());
    CHECK(site.seen.reporting() == 1);
}

TEST_CASE("a logger of another protocol than the one that is set is left alone, and named") {
    Site site{bus_of("jfy", {"jsi"}), {.logger = 1s}, false};
    site.settings.protocol = &protocol_named("solax");
    site.start();
    site.run_for(30s);
    CHECK(site.sent.empty());
    CHECK(site.master().diagnosis().text.contains("it speaks jfy, and the protocol is set to solax"));
}

TEST_CASE("a logger that sends the very frames that we do is no echo") {
    Rig rig{"solax", {"x1-mini"}};
    rig.start(30s);
    rig.line.inject(rig.line.now() + 2s, hex(solax_read_live));
    rig.run_for(3s);
    CHECK(rig.master().state() == BusState::yielding);
    CHECK(rig.traffic.echoes == 0);
}

TEST_CASE("a logger whose requests we cannot hear is known by its replies") {
    Rig rig{"jfy"};
    for (Duration time = 200ms; time < 30s; time += 500ms + 17ms) {
        rig.line.inject(at(time), hex(jfy_suntree));
    }
    rig.start(30s);
    CHECK(rig.master().state() == BusState::yielding);
    CHECK(rig.sent([](const Frame& frame) { return frame.function == 0x41; }) == 0);
}

TEST_CASE("late echoes, late replies and noise are no master") {
    const std::string protocol = GENERATE("comlynx", "solax", "jfy");
    SimulatedBus bus = bus_of(protocol, {first_model(protocol)}, {.damage = 0.1});
    bus.set_echo(true);
    Site site{std::move(bus), {.latency = 400ms, .stall = 3s, .stall_every = 5}, true};
    site.start();
    site.run_for(10min);
    CHECK(site.seen.reporting() == 1);
    CHECK(std::ranges::count(site.seen.states, BusState::yielding) == 0);
}

TEST_CASE("a JFY that has an address is read there, and keeps it") {
    Rig rig{"jfy", {"jsi"}};
    register_jfy(rig);
    rig.settings.protocol = GENERATE(false, true) ? rig.settings.protocol : nullptr;
    for (int connection = 0; connection < 4; ++connection) {
        rig.start(20s);
        CHECK(rig.seen.one().identity.address == "1");
        CHECK(rig.seen.reporting() == 1);
        CHECK(rig.sent(0x30, 0x44) + rig.sent(0x30, 0x41) == 0);
    }
}

TEST_CASE("a rehearsal of re-registering sends nothing") {
    Rig rig{"jfy", {"jsi"}};
    rig.start();
    Command command = rig.command("reregister");
    command.dry_run = true;
    CHECK(rig.carry_out(command).frame == hex(jfy_reregister));
    CHECK(rig.sent(0x30, 0x44) + rig.sent(0x30, 0x41) == 0);
}

TEST_CASE("a JFY bus is re-registered once, after it has been free and silent for minutes") {
    Rig rig{"jfy", {"jsi"}};
    register_jfy(rig);
    rig.bus.hear(jfy_frame("01 01 30 42 00"), at(1s));
    rig.start(5min);
    CHECK(rig.sent(0x30, 0x44) == 0);
    CHECK(rig.master().diagnosis().text.contains("reconnect"));
    CHECK(rig.run_until_reporting(1, 2min));
    rig.faults[0].deaf = true;
    rig.run_for(1h);
    CHECK(rig.sent(0x30, 0x44) == 1);
}

TEST_CASE("the states follow one another from an unknown bus to a shared one") {
    Site site{bus_of("solax", {"x1-mini"}), {.logger = 1s, .logger_from = 1min}, false};
    site.start();
    site.run_for(90s);
    using enum BusState;
    CHECK(site.seen.states == std::vector{listening, detecting, searching, polling, yielding});
}

} // namespace
} // namespace tests
