// What the lines on which pvgate only answers have in common.
#include "gateway/config/sections.hpp"

#include <fmt/format.h>

namespace gateway {

PortConfig read_slave_port(const Node& node, const Base& base) {
    PortConfig port = read_port(node, base);
    if (port.modbus_tcp) {
        node.require("port").fail(
            "an RTU slave needs a serial device or server; Modbus-TCP is served by modbus.listen");
    }
    return port;
}

protocols::LineFormat read_slave_format(const Node& node) {
    protocols::ChannelSettings given;
    read_line_format(node, given);
    return given.format({9600});
}

PortUsers port_users(const Config& config) {
    PortUsers users;
    for (const BusConfig& bus : config.buses) {
        users.emplace(true_name(bus.port), fmt::format("the bus \"{}\"", bus.name));
    }
    for (const SerialSlaveConfig& slave : config.modbus.serial) {
        users.emplace(true_name(slave.port), "modbus.serial");
    }
    return users;
}

void claim_port(const Node& node, const PortConfig& port, PortUsers& users) {
    if (const auto [user, fresh] = users.emplace(true_name(port), node.path); !fresh) {
        node.require("port").fail(user->second + " already has this port; a slave needs an adapter of its own");
    }
}

} // namespace gateway
