// The names of a gateway's MQTT topics and Home Assistant ids.
#pragma once

#include "mapping/image/device.hpp"

namespace mapping {

/// A serial number as one topic level. Anything but letters, digits and "-" is spelled _XX, so no two serials meet.
std::string topic_level(std::string_view serial);

struct Topics {
    std::string prefix = "pvgate";
    std::string gateway = "pvgate";
    std::string discovery_prefix = "homeassistant"; ///< empty: no discovery
    bool per_point = false;

    [[nodiscard]] std::string root() const { return prefix + "/" + gateway; }
    [[nodiscard]] std::string status() const { return root() + "/status"; }
    /// Says which running gateway has this name.
    [[nodiscard]] std::string claim() const { return root() + "/claim"; }
    [[nodiscard]] std::string of(const Device& device, std::string_view leaf) const {
        return of(device.serial(), leaf);
    }
    [[nodiscard]] std::string of(std::string_view serial, std::string_view leaf) const;
    [[nodiscard]] std::string point(const Device& device, Point point) const;
    /// The device's id in Home Assistant. The plant stands for the gateway there.
    [[nodiscard]] std::string node(std::string_view serial) const;
    [[nodiscard]] std::string config(const Device& device, std::string_view platform, std::string_view entity) const;
    /// Every topic on which this device may have left a retained message.
    [[nodiscard]] std::vector<std::string> retained(const Device& device) const;
    /// Those of them that are one point's.
    [[nodiscard]] std::vector<std::string> retained(const Device& device, Point one) const;

    friend bool operator==(const Topics&, const Topics&) = default;
};

} // namespace mapping
