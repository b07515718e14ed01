#include "gateway/config/keys.hpp"
#include "gateway/config/sections.hpp"
#include "gateway/system/fd.hpp"
#include "mapping/core/text.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace gateway {
namespace {

void read_url(const Node& node, MqttConfig& mqtt) {
    std::string_view rest = mapping::trim(node.text());
    std::string scheme = "mqtt";
    if (const auto end = rest.find("://"); end != std::string_view::npos) {
        scheme = mapping::lower(rest.substr(0, end));
        rest.remove_prefix(end + 3);
    }
    if (const auto at = rest.rfind('@'); at != std::string_view::npos) {
        const auto colon = std::min(rest.find(':'), at);
        mqtt.username = percent_decoded(rest.substr(0, colon));
        mqtt.password = colon < at ? percent_decoded(rest.substr(colon + 1, at - colon - 1)) : "";
        rest.remove_prefix(at + 1);
    }
    if (scheme == "mqtts" || scheme == "ssl") {
        mqtt.tls = TlsConfig{};
    }
    const auto broker = Endpoint::parse(rest.substr(0, rest.find_last_not_of('/') + 1), mqtt.tls ? 8883 : 1883);
    if (!broker || broker->port == 0 || (!mqtt.tls && scheme != "mqtt" && scheme != "tcp")) {
        // Not quoted, since it may hold a password.
        node.fail(node.path + " must look like mqtt://host:1883 or mqtts://host:8883");
    }
    mqtt.broker = *broker;
}

void read_tls(const Node& section, const Base& base, std::optional<TlsConfig>& tls) {
    constexpr auto files = std::to_array<std::pair<std::string_view, std::filesystem::path TlsConfig::*>>(
        {{"ca_file", &TlsConfig::ca_file}, {"cert_file", &TlsConfig::cert_file}, {"key_file", &TlsConfig::key_file}});
    for (const auto& [key, member] : files) {
        const Node* node = tls ? section.guard(key, "name the file, or remove the key") : section.find(key);
        if (node == nullptr) {
            continue;
        }
        if (!tls) {
            node->fail(node->path + " needs a URL that begins with mqtts://");
        }
        const auto& path = (*tls).*member = read_path(*node, base);
        if (::access(path.c_str(), R_OK) != 0) {
            const std::string cause = error_text();
            node->fail(fmt::format("{}: {}", mapping::printable(path.string()), cause));
        }
    }
    if (tls && !tls->key_file.empty() && tls->cert_file.empty()) {
        section.require("key_file").fail("key_file needs cert_file");
    }
}

std::string read_prefix(const Node& node) {
    std::string prefix = read_label(node);
    prefix.erase(prefix.find_last_not_of('/') + 1);
    if (prefix.empty() || prefix.starts_with('$') || prefix.find_first_of("+#") != std::string::npos) {
        node.expect(R"(a topic with no "+", "#" or leading "$")");
    }
    return prefix;
}

} // namespace

MqttConfig read_mqtt(const Node& section, const Base& base, const std::string& gateway_name) {
    section.allow(keys::mqtt);
    MqttConfig mqtt;
    read_url(section.require("url"), mqtt);
    read_tls(section, base, mqtt.tls);
    if (const Node* node = section.find("username")) {
        mqtt.username = node->text();
    }
    if (const auto password = read_password(section, base); !password.empty()) {
        mqtt.password = password;
    }
    mqtt.topics.gateway = gateway_name;
    if (const Node* node = section.find("prefix")) {
        mqtt.topics.prefix = read_prefix(*node);
    }
    if (const Node* node = section.find("discovery_prefix")) {
        mqtt.topics.discovery_prefix = node->is_off() ? "" : read_prefix(*node);
    }
    const Node* client_id = section.find("client_id");
    mqtt.client_id = client_id != nullptr ? read_label(*client_id) : mqtt.topics.prefix + "-" + gateway_name;
    if (const Node* node = section.find("qos")) {
        mqtt.qos = node->integer(0, 2);
    }
    if (const Node* node = section.find("per_point")) {
        mqtt.topics.per_point = node->flag();
    }
    if (const Node* node = section.find("history")) {
        mqtt.history = node->flag();
    }
    return mqtt;
}

} // namespace gateway
