// The register group and the pace of polling, which SolaX and JFY share.
#include "tests/protocols/rig.hpp"

#include <algorithm>
#include <set>

namespace tests {
namespace {

struct Family {
    std::string protocol;
    std::vector<std::string> models; ///< three that can share a bus
    std::uint8_t registering;        ///< the control code
    std::uint8_t query;              ///< the other function codes follow this one
    Bytes remove;
    Bytes reconnect;
    Bytes reregister;
};

Family solax() {
    return {"solax",
            {"x1-mini", "x1-boost", "x1-boost"},
            0x10,
            0x00,
            hex("AA 55 01 00 00 0A 10 02 00 01 1C"),
            hex("AA 55 01 00 00 00 10 03 00 01 13"),
            hex("AA 55 01 00 00 00 10 04 00 01 14")};
}

Family jfy() {
    return {"jfy",
            {"jsi", "suntree", "suntwins"},
            0x30,
            0x40,
            hex("A5 A5 01 02 30 42 00 FE 41 0A 0D"),
            hex("A5 A5 01 00 30 43 00 FE 42 0A 0D"),
            hex("A5 A5 01 00 30 44 00 FE 41 0A 0D")};
}

bool is_assignment(const Frame& frame) {
    return (frame.control == 0x10 && frame.function == 0x01) || (frame.control == 0x30 && frame.function == 0x41);
}

/// The offers that each address was sent to.
std::map<int, std::set<Bytes>> assignments(const Rig& rig) {
    std::map<int, std::set<Bytes>> offers;
    for (const Rig::Request& request : rig.requests) {
        if (const Bytes& data = request.frame.data; is_assignment(request.frame)) {
            offers[data.back()].emplace(data.begin(), data.end() - 1);
        }
    }
    return offers;
}

void check_no_address_given_twice(const Rig& rig) {
    for (const auto& [address, offers] : assignments(rig)) {
        INFO("address " << address);
        CHECK(offers.size() == 1);
    }
}

TEST_CASE("several inverters register on one bus, and requests stay 0.5 s apart whatever the interval") {
    const Family family = GENERATE(solax(), jfy());
    Rig rig{family.protocol, family.models};
    rig.settings.protocol = nullptr;
    rig.settings.driver.interval = 0s;
    rig.start();
    REQUIRE(rig.run_until_reporting(3, 1min));
    rig.carry_out(rig.command("reconnect"));
    rig.run_for(1min);
    CHECK(rig.master().progress().swept);
    check_no_address_given_twice(rig);
    std::erase_if(rig.requests, [](const Rig::Request& request) { return request.frame == Frame{}; });
    const auto hasty = std::ranges::adjacent_find(
        rig.requests, [](const auto& first, const auto& second) { return second.time - first.time < 500ms; });
    CHECK(hasty == rig.requests.end());
}

TEST_CASE("at interval 0 live readings come at 90 % or more of one per 0.5 s", "[pace]") {
    const Family family = GENERATE(solax(), jfy());
    const bool with_sleeper = GENERATE(false, true);
    Rig rig{family.protocol, {family.models[0], family.models[1]}};
    rig.settings.driver.interval = 0s;
    rig.faults[1].deaf = !with_sleeper;
    rig.start(1min);
    rig.faults[1].deaf = true;
    rig.run_for(10s);
    rig.seen.reset_paces();
    rig.run_for(5min);
    int readings = 0;
    for (auto& entry : rig.seen.inverters) {
        readings += entry.second.paces["ac_power"].count;
    }
    CHECK(readings / 600.0 >= 0.9);
}

TEST_CASE("JFY units that collide are parted by their back-off") {
    Rig rig{"jfy", std::vector<std::string>(8, "jsi")};
    rig.start();
    REQUIRE(rig.run_until_reporting(8, 4min));
    CHECK(rejected(rig.traffic, Rejection::checksum) > 0);
    CHECK(rig.seen.notices.empty());
    check_no_address_given_twice(rig);
}

TEST_CASE("a JFY offer is echoed unchanged, whatever its length") {
    const std::string offer = GENERATE(ascii("0123456789"), "00 E9 " + ascii("12 4          "));
    Rig rig{"jfy"};
    rig.add_script().intercept = [&](const Frame& request) {
        return request.control == 0x30 && request.function == 0x40
                   ? jfy_frame(fmt::format("01 00 30 BF {:02X} {}", hex(offer).size(), offer))
                   : Bytes{};
    };
    rig.start(5s);
    const Bytes expected = jfy_frame(fmt::format("01 00 30 41 {:02X} {} 02", hex(offer).size() + 1, offer));
    CHECK(std::ranges::count(rig.requests, expected, &Rig::Request::bytes) > 0);
}

TEST_CASE("a request is tried three times, and then the inverter is only looked for") {
    const Family family = GENERATE(solax(), jfy());
    Rig rig{family.protocol, {family.models[0]}};
    rig.start(1min);
    rig.faults[0].deaf = true;
    rig.requests.clear();
    rig.run_for(1min);
    const auto live = [&](const Frame& frame) {
        return frame.control == family.registering + 1 && frame.function == family.query + 2;
    };
    CHECK(rig.sent(live) == 3);
    CHECK(rig.traffic.timeouts == 3);
    rig.faults[0].deaf = false;
    rig.seen.reset_paces();
    CHECK(rig.run_until_reporting(1, 8s));
    CHECK(rig.sent(is_assignment) == 0);
}

TEST_CASE("an interval beyond the 10-minute time-out does not cost an inverter its address") {
    const Family family = GENERATE(solax(), jfy());
    Rig rig{family.protocol, {family.models[0]}};
    rig.settings.driver.interval = 1h;
    rig.start(45min);
    CHECK(rig.sent(is_assignment) == 1);
    CHECK(rig.traffic.timeouts == 0);
}

TEST_CASE("an inverter that has forgotten its address gets the same one again, with no re-register") {
    const Family family = GENERATE(solax(), jfy());
    Rig rig{family.protocol, {family.models[0]}};
    rig.start(30s);
    const Identity before = rig.seen.one().identity;
    rig.faults[0].deaf = true;
    rig.requests.clear();
    rig.run_for(11min);
    rig.faults[0].deaf = false;
    rig.seen.reset_paces();
    CHECK(rig.run_until_reporting(1, 10s));
    CHECK(rig.seen.one().identity.address == before.address);
    CHECK(rig.sent(is_assignment) == 1);
    CHECK(rig.sent([&](const Frame& frame) {
        return frame.control == family.registering && frame.function > family.query + 1;
    }) == 0);
}

TEST_CASE("an address is not given to another while an inverter that we cannot hear may hold it") {
    const Family family = GENERATE(solax(), jfy());
    const bool from_its_assignment = GENERATE(false, true);
    Rig rig{family.protocol, {family.models[0], family.models[1]}};
    rig.faults[1].deaf = true;
    rig.faults[0].intercept = [&](const Frame& request) {
        rig.faults[0].mute = rig.faults[0].mute || (from_its_assignment && is_assignment(request));
        return std::nullopt;
    };
    rig.start(30s);
    rig.faults[0].mute = true;
    rig.run_for(30s);
    rig.faults[1].deaf = false;
    rig.run_for(1min);
    check_no_address_given_twice(rig);
    rig.faults[0].mute = false;
    rig.seen.reset_paces();
    CHECK(rig.run_until_reporting(2, 1min));
}

TEST_CASE("an inverter that keeps missing its assignment does not use up the addresses") {
    const Family family = GENERATE(solax(), jfy());
    Rig rig{family.protocol, {family.models[0]}};
    rig.faults[0].intercept = [](const Frame& request) {
        return is_assignment(request) ? std::optional{Bytes{}} : std::nullopt;
    };
    rig.start(5min);
    CHECK(assignments(rig).size() <= 3);
    rig.faults[0].intercept = {};
    CHECK(rig.run_until_reporting(1, 1min));
}

TEST_CASE("inverters that are still registered are recovered after a restart, with or without stored state") {
    const Family family = GENERATE(solax(), jfy());
    Rig rig{family.protocol, family.models};
    rig.start();
    REQUIRE(rig.run_until_reporting(3, 1min));
    if (GENERATE(false, true)) {
        rig.remember();
    }
    rig.settings.protocol = nullptr;
    rig.start();
    CHECK(rig.run_until_reporting(3, 20s));
    CHECK(rig.sent(is_assignment) == 0);
}

TEST_CASE("a JFY unit that another program registered at address 1 is detected") {
    Rig rig{"jfy", {"jsi"}};
    rig.bus.hear(jfy_frame("01 00 30 41 11" + ascii("1513000000001   ") + "01"), at(0s));
    rig.settings.protocol = nullptr;
    rig.start();
    CHECK(rig.run_until_reporting(1, 15s));
}

TEST_CASE("two X1 Minis that register alike are reported, give no values, and keep no other inverter out") {
    Rig rig{"solax", {"x1-mini", "x1-mini", "x1-boost"}};
    rig.faults[2].deaf = true;
    rig.start(1min);
    CHECK(rig.seen.said("cannot be told apart") == 1);
    CHECK(rig.seen.inverters.empty());
    rig.faults[2].deaf = false;
    CHECK(rig.run_until_reporting(1, 30s));
}

TEST_CASE("offers that never stop colliding are reported, and do not take half the bus") {
    Rig rig{"solax", {"x1-boost"}};
    rig.settings.driver.interval = 0s;
    rig.start(10s);
    rig.add_script().intercept = [](const Frame& request) {
        return request.control == 0x10 ? hex("AA 11 F3") : Bytes{};
    };
    rig.run_for(1min);
    rig.requests.clear();
    rig.run_for(1min);
    CHECK(rig.seen.said("one at a time") == 1);
    CHECK(rig.sent(0x10, 0x00) <= 6);
}

TEST_CASE("remove, reconnect and re-register go out on command, as the documents have them") {
    const Family family = GENERATE(solax(), jfy());
    Rig rig{family.protocol, {family.models[0]}};
    rig.start(30s);
    const auto check_command = [&](std::string_view name, const Bytes& frame) {
        const auto timeouts = rig.traffic.timeouts;
        CHECK(rig.carry_out(rig.command(name)).outcome.result == Result::applied);
        CHECK(std::ranges::count(rig.requests, frame, &Rig::Request::bytes) == 1);
        CHECK(rig.traffic.timeouts == timeouts);
        rig.requests.clear();
        rig.seen.reset_paces();
    };
    check_command("remove", family.remove);
    CHECK_FALSE(rig.run_until_reporting(1, 2min));
    check_command("reconnect", family.reconnect);
    CHECK(rig.run_until_reporting(1, 10s));
    check_command("reregister", family.reregister);
    CHECK(rig.run_until_reporting(1, 15s));
    CHECK(rig.sent(is_assignment) == 1);
    CHECK(rig.seen.notices.empty());
}

TEST_CASE("a SolaX that restarts between two polls is not taken for its own twin") {
    Rig rig{"solax", {"x1-mini"}};
    rig.settings.driver.interval = 2min;
    rig.start(30s);
    rig.bus.hear(solax().reregister, rig.line.now());
    rig.seen.reset_paces();
    CHECK(rig.run_until_reporting(1, 20s));
    CHECK(rig.seen.notices.empty());
}

TEST_CASE("of two inverters with one serial number, the second is reported and ignored") {
    Rig rig{"solax", {"x1-mini"}};
    rig.start(30s);
    rig.add(protocol_named("solax").simulate("x1-mini", 0, clear_sky()));
    rig.run_for(2min);
    CHECK(rig.seen.said("two inverters give the serial number XMU152AA000001") == 1);
    CHECK(rig.seen.one().identity.address == "10");
}

TEST_CASE("inverters come back by themselves at dawn") {
    const Family family = GENERATE(solax(), jfy());
    Sky sky = clear_sky(19h);
    sky.speed = 30;
    Rig rig{family.protocol, family.models, sky};
    rig.settings.driver.interval = 20s;
    rig.start(5min);
    REQUIRE(rig.seen.reporting() == 3);
    rig.seen.reset_paces();
    rig.run_for(15min);
    CHECK(rig.seen.reporting() == 0);
    CHECK(rig.run_until_reporting(3, 3min));
    CHECK(rig.seen.notices.empty());
}

} // namespace
} // namespace tests
