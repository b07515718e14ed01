// Simulated Aurora inverters.
#pragma once

#include "protocols/contract/protocol.hpp"

namespace protocols::aurora {

void add_simulator(Protocol& protocol);

} // namespace protocols::aurora
