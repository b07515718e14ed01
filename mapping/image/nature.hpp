// All that sets one kind of device apart from another in the image. A new kind is a new row here.
#pragma once

#include "mapping/image/counter_guard.hpp"
#include "mapping/image/device.hpp"

namespace mapping {

/// What a device was seen doing when a counter was read.
struct Activity {
    Instant now;
    Duration watched{}; ///< for how long it has been answering
    bool producing = false;
    bool low_output = true;
};

struct Nature {
    std::string_view plural;
    std::span<const Point> always;    ///< the points that it has, whatever its driver lists
    std::span<const Point> prominent; ///< of the main rank on this kind alone
    bool sleeps;                      ///< it lives on sunlight, so its silence may be the night
    /// What the guard of one of its counters goes by. Nothing for a counter that cannot be guarded, and so not shown.
    std::optional<Circumstances> (*circumstances)(Point counter, const Device& device, const Activity& activity);
};

inline constexpr std::array device_kinds{DeviceKind::inverter, DeviceKind::meter};
static_assert(device_kinds.size() == device_kind_names.size());

const Nature& nature_of(DeviceKind kind);
/// As in routes and keys: "meters".
std::string plural_of(DeviceKind kind);
Rank rank_of(const Device& device, Point point);

/// How a device tells what the plant produces.
struct Yield {
    Point total;     ///< the counter of all that has been made
    bool keeps_days; ///< it has `energy_today`
    /// Nothing for an `ac_power` that cannot be production.
    std::optional<Decimal> (*output)(Decimal ac_power);
};

/// Null for a device that is no part of the production.
const Yield* yield_of(const Identity& identity);

} // namespace mapping
