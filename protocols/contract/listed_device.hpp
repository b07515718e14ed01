// What a configuration says of the devices on a Modbus bus.
#pragma once

#include "mapping/core/identity.hpp"
#include "mapping/core/time.hpp"

#include <functional>
#include <memory>

namespace protocols {

namespace profile {
struct Profile;
using Profiles = std::vector<std::shared_ptr<const Profile>>;
} // namespace profile

struct ListedDevice {
    std::uint16_t address = 0;
    std::shared_ptr<const profile::Profile> profile{}; ///< null to recognise the device
    mapping::Role role = mapping::Role::other;
    std::string serial{}; ///< in place of its own
    std::optional<mapping::Duration> pause{};
    std::optional<bool> export_positive{};
};

struct DeviceList {
    std::vector<ListedDevice> listed{};
    std::shared_ptr<const profile::Profile> profile{}; ///< of every device that names none
    /// The profiles that a device without one is tried against. They are parsed when this is first called.
    std::function<const profile::Profiles&()> catalogue{};

    /// Whether something is steered by a device's power, so that it is read as fast as it allows.
    std::function<bool(const mapping::Identity&)> is_urgent{};

    [[nodiscard]] ListedDevice at(std::uint16_t address) const {
        ListedDevice device{address};
        for (const ListedDevice& one : listed) {
            device = one.address == address ? one : device;
        }
        device.profile = device.profile ? device.profile : profile;
        return device;
    }
    [[nodiscard]] profile::Profiles candidates() const { return catalogue ? catalogue() : profile::Profiles{}; }
};

} // namespace protocols
