// Simulated SolarMax inverters.
#pragma once

#include "protocols/simulation/simulated_inverter.hpp"

#include <memory>

namespace protocols::solarmax {

std::vector<std::string> model_keys();
std::unique_ptr<SimulatedInverter> simulate(std::string_view model, int index, const Sky& sky);

} // namespace protocols::solarmax
