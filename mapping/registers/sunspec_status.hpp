// State and faults as SunSpec's St, Evt1 and EvtVnd1.
#pragma once

#include "mapping/image/device.hpp"

namespace mapping {

Value sunspec_state(const Device& device);
/// Model 123's `Conn`: whether it feeds the grid.
Value sunspec_connection(const Device& device);
Value sunspec_events(const Device& device);
/// The vendor's error word or event code. For the plant, 1 while its power is incomplete.
Value sunspec_vendor_events(const Device& device);

} // namespace mapping
