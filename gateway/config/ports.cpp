#include "gateway/config/ports.hpp"

#include "gateway/config/keys.hpp"
#include "gateway/config/text_file.hpp"
#include "mapping/core/text.hpp"

#include <fmt/format.h>

namespace gateway {
namespace {

int read_baud(const Node& node) {
    const keys::Keys rates{"1200", "2400", "4800", "9600", "19200", "38400", "57600", "115200"};
    return std::stoi(rates.at(node.choice(rates)));
}

protocols::Parity read_parity(const Node& node) {
    const keys::Keys names{protocols::parity_names.begin(), protocols::parity_names.end()};
    return static_cast<protocols::Parity>(node.choice(names));
}

} // namespace

PortConfig read_port(const Node& bus, const Base& base) {
    const Node& node = bus.require("port");
    PortConfig port{node.text()};
    for (const std::string_view scheme : {"tcp://", "rfc2217://", "modbus://"}) {
        if (mapping::lower(port.name).starts_with(scheme)) {
            port.rfc2217 = scheme == "rfc2217://";
            port.modbus_tcp = scheme == "modbus://";
            port.server = Endpoint::parse(std::string_view{port.name}.substr(scheme.size()), port.modbus_tcp ? 502 : 0);
        }
    }
    const bool server = port.server && port.server->port != 0;
    const bool like_a_url = port.name.contains("://") || (port.name.contains(':') && !port.name.contains('/'));
    if (port.name.empty() || (!server && like_a_url) || !is_utf8(port.name)) {
        node.expect("a device such as /dev/ttyUSB0, or tcp://host:port or rfc2217://host:port, or modbus://host:502");
    }
    if (!server) {
        port.name = read_path(node, base).string();
    }
    if (const Node* rs485 = bus.find("rs485")) {
        port.rs485 = rs485->flag();
        if (port.rs485 && server) {
            rs485->fail("rs485 is for a local device; a serial server switches the direction itself");
        }
    }
    if (const Node* capture = bus.find("capture")) {
        port.capture = read_path(*capture, base);
    }
    return port;
}

void read_line_format(const Node& section, protocols::ChannelSettings& settings) {
    if (const Node* node = section.find("baud")) {
        settings.baud = read_baud(*node);
    }
    if (const Node* node = section.find("parity")) {
        settings.parity = read_parity(*node);
    }
    if (const Node* node = section.find("stop_bits")) {
        settings.stop_bits = node->integer(1, 2);
    }
}

std::string true_name(const PortConfig& port) {
    if (port.server) {
        return mapping::lower(port.server->str());
    }
    std::error_code error;
    const auto path = std::filesystem::weakly_canonical(port.name, error);
    return error ? port.name : path.string();
}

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
