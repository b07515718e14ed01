// A simulated Phoenixtec.
#pragma once

#include "protocols/contract/protocol.hpp"

namespace protocols::phoenixtec {

/// Both send yesterday's energy for 90 minutes after waking. A "cms2000" sends no PV current. A "sunezy600e" has an
/// unused third input, and sends 0 for the impedance that it does not measure.
void add_simulator(Protocol& protocol);

} // namespace protocols::phoenixtec
