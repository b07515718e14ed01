// What a SolarMax's status, alarm bits and type number mean.
#pragma once

#include "protocols/contract/driver.hpp"

namespace protocols::solarmax {

/// Adds the mode and the state. Returns the name of the fault that the status is, if it is one.
mapping::Names add_status(Readings& readings, std::uint32_t status);
mapping::Names alarm_names(std::uint32_t bits);
std::string model_name(std::uint32_t type);
/// A weather station or a meter on the same bus is not.
bool is_inverter(std::uint32_t type);

} // namespace protocols::solarmax
