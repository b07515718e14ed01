// One MQTT message, coming or going.
#pragma once

#include <functional>
#include <string>

namespace gateway {

struct Message {
    std::string topic;
    std::string payload{};
    bool retained = true;
    int qos = 0; ///< raised to `mqtt.qos`, and lowered to what the broker takes
    /// Called when the broker has taken it or turned it down; never if the connection ends first.
    std::function<void(bool taken)> done{};
};

} // namespace gateway
