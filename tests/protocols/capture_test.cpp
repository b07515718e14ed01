// Bus traffic as text: pasted logs, captures, and their replay.
#include "protocols/replay/replay.hpp"
#include "protocols/wire/capture.hpp"
#include "tests/protocols/captures.hpp"
#include "tests/protocols/rig.hpp"
#include "tests/support/property.hpp"

namespace tests {
namespace {

using namespace captures;

constexpr mapping::WallTime midsummer{1'782'043'200'123ms};

/// What `--capture` would write of this bus.
std::string capture_of(Rig& rig, Duration duration) {
    std::string text;
    rig.tamper = [&](const Rig::Request& request, const VirtualLine::Bursts& bursts) {
        text += capture_line(midsummer, true, request.bytes);
        for (const auto& burst : bursts) {
            text += capture_line(midsummer, false, burst.bytes);
        }
    };
    rig.start(duration);
    rig.tamper = {};
    return text;
}

SimulatedBus replayed(const std::string& capture) {
    auto bus = replay_of(capture);
    REQUIRE(bus.has_value());
    return std::move(*bus);
}

TEST_CASE("hex is taken as people paste it from logs") {
    for (const auto* line : {
             "7E 12 03 0A 95",
             "7e12030a95\r",
             "7E\u00A012\u202F03\u2009\u200B0A 0\u00D795",
             "7E.12.03.0A.95 (5)",
             "7e:12:03:0a:95",
             "7E-12-03-0A-95",
             "{0x7E, 0x12, 0x3, 0X0a, 0x95};",
             R"(b'\x7e\x12\x03\x0a\x95')",
             "7E 12 03 0A 95 # 01 02 03 04 05 06",
             "2026-06-21T12:00:00.123Z < 7E 12 03 0A 95",
             "2026-06-21T12:00:00-05:00 7E 12 03 0A 95",
             "2026-06-21 12:00:00,123 7E 12 03 0A 95",
             "2026/06/21 12:00:00+0200 7E 12 03 0A 95",
             "21.06.2026 12:00:00: 7E 12 03 0A 95",
             "12:00:00,7E,12,03,0A,95",
             "9:05:01 7E 12 03 0A 95",
             "1782043200.123456 7E 12 03 0A 95",
             "Jun 21 12:00:00 pi solar[4242]: read 10 bytes: 7e 12 03 0a 95",
             "\x1b[0;36m[12:00:00][D][uart_debug:114]: <<< 7E:12:03:0A:95\x1b[0m",
             "[12:00:00][VV][solax_modbus:035]: RX <- 7E.12.03.0A.95 (5)",
         }) {
        INFO(line);
        CHECK(to_hex(hex_in(line)) == "7E 12 03 0A 95");
    }
    CHECK(to_hex(hex_in("01:03:00:01:00:01")) == "01 03 00 01 00 01");
    CHECK(hex_in("2026-06-21 12:00:00 starting up").empty());
    CHECK(hex_in("\x1b[").empty());
}

TEST_CASE("any bytes come back from a capture line") {
    CHECK(capture_line(midsummer, true, hex("AA 55")) == "2026-06-21T12:00:00.123Z > AA 55\n");
    check_property(
        [] {
            const auto bytes = *rc::gen::nonEmpty<Bytes>();
            const bool sent = *rc::gen::arbitrary<bool>();
            const auto stretches = stretches_in(capture_line(midsummer, sent, bytes));
            RC_ASSERT(stretches.size() == 1U && stretches[0].sent == sent && stretches[0].bytes == bytes);
        },
        100);
}

TEST_CASE("a frame that spans lines is put together") {
    const auto stretches =
        stretches_in("# a note\n> AA 55 01\n12:00:00 AA 55 00 0A 00\n\n12:00:01 00 10 81 01 06 01 A1");
    REQUIRE(stretches.size() == 2);
    CHECK(stretches[1].line == 3);
    CHECK(stretches[1].bytes == hex(solax_confirm));
}

TEST_CASE("a capture plays back as the inverter that it recorded") {
    const bool echo = GENERATE(false, true);
    for (const Protocol& protocol : all_protocols()) {
        INFO(protocol.name);
        Rig original{protocol.name, {protocol.models.front()}};
        original.bus.set_echo(echo);
        original.settings.protocol = nullptr;
        Rig copy{replayed(capture_of(original, 1min))};
        copy.settings.protocol = nullptr;
        copy.start(protocol.name == "comlynx" ? 40s : 90s);
        CHECK(copy.seen.one().identity.serial == original.seen.one().identity.serial);
        for (const Point point : std::array<Point, 2>{"model", "firmware"}) {
            CHECK(copy.seen.one().values.at(point) == original.seen.one().values.at(point));
        }
        CHECK(is_known(copy.seen.one().values.at("energy_total")));
        CHECK(copy.line.now() - copy.seen.one().paces.at("ac_power").last < 7s);
        // While the search goes on, a poll may wait for three of its requests. These two allow each 1 s or more.
        const bool slow = protocol.name == "eversolar" || protocol.name == "samil";
        CHECK(copy.seen.one().paces.at("ac_power").longest_gap < (slow ? 10s : 8s));
    }
}

TEST_CASE("an owner's log from another master plays back, damage included") {
    std::string log;
    for (const auto frame : {solax_query, solax_offer, solax_assign, solax_confirm, solax_read_identity, solax_identity,
                             solax_read_live, solax_live_50.substr(6), solax_read_live, solax_live_50}) {
        log += fmt::format("[12:00:00] {}\n", frame);
    }
    Rig rig{replayed(log)};
    rig.start(1min);
    check_values(rig.seen.one().values, "serial=XMU062AA000001; ac_power=555; energy_total=2398.3");
    CHECK(rejected(rig.traffic, Rejection::noise) > 0);
}

TEST_CASE("a text that cannot be played back says why") {
    CHECK(replay_of("hello").error().contains("no valid frame"));
    CHECK(replay_of(solax_live_50).error().contains("no request"));
}

} // namespace
} // namespace tests
