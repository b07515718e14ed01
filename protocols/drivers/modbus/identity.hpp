// What a Modbus device is known as, and which points it has, whether it is polled or overheard.
#pragma once

#include "protocols/contract/driver.hpp"
#include "protocols/profile/values.hpp"

namespace protocols::modbus {

inline constexpr std::string_view protocol_name = "modbus";
/// The note that holds the serial number which a device has given itself.
inline constexpr std::string_view own_serial = "serial";

struct Unit {
    const ListedDevice& listed;
    const profile::Profile& profile;
    const DriverSettings& settings;

    /// Of the device at `index` among those of the `kinds`. `serial` is its own, or empty. `earlier` is what has been
    /// known on this bus.
    [[nodiscard]] Identity identity(std::span<const mapping::DeviceKind> kinds, std::size_t index, std::string serial,
                                    std::span<const Identity> earlier) const;
    /// "3", and "3.2" for the second device in its chain.
    [[nodiscard]] std::string address(std::size_t index) const;
};

/// Passes on judged values. A point exists from its first value on, so one that a model lacks is never shown.
class Teller {
public:
    explicit Teller(Observer& observer) : observer_(&observer) {}

    /// The readings to report. Adds their points to the identity, and logs once why a point is withheld.
    Readings admit(profile::Judged judged, const profile::Profile& profile, Identity& identity);

private:
    Observer* observer_;
    std::set<Point> explained_;
};

} // namespace protocols::modbus
