// A simulated Eversolar or Zeversolar.
#pragma once

#include "protocols/contract/protocol.hpp"

namespace protocols::eversolar {

/// All flicker at dawn. A "tl1500" sends a stray byte after its identity. A "zeverlution" is slow, has live replies as
/// long as a SolaX's, and sets error bits while healthy. A "tlc4000" has three phases.
void add_simulator(Protocol& protocol);

} // namespace protocols::eversolar
