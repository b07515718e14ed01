#include "gateway/config/keys.hpp"
#include "gateway/config/ports.hpp"
#include "gateway/config/sections.hpp"
#include "mapping/core/text.hpp"
#include "protocols/profile/profile.hpp"
#include "protocols/registry.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace gateway {
namespace {

using namespace std::chrono_literals;
using protocols::Protocol;

/// An address names its protocol where no other spells addresses that way.
const Protocol& only_protocol_with(const Node& address) {
    std::vector<std::string> names;
    for (const Protocol& protocol : protocols::all_protocols()) {
        if (protocol.fixed_addresses && protocol.parse_address(address.text())) {
            names.push_back(protocol.name);
        }
    }
    if (names.empty()) {
        address.expect("one inverter's address: a number, or network.subnet.address such as 12.6.177");
    }
    if (names.size() > 1) {
        address.fail(fmt::format("this address fits several protocols; name one with \"protocol\": {}",
                                 mapping::join(names, ", ")));
    }
    return *protocols::find_protocol(names.front());
}

void read_addresses(const Node& list, protocols::MasterSettings& master) {
    for (const Node& item : list.items()) {
        if (master.protocol == nullptr) {
            master.protocol = &only_protocol_with(item);
        }
        if (!master.protocol->fixed_addresses) {
            list.fail(fmt::format("{} hands out its own addresses; remove \"addresses\"", master.protocol->name));
        }
        const auto address = master.protocol->parse_address(item.text());
        if (!address) {
            item.expect(master.protocol->address_form);
        }
        if (std::ranges::count(master.driver.addresses, *address) != 0) {
            item.fail(fmt::format("the address {} is listed twice", item.text()));
        }
        master.driver.addresses.push_back(*address);
    }
}

void read_serials(const Node& map, protocols::MasterSettings& master) {
    for (const Node& member : map.members()) {
        const auto accepts = [&](const Protocol& protocol) { return protocol.parse_address(member.key).has_value(); };
        if (master.protocol != nullptr ? !accepts(*master.protocol)
                                       : std::ranges::none_of(protocols::all_protocols(), accepts)) {
            member.fail(fmt::format("{} is not an address on this bus", mapping::quote(member.key)));
        }
        master.driver.known.push_back({.serial = mapping::printable(read_label(member)), .address = member.key});
    }
}

protocols::MasterSettings read_master(const Node& bus, const PortConfig& port) {
    protocols::MasterSettings master;
    if (const Node* node = bus.find("protocol")) {
        auto names = protocols::protocol_choices();
        names.emplace_back("auto");
        master.protocol = protocols::find_protocol(names.at(node->choice(names)));
    }
    if (const Protocol* implied = implied_protocol(bus, port)) {
        master.protocol = implied;
    }
    if (const Node* node = bus.find("interval")) {
        master.driver.interval = node->duration(0s, 1h);
    }
    if (const Node* node = bus.guard("listen_only", "write true or false")) {
        master.channel.listen_only = node->flag();
    }
    read_line_format(bus, master.channel);
    if (const Node* node = bus.find("timeout")) {
        master.channel.timeout = node->duration(10ms, 10s);
    }
    read_addresses(bus.section("addresses"), master);
    read_serials(bus.section("serials"), master);
    return master;
}

BusConfig read_bus(const Node& node, const Base& base) {
    node.allow(keys::bus);
    BusConfig bus{"", read_port(node, base)};
    bus.master = read_master(node, bus.port);
    read_devices(node, base, bus);
    const Node* name = node.find("name");
    const std::string device = std::filesystem::path{bus.port.name}.filename().string();
    bus.name = name != nullptr ? read_label(*name) : mapping::printable(device.empty() ? bus.port.name : device);
    bus.master.driver.bus = bus.name;
    bus.recipe = node.canonical();
    for (const std::uint16_t address : bus.master.driver.addresses) {
        const auto profile = bus.master.driver.devices.at(address).profile;
        bus.recipe += profile ? fmt::format(" {}", profile->file_hash) : "";
    }
    bus.offline_after = std::max(bus.offline_after, 3 * bus.master.driver.interval);
    if (const Node* offline = node.find("offline_after")) {
        bus.offline_after = offline->duration(1s, 24h);
        if (bus.offline_after <= bus.master.driver.interval) {
            offline->fail("offline_after must be longer than the interval; three times as long is a good choice");
        }
    }
    return bus;
}

void check_clashes(const Node& node, const BusConfig& bus, const BusConfig& other) {
    if (true_name(bus.port) == true_name(other.port)) {
        node.require("port").fail(fmt::format(
            "the bus \"{}\" already has this port; keep one entry, which finds all of its inverters", other.name));
    }
    if (bus.name == other.name) {
        node.fail(fmt::format("two buses are named \"{}\"; give each a name of its own", bus.name));
    }
    if (!bus.port.capture.empty() && bus.port.capture == other.port.capture) {
        node.require("capture").fail(fmt::format("the bus \"{}\" already records to this file", other.name));
    }
}

mapping::InverterSettings read_inverter(const Node& node, mapping::Notes& options) {
    keys::Keys allowed = keys::inverter;
    for (const Protocol& protocol : protocols::all_protocols()) {
        for (const auto& [key, choices] : protocol.options) {
            allowed.push_back(key);
            if (const Node* option = node.find(key)) {
                Node pointed = *option;
                std::ranges::replace(pointed.scalar, ',', '.');
                options[key] = choices.at(pointed.choice(choices));
            }
        }
    }
    node.allow(allowed);
    mapping::InverterSettings settings;
    if (const Node* name = node.find("name")) {
        settings.name = read_label(*name);
    }
    if (const Node* unit = node.find("unit")) {
        settings.unit = unit->integer(1, mapping::highest_unit);
    }
    if (const Node* power = node.find("rated_power")) {
        settings.rated_power = power->watts();
    }
    if (const Node* control = node.find("control"); control != nullptr && !control->is_off()) {
        settings.control = control->choice(keys::Keys{"off", "power"}) == 1;
    }
    return settings;
}

} // namespace

void read_plant(const Node& root, const Base& base, Config& config) {
    decltype(protocols::DriverSettings::options) options;
    const Node inverters = root.section("inverters");
    for (const Node& node : inverters.members()) {
        config.inverters[node.key] = read_inverter(node, options[node.key]);
    }
    std::erase_if(options, [](const auto& entry) { return entry.second.empty(); });

    constexpr std::size_t most_buses = 128;
    const Node buses = root.section("buses");
    if (buses.items().size() > most_buses) {
        buses.fail(fmt::format("more than the limit of {} buses", most_buses));
    }
    for (const Node& node : buses.items()) {
        BusConfig bus = read_bus(node, base);
        for (const BusConfig& other : config.buses) {
            check_clashes(node, bus, other);
        }
        bus.master.driver.options = options;
        config.buses.push_back(std::move(bus));
    }
}

} // namespace gateway
