#include "gateway/config/text_file.hpp"
#include "tests/e2e/rig/gateway.hpp"

#include <algorithm>

namespace e2e {
namespace {

const std::string own_topics = "pvgate/pvgate/XMU152AA000001/";
/// The start of every SolaX write to address 0A.
constexpr std::string_view any_write = "AA 55 01 00 00 0A 12";
constexpr int limit_percent = 40155;
constexpr int limit_enabled = 40159;
/// The point power_limit, in hundredths of a percent.
constexpr int limit_read_back = 1101;

/// A simulated SolaX, which obeys, with its bus recorded.
struct Controlled {
    explicit Controlled(const std::string& more = "")
        : gateway(one_bus(simulator.port()) + "    capture: bus.txt\ninverters:\n  XMU152AA000001: {control: power}\n" +
                  broker.section() + more) {
        REQUIRE(broker.shows(own_topics + "settings", "power_limit", "100"));
    }
    [[nodiscard]] std::string sent() const { return gateway::read_file(gateway.directory() / "bus.txt"); }
    [[nodiscard]] std::string result_of(const std::string& point, const std::string& payload,
                                        bool retained = false) const {
        const auto before = broker.heard(own_topics + "result").size();
        broker.publish(own_topics + "set/" + point, payload, retained);
        REQUIRE(eventually([&] { return broker.heard(own_topics + "result").size() > before; }));
        return broker.heard(own_topics + "result").at(before).payload;
    }

