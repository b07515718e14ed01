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

bool is_meter(const Visit::Found& found) { return found.identity.kind == mapping::DeviceKind::meter; }

/// Only a device that is described by a profile has these notes.
std::string note_of(const Visit::Found& found, const std::string& key) {
    return found.identity.notes.contains(key) ? found.identity.notes.at(key) : "";
}

/// For Modbus, the search has found the format, unless a server hides it.
protocols::ChannelSettings line_of(const Visit& visit) {
    protocols::ChannelSettings line = visit.config().master.channel;
    const PortConfig& port = visit.config().port;
    if (visit.protocol().simulate_profile && (!port.server || port.rfc2217)) {
        const protocols::LineFormat& format = visit.master().format();
        line.baud = format.baud;
        line.parity = format.parity;
        line.stop_bits = format.stop_bits;
    }
    return line;
}

std::string devices(const Visit& visit, const Arguments& arguments) {
    std::map<long long, std::string> lines;
    for (const auto& [serial, found] : visit.inverters()) {
        // Those further down a SunSpec chain come with its first.
        if (const auto address = mapping::parse_integer(found.identity.address)) {
            const auto& flags = arguments.sources.flags;
            const std::string profile =
                flags.contains("--profile") ? yaml_text(flags.at("--profile")) : note_of(found, "profile");
            std::vector<std::string> remarks;
            if (const std::string others = note_of(found, "candidates"); !others.empty()) {
                remarks.push_back("it could also be " + others);
            }
            if (is_meter(found)) {
                remarks.emplace_back("add \"role: grid\" if it sits at the grid connection");
            }
            lines[*address] = fmt::format("      - {{address: {}, profile: {}}}{}{}\n", *address, profile,
                                          remarks.empty() ? "" : "  # ", mapping::join(remarks, "; "));
        }
    }
    std::string text = "    devices:\n";
    for (const auto& [address, line] : lines) {
        text += line;
    }
    return text;
}

std::string configuration(const Visit& visit, const Arguments& arguments) {
    const BusConfig& bus = visit.config();
    std::string text =
        fmt::format("buses:\n  - port: {}\n    protocol: {}\n", yaml_text(bus.port.name), visit.protocol().name);
    const protocols::ChannelSettings channel = line_of(visit);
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
    if (visit.protocol().simulate_profile) {
        text += devices(visit, arguments);
    } else if (visit.protocol().fixed_addresses) {
        text += fmt::format("    # addresses: [{}]  # skips the search, and so any inverter added later\n",
                            mapping::join(addresses, ", "));
    }
    return text + inverters;
}

std::string as_json(const Visit& visit) {
    mapping::JsonWriter json;
    json.object().add("port", visit.config().port.name).add("protocol", visit.protocol().name);
    if (const auto line = line_of(visit); visit.protocol().simulate_profile && line.baud) {
        const protocols::LineFormat format = line.format({});
        json.add("baud", format.baud).add("parity", protocols::parity_names.at(std::to_underlying(format.parity)));
        json.add("stop_bits", format.stop_bits);
    }
    for (const bool meters : {false, true}) {
        json.array(meters ? "meters" : "inverters");
        for (const auto& [serial, found] : visit.inverters()) {
            if (is_meter(found) == meters) {
                add_points(json.object(), found.device, mapping::Group::info);
                for (const std::string key : {"profile", "candidates"}) {
                    if (!note_of(found, key).empty()) {
                        json.add(key, note_of(found, key));
                    }
                }
                json.end();
            }
        }
        json.end();
    }
    return json.finish() + "\n";
}

} // namespace

int scan(const Arguments& arguments) {
    Visit visit{arguments};
    visit.search([](const protocols::Progress& progress) { return progress.swept && progress.live_read; });
    print(arguments.json ? as_json(visit) : configuration(visit, arguments));
    return 0;
}

} // namespace gateway::cli
