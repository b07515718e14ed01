// What a driver says of a device that it has found, and gets back after a restart.
#pragma once

#include "mapping/core/point.hpp"

#include <map>

namespace mapping {

/// A meter's power is positive for import. It reports `phases`, or else has three if it lists `ac_voltage_l3`.
enum class DeviceKind : std::uint8_t { inverter, meter };
/// What a meter measures. Production flows towards the grid, so a `pv` meter sees it as export.
enum class Role : std::uint8_t { other, grid, pv };

/// In the order of the enumerators.
inline constexpr std::array<std::string_view, 2> device_kind_names{"inverter", "meter"};
inline constexpr std::array<std::string_view, 3> role_names{"other", "grid", "pv"};

constexpr std::string_view name_of(DeviceKind kind) { return device_kind_names.at(static_cast<std::size_t>(kind)); }
constexpr std::string_view name_of(Role role) { return role_names.at(static_cast<std::size_t>(role)); }
std::optional<DeviceKind> device_kind_named(std::string_view name);
std::optional<Role> role_named(std::string_view name);

/// A driver's own facts about one device, such as a detected scale. Only that driver knows the keys.
using Notes = std::map<std::string, std::string, std::less<>>;

struct Identity {
    std::string serial;
    std::string protocol{};
    std::string address{};
    Notes notes{};
    std::vector<Point> points{}; ///< all that this model can report
    bool can_limit = false;
    DeviceKind kind = DeviceKind::inverter;
    Role role = Role::other;

    friend bool operator==(const Identity&, const Identity&) = default;
};

/// Inside the program the plant's serial number is empty.
inline std::string serial_or_plant(const std::string& serial) { return serial.empty() ? "plant" : serial; }

} // namespace mapping
