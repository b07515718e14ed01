// A device made from its profile: the registers of the first sample, with live values written over them.
#pragma once

#include "protocols/profile/profile.hpp"
#include "protocols/simulation/simulated_inverter.hpp"

namespace protocols::modbus {

/// A meter measures a house less `production` watts; without that function, less those of a small roof.
std::unique_ptr<SimulatedInverter> simulate(std::shared_ptr<const profile::Profile> profile, int index, const Sky& sky,
                                            std::function<double()> production);

} // namespace protocols::modbus
