#include "protocols/drivers/modbus/identity.hpp"

#include "protocols/contract/protocol.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols::modbus {

std::string Unit::address(std::size_t index) const {
    return index == 0 ? std::to_string(listed.address) : fmt::format("{}.{}", listed.address, index + 1);
}

Identity Unit::identity(std::span<const mapping::DeviceKind> kinds, std::size_t index, std::string serial,
                        std::span<const Identity> earlier) const {
    Identity identity{.serial = {},
                      .protocol = std::string{protocol_name},
                      .address = address(index),
                      .notes = {{"profile", profile.name}},
                      .points = {"ac_power"},
                      .kind = kinds[index]};
    // A device that keeps its serial number back for once must not turn into another.
    for (const Identity& known : earlier) {
        if (serial.empty() && known.address == identity.address && note_in(known.notes, "profile") == profile.name) {
            serial = note_in(known.notes, own_serial);
        }
    }
    if (!serial.empty()) {
        identity.notes.emplace(own_serial, serial);
    }
    identity.serial = index == 0 && !listed.serial.empty() ? listed.serial
                      : serial.empty()                     ? settings.serial_for(identity.address)
                                                           : serial;
    if (std::ranges::find(kinds, mapping::DeviceKind::meter) - kinds.begin() == static_cast<std::ptrdiff_t>(index)) {
        identity.role = listed.role;
    }
    // At night a device may give fewer values than it has given before.
    for (const Identity& known : earlier) {
        if (known.serial == identity.serial && note_in(known.notes, "profile") == profile.name) {
            identity.points = known.points;
            if (const std::string limit = note_in(known.notes, limit_note); !limit.empty()) {
                identity.notes[std::string{limit_note}] = limit;
            }
        }
    }
    return identity;
}

Readings Teller::admit(profile::Judged judged, const profile::Profile& profile, Identity& identity) {
    for (const auto& [point, what] : judged.withheld) {
        if (explained_.insert(point).second) {
            observer_->notice(profile::withheld_notice(identity.serial, profile, what));
        }
    }
    Readings readings;
    for (mapping::Reading& reading : judged.readings) {
        const bool announced = std::ranges::count(identity.points, reading.point) != 0;
        // The serial number is the identity's to give.
        if (reading.point == Point{"serial"} || (!announced && !is_known(reading.value))) {
            continue;
        }
        if (!announced) {
            identity.points.push_back(reading.point);
        }
        if (reading.point == Point{"state"} && !is_known(reading.value)) {
            reading.value = value_of(mapping::State::unknown);
        }
        readings.push_back(std::move(reading));
    }
    return readings;
}

} // namespace protocols::modbus
