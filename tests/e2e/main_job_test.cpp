// The expected values are those that the captures' owners published; see tests/protocols/captures.hpp.
#include "tests/e2e/rig/gateway.hpp"

#include <algorithm>

namespace e2e {
namespace {

struct Expected {
    int unit;
    std::string serial;
    int model;
    int watts;
    std::uint32_t watt_hours;
    std::vector<std::pair<std::string, std::string>> members;
};

const std::vector<Expected> three_inverters{
    {1,
     solax_serial,
     101,
     555,
     2'398'300,
     {{"ac_power", "555"},
      {"ac_voltage_l1", "238.9"},
      {"ac_current_l1", "2.4"},
      {"ac_frequency", "49.92"},
      {"pv1_voltage", "202.8"},
      {"temperature", "33"},
      {"energy_today", "0.2"},
      {"energy_total", "2398.3"},
      {"operating_hours", "4176"},
      {"state", "producing"}}},
    {2,
     "58100000000001",
     103,
     696,
     5'169'200,
     {{"ac_power", "696"},
      {"ac_voltage_l3", "244.8"},
      {"ac_frequency", "50"},
      {"pv2_voltage", "275.8"},
      {"temperature", "44.6"},
      {"energy_today", "2.94"},
      {"energy_total", "5169.2"}}},
    {3,
     "010001N101",
     103,
     4321,
     120'000'000,
     {{"ac_power", "4321"},
      {"energy_total", "120000"},
      {"ambient_temperature", "-10"},
      {"state", "producing"},
      {"ac_voltage_l1", "null"}}},
};

std::string text_in(const Registers& registers) {
    std::string text;
    for (const auto word : registers) {
        text += {static_cast<char>(word >> 8), static_cast<char>(word)};
    }
    return text.substr(0, text.find('\0'));
}

void check_modbus(const Gateway& gateway, const Expected& inverter) {
    REQUIRE(eventually([&] { return gateway.read(inverter.unit, 40000, 122).has_value(); }));
    const Registers block = gateway.read(inverter.unit, 40000, 122).value();
    CHECK(text_in({block.begin(), block.begin() + 2}) == "SunS");
    CHECK(text_in({block.begin() + 52, block.begin() + 68}) == inverter.serial);
    CHECK(block[70] == inverter.model);
    CHECK(block[84] == inverter.watts);
    CHECK(block[85] == 0);
    CHECK((std::uint32_t{block[94]} << 16 | block[95]) == inverter.watt_hours);
    CHECK(block[108] == 4);
    for (const char* table : {"3", "4"}) {
        const auto polled = run({"mbpoll", "-1", "-0", "-o", "10", "-t", table, "-a", std::to_string(inverter.unit),
                                 "-r", "40084", "-p", std::to_string(gateway.modbus_port), "127.0.0.1"});
        CHECK(polled.out.contains(fmt::format("[40084]: \t{}\n", inverter.watts)));
    }
}

} // namespace

TEST_CASE("three protocols are found unaided and give the same right values on Modbus and MQTT") {
    const Wire first{solax(captures::solax_live_50, false)};
    const Wire second{jfy_suntree()};
    const Wire third{danfoss()};
    const Broker broker;
    const Gateway gateway{fmt::format(R"(
name: roof
save_interval: 1s
buses:
  - {{name: a, port: {}, interval: 1s}}
  - {{name: b, port: {}, interval: 1s}}
  - {{name: c, port: {}, interval: 1s}}
  - {{name: dead, port: /nonexistent/ttyUSB9}}
inverters:
  XMU062AA000001: {{unit: 1, name: Barn}}
  58100000000001: {{unit: 2}}
  010001N101: {{unit: 3}}
{}  per_point: true
)",
                                      first.port(), second.port(), third.port(), broker.section())};

    for (const Expected& inverter : three_inverters) {
        const std::string topics = "pvgate/roof/" + inverter.serial + "/";
        for (const auto& [key, value] : inverter.members) {
            INFO(topics << key << " should be " << value << " in " << broker.last(topics + "state"));
            REQUIRE(broker.shows(topics + "state", key, value));
        }
        CHECK(is_json(broker.last(topics + "state")));
        CHECK(broker.shows(topics + "availability", "", "online"));
        CHECK(broker.shows(topics + "info", "unit", std::to_string(inverter.unit)));
        CHECK(broker.shows(topics + "point/ac_power", "", std::to_string(inverter.watts)));
        CHECK(broker.shows("homeassistant/sensor/pvgate_roof_" + inverter.serial + "/energy_total/config",
                           "state_class", "total"));
        check_modbus(gateway, inverter);
    }
    CHECK(first.heard().contains(captures::solax_assign));
    CHECK(broker.shows("pvgate/roof/XMU062AA000001/settings", "grid_voltage_max", "287.5"));
    CHECK(broker.shows("pvgate/roof/XMU062AA000001/info", "name", "Barn"));
    CHECK(broker.shows("pvgate/roof/plant/state", "ac_power", "5572"));
    CHECK(broker.shows("pvgate/roof/plant/state", "ac_frequency", "49.96"));
    CHECK(gateway.word(247, 40070) == 103);
    CHECK(gateway.word(247, sunspec_watts) == 56);
    CHECK(gateway.word(247, sunspec_watts + 1) == 2);
    CHECK(broker.last("pvgate/roof/status") == "online");
}

