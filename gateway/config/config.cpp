#include "gateway/config/config.hpp"

#include <algorithm>

namespace gateway {

mapping::ImageSettings Config::image_settings() const {
    mapping::ImageSettings image{.name = name, .inverters = inverters, .plant_unit = modbus.plant_unit, .grid = grid};
    std::vector<std::vector<std::string>> served;
    std::ranges::transform(modbus.listeners, std::back_inserter(served), &ListenerConfig::buses);
    std::ranges::transform(modbus.serial, std::back_inserter(served), &SerialSlaveConfig::buses);
    for (const BusConfig& bus : buses) {
        image.buses.push_back({.name = bus.name,
                               .offline_after = bus.offline_after,
                               .unit_space = served.empty() ? 0 : static_cast<int>(image.buses.size()),
                               .interval = bus.master.driver.interval});
    }
    // Unit ids must differ among all the buses that a listener joins, directly or through another listener.
    for (const auto& names : served) {
        std::set<int> joined;
        for (const auto& bus : image.buses) {
            if (names.empty() || std::ranges::count(names, bus.name) != 0) {
                joined.insert(bus.unit_space);
            }
        }
        for (auto& bus : image.buses) {
            bus.unit_space = joined.contains(bus.unit_space) ? *joined.begin() : bus.unit_space;
        }
    }
    for (const auto& block : modbus.blocks) {
        image.reserved_units.insert(block.unit);
    }
    return image;
}

bool Config::is_urgent(const mapping::Identity& device) const {
    const auto settings = inverters.find(device.serial);
    const bool limited =
        steering.export_limit && device.can_limit && settings != inverters.end() && settings->second.control;
    return grid.steers && (grid.is_metered_by(device) || limited);
}

} // namespace gateway
