#include "gateway/config/sections.hpp"

#include "gateway/config/keys.hpp"
#include "gateway/config/text_file.hpp"
#include "gateway/system/service.hpp"
#include "mapping/core/text.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace gateway {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t longest_name = 64;

bool has_control(std::string_view text) {
    const auto beyond_ascii = [](unsigned char a, unsigned char b) { return a == 0xC2 && b < 0xA0; };
    return std::ranges::any_of(text, [](unsigned char c) { return std::iscntrl(c) != 0; }) ||
           std::ranges::adjacent_find(text, beyond_ascii) != text.end();
}

std::string read_identifier(const Node& node) {
    const auto fits = [](unsigned char c) { return std::isalnum(c) != 0 || c == '-' || c == '_'; };
    if (node.text().empty() || node.text().size() > longest_name || !std::ranges::all_of(node.text(), fits)) {
        node.expect(
            fmt::format(R"(1 to {} ASCII letters, digits, "-" or "_", since it goes into topics)", longest_name));
    }
    return node.text();
}

mapping::WearLimits read_wear(const Node& section) {
    section.allow(keys::control);
    mapping::WearLimits wear;
    if (const Node* node = section.find("min_spacing")) {
        wear.spacing = node->duration(1s, 24h);
    }
    if (const Node* node = section.find("daily_writes")) {
        wear.writes_per_day = node->integer(1, 10'000);
    }
    return wear;
}

std::optional<HistoryConfig> read_history(const Node& section) {
    if (section.is_off()) {
        return std::nullopt;
    }
    section.allow(keys::history);
    HistoryConfig history;
    if (const Node* node = section.find("interval")) {
        history.interval = node->duration(1s, 1h);
    }
    if (const Node* node = section.find("keep")) {
        history.keep = node->duration(1h, std::chrono::days{3660});
    }
    return history;
}

std::optional<HttpConfig> read_http(const Node& section, const Base& base, const ModbusConfig& modbus) {
    if (section.is_off()) {
        return std::nullopt;
    }
    section.allow(keys::http);
    Node listen = section.section("listen");
    if (listen.is_off()) {
        return std::nullopt;
    }
    if (listen.kind == Node::Kind::empty) {
        listen = {Node::Kind::scalar, section.place, "http.listen", "listen", default_http.str()};
    }
    std::vector<Endpoint> taken(modbus.listeners.size());
    std::ranges::transform(modbus.listeners, taken.begin(), &ListenerConfig::listen);
    return HttpConfig{read_listen(listen, default_http.port, taken), read_password(section, base)};
}

} // namespace

std::string read_label(const Node& node) {
    const std::string& text = node.text();
    if (text.empty() || text.size() > 2 * longest_name || !is_utf8(text) || has_control(text)) {
        node.expect(fmt::format("1 to {} bytes of text on one line", 2 * longest_name));
    }
    return text;
}

std::filesystem::path read_path(const Node& node, const Base& base) {
    if (has_control(node.text())) {
        node.expect("a file name with no control character");
    }
    return base / node.text();
}

Endpoint read_listen(const Node& node, std::uint16_t default_port, std::vector<Endpoint>& taken) {
    const std::string text{mapping::trim(node.text())};
    auto endpoint = Endpoint::parse(mapping::parse_integer(text) ? "127.0.0.1:" + text : text, default_port);
    if (endpoint && mapping::lower(endpoint->host) == "localhost") {
        endpoint->host = "127.0.0.1";
    }
    if (!endpoint || !parse_ip(endpoint->host)) {
        node.expect(
            fmt::format("an IP address and port, such as 127.0.0.1:{0}, 0.0.0.0:{0} or \"[::]:{0}\"", default_port));
    }
    for (const Endpoint& other : taken) {
        if (endpoint->port != 0 && other.port == endpoint->port &&
            (other.host == endpoint->host || other.is_wildcard() || endpoint->is_wildcard())) {
            node.fail(fmt::format("{} clashes with the listener on {}; choose another port", node.path, other.str()));
        }
    }
    return taken.emplace_back(*endpoint);
}

std::string read_password(const Node& section, const Base& base) {
    const Node* password = section.find("password");
    const Node* file = section.find("password_file");
    if (file == nullptr) {
        return password != nullptr ? password->text() : "";
    }
    if (password != nullptr) {
        file->fail("give either password or password_file, not both");
    }
    const auto path = read_path(*file, base);
    std::string text;
    try {
        text = decode_text(read_file(path), path.string());
    } catch (const UsageError& error) {
        file->fail(error.what());
    }
    if (text.empty() || text.starts_with('\n')) {
        file->fail(path.string() + ": the first line, which must hold the password, is empty");
    }
    return text.substr(0, text.find('\n'));
}

Config read_config(const Node& root, const Base& base, bool needs_buses) {
    root.allow(keys::top);
    Config config;
    if (const Node* node = root.find("name")) {
        config.name = read_identifier(*node);
    }
    const Node* state_dir = root.find("state_dir");
    config.state_dir = state_dir != nullptr ? read_path(*state_dir, base) : default_state_dir();
    if (const Node* node = root.find("save_interval")) {
        config.save_interval = node->duration(1s, 1h);
    }
    read_plant(root, base, config);
    if (needs_buses && config.buses.empty()) {
        root.section("buses").fail(
            R"(no bus is given; add "buses:" with a line such as "- port: /dev/ttyUSB0", or set PVGATE_PORT)");
    }
    config.wear = read_wear(root.section("control"));
    config.modbus = read_modbus(root.section("modbus"), base, config);
    check_units(root, config);
    config.http = read_http(root.section("http"), base, config.modbus);
    config.history = read_history(root.section("history"));
    if (const Node* node = root.find("mqtt"); node != nullptr && !node->is_off()) {
        config.mqtt = read_mqtt(*node, base, config.name);
        if (config.mqtt->history && !config.history) {
            node->require("history").fail("mqtt.history sends the stored samples, so history cannot be off");
        }
    }
    return config;
}

} // namespace gateway
