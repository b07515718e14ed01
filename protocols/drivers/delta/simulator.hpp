// Simulated Delta inverters.
#pragma once

#include "protocols/contract/protocol.hpp"

namespace protocols::delta {

void add_simulator(Protocol& protocol);

} // namespace protocols::delta
