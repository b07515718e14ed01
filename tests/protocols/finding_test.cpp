// Devices that look alike, that hide at another address, or that answer and give no values, and what is said of them.
// The Zeversolar's frames were captured by the owners behind solmoller/eversolar-monitor and
// craimasjien/ha-zeversolar-modbus; its serial number is made up.
#include "tests/protocols/captures.hpp"
#include "tests/protocols/site.hpp"

namespace tests {
namespace {

const std::string zever_serial = ascii("BS15006000000001");
const std::string zever_identity = ascii("1  2000E1.00    ZL 1500S        ZEVERSolar  ") + zever_serial + ascii("3600");
constexpr std::string_view zever_live =
    "01 55 04 C9 09 59 00 00 00 0D 00 00 00 0D 08 DE 13 84 01 27 FF FF 00 03 2D B8 00 00 A3 EA 00 01 00 00 00 00 FF FF "
    "00 00 00 00 00 00 00 00 FF 00 00 00";

Bytes zever_reply(int address, int function, std::string_view data) {
    return solax_frame(fmt::format("00 {:02X} 01 00 11 {:02X} {:02X} {}", address, function, hex(data).size(), data));
}

/// With address 0 it waits for one.
void add_zeversolar(Rig& rig, int address) {
    rig.add_script().intercept = [address](const Frame& request) {
        if (address == 0 && request.control == 0x10 && request.function == 0x00) {
            return solax_frame("00 00 01 00 10 80 12" + zever_serial + "03 06");
        }
        const bool asked = request.control == 0x11 && request.destination == address;
        return asked
                   ? zever_reply(address, request.function | 0x80, request.function == 3 ? zever_identity : zever_live)
                   : Bytes{};
    };
}

void run_search(Rig& rig) {
    rig.start();
    REQUIRE(rig.line.run_until([&] { return !rig.master().too_early_to_say(); }, 1min));
}

TEST_CASE("as a SolaX, a Zeversolar gets no address, no values and no writes, and is named") {
    const int address = GENERATE(0, 0x0A, 0x10);
    Rig rig{"solax"};
    add_zeversolar(rig, address);
    if (GENERATE(false, true)) {
        rig.settings.driver.known = {{"olarBS15006000", "solax", "10"}};
    }
    run_search(rig);
    CHECK(rig.master().diagnosis().text.contains("\"BS15006000000001\""));
    CHECK(rig.master().diagnosis().text.contains("is not a SolaX"));
    Command limit = rig.command("power_limit", "50");
    limit.serial = "olarBS15006000";
    CHECK(rig.carry_out(limit).outcome.result == Result::refused);
    rig.run_for(5min);
    CHECK(rig.seen.inverters.empty());
    CHECK(rig.seen.said("Zeversolar") == 1);
    CHECK(rig.sent([](const Frame& frame) { return frame.control > 0x11; }) + rig.sent(0x10, 0x01) == 0);
}

TEST_CASE("a SolaX beside a Zeversolar is read, and never given its address") {
    Rig rig{"solax", {"x1-boost"}};
    add_zeversolar(rig, GENERATE(0x0A, 0x0B));
    rig.start(3min);
    CHECK(rig.seen.one().identity.serial == "XB3362AA000001");
    CHECK(rig.seen.reporting() == 1);
    CHECK(rig.traffic.garbage == 0);
}

TEST_CASE("an overheard Zeversolar gives no values, even under a name from the configuration") {
    const std::string dusk = std::string{zever_live}.replace(3UL * 36, 5, "00 00");
    const auto frames = GENERATE_COPY(
        std::vector<Bytes>{zever_reply(0xF8, 0x82, zever_live)},
        std::vector<Bytes>{zever_reply(0xF8, 0x83, zever_identity), zever_reply(0xF8, 0x82, dusk)},
        std::vector<Bytes>{solax_frame("01 00 00 00 10 01 11" + zever_serial + "F8"), zever_reply(0xF8, 0x82, dusk)});
    Rig rig{"solax"};
    rig.settings.channel.listen_only = true;
    rig.settings.driver.known = {{"GIVEN", "", "248"}};
    for (Duration time = 1s; const Bytes& frame : frames) {
        rig.line.inject(at(time += 1s), frame);
    }
    rig.start(10s);
    CHECK(rig.seen.inverters.empty());
    CHECK(rig.master().diagnosis().text.contains("is not a SolaX"));
}

TEST_CASE("a SolaX that still has a likely address is found there") {
    const int address = GENERATE(1, 2, 11, 12, 13);
    Rig rig{"solax", {"x1-mini"}};
    rig.bus.hear(solax_frame(fmt::format("00 00 00 00 10 01 0F {} {:02X}", ascii("12345677654321"), address)), at(0s));
    rig.settings.protocol = GENERATE(false, true) ? rig.settings.protocol : nullptr;
    run_search(rig);
    CHECK(rig.seen.one().identity.address == std::to_string(address));
    CHECK(rig.sent(0x10, 0x01) + rig.sent(0x10, 0x04) == 0);
}

TEST_CASE("a SolaX at an unlikely address is said to be possibly registered, and appears when that lapses") {
    Rig rig{"solax", {"x1-mini"}};
    rig.bus.hear(solax_frame(fmt::format("00 00 00 00 10 01 0F {} 77", ascii("12345677654321"))), at(0s));
    rig.settings.protocol = GENERATE(false, true) ? rig.settings.protocol : nullptr;
    run_search(rig);
    const std::string text = rig.master().diagnosis().text;
    CHECK(text.find("dark") < text.find("10 minutes"));
    CHECK(text.find("10 minutes") < text.find("reconnect"));
    CHECK(text.find("reconnect") < text.find("swap A and B"));
    CHECK(text.ends_with("swap A and B"));
    CHECK(rig.run_until_reporting(1, 10min));
}

TEST_CASE("two Minis that answer alike are named by the time that the search ends, and again on the next visit") {
    Rig rig{"solax", {"x1-mini", "x1-mini"}};
    rig.settings.protocol = GENERATE(false, true) ? rig.settings.protocol : nullptr;
    for (int visit = 0; visit < 2; ++visit) {
        run_search(rig);
        CHECK(rig.master().diagnosis().text.contains("several inverters answer alike"));
        CHECK(rig.seen.inverters.empty());
    }
}

TEST_CASE("two Minis that answer one after the other are not taken for one") {
    Rig rig{"solax", {"x1-mini"}};
    rig.tamper = [](const Rig::Request& request, VirtualLine::Bursts& bursts) {
        if (!bursts.empty() && request.bytes == hex(captures::solax_read_identity)) {
            bursts.push_back({request.time + 300ms, hex(captures::solax_identity)});
        }
    };
    run_search(rig);
    CHECK(rig.master().diagnosis().text.contains("several inverters answer alike"));
    CHECK(rig.seen.inverters.empty());
}

TEST_CASE("an error in place of a Danfoss's node information is named") {
    const auto [reply, name] = GENERATE(std::pair{"D3 01", "transmission error 01: checksum error"},
                                        std::pair{"B3 11", "application error 11: request not carried out"});
    Rig rig{"comlynx", {"triplelynx"}};
    rig.faults[0].intercept = [bytes = comlynx_frame(fmt::format("C6 B1 00 02 01 {}", reply))](const Frame& request) {
        return request.function == 0x13 ? std::optional{bytes} : std::nullopt;
    };
    run_search(rig);
    CHECK(rig.master().diagnosis().text.contains(name));
    rig.run_for(5min);
    CHECK(rig.seen.said(name) == 1);
}

TEST_CASE("a dead bus gets its advice within 30 s, with the wiring last") {
    Site site{SimulatedBus{protocol_named("comlynx")}, {}, GENERATE(false, true)};
    site.settings.protocol = find_protocol(GENERATE("comlynx", "solax", "jfy", "auto"));
    site.start();
    site.run_for(30s);
    for (int i = 0; i < 100; ++i, site.run_for(330ms)) {
        const Diagnosis diagnosis = site.master().diagnosis();
        REQUIRE(diagnosis.kind == Diagnosis::Kind::silence);
        CHECK(diagnosis.text.ends_with("swap A and B"));
        CHECK(diagnosis.text.contains("baud rate") == site.remote());
    }
}

TEST_CASE("replies that come too late to be waited for are said to be late, and the time-out is named") {
    Site site{bus_of("comlynx", {"triplelynx"}), {.latency = 14s}, true};
    site.settings.protocol = &protocol_named("comlynx");
    site.settings.driver.addresses = {0xC6B1};
    site.start();
    site.run_for(1min);
    CHECK(site.master().diagnosis().text.contains("too late"));
    CHECK(site.master().diagnosis().text.contains("timeout"));
    CHECK_FALSE(blames_wiring(site.master().diagnosis().text));
}

} // namespace
} // namespace tests
