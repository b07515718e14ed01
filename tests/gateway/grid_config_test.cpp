#include "gateway/config/sections.hpp"
#include "gateway/config/yaml.hpp"
#include "gateway/grid/payload.hpp"
#include "tests/support/catch.hpp"

namespace gateway {
namespace {

const std::string grid_site = R"(buses: [{port: /dev/ttyUSB0, devices: [{address: 1, profile: sdm630, role: grid}]}]
inverters: {A: {control: power}}
mqtt: {url: "mqtt://localhost"}
)";

Config grid_config(const std::string& text) { return read_config(parse_yaml(text, "pvgate.yaml"), {}); }

std::string power_in(std::string_view payload, const std::string& field = "", int scale = 1) {
    const auto power = grid_power_in(payload, {"topic", field, mapping::Decimal{scale}});
    return power ? power->str() : power.error();
}

} // namespace

TEST_CASE("an export limit may be 0, and makes its meter and its inverters urgent") {
    CHECK(grid_config(grid_site + "grid: {export_limit: 4.2 kW}").steering.export_limit == mapping::Decimal{4200});
    const Config config = grid_config(grid_site + "grid: {export_limit: 0 W}");
    CHECK(config.steering.export_limit == mapping::Decimal{});
    const mapping::Identity meter{.serial = "M", .kind = mapping::DeviceKind::meter, .role = mapping::Role::grid};
    CHECK(config.is_urgent(meter));
    CHECK(config.is_urgent({.serial = "A", .can_limit = true}));
    CHECK_FALSE(config.is_urgent({.serial = "B", .can_limit = true}));
    CHECK_FALSE(grid_config(grid_site).is_urgent(meter));
    CHECK_FALSE(grid_config(grid_site).is_urgent({.serial = "A", .can_limit = true}));
}

TEST_CASE("a gateway that only plays a meter needs no bus") {
    const Config config = grid_config(R"(mqtt: {url: "mqtt://localhost"}
grid: {mqtt: {topic: a/b}, serve: [{port: "tcp://127.0.0.1:9", as: SolaX, meter_type: 0xA6}]})");
    CHECK(config.steering.stand_ins.at(0).meter.type == 0xA6);
}

TEST_CASE("a mistake under grid is refused with its cause") {
    const auto [text, cause] = GENERATE(table<std::string, std::string>({
        {grid_site + "grid: {export_limit: }", "remove the key for no limit"},
        {grid_site + "grid: {export_limit: -5 W}", "a power from 0 W"},
        {grid_site + "grid: {export_limit: 4.200}", "thousands separator"},
        {grid_site + "grid: {export_limit: 70 %}", "a power from 0 W"},
        {grid_site + "grid: {adjustable: true}", "must be given too"},
        {grid_site + "grid: {meter: M, mqtt: {topic: a}}", "not from both"},
        {grid_site + "grid: {mqtt: {topic: a/+/b}}", "without wildcards"},
        {grid_site + "grid: {mqtt: {topic: pvgate/pvgate/plant/state}}", "the gateway's own"},
        {grid_site + "grid: {mqtt: {topic: a, scale: 0}}", "watts of import"},
        {grid_site + "grid: {serve: [{port: /dev/ttyUSB0, as: solax}]}", "already has this port"},
        {grid_site + "grid: {serve: [{port: /dev/ttyUSB1, as: sdm120}]}", "sdm"},
        {grid_site + "grid: {serve: [{port: /dev/ttyUSB1, as: sdm230, meter_type: 1}]}", "as: solax"},
        {"buses: [{port: /dev/a}]\ngrid: {mqtt: {topic: a}}", "needs a broker"},
        {"buses: [{port: /dev/a}]\ngrid: {meter: M, export_limit: 0}", "control: power"},
        {"buses: [{port: /dev/a}]\ngrid: {serve: [{port: /dev/b, as: solax}]}", "nothing gives the grid's power"},
    }));
    std::string error;
    try {
        grid_config(text);
    } catch (const UsageError& thrown) {
        error = thrown.what();
    }
    CAPTURE(text, error);
    CHECK((error.starts_with("pvgate.yaml:") && error.contains(cause)));
}

TEST_CASE("the grid's power is a plain number or a JSON field, times the scale") {
    CHECK(power_in(" -412.5\n") == "-412.5");
    CHECK(power_in("+1.2e3") == "1200");
    CHECK(power_in("0.4567", "", -1000) == "-456.7");
    CHECK(power_in(R"({"Time":"x","SML":{"power":-230}})", "SML.power") == "-230");
    CHECK(power_in(R"({"SML":{"16.7.0":"12.5"}})", "SML.16.7.0") == "12.5");
    CHECK(power_in(R"({"emeters":[{"power":1},{"power":2}]})", "emeters.1.power") == "2");
}

TEST_CASE("junk is no grid power") {
    for (const std::string_view junk : {"", "unavailable", "unknown", "null", "12 W", "1,234", "0x10", "+-1", "true"}) {
        CHECK(power_in(junk).contains("is not a number"));
    }
    for (const std::string_view junk : {"NaN", "nan", "-inf", "1e300"}) {
        CHECK(power_in(junk).contains("no power that a site can have"));
    }
    CHECK(power_in(R"({"power":5})").contains("grid.mqtt.field"));
    CHECK(power_in(R"({"power":5)", "power").contains("is not JSON"));
    CHECK(power_in(R"({"watts":5})", "power").contains("has no field"));
    CHECK(power_in("5", "power").contains("has no field"));
    for (const std::string value : {"null", "true", "[1]", "{}", R"("unavailable")"}) {
        CHECK(power_in(R"({"power":)" + value + "}", "power").contains("holds no number"));
    }
    CHECK(power_in(std::string(30'000, '[') + std::string(30'000, ']'), "0").contains("holds no number"));
}

} // namespace gateway
