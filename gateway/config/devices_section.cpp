#include "gateway/config/keys.hpp"
#include "gateway/config/profile.hpp"
#include "gateway/config/sections.hpp"
#include "mapping/core/text.hpp"
#include "protocols/profile/profile.hpp"
#include "protocols/registry.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace gateway {
namespace {

using namespace std::chrono_literals;
using protocols::ListedDevice;

/// A file is read once, however many devices name it.
class Shelf {
public:
    explicit Shelf(Base base) : base_(std::move(base)) {}

    ProfilePointer of(const Node& owner) {
        const Node* name = owner.find("profile");
        if (name == nullptr) {
            return nullptr;
        }
        auto& profile = read_[name->text()];
        profile = profile ? profile : read_profile(*name, base_);
        return profile;
    }

private:
    Base base_;
    std::map<std::string, ProfilePointer> read_;
};

ListedDevice read_device(const Node& node, const BusConfig& bus, Shelf& shelf) {
    node.allow(keys::device);
    // On RS485, 0 is the broadcast. A TCP server may have it, or 255, for itself.
    const Node& address = node.require("address");
    ListedDevice device{
        static_cast<std::uint16_t>(bus.port.modbus_tcp ? address.integer(0, 255) : address.integer(1, 247)),
        shelf.of(node)};
    const ProfilePointer profile = device.profile ? device.profile : bus.master.driver.devices.profile;
    const auto for_meters = [&](std::string_view key) {
        const Node* given = node.find(key);
        if (given != nullptr && profile && profile->map.kind == mapping::DeviceKind::inverter) {
            given->fail(fmt::format("{} is for a meter, and {} is an inverter's profile", key, profile->name));
        }
        return given;
    };
    if (const Node* role = for_meters("role")) {
        device.role = static_cast<mapping::Role>(
            role->choice(keys::Keys{mapping::role_names.begin(), mapping::role_names.end()}));
    }
    if (const Node* positive = for_meters("positive")) {
        device.export_positive = positive->choice(keys::Keys{"import", "export"}) == 1;
    }
    if (const Node* serial = node.find("serial")) {
        device.serial = mapping::printable(read_label(*serial));
    }
    if (const Node* pause = node.find("pause")) {
        device.pause = pause->duration(0s, 10s);
    }
    return device;
}

/// What the bus leaves unsaid is as the devices come from the factory, if they agree on it.
void default_line(protocols::MasterSettings& master) {
    std::set<protocols::LineFormat> formats;
    for (const std::uint16_t address : master.driver.addresses) {
        const ProfilePointer profile = master.driver.devices.at(address).profile;
        formats.insert(profile ? profile->line : master.protocol->timing.format);
    }
    if (formats.size() == 1 && !master.channel.baud) {
        const protocols::LineFormat format = master.channel.format(*formats.begin());
        master.channel.baud = format.baud;
        master.channel.parity = format.parity;
        master.channel.stop_bits = format.stop_bits;
    }
}

} // namespace

const protocols::Protocol* implied_protocol(const Node& bus, const PortConfig& port) {
    const Node* devices = bus.find("devices") != nullptr ? bus.find("devices") : bus.find("profile");
    if (devices == nullptr && !port.modbus_tcp) {
        return nullptr;
    }
    const protocols::Protocol& modbus = protocols::modbus_protocol();
    if (const Node* named = bus.find("protocol");
        named != nullptr && mapping::lower(named->text()) != modbus.name && mapping::lower(named->text()) != "auto") {
        named->fail(fmt::format("{} is for Modbus, so the protocol cannot be {}",
                                devices != nullptr ? "\"" + devices->key + "\"" : "modbus://",
                                mapping::quote(named->text())));
    }
    return &modbus;
}

void read_devices(const Node& node, const Base& base, BusConfig& bus) {
    protocols::DriverSettings& driver = bus.master.driver;
    if (bus.port.modbus_tcp && bus.master.channel.listen_only) {
        node.require("listen_only").fail("Modbus-TCP carries nobody else's requests, so there is nothing to overhear");
    }
    Shelf shelf{base};
    driver.devices.catalogue = profile_catalogue;
    driver.devices.profile = shelf.of(node);
    const Node list = node.section("devices");
    for (const Node& item : list.items()) {
        ListedDevice device = read_device(item, bus, shelf);
        for (const ListedDevice& other : driver.devices.listed) {
            if (other.address == device.address) {
                item.fail(fmt::format("the address {} is listed twice", device.address));
            }
            if (!device.serial.empty() && other.serial == device.serial) {
                item.fail(fmt::format("the serial {} is given twice", mapping::quote(device.serial)));
            }
        }
        if (std::ranges::count(driver.addresses, device.address) == 0) {
            driver.addresses.push_back(device.address);
        }
        driver.devices.listed.push_back(std::move(device));
    }
    if (driver.devices.profile && driver.addresses.empty()) {
        driver.addresses.push_back(static_cast<std::uint16_t>(driver.devices.profile->address));
    }
    if (!driver.devices.listed.empty() && !bus.port.modbus_tcp) {
        default_line(bus.master);
    }
}

} // namespace gateway
