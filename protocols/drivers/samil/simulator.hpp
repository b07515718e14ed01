// A simulated Samil.
#pragma once

#include "protocols/simulation/simulated_inverter.hpp"

#include <memory>

namespace protocols::samil {

/// A "river1100" is slow, knows no temperature or hours, sends a stray byte after each reply, and miscounts its
/// checksum from 6553.6 kWh on. A "river4500" has PV off at twilight. A "lake" has three phases, and a second frame
/// after its offer.
std::unique_ptr<SimulatedInverter> simulate(std::string_view model, int index, const Sky& sky);

} // namespace protocols::samil
