// Home Assistant's MQTT discovery messages.
#pragma once

#include "mapping/documents/topics.hpp"

namespace mapping {

/// A point becomes an entity once it has had a value, so a sensor that is not fitted never clutters a dashboard.
bool is_entity(const Sample& sample);

std::string sensor_config(const Topics& topics, const Device& device, Point point, std::string_view version);

/// The points that may be set over MQTT.
inline constexpr std::array<Point, 2> settable_points{"power_limit", "export_limit"};

/// One of those as a number that can be set. Empty, which removes the entity, where it may not be written.
std::string limit_config(const Topics& topics, const Device& device, Point point, std::string_view version);

} // namespace mapping
