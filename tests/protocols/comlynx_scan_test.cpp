// Finding the inverters on a ComLynx bus.
#include "protocols/drivers/comlynx/scan.hpp"
#include "protocols/drivers/comlynx/simulator.hpp"
#include "tests/protocols/rig.hpp"

#include <algorithm>
#include <set>

namespace tests {
namespace {

using namespace protocols::comlynx;

/// Destination and checksum of each ping that appendix D of the guide prints, all from 14.14.254.
constexpr std::string_view logged_pings =
    "1FFF 1C6C  10FF E5DE  11FF 5EC2  1100 AD04  1101 715E  1102 15B1  1103 C9EB  1104 CC67  1105 103D  1106 74D2  "
    "11FB 3FA1  11FC 3A2D  11FD E677  11FE 8298  12FF 93E7  13FF 28FB  14FF 09AC  15FF B2B0  16FF 7F95  17FF C489  "
    "18FF 3D3B  19FF 8627  1AFF 4B02  1BFF F01E  1CFF D149  1DFF 6A55  1EFF A770  2FFF EE20  3FFF 4FE3  4FFF 0AB9  "
    "5FFF AB7A  6FFF 5936  7FFF F8F5  8FFF D382  9FFF 7241  AFFF 800D  BFFF 21CE  CFFF 6494  DFFF C557  EFFF 371B  "
    "E0FF CEA9  E1FF 75B5  E2FF B890  E3FF 038C  E4FF 22DB  E5FF 99C7  E6FF 54E2  E7FF EFFE  E8FF 164C  E9FF AD50  "
    "EAFF 6075  EBFF DB69  ECFF FA3E  EDFF 4122  EEFF 8C07  EE00 7FC1  EE01 A39B  EE02 C774  EE03 1B2E  EE04 1EA2  "
    "EE05 C2F8  EE06 A617  EE07 7A4D  EE08 BD07  EE09 615D  EEF9 55D1  EEFA 313E  EEFB ED64  EEFC E8E8  EEFD 34B2  ";

Faults& add_at(Rig& rig, std::string_view model, Address address) {
    auto inverter = simulate(model, static_cast<int>(rig.faults.size()), clear_sky());
    inverter->move_to(address);
    return rig.add(std::move(inverter));
}

std::set<std::string> addresses_found(const Rig& rig) {
    std::set<std::string> addresses;
    for (const auto& entry : rig.seen.inverters) {
        addresses.insert(entry.second.identity.address);
    }
    return addresses;
}

/// As in the guide's log, a broadcast gets a clean reply from the first node that it covers.
Answer logged_answer(Address pinged) {
    for (const Address node : std::array<Address, 3>{0x1104, 0xEE01, 0xEE05}) {
        if (covers(pinged, node)) {
            return {{{node, 0xEEFE, 0, 0x95}}};
        }
    }
    return {};
}

TEST_CASE("a lone inverter that answers one ping and then drops out is not left for the next regular sweep") {
    Rig rig{"comlynx"};
    Faults& flickering = rig.add("unilynx");
    rig.start(Channel::first_listen + 100ms);
    REQUIRE(rig.traffic.frames_heard == 1);
    flickering.deaf = true;
    rig.run_for(1min);
    flickering.deaf = false;
    CHECK(rig.run_until_reporting(1, 15s));
}

TEST_CASE("the scan sends the pings of appendix D, and finds its three nodes") {
    Scan scan{at(0s)};
    std::set<Address> pinged;
    std::set<Address> found;
    while (!scan.swept()) {
        const Address address = scan.next().address;
        REQUIRE((address == nobody || pinged.insert(address).second));
        std::ranges::copy(scan.heard(address, logged_answer(address), at(0s)), std::inserter(found, found.end()));
    }
    CHECK(found == std::set<Address>{0x1104, 0xEE01, 0xEE05});
    // One to all, 14 networks, 15 subnets in each of two networks, and 255 nodes in each of two subnets.
    CHECK(pinged.size() == 1 + 14 + 2 * 15 + 2 * 255);

    const Bytes log = hex(logged_pings);
    for (ByteView rest = log; !rest.empty(); rest = rest.subspan(4)) {
        const auto address = static_cast<Address>(big_endian(rest.first(2)));
        const Bytes printed =
            hex(fmt::format("7E FF 03 EE FE {} 00 15 {} 7E", to_hex(rest.first(2)), to_hex(rest.subspan(2, 2))));
        Frame ours = ping(address);
        ours.source = 0xEEFE;
        CHECK(to_hex(protocol_named("comlynx").codec->encode(ours)) == to_hex(printed));
        CHECK(explain("comlynx", {printed}).summary == "request: ping");
        CHECK(pinged.contains(address));
    }
}

TEST_CASE("the replies of appendix D name their nodes") {
    CHECK(field_of(explain("comlynx", {hex("7E FF 03 11 04 EE FE 00 95 7C F7 7E")}), "source") == "1.1.4");
    CHECK(field_of(explain("comlynx", {hex("7E FF 03 EE 01 EE FE 00 95 02 2C 7E")}), "source") == "14.14.1");
    CHECK(field_of(explain("comlynx", {hex("7E FF 03 EE 05 EE FE 00 95 12 01 7E")}), "source") == "14.14.5");
    const auto node = [](std::string_view address, std::string_view serial, std::string_view end) {
        return hex(fmt::format("7E FF 03 {} EE FE 1D 93 {} 00 {} 00 {} 7E", address, ascii("A0020000204"),
                               ascii(serial), end));
    };
    const std::string wildcards = to_hex(Bytes(29, 0xFF));
    check_values(decode("comlynx", {hex("7E FF 03 EE FE EE 01 1D 13" + wildcards + "A0 E6 7E"),
                                    node("EE 01", "055000H0705", "0E 0E 01 03 01 D1 AA")}),
                 "serial=055000H0705; device_type=3");
    check_values(decode("comlynx", {hex("7E FF 03 EE FE EE 05 1D 13" + wildcards + "39 33 7E"),
                                    node("EE 05", "110000H0705", "0E 0E 05 02 01 F3 C7")}),
                 "serial=110000H0705; device_type=2");
}

TEST_CASE("a lone ComLynx inverter gives its first value within 2 s of the listening, with no setting at all",
          "[pace]") {
    for (const std::string& model : protocol_named("comlynx").models) {
        INFO(model);
        Rig rig{"comlynx", {model}};
        rig.settings.protocol = nullptr;
        rig.start();
        rig.run_until_reporting(1, 5s);
        CHECK(mapping::to_seconds(rig.line.now() - at(0s)) <= 1.5 + 2);
    }
}

TEST_CASE("an inverter hidden behind a clean reply is found while the other is polled") {
    Rig rig{"comlynx"};
    add_at(rig, "unilynx", 0xEE02);
    add_at(rig, "unilynx", 0xEEF5); // replies a little later, and so backs off
    rig.start(3s);
    CHECK(addresses_found(rig) == std::set<std::string>{"14.14.2"});
    REQUIRE(rig.run_until_reporting(2, 2min));
    CHECK(addresses_found(rig) == std::set<std::string>{"14.14.2", "14.14.245"});
    CHECK(rig.seen.inverters.begin()->second.paces.at("ac_power").longest_gap < 5500ms);
}

TEST_CASE("replies that garble each other count as presence") {
    Rig rig{"comlynx"};
    for (const Address address : std::array<Address, 3>{0x1000, 0x10FE, 0x1E7E}) {
        add_at(rig, "triplelynx", address);
    }
    rig.settings.protocol = nullptr;
    rig.start();
    REQUIRE(rig.run_until_reporting(3, 90s));
    CHECK(addresses_found(rig) == std::set<std::string>{"1.0.0", "1.0.254", "1.14.126"});
}

TEST_CASE("a noisy line is not taken for fifty thousand inverters") {
    Rig rig{"comlynx"};
    rig.tamper = [](const Rig::Request& request, auto& bursts) {
        bursts.push_back({request.time + 20ms, hex("00 F8")});
    };
    rig.start(1min);
    CHECK(rig.sent([](const Frame& frame) { return is_inverter(frame.destination); }) == 0);
    CHECK(rig.master().diagnosis().text.contains("no valid frame"));
}

TEST_CASE("an inverter that wakes later is found") {
    Rig rig{"comlynx", {"unilynx"}};
    rig.settings.driver.interval = 1min;
    rig.faults[0].deaf = true;
    rig.add("triplelynx").deaf = true;
    rig.start(30s);
    rig.faults[0].deaf = false;
    CHECK(rig.run_until_reporting(1, 6s));
    rig.run_for(1min);
    rig.faults[1].deaf = false;
    CHECK(rig.run_until_reporting(2, 16min));
}

TEST_CASE("64 inverters of mixed families are all found and told apart") {
    Rig rig{"comlynx"};
    for (int i = 0; i < 64; ++i) {
        rig.add(i % 2 == 0 ? "triplelynx" : "unilynx");
    }
    rig.start();
    REQUIRE(rig.run_until_reporting(64, 3min));
    for (const auto& [serial, inverter] : rig.seen.inverters) {
        check_values(inverter.values, serial.contains('H') ? "model=UniLynx" : "model=TripleLynx");
    }
}

TEST_CASE("listed addresses are the only ones spoken to") {
    Rig rig{"comlynx", {"triplelynx", "triplelynx"}};
    rig.settings.driver.addresses = {0xC6B1};
    rig.start(10s);
    CHECK(addresses_found(rig) == std::set<std::string>{"12.6.177"});
    CHECK(rig.sent([](const Frame& frame) { return frame.destination != 0xC6B1; }) == 0);
}

TEST_CASE("remembered inverters are polled without waiting for the scan") {
    Rig rig{"comlynx", {"triplelynx", "triplelynx", "triplelynx"}};
    rig.start();
    REQUIRE(rig.run_until_reporting(3, 1min));
    rig.remember();
    rig.start();
    CHECK(rig.run_until_reporting(3, Channel::first_listen + 2s));
}

TEST_CASE("a ComLynx address is three numbers in the guide's ranges") {
    CHECK(parse_address("12.6.177") == 0xC6B1);
    CHECK(parse_address("14.14.254") == 0xEEFE);
    for (const auto* text : {"0.0.2", "15.0.1", "1.15.1", "1.1.255", "1.1", "1.1.1.1", "1.-1.1", "a.b.c", ""}) {
        CHECK_FALSE(parse_address(text).has_value());
    }
}

} // namespace
} // namespace tests
