// Simulated SolarMax inverters.
#pragma once

#include "protocols/contract/protocol.hpp"

namespace protocols::solarmax {

void add_simulator(Protocol& protocol);

} // namespace protocols::solarmax
