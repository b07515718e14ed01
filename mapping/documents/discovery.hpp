// Home Assistant's MQTT discovery messages.
#pragma once

#include "mapping/documents/topics.hpp"

namespace mapping {

/// A point becomes an entity once it has had a value, so a sensor that is not fitted never clutters a dashboard.
bool is_entity(const Sample& sample);

/// Whether the plant's point only repeats that of an inverter that is alone.
bool is_twin(Point point);

/// What every message says of the gateway.
struct Origin {
    std::string version;
    std::string page{}; ///< the status page's URL, if there is one

    friend bool operator==(const Origin&, const Origin&) = default;
};

std::string sensor_config(const Topics& topics, const Device& device, Point point, const Origin& origin);
std::string problem_config(const Topics& topics, const Device& device, const Origin& origin);
std::string event_config(const Topics& topics, const Device& device, const Origin& origin);

/// The points that may be set over MQTT.
inline constexpr std::array<Point, 2> settable_points{"power_limit", "export_limit"};

/// One of those as a number that can be set. Empty, which removes the entity, where it may not be written.
std::string limit_config(const Topics& topics, const Device& device, Point point, const Origin& origin);

} // namespace mapping
