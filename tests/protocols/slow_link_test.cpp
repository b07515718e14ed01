// Links that are slow, that stall, or that speak telnet, and inverters that take all the time that they are allowed.
#include "tests/protocols/captures.hpp"
#include "tests/protocols/site.hpp"

namespace tests {
namespace {

using Manner = SimulatedBus::Manner;

/// Runs until each of `inverters` has given its power, with no word of wiring on the way.
bool gives_values(Site& site, std::size_t inverters, Duration limit) {
    std::string blame;
    const bool done = site.run_until(
        [&] {
            const std::string diagnosis = site.master().diagnosis().text;
            blame = blames_wiring(diagnosis) && site.seen.reporting() == 0 ? diagnosis : blame;
            return site.run_until_reporting(inverters, {});
        },
        limit);
    INFO(blame);
    CHECK(blame.empty());
    return done;
}

TEST_CASE("a SolaX or JFY may begin after 0.5 s, and pause for 0.2 s between any two bytes") {
    const auto [protocol, model] = GENERATE(std::pair{"solax", "x1-mini"}, std::pair{"jfy", "suntree"});
    const Manner manner =
        GENERATE(Manner{.delay = 450ms, .piece = 16, .gap = 150ms}, Manner{.delay = 0ms, .piece = 8, .gap = 150ms},
                 Manner{.delay = 500ms, .piece = 1, .gap = 200ms});
    INFO(protocol << " in pieces of " << manner.piece);
    Site site{bus_of(protocol, {model}, manner), {}, GENERATE(false, true)};
    site.start();
    CHECK(gives_values(site, 1, manner.piece == 1 ? 80s : 20s));
    CHECK(site.traffic.rejected == Traffic{}.rejected);
}

TEST_CASE("a Danfoss may pause for 0.2 s inside a reply") {
    const Duration gap = GENERATE(100ms, 150ms, 200ms);
    Site site{bus_of("comlynx", {"triplelynx"}, {.piece = 6, .gap = gap}), {}, false};
    site.start();
    CHECK(gives_values(site, 1, 15s));
    CHECK(site.traffic.rejected == Traffic{}.rejected);
}

TEST_CASE("a longer pause inside every reply is learnt") {
    Site site{bus_of("solax", {"x1-mini"}, {.piece = 40, .gap = 900ms}), {}, true};
    site.settings.protocol = &protocol_named("solax");
    site.start();
    CHECK(site.run_until_reporting(1, 40s));
}

TEST_CASE("a link's latency is learnt, with no time-out set") {
    const std::string protocol = GENERATE("comlynx", "solax", "jfy");
    const Duration latency = GENERATE(300ms, 800ms, 2000ms);
    INFO(protocol << " behind " << mapping::to_seconds(latency) << " s");
    Site site{bus_of(protocol, {protocol_named(protocol).models.front()}), {.latency = latency}, true};
    site.settings.protocol = GENERATE(false, true) ? &protocol_named(protocol) : nullptr;
    site.start();
    REQUIRE(gives_values(site, 1, 15s + 40 * latency));
    const auto timeouts = site.traffic.timeouts;
    site.run_for(2min);
    CHECK(site.traffic.timeouts == timeouts);
    CHECK(site.traffic.link.usual_delay() >= latency);
}

TEST_CASE("a server in telnet mode gives values, with or without a greeting") {
    const std::string protocol = GENERATE("comlynx", "solax", "jfy");
    Site site{bus_of(protocol, {protocol_named(protocol).models.front()}),
              {.banner = GENERATE("", "ser2net port telnet,2000 device /dev/ttyS0 [9600 N81]\r\n"), .telnet = true},
              true};
    site.start();
    CHECK(gives_values(site, 1, 12s));
    CHECK(site.traffic.garbage == 0);
}

TEST_CASE("a server's greeting at night leaves the diagnosis of any night") {
    const auto diagnosis = [](const std::string& banner) {
        Site site{bus_of("solax", {"x1-mini"}, {}, clear_sky(1h)), {.banner = banner}, true};
        for (int connection = 0; connection < 10; ++connection) {
            site.start();
            site.run_for(25s);
        }
        CHECK(site.traffic.bytes_heard == 0);
        CHECK(site.traffic.rejected == Traffic{}.rejected);
        return site.master().diagnosis().text;
    };
    CHECK(diagnosis("Welcome to port 1\r\n") == diagnosis(""));
    CHECK(diagnosis("Hi").starts_with("nothing heard; inverters are silent in the dark"));
}

TEST_CASE("no rhythm of stalls starves a Danfoss's values") {
    const int every = GENERATE(2, 3, 7, 12, 21);
    const auto [stall, server] = GENERATE(std::pair{1000ms, false}, std::pair{1100ms, true}, std::pair{3000ms, true});
    INFO("every " << every << " requests for " << stall.count() << " ms");
    Site site{bus_of("comlynx", {"triplelynx"}), {.stall = stall, .stall_every = every}, server};
    site.settings = {.protocol = &protocol_named("comlynx"), .driver = {.addresses = {0xC6B1}}};
    site.start();
    // The last of the live tier's 19 parameters, with as many others between them.
    REQUIRE(site.run_until_reporting(1, 15s + 120 * stall / every, "ac_frequency"));
    for (const Point point : std::array<Point, 4>{"energy_total", "pv1_voltage", "ac_current_l3", "ac_power"}) {
        CHECK(is_known(site.seen.one().values.at(point)));
    }
}

TEST_CASE("a late reply is not taken for the next request's, even where it would fit") {
    Rig rig{"solax", {"x1-mini"}};
    rig.settings.driver.interval = 1min;
    rig.start(30s);
    int polls = 0;
    // The first reply says 555 W, and comes when the poll has been repeated. The second, of 248 W, is as late.
    rig.tamper = [&](const Rig::Request& request, VirtualLine::Bursts& bursts) {
        if (request.bytes == hex(captures::solax_read_live)) {
            bursts = {{request.time + 700ms, hex(polls++ == 0 ? captures::solax_live_50 : captures::solax_live_56)}};
        }
    };
    rig.seen.reset_paces();
    REQUIRE(rig.run_until_reporting(1, 1min));
    check_values(rig.seen.one().values, "ac_power=248");
    CHECK(rig.seen.one().paces.at("ac_power").count == 1);
    CHECK(rig.traffic.late_replies == 1);
}

TEST_CASE("the reply to a repeated request counts when the first reply was lost") {
    Rig rig{"solax", {"x1-mini"}};
    rig.settings.driver.interval = 1min;
    rig.start(30s);
    int polls = 0;
    rig.tamper = [&](const Rig::Request& request, VirtualLine::Bursts& bursts) {
        if (request.bytes == hex(captures::solax_read_live) && polls++ == 0) {
            bursts.clear();
        }
    };
    rig.seen.reset_paces();
    REQUIRE(rig.run_until_reporting(1, 1min));
    CHECK(polls == 2);
    CHECK(rig.traffic.link.longest_delay() < 200ms);
}

TEST_CASE("three Danfoss in one subnet behind a server give a value within 15 s, and all within 60 s", "[pace]") {
    using Addresses = std::vector<std::string>;
    const auto addresses =
        GENERATE(Addresses{"12.6.177", "12.6.190", "12.6.210"}, Addresses{"12.6.100", "12.6.177", "12.6.210"},
                 Addresses{"14.14.252", "14.14.253", "14.14.254"}, Addresses{"1.1.2", "7.3.44", "12.6.177"});
    INFO(addresses.front());
    Site site{danfoss_at(addresses), {.latency = 2ms}, true};
    site.start();
    const auto untroubled = [&](std::size_t count) {
        return [&site, count] {
            CHECK((site.seen.reporting() > 0 || site.master().diagnosis().kind == Diagnosis::Kind::searching));
            return site.seen.reporting() >= count;
        };
    };
    CHECK(site.run_until(untroubled(1), 15s));
    CHECK(site.run_until(untroubled(3), at(60s) - site.now()));
}

TEST_CASE("a crowded subnet is searched in about a minute behind 300 ms of latency, and in three if the link stalls") {
    const bool stalls = GENERATE(false, true);
    Site site{danfoss_at({"12.6.177", "12.6.190", "12.6.210"}, GENERATE("triplelynx", "unilynx")),
              {.latency = 300ms, .stall = stalls ? 2s : 0s, .stall_every = 40},
              true};
    site.start();
    CHECK(gives_values(site, 3, stalls ? 180s : 65s));
}

TEST_CASE("a crowded subnet is searched on a link that stalls more than it flows") {
    const auto [latency, stall, every] =
        GENERATE(table<Duration, Duration, int>({{832ms, 3671ms, 16}, {32ms, 3708ms, 17}, {212ms, 3303ms, 10}}));
    INFO(latency / 1ms << " ms, " << stall / 1ms << " ms each " << every);
    Site site{
        bus_of("comlynx", {"dlx", "flx", "dlx"}), {.latency = latency, .stall = stall, .stall_every = every}, true};
    site.start();
    CHECK(site.run_until_reporting(3, 15min));
}

TEST_CASE("a stall that swallows the power does not take the phases out of their round") {
    Site site{
        danfoss_at({"12.6.177"}), {.latency = 300ms, .stall = 2s, .stall_every = GENERATE(20, 23, 24, 25, 26)}, true};
    site.start();
    // The last of the details.
    REQUIRE(site.run_until_reporting(1, 5min, "module_temperature"));
    for (const Point phase : {Point{"ac_power_l1"}, Point{"ac_power_l2"}, Point{"ac_power_l3"}}) {
        CHECK(site.seen.one().values.contains(phase));
    }
}

TEST_CASE("twenty Danfoss on a serial device all give values within 60 s", "[pace]") {
    std::vector<std::string> addresses;
    const bool scattered = GENERATE(false, true);
    addresses.reserve(20);
    for (int i = 0; i < 20; ++i) {
        addresses.push_back(scattered ? fmt::format("{}.{}.{}", 1 + i % 14, i * 7 % 15, i * 37 % 255)
                                      : fmt::format("12.6.{}", 7 + 13 * i));
    }
    Site site{danfoss_at(addresses), {}, false};
    site.start();
    CHECK(gives_values(site, 20, 60s));
}

} // namespace
} // namespace tests
