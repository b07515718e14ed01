// The grid's power in an MQTT message.
#pragma once

#include "gateway/config/config.hpp"

namespace gateway {

/// In watts of import. The error says why the payload is no reading.
std::expected<mapping::Decimal, std::string> grid_power_in(std::string_view payload, const GridTopic& source);

} // namespace gateway
