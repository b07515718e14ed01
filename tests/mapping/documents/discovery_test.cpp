#include "mapping/documents/discovery.hpp"
#include "mapping/documents/payloads.hpp"
#include "tests/mapping/rig.hpp"

#include <nlohmann/json.hpp>

using namespace tests;
using Json = nlohmann::json;

namespace {

struct Announcing : Rig {
    Announcing() : Rig{{.name = "roof", .inverters = {{"A/1", {.name = "Barn \"east\""}}}}} {
        add("A/1", Point::all());
    }

    [[nodiscard]] Json sensor(Point point, const std::string& serial = "A/1") const {
        return Json::parse(sensor_config(topics, device(serial), point, {"1.2.3"}));
    }

    Topics topics{.gateway = "roof"};
};

/// The units that Home Assistant allows for each device class that we use, as far as we might use them.
const std::map<std::string, std::set<std::string>> units_of_class{
    {"power", {"W", "kW"}},          {"current", {"A", "mA"}},
    {"voltage", {"V", "mV"}},        {"frequency", {"Hz"}},
    {"temperature", {"°C"}},         {"energy", {"Wh", "kWh"}},
    {"duration", {"s", "min", "h"}}, {"irradiance", {"W/m²"}},
    {"reactive_power", {"var"}},     {"enum", {""}},
    {"apparent_power", {"VA"}},      {"power_factor", {"", "%"}},
    {"wind_speed", {"m/s"}},
};

} // namespace

TEST_CASE_METHOD(Announcing, "the power's discovery message is complete") {
    CHECK(sensor("ac_power").dump(1) == Json::parse(R"({
        "name": "AC power", "unique_id": "pvgate_roof_A_2F1_ac_power", "default_entity_id": "sensor.roof_a_1_ac_power",
        "state_topic": "pvgate/roof/A_2F1/state", "value_template": "{{ value_json.ac_power }}",
        "device_class": "power", "state_class": "measurement", "unit_of_measurement": "W", "suggested_display_precision": 0,
        "availability": [{"topic": "pvgate/roof/status"}, {"topic": "pvgate/roof/A_2F1/availability"}],
        "availability_mode": "all",
        "device": {"identifiers": ["pvgate_roof_A_2F1"], "name": "Barn \"east\"", "manufacturer": "Acme",
                   "model": "Sun 3", "sw_version": "V1.00", "serial_number": "A/1", "via_device": "pvgate_roof_plant"},
        "origin": {"name": "pvgate", "sw_version": "1.2.3"}})")
                                            .dump(1));
    CHECK(sensor("ac_power", "").at("device").at("identifiers").dump() == R"(["pvgate_roof_plant"])");
    CHECK_FALSE(sensor("ac_power", "").at("device").contains("via_device"));
}

TEST_CASE_METHOD(Announcing, "energy is ready for the Energy dashboard, and follows only the gateway's availability") {
    const std::string serial = GENERATE("A/1", "");
    for (const auto& [point, state_class] :
         {std::pair<Point, std::string>{Point{"energy_total"}, "total"}, {Point{"energy_today"}, "total_increasing"}}) {
        const Json config = sensor(point, serial);
        CHECK(config.value("state_class", "") == state_class);
        CHECK(config.value("device_class", "") == "energy");
        CHECK(config.value("unit_of_measurement", "") == "kWh");
        CHECK(config.at("availability").dump() == R"([{"topic":"pvgate/roof/status"}])");
        CHECK_FALSE(config.contains("entity_category"));
    }
}

TEST_CASE_METHOD(Announcing, "every point's entity keeps Home Assistant's rules") {
    std::set<std::string> ids;
    for (const Point point : Point::all()) {
        INFO(point.name());
        const Json config = sensor(point);
        const std::string device_class = config.value("device_class", "");
        const std::string unit = config.value("unit_of_measurement", "");
        const std::string state_class = config.value("state_class", "");
        CHECK((device_class.empty() || units_of_class.at(device_class).contains(unit)));
        CHECK(config.contains("options") == (device_class == "enum"));
        CHECK((device_class != "enum" || state_class.empty()));
        CHECK((device_class != "energy" || state_class != "measurement"));
        CHECK((device_class != "energy" || config.at("availability").size() == 1));
        CHECK(ids.insert(config.value("unique_id", "")).second);
        CHECK(ids.insert(config.value("default_entity_id", "")).second);
    }
    CHECK(sensor("irradiance").value("device_class", "") == "irradiance");
    CHECK(sensor("irradiation_today").value("unit_of_measurement", "") == "Wh/m²");
    CHECK(sensor("faults").value("value_template", "").contains("[:255]"));
}

