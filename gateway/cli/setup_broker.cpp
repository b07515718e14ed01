#include "gateway/cli/setup_broker.hpp"

#include "gateway/cli/bus_entry.hpp"
#include "gateway/config/sections.hpp"
#include "gateway/mqtt/login.hpp"
#include "mapping/core/text.hpp"

namespace gateway::cli {
namespace {

constexpr const char* broker_comment =
    "# The MQTT broker, through which Home Assistant finds the inverters by itself.\n";

/// With whatever login the environment gives.
MqttConfig broker_at(const std::string& url) {
    Node section = Sources{"", {{"--mqtt", url}}}.tree(Sources::Use::without_buses).section("mqtt");
    section.entry("url").place = "the broker";
    return read_mqtt(section, {}, Config{}.name);
}

std::string section_of(const MqttConfig& mqtt) {
    std::string text = fmt::format("{}mqtt:\n  url: {}\n", broker_comment, yaml_text(mqtt.url()));
    const std::string ca_file = mqtt.tls ? mqtt.tls->ca_file.string() : "";
    for (const auto& [key, value] :
         {std::pair{"username", mqtt.username}, {"password", mqtt.password}, {"ca_file", ca_file}}) {
        text += value.empty() ? "" : fmt::format("  {}: {}\n", key, yaml_text(value));
    }
    return text;
}

/// Nothing if another is to be asked for.
std::optional<MqttConfig> tried_broker(const Dialogue& dialogue, MqttConfig mqtt, bool ask_login) {
    if (ask_login && mqtt.username.empty()) {
        mqtt.username = dialogue.ask("Its user name (Enter for none)");
    }
    if (!mqtt.username.empty() && mqtt.password.empty()) {
        mqtt.password = dialogue.ask_secret("Its password");
    }
    const auto failure = try_login(mqtt);
    if (!failure) {
        fmt::print(stderr, "The broker at {} has accepted the login.\n", mqtt.url());
        return mqtt;
    }
    const std::string cause = fmt::format("{}: {}", mqtt.url(), failure->cause);
    const bool refused = failure->kind == BrokerConnection::Ending::Kind::refused;
    if (refused && dialogue.is_mute()) {
        throw std::runtime_error(cause +
                                 "\nNothing was written. A login goes into the URL, as in mqtt://user:password@host.");
    }
    fmt::print(stderr, "{}\n", cause);
    if (refused && !ask_login && mqtt.username.empty()) {
        return tried_broker(dialogue, mqtt, true);
    }
    if (!dialogue.is_mute() && dialogue.agrees("Try another address or login?", true)) {
        return std::nullopt;
    }
    fmt::print(stderr, "The broker is written down untested. The gateway keeps trying it.\n");
    return mqtt;
}

} // namespace

std::string broker_section(const Dialogue& dialogue, const Arguments& arguments) {
    const auto& flags = arguments.sources.flags;
    std::string url = flags.contains("--mqtt") ? flags.at("--mqtt") : "";
    for (bool given = !url.empty();; given = false) {
        url = given ? url : dialogue.ask("The MQTT broker, such as homeassistant.local (Enter for none)");
        if (url.empty() || mapping::lower(url) == "none") {
            return fmt::format("{}#mqtt:\n#  url: mqtt://homeassistant.local:1883\n", broker_comment);
        }
        try {
            if (const auto mqtt = tried_broker(dialogue, broker_at(url), !given)) {
                return section_of(*mqtt);
            }
        } catch (const InputEnded&) {
            throw;
        } catch (const UsageError& error) {
            if (given) {
                throw;
            }
            fmt::print(stderr, "{}\n", error.what());
        }
    }
}

} // namespace gateway::cli
