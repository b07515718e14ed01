#include "gateway/cli/bus_entry.hpp"

#include "mapping/core/text.hpp"
#include "mapping/documents/json_writer.hpp"

#include <fmt/format.h>

namespace gateway::cli {
namespace {

std::string device_list(const Visit& visit, const Arguments& arguments, const std::string& grid_meter) {
    std::map<long long, std::string> lines;
    for (const auto& [serial, found] : visit.devices()) {
        // Those further down a SunSpec chain come with its first.
        if (const auto address = mapping::parse_integer(found.identity.address)) {
            const auto& flags = arguments.sources.flags;
            const std::string profile =
                flags.contains("--profile") ? yaml_text(flags.at("--profile")) : note_of(found, "profile");
            std::vector<std::string> remarks;
            if (const std::string others = note_of(found, "candidates"); !others.empty()) {
                remarks.push_back("it could also be " + others);
            }
            if (is_meter(found) && grid_meter.empty()) {
                remarks.emplace_back("add \"role: grid\" if it sits at the grid connection");
            }
            lines[*address] = fmt::format("      - {{address: {}, profile: {}{}}}{}{}\n", *address, profile,
                                          serial == grid_meter ? ", role: grid" : "", remarks.empty() ? "" : "  # ",
                                          mapping::join(remarks, "; "));
        }
    }
    std::string text = "    devices:\n";
    for (const auto& [address, line] : lines) {
        text += line;
    }
    return text;
}

/// Where nothing has answered, only what the command line has said.
std::string unconfirmed(const Arguments& arguments) {
    std::string text;
    for (const auto& [flag, value] : arguments.sources.flags) {
        if (flag == "--protocol" || flag == "--profile") {
            text += fmt::format("    {}: {}\n", flag.substr(2), yaml_text(value));
        } else if (flag == "--addresses") {
            text += fmt::format("    addresses: [{}]\n", value);
        }
    }
    return text;
}

} // namespace

/// A JSON string is a YAML string too.
std::string yaml_text(std::string text) {
    for (auto at = text.find("${"); at != std::string::npos; at = text.find("${", at + 3)) {
        text.insert(at, "$");
    }
    return mapping::JsonWriter{}.add(text).finish();
}

bool is_meter(const Found& found) { return found.identity.kind == mapping::DeviceKind::meter; }

std::string note_of(const Found& found, const std::string& key) {
    return found.identity.notes.contains(key) ? found.identity.notes.at(key) : "";
}

protocols::ChannelSettings line_of(const Visit& visit) {
    protocols::ChannelSettings line = visit.config().master.channel;
    const PortConfig& port = visit.config().port;
    if (!visit.devices().empty() && visit.protocol().simulate_profile && (!port.server || port.rfc2217)) {
        const protocols::LineFormat& format = visit.view().format;
        line.baud = format.baud;
        line.parity = format.parity;
        line.stop_bits = format.stop_bits;
    }
    return line;
}

std::string bus_entry(const Visit& visit, const Arguments& arguments, const std::string& grid_meter) {
    const BusConfig& bus = visit.config();
    const bool found = !visit.devices().empty();
    std::string text = fmt::format("  - port: {}\n", yaml_text(bus.port.name));
    text += found ? fmt::format("    protocol: {}\n", visit.protocol().name) : unconfirmed(arguments);
    const protocols::ChannelSettings channel = line_of(visit);
    text += channel.baud ? fmt::format("    baud: {}\n", *channel.baud) : "";
    text += channel.parity
                ? fmt::format("    parity: {}\n", protocols::parity_names.at(std::to_underlying(*channel.parity)))
                : "";
    text += channel.stop_bits ? fmt::format("    stop_bits: {}\n", *channel.stop_bits) : "";
    text += channel.timeout ? fmt::format("    timeout: {}s\n", mapping::to_seconds(*channel.timeout)) : "";
    text += bus.port.rs485 ? "    rs485: true\n" : "";
    text += visit.view().overhearing ? "    listen_only: true\n" : "";
    if (found && visit.protocol().simulate_profile) {
        text += device_list(visit, arguments, grid_meter);
    } else if (found && visit.protocol().fixed_addresses) {
        std::vector<std::string> addresses;
        for (const auto& [serial, one] : visit.devices()) {
            addresses.push_back(one.identity.address);
        }
        text += fmt::format("    # addresses: [{}]  # skips the search, and so any inverter added later\n",
                            mapping::join(addresses, ", "));
    }
    return text;
}

std::string make_of(const Found& found) {
    return std::string{mapping::trim(found.device.text("manufacturer") + " " + found.device.text("model"))};
}

std::string inverter_entry(const Found& found, const std::string& name) {
    return fmt::format("  {}: {{name: {}}}  # {}, address {}\n", yaml_text(found.identity.serial), yaml_text(name),
                       make_of(found), found.identity.address);
}

} // namespace gateway::cli
