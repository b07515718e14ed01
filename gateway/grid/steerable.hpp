// Which inverters the export limit is held through.
#pragma once

#include "gateway/config/config.hpp"

namespace gateway {

/// By the configuration and what is known of the inverter: why it is left out. Empty if nothing is against it.
std::string why_not_steered(const Config& config, const mapping::DeviceRecord& inverter);

} // namespace gateway