TEST_CASE("Home Assistant's birth brings configs and then states and status follows a stop and a crash") {
    const Wire wire{solax(captures::solax_live_50)};
    const Broker broker;
    Gateway gateway{one_bus(wire.port()) + broker.section() + "  prefix: site/pv\n  discovery_prefix: ha\n  qos: 0\n"};
    const std::string config = "ha/sensor/pvgate_pvgate_XMU062AA000001/ac_power/config";
    REQUIRE(broker.shows(config, "state_topic", "site/pv/pvgate/XMU062AA000001/state"));
    REQUIRE(broker.shows("site/pv/pvgate/XMU062AA000001/settings", "power_limit", "100"));
    CHECK(broker.heard("site/pv/pvgate/XMU062AA000001/state").back().qos == 0);
    pause(3s);

    const auto before = broker.heard("").size();
    broker.publish("homeassistant/status", "online");
    CHECK(eventually([&] {
        const auto all = broker.heard("");
        const auto again =
            std::ranges::find(all.begin() + static_cast<long>(before), all.end(), config, &Received::topic);
        return std::ranges::count(again, all.end(), "site/pv/pvgate/XMU062AA000001/info", &Received::topic) > 0;
    }));

    CHECK(gateway.process().stop() == 0);
    CHECK(broker.shows("site/pv/pvgate/status", "", "offline"));
    gateway.start();
    CHECK(broker.shows("site/pv/pvgate/status", "", "online"));
    gateway.process().stop(SIGKILL);
    CHECK(broker.shows("site/pv/pvgate/status", "", "offline"));
    CHECK(broker.heard("site/pv/pvgate/status").back().retained);
}

TEST_CASE("two gateways share a broker with no topic or entity in common") {
    const Wire one{solax(captures::solax_live_50)};
    const Wire two{solax(captures::solax_live_56)};
    const Broker broker;
    const Gateway barn{"name: barn\n" + one_bus(one.port()) + broker.section()};
    const Gateway shed{"name: shed\n" + one_bus(two.port()) + broker.section()};
    CHECK(broker.shows("pvgate/barn/XMU062AA000001/state", "ac_power", "555"));
    CHECK(broker.shows("pvgate/shed/XMU062AA000001/state", "ac_power", "248"));
    for (const std::string name : {"barn", "shed"}) {
        const std::string node = "pvgate_" + name + "_XMU062AA000001";
        CHECK(broker.shows("homeassistant/sensor/" + node + "/ac_power/config", "unique_id", node + "_ac_power"));
    }
    CHECK(occurrences(barn.log() + shed.log(), "connected") == 2);
}

TEST_CASE("a port is locked against a second process") {
    const Wire wire{solax(captures::solax_live_50)};
    const Gateway gateway{one_bus(wire.port())};
    REQUIRE(gateway.serves(1, sunspec_watts, 555));
    const Gateway second{one_bus(wire.port())};
    CHECK(second.logs("in use by another program"));
}

TEST_CASE("the demo needs no broker, shows five inverters and prints a line that works") {
    Process demo{{PVGATE_BINARY, "demo", "--modbus", "0", "--http", "0"}};
    REQUIRE(eventually([&] { return demo.out().contains("\n5  "); }, 90s));
    const std::string out = demo.out();
    for (const char* model : {"TripleLynx", "UniLynx", "Shed", "JSI", "SUNTREE"}) {
        CHECK(out.contains(model));
    }
    CHECK(eventually([&] { return demo.out().ends_with(" kWh\n"); }, 90s)); // the last cell is the plant's total
    const auto line = out.find("mbpoll");
    const auto polled = run({"sh", "-c", out.substr(line, out.find('\n', line) - line)});
    CHECK(polled.status == 0);
    CHECK(polled.out.contains("[40084]: \t"));
    CHECK(demo.stop(SIGINT) == 0);
}

} // namespace e2e
