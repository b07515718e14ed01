#include "gateway/config/keys.hpp"
#include "gateway/config/sections.hpp"
#include "mapping/core/text.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace gateway {
namespace {

std::vector<ListenerConfig> read_listeners(const Node& section, const Config& config) {
    std::vector<ListenerConfig> listeners;
    std::vector<Endpoint> taken;
    const Node* listen = section.find("listen");
    const Node more = section.section("listeners");
    if (listen == nullptr && more.items().empty()) {
        listeners.push_back({default_modbus});
    } else if (listen != nullptr && !listen->is_off()) {
        listeners.push_back({read_listen(*listen, default_modbus.port, taken)});
    }
    keys::Keys names(config.buses.size());
    std::ranges::transform(config.buses, names.begin(), &BusConfig::name);
    for (const Node& node : more.items()) {
        node.allow(keys::listener);
        listeners.push_back({read_listen(node.require("listen"), default_modbus.port, taken)});
        const std::string advice = "name the buses that it serves, or remove the key to serve all";
        const Node* buses = node.guard("buses", advice);
        if (buses != nullptr && buses->items().empty()) {
            buses->fail(buses->path + " is empty; " + advice);
        }
        for (const Node& bus : buses != nullptr ? buses->items() : std::span<const Node>{}) {
            if (std::ranges::count(names, bus.text()) == 0) {
                bus.fail(fmt::format("no bus is named {}{}", mapping::quote(bus.text()),
                                     mapping::suggestion(bus.text(), names)));
            }
            listeners.back().buses.push_back(bus.text());
        }
    }
    return listeners;
}

} // namespace

ModbusConfig read_modbus(const Node& section, const Base& base, const Config& config) {
    ModbusConfig modbus;
    if (section.is_off()) {
        return modbus;
    }
    section.allow(keys::modbus);
    modbus.listeners = read_listeners(section, config);
    if (const Node* node = section.find("max_connections")) {
        modbus.max_connections = static_cast<std::size_t>(node->integer(1, 10'000));
    }
    modbus.allow = read_networks(section, "allow");
    modbus.allow_writes = read_networks(section, "allow_writes");
    if (const Node* node = section.find("plant_unit")) {
        modbus.plant_unit = node->integer(1, mapping::highest_unit);
    }
    if (const Node* node = section.find("plant_max_power")) {
        modbus.plant_max_power = node->watts();
    }
    modbus.blocks = read_blocks(section.section("blocks"), base);
    return modbus;
}

void check_units(const Node& root, const Config& config) {
    std::map<int, std::string> pinned;
    const auto refuse_taken = [&](const Node& unit, int id) {
        if (id == config.modbus.plant_unit) {
            unit.fail(fmt::format("unit {} is the plant's; choose another, or move that with modbus.plant_unit", id));
        }
        if (pinned.contains(id)) {
            unit.fail(fmt::format("unit {} is already given to {}; choose another, or leave it out", id,
                                  mapping::quote(pinned.at(id))));
        }
    };
    const Node inverters = root.section("inverters");
    for (const Node& node : inverters.members()) {
        if (const Node* unit = node.find("unit")) {
            refuse_taken(*unit, config.inverters.at(node.key).unit);
            pinned.emplace(config.inverters.at(node.key).unit, node.key);
        }
    }
    for (std::size_t i = 0; i < config.modbus.blocks.size(); ++i) {
        if (const Node* unit = root.require("modbus").require("blocks").items()[i].find("unit")) {
            refuse_taken(*unit, config.modbus.blocks[i].unit);
        }
    }
}

} // namespace gateway
