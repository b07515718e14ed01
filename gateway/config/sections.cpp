#include "gateway/config/sections.hpp"

#include "gateway/config/keys.hpp"
#include "gateway/system/service.hpp"
#include "mapping/core/text.hpp"

#include <algorithm>
#include <tuple>

namespace gateway {
namespace {

using namespace std::chrono_literals;

mapping::WearLimits read_wear(const Node& section) {
    section.allow(keys::control);
    mapping::WearLimits wear;
    constexpr std::string_view advice = "give it a value, or remove the key for the default";
    if (const Node* node = section.guard("min_spacing", advice)) {
        wear.spacing = node->duration(1s, 24h);
    }
    if (const Node* node = section.guard("daily_writes", advice)) {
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

std::string read_http_password(const Node& section, const Base& base) {
    const Node* file = section.find("password_file");
    std::string password = file != nullptr && file->text().empty() ? "" : read_password(section, base);
    if (password.empty()) {
        std::ignore = section.guard("password", "put a password in quotes, since YAML drops one that begins with # or "
                                                "&, or remove the key to ask for none");
        std::ignore = section.guard("password_file", "name the file, or remove the key to ask for no password");
    }
    return password;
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
    return HttpConfig{read_listen(listen, default_http.port, taken), read_http_password(section, base),
                      read_networks(section, "allow"), read_networks(section, "trusted")};
}

std::string read_page_url(const Node& section, const Endpoint& listen) {
    if (const Node* node = section.find("url")) {
        // Home Assistant drops a whole device for a link that it cannot take.
        const std::string_view url = node->text();
        const auto host = std::min(url.find("://") + 3, url.size());
        const keys::Keys schemes{"http://", "https://", "homeassistant://"};
        if (std::ranges::count(schemes, url.substr(0, host)) == 0 || mapping::printable(url) != url ||
            url.contains(' ') || !Endpoint::parse(url.substr(host, url.find('/', host) - host), 80)) {
            node->expect("a link such as http://raspberrypi.local:8080/");
        }
        return node->text();
    }
    return listen.port == 0
               ? ""
               : "http://" + (listen.is_wildcard() ? Endpoint{host_name(), listen.port} : listen).str() + "/";
}

} // namespace

std::filesystem::path read_state_dir(const Node& root, const Base& base) {
    const Node* node = root.find("state_dir");
    return node != nullptr ? read_path(*node, base) : default_state_dir();
}

Config read_config(const Node& root, const Base& base, bool needs_buses) {
    root.allow(keys::top);
    Config config;
    if (const Node* node = root.find("name")) {
        config.name = read_identifier(*node);
    }
    config.state_dir = read_state_dir(root, base);
    if (const Node* node = root.find("save_interval")) {
        config.save_interval = node->duration(1s, 1h);
    }
    read_plant(root, base, config);
    if (needs_buses && config.buses.empty() && root.section("grid").find("serve") == nullptr) {
        root.section("buses").fail(
            R"(no bus is given; add "buses:" with a line such as "- port: /dev/ttyUSB0", or set PVGATE_PORT)");
    }
    config.wear = read_wear(root.section("control"));
    config.modbus = read_modbus(root.section("modbus"), base, config);
    check_units(root, config);
    config.http = read_http(root.section("http"), base, config.modbus);
    const std::string page_url = config.http ? read_page_url(root.section("http"), config.http->listen) : "";
    config.history = read_history(root.section("history"));
    if (const Node* node = root.find("mqtt"); node != nullptr && !node->is_off()) {
        config.mqtt = read_mqtt(*node, base, config.name);
        config.mqtt->page_url = page_url;
        if (config.mqtt->history && !config.history) {
            node->require("history").fail("mqtt.history sends the stored samples, so history cannot be off");
        }
    }
    read_grid(root.section("grid"), base, config);
    return config;
}

} // namespace gateway
