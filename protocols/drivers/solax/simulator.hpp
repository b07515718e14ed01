// A simulated SolaX X1.
#pragma once

#include "protocols/simulation/simulated_inverter.hpp"

#include <memory>

namespace protocols::solax {

/// An "x1-mini" registers with the placeholder and sends the shortest replies; an "x1-boost" has a serial and the
/// longest.
std::unique_ptr<SimulatedInverter> simulate(std::string_view model, int index, const Sky& sky);

} // namespace protocols::solax
