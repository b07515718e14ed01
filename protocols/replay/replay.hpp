// A capture played back as an inverter.
#pragma once

#include "protocols/simulation/simulated_bus.hpp"

namespace protocols {

/// Each request gets the replies that it got in the capture, damage included, in order and then round again.
/// The error says why the text cannot be played.
std::expected<SimulatedBus, std::string> replay_of(std::string_view capture);

} // namespace protocols
