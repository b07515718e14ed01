#include "mapping/core/text.hpp"
#include "mapping/documents/discovery.hpp"
#include "tests/mapping/meter_rig.hpp"

#include <nlohmann/json.hpp>

using namespace tests;

namespace {

std::string entities_of(const Device& device) {
    std::vector<std::string> names;
    for (const Sample& sample : device.samples()) {
        if (is_entity(sample) && sample.point.group() == Group::live) {
            names.emplace_back(sample.point.name());
        }
    }
    return join(names, " ");
}

nlohmann::json config_of(const Device& device, Point point) {
    return nlohmann::json::parse(sensor_config({}, device, point, {"1"}));
}

} // namespace

TEST_CASE_METHOD(MeterRig, "a meter has entities for what it reports, ready for the Energy dashboard") {
    add_meter("M", Role::grid);
    meter("M", 300, "132");
    CHECK(entities_of(device("M")) == "link energy_imported ac_power");
    meter("M", 300, "132", "32");
    for (const Point point : std::array<Point, 2>{"energy_imported", "energy_exported"}) {
        const auto config = config_of(device("M"), point);
        CHECK(config.value("device_class", "") + " " + config.value("state_class", "") == "energy total");
        CHECK(config.value("unit_of_measurement", "") == "kWh");
        CHECK(config.at("availability").size() == 1);
        CHECK_FALSE(config.contains("entity_category"));
    }
    CHECK_FALSE(config_of(device("M"), "ac_power_l2").contains("enabled_by_default"));
}

TEST_CASE_METHOD(MeterRig, "the plant announces grid and load only once each has had a value") {
    add_meter("M", Role::grid);
    CHECK_FALSE(entities_of(image->plant()).contains("grid_power"));
    meter("M", 300);
    CHECK(entities_of(image->plant()).contains("grid_power"));
    CHECK_FALSE(entities_of(image->plant()).contains("load_power"));
    // With no inverter the plant is lost, and the grid's power is true all the same.
    CHECK(config_of(image->plant(), "grid_power").at("availability").size() == 1);
    add("A");
    report("A", 1000, "500");
    CHECK(entities_of(image->plant()).contains("load_power"));
}
