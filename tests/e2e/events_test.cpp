#include "gateway/config/text_file.hpp"
#include "gateway/store/schema.hpp"
#include "gateway/system/clock.hpp"
#include "tests/e2e/rig/gateway.hpp"

namespace e2e {

TEST_CASE("a loss and a return are published and stored once and the problem sensor follows") {
    Wire roof{solax(captures::solax_live_50)};
    const Broker broker;
    Gateway gateway{one_bus(roof.port()) + broker.section()};
    REQUIRE(broker.shows(solax_topics + "problem", "problem", "false"));
    roof.play([](const std::string&) { return ""; });
    REQUIRE(broker.shows(solax_topics + "event", "event", "lost"));
    CHECK(broker.shows("pvgate/pvgate/plant/event", "serial", solax_serial));
    CHECK(broker.shows(solax_topics + "problem", "problem", "true"));
    CHECK(broker.shows("pvgate/pvgate/plant/problem", "problem", "true"));
    CHECK(gateway.command({"status"}).out.contains(" lost\n"));
    CHECK(std::ranges::none_of(broker.retained(), [](const std::string& topic) { return topic.ends_with("/event"); }));

    REQUIRE(eventually([&] { return gateway.body("/api/events").contains("lost"); }));
    gateway.process().stop(SIGKILL);
    gateway.start();
    REQUIRE(gateway.logs("connected"));
    pause(6s);
    roof.play(solax(captures::solax_live_50));
    CHECK(broker.shows(solax_topics + "event", "event", "back"));
    CHECK(broker.shows(solax_topics + "problem", "problem", "false"));
    const auto heard = broker.heard(solax_topics + "event");
    REQUIRE(heard.size() == 2);
    CHECK(eventually([&] { return gateway.body("/api/events").contains(heard[1].payload + "," + heard[0].payload); }));
    CHECK(occurrences(gateway.body("/api/events?limit=1&serial=" + solax_serial), "\"event\"") == 1);
    CHECK_FALSE(gateway.body("/api/events?serial=other").contains("event"));
    CHECK(gateway.get("/api/events?limit=many").starts_with("HTTP/1.1 400"));
}

TEST_CASE("a lone inverter gets no twin entities until a second one comes and they then stay") {
    const Wire roof{solax(captures::solax_live_50)};
    const Wire barn{jfy_suntree()};
    Broker broker;
    Gateway gateway{one_bus(roof.port()) + broker.section()};
    const auto announced = [&](const std::string& entity) {
        return !broker.last("homeassistant/sensor/pvgate_pvgate_" + entity + "/config").empty();
    };
    REQUIRE(
        eventually([&] { return announced("XMU062AA000001/energy_total") && announced("plant/inverters_online"); }));
    CHECK(gateway.process().stop() == 0);
    gateway.start();
    REQUIRE(gateway.logs("is online"));
    pause(2s);
    CHECK_FALSE(announced("plant/ac_power"));
    CHECK_FALSE(broker.last("pvgate/pvgate/plant/state").empty());

    gateway.configure(one_bus(roof.port()) + fmt::format("  - {{port: {}, protocol: jfy}}\n", barn.port()) +
                      broker.section());
    CHECK(gateway.command({"reload"}).status == 0);
    CHECK(eventually([&] { return announced("plant/ac_power"); }));
    gateway.configure(one_bus(roof.port()) + broker.section());
    CHECK(gateway.command({"reload"}).status == 0);
    CHECK(gateway.command({"forget", "58100000000001"}).status == 0);
    CHECK(gateway.process().stop() == 0);
    broker.stop();
    broker.start();
    gateway.start();
    CHECK(eventually([&] { return announced("plant/ac_power"); }));
}

TEST_CASE("a lone inverter keeps the twin entities that were announced with a state file of version 1") {
    const gateway::TemporaryDirectory state;
    gateway::Database{gateway::state_file(state.path()), gateway::Database::Mode::create}.execute(
        gateway::read_file(PVGATE_SOURCE_DIR "/tests/gateway/state_version_1.sql"));
    const Wire roof{solax(captures::solax_live_50)};
    const Broker broker;
    const std::string stored_topics = "  prefix: solar\n  discovery_prefix: ha\n  per_point: true\n";
    const Gateway gateway{"name: roof\n" + one_bus(roof.port()) + broker.section() + stored_topics,
                          {"PVGATE_STATE_DIR=" + state.path().string()}};
    REQUIRE(gateway.logs("inverters known: 1"));
    CHECK(broker.shows("ha/sensor/pvgate_roof_plant/ac_power/config", "state_topic", "solar/roof/plant/state"));
    CHECK(broker.shows("ha/sensor/pvgate_roof_plant/energy_total/config", "state_topic", "solar/roof/plant/state"));
}

TEST_CASE("the day's energy is served as JSON and CSV by the site's date") {
    const Wire roof{solax(captures::solax_live_50)};
    // Fourteen hours ahead of UTC, or twelve behind, whichever has another date than UTC.
    const auto now = gateway::clock_now().wall;
    const int ahead = now.time_since_epoch() % 24h / 1h >= 11 ? 14 : -12;
    const Gateway gateway{one_bus(roof.port()) + "history: {interval: 1s}\n", {fmt::format("TZ=SITE{}", -ahead)}};
    const std::string date = mapping::rfc3339(now + 1h * ahead).substr(0, 10);
    CHECK(eventually([&] { return field(gateway.body("/api/energy"), "date") == date; }));
    CHECK(field(gateway.body("/api/energy?period=day&serial=" + solax_serial), "energy") == "0.2");
    CHECK(gateway.body("/api/energy.csv?period=year&serial=plant")
              .contains("date,serial,energy,partial\r\n" + date.substr(0, 4) + ",plant,0.2,"));
    CHECK_FALSE(gateway.body("/api/energy?to=2025").contains("date"));
    for (const char* query : {"period=week", "from=yesterday", "step=1"}) {
        CHECK(gateway.get(std::string{"/api/energy?"} + query).starts_with("HTTP/1.1 400"));
    }
}

} // namespace e2e
