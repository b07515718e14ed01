// A simulated Eversolar or Zeversolar.
#pragma once

#include "protocols/simulation/simulated_inverter.hpp"

#include <memory>

namespace protocols::eversolar {

/// All flicker at dawn. A "tl1500" sends a stray byte after its identity. A "zeverlution" is slow, has live replies as
/// long as a SolaX's, and sets error bits while healthy. A "tlc4000" has three phases.
std::unique_ptr<SimulatedInverter> simulate(std::string_view model, int index, const Sky& sky);

} // namespace protocols::eversolar
