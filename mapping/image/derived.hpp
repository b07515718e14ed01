// The points that follow from others: DC power where only voltage and current are measured, and "throttled".
#pragma once

#include "mapping/core/identity.hpp"
#include "mapping/image/device.hpp"

namespace mapping {

/// Gives the device its points and the text that comes with an identity.
void declare(Device& device, const Identity& identity, Instant now);

/// Brings the derived points up to date. A point that the inverter reports itself is left alone.
void derive(Device& device, const Identity& identity, Instant now);

} // namespace mapping
