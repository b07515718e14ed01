#include "gateway/config/sources.hpp"

#include "gateway/config/sections.hpp"
#include "gateway/config/text_file.hpp"
#include "gateway/config/yaml.hpp"
#include "mapping/core/text.hpp"

namespace gateway {
namespace {

constexpr auto all_shortcuts = std::to_array<Shortcut>({
    {"buses", "port", "PVGATE_PORT", "PORT", "PORT",
     "A serial device, tcp://host:port, rfc2217://host:port or modbus://host:port"},
    {"buses", "protocol", "PVGATE_PROTOCOL", "--protocol", "NAME", "The bus's protocol (default: auto)"},
    {"buses", "addresses", "PVGATE_ADDRESSES", "--addresses", "LIST", "Addresses to poll, with commas; skips the scan"},
    {"buses", "profile", "PVGATE_PROFILE", "--profile", "NAME", "For Modbus: a profile's name or file"},
    {"buses", "baud", "PVGATE_BAUD", "--baud", "RATE", "The baud rate, if not the protocol's own"},
    {"buses", "parity", "PVGATE_PARITY", "--parity", "WORD", "none, even or odd, if not the protocol's own"},
    {"buses", "stop_bits", "PVGATE_STOP_BITS", "--stop-bits", "N", "1 or 2, if not the protocol's own"},
    {"buses", "timeout", "PVGATE_TIMEOUT", "--timeout", "TIME", "How long to wait for a reply"},
    {"buses", "rs485", "PVGATE_RS485", "--rs485", "", "Let the kernel switch the transceiver's direction"},
    {"buses", "listen_only", "PVGATE_LISTEN_ONLY", "--listen-only", "", "Send nothing; overhear another master"},
    {"buses", "capture", "PVGATE_CAPTURE", "--capture", "FILE", "Record the bus as time-stamped text"},
    {"buses", "interval", "PVGATE_INTERVAL", "--interval", "TIME", "The time between readings (default: 5s)"},
    {"", "name", "PVGATE_NAME", "--name", "NAME", "The gateway's name in topics and entity ids"},
    {"", "state_dir", "PVGATE_STATE_DIR", "--state-dir", "DIR", "Where identities, totals and history are kept"},
    {"modbus", "listen", "PVGATE_MODBUS", "--modbus", "IP:PORT", "Where to serve Modbus-TCP, or off"},
    {"http", "listen", "PVGATE_HTTP", "--http", "IP:PORT", "The status page's address, or off"},
    {"http", "allow", "PVGATE_HTTP_ALLOW"},
    {"http", "password", "PVGATE_HTTP_PASSWORD"},
    {"http", "trusted", "PVGATE_HTTP_TRUSTED"},
    {"http", "url", "PVGATE_HTTP_URL"},
    {"mqtt", "url", "PVGATE_MQTT_URL", "--mqtt", "URL", "The broker: mqtt://host:1883 or mqtts://host:8883"},
    {"mqtt", "username", "PVGATE_MQTT_USERNAME"},
    {"mqtt", "password", "PVGATE_MQTT_PASSWORD"},
    {"mqtt", "password_file", "PVGATE_MQTT_PASSWORD_FILE"},
    {"mqtt", "ca_file", "PVGATE_MQTT_CA_FILE"},
});

Node& section_for(Node& root, const Shortcut& shortcut, const std::string& origin) {
    if (shortcut.section.empty()) {
        return root;
    }
    Node& section = root.entry(std::string{shortcut.section});
    if (section.kind == Node::Kind::empty || section.is_off()) {
        section.kind = Node::Kind::empty;
        section.place = origin;
    }
    if (shortcut.section != "buses") {
        return section;
    }
    if (section.items().empty()) {
        section.kind = Node::Kind::list;
        section.children.push_back({.place = origin, .path = "the bus"});
    }
    if (section.children.size() != 1) {
        throw UsageError(origin, "this is for a configuration with one bus; set it on a bus in the file instead");
    }
    return section.children.front();
}

void put(Node& root, const Shortcut& shortcut, std::string value, const std::string& origin) {
    const std::string key{shortcut.key};
    const bool path = key.ends_with("_file") || key == "state_dir" || key == "capture" ||
                      (key == "port" && !value.contains(':')) || (key == "profile" && value.contains('.'));
    if (path && !value.empty()) {
        // From where the user is, not from the file.
        value = std::filesystem::absolute(value).string();
    }
    Node& node = section_for(root, shortcut, origin).entry(key);
    node = {Node::Kind::scalar, origin, key, key, value};
    if (key == "addresses" || key == "allow" || key == "trusted") {
        node.kind = Node::Kind::list;
        for (const auto item : mapping::split(value, ',')) {
            node.children.push_back({Node::Kind::scalar, origin, "an address", "", std::string{mapping::trim(item)}});
        }
    }
}

} // namespace

std::span<const Shortcut> shortcuts() { return all_shortcuts; }

Node Sources::tree(Use use) const {
    const Variables variables = file.empty() ? Variables{} : Variables{file};
    Node root = file.empty() ? Node{.place = "the defaults"} : parse_yaml(read_file_and_warn(file), file, variables);
    for (const Shortcut& shortcut : shortcuts()) {
        const std::string variable{shortcut.variable};
        const bool wanted = use == Use::gateway || (use == Use::without_buses && shortcut.section != "buses");
        if (const auto flag = flags.find(shortcut.flag); flag != flags.end()) {
            put(root, shortcut, flag->second, flag->first);
        } else if (const auto value = wanted ? variables.find(variable) : std::nullopt) {
            put(root, shortcut, *value, variable);
        }
    }
    return root;
}

std::filesystem::path Sources::state_dir() const {
    Sources own = *this;
    std::erase_if(own.flags, [](const auto& flag) { return flag.first != "--state-dir"; });
    return read_state_dir(own.tree(Use::without_buses), base());
}

Config Sources::load(Use use) const {
    const Node root = tree(use);
    if (use != Use::without_buses && file.empty() && root.section("buses").items().empty()) {
        throw UsageError(use == Use::gateway ? "give a port such as /dev/ttyUSB0, or -c FILE, or set PVGATE_PORT"
                                             : "give a port, such as /dev/ttyUSB0 or tcp://host:port");
    }
    return read_config(root, base(), use != Use::without_buses);
}

} // namespace gateway
