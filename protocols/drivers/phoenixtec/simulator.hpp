// A simulated Phoenixtec.
#pragma once

#include "protocols/simulation/simulated_inverter.hpp"

#include <memory>

namespace protocols::phoenixtec {

/// Both send yesterday's energy for 90 minutes after waking. A "cms2000" sends no PV current. A "sunezy600e" has an
/// unused third input, and sends 0 for the impedance that it does not measure.
std::unique_ptr<SimulatedInverter> simulate(std::string_view model, int index, const Sky& sky);

} // namespace protocols::phoenixtec