TEST_CASE_METHOD(Announcing, "an enum lists every word of the public contract") {
    using Options = std::set<std::string>;
    CHECK(sensor("state").at("options").get<Options>() ==
          Options{"off", "sleeping", "starting", "producing", "throttled", "standby", "fault", "unknown"});
    CHECK(sensor("link").at("options").get<Options>() == Options{"online", "asleep", "lost"});
    CHECK(sensor("link").at("availability").size() == 1);
}

TEST_CASE_METHOD(Announcing, "the long tail is diagnostic or disabled, and reads the topic that has its key") {
    CHECK(sensor("operating_hours").value("entity_category", "") == "diagnostic");
    CHECK(sensor("operating_hours").value("enabled_by_default", true));
    for (const auto& [point, topic] : {std::pair<Point, std::string>{Point{"grid_voltage_max"}, "settings"},
                                       {Point{"production_last_year"}, "logs"},
                                       {Point{"phases"}, "info"}}) {
        CHECK_FALSE(sensor(point).value("enabled_by_default", true));
        CHECK(sensor(point).value("state_topic", "") == "pvgate/roof/A_2F1/" + topic);
        CHECK(Json::parse(group_payload(device("A/1"), point.group(), now.wall)).contains(point.name()));
    }
}

TEST_CASE_METHOD(Announcing, "a sensor is announced once it has had a value, and stays through nights and restarts") {
    const auto announced = [&](Point point) { return is_entity(*device("A/1").find(point)); };
    CHECK(announced("energy_total"));
    CHECK_FALSE(announced("ambient_temperature"));
    changes.clear();
    read("A/1", {{"ambient_temperature", dec("20")}});
    CHECK(changes["A/1"].has(Changes::entities));
    wait(1h);
    restart();
    CHECK(announced("ambient_temperature"));
    CHECK_FALSE(announced("pv9_power"));
    CHECK_FALSE(announced("age"));
}

TEST_CASE_METHOD(Announcing, "the limit is a number entity only where it may be written") {
    CHECK(limit_config(topics, device("A/1"), "power_limit", {"1.2.3"}).empty());
    image->set_limit("A/1", LimitRequest{});
    const Json config = Json::parse(limit_config(topics, device("A/1"), "power_limit", {"1.2.3"}));
    CHECK(config.value("command_topic", "") == "pvgate/roof/A_2F1/set/power_limit");
    CHECK(config.value("state_topic", "") == "pvgate/roof/A_2F1/settings");
    CHECK(config.value("default_entity_id", "") == "number.roof_a_1_power_limit");
    CHECK(config.value("min", -1) == 0);
    CHECK(config.value("max", -1) == 100);
    CHECK_FALSE(config.value("retain", false));
}

TEST_CASE_METHOD(Announcing, "no two entities of a device share a name or an id, and each has an icon") {
    image->set_limit("A/1", LimitRequest{});
    const Origin origin{"1.2.3", "http://pi:8080/"};
    std::vector<std::string> configs{problem_config(topics, device("A/1"), origin),
                                     event_config(topics, device("A/1"), origin),
                                     limit_config(topics, device("A/1"), "power_limit", origin)};
    for (const Point point : Point::all()) {
        configs.push_back(sensor_config(topics, device("A/1"), point, origin));
    }
    std::set<std::string> seen;
    for (const std::string& text : configs) {
        const Json config = Json::parse(text);
        CAPTURE(text);
        for (const char* key : {"name", "unique_id", "default_entity_id"}) {
            CHECK(seen.insert(config.at(key)).second);
        }
        CHECK(config.contains("icon") == (config.value("device_class", "enum") == "enum"));
        CHECK(config.at("device").at("configuration_url") == "http://pi:8080/");
    }
}

TEST_CASE_METHOD(Announcing, "two gateways on one broker share no id") {
    const Json first = sensor("ac_power", "");
    topics.gateway = "field";
    for (const char* key : {"unique_id", "default_entity_id", "state_topic"}) {
        CHECK(sensor("ac_power", "").value(key, "") != first.value(key, ""));
    }
}
