// A simulated JFY.
#pragma once

#include "protocols/contract/protocol.hpp"

namespace protocols::jfy {

/// A "suntwins" sends its power in 0.1 W. A "suntree" has three phases, sends 0.1 Hz, and cuts its settings short.
void add_simulator(Protocol& protocol);

} // namespace protocols::jfy
