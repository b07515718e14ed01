// The points that follow from others: what an inverter leaves out but gives the parts of, and "throttled".
#pragma once

#include "mapping/core/identity.hpp"
#include "mapping/image/device.hpp"

namespace mapping {

/// Gives the device its kind, its points and the text that comes with an identity.
void declare(Device& device, const Identity& identity, Instant now);

/// Brings the derived points up to date. A point that the inverter reports itself is left alone.
/// Phases that were read longer ago than `power_life` make no AC power.
void derive(Device& device, Instant now, Duration power_life = Duration::max());

} // namespace mapping
