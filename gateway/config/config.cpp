#include "gateway/config/config.hpp"

#include <algorithm>

namespace gateway {

mapping::ImageSettings Config::image_settings() const {
    mapping::ImageSettings image{.name = name, .inverters = inverters, .plant_unit = modbus.plant_unit};
    for (const BusConfig& bus : buses) {
        image.buses.push_back(
            {bus.name, bus.offline_after, modbus.listeners.empty() ? 0 : static_cast<int>(image.buses.size())});
    }
    // Unit ids must differ among all the buses that a listener joins, directly or through another listener.
    for (const ListenerConfig& listener : modbus.listeners) {
        std::set<int> joined;
        for (const auto& bus : image.buses) {
            if (listener.buses.empty() || std::ranges::count(listener.buses, bus.name) != 0) {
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

} // namespace gateway
