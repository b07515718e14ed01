// A simulated Samil.
#pragma once

#include "protocols/contract/protocol.hpp"

namespace protocols::samil {

/// A "river1100" is slow, knows no temperature or hours, sends a stray byte after each reply, and miscounts its
/// checksum from 6553.6 kWh on. A "river4500" has PV off at twilight. A "lake" has three phases, and a second frame
/// after its offer.
void add_simulator(Protocol& protocol);

} // namespace protocols::samil
