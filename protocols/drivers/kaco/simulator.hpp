// Simulated KACO inverters.
#pragma once

#include "protocols/contract/protocol.hpp"

namespace protocols::kaco {

void add_simulator(Protocol& protocol);

} // namespace protocols::kaco
