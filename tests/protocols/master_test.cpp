// Finding the protocol, echoes, other masters, and listening only.
#include "tests/protocols/captures.hpp"
#include "tests/protocols/captures_registering.hpp"
#include "tests/protocols/rig.hpp"

#include <algorithm>
#include <tuple>

namespace tests {
namespace {

using namespace captures;

/// Another master's traffic, a frame every 100 ms.
void play(Rig& rig, Duration start, const std::vector<std::string_view>& frames) {
    for (const auto frame : frames) {
        rig.line.inject(at(start += 100ms), hex(frame));
    }
}

void read_meter(Rig& rig, Duration from, Duration to) {
    for (Duration time = from; time < to; time += 500ms) {
        rig.line.inject(at(time + 100ms), hex(solax_meter_probe));
        rig.line.inject(at(time + 350ms), hex(solax_meter_power));
    }
}

TEST_CASE("every model is found with no setting, through an adapter that echoes or one that does not") {
    const bool echo = GENERATE(false, true);
    constexpr std::array<std::string_view, 3> quick{"comlynx", "solax", "jfy"};
    for (const Protocol& protocol : all_protocols()) {
        for (const std::string& model : protocol.models) {
            INFO(model);
            Rig rig{protocol.name, {model}};
            rig.bus.set_echo(echo);
            rig.settings.protocol = nullptr;
            rig.start();
            CHECK(rig.run_until_reporting(1, std::ranges::count(quick, protocol.name) != 0 ? 10s : 30s));
            CHECK(rig.master().protocol() == &protocol);
            CHECK(rig.seen.one().identity.protocol == protocol.name);
            check_values(rig.seen.one().values, "state=producing");
            // Two models send stray bytes, and one answers while the next protocol is being tried.
            CHECK((rig.traffic.rejected == Traffic{}.rejected) ==
                  (model != "tl1500" && model != "river1100" && model != "zeverlution"));
            CHECK((rig.traffic.echoes > 0) == echo);
        }
    }
}

TEST_CASE("an inverter reports only points that it has announced, and its protocol lists each of them once") {
    for (const Protocol& protocol : all_protocols()) {
        for (const std::string& model : protocol.models) {
            Rig rig{protocol.name, {model}};
            rig.start(90s);
            CHECK(rig.master().progress().all_read);
            for (const auto& entry : rig.seen.one().values) {
                INFO(model << " " << entry.first.name());
                CHECK(std::ranges::count(rig.seen.one().identity.points, entry.first) == 1);
                CHECK(std::ranges::count(protocol.points, entry.first) == 1);
            }
        }
    }
}

TEST_CASE("detection listens first, and then sends only pings, identity reads and off-line queries") {
    Rig rig{"solax"};
    rig.settings.protocol = nullptr;
    rig.start(10min);
    CHECK(rig.requests.front().time >= at(1500ms));
    std::vector<Bytes> harmless{hex("7E FF 03 00 02 FF FF 00 15 B1 8B 7E"), hex(solax_query), hex(jfy_query)};
    harmless.insert(harmless.end(),
                    {hex(phoenixtec_query), hex(phoenixtec_read_identity), hex("AA AA 01 00 00 02 01 03 00 01 5B"),
                     hex(samil_query), hex(samil_read_identity), hex("55 AA 00 00 00 02 01 03 00 01 05")});
    for (int address = 1; address <= 0xF8; ++address) {
        harmless.push_back(solax_frame(fmt::format("01 00 00 {:02X} 11 03 00", address)));
        harmless.push_back(jfy_frame(fmt::format("01 {:02X} 31 43 00", address)));
    }
    // The others ask by address: an Aurora's state, a KACO's readings, a SolarMax's type and a Delta's readings.
    const std::vector<std::string> by_address{".. 32 00 00 00 00 00 00 .. ..", "23 3. 3. 30 0D",
                                              "7B 46 42 3B .. .. " + ascii(";16|64:TYP|") + " .. .. .. .. 7D",
                                              "02 05 .. 02 60 01 .. .. 03"};
    for (const Rig::Request& request : rig.requests) {
        INFO(to_hex(request.bytes));
        const auto fits = [&](const std::string& pattern) {
            return std::ranges::equal(to_hex(request.bytes), pattern,
                                      [](char a, char b) { return b == '.' || a == b; });
        };
        CHECK(std::ranges::count(harmless, request.bytes) + std::ranges::count_if(by_address, fits) == 1);
    }
    CHECK(rig.sent(0x10, 0x00) > 10);
    CHECK(rig.carry_out(rig.command("reregister")).outcome.result == Result::refused);
}

TEST_CASE("when nothing is found, the diagnosis says what was heard") {
    Rig rig{"solax"};
    rig.settings.protocol = nullptr;
    rig.start(20s);
    CHECK(rig.master().diagnosis().text.starts_with("nothing heard;"));
    rig.bus.set_echo(true);
    rig.run_for(10s);
    CHECK(rig.master().diagnosis().text.starts_with("nothing heard but the adapter's echo"));
    rig.tamper = [](const Rig::Request& request, auto& bursts) {
        bursts.push_back({request.time + 50ms, hex("F0 0F")});
    };
    rig.run_for(1min);
    CHECK(rig.master().diagnosis().text.contains("bytes heard but no valid frame"));
    CHECK(rig.master().protocol() == nullptr);
}

TEST_CASE("a remembered protocol is used at once, and given up if another answers instead") {
    Rig rig{"jfy", {"jsi"}};
    rig.settings.protocol = nullptr;
    rig.start(30s);
    rig.remember();
    rig.start(1min);
    CHECK(rig.seen.reporting() == 1);
    CHECK(std::ranges::all_of(rig.requests, [](const Rig::Request& request) { return request.bytes[0] == 0xA5; }));

    rig.settings.driver.known = {{"010001N101", "comlynx", "12.6.177"}};
    rig.start();
    CHECK(rig.run_until_reporting(1, 40s));
}

TEST_CASE("the baud rate and the time-out can be set for a bus") {
    Rig rig{"comlynx", {"triplelynx"}};
    rig.tamper = [](const Rig::Request& /*request*/, VirtualLine::Bursts& bursts) {
        std::ranges::for_each(bursts, [](auto& burst) { burst.time += 300ms; });
    };
    rig.settings.driver.addresses = {0xC6B1};
    rig.settings.channel.timeout = 400ms;
    rig.start(10s);
    CHECK(rig.seen.reporting() == 1);
    CHECK(rig.traffic.timeouts == 0);
    rig.settings.channel.baud = 4800;
    rig.start();
    CHECK(rig.line.baud() == 4800);
}

TEST_CASE("not one byte is sent on a bus in meter mode, and the reason is given once") {
    Rig rig{"solax", {"x1-mini"}};
    rig.settings.protocol = GENERATE(false, true) ? rig.settings.protocol : nullptr;
    read_meter(rig, 0s, 3min);
    rig.start(3min);
    CHECK(rig.carry_out(rig.command("reregister")).outcome.result == Result::refused);
    CHECK(rig.requests.empty());
    CHECK(rig.seen.said("\"meter\"") == 1);
    CHECK(rig.master().diagnosis().text.contains("\"meter\""));
    CHECK(rig.run_until_reporting(1, 75s));
}

TEST_CASE("polling stops when an inverter goes into meter mode") {
    Rig rig{"solax", {"x1-mini"}};
    rig.settings.driver.interval = 0s;
    read_meter(rig, 20s, 2min);
    rig.start(2min);
    CHECK(rig.seen.reporting() == 1);
    CHECK(rig.requests.back().time < at(20400ms));
}

TEST_CASE("a data logger that is already polling is left alone, and its values are used") {
    Rig rig{"solax", {"x1-mini"}};
    rig.settings.protocol = nullptr;
    play(rig, 0s, {solax_read_identity, solax_identity, solax_read_live, solax_live_50});
    rig.start(14min);
    CHECK(rig.requests.empty());
    CHECK(rig.seen.said("another master") == 1);
    check_values(rig.seen.one().values, "ac_power=555");
    CHECK(rig.run_until_reporting(2, 2min));
}

TEST_CASE("listening only sends nothing, and finds a logger that polls once a minute") {
    const Bytes node = comlynx_frame(
        fmt::format("C6 B1 00 02 1D 93 {} 00 {} 00 0C 06 B1 00 00", ascii("   139F0180"), ascii(" 010001N101")));
    const std::string node_text = to_hex(node);
    const std::vector<std::tuple<std::string_view, std::vector<std::string_view>, std::string_view>> loggers{
        {"comlynx", {node_text, comlynx_stuffed_read, comlynx_mode}, "serial=010001N101; state=producing"},
        {"solax",
         {solax_read_identity, solax_identity, solax_read_live, solax_live_50},
         "serial=XMU062AA000001; ac_power=555"},
        // A tap on RS232, which hears only the inverter.
        {"jfy", {jfy_identity, jfy_suntree}, "serial=58100000000001; ac_power=696"},
    };
    for (const auto& [protocol, frames, expected] : loggers) {
        INFO(protocol);
        Rig rig{protocol};
        rig.settings = {.channel = {.listen_only = true}};
        for (int minute = 0; minute < 4; ++minute) {
            play(rig, minute * 1min + 5s, frames);
        }
        rig.start(4min);
        check_values(rig.seen.one().values, expected);
        CHECK(rig.requests.empty());
    }
}

TEST_CASE("overheard values wait for a serial number, from the registration or the configuration") {
    Rig rig{"jfy"};
    rig.settings.channel.listen_only = true;
    play(rig, 0s, std::vector<std::string_view>(8, jfy_suntree));
    rig.start(2s);
    CHECK(rig.seen.inverters.empty());
    CHECK(rig.seen.said("its serial number has not been") == 1);
    play(rig, 2s, {jfy_query, jfy_offer, jfy_assign, jfy_confirm, jfy_suntree});
    rig.run_for(2s);
    CHECK(rig.seen.one().identity.serial == "1513000000001");

    rig.settings.driver.known = {{"GIVEN", "", "2"}};
    play(rig, 4s, {jfy_suntree});
    rig.start(2s);
    CHECK(rig.seen.one().identity.serial == "GIVEN");
    check_values(rig.seen.one().values, "ac_power=696");
}

TEST_CASE("an overheard DLX stays one when its serial number comes") {
    Rig rig{"comlynx"};
    rig.settings.channel.listen_only = true;
    play(rig, 0s,
         {to_hex(comlynx_frame("2C 37 00 02 0A 81 C8 0D 80 1E 14 45 14 00 00 00")), comlynx_padded_node,
          to_hex(comlynx_frame("2C 37 00 02 0A 81 C8 0D 80 0A 02 45 03 00 00 00"))});
    rig.start(1s);
    check_values(rig.seen.one().values, "model=DLX; state=producing; product_number=139F0180");
}

TEST_CASE("an overheard Danfoss whose model has not been shown gets no model, and no mode that depends on it") {
    Rig rig{"comlynx"};
    rig.settings.channel.listen_only = true;
    play(rig, 0s, {comlynx_padded_node, to_hex(comlynx_frame("2C 37 00 02 0A 81 C8 0D 80 0A 02 45 03 00 00 00"))});
    rig.start(1s);
    check_values(rig.seen.one().values, "manufacturer=Danfoss; model=absent; phases=absent; state=unknown");
}

TEST_CASE("a listener blames the wiring only after it has tried every protocol") {
    Rig rig{"comlynx"};
    rig.settings.protocol = nullptr;
    rig.settings.channel.listen_only = true;
    for (Duration time = 100ms; time < 10s; time += 100ms) {
        rig.line.inject(rig.line.now() + time, hex("01 02 03"));
    }
    rig.start(3s);
    CHECK(rig.master().diagnosis().text.contains("listen for longer"));
    rig.run_for(7s);
    CHECK(rig.master().diagnosis().text.contains("swap A and B"));
}

TEST_CASE("a request like our own, heard between our turns, is another master's and no echo") {
    Rig rig{"jfy"};
    rig.settings.protocol = nullptr;
    rig.start();
    REQUIRE(rig.line.run_until([&] { return rig.sent(0x30, 0x40) == 1; }, 10s));
    rig.line.inject(rig.line.now() + 1s, hex(jfy_query));
    rig.run_for(1s);
    rig.requests.clear();
    rig.run_for(1min);
    CHECK(rig.master().diagnosis().text.contains("another master"));
    CHECK(rig.traffic.echoes == 0);
    CHECK(rig.requests.empty());
}

} // namespace
} // namespace tests