    Simulator simulator{{"solax", "--clear-sky", "--speed", "0"}};
    Broker broker;
    Gateway gateway;
};

} // namespace

TEST_CASE("a limit over MQTT is written once and read back and throttles") {
    const Controlled plant{"control: {min_spacing: 8s}\n"};
    CHECK(plant.broker.shows("homeassistant/number/pvgate_pvgate_XMU152AA000001/power_limit/config", "command_topic",
                             own_topics + "set/power_limit"));
    const int unlimited = plant.gateway.word(1, sunspec_watts);
    const std::string result = plant.result_of("power_limit", "20");
    CHECK(field(result, "result") == "applied");
    CHECK(field(result, "origin") == "mqtt");
    CHECK(plant.sent().contains("> AA 55 01 00 00 0A 12 12 02 00 14 01 44"));
    CHECK(field(plant.result_of("power_limit", "20.0"), "result") == "unchanged");

    CHECK(field(plant.result_of("power_limit", "25"), "result") == "deferred");
    CHECK(field(plant.result_of("power_limit", "30"), "result") == "deferred");
    CHECK(plant.broker.shows(own_topics + "settings", "power_limit", "30"));
    CHECK(occurrences(plant.sent(), any_write) == 2);
    CHECK(plant.broker.shows(own_topics + "state", "state", "throttled"));
    CHECK(plant.gateway.word(1, 40108) == 5);
    CHECK(plant.gateway.word(1, sunspec_watts) < unlimited / 2);
    CHECK(plant.gateway.log().contains("power_limit = 20 from mqtt: applied"));
}

TEST_CASE("retained or malformed or misplaced commands write nothing") {
    Controlled plant{"modbus: {allow_writes: [192.0.2.1]}\n"};
    for (const char* payload : {"101", "-1", "fifty", "50.5", "1e1", "NaN", "{\"value\": 50}", "", "5\x1b[31m0"}) {
        INFO(payload);
        const std::string result = plant.result_of("power_limit", payload);
        CHECK(field(result, "result") == "refused");
        CHECK(is_json(result));
    }
    CHECK(field(plant.result_of("grid_voltage_max", "260"), "reason").contains("need pvgate set"));
    CHECK(field(plant.result_of("power_limit", "50", true), "reason").contains("retained"));
    CHECK(plant.gateway.write(1, limit_percent, {50, 0, 0, 0, 1}) == 0x01);

    // The retained command is still there when the gateway comes back.
    const auto results = plant.broker.heard(own_topics + "result").size();
    CHECK(plant.gateway.process().stop() == 0);
    plant.gateway.start();
    CHECK(eventually([&] { return plant.broker.heard(own_topics + "result").size() > results; }));
    CHECK(field(plant.broker.last(own_topics + "result"), "reason").contains("retained"));
    pause(3s);
    CHECK_FALSE(plant.sent().contains(any_write));
}

TEST_CASE("without control nothing is offered or written") {
    const Wire wire{solax(captures::solax_live_50)};
    const Broker broker;
    const Gateway gateway{one_bus(wire.port()) + broker.section()};
    REQUIRE(broker.shows(solax_topics + "settings", "power_limit", "100"));
    CHECK(gateway.word(1, 40173) == 0x8000);
    CHECK(gateway.write(1, limit_percent, {50, 0, 120, 0, 1}) == 0x02);
    broker.publish(solax_topics + "set/power_limit", "50");
    REQUIRE(broker.shows(solax_topics + "result", "result", "refused"));
    CHECK(broker.last(solax_topics + "result").contains("control: power"));
    CHECK_FALSE(
        std::ranges::any_of(broker.retained(), [](const std::string& topic) { return topic.contains("/number/"); }));
    CHECK_FALSE(wire.heard().contains(any_write));
}

TEST_CASE("a command for a sleeping inverter is refused and not saved for the morning") {
    Wire wire{solax(captures::solax_live_52)};
    const Broker broker;
    const Gateway gateway{one_bus(wire.port()) + "inverters:\n  XMU062AA000001: {control: power}\n" + broker.section()};
    REQUIRE(broker.shows(solax_topics + "settings", "power_limit", "100"));
    wire.play({});
    REQUIRE(broker.shows(solax_topics + "state", "link", "asleep"));
    CHECK(gateway.write(1, limit_percent, {50, 0, 0, 0, 1}) == 0x0B);
    broker.publish(solax_topics + "set/power_limit", "50");
    CHECK(broker.shows(solax_topics + "result", "origin", "mqtt"));
    CHECK(field(broker.last(solax_topics + "result"), "reason") == "the inverter is asleep");
    wire.play(solax(captures::solax_live_52));
    REQUIRE(broker.shows(solax_topics + "state", "link", "online"));
    pause(4s);
    CHECK_FALSE(wire.heard().contains(any_write));
}

TEST_CASE("Victron's timed limit ends after a kill -9 with the budget spent") {
    Controlled plant{"control: {min_spacing: 1s, daily_writes: 1}\n"};
    CHECK(plant.gateway.word(1, 40173) == 0);
    CHECK(plant.gateway.write(1, limit_percent, {101, 0, 12, 0, 1}) == 0x03);
    for (int i = 0; i < 5; ++i) {
        CHECK(plant.gateway.write(1, limit_percent, {40, 0, 12, 0, 1}) == 0);
    }
    REQUIRE(plant.gateway.serves(1, limit_read_back, 4000));
    CHECK(plant.broker.shows(own_topics + "result", "origin", "modbus 127.0.0.1"));
    plant.gateway.process().stop(SIGKILL);
    plant.gateway.start();
    CHECK(plant.gateway.serves(1, limit_read_back, 10000));
    CHECK(plant.gateway.logs("from the end of a timed limit: applied"));
    CHECK(plant.gateway.write(1, limit_percent, {40, 0, 12, 0, 1}) == 0x04);
    CHECK(plant.gateway.logs("the budget of 1 writes in 24 hours is spent"));
    CHECK(occurrences(plant.sent(), any_write) == 2);
}

TEST_CASE("Victron's 100 % leaves the installer's 80 in force") {
    const Simulator simulator{{"solax", "--clear-sky", "--speed", "0"}};
    REQUIRE(pvgate({"set", simulator.port(), "power_limit", "80", "--protocol", "solax"}).status == 0);
    const Broker broker;
    const Gateway gateway{one_bus(simulator.port()) +
                          "    capture: bus.txt\ninverters:\n  XMU152AA000001: {control: power}\n" + broker.section()};
    REQUIRE(gateway.serves(1, limit_read_back, 8000));
    CHECK(gateway.write(1, limit_percent, {100, 0, 120, 0, 1}) == 0);
    REQUIRE(broker.shows(own_topics + "result", "result", "unchanged"));
    CHECK(field(broker.last(own_topics + "result"), "value") == "80");
    CHECK(gateway.write(1, limit_percent, {25, 0, 120, 0, 1}) == 0);
    REQUIRE(gateway.serves(1, limit_read_back, 2500));
    CHECK(gateway.write(1, limit_percent, {100, 0, 120, 0, 1}) == 0);
    CHECK(gateway.serves(1, limit_read_back, 8000));
    CHECK(occurrences(gateway::read_file(gateway.directory() / "bus.txt"), any_write) == 2);
}

TEST_CASE("evcc's two writes are read back and make one") {
    const Controlled plant{"control: {min_spacing: 1s}\n"};
    CHECK(plant.gateway.write(1, limit_percent, {60}) == 0);
    CHECK(plant.gateway.word(1, limit_percent) == 60);
    CHECK(plant.gateway.write(1, limit_enabled, {1}) == 0);
    CHECK(plant.gateway.word(1, limit_enabled) == 1);
    CHECK(plant.gateway.serves(1, limit_read_back, 6000));
    CHECK(Socket{plant.gateway.modbus_port}.ask("00 01 00 00 00 06 01 06 9C DF 00 00") ==
          "00 01 00 00 00 06 01 06 9C DF 00 00");
    CHECK(plant.gateway.serves(1, limit_read_back, 10000));
    CHECK(occurrences(plant.sent(), any_write) == 2);
}

} // namespace e2e
