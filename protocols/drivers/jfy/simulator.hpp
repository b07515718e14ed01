// A simulated JFY.
#pragma once

#include "protocols/contract/protocol.hpp"
#include "protocols/simulation/simulated_inverter.hpp"

namespace protocols::jfy {

/// A "suntwins" sends its power in 0.1 W. A "suntree" has three phases, sends 0.1 Hz, and cuts its settings short.
std::unique_ptr<SimulatedInverter> simulate(std::string_view model, int index, const Sky& sky);

} // namespace protocols::jfy
