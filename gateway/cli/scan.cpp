#include "gateway/cli/visit.hpp"
#include "mapping/core/text.hpp"
#include "mapping/documents/payloads.hpp"

namespace gateway::cli {
namespace {

/// A JSON string is a YAML string too.
std::string yaml_text(std::string text) {
    for (auto at = text.find("${"); at != std::string::npos; at = text.find("${", at + 3)) {
        text.insert(at, "$");
    }
    return mapping::JsonWriter{}.add(text).finish();
}

std::string configuration(const Visit& visit) {
    const BusConfig& bus = visit.config();
    std::string text =
        fmt::format("buses:\n  - port: {}\n    protocol: {}\n", yaml_text(bus.port.name), visit.protocol().name);
    const auto& channel = bus.master.channel;
    text += channel.baud ? fmt::format("    baud: {}\n", *channel.baud) : "";
    text += channel.parity
                ? fmt::format("    parity: {}\n", protocols::parity_names.at(std::to_underlying(*channel.parity)))
                : "";
    text += channel.stop_bits ? fmt::format("    stop_bits: {}\n", *channel.stop_bits) : "";
    text += channel.timeout ? fmt::format("    timeout: {}s\n", mapping::to_seconds(*channel.timeout)) : "";
    text += bus.port.rs485 ? "    rs485: true\n" : "";
    text += visit.master().overhearing() ? "    listen_only: true\n" : "";
    std::vector<std::string> addresses;
    std::string inverters = "inverters:\n";
    for (const auto& [serial, found] : visit.inverters()) {
        addresses.push_back(found.identity.address);
        const std::string description = found.device.text("manufacturer") + " " + found.device.text("model");
        inverters += fmt::format("  {0}: {{name: {0}}}  # {1}, address {2}\n", yaml_text(serial),
                                 mapping::trim(description), found.identity.address);
    }
    if (visit.protocol().fixed_addresses) {
        text += fmt::format("    # addresses: [{}]  # skips the search, and so any inverter added later\n",
                            mapping::join(addresses, ", "));
    }
    return text + inverters;
}

std::string as_json(const Visit& visit) {
    mapping::JsonWriter json;
    json.object().add("port", visit.config().port.name).add("protocol", visit.protocol().name).array("inverters");
    for (const auto& [serial, found] : visit.inverters()) {
        add_points(json.object(), found.device, mapping::Group::info);
        json.end();
    }
    return json.finish() + "\n";
}

} // namespace

int scan(const Arguments& arguments) {
    Visit visit{arguments};
    visit.search([](const protocols::Progress& progress) { return progress.swept && progress.live_read; });
    print(arguments.json ? as_json(visit) : configuration(visit));
    return 0;
}

} // namespace gateway::cli
