// The Prometheus text format.
#pragma once

#include "gateway/http/status.hpp"

namespace gateway {

/// The gateway's, the buses' and each inverter's identity.
std::string gateway_metrics(const Status& status, const mapping::Image& image);
/// One point, for all inverters and the plant, in base units. An unknown value is left out.
std::string point_metrics(mapping::Point point, const mapping::Image& image);

} // namespace gateway
