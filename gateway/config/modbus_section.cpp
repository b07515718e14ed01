#include "gateway/config/keys.hpp"
#include "gateway/config/ports.hpp"
#include "gateway/config/sections.hpp"
#include "mapping/core/text.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace gateway {
namespace {

/// A list that narrows what is served. An empty one is an error, since it would serve all.
std::span<const Node> some_of(const Node& node, std::string_view key) {
    const std::string advice = fmt::format("name the {} that it serves, or remove the key to serve all", key);
    const Node* list = node.guard(key, advice);
    if (list != nullptr && list->items().empty()) {
        list->fail(list->path + " is empty; " + advice);
    }
    return list != nullptr ? list->items() : std::span<const Node>{};
}

std::vector<std::string> read_buses(const Node& node, const Config& config) {
    keys::Keys names(config.buses.size());
    std::ranges::transform(config.buses, names.begin(), &BusConfig::name);
    std::vector<std::string> buses;
    for (const Node& bus : some_of(node, "buses")) {
        if (std::ranges::count(names, bus.text()) == 0) {
            bus.fail(fmt::format("no bus is named {}{}", mapping::quote(bus.text()),
                                 mapping::suggestion(bus.text(), names)));
        }
        buses.push_back(bus.text());
    }
    return buses;
}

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
    for (const Node& node : more.items()) {
        node.allow(keys::listener);
        listeners.push_back(
            {read_listen(node.require("listen"), default_modbus.port, taken), read_buses(node, config)});
    }
    return listeners;
}

SerialSlaveConfig read_serial_slave(const Node& node, const Base& base, const Config& config, bool may_write) {
    node.allow(keys::serial);
    SerialSlaveConfig slave{.port = read_slave_port(node, base),
                            .format = read_slave_format(node),
                            .buses = read_buses(node, config),
                            .may_write = may_write};
    if (const Node* writes = node.guard("writes", "write true or false")) {
        slave.may_write = writes->flag();
    }
    for (const Node& unit : some_of(node, "units")) {
        slave.units.insert(unit.number() == mapping::Decimal{255} ? 255 : unit.integer(1, mapping::highest_unit));
    }
    return slave;
}

void read_serial_slaves(const Node& list, const Base& base, const Config& config, ModbusConfig& modbus) {
    PortUsers users = port_users(config);
    for (const Node& node : list.items()) {
        // Who has named the addresses that may write has not named this line.
        modbus.serial.push_back(read_serial_slave(node, base, config, !modbus.allow_writes));
        claim_port(node, modbus.serial.back().port, users);
    }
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
    read_serial_slaves(section.section("serial"), base, config, modbus);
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
